"""shell."""

import numpy as np
from scipy.spatial import ConvexHull, Delaunay

from compas_gs import api
from harness import Subject
from harness.models import node_positions


def lifted(random):
    """Scattered nodes under a dome or a bowl, with bumps that may bring in bars of the other sign."""
    count = int(random.integers(6, 14))
    turns = (np.arange(count) + random.uniform(-0.2, 0.2, count)) * 2 * np.pi / count
    grid = np.mgrid[-3:4, -3:4].reshape(2, -1).T / 4 + random.uniform(-0.07, 0.07, (49, 2))
    nodes = np.vstack([np.column_stack([np.cos(turns), np.sin(turns)]), grid[np.hypot(*grid.T) < 0.68]])
    heights = 1 - (nodes**2).sum(axis=1) + random.choice([0, 0.01, 0.04]) * random.normal(size=len(nodes))
    shell = {
        "nodes": (nodes * random.uniform(4, 12, 2) + random.uniform(-50, 50, 2)).tolist(),
        "faces": Delaunay(nodes).simplices.tolist(),
        "heights": (heights * random.choice([-1, 1]) * random.uniform(200, 900)).tolist(),
        "supports": [{"node": node, "height": random.uniform(0, 1)} for node in range(count)],
        "loads": [
            {"node": int(node), "force": [0, 0, random.uniform(-20, 5)]} for node in random.choice(len(nodes), 3)
        ],
    }
    extras = {"area_load": random.uniform(0.2, 2), "self_weight": random.uniform(0.1, 1), "rise": random.uniform(1, 4)}
    return {**shell, **{key: value for key, value in extras.items() if random.random() < 0.6}}


def net(random):
    """Force densities over four orders of size, a few of them negative, and loads in any direction."""
    nodes = random.uniform(-5, 5, (int(random.integers(6, 30)), 3))
    sides = Delaunay(nodes[:, :2]).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    bars = np.unique(np.sort(sides, axis=1), axis=0)
    signs = np.where(random.random(len(bars)) < random.choice([0, 0.2]), -1, 1)
    return {
        "nodes": nodes.tolist(),
        "bars": bars.tolist(),
        "force_densities": (signs * 10 ** random.uniform(-2, 2, len(bars))).tolist(),
        "supports": [{"node": int(node)} for node in ConvexHull(nodes[:, :2]).vertices],
        "loads": [{"node": node, "force": random.normal(size=3).tolist()} for node in range(len(nodes))],
    }


def dense_net(given):
    nodes, bars = np.array(given["nodes"]), np.array(given["bars"])
    free = np.setdiff1d(np.arange(len(nodes)), [entry["node"] for entry in given["supports"]])
    steps = np.eye(len(nodes))[bars[:, 0]] - np.eye(len(nodes))[bars[:, 1]]
    matrix, loads = (steps.T * given["force_densities"] @ steps)[free], np.array([e["force"] for e in given["loads"]])
    nodes[free] += np.linalg.solve(matrix[:, free], loads[free] - matrix @ nodes)
    return {"nodes": nodes}


def outlined(random):
    """A star-shaped boundary, perhaps with a hole, that the product meshes."""
    count = int(random.choice([4, 5, 7, 9, 60]))
    turns = (np.arange(count) + random.uniform(-0.2, 0.2, count)) * 2 * np.pi / count
    radii = random.uniform(7, 12, count) if count < 60 else 10 + 2 * np.sin(3 * turns)
    ring = np.column_stack([np.cos(turns), np.sin(turns)])
    return {
        "outline": (ring * radii[:, None]).tolist(),
        "openings": [(ring * random.uniform(1, 2.5) + random.uniform(-0.5, 0.5, 2)).tolist()][: random.integers(2)],
        "spacing": random.uniform(1, 3),
        "preset": str(random.choice(["dome", "dome", "distance", "court-oculus"])),
        "area_load": random.uniform(0.2, 5),
        "rise": random.uniform(1, 8),
    }


def run(given, change):
    new, force, is_net = dict(given), change.force * change.load, "force_densities" in given
    order, places = change.order(len(given.get("nodes", []))), change.places(len(given.get("nodes", [])))
    factors = {"spacing": change.length, "rise": change.length, "area_load": force / change.length**2}
    factors.update(self_weight=factors["area_load"], force_densities=force / change.length)
    new.update({key: (change.nudged(given[key]) * factors[key]).tolist() for key in given.keys() & factors})
    if "outline" in given:
        new.update(
            outline=change.points(given["outline"]), openings=[change.points(ring) for ring in given["openings"]]
        )
        return api.shell(new)
    new["nodes"] = change.points(np.array(given["nodes"])[order])
    new["tolerance"] = 1e-4 * change.length
    for key in given.keys() & {"faces", "bars"}:
        new[key] = places[np.array(given[key])].tolist()
    new["supports"] = [
        {"node": int(places[entry["node"]]), **({} if is_net else {"height": entry["height"] * change.length})}
        for entry in given["supports"]
    ]
    new["loads"] = [
        {"node": int(places[load["node"]]), "force": change.loads(load["force"], not is_net)} for load in given["loads"]
    ]
    if not is_net:
        new["heights"] = (change.nudged(given["heights"])[order] * force * change.length).tolist()
    return api.shell(new)


def figures(result, change):
    heights = result.nodes[change.places(len(result.nodes)), 2] / change.length
    shape = {"nodes": node_positions(result, change)} if result.heights is None else {"heights": heights}
    sensitivity = {key: result.sensitivity[key] for key in ("usable", "forces", "loads")}
    return {**shape, **sensitivity, "load path": sum(result.load_path) / (change.force * change.load * change.length)}


def with_move(result, change):
    return {**figures(result, change), "move": result.sensitivity["move"] / change.length}


SUBJECTS = [
    Subject("shell/stress function", lifted, run, with_move, refusals=("no_rise",), tolerance=1e-4, quick=5),
    Subject("shell/net", net, run, with_move, oracle=dense_net, tolerance=1e-5, quick=5),
    # The mesh is laid along the axes, so it differs once the boundary is turned.
    Subject("shell/boundary", outlined, run, figures, kinds=("units", "loads", "nudge"), tolerance=1e-3),
]
