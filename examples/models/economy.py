"""Examples for optimise and explore, after Larsen (2017, part II) and Konstantatou (2019, chapter 4)."""

from __future__ import annotations

import math
from typing import Any

from models.parts import Examples, pin, roller, weights


def upright(nodes: Any) -> list[dict[str, Any]]:
    return [{"node": node, "along": [0, 1]} for node in nodes]


def lenticular(panels: int = 8) -> dict[str, Any]:
    """A girder with both chords free, and a diagonal in each inner panel. Node i is above node panels + i."""
    top, bottom = list(range(panels + 1)), [0, *range(panels + 1, 2 * panels), panels]
    bars = [[a, b] for chord in (top, bottom) for a, b in zip(chord, chord[1:])] + [
        [top[i], bottom[i]] for i in range(1, panels)
    ]
    bars += [[top[i], bottom[i + 1]] if 2 * i < panels else [top[i + 1], bottom[i]] for i in range(1, panels - 1)]
    return {
        "name": "Lenticular truss",
        "nodes": [[3 * i, 1.0 * (0 < i < panels)] for i in top] + [[3 * i, -1.0] for i in top[1:-1]],
        "bars": bars,
        "supports": [pin(0), roller(panels)],
        "loads": weights(top[1:-1], 10),
        "free": upright(top[1:-1] + bottom[1:-1]),
        "design": {"depth": 6},
    }


def half_wheel(spokes: int = 12) -> dict[str, Any]:
    turns = [math.pi * i / spokes for i in range(spokes + 1)]
    return {
        "name": "Michell's half wheel",
        "nodes": [[round(-5 * math.cos(turn), 6), round(2.5 * math.sin(turn), 6)] for turn in turns] + [[0, 0]],
        "bars": [[i, i + 1] for i in range(spokes)] + [[i, spokes + 1] for i in range(spokes + 1)],
        "supports": [pin(0), roller(spokes)],
        "loads": weights([spokes + 1], 10),
        "free": [{"node": node} for node in range(1, spokes)],
    }


def roof(name: str, top: str, crosses: bool = False, **design: Any) -> dict[str, Any]:
    """18 square panels of 9 m with a node where the diagonals cross, loaded along a bottom chord that stays.

    The nodes are the bottom chord (0 to 18), the top chord (19 to 37) and the crossings. The top chord is "free" or
    moves "upright". With `crosses` the diagonals stay straight.
    """
    panels = range(18)
    diagonals = [[a + i, 38 + i, b + i] for i in panels for a, b in ((0, 20), (19, 1))]
    bars = [[i + row, i + row + 1] for row in (0, 19) for i in panels] + [[i, i + 19] for i in range(19)]
    upper = upright(range(19, 38)) if top == "upright" else [{"node": node} for node in range(19, 38)]
    return {
        "name": f"Roof truss of 162 m: {name}",
        "nodes": [[9 * i, y] for y in (0, 9) for i in range(19)] + [[9 * i + 4.5, 4.5] for i in panels],
        "bars": bars + [[end, middle] for first, middle, last in diagonals for end in (first, last)],
        "supports": [pin(5), roller(15)],
        "loads": [{"node": i, "force": [0, -135 if i in (0, 18) else -270]} for i in range(19)],
        "free": upper + [{"node": 38 + i} for i in panels],
        "design": {"min_length": 1, **({"straight": diagonals} if crosses else {}), **design},
    }


def _within(height: float) -> list[list[float]]:
    return [[0, 0], [162, 0], [162, height], [0, height]]


CHORDS = [list(range(19, 25)), list(range(24, 35)), list(range(34, 38))]
ROOFS = {
    "roof_free.json": roof("top chord and web free", "free", within=_within(60)),
    "roof_chords.json": roof("three straight top chords", "upright", within=_within(18), straight=CHORDS),
    "roof_crosses.json": roof("9 m deep, straight diagonals", "free", True, within=_within(9)),
    "roof_depth.json": roof("9 m deep", "free", within=_within(9)),
}
PYRAMID = {
    "name": "Four legs",
    "nodes": [[2, 2, 0], [-2, 2, 0], [-2, -2, 0], [2, -2, 0], [0, 0, 1]],
    "bars": [[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
    "supports": [{"node": node, "type": "roller", "direction": [0, 0, 1]} for node in range(4)],
    "loads": [{"node": 4, "force": [0, 0, -40]}],
    "free": [{"node": 4, "along": [0, 0, 1]}],
}
OPTIMA: Examples = {
    "lenticular.json": (lenticular(), "A girder that becomes a lens, whose diagonals carry nothing."),
    "half_wheel.json": (half_wheel(), "Its load path tends to π P l."),
    "four_legs.json": (PYRAMID, "The best height of a pyramid, in 3D."),
    **{name: (model, "A variant of Larsen's fig. 26.") for name, model in ROOFS.items()},
}
BRIDGE = {
    "name": "Bridge",
    "nodes": [[4 * i, 0] for i in range(7)] + [[4 * i + 2, 2.5] for i in range(6)],
    "bars": [[i, i + 1] for i in (*range(6), *range(7, 12))] + [[i + side, 7 + i] for i in range(6) for side in (0, 1)],
    "supports": [pin(0), roller(6)],
    "loads": weights([1, 2, 3, 4, 5], 20),
    "free": [{"node": node} for node in range(7, 13)],
    "design": {"symmetry": "x"},
}
EXPLORATIONS: Examples = {"bridge.json": (BRIDGE, "A symmetric truss whose top nodes are free.")}
