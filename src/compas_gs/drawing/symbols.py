"""Support symbols, as polylines that serve on a page and in a CAD document."""

from __future__ import annotations

import numpy as np

from compas_gs.core.arrays import Floats

_TRIANGLE = [(0.0, 0.0), (-0.6, 1.0), (0.6, 1.0), (0.0, 0.0)]
COLUMN = 2.2
"""The length of a hinged column, in symbol sizes."""


def _ground(depth: float) -> list[list[tuple[float, float]]]:
    hatches = [[(x, depth), (x - 0.3, depth + 0.35)] for x in (-0.6, -0.225, 0.15, 0.525, 0.9)]
    return [[(-0.9, depth), (0.9, depth)], *hatches]


_STROKES = {
    "pin": [_TRIANGLE, *_ground(1.0)],
    "roller": [_TRIANGLE, [(-0.9, 1.0), (0.9, 1.0)], *_ground(1.3)],
    "fixed": _ground(0.0),
    "column": [[(0.0, 0.0), (0.0, COLUMN)], [(x, y + COLUMN) for x, y in _TRIANGLE], *_ground(1.0 + COLUMN)],
}


def support_strokes(symbol: str, node: Floats, base: Floats, across: Floats | None = None) -> list[Floats]:
    """The strokes of a symbol that reaches from a node along `base`. `base` and `across` set its size.

    In the plane, `across` is by default `base` turned by a right angle.
    """
    across = base[::-1] * [1, -1] if across is None else across
    return [node + np.array(stroke) @ np.array([across, base]) for stroke in _STROKES[symbol]]


def depth(symbol: str) -> float:
    """How far a symbol reaches, in symbol sizes."""
    return max(y for stroke in _STROKES[symbol] for _, y in stroke)
