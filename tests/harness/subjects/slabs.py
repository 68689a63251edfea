"""yield-lines."""

import numpy as np
import shapely

from compas_gs import api
from harness import Subject


def _outline(random):
    """A convex polygon, anticlockwise."""
    count = int(random.integers(3, 8))
    turns = (np.arange(count) + random.uniform(-0.2, 0.2, count)) * 2 * np.pi / count
    return np.column_stack([np.cos(turns), np.sin(turns)]) * random.uniform(2, 6, 2) + random.uniform(-20, 20, 2)


def _loaded(random, corners):
    """Steel, loads of every kind and an opening, for a convex slab."""

    def inside(low=0.1, high=0.6):
        return (
            corners.mean(axis=0) + random.uniform(low, high) * (random.choice(corners) - corners.mean(axis=0))
        ).tolist()

    side = int(random.integers(len(corners)))
    slab = {
        "sagging_moment": random.uniform(5, 50, 2).tolist(),
        "hogging_moment": random.uniform(0, 50, 2).tolist(),
        "angle": random.uniform(0, 180),
        "area_load": random.choice([10.0, 1.0, -8.0]),
        "loads": [{"point": inside(), "force": [0, 0, -random.uniform(-5, 40)]} for _ in range(random.integers(3))],
        "line_loads": [
            {"from": inside(), "to": inside(), "intensity": random.uniform(0, 9)},
            {"from": corners[side - 1].tolist(), "to": corners[side].tolist(), "intensity": random.uniform(0, 9)},
        ],
    }
    hole = np.array(inside(0.7, 0.8)) + 0.1 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    clear = shapely.MultiPoint(corners.mean(axis=0) + 0.6 * (corners - corners.mean(axis=0))).convex_hull
    if shapely.Polygon(corners).contains(shapely.Polygon(hole)) and not clear.intersects(shapely.Polygon(hole)):
        slab["openings"] = [hole.tolist()]
    return slab


def pyramid(random):
    """Triangles from each side to an apex. Every side is held, so the apex alone can drop."""
    corners = _outline(random)
    count = len(corners)
    return {
        "nodes": [*corners.tolist(), (random.dirichlet(np.full(count, 4)) @ corners).tolist()],
        "faces": [[side, (side + 1) % count, count] for side in range(count)],
        "edges": [
            {"ends": [side, (side + 1) % count], "type": str(random.choice(["simple", "clamped"]))}
            for side in range(count)
        ],
        **_loaded(random, corners),
    }


def pyramid_load(slab):
    """The work equation by quadrature. The deflection is the least of the planes through the sides."""
    *corners, apex = np.array(slab["nodes"])
    starts, spans = np.array(corners), np.roll(corners, -1, axis=0) - corners
    slopes = spans[:, ::-1] * [-1, 1]
    slopes /= ((apex - starts) * slopes).sum(axis=1)[:, None]
    holes = shapely.union_all([shapely.Polygon(ring) for ring in slab.get("openings", [])])
    angle = np.radians(slab["angle"])
    bars = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    def drop(points):
        return ((np.reshape(points, (-1, 1, 2)) - starts) * slopes).sum(axis=2).min(axis=1)

    external = sum(-load["force"][2] * drop(load["point"])[0] for load in slab["loads"])
    for load in slab["line_loads"]:
        span = np.subtract(load["to"], load["from"])
        points = load["from"] + np.outer((np.arange(20_000) + 0.5) / 20_000, span)
        external += load["intensity"] * np.linalg.norm(span) * drop(points).mean()
    for start, span in zip(starts, spans):
        part = shapely.Polygon([start, start + span, apex]).difference(holes)
        external += slab["area_load"] * part.area * drop(part.centroid.coords[0])[0]
    valleys, ridges = (slab[f"{kind}_moment"] for kind in ("sagging", "hogging")[:: 1 if external > 0 else -1])
    internal = 0.0
    for side, (start, edge) in enumerate(zip(starts, slab["edges"])):
        kink, length = slopes[side] - slopes[side - 1], shapely.LineString([start, apex]).difference(holes).length
        internal += length * (valleys @ (bars @ kink) ** 2) / np.linalg.norm(kink)
        if edge["type"] == "clamped":
            internal += (
                np.linalg.norm(spans[side]) * (ridges @ (bars @ slopes[side]) ** 2) / np.linalg.norm(slopes[side])
            )
    return {"load_factor": internal / abs(external)}


