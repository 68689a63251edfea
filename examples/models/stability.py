"""Examples for stability."""

from __future__ import annotations

import math
from typing import Any

from models.parts import pairs, pin, weights


def stability_examples() -> dict[str, tuple[dict[str, Any], str]]:
    """The structures of McRobie, Millar & Baker (2021)."""

    def model(name: str, nodes: list[list[float]], bars: str, pins: list[int], **more: Any) -> dict[str, Any]:
        return {"name": name, "nodes": nodes, "bars": pairs(bars), "supports": [pin(node) for node in pins], **more}

    def force(bar: int, size: float) -> dict[str, Any]:
        return {"prescribed": [{"bar": bar, "force": size}]}

    dome, ends = [[0, 0], [2, 1], [2, -1], [5, 1], [5, -1], [7, 0]], "0-1 0-2 1-2 5-3 5-4 3-4 0-5"
    held = {"supports": [pin(0), {"node": 5, "type": "roller", "direction": [0, 1]}], **force(0, 10)}
    tip, square = [[0, 0], [0, 1], [3, 0]], [[0, 0], [2, 0], [2, 2], [0, 2]]
    rings = [{"node": 1, "force": [200, 0]}, {"node": 2, "force": [400, 0]}]
    corners = [[(a, b, 0)[axis - turn] for axis in range(3)] for turn in range(3) for a in (2, -2) for b in (1, -1)]
    edges = [(i, j) for j in range(12) for i in range(j) if round(math.dist(corners[i], corners[j]) ** 2) in (6, 16)]
    jessen = {"name": "Jessen's icosahedron", "nodes": corners, "bars": sorted(map(list, edges)), **force(0, -10)}
    cable = model("Hanging cable", [[0, 0], [2, -1], [4, -1], [6, 0]], "0-1 1-2 2-3", [0, 3], loads=weights([1, 2], 1))
    return {
        "pendulum.json": (
            model("Pendulum", [[0, 0], [0, -2]], "0-1", [0], loads=weights([1], 10)),
            "Its stiffness is T / L.",
        ),
        "geiger_dome.json": (model("Geiger dome", dome, f"{ends} 1-3 2-4", [], **held), "Stable at any proportions."),
        "crossed_dome.json": (
            model("Crossed dome", dome, f"{ends} 1-4 2-3", [], **held),
            "Stable while its cables are flat.",
        ),
        "braced_square.json": (
            model("Cross-braced square", square, "0-1 1-2 2-3 3-0 0-2 1-3", [], **force(0, 3)),
            "Try --restrain 0,1,3.",
        ),
        "clothes_prop.json": (
            model("Clothes prop", [[-3, 0], [3, 0], [0, -1.5], [0, 0.5]], "0-3 1-3 2-3", [0, 1, 2], **force(2, -1)),
            "Stable --out-of-plane, since its foot is below the line's ends.",
        ),
        "cantilever.json": (
            model("Cantilever under a weight", tip, "0-2 1-2", [0, 1], loads=weights([2], 2)),
            "Neutral --out-of-plane.",
        ),
        "cantilever_jack.json": (
            model("Cantilever pulled by a jack", [*tip, [3, -1.5]], "0-2 1-2 2-3", [0, 1, 3], **force(2, 2)),
            "Stable --out-of-plane.",
        ),
        "stadium_subframe.json": (
            model("Bay of a stadium roof", [[0, 0], [40, 10], [40, -5]], "0-1 0-2 1-2", [0], loads=rings),
            "A pendulum on its side, pulled by two rings.",
        ),
        "jessen.json": (jessen, "A tensegrity in which only the cables turn."),
        "hanging_cable.json": (
            {**cable, "length_changes": [{"bar": 0, "change": -0.01}]},
            "Its first bar is reeled in.",
        ),
    }
