"""Examples for airy, edit, correct and shell."""

from __future__ import annotations

import math
from typing import Any

from models.parts import pairs, pin, weights
from models.trusses import ROOF, THRUST_LINE


def stadium(apex: tuple[float, float], tilt: float) -> dict[str, Any]:
    """A pyramid that hangs from an oval hoop, cut by a plane at 0.45 of its depth (Konstantatou 2019, 6.1.1)."""
    hoop = [(60 * math.cos(math.tau * i / 24), 48 * math.sin(math.tau * i / 24)) for i in range(24)]
    shares = [(0.45 + tilt * x) / (1 + tilt * (x - apex[0])) for x, _ in hoop]
    ring = [(x + share * (apex[0] - x), y + share * (apex[1] - y)) for (x, y), share in zip(hoop, shares)]
    return {
        "nodes": [list(node) for node in hoop + ring],
        "faces": [[i, (i + 1) % 24, 24 + (i + 1) % 24, 24 + i] for i in range(24)] + [list(range(24, 48))],
        "heights": [0] * 24 + [-5e4 * share for share in shares],
    }


def design_examples() -> dict[str, dict[str, tuple[dict[str, Any], str]]]:
    """Those for designing from the forces, by command."""
    desargues = {
        "name": "Desargues figure",
        "nodes": [[0, 0], [8, 0], [3, 6], [1.75, 1], [5.75, 1], [3.25, 4]],
        "faces": [[0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5], [3, 4, 5]],
        "heights": [0, 0, 0, 4, 4, 4],
    }
    sketch = {"name": "Sketch of an arch", "loads": weights([1, 2, 3, 4], 7)}
    arch = {
        "name": "Arch",
        "nodes": [[2 * i, i * (6 - i) / 3] for i in range(7)],
        "bars": pairs("0-1 1-2 2-3 3-4 4-5 5-6"),
    }
    arch.update(supports=[pin(0), pin(6)], loads=weights([1, 2, 3, 4, 5], 10))
    gable = {**ROOF, "name": "Gable truss", "loads": weights([7, 8, 9, 10, 11], 10)}
    gable["free"] = [{"node": node} for node in range(1, 6)]
    del gable["combinations"]
    circle = [
        [round(22 * math.cos(math.tau * i / 64), 12), round(22 * math.sin(math.tau * i / 64), 12)] for i in range(64)
    ]
    court = {"boundary": [[-36, -48], [36, -48], [36, 48], [-36, 48]], "holes": [circle], "spacing": 9, "area_load": 1}
    strokes = [
        {"at": [x, y], "radius": radius, "by": by}
        for a, b, radius, by in ((24, 36, 20, -0.33), (0, 30, 20, 0.34), (27, 0, 20, -0.17), (19, 21, 14, -0.11))
        for x in sorted({a, -a})
        for y in sorted({b, -b})
    ]
    ring = {**court, "spacing": 10, "preset": "court-ring", "sculpt": strokes, "rise": 10}
    saddle = {"name": "Stadium roof in space", **stadium((0, 0), 0)}
    saddle["supports"] = [{"node": i, "height": round(20 + 7 * math.cos(math.tau * i / 12), 6)} for i in range(24)]
    grid = [(i, j) for i in range(9) for j in range(9)]
    net = {
        "name": "Cable net",
        "nodes": [[i, j, 3.0 * ((i, j) in ((0, 0), (8, 8)))] for i, j in grid],
        "bars": [
            [9 * i + j, 9 * (i + a) + j + b] for i, j in grid for a, b in ((0, 1), (1, 0)) if max(i + a, j + b) < 9
        ],
        "supports": [pin(node) for node in (0, 8, 72, 80)],
    }
    net["force_densities"] = [
        8 if any(grid[a][k] == grid[b][k] in (0, 8) for k in (0, 1)) else 1 for a, b in net["bars"]
    ]
    dome = {"name": "Dome", "boundary": circle, "spacing": 5, "self_weight": 2.5, "rise": 13}
    return {
        "airy": {
            "desargues.json": (desargues, "A self-stress that exists only because three bars point at one point."),
            "stadium.json": ({"name": "Stadium roof", **stadium((18, 6), 0.002)}, "A tensile roof in a hoop."),
            "stadium_even.json": (
                {"name": "Stadium roof, evened", **stadium((0, 0), 0)},
                "The same with its apex centred.",
            ),
        },
        "edit": {
            "arch.json": (arch, "Move its pole: --point G=-15,-25."),
            "gable.json": (gable, "Ask for one force in the whole top chord: --force 6=-60 and so on to 11."),
        },
        "correct": {"sketch.json": ({**THRUST_LINE, **sketch}, "An arch that does not suit its loads.")},
        "shell": {
            "dome.json": (dome, "A dome in compression under its own weight, whose hoop takes the thrust."),
            "court_ring.json": (
                {"name": "Great Court, on two rings", **ring},
                "A roof that also rests on its hole.",
            ),
            "court_oculus.json": (
                {"name": "Great Court, with an oculus", **court, "preset": "court-oculus", "rise": 12},
                "The same with a free hole.",
            ),
            "stadium_saddle.json": (saddle, "The stadium roof on a hoop that rises and falls."),
            "cable_net.json": (net, "Plain force density."),
        },
    }