def crossed(random):
    """Lines from side to side of an outline, on columns and on edges that may cover part of a side."""
    corners = _outline(random)
    count, spans = len(corners), np.roll(corners, -1, axis=0) - corners

    def on(side, low=0.15, high=0.85):
        return (corners[side] + random.uniform(low, high) * spans[side]).tolist()

    hub = (random.dirichlet(np.full(count, 4)) @ corners).tolist()
    lines = [[hub, corner] for corner in corners.tolist()]
    lines += [[hub, on(side)] for side in range(count) if random.random() < 0.5]
    if random.random() < 0.5:
        lines.append([on(side) for side in random.permutation(count)[:2]])
    edges = [
        {
            "from": corners[side].tolist(),
            "to": on(side, *random.choice([(1, 1), (1, 1), (0.3, 0.7)])),
            "type": str(kind),
        }
        for side, kind in enumerate(random.choice(["simple", "clamped", "free"], count))
    ]
    columns = [corner for corner in corners.tolist() if random.random() < 0.5]
    return {"outline": corners.tolist(), "lines": lines, "edges": edges, "columns": columns, **_loaded(random, corners)}


def moving(random):
    """A pyramid under an area load, whose apex seeks the least load."""
    slab = {key: value for key, value in pyramid(random).items() if key not in ("loads", "line_loads", "openings")}
    return {**slab, "optimise": True}


def changed(slab, change):
    new, force = dict(slab), change.force * change.load
    places = change.places(len(slab.get("nodes", [])))

    def entry(item, **factors):
        ends = {"ends": places[item["ends"]].tolist()} if "ends" in item else {}
        points = {key: change.points(item[key]) for key in item.keys() & {"from", "to", "point"}}
        return {
            **item,
            **ends,
            **points,
            **{key: np.multiply(item[key], factor).tolist() for key, factor in factors.items()},
        }

    def shuffled(items, salt):
        return [items[index] for index in change.order(len(items), salt)]

    if "nodes" in slab:
        new["nodes"] = change.points(shuffled(slab["nodes"], 0))
        new["faces"] = [places[face].tolist() for face in shuffled(slab["faces"], 1)]
    else:
        new["outline"] = change.points(slab["outline"])
        new["lines"] = [change.points(line) for line in shuffled(slab["lines"], 1)]
    new["edges"] = [entry(edge) for edge in shuffled(slab["edges"], 2)]
    for key in ("columns", "openings"):
        new[key] = [change.points(item) for item in slab.get(key, [])]
    new["loads"] = [entry(load, force=force) for load in slab.get("loads", [])]
    new["line_loads"] = [entry(load, intensity=force / change.length) for load in slab.get("line_loads", [])]
    new["area_load"] = slab["area_load"] * force / change.length**2
    for key in ("sagging_moment", "hogging_moment"):
        new[key] = (change.nudged(slab[key]) * change.force).tolist()
    x, y = change.vectors([np.cos(np.radians(slab["angle"])), np.sin(np.radians(slab["angle"]))])
    return {**new, "angle": float(np.degrees(np.arctan2(y, x)))}


def run(slab, change):
    return api.yield_lines(changed(slab, change))


def figures(result, change):
    factor = None if result.load_factor is None else result.load_factor * change.load
    return {"load_factor": factor, "freedoms": result.freedoms}


SUBJECTS = [
    Subject("yield-lines/pyramid", pyramid, run, figures, oracle=pyramid_load, quick=4),
    Subject("yield-lines/lines", crossed, run, figures, floor=1e-3, tolerance=1e-5, quick=4),
    Subject("yield-lines/moving", moving, run, figures, tolerance=1e-5, quick=1),
]
