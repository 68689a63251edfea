"""Structures for the tests, and a dense solver that shares no code with the product."""

import numpy as np
from scipy.spatial import Delaunay

PIN = {"type": "pin"}
ROLLER = {"type": "roller", "direction": [0, 1]}


def triangle(**more):
    """Rafters at 3:4:5 under 12 down: the tie carries 8 and each rafter -10."""
    return {
        "nodes": [[0, 0], [8, 0], [4, 3]],
        "bars": [[0, 1], [1, 2], [2, 0]],
        "supports": [{"node": 0, **PIN}, {"node": 1, **ROLLER}],
        "loads": [{"node": 2, "force": [0, -12]}],
        **more,
    }


def square(**more):
    """Four bars and no diagonal."""
    return {
        "nodes": [[0, 0], [2, 0], [2, 2], [0, 2]],
        "bars": [[0, 1], [1, 2], [2, 3], [3, 0]],
        "supports": [{"node": 0, **PIN}, {"node": 1, **ROLLER}],
        "loads": [{"node": 2, "force": [1, 0]}],
        **more,
    }


def warren(panels):
    """Bars: the lower chord, the upper chord, then the diagonals. A unit load on each upper node."""
    top = panels + 1
    bars = [[i, i + 1] for i in range(panels)] + [[top + i, top + i + 1] for i in range(panels - 1)]
    return {
        "nodes": [[2.0 * i, 0.0] for i in range(top)] + [[2.0 * i + 1, 2.0] for i in range(panels)],
        "bars": bars + [[i + side, top + i] for i in range(panels) for side in (0, 1)],
        "supports": [{"node": 0, **PIN}, {"node": panels, **ROLLER}],
        "loads": [{"node": top + i, "force": [0.0, -1.0]} for i in range(panels)],
    }


