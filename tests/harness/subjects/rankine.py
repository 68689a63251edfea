"""rankine."""

from itertools import combinations, product

import numpy as np
from scipy.spatial import Delaunay
from structures import dense, random_truss

from compas_gs import api
from harness import Subject
from harness.models import bar_forces, changed

BOX = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
UNLOADED = ("rotation", "mirror", "renumbering", "units", "nudge")


def with_cells(model, change):
    """A height is a length times the root of a force."""
    count, new = len(model["nodes"]), changed(model, change)
    new["cells"] = [[change.places(count)[face].tolist() for face in cell] for cell in model["cells"]]
    if "heights" in model:
        factor = change.length * np.sqrt(change.force * change.load)
        new["heights"] = (change.nudged(model["heights"][change.order(count)]) * factor).tolist()
    return new


def draw_tetrahedra(random):
    outer = np.array([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]]) + random.uniform(-2, 2, (4, 3))
    inner = int(random.integers(1, 12))
    nodes = np.vstack([outer, random.dirichlet([3] * 4, inner) @ outer]).round(random.choice([3, 14]))
    cells = Delaunay(nodes).simplices.tolist()
    return {
        "nodes": nodes.tolist(),
        "cells": [[list(face) for face in combinations(cell, 3)] for cell in cells],
        "bars": sorted({pair for cell in cells for pair in combinations(sorted(cell), 2)}),
        "heights": np.pad(random.normal(size=inner) * 10 ** random.uniform(-2, 2), (4, 0)),
    }


def swept_areas(model):
    """Round each bar, the area that the slopes of its cells sweep, in the order of their angles about it."""
    nodes, cells = np.array(model["nodes"]), [np.unique(cell) for cell in model["cells"]]
    slopes = [np.linalg.solve(np.insert(nodes[cell], 3, 1, axis=1), model["heights"][cell])[:3] for cell in cells]
    forces = []
    for first, second in model["bars"]:
        axes = np.linalg.svd([nodes[second] - nodes[first]])[2][1:]
        round_it = [
            (nodes[cell].mean(axis=0), slope) for cell, slope in zip(cells, slopes) if {first, second} <= {*cell}
        ]
        if second < 4:
            round_it.append((nodes[first] + nodes[second] - nodes[:4].mean(axis=0), np.zeros(3)))
        round_it.sort(key=lambda item: np.arctan2(*(axes @ (item[0] - nodes[first]))[::-1]))
        x, y = axes @ np.array([slope for _, slope in round_it]).T
        forces.append((y @ np.roll(x, -1) - x @ np.roll(y, -1)) / 2)
    return {"forces": np.array(forces)}


def draw_prism(random):
    """A twisted prism on three struts, stretched and sheared, and often rounded. One strut is prescribed."""
    angles = np.concatenate([np.arange(3) * 2 * np.pi / 3, np.arange(3) * 2 * np.pi / 3 + np.pi / 6])
    radii = np.repeat([3, random.uniform(2, 4)], 3)
    nodes = np.column_stack([radii * np.cos(angles), radii * np.sin(angles), np.repeat([0, 5], 3)])
    nodes = nodes @ (np.eye(3) + random.normal(size=(3, 3)) * 0.15)
    bars = [[i + level, (i + 1) % 3 + level] for level in (0, 3) for i in range(3)]
    bars += [[i, 3 + (i + shift) % 3] for shift in (0, 1) for i in range(3)]
    columns = np.zeros((12, 6, 3))
    for bar, (first, second) in enumerate(bars):
        span = nodes[second] - nodes[first]
        columns[bar, first], columns[bar, second] = span / np.linalg.norm(span), -span / np.linalg.norm(span)
    state, decimals = np.linalg.svd(columns.reshape(12, -1).T)[2][-1], int(random.choice([3, 6, 14]))
    model = {"nodes": nodes.round(decimals).tolist(), "bars": bars, "tolerance": max(10.0**-decimals, 1e-7)}
    return {**model, "prescribed": [{"bar": 11, "force": -10.0}]}, -10 * state / state[11]


def prism_forces(result, change):
    forces = result.forces[:12][change.places(12, 1)] / (change.force * change.load)
    return {"forces": forces, "kind": result.force_diagram["kind"]}


