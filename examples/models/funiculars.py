"""Examples for funicular, arch and vault, after the course notes and Larsen (2017, part I)."""

from __future__ import annotations

from typing import Any

from models.parts import Examples


def load(x: float, y: float, fx: float, fy: float, **more: str) -> dict[str, Any]:
    return {"point": [x, y], "force": [fx, fy], **more}


def strip(start: float, end: float, intensity: float, **more: Any) -> dict[str, Any]:
    return {"from": start, "to": end, "intensity": intensity, **more}


INCLINED = [load(2, 2, 1, -4), load(4, 3, 0, -6), load(8, 2, -2, -5)]
PORTAL = [[0, 0], [1.4, 4], [6, 5.399], [10.6, 4], [12, 0], [12, 5.4], [0, 5.4]]

FUNICULARS: Examples = {
    "three_points.json": (
        {"name": "Arch through three points", "loads": INCLINED, "through": [[0, 0], [6, 3], [10, 1]]},
        "Inclined loads, by Wolfe's method. Try -o steps.html.",
    ),
    "resultant.json": ({"name": "Resultant of three forces", "loads": INCLINED}, "By a trial funicular."),
    "gerber_beam.json": (
        {
            "name": "Gerber beam",
            "supports": [{"point": [x, 0], "type": kind} for x, kind in ((0, "pin"), (8, "roller"), (16, "roller"))],
            "hinges": [[10, 0]],
            "loads": [load(3, 0, 0, -20), load(6, 0, 0, -12), load(13, 0, 0, -16)],
        },
        "Reactions and moments, by the closing string.",
    ),
    "suspension_bridge.json": (
        {
            "name": "Suspension bridge",
            "loads": [load(x, 0, 0, -13) for x in (6.379, 10.129, 13.879)],
            "through": [[0, 13.748], [20.541, 15.954]],
            "alternatives": [{"name": f"sag of {sag} m", "rise": -sag} for sag in (2.2, 4.6, 6.9, 9.0)],
        },
        "Four sags ranked by load path, as in Larsen's table 1.",
    ),
    "parabola.json": (
        {
            "name": "Roof arch",
            "line_loads": [strip(0, 20, 4, kind="dead")],
            "area_loads": [strip(0, 10, 0.8, width=5, kind="live")],
            "through": [[0, 0], [20, 0]],
            "rise": 5,
        },
        "Dead load, and snow on one half: two parabolas.",
    ),
    "catenary.json": (
        {
            "name": "Chain",
            "self_weight": 0.2,
            "factors": {"dead": 1},
            "through": [[0, 0], [10, 2]],
            "length": 14,
            "hanging": True,
        },
        "A chain of a given length, under its own weight.",
    ),
    "portal_frame.json": (
        {
            "name": "Three-hinged frame",
            "loads": [load(6, 5.4, 0, -40)],
            "through": [[0, 0], [6, 5.4], [12, 0]],
            "frame": PORTAL,
        },
        "A thrust line, redirected round the corners.",
    ),
}
ARCHES: Examples = {
    "barrel_vault.json": (
        {
            "name": "Barrel vault on piers",
            **{"preset": "round", "span": 4, "thickness": 0.32, "voussoirs": 30, "unit_weight": 18},
            "pier": {"height": 2.5, "width": 0.9},
        },
        "A semicircle, and the stress at the base of its piers.",
    ),
    "arch_bridge.json": (
        {
            "name": "Arch bridge",
            **{"preset": "segmental", "span": 10, "rise": 2.5, "thickness": 0.55, "voussoirs": 30, "unit_weight": 22},
            "fill": {"level": 3.4, "unit_weight": 18},
            "loads": [load(2.5, 3.4, 0, -40, kind="live")],
        },
        "With fill, and the collapse factor of an axle.",
    ),
    "tilt_test.json": (
        {
            "name": "Semicircle on a tilting table",
            **{"preset": "round", "span": 3.7, "thickness": 0.3, "voussoirs": 180, "unit_weight": 20, "tilt": True},
        },
        "The sideways acceleration at which a semicircle falls.",
    ),
}
VAULTS: Examples = {
    "gaussian_vault.json": (
        {
            "name": "Gaussian vault of 30 m",
            **{"span": 30, "rise": 3.4, "wave": 0.46, "width": 4, "thickness": 0.13, "ends": "fixed"},
            **{"E": 7e6, "strength": 8000, "load": 3.5, "wind": 0.39},
        },
        "Larsen's vault. Try --wave 1.79 too.",
    ),
}
