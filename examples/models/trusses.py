"""The structures of Van Mele & Block (2014), at our own dimensions, and a few more."""

from __future__ import annotations

import math

from models.parts import pairs, pin, roller, weights

FINK = {
    "name": "Fink truss",
    "nodes": [[0, 5], [5, 5], [10, 5], [15, 5], [20, 5], [5, 0], [10, 0], [15, 0]],
    "bars": pairs("0-1 1-2 2-3 3-4 0-5 5-2 2-7 7-4 1-6 6-3 1-5 2-6 3-7"),
    "supports": [pin(0), roller(4)],
    "loads": weights([1, 2, 3], 4),
}
FRAME = {
    "name": "Three-hinged frame",
    "nodes": [[0, 0], [0, 5], [2, 4], [4, 7], [5, 5.5], [9, 8], [14, 7], [13, 5.5], [18, 5], [16, 4], [18, 0]],
    "bars": pairs("0-1 0-2 1-2 1-3 2-3 2-4 3-4 3-5 4-5 5-6 5-7 6-7 6-8 6-9 7-9 8-9 8-10 9-10"),
    "supports": [pin(0), pin(10)],
    "loads": [*weights([3, 5, 6], 12), {"node": 1, "force": [6, 0]}],
}
THREE_BAR = {
    "name": "Three-bar truss",
    "nodes": [[0, 0], [-4, 3], [0, 3], [4, 3]],
    "bars": pairs("0-1 0-2 0-3"),
    "supports": [pin(1), pin(2), pin(3)],
    "loads": weights([0], 10),
    "EA": 210000,
}
THRUST_LINE = {
    "name": "Thrust line",
    "nodes": [[0, 0], [2, 3], [5, 5], [8, 5.5], [12, 4], [16, 0]],
    "bars": pairs("0-1 1-2 2-3 3-4 4-5"),
    "supports": [pin(0), pin(5)],
    "loads": [*weights([1], 10), *({"node": node, "direction": [0, -1]} for node in (2, 3, 4))],
}
_RING = [(math.cos(math.radians(60 * i + 30)), math.sin(math.radians(60 * i + 30))) for i in range(6)]
NET = {
    "name": "Prestressed net",
    "nodes": [[0, 0]] + [[radius * x, radius * y] for radius in (3, 5.5) for x, y in _RING],
    "bars": [bar for i in range(1, 7) for bar in ([0, i], [i, i % 6 + 1], [i, i + 6])],
    "supports": [pin(node) for node in range(7, 13)],
    "prescribed": [{"bar": bar, "force": force} for bar, force in ((0, 4), (1, 6), (3, 4), (6, 4), (9, 4))],
}
ROOF = {
    "name": "Pratt roof truss",
    "nodes": [[3 * i, 0] for i in range(7)] + [[3, 1.5], [6, 3], [9, 4.5], [12, 3], [15, 1.5]],
    "bars": pairs("0-1 1-2 2-3 3-4 4-5 5-6 0-7 7-8 8-9 9-10 10-11 11-6 1-7 2-8 3-9 4-10 5-11 1-8 2-9 4-9 5-10"),
    "supports": [pin(0), roller(6)],
    "loads": [
        *weights([7, 8, 9, 10, 11], 8, case="dead"),
        *weights([7, 8, 9, 10, 11], 6, case="snow"),
        *({"node": node, "force": [-7, 14], "case": "wind"} for node in (7, 8)),
    ],
    "combinations": {"snow ULS": {"dead": 1.35, "snow": 1.5}, "uplift ULS": {"dead": 1.0, "wind": 1.5}},
}
BRACED = {
    "name": "Cross-braced girder",
    "nodes": [[4 * (i // 2), 3 * (i % 2)] for i in range(6)],
    "bars": pairs("0-1 2-3 4-5 0-2 2-4 1-3 3-5 0-3 1-2 2-5 3-4"),
    "supports": [pin(0), {"node": 4, "type": "column", "direction": [0, 1]}],
    "loads": [*weights([3], 30), *weights([2], 10), *weights([5], 10), {"node": 1, "force": [12, 0]}],
}
TRIPOD = {
    "name": "Tripod",
    "nodes": [[0, 0, 4], [3, 0, 0], [-1.5, 2.5, 0], [-1.5, -2.5, 0]],
    "bars": pairs("0-1 0-2 0-3"),
    "supports": [pin(1), pin(2), pin(3)],
    "loads": [{"node": 0, "force": [0, 0, -12]}],
}
MODELS = {
    "fink.json": (FINK, "The Fink truss: its bars cross, yet no force is drawn twice."),
    "three_hinged_frame.json": (FRAME, "Two trussed halves on two pins, under weight and wind."),
    "three_bar_truss.json": (THREE_BAR, "Externally indeterminate, settled by EA."),
    "thrust_line.json": (THRUST_LINE, "One load is given; the shape decides the other three."),
    "prestressed_net.json": (NET, "No loads: five prescribed forces fix the prestress."),
    "roof_cases.json": (ROOF, "Three load cases, two combinations and their envelope."),
    "cross_braced.json": (BRACED, "Indeterminate and not planar, on a pin and a hinged column."),
    "tripod.json": (TRIPOD, "A structure in 3D: forces only."),
}
