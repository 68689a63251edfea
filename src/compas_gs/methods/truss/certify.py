"""Hands a solution, and the model that it answers, to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from compas_gs.certificate import Check, certified
from compas_gs.checks.equilibrium import equilibrium
from compas_gs.errors import EquilibriumError
from compas_gs.io.sources import Loaded
from compas_gs.methods.truss.check import as_given, bars_on_lines, driven_mechanism, reciprocity
from compas_gs.methods.truss.check_elasticity import compatibility
from compas_gs.model.model import DEFAULT_CASE, Model
from compas_gs.planar.figure import ForceFigure
from compas_gs.statics.analysis import Analysis
from compas_gs.statics.state import State


def checks(analysis: Analysis, figure: ForceFigure | None) -> Iterator[Check]:
    """Of every load case and combination, and of the force diagram that is shown."""
    for name, state in analysis.states.items():
        model, externals = state.structure.model, np.concatenate(state.externals)
        at = [item.node for item in (*model.loads, *model.supports)]
        scale = max(np.abs(state.forces).max(initial=0.0), np.abs(externals).max(initial=0.0)) or 1.0
        limit = 1e-6 if analysis.given else 2e-7
        yield equilibrium(state.frame.nodes, model.bars, state.forces, at, externals, limit)
        if not analysis.given:
            yield from _given(state, analysis.factors[name], scale)
        if state.displacements is not None:
            yield _compatible(state, scale)
    if figure is not None:
        state, dual = analysis.state, figure.spaces.dual
        nodes, bars, externals = state.frame.nodes, state.frame.bars, np.concatenate(state.externals)
        edges = dual.ends.astype(np.intp), dual.members.astype(np.intp)
        yield reciprocity(
            nodes, bars.astype(np.intp), state.forces, externals, figure.points, edges, figure.perpendicular
        )


def reading_checks(loaded: Loaded) -> Iterator[Check]:
    """Of a model against the drawing that it was read from."""
    model, drawing = loaded.model, loaded.drawing
    if drawing is not None and model.bar_lines:
        polylines = [item.points for item in drawing.items if item.kind == "polyline"]
        yield bars_on_lines(model.in_space(model.nodes)[model.bars], model.bar_lines, polylines, model.precision())


@contextmanager
def checked_refusal(model: Model) -> Iterator[None]:
    """Within, the verdict that the loads drive a mechanism stands only if its motion passes the check."""
    try:
        yield
    except EquilibriumError as error:
        if error.code == "mechanism":
            arms = [abs(item.length or np.inf) for item in (*model.loads, *model.supports)]
            slack = 10 * model.precision() / min(model.lengths.min(initial=np.inf), *arms, np.inf)
            details = error.details
            certified(driven_mechanism(details["model"], details["loads"], details["displacements"], slack))
        raise


def _given(state: State, factors: Mapping[str, float] | None, scale: float) -> Iterator[Check]:
    """The loads, the supports, the prescribed forces and the nodes are the model's."""
    model, tolerance = state.structure.model, state.frame.tolerance
    wanted, sized = _asked(model, factors)
    arms = np.abs([item.length or np.inf for item in (*model.loads, *model.supports)])
    slack = 1.01 * state.shift / arms
    yield as_given(np.concatenate(state.externals), wanted, sized, slack, scale, len(model.loads))
    lengths = model.lengths if model.prescribed else ()
    for item in model.prescribed:
        force = item.force if item.force is not None else (item.force_density or 0.0) * lengths[item.bar]
        yield Check("prescribed forces", abs(state.forces[item.bar] - force) / scale, 1e-9, f"bar {item.bar}")
    if state.shift:
        moves = np.linalg.norm(state.frame.nodes - model.nodes, axis=1) - model.round_off
        allowed = max(tolerance, 1e-10 * float(model.lengths.max(initial=1.0)))
        yield Check("moves within the tolerance", max(float(moves.max()), 0) / allowed, 1.001, f"node {moves.argmax()}")


def _asked(model: Model, factors: Mapping[str, float] | None) -> tuple[np.ndarray, np.ndarray]:
    """Each load and reaction as a force or as a line, and which of them are forces."""
    nothing = (0.0,) * model.dimension
    rows = [load.force or load.direction for load in model.loads]
    wanted = np.array(rows + [item.direction or nothing for item in model.supports], float).reshape(-1, model.dimension)
    sized = np.array([item.force is not None for item in (*model.loads, *model.supports)], bool)
    if factors is not None:
        weights = np.array([factors.get(load.case or DEFAULT_CASE, 0.0) for load in model.loads])
        wanted[: len(rows)] *= weights[:, None]
        sized[: len(rows)] |= weights == 0
    for index, support in enumerate(model.supports, len(rows)):
        if support.force is not None:
            wanted[index] *= support.force / np.linalg.norm(wanted[index])
    return wanted, sized


def _compatible(state: State, scale: float) -> Check:
    assert state.displacements is not None
    model, frame, proof = state.structure.model, state.frame, state.displacements
    numbers = np.setdiff1d(np.arange(len(model.bars)), [item.bar for item in model.prescribed], True)
    bars = model.bars[numbers].astype(np.intp)
    flexibility = np.linalg.norm(frame.nodes[bars[:, 1]] - frame.nodes[bars[:, 0]], axis=1) / proof.flexibility_unit
    if model.stiffness is not None:
        flexibility *= model.stiffness.min() / model.stiffness[numbers]
    lines = np.flatnonzero(state.unknown[len(model.bars) :])[proof.lines]
    held = frame.anchors[lines].astype(np.intp), frame.directions[lines]
    forces = state.forces[numbers] / scale
    return compatibility(
        frame.nodes, bars, forces, flexibility * (scale / proof.force_unit), held, proof.parts, numbers
    )
