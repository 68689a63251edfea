"""The results of `solve` and `form`."""

from __future__ import annotations

import copy
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar, NamedTuple, Optional

import numpy as np

from compas_gs import diagrams, limits
from compas_gs.core.arrays import Floats, Ints
from compas_gs.errors import InputError
from compas_gs.io.sources import Loaded
from compas_gs.methods.truss.certify import checked_refusal, checks
from compas_gs.model.parse import check_geometry
from compas_gs.notes import KINDS, Note
from compas_gs.operation.result import Result, frozen
from compas_gs.plain import Entry
from compas_gs.planar.figure import ForceFigure, Spaces
from compas_gs.planar.matrices import Matrices, matrices
from compas_gs.planar.minkowski import Minkowski
from compas_gs.statics.analysis import Analysis, Envelope
from compas_gs.statics.counts import Determinacy, determinacy
from compas_gs.statics.independent import independent_edges, self_stress_basis
from compas_gs.statics.remarks import remarks
from compas_gs.statics.state import State
from compas_gs.statics.structure import Structure
from compas_gs.statics.zero_members import ZeroMember, zero_members


class Settings(NamedTuple):
    """The options that choose what is shown. A document that the product drew remembers them."""

    case: str | None = None
    maxwell: bool = False
    basis: bool = False
    labels: str = "numbers"
    force_scale: float | None = None


class FormGraph(NamedTuple):
    """The counts of Van Mele & Block (2014), in which each load and reaction component is an edge."""

    k: int
    m: int


class LoadPath(NamedTuple):
    """Σ |F| L over the ties, and over the struts."""

    tension: float
    compression: float