def braced(panels):
    """Two crossing diagonals in each panel."""
    posts = [[2 * i, 2 * i + 1] for i in range(panels + 1)]
    return {
        "nodes": [[3.0 * (i // 2), 2.0 * (i % 2)] for i in range(2 * panels + 2)],
        "bars": posts + [[2 * i + a, 2 * i + b] for i in range(panels) for a in (0, 1) for b in (2, 3)],
        "supports": [{"node": 0, **PIN}, {"node": 2 * panels, **ROLLER}],
        "loads": [{"node": 2 * i + 1, "force": [0.0, -1.0]} for i in range(panels + 1)],
    }


def parabola(segments, decimals=15, **more):
    """A span of 10 and a rise of 2.5 under unit loads, whose thrust is segments / 2."""
    x = np.linspace(0, 10, segments + 1)
    return {
        "nodes": np.column_stack([x, x * (10 - x) / 10]).round(decimals).tolist(),
        "bars": [[i, i + 1] for i in range(segments)],
        "supports": [{"node": 0, **PIN}, {"node": segments, **PIN}],
        "loads": [{"node": i, "force": [0, -1]} for i in range(1, segments)],
        **more,
    }


def random_truss(seed, count=None, dimension=2):
    """A rigid truss with stray bars that cross it, loads anywhere, and unequal EA."""
    random = np.random.default_rng(seed)
    count = count or int(random.integers(dimension + 2, 14))
    nodes = random.uniform(0, 10, (count, dimension))
    cells = Delaunay(nodes).simplices.tolist()
    bars = sorted({(a, b) for cell in cells for a in cell for b in cell if a < b})
    bars += [tuple(random.choice(count, 2, replace=False).tolist()) for _ in range(random.integers(0, 4))]
    held = random.choice(count, dimension, replace=False).tolist()
    supports = [{"node": node, **PIN} for node in held]
    if dimension == 2 and seed % 2:
        span = nodes[held[1]] - nodes[held[0]]
        supports[1] = {"node": held[1], "type": "roller", "direction": ([-span[1], span[0]] + 0.3 * span).tolist()}
    loaded = random.integers(0, count, random.integers(1, 6)).tolist()
    return {
        "nodes": nodes.tolist(),
        "bars": [list(bar) for bar in bars],
        "supports": supports,
        "loads": [{"node": node, "force": random.normal(size=dimension).tolist()} for node in loaded],
        "EA": random.uniform(1, 20, len(bars)).tolist(),
    }


def transformed(model, angle=0.0, scale=1.0, shift=(0.0, 0.0)):
    """A 2D model turned, scaled and moved. Its forces turn with it."""
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    def turned(entry):
        return {key: (value @ turn).tolist() if isinstance(value, list) else value for key, value in entry.items()}

    entries = {key: [turned(entry) for entry in model.get(key, [])] for key in ("supports", "loads")}
    return {**model, **entries, "nodes": (scale * (model["nodes"] @ turn) + shift).tolist()}


def subdivided(model, bars):
    """The model with a node at the middle of some bars. The second halves come last."""
    nodes, pairs = list(model["nodes"]), [list(bar) for bar in model["bars"]]
    for bar in bars:
        first, second = pairs[bar]
        nodes.append(((np.array(nodes[first]) + nodes[second]) / 2).tolist())
        pairs[bar][1] = len(nodes) - 1
        pairs.append([len(nodes) - 1, second])
    return {**model, "nodes": nodes, "bars": pairs}


def dense(model):
    """Bar forces by the force method on a full SVD, with the counts of self-stresses and of all mechanisms."""
    nodes = np.array(model["nodes"], float)
    columns, flexibility = [], []
    for (first, second), stiffness in zip(model["bars"], np.broadcast_to(model.get("EA", 1.0), len(model["bars"]))):
        column, span = np.zeros_like(nodes), nodes[second] - nodes[first]
        column[first], column[second] = span / np.linalg.norm(span), -span / np.linalg.norm(span)
        columns.append(column.ravel())
        flexibility.append(np.linalg.norm(span) / stiffness)
    for support in model.get("supports", []):
        for direction in [support["direction"]] if "direction" in support else np.eye(nodes.shape[1]):
            column = np.zeros_like(nodes)
            column[support["node"]] = np.array(direction) / np.linalg.norm(direction)
            columns.append(column.ravel())
            flexibility.append(0.0)
    loads = np.zeros_like(nodes)
    for load in model.get("loads", []):
        loads[load["node"]] += load["force"]
    matrix, root = np.array(columns).T, np.sqrt(flexibility)
    left, values, right = np.linalg.svd(matrix)
    rank = int((values > 1e-9).sum())
    forces = -right[:rank].T @ (left[:, :rank].T @ loads.ravel() / values[:rank])
    states = right[rank:].T
    if states.size:
        forces -= states @ np.linalg.lstsq(states * root[:, None], forces * root, rcond=None)[0]
    carried = np.abs(matrix @ forces + loads.ravel()).max() < 1e-8
    return forces[: len(model["bars"])] if carried else None, matrix.shape[1] - rank, matrix.shape[0] - rank


def check_laws(answer, slack=1e-9):
    """Equilibrium at each node, Maxwell's load path theorem and, in 2D, reciprocity. Returns the repeated edges."""
    nodes, forces = np.array(answer["nodes"]), answer["forces"]
    pulls, meeting = {}, [[] for _ in nodes]
    for bar, ((first, second), force) in enumerate(zip(answer["bars"], forces)):
        pulls["bar", bar] = force * (nodes[second] - nodes[first]) / np.linalg.norm(nodes[second] - nodes[first])
        meeting[first].append((("bar", bar), 1))
        meeting[second].append((("bar", bar), -1))
    virial = 0.0
    for kind in ("load", "reaction"):
        for index, entry in enumerate(answer[kind + "s"]):
            pulls[kind, index] = np.array(entry["force"])
            meeting[entry["node"]].append(((kind, index), 1))
            virial += (nodes[entry["node"]] - nodes[0]) @ entry["force"]
    allowed = slack * max(np.abs(pull).max() for pull in pulls.values())
    for members in meeting:
        assert np.abs(sum(sign * pulls[member] for member, sign in members)).max() <= allowed
    path = answer["load_path"]
    assert abs(path["tension"] - path["compression"] - virial) <= allowed * len(nodes) * np.ptp(nodes) + allowed
    if nodes.shape[1] == 3:
        return None
    points, edges = np.array(answer["force_diagram"]["points"]), answer["force_diagram"]["edges"]
    names = [next((key, value) for key, value in edge.items() if key != "ends") for edge in edges]
    assert set(names) == set(pulls)
    for edge, name in zip(edges, names):
        assert np.abs(points[edge["ends"][1]] - points[edge["ends"][0]] - pulls[name]).max() <= allowed
    for members, polygon in zip(meeting, answer["force_diagram"]["polygons"]):
        signs = dict(members)
        assert sorted(names[edge] for edge in polygon) == sorted(signs)
        steps = [edges[edge]["ends"][:: signs[names[edge]]] for edge in polygon]
        assert all(step[1] == after[0] for step, after in zip(steps, steps[1:] + steps[:1]))
    assert len(set(answer["force_diagram"]["labels"])) == len(points)
    return len(edges) - len(pulls)


def with_uneven_stiffness(model, random, decades=None):
    """EA over up to twelve decades: spread evenly, or with a few soft bars, a few stiff ones, or a soft region."""
    count, decades = len(model["bars"]), random.uniform(0, 11.99) if decades is None else decades
    middles = np.array(model["nodes"])[np.array(model["bars"])].mean(axis=1)[:, 0]
    patterns = [
        random.uniform(0, 1, count),
        random.permutation(count) >= random.integers(1, 4),
        random.permutation(count) < random.integers(1, 7),
        middles > np.quantile(middles, random.uniform(0.2, 0.8)),
    ]
    powers = decades * np.asarray(patterns[random.integers(4)], float) + random.uniform(-3, 6)
    return {**model, "EA": (10**powers).tolist()}


def on_soft_legs(model, decades):
    """The model on soft bars in place of its supports, so that it moves far as a rigid body."""
    nodes, bars, supports = list(model["nodes"]), list(model["bars"]), []
    for support in model["supports"]:
        for direction in [support["direction"]] if "direction" in support else np.eye(len(nodes[0])):
            bars.append([support["node"], len(nodes)])
            supports.append({"node": len(nodes), **PIN})
            nodes.append((nodes[support["node"]] - np.array(direction)).tolist())
    stiffness = [10.0**decades] * len(model["bars"]) + [1.0] * len(supports)
    return {**model, "nodes": nodes, "bars": bars, "supports": supports, "EA": stiffness}


def with_slack_chains(model, count):
    """Unloaded chains of four bars between nodes: so many mechanisms that members are fewer than equations."""
    nodes, bars, random = list(model["nodes"]), list(model["bars"]), np.random.default_rng(count)
    for _ in range(count):
        first, last = random.choice(len(model["nodes"]), 2, replace=False).tolist()
        chain = [first, *range(len(nodes), len(nodes) + 3), last]
        nodes += random.uniform(0, 10, (3, len(nodes[0]))).tolist()
        bars += [list(pair) for pair in zip(chain, chain[1:])]
    return {**model, "nodes": nodes, "bars": bars, "EA": [*model["EA"], *[min(model["EA"])] * (4 * count)]}


def lattice(seed, shape):
    """Random bars on a grid: special geometry everywhere, with self-stresses and mechanisms together."""
    random = np.random.default_rng(seed)
    nodes = np.array(list(np.ndindex(*shape)), float)
    distances = np.linalg.norm(nodes[:, None] - nodes, axis=2)
    bars = np.argwhere(np.triu((distances > 0) & (distances < (2.1 if len(nodes) < 30 else 1.5))))
    bars = bars[random.permutation(len(bars))[: int(len(bars) * random.uniform(0.3, 0.9))]]
    loads = np.zeros_like(nodes)
    for first, second in bars[:4]:
        loads[[first, second]] += np.outer([1, -1], nodes[second] - nodes[first]) * random.normal()
    loads[-1] += seed % 3 == 0
    return {
        "nodes": nodes.tolist(),
        "bars": bars.tolist(),
        "supports": [{"node": node, **PIN} for node in random.choice(len(nodes), 2, replace=False).tolist()],
        "loads": [{"node": node, "force": load.tolist()} for node, load in enumerate(loads) if load.any()],
        "EA": (10 ** random.uniform(0, 3, len(bars))).tolist(),
    }