def draw_block(random):
    """Boxes seen in perspective, so that their faces are plane until they are rounded."""
    counts = random.integers(1, 4, 3) + [1, 0, 0]
    places = list(product(*(range(count + 1) for count in counts)))
    corners = [
        [places.index(tuple(np.add(at, step))) for step in product((0, 1), repeat=3)]
        for at in product(*map(range, counts))
    ]
    nodes = np.array(places) @ (2 * np.eye(3) + random.normal(size=(3, 3)) * 0.3)
    nodes, decimals = nodes / (1 + nodes @ random.uniform(0, 0.04, 3))[:, None], int(random.choice([3, 6, 14]))
    cells = [[[cell[at] for at in face] for face in BOX] for cell in corners]
    return {"nodes": nodes.round(decimals).tolist(), "cells": cells, "tolerance": max(10.0**-decimals, 1e-7)}


def shared_areas(model):
    nodes, faces = np.array(model["nodes"]), [face for cell in model["cells"] for face in cell]
    keys = [frozenset(face) for face in faces]
    shared = {key: face for key, face in zip(keys, faces) if keys.count(key) == 2}.values()
    areas = [np.linalg.norm(np.cross(nodes[c] - nodes[a], nodes[d] - nodes[b])) / 2 for a, b, c, d in shared]
    return {"forces": -np.sort(areas)[::-1]}


def draw_loaded(random):
    """A tetrahedron whose four loads meet in a point inside or outside it."""
    nodes = np.array([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]]) + random.uniform(-2, 2, (4, 3))
    weights = random.uniform(0.5, 2, 4) * [random.choice([1, -0.4]), 1, 1, 1]
    loads = (weights @ nodes / weights.sum() - nodes) * weights[:, None] * random.choice([-1, 1])
    entries = [{"node": node, "force": force} for node, force in enumerate(loads.tolist())]
    return {"nodes": nodes.tolist(), "bars": list(combinations(range(4), 2)), "loads": entries}


def forces_and_kind(result, change):
    return {"forces": bar_forces(result, change), "kind": result.force_diagram["kind"]}


def draw_tower(random):
    count = int(random.integers(3, 8))
    angles = (np.arange(count) + random.uniform(-0.2, 0.2, count)) * 2 * np.pi / count
    plan = np.column_stack([np.cos(angles), np.sin(angles)]) * random.uniform(8, 25, 2)
    sizes = {"storeys": int(random.integers(1, 7)), "envelopes": int(random.integers(2, 4))}
    return {"outline": plan.round(random.choice([0, 2, 14])), "height": random.uniform(20, 300), **sizes}


def tower(given, change):
    return api.rankine({**given, "outline": change.points(given["outline"]), "height": given["height"] * change.length})


def plain(model, change):
    return api.rankine(changed(model, change))


SUBJECTS = [
    Subject(
        "rankine/heights",
        draw_tetrahedra,
        lambda model, change: api.rankine(with_cells(model, change)),
        lambda result, change: {"forces": bar_forces(result, change)},
        tolerance=1e-5,
        oracle=swept_areas,
        quick=2,
    ),
    Subject(
        "rankine/prism",
        draw_prism,
        lambda given, change: plain(given[0], change),
        prism_forces,
        tolerance=3e-3,
        oracle=lambda given: {"forces": given[1], "kind": "rankine"},
        quick=2,
    ),
    Subject(
        "rankine/force",
        draw_block,
        lambda model, change: api.rankine(with_cells(model, change), start="force"),
        lambda result, change: {"forces": np.sort(result.forces) / change.length**2},
        kinds=UNLOADED,
        tolerance=3e-3,
        oracle=shared_areas,
        quick=2,
    ),
    Subject(
        "rankine/loaded",
        draw_loaded,
        plain,
        forces_and_kind,
        oracle=lambda model: {"forces": dense(model)[0], "kind": "rankine"},
        kinds=("rotation", "mirror", "renumbering", "units", "loads"),
        quick=2,
    ),
    Subject(
        "rankine/vector",
        lambda random: random_truss(int(random.integers(10**6)), dimension=3),
        plain,
        lambda result, change: {"forces": bar_forces(result, change)},
        floor=1.0,
        oracle=lambda model: {"forces": dense(model)[0]},
        quick=1,
    ),
    Subject(
        "rankine/tower",
        draw_tower,
        tower,
        lambda result, _: {"forces": np.sort(result.forces), "liftings": result.liftings},
        kinds=("rotation", "mirror", "units", "nudge"),
        quick=1,
    ),
]
