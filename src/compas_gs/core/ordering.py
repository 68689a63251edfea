"""An order of the nodes that keeps the factors of a broad structure's stiffness matrix sparse."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Ints, sum_rows

_SMALLEST_PART = 16


class Dissection(NamedTuple):
    slender: bool
    """Whether a few nodes separate the parts, so that any factorisation of the frame is cheap."""
    order: Ints | None
    """That of the equations. None where SuperLU's own is as good: for a slender frame, or one with long bars."""


def nested_dissection(nodes: Floats, bars: Ints) -> Dissection:
    """Halve the structure again and again across its length, and put each separator after its halves (George 1973).

    Parameters
    ----------
    nodes : (n, d)
    bars : (b, 2)
    """
    count, dimension = nodes.shape
    keys, parts, active = np.zeros(count, np.int64), np.zeros(count, int), np.ones(count, bool)
    fill = 0.0
    for level in range(int(np.ceil(np.log2(max(count / _SMALLEST_PART, 1))))):
        part, points = parts[active], nodes[active]
        sizes = np.bincount(part, minlength=2**level).clip(1)
        offsets = points - (sum_rows(part, points, len(sizes)) / sizes[:, None])[part]
        longest = sum_rows(part, offsets**2, len(sizes)).argmax(axis=1)
        sides = np.zeros(count, int)
        sides[active] = offsets[np.arange(len(part)), longest[part]] > 0
        bars = bars[active[bars[:, 0]] & active[bars[:, 1]]]
        severed = bars[sides[bars[:, 0]] != sides[bars[:, 1]]]
        separators = np.unique(severed[sides[severed] == 1])
        fill += float((np.bincount(parts[separators]) ** 2).sum())
        if fill > 60 * count:
            return Dissection(False, None)
        if level == 2 and fill < 7 * 12**2:
            return Dissection(True, None)
        sides[separators], active[separators] = 2, False
        keys, parts = 3 * keys + sides, 2 * parts + sides % 2
    return Dissection(False, (np.argsort(keys, kind="stable")[:, None] * dimension + np.arange(dimension)).ravel())
