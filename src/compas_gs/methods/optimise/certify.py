"""Hands the question of `optimise` or `explore`, and its answer, to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats, unit_rows
from compas_gs.methods.optimise.brief import Brief
from compas_gs.methods.optimise.check import Problem, carried, rules, volume
from compas_gs.methods.optimise.result import Explored, Optimised
from compas_gs.methods.truss.certify import checks
from compas_gs.model.model import DEFAULT_CASE, Model
from compas_gs.statics.analysis import load_states


def nodal_loads(model: Model, factors: Mapping[str, float] | None) -> Floats:
    """(n, d) the loads of a combination, or all loads, with the prescribed reactions."""
    loads = np.zeros(model.nodes.shape)
    for load in model.loads:
        factor = 1.0 if factors is None else factors.get(load.case or DEFAULT_CASE, 0.0)
        loads[load.node] += factor * np.array(load.force)
    for support in model.supports:
        if support.force is not None:
            loads[support.node] += support.force * unit_rows(np.array(support.direction, float))
    return loads


def problem_of(brief: Brief) -> Problem:
    model = brief.loaded.model
    reactions = [
        (support.node, line)
        for support in model.supports
        if support.force is None
        for line in (np.eye(model.dimension) if support.type == "pin" else np.array([support.direction], float))
    ]
    loads = np.array([nodal_loads(model, factors) for factors in brief.cases.values()])
    free, design = model.others.get("free", []), model.others.get("design", {})
    return Problem(model.nodes, model.bars.astype(np.intp), loads, reactions, free, design, model.precision())


def optimised_checks(
    result: Optimised, problem: Problem, optimality: Check | None, others: Mapping[str, tuple[float, Floats] | None]
) -> Iterator[Check]:
    """`others` has the load factor and the forces of each case that was not designed for."""
    run, model = result._run, result._loaded.model
    yield from checks(result._analysis, result._figure)
    yield from rules(problem, result.nodes, result._stranded)
    yield from volume(problem, result.nodes, run.end.forces, result.volume, result.areas)
    if run.start:
        yield from volume(problem, *run.start)
    if optimality:
        yield optimality
    for name, limit in others.items():
        if limit and limit[0] >= 5e-7:
            loads = limit[0] * nodal_loads(model, load_states(model, None)[name])
            yield from carried(problem, result.nodes, result.areas, limit[1], loads)


def explored_checks(result: Explored, problem: Problem) -> Iterator[Check]:
    yield from checks(result._analysis, result._figure)
    yield from rules(problem, result.nodes)
    for design, score in zip([result._start, *result._shortlist], [1.0, *result.scores]):
        yield from rules(problem, design.nodes)
        yield from volume(problem, design.nodes, design.forces, score * result._start.volume)
