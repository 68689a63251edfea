"""edit and correct."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy.optimize import minimize
from stability_oracles import verdict
from structures import PIN, ROLLER, dense

from compas_gs import api
from harness import Subject
from harness.models import bar_forces, changed, node_positions

GIVEN = WeakKeyDictionary()
"""For each result, what its measure needs to know of the input."""


def chain(random):
    """Uneven loads between two pins at different levels, and the bending moments of a beam under them."""
    count = int(random.integers(3, 14))
    x = np.cumsum([0, *random.uniform(0.5, 3, count)]).round(2)
    weights = random.uniform(1, 20, count - 1) * 10 ** random.uniform(-1, 2)
    moments = np.array([weights @ (np.minimum(at, x[1:-1]) * (x[-1] - np.maximum(at, x[1:-1]))) / x[-1] for at in x])
    chord = x / x[-1] * round(random.uniform(-0.3, 0.3) * x[-1], 1)
    thrust = moments.max() / x[-1] / random.uniform(0.1, 0.6) * random.choice([-1, 1])
    return (
        {
            "nodes": np.column_stack([x, chord + moments / thrust]).tolist(),
            "bars": [[i, i + 1] for i in range(count)],
            "supports": [{"node": 0, **PIN}, {"node": count, **PIN}],
            "loads": [{"node": i + 1, "force": [0, -weight]} for i, weight in enumerate(weights)],
        },
        chord,
        moments,
        thrust,
    )


def draw_pole(random):
    """The pole goes to either side, onto its line or well off it. A third of the arches are rounded to millimetres."""
    model, chord, moments, thrust = chain(random)
    x = np.array(model["nodes"])[:, 0]
    if random.random() < 0.3:
        model.update(nodes=np.round(model["nodes"], 3).tolist(), tolerance=0.001)
    thrust *= 10 ** random.uniform(-0.7, 0.7) * random.choice([-1, 1])
    slope, off = chord[-1] / x[-1], thrust * random.choice([0, 1e-9, 1e-4, 0.1, 2]) * random.choice([-1, 1])
    reaction = np.array([thrust, moments[1] / x[1] + thrust * slope]) + off * np.array([-slope, 1]) / np.hypot(1, slope)
    expected = {"nodes": np.column_stack([x, chord + moments / thrust]), "miss": abs(off / thrust)}
    return model, reaction, abs(thrust), {**expected, "verdict": "unstable" if thrust > 0 else "stable"}


def pull_pole(given, change):
    solution = api.solve(changed(given[0], change))
    diagram = solution.to_dict()["force_diagram"]
    first, last = (next(edge["ends"] for edge in diagram["edges"] if edge.get("reaction") == i) for i in (0, 1))
    (pole,) = set(first) & set(last)
    step = np.array(change.loads(given[1])) * (1 if first[1] == pole else -1)
    result = api.edit(solution, points={pole: diagram["points"][sum(first) - pole] + step})
    GIVEN[result] = given[2] * change.force * change.load
    return result


def pole_figures(result, change):
    miss = sum(point["distance"] for point in result.missed_points) / GIVEN[result]
    return {"nodes": node_positions(result, change), "miss": miss, "verdict": result.verdict}


def girder(random):
    """An uneven Warren truss on a sloping chord. Its bars are the lower chord, the upper, then the diagonals."""
    panels = int(random.integers(2, 9))
    x = np.cumsum([0, *random.uniform(1.5, 4, panels)])
    x = np.concatenate([x, x[:-1] + np.diff(x) * random.uniform(0.3, 0.7, panels)])
    heights = np.concatenate([[0], random.uniform(-0.2, 0.2, panels - 1), [0], random.uniform(1.5, 2.5, panels)])
    top, chord = panels + 1, x * random.uniform(-0.2, 0.2)
    bars = [[i, i + 1] for i in range(panels)] + [[top + i, top + i + 1] for i in range(panels - 1)]
    loaded = [node for node in range(1, len(x)) if node == top or (node != panels and random.random() < 0.6)]
    return {
        "nodes": np.column_stack([x, chord + heights]).tolist(),
        "bars": bars + [[i + side, top + i] for i in range(panels) for side in (0, 1)],
        "supports": [{"node": 0, **PIN}, {"node": panels, **ROLLER}],
        "loads": [{"node": node, "force": [0, -random.uniform(1, 9)]} for node in loaded],
    }, np.column_stack([x, chord - heights])


def draw_reversal(random):
    """Some chords are asked for the forces that they have in the mirror image."""
    model, image = girder(random)
    forces, chords = dense({**model, "nodes": image})[0], len(model["nodes"]) - 2
    return model, {int(bar): forces[bar] for bar in random.choice(chords, random.integers(1, 4))}, image


def reverse(given, change):
    places, factor = change.places(len(given[0]["bars"]), 1), change.force * change.load
    targets = {int(places[bar]): force * factor for bar, force in given[1].items()}
    return api.edit(changed(given[0], change), target_forces=targets)


def draw_diagram(random):
    """The whole force diagram of another form, which may be upside down, with its coordinates rounded."""
    model, image = girder(random)
    other = np.array(image if random.random() < 0.5 else model["nodes"])
    other[len(other) // 2 + 1 :, 1] += random.uniform(-0.5, 0.5, len(other) // 2)
    model["loads"] = [
        {"node": node, "force": [0, -random.uniform(3, 9)]} for node in range(len(other) // 2 + 1, len(other))
    ]
    return model, other, int(random.choice([4, 8]))


def follow(given, change):
    model, other, decimals = given
    solution = api.solve(changed(model, change))
    diagram = solution.move(dict(enumerate(changed({**model, "nodes": other}, change)["nodes"]))).to_dict()[
        "force_diagram"
    ]
    unit = change.force * change.load
    return api.edit(solution, points=dict(enumerate(np.round(np.array(diagram["points"]) / unit, decimals) * unit)))


def draw_targets(random):
    """A length, a force and a node are taken from a form nearby, so they can be met."""
    model, _ = girder(random)
    other = np.array(model["nodes"])
    inner = [node for node in range(1, len(other)) if node != len(other) // 2]
    other[inner, 1] += random.uniform(-0.4, 0.4, len(inner))
    first, second = random.choice(len(model["bars"]), 2, replace=False).tolist()
    node, length = int(random.choice(inner)), np.linalg.norm(np.subtract(*other[model["bars"][first]]))
    return model, (first, length), (second, dense({**model, "nodes": other})[0][second]), (node, other[node])


def meet(given, change):
    model, (first, length), (second, force), (node, place) = given
    bars, nodes = change.places(len(model["bars"]), 1), change.places(len(model["nodes"]))
    result = api.edit(
        changed(model, change),
        lengths={int(bars[first]): length * change.length},
        target_forces={int(bars[second]): force * change.force * change.load},
        nodes={int(nodes[node]): change.points(place)},
    )
    GIVEN[result] = given
    return result


def met(result, change):
    model, (first, _), (second, _), (node, _) = GIVEN[result]
    nodes = node_positions(result, change)
    length = np.linalg.norm(np.subtract(*nodes[model["bars"][first]]))
    return {"length": length, "force": bar_forces(result, change)[second], "node": nodes[node]}


def draw_sketch(random):
    model, chord, moments, _ = chain(random)
    nodes = np.array(model["nodes"])
    nodes[1:-1, 1] += random.normal(size=len(nodes) - 2) * np.ptp(nodes[:, 1] - chord) * random.choice([0.01, 0.1, 0.4])
    nodes[1:-1] = nodes[1:-1].round(random.choice([2, 3, 12]))
    share = (nodes[:, 1] - chord) @ moments / (moments @ moments)
    nearest = np.column_stack([nodes[:, 0], chord + share * moments])
    return {**model, "nodes": nodes.tolist()}, {"nodes": nearest, "verdict": "unstable" if share > 0 else "stable"}


def draw_open_truss(random):
    """A girder without one diagonal, whose nodes have been pushed off a shape that carries its loads."""
    model, chord, moments, thrust = chain(random)
    x, count, sign = np.array(model["nodes"])[:, 0], len(chord) - 1, np.sign(thrust)
    upper = np.column_stack([x, chord + moments / thrust])
    lower = np.column_stack([x, chord - sign * random.uniform(0.2, 0.6) * np.abs(moments / thrust)])[1:-1]
    below = [0, *range(count + 1, 2 * count), count]
    bars = [*model["bars"], *zip(below, below[1:]), *((i, below[i]) for i in range(1, count))]
    bars += [(i, below[i + 1]) for i in range(2, count - 1) if random.random() < 0.6]
    nodes = np.concatenate([upper, lower])
    nodes[count + 1 :] += random.normal(size=(count - 1, 2)) * 0.02
    supports = [{"node": 0, **PIN}, {"node": count, **ROLLER}]
    return {**model, "nodes": nodes.tolist(), "bars": [list(bar) for bar in bars], "supports": supports}


def nearest_by_slsqp(model):
    """The least sum of squares over the nodes and the force densities, with equilibrium as the constraint."""
    nodes, bars, last = np.array(model["nodes"]), np.array(model["bars"]), model["supports"][1]["node"]
    steps, loads = np.eye(len(nodes))[bars[:, 1]] - np.eye(len(nodes))[bars[:, 0]], np.zeros_like(nodes)
    for load in model["loads"]:
        loads[load["node"]] = load["force"]
    loads /= np.abs(loads).max()
    movable, balanced = np.ones((2, *nodes.shape), bool)
    movable[: last + 1, 0] = movable[[0, last]] = balanced[0] = balanced[last, 1] = False

    def placed(z):
        moved = nodes.copy()
        moved[movable] += z[: movable.sum()]
        return moved

    def matrix(z):
        return (steps.T[:, None, :] * (steps @ placed(z)).T)[balanced]

    start = np.concatenate(
        [np.zeros(movable.sum()), np.linalg.lstsq(matrix(np.zeros(nodes.size)), loads[balanced], None)[0]]
    )
    counted = np.arange(len(start)) < movable.sum()
    constraint = {"type": "eq", "fun": lambda z: matrix(z) @ z[~counted] - loads[balanced]}
    found = minimize(
        lambda z: (z[counted] @ z[counted], 2 * z * counted),
        start,
        jac=True,
        constraints=constraint,
        tol=1e-14,
        options={"maxiter": 300},
    ).x
    forces = found[~counted] * np.linalg.norm(steps @ placed(found), axis=1)
    return {"nodes": placed(found), "verdict": verdict({**model, "nodes": placed(found)}, forces)}


def form(result, change):
    return {"nodes": node_positions(result, change), "verdict": result.verdict}


SUBJECTS = [
    Subject("edit/pole", draw_pole, pull_pole, pole_figures, oracle=lambda given: given[3], floor=1.0),
    Subject(
        "edit/reversal", draw_reversal, reverse, form, oracle=lambda given: {"nodes": given[2], "verdict": "rigid"}
    ),
    Subject(
        "edit/diagram", draw_diagram, follow, form, tolerance=1e-4, oracle=lambda given: {"nodes": given[1]}, quick=2
    ),
    Subject(
        "edit/targets",
        draw_targets,
        meet,
        met,
        kinds=("rotation", "mirror", "renumbering", "units", "loads"),
        floor=1.0,
        oracle=lambda given: {"length": given[1][1], "force": given[2][1], "node": given[3][1]},
        quick=2,
    ),
    Subject(
        "correct/arch",
        draw_sketch,
        lambda given, change: api.correct(changed(given[0], change)),
        form,
        oracle=lambda given: given[1],
    ),
    Subject(
        "correct/truss",
        draw_open_truss,
        lambda model, change: api.correct(changed(model, change)),
        form,
        tolerance=1e-5,
        oracle=nearest_by_slsqp,
        quick=2,
    ),
]
