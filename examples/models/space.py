"""Examples for rankine."""

from __future__ import annotations

import math
from itertools import product
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from models.parts import pairs


def steffen() -> list[list[float]]:
    """A position of Steffen's flexible polyhedron, found from its edge lengths by its half-turn symmetry."""
    fixed = np.array([[0, 5.5, 0], [0, -5.5, 0], [0, 0, -math.sqrt(69.75)], [8.5, 0, math.sqrt(41.5)]])

    def misfits(found: np.ndarray) -> list[float]:
        nodes = np.vstack([fixed, found.reshape(2, 3)])
        lengths = ((4, 1, 5), (4, 2, 12), (4, 3, 10), (5, 0, 5), (5, 2, 12), (5, 3, 10), (4, 5, 11))
        return [math.dist(nodes[first], nodes[second]) - length for first, second, length in lengths]

    half = np.vstack([fixed, least_squares(misfits, [-1, -2, 3.5, 5, 7, 0], xtol=1e-15, gtol=1e-15).x.reshape(2, 3)])
    return np.vstack([half, half[[3, 5, 4]] * [-1, -1, 1]]).round(12).tolist()


def rankine_examples() -> dict[str, tuple[dict[str, Any], str]]:
    """The structures of Konstantatou (2019, 3.2.3 and 6.1), and force cells to start from."""

    def cones(faces: list[list[int]], apex: int) -> list[list[list[int]]]:
        return [[face, *([a, b, apex] for a, b in zip(face, [*face[1:], face[0]]))] for face in faces]

    box = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    corners, tetrahedron = list(product((0, 1), repeat=3)), [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]
    five = {
        "name": "5-cell",
        "nodes": [[0, 0, 0], [4, 0, 0], [2, 4, 0], [2, 1.5, 3.5], [2, 1.5, 1]],
        "cells": cones(tetrahedron, 4),
    }
    cube = {
        "name": "Spoked cube",
        "nodes": [*([4 * x for x in at] for at in corners), [2, 2, 2]],
        "cells": cones(box, 8),
    }
    angles = [(math.radians(120 * i + 30 * top), 1.5 * top) for top in (0, 1) for i in range(3)]
    prism = {"name": "3-prism", "nodes": [[round(math.cos(a), 14), round(math.sin(a), 14), z] for a, z in angles]}
    prism.update(bars=pairs("0-1 1-2 2-0 3-4 4-5 5-3 0-3 1-4 2-5 0-4 1-5 2-3"), prescribed=[{"bar": 9, "force": -10}])
    edges = "0-2 1-2 3-6 0-3 1-3 4-5 4-2 5-2 4-3 5-3 0-5 1-4 0-6 1-6 7-8 7-2 8-2 7-6 8-6 0-8 1-7"
    pushes = [
        {"node": i, "force": [2 * (b - a) for a, b in zip(at, (2, 1.5, 1))]} for i, at in enumerate(five["nodes"][:4])
    ]
    pushes = [
        {**push, "force": [size * part for part in push["force"]]} for push, size in zip(pushes, (1.25, 1.25, 1.5, 1.6))
    ]
    loaded = {"name": "Loaded tetrahedron", "nodes": five["nodes"][:4], "cells": [tetrahedron], "loads": pushes}
    plan = [[0, 0], [30, 0], [40, 17], [30, 34], [0, 34], [-10, 17]]
    return {
        "five_cell.json": ({**five, "heights": [0, 0, 0, 0, 3]}, "The simplest 4D stress function."),
        "spoked_cube.json": ({**cube, "heights": [0] * 8 + [4]}, "Six pyramids. Try it --from force too."),
        "three_prism.json": (prism, "A tensegrity as bars, which is coned. Try --motion 0.8."),
        "steffen.json": (
            {"name": "Steffen's polyhedron", "nodes": steffen(), "bars": pairs(edges)},
            "It has no Rankine diagram.",
        ),
        "loaded_tetrahedron.json": (loaded, "Four loads that meet in a point."),
        "tower.json": (
            {"name": "Tower", "plan": plan, "height": 110, "storeys": 4, "envelopes": 2},
            "Two nested envelopes.",
        ),
    }
