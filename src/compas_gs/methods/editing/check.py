"""That an edited or corrected form meets what was asked of it, and moved as it says."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array
from compas_gs.plain import Entry

LIMIT = 1e-6


def _aside(vector: Array, line: Sequence[float]) -> float:
    """The part of a vector that is square to a line."""
    return float(abs(vector[0] * line[1] - vector[1] * line[0]) / np.hypot(line[0], line[1]))


def _size(model: Entry) -> float:
    nodes = np.array(model["nodes"], float)
    return float(np.ptp(nodes, axis=0).max() + 1e-9 * np.abs(nodes).max()) or 1.0


def targets(model: Entry, options: Entry, nodes: Array, forces: Array, points: Array) -> Iterator[Check]:
    """The targets of an edit.

    Parameters
    ----------
    model, options
        The model file and the options. `options["points"]` has, by number, the places that the answer claims.
    nodes, forces, points : (n, 2), (b,) and (p, 2)
        The answer's form, and its force diagram.
    """
    size, force = _size(model), float(np.abs(forces).max(initial=0.0)) or 1.0
    for point, place in options["points"].items():
        error = np.hypot(*(points[point] - place)) / max(force, np.ptp(points, axis=0).max())
        yield Check("targets", float(error), LIMIT, f"force point {point}")
    for node, place in options.get("nodes", {}).items():
        yield Check("targets", float(np.hypot(*(nodes[int(node)] - place))) / size, LIMIT, f"node {node}")
    for bar, wanted in options.get("target_forces", {}).items():
        yield Check("targets", abs(float(forces[bar]) - wanted) / force, LIMIT, f"the force of bar {bar}")
    for bar, wanted in options.get("lengths", {}).items():
        length = float(np.hypot(*np.subtract(*nodes[model["bars"][bar]])))
        yield Check("targets", abs(length / wanted - 1), LIMIT, f"the length of bar {bar}")
    for bar, degrees in options.get("directions", {}).items():
        span, line = np.subtract(*nodes[model["bars"][bar]]), [np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]
        yield Check("targets", _aside(span, line) / float(np.hypot(*span)), LIMIT, f"the direction of bar {bar}")


def _lines(model: Entry, options: Entry) -> dict[int, Sequence[float]]:
    """The line on which each node that is not wholly free must stay. It is zero for a node that is fixed."""
    still = (0.0, 0.0)
    lines: dict[int, Sequence[float] | None] = {}
    if "free" in model:
        lines = dict.fromkeys(range(len(model["nodes"])), still)
        lines.update({entry["node"]: entry.get("along") for entry in model["free"]})
    else:
        for load in model.get("loads", ()):
            if any(line := load.get("force") or load["direction"]):
                lines.setdefault(load["node"], line)
        lines.update({support["node"]: still for support in model.get("supports", ())})
    lines.update({int(node): line for node, line in options.get("along", {}).items()})
    lines.update({int(node): None for node in (*options.get("free", ()), *options.get("nodes", {}))})
    lines.update(dict.fromkeys(options.get("fixed", ()), still))
    return {node: line for node, line in lines.items() if line is not None}


def constraints(
    model: Entry, options: Entry, factors: Mapping[str, float] | None, nodes: Array, forces: Array, loads: Array
) -> Iterator[Check]:
    """Nodes stayed where they must, and loads and prescribed forces as given. `factors` are those of the load cases."""
    size, before = _size(model), np.array(model["nodes"], float)
    force = float(max(np.abs(forces).max(initial=0.0), np.abs(loads).max(initial=0.0))) or 1.0
    for node, line in _lines(model, options).items():
        move = nodes[node] - before[node]
        yield Check("constraints", (_aside(move, line) if any(line) else np.hypot(*move)) / size, LIMIT, f"node {node}")
    for index, load in enumerate(model.get("loads", ())):
        factor = 1.0 if factors is None else factors.get(load.get("case", "default"), 0.0)
        given = factor * np.array(load.get("force") or load["direction"], float)
        is_resized = given.any() and (options.get("free_loads") or "force" not in load)
        error = _aside(loads[index], given.tolist()) if is_resized else np.hypot(*(loads[index] - given))
        yield Check("constraints", float(error) / force, LIMIT, f"load {index}")
    for entry in model.get("prescribed", ()):
        if (bar := entry["bar"]) not in options.get("target_forces", {}):
            length = np.hypot(*np.subtract(*before[model["bars"][bar]]))
            wanted = entry["force"] if "force" in entry else entry["force_density"] * length
            yield Check("constraints", float(abs(forces[bar] - wanted)) / force, LIMIT, f"the force of bar {bar}")


def movement(model: Entry, nodes: Array, moves: Array) -> Check:
    """The moves (n, 2) lead from the model's nodes to the answer's."""
    errors = np.abs(np.array(model["nodes"], float) + moves - nodes).max(axis=1) / _size(model)
    return Check("moves", float(errors.max()), LIMIT, f"node {errors.argmax()}")
