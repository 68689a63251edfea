"""stability."""

import numpy as np
from stability_oracles import eigenvalues, elastic_eigenvalues, response
from structures import PIN, dense, random_truss, transformed, warren

from compas_gs import api
from harness import Subject
from harness.models import changed


def net(random, side, mixed):
    """A grid on four pins, with random force densities and the loads that they balance. Some panels are braced."""
    dimension, count = int(random.integers(2, 4)), side * side
    nodes = np.column_stack([*np.divmod(np.arange(count), side), np.zeros(count)])[:, :dimension]
    nodes = nodes + random.uniform(-0.3, 0.3, nodes.shape)
    bars = [
        [a, a + step] for a in range(count) for step in (1, side) if a + step < count and (step > 1 or (a + 1) % side)
    ]
    bars += [[a, a + side + 1] for a in range(count - side) if (a + 1) % side and random.random() < 0.15]
    densities = random.uniform(0.2, 2, len(bars)) * np.where(random.random(len(bars)) < mixed, -1, 1)
    steps = np.eye(count)[np.array(bars)[:, 1]] - np.eye(count)[np.array(bars)[:, 0]]
    loads, pins = steps.T @ (densities[:, None] * (steps @ nodes)), [0, side - 1, count - side, count - 1]
    return {
        "nodes": nodes.tolist(),
        "bars": bars,
        "supports": [{"node": node, **PIN} for node in pins],
        "loads": [{"node": node, "force": loads[node].tolist()} for node in range(count) if node not in pins],
    }


def draw_net(random):
    return net(random, int(random.integers(3, 10)), random.choice([0, 0.05, 0.3, 1]))


def unit(change):
    return change.force * change.load / change.length


def spectrum(result, change):
    values = np.array([mode.stiffness for mode in result.modes]) / unit(change)
    return {"verdict": result.verdict, "mechanisms": result.mechanisms, "stiffnesses": values}


def dense_spectrum(model):
    values = eigenvalues(model, dense(model)[0])
    word = "rigid" if not len(values) else "stable" if values[0] > 0 else "unstable"
    return {"verdict": word, "mechanisms": len(values), "stiffnesses": values}


def draw_elastic(random):
    """A net or a rigid truss with any ratio of EA, and forces from far below to near the least EA."""
    if random.random() < 0.5:
        model = net(random, 3, random.choice([0, 0.3]))
    else:
        model = random_truss(2 * int(random.integers(10**6)), int(random.integers(5, 8)), int(random.integers(2, 4)))
    bars, decades = len(model["bars"]), random.choice([0, 4, 8, 11.9])
    spread = random.random(bars) if random.random() < 0.5 else random.random(bars) < random.choice([0.2, 0.8])
    model["EA"] = (10 ** (random.uniform(1, 6) + decades * spread)).tolist()
    changes, loads = np.zeros(bars), np.zeros(np.shape(model["nodes"]))
    changes[random.integers(bars)] = random.choice([0, 1e-3])
    loads[random.integers(len(loads))] = random.normal(size=loads.shape[1]) * 1e-2
    return model, changes, loads


def disturb(given, change):
    model, changes, loads = given
    nodes, bars = change.places(len(loads)), change.places(len(changes), 1)
    return api.stability(
        changed(model, change),
        length_changes={int(bars[bar]): changes[bar] * change.length for bar in np.flatnonzero(changes)},
        added_loads={int(nodes[node]): change.loads(loads[node]) for node in np.flatnonzero(loads.any(axis=1))},
    )


def elastic_figures(result, change):
    moves, tensions = result.displacements, result.force_changes
    return {
        **{f"mode {i}": mode.stiffness / unit(change) for i, mode in enumerate(result.elastic_modes)},
        "displacements": moves[change.places(len(moves))] @ change.matrix(moves.shape[1]).T / change.length,
        "force changes": tensions[change.places(len(tensions), 1)] / change.force,
    }


def exact_elastic(given):
    model, changes, loads = given
    forces = api.solve(model).forces
    values = elastic_eigenvalues(model, forces, 3)
    figures = dict(zip(("displacements", "force changes"), response(model, forces, changes, loads)))
    return {**{f"mode {i}": value for i, value in enumerate(values)}, **figures}


def draw_hinge(random):
    """A sloping truss, rounded to millimetres, with a hinge in one chord. Its force decides."""
    panels = int(random.choice([3, 8, 20, 60]))
    model, bar = warren(panels), int(random.integers(2 * panels - 1))
    (first, second), share, count = model["bars"][bar], random.uniform(0.3, 0.7), len(model["nodes"])
    model["nodes"].append((np.array(model["nodes"][first]) + [2 * share, 0]).tolist())
    model["bars"][bar][1] = count
    model["bars"].append([count, second])
    model = transformed(model, random.uniform(0.1, 0.6), 1.37)
    model["nodes"] = np.round(model["nodes"], 3).tolist()
    return {**model, "tolerance": 0.001}, "stable" if bar < panels else "unstable"


def draw_strings(random):
    """Straight strings of any number of bars. One that is held at one end only can have no prestress."""
    nodes, bars, supports, loose = [], [], [], random.random() < 0.3
    for string in range(random.integers(1, 4)):
        first, count = len(nodes), int(random.choice([2, 5, 20]))
        nodes += [[x, 3.0 * string + 0.2 * x] for x in np.cumsum(random.uniform(0.5, 2, count + 1))]
        bars += [[first + i, first + i + 1] for i in range(count)]
        supports += [{"node": first, **PIN}, {"node": first + count, **PIN}]
    model = {"nodes": nodes, "bars": bars, "supports": supports[:-1] if loose else supports}
    return model, {"outcome": "none" if loose else "found", "verdict": "neutral" if loose else "stable"}


SUBJECTS = [
    Subject(
        "stability/net",
        draw_net,
        lambda model, change: api.stability(changed(model, change)),
        spectrum,
        tolerance=1e-5,
        oracle=dense_spectrum,
    ),
    Subject(
        "stability/elastic",
        draw_elastic,
        disturb,
        elastic_figures,
        kinds=("rotation", "mirror", "renumbering", "units"),
        oracle=exact_elastic,
    ),
    Subject(
        "stability/hinge",
        draw_hinge,
        lambda given, change: api.stability(changed(given[0], change)),
        lambda result, _: {"verdict": result.verdict, "mechanisms": result.mechanisms},
        oracle=lambda given: {"verdict": given[1], "mechanisms": 1},
        quick=2,
    ),
    Subject(
        "stability/search",
        draw_strings,
        lambda given, change: api.stability(changed(given[0], change), search=True),
        lambda result, _: {"outcome": result.search.outcome, "verdict": result.verdict},
        oracle=lambda given: given[1],
        quick=2,
    ),
]
