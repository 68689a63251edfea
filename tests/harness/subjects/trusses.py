"""solve."""

import numpy as np
from exact import exact_forces
from structures import (
    PIN,
    dense,
    lattice,
    on_soft_legs,
    random_truss,
    subdivided,
    with_slack_chains,
    with_uneven_stiffness,
)

from compas_gs import api
from harness import Subject
from harness.models import bar_forces, changed


def _seed(random):
    return int(random.integers(10**6))


def _truss(random):
    return random_truss(_seed(random), dimension=int(random.integers(2, 4)))


def _uneven(random):
    """Any ratio of EA, on rigid supports or soft legs, with or without mechanisms that no load drives."""
    model = _truss(random)
    model = with_uneven_stiffness(model, random) if random.integers(2) else on_soft_legs(model, random.uniform(0, 11.9))
    if random.integers(3) == 0:
        return {**with_slack_chains(model, int(random.integers(1, 12))), "like": model}
    return {**model, "like": model}


def _prescribed(random):
    model = _truss(random)
    free = [entry["bar"] for entry in api.solve(model).independent if "bar" in entry]
    return {**model, "prescribed": [{"bar": bar, "force": random.normal()} for bar in free[:2]]}


def _rounded_truss(random):
    """A truss with nodes in the middle of some bars, rounded to millimetres."""
    model = _truss(random)
    bars = random.choice(len(model["bars"]), 2, replace=False).tolist()
    split = {**subdivided(model, bars), "EA": model["EA"] + [model["EA"][bar] for bar in bars]}
    return {**split, "nodes": (np.round(5 * np.array(split["nodes"]), 3)).tolist(), "tolerance": 1e-3, "like": model}


def _rounded_funicular(random):
    """A cable under unequal loads, from the moments of a beam, rounded to millimetres."""
    x = np.cumsum(random.uniform(0.5, 3, random.integers(4, 25)))
    x, loads = x - x[0], random.uniform(0.5, 2, len(x) - 2)
    moments = np.minimum.outer(x, x[1:-1]) * (x[-1] - np.maximum.outer(x, x[1:-1])) / x[-1] @ loads
    thrust = moments.max() / (x[-1] * random.uniform(0.1, 0.5))
    nodes = np.column_stack([x, random.uniform(-0.3, 0.3) * x - moments / thrust])
    return {
        "nodes": nodes.round(3).tolist(),
        "bars": [[node, node + 1] for node in range(len(x) - 1)],
        "supports": [{"node": 0, **PIN}, {"node": len(x) - 1, **PIN}],
        "loads": [{"node": node, "force": [0, -load]} for node, load in enumerate(loads, 1)],
        "like": thrust * np.linalg.norm(np.diff(nodes, axis=0), axis=1) / np.diff(x),
    }


def _solve(model, change):
    return api.solve(changed({key: value for key, value in model.items() if key != "like"}, change))


def _figures(result, change):
    return {"forces": bar_forces(result, change), "counts": [result.self_stresses, result.mechanisms]}


def _padded(forces, model):
    return np.pad(forces, (0, len(model["bars"]) - len(forces)))


def _by_svd(model):
    forces, *counts = dense(model)
    return {"forces": forces, "counts": counts}


def _as_the_whole_bars(model):
    forces, whole = dense(model["like"])[0], model["like"]["bars"]
    halves = [next(at for at, bar in enumerate(model["bars"]) if bar[1] == start) for start, _ in model["bars"][-2:]]
    return {"forces": np.concatenate([forces[: len(whole)], forces[halves]])}


SUBJECTS = [
    Subject("solve/plain", _truss, _solve, _figures, oracle=_by_svd, floor=1.0, quick=4),
    Subject(
        "solve/any EA",
        _uneven,
        _solve,
        _figures,
        oracle=lambda model: {"forces": _padded(exact_forces(model["like"]), model)},
        floor=1.0,
        quick=12,
    ),
    Subject(
        "solve/special geometry",
        lambda random: lattice(_seed(random), [(2, 4), (3, 3), (4, 4), (2, 2, 3), (13, 12)][random.integers(5)]),
        _solve,
        _figures,
        oracle=_by_svd,
        floor=1.0,
        tolerance=1e-5,
        refusals=("mechanism",),
        quick=8,
    ),
    Subject("solve/prescribed", _prescribed, _solve, _figures, floor=1.0),
    Subject(
        "solve/rounded truss", _rounded_truss, _solve, _figures, oracle=_as_the_whole_bars, floor=1, tolerance=1e-2
    ),
    Subject(
        "solve/rounded funicular",
        _rounded_funicular,
        _solve,
        _figures,
        # Turning or nudging the nodes takes away the digits that say how exact they are.
        kinds=("mirror", "renumbering", "loads"),
        oracle=lambda model: {"forces": model["like"]},
        tolerance=3e-3,
    ),
]
