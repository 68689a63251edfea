"""From a model to a structure in equilibrium with its force diagram in space."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from compas_gs import wording
from compas_gs.core.adjust import adjust
from compas_gs.core.arrays import Floats, largest, listed, norms, sum_rows, unit_rows
from compas_gs.errors import EquilibriumError
from compas_gs.methods.rankine import coning
from compas_gs.methods.rankine.cells import Complex, edges_of
from compas_gs.methods.rankine.from_force import Forms
from compas_gs.methods.rankine.polytope import Polytope, corners_of, hyperplanes, require_flat_cells
from compas_gs.methods.rankine.reciprocal import Reciprocal
from compas_gs.model.model import Load, Model, Prescribed
from compas_gs.notes import Note
from compas_gs.statics.independent import holding
from compas_gs.statics.state import State, completed_state


@dataclass(frozen=True, eq=False)
class Lifted:
    """A stress function. Its bars are the first `real` ones, then any spokes to an apex, which is the last node."""

    polytope: Polytope
    heights: Floats
    real: int
    sign: int = 1
    external: bool = False
    """Whether the spokes stand for external forces."""

    @property
    def forces(self) -> Floats:
        return self.sign * self.polytope.forces(self.heights)

    def reshaped(self, nodes: Floats, heights: Floats) -> Lifted:
        """After a projective map, which keeps the sign of every force, although a mirror turns the faces over."""
        other = replace(self, polytope=self.polytope.moved(nodes), heights=heights)
        return other if other.forces @ self.forces >= 0 else replace(other, sign=-self.sign)


@dataclass(eq=False)
class Found:
    """Without a `reciprocal`, only the vector-based diagram shows the state."""

    state: State
    reciprocal: Reciprocal | None = None
    lifted: Lifted | None = None
    forms: Forms | None = None
    facts: dict[str, object] = field(default_factory=dict)
    slack: float = 0.0
    """By what share of the largest force the areas may miss the forces, because the drawing is not exact."""


def model_of(state: State) -> Model:
    """A model that gives these forces again: by its heights, or else by prescribing bars."""
    model = state.structure.model
    if "heights" in model.others or model.prescribed:
        return model
    if len(model.bars) <= 600:
        return holding(model, state.forces)
    return replace(model, prescribed=tuple(map(Prescribed, range(len(model.bars)), state.forces.tolist())))


def _balanced(model: Model, forces: Floats, slack: float) -> tuple[State, float]:
    """The state of these forces, and the `slack` if that was needed, or else zero.

    Faces that are plane only within the tolerance leave the forces out of balance by as much. The nodes and the bars'
    forces are then adjusted until they balance.
    """
    free = replace(model, supports=(), prescribed=(), combinations={})
    state = completed_state(free, np.where(np.abs(forces) > 1e-11 * largest(forces), forces, 0.0))
    if state.residual <= 1e-9:
        return state, 0.0
    structure, near = state.structure, None
    if state.residual < slack:
        near = adjust(structure.frame, state.values, structure.is_bar, slack * largest(model.lengths))
    if near is not None and largest(near.forces - state.values) <= slack * largest(state.values):
        return State(structure, near.frame, near.forces, state.unknown, near.distance, state.residual), slack
    if state.residual < 1e-7:
        return state, slack
    problem = "The cells are too far from exact for their forces to balance."
    raise EquilibriumError("warped_face", f"{problem} Give more decimals, or try --planarise.")


def realised(model: Model, lifted: Lifted) -> Found:
    """The structure of a stress function. Spokes that stand for external forces become loads."""
    polytope, forces = lifted.polytope, lifted.forces
    nodes, bars, rings = polytope.nodes, polytope.bars, [list(ring)[:: lifted.sign] for ring in polytope.faces.rings]
    others = {"cells": polytope.complex.cells, "heights": lifted.heights.tolist()}
    loads: tuple[Load, ...] = ()
    if lifted.sign < 0 or model.prescribed:
        del others["heights"]
    if lifted.external:
        spokes = listed(lifted.real + np.flatnonzero(np.abs(forces[lifted.real :]) > 1e-7 * largest(forces)))
        ends = bars[spokes].min(axis=1)
        pulls = unit_rows(nodes[-1] - nodes[ends]) * forces[spokes, None]
        loads = tuple(Load(node, tuple(pull)) for node, pull in zip(ends.tolist(), pulls.tolist()))
        rings = rings[: lifted.real] + [rings[bar][:: 1 if bars[bar, 0] < bars[bar, 1] else -1] for bar in spokes]
        others = {key: model.others[key] for key in model.others.keys() & {"cells"}}
        nodes, bars, forces = nodes[:-1], bars[: lifted.real], forces[: lifted.real]
    elif len(bars) != len(model.bars):
        model = replace(model, stiffness=None, bar_names=None, bar_lines=None)
    model = replace(model, nodes=nodes, bars=bars, loads=loads, others=others)
    state, slack = _balanced(model, forces, min(1e-6 + 30 * polytope.tolerance / model.lengths.min(), 0.05))
    return Found(state, Reciprocal(polytope.points(lifted.heights), rings), lifted, slack=slack)


def coned_outside(model: Model, cells: Complex, state: State) -> Lifted | None:
    """The equivalent self-stressed truss, in which the external forces are bars to the point where they meet."""
    frame, count, tolerance = state.frame, len(state.forces), model.precision()
    pulls = sum_rows(frame.anchors, frame.directions * state.values[count:, None], len(frame.nodes))
    apex = coning.meeting_point(frame.nodes, pulls, 10 * tolerance)
    if apex is None:
        return None
    skin = cells.skin
    if np.delete(pulls, [node for ring in skin for node in ring], axis=0).any():
        return None
    nodes, every = np.vstack([frame.nodes, apex]), [*cells.cells, *coning.cones(skin, len(frame.nodes))]
    polytope = Polytope(Complex(nodes, every), edges_of(every, model.bars), tolerance)
    ends = polytope.bars[count:].min(axis=1)
    spokes = np.einsum("ij,ij->i", pulls[ends], unit_rows(apex - nodes[ends]))
    match = polytope.matching(np.concatenate([state.forces, spokes]))
    return match and Lifted(polytope, match[0], count, match[1], True)


def form_of(model: Model, cells: Complex, tension: bool, notes: list[Note]) -> Found:
    """The form of force cells. With heights it is the plan of their polar."""
    forms, tolerance = Forms(cells, model.precision()), model.precision()
    if "heights" in model.others:
        groups, heights = corners_of(cells.cells), np.array(model.others["heights"], float)
        require_flat_cells(groups, cells.nodes, heights, tolerance, len(cells.cells))
        nodes = hyperplanes(groups, cells.nodes, heights)[0]
    else:
        nodes = forms.best()
    spans = nodes[forms.bars[:, 1]] - nodes[forms.bars[:, 0]]
    short = np.flatnonzero(norms(spans) <= 1e-9 * largest(spans)).tolist()
    if short:
        raise EquilibriumError(
            "no_figure", f"No form: the stress function gives {wording.named('bar', short)} no length."
        )
    along, outer = np.einsum("ij,ij->i", forms.areas[forms.shared], unit_rows(spans)), cells.outer
    sign = (1 if tension else -1) * (-1 if along.max(initial=-np.inf) < 0 < len(along) else 1)
    forces = sign * along
    if len(np.unique(forms.bars, axis=0)) < len(forms.bars):
        notes.append(
            Note("warning", "Some cells share several faces, so several bars join their nodes and share the force.")
        )
    if model.loads or model.supports or model.prescribed:
        notes.append(
            Note("warning", "The cells give all the forces, so the model's loads, supports and prestress are ignored.")
        )
    pushes = zip(cells.between[outer, 0].tolist(), (sign * forms.areas[outer] + 0.0).tolist())
    loads = tuple(Load(node, tuple(force)) for node, force in pushes)
    form = Model(
        nodes, forms.bars, loads=loads, name=model.name, units={k: v for k, v in model.units.items() if k == "force"}
    )
    if "heights" not in model.others and (along < 0).any():
        kind, others = ("tension", "struts") if tension else ("compression", "ties")
        bars = wording.named("bar", np.flatnonzero(along < 0).tolist())
        notes.append(Note("warning", f"No form of these cells is in {kind} only. This one has {others}: {bars}."))
    rings = [list(cells.faces.rings[face])[::sign] for face in listed(np.concatenate([forms.shared, outer]))]
    state, slack = _balanced(form, forces, min(10 * forms.slack, 0.05))
    if state.shift:
        state = completed_state(replace(form, nodes=state.frame.nodes), state.forces)
    return Found(state, Reciprocal(cells.nodes, rings), forms=forms, slack=slack)
