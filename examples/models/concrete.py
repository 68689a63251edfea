"""Examples for stress-field and yield-lines, after Konstantatou (2019, chapter 7)."""

from __future__ import annotations

import math
from typing import Any

from models.parts import Examples, pairs, pin, roller, weights

MATERIALS = {"thickness": 0.3, "fc": 17_000, "fy": 435_000}


def box(left: float, bottom: float, right: float, top: float) -> list[list[float]]:
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


BEAM = {
    "name": "Deep beam",
    "nodes": [[0, 0], [4, 0], [1.5, 2]],
    "bars": pairs("0-1 1-2 2-0"),
    "supports": [pin(0), roller(1)],
    "loads": weights([2], 2000),
    "outline": box(-0.4, 0, 4.4, 2),
    **MATERIALS,
}
FAN = {
    **BEAM,
    "name": "Deep beam under a line load",
    "nodes": [[0, 0], [4, 0], [2, 2]],
    "loads": [],
    "line_loads": [{"from": [0, 2], "to": [4, 2], "intensity": 600}],
}
BUILT = {
    **BEAM,
    "name": "Deep beam with its steel and plates",
    "nodes": [[0, 0.15], [4, 0.15], [1.5, 2]],
    "reinforcement": [{"bar": 0, "area": 0.0029}],
    "plates": [{"node": 0, "width": 0.4}, {"node": 1, "width": 0.4}, {"node": 2, "width": 0.6}],
}
CORBEL = {
    "name": "Corbel",
    "nodes": [[0.08, 0], [0.52, 0], [0.52, 1], [0.08, 1], [0.08, 1.7], [1, 1.75]],
    "bars": pairs("0-3 3-4 1-2 4-5 5-2 4-2 3-2 0-2"),
    "supports": [pin(0), roller(1)],
    "loads": weights([5], 250),
    "outline": [[0, 0], [0.65, 0], [0.65, 0.9], [1.2, 1.45], [1.2, 1.8], [0, 1.8]],
    **MATERIALS,
    "cover": 0.05,
}
WALL = {
    "name": "Wall with an opening",
    "nodes": [[0.3, 0], [5.7, 0], [1.0, 2.6], [5.0, 2.6], [3, 4]],
    "bars": pairs("0-1 0-2 2-4 4-3 3-1 2-3"),
    "supports": [pin(0), roller(1)],
    "loads": weights([4], 1200),
    "outline": box(0, 0, 6, 4),
    "openings": [box(1.4, 0.7, 4.6, 2.1)],
    **MATERIALS,
}
BLOCK = {
    "name": "Block on four bearings",
    "nodes": [[0.35, 0.35, 0], [1.65, 0.35, 0], [1.65, 1.65, 0], [0.35, 1.65, 0], [1, 1, 2]],
    "bars": pairs("0-1 1-2 2-3 3-0 0-4 1-4 2-4 3-4"),
    "supports": [{"node": node, "type": "roller", "direction": [0, 0, 1]} for node in range(4)],
    "loads": [{"node": 4, "force": [0, 0, -3000]}],
    "outline": box(0, 0, 2, 2),
    **MATERIALS,
    "thickness": 2,
}
FIELDS: Examples = {
    "deep_beam.json": (BEAM, "A point load. The sketch lies on the outline, and moves inside."),
    "deep_beam_fans.json": (FAN, "A line load, which gives two fans."),
    "deep_beam_built.json": (BUILT, "Given reinforcement and bearing plates, and so the capacity of that beam."),
    "corbel.json": (CORBEL, "A corbel on the head of a column."),
    "wall_opening.json": (WALL, "Struts that pass round an opening."),
    "block.json": (BLOCK, "A pyramid of struts in 3D, as in Konstantatou's fig. 7.8."),
}


def edges(text: str, kind: str) -> list[dict[str, Any]]:
    return [{"ends": ends, "type": kind} for ends in pairs(text)]


def fan(sides: int) -> dict[str, Any]:
    turns = [2 * math.pi * side / sides for side in range(sides)]
    return {
        "name": "Fan under a point load",
        "nodes": [[round(2 * math.cos(turn), 9), round(2 * math.sin(turn), 9)] for turn in turns] + [[0, 0]],
        "faces": [[side, (side + 1) % sides, sides] for side in range(sides)],
        "edges": [{"ends": [side, (side + 1) % sides], "type": "clamped"} for side in range(sides)],
        "loads": [{"node": sides, "force": 100}],
        "sagging_moment": 30,
        "hogging_moment": 20,
    }


ROOF = {
    "name": "Slab with one clamped edge",
    "nodes": [*box(0, 0, 8, 5), [2, 2.5], [6, 2.5]],
    "faces": [[0, 1, 5, 4], [1, 2, 5], [2, 3, 4, 5], [3, 0, 4]],
    "edges": edges("0-1", "clamped") + edges("1-2 2-3 3-0", "simple"),
    "sagging_moment": [20, 30],
    "hogging_moment": 40,
    "pressure": 10,
    "free": [{"node": 4}, {"node": 5}],
}
BALCONY = {
    "name": "Slab with a free edge and an opening",
    "outline": box(0, 0, 6, 4),
    "lines": [[[0, 0], [3, 2.5], [6, 0]], [[3, 2.5], [3, 4]]],
    "edges": [
        {"from": a, "to": b, "type": "simple"} for a, b in (([0, 4], [0, 0]), ([0, 0], [6, 0]), ([6, 0], [6, 4]))
    ],
    "openings": [box(1, 0.7, 2, 1.7)],
    "line_loads": [{"from": [0, 4], "to": [6, 4], "intensity": 3}],
    "sagging_moment": 25,
    "pressure": 8,
    "optimise": True,
}
SLABS: Examples = {
    "slab.json": (ROOF, "Orthotropic steel, and a ridge that moves to the least load."),
    "slab_opening.json": (BALCONY, "Drawn as lines, with a line load on the free edge."),
    "slab_fan.json": (fan(24), "Its load tends to 2π (m + m′)."),
}
