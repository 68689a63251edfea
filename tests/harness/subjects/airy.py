"""airy."""

import numpy as np
from scipy.spatial import ConvexHull, Delaunay
from structures import dense, random_truss

from compas_gs import api
from harness import Subject
from harness.models import bar_forces, changed


def sides(faces):
    return sorted({tuple(sorted(side)) for face in faces for side in zip(face, face[1:] + face[:1])})


def draw_terrain(random):
    """Random heights over triangles in a convex outline, with a level boundary or an uneven one."""
    count, rim = int(random.integers(1, 40)), int(random.integers(3, 9))
    angles = (np.arange(rim) + random.uniform(-0.2, 0.2, rim)) * 2 * np.pi / rim
    outline = np.column_stack([9 * np.cos(angles), random.uniform(2, 9) * np.sin(angles)])
    nodes = np.concatenate([outline, 0.95 * random.dirichlet([0.7] * rim, count) @ outline]).round(
        random.choice([3, 14])
    )
    heights = random.normal(size=len(nodes)) * 10 ** random.uniform(-2, 3)
    heights[:rim] *= random.integers(2)
    faces = Delaunay(nodes).simplices.tolist()
    return {"nodes": nodes.tolist(), "faces": faces, "bars": [list(side) for side in sides(faces)], "heights": heights}


def draw_roof(random):
    """The plan of a convex polyhedron with polygons for faces, rounded. Its underside closes it."""
    count = int(random.integers(4, 9))
    angles = (np.arange(count) + random.uniform(-0.2, 0.2, count)) * 2 * np.pi / count
    outline = np.column_stack([9 * np.cos(angles), 6 * np.sin(angles), np.zeros(count)])
    apex, cut = np.array([*random.uniform(-1.5, 1.5, 2), 6]), np.array([*random.uniform(-0.1, 0.1, 2), 1])
    shares = (3 - outline @ cut) / ((apex - outline) @ cut)
    points = np.concatenate([outline, outline + shares[:, None] * (apex - outline)])
    faces = [[i, (i + 1) % count, count + (i + 1) % count, count + i] for i in range(count)]
    faces.append(list(range(count, 2 * count)))
    model = {"faces": faces, "bars": [list(side) for side in sides(faces)], "tolerance": 0.001}
    return {**model, "nodes": points[:, :2].round(3).tolist(), "heights": points[:, 2].round(4), "exact": points}


def lifted(model, change):
    """A height is a force times a length."""
    count, given = len(model["nodes"]), {key: value for key, value in model.items() if key != "exact"}
    heights = change.nudged(model["heights"][change.order(count)]) * change.force * change.load * change.length
    faces = [change.places(count)[face].tolist() for face in model["faces"]]
    return api.airy({**changed(given, change), "faces": faces, "heights": heights.tolist()})


def inner_forces(result, change):
    """Those of the hoop are set to zero, since an uneven boundary leaves them open."""
    rim = ConvexHull(result.nodes).vertices
    is_hoop = np.isin(result.bars, rim).all(axis=1)[change.places(len(result.bars), 1)]
    return {"forces": bar_forces(result, change), "kinks": bar_forces(result, change) * ~is_hoop}


def kinks(model):
    """How far the far corner of one face stands above the plane of the other, over its distance from their bar."""
    points = model.get("exact", np.column_stack([model["nodes"], model["heights"]]))
    rim, forces = ConvexHull(points[:, :2]).vertices, np.zeros(len(model["bars"]))
    for bar, ends in enumerate(model["bars"]):
        if not np.isin(ends, rim).all():
            one, other = (face for face in model["faces"] if set(ends) <= set(face))
            plane = np.linalg.solve(np.insert(points[one[:3], :2], 2, 1, axis=1), points[one[:3], 2])
            x, y, z = points[next(node for node in other if node not in ends)]
            span = np.subtract(*points[ends, :2])
            distance = abs(np.linalg.det([span, [x, y] - points[ends[0], :2]])) / np.linalg.norm(span)
            forces[bar] = (z - plane @ [x, y, 1]) / distance
    return {"kinks": forces}


SUBJECTS = [
    Subject("airy/terrain", draw_terrain, lifted, inner_forces, tolerance=1e-5, oracle=kinks),
    Subject("airy/roof", draw_roof, lifted, inner_forces, tolerance=3e-3, oracle=kinks),
    Subject(
        "airy/truss",
        draw=lambda random: random_truss(int(random.integers(10**6))),
        run=lambda model, change: api.airy(changed(model, change)),
        figures=lambda result, change: {"forces": bar_forces(result, change)},
        oracle=lambda model: {"forces": dense(model)[0]},
        floor=1.0,
    ),
]
