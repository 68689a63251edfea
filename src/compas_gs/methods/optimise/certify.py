"""Puts the question of `optimise` or `explore` in the plain arrays that its checks take."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from compas_gs.core.arrays import Floats, unit_rows
from compas_gs.methods.optimise.brief import Brief
from compas_gs.methods.optimise.check import Problem
from compas_gs.model.model import DEFAULT_CASE, Model


def nodal_loads(model: Model, factors: Mapping[str, float] | None) -> Floats:
    """(n, d) the loads of a combination, or all loads, with the prescribed reactions."""
    found = np.zeros(model.nodes.shape)
    for load in model.loads:
        factor = 1.0 if factors is None else factors.get(load.case or DEFAULT_CASE, 0.0)
        found[load.node] += factor * np.array(load.force)
    for support in model.supports:
        if support.force is not None:
            found[support.node] += support.force * unit_rows(np.array(support.direction, float))
    return found


def problem_of(brief: Brief) -> Problem:
    model = brief.loaded.model
    reactions = [
        (support.node, line)
        for support in model.supports
        if support.force is None
        for line in (np.eye(model.dimension) if support.type == "pin" else np.array([support.direction], float))
    ]
    loads = np.array([nodal_loads(model, factors) for factors in brief.cases.values()])
    free, design = model.others["free"], model.others.get("design", {})
    return Problem(model.nodes, model.bars.astype(np.intp), loads, reactions, free, design, model.precision())