@dataclass(frozen=True, eq=False, repr=False)
class Form(Result):
    """A structure as it was read, with the notes on how."""

    _loaded: Loaded
    _settings: Settings

    @cached_property
    def _notes(self) -> list[Note]:
        return self._loaded.notes

    @property
    def model(self) -> Entry:
        """The model file."""
        return self._loaded.model.to_dict()

    @cached_property
    def form(self) -> diagrams.FormDiagram:
        """The form diagram as a COMPAS graph."""
        return diagrams.FormDiagram.from_model(self.model)

    @property
    def _path(self) -> Path | None:
        return self._loaded.path

    def _answer(self) -> Entry:
        return {"model": self.model, "settings": self._settings._asdict()}

    def _closing_keys(self, answer: Entry) -> Entry:
        return {"source": {"model": None, "options": {"case": self._settings.case}}}


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium(Result):
    """A result that is a structure in equilibrium. Arrays keep the model's order.

    Attributes
    ----------
    nodes : (nodes, dimension)
    bars : (bars, 2)
        The two nodes of each.
    forces : (bars,)
        Tension is positive.
    loads, reactions : (loads, dimension) and (supports, dimension)
        As they act on the structure.
    """

    _KEPT: ClassVar[tuple[str, ...]] = ("certificate", "_notes")
    nodes: Floats = field(init=False)
    bars: Ints = field(init=False)
    forces: Floats = field(init=False)
    loads: Floats = field(init=False)
    reactions: Floats = field(init=False)

    def __post_init__(self) -> None:
        state = self._state
        loads, reactions = state.externals
        super().__post_init__()
        self._set(nodes=state.frame.nodes, bars=state.frame.bars, forces=state.forces, loads=loads, reactions=reactions)

    @property
    @abstractmethod
    def _state(self) -> State: ...

    @property
    def load_path(self) -> LoadPath:
        """Σ |F| L over the ties, and over the struts."""
        return LoadPath(*self._state.load_path)

    @property
    def residual(self) -> float:
        """The largest force out of balance at a node, over the largest force."""
        return self._state.residual


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Equilibrium):
    """A structure in equilibrium, with its force diagram. Arrays keep the model's order.

    Attributes
    ----------
    nodes : (nodes, dimension)
    bars : (bars, 2)
        The two nodes of each.
    forces : (bars,)
        Tension is positive.
    loads, reactions : (loads, dimension) and (supports, dimension)
        As they act on the structure.
    """

    _loaded: Loaded
    _settings: Settings
    _analysis: Analysis
    _figure: Optional[ForceFigure]

    @staticmethod
    def _of(loaded: Loaded, settings: Settings, analysis: Analysis, spaces: Spaces | None = None) -> Solution:
        """The certified solution of an analysis, or of forces that were found by other means. It keeps any `spaces`."""
        figure = figure_of(analysis.state, settings, spaces)
        return Solution(loaded, settings, analysis, figure)._certified(checks(analysis, figure))

    @staticmethod
    def _of_state(loaded: Loaded, state: State, spaces: Spaces | None = None) -> Solution:
        return Solution._of(loaded, Settings(), Analysis(state.structure, None, False, state), spaces)

    def move(self, positions: Mapping[int, Sequence[float]]) -> Solution:
        """The solution with some nodes elsewhere. It keeps the spaces and their letters, and is quick."""
        nodes = self._loaded.model.nodes.copy()
        for node, position in positions.items():
            if not (isinstance(node, (int, np.integer)) and 0 <= node < len(nodes)):
                raise InputError("bad_index", f"There is no node {node}: they are numbered 0 to {len(nodes) - 1}.")
            if len(position) != nodes.shape[1] or not all(abs(value) <= limits.NUMBER for value in position):
                raise InputError("invalid_value", f"Node {node} needs {nodes.shape[1]} finite coordinates.")
            nodes[node] = position
        model = replace(self._loaded.model, nodes=nodes)
        check_geometry(model)
        spaces = None if self._figure is None else self._figure.spaces
        # What was said of forces that were found by other means does not hold for those that are solved for now.
        notes = [note for note in self._loaded.notes if not self._analysis.given or note.kind in ("repair", "ignored")]
        loaded = replace(self._loaded, model=model, notes=notes)
        with checked_refusal(model):
            return Solution._of(loaded, self._settings, self._analysis.moved(nodes), spaces)

    @property
    def self_stresses(self) -> int:
        """The degree of static indeterminacy, with the loads known."""
        return self._analysis.counts.self_stresses

    @property
    def mechanisms(self) -> int:
        """The number of mechanisms. The rigid motions of a structure without supports are not counted."""
        return self._analysis.counts.mechanisms

    @property
    def form_graph(self) -> FormGraph:
        """k and m of Van Mele & Block (2014), who count each load and reaction component as an edge."""
        return FormGraph(self._analysis.counts.k, self._analysis.counts.m)

    @property
    def case(self) -> str:
        """The load case or combination that `forces` belong to."""
        return self._analysis.shown

    @property
    def cases(self) -> dict[str, Floats]:
        """The bar forces of every case and combination, by name."""
        return {name: frozen(state.forces) for name, state in self._analysis.states.items()}

    @property
    def envelope(self) -> Optional[Envelope]:
        """The extreme forces, if there is more than one case."""
        found = self._analysis.envelope
        return found and replace(found, least=frozen(found.least), greatest=frozen(found.greatest))

    @cached_property
    def determinacy(self) -> Determinacy:
        """How much of the indeterminacy is external and how much internal, with a sentence on each."""
        return determinacy(self._structure, self._analysis.counts)

    @cached_property
    def zero_members(self) -> list[ZeroMember]:
        """The bars that carry nothing, each with the reason."""
        return zero_members(self._state)

    @cached_property
    def _notes(self) -> list[Note]:
        """Warnings first, then how the forces were settled, what was repaired and what was ignored."""
        return sorted([*remarks(self._analysis), *self._loaded.notes], key=lambda note: KINDS.index(note.kind))

    @cached_property
    def independent(self) -> Optional[list[dict[str, int]]]:
        """A valid set of k independent edges. None if more than 64 must be searched for and `basis` is off."""
        edges = independent_edges(self._structure, routine=not self._settings.basis)
        return None if edges is None else self._structure.entries(edges)

    @cached_property
    def self_stress_basis(self) -> list[Entry]:
        """One state per self-stress, with a force of 1 in its `redundant` member and 0 in the others'."""
        structure = self._structure
        redundant, states = self_stress_basis(structure)
        return [
            {
                "redundant": entry,
                "forces": state[: len(self.bars)].tolist(),
                "reactions": structure.external_vectors(structure.frame, state)[1].tolist(),
            }
            for entry, state in zip(structure.entries(redundant), states)
        ]

    @property
    def model(self) -> Entry:
        """The model file of what was solved."""
        return self._loaded.model.to_dict()

    @cached_property
    def form(self) -> diagrams.FormDiagram:
        """The form diagram as a COMPAS graph, with each bar's `force`."""
        return diagrams.FormDiagram.from_model(self.model, self.forces.tolist())

    @cached_property
    def force(self) -> diagrams.ForceDiagram:
        """The force diagram as a COMPAS graph. Only a 2D structure has one."""
        figure = self._planar().to_dict()
        return diagrams.ForceDiagram.from_answer(figure, self.forces.tolist(), self._loaded.model.plane)

    @cached_property
    def matrices(self) -> Matrices:
        """C, C*, A and q of Van Mele & Block (2014). Only a 2D structure has them."""
        self._planar()
        return matrices(self._state)

    def _planar(self) -> ForceFigure:
        if self._figure is None:
            raise InputError("not_planar", "A 3D structure has forces, but no plane force diagram. Try rankine.")
        return self._figure

    def _minkowski_sum(self) -> Minkowski:
        """Of a solution with Cremona's force diagram."""
        figure = self._planar()
        return Minkowski.of(self._state, figure.spaces, figure.points[:, ::-1] * [1, -1])

    @property
    def _state(self) -> State:
        return self._analysis.state

    @property
    def _structure(self) -> Structure:
        return self._analysis.structure

    @property
    def _path(self) -> Path | None:
        return self._loaded.path

    def _answer(self) -> Entry:
        """docs/answers.md describes each key."""
        analysis, model = self._analysis, self._structure.model
        answer: Entry = {
            **structure_keys(self._state),
            "self_stresses": self.self_stresses,
            "mechanisms": self.mechanisms,
            "determinacy": self.determinacy._asdict(),
            "load_path": self.load_path._asdict(),
            "residual": self.residual,
            "tolerance": self._structure.frame.tolerance,
            "unit_values": analysis.unit_values,
            "independent": self.independent and [dict(entry) for entry in self.independent],
            "zero_members": [member._asdict() for member in self.zero_members],
        }
        if self._figure is not None:
            answer.update(form_graph=self.form_graph._asdict(), force_diagram=self._figure.to_dict())
        if model.combinations or len(model.cases) > 1:
            answer.update(case=self.case, cases={name: _forces(state) for name, state in analysis.states.items()})
        if self.envelope is not None:
            extremes = vars(self.envelope).items()
            answer["envelope"] = {
                key: list(value) if isinstance(value, list) else value.tolist() for key, value in extremes
            }
        if self._settings.basis:
            answer["self_stress_basis"] = copy.deepcopy(self.self_stress_basis)
        if model.bar_lines is not None:
            lines = {"loads": [load.line for load in model.loads], "reactions": [item.line for item in model.supports]}
            answer["lines"] = {"bars": list(model.bar_lines), **lines}
        if model.bar_names:
            answer["bar_names"] = list(model.bar_names)
        return answer

    def _closing_keys(self, answer: Entry) -> Entry:
        model, analysis = self._loaded.model, self._analysis
        # Writing a long list out only to find that the answer has it would take a tenth of the time of solving.
        shared = {"bars"} if self._state.frame.nodes is not model.nodes else {"bars", "nodes"}
        if model.loads and not model.combinations and all(load.force and not any(load[2:6]) for load in model.loads):
            shared.add("loads")
        structure = model.to_dict(without=shared)
        source: Entry = {"structure": structure, "options": {"case": self._settings.case}}
        if analysis.given:
            source["forces"] = None
        named = {key: copy.deepcopy(structure[key]) for key in ("name", "units", "plane") if key in structure}
        return {**named, "source": source}


def figure_of(state: State, settings: Settings, spaces: Spaces | None = None) -> ForceFigure | None:
    """The force diagram of a state, if that is plane."""
    if state.structure.model.dimension != 2:
        return None
    return ForceFigure.of(state, spaces or Spaces(state.structure), settings.maxwell)


def structure_keys(state: State) -> Entry:
    """Those that every answer with a structure has."""
    return {"nodes": state.frame.nodes.tolist(), "bars": state.frame.bars.tolist(), **_forces(state)}


def _forces(state: State) -> Entry:
    model, (loads, reactions) = state.structure.model, state.externals
    return {
        "forces": state.forces.tolist(),
        "loads": [{"node": load.node, "force": force} for load, force in zip(model.loads, loads.tolist())],
        "reactions": [{"node": item.node, "force": force} for item, force in zip(model.supports, reactions.tolist())],
    }
