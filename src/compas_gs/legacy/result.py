"""The result of `solve`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from compas_gs import limits, progress, wording
from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats, Ints
from compas_gs.errors import InputError
from compas_gs.io.sources import Loaded
from compas_gs.methods.truss.certify import checked_refusal, checks
from compas_gs.methods.truss.operation import SHOWING
from compas_gs.model.parse import check_geometry
from compas_gs.notes import Note
from compas_gs.legacy.output import Computed
from compas_gs.legacy.contents import Contents
from compas_gs.planar.figure import ForceFigure, Spaces
from compas_gs.planar.matrices import Matrices, matrices
from compas_gs.report import Block
from compas_gs.statics.analysis import Analysis, Envelope
from compas_gs.statics.counts import Determinacy, determinacy
from compas_gs.statics.independent import independent_edges, self_stress_basis
from compas_gs.statics.remarks import remarks
from compas_gs.statics.state import State
from compas_gs.statics.zero_members import ZeroMember, zero_members

if TYPE_CHECKING:
    from compas_gs.diagrams import ForceDiagram, FormDiagram
    from compas_gs.drawing.scene import Construction
    from compas_gs.planar.minkowski import Minkowski


class Settings(NamedTuple):
    """The options that choose what is shown. A document that the product drew remembers them."""

    case: str | None = None
    maxwell: bool = False
    basis: bool = False
    labels: str = "numbers"
    force_scale: float | None = None

    @classmethod
    def merged(cls, stored: Mapping[str, Any], given: Mapping[str, Any]) -> Settings:
        kept = {option.name: option.check(stored[option.name]) for option in SHOWING if stored.get(option.name)}
        return cls(**{**kept, **{name: value for name, value in given.items() if value is not None}})


class FormGraph(NamedTuple):
    """The counts of Van Mele & Block (2014), in which each load and reaction component is an edge."""

    k: int
    m: int


class LoadPath(NamedTuple):
    """Σ |F| L over the ties, and over the struts."""

    tension: float
    compression: float


class Solution(Computed):
    """A structure in equilibrium. Arrays keep the model's order; tension is positive."""

    def __init__(self, loaded: Loaded, settings: Settings, analysis: Analysis, spaces: Spaces | None) -> None:
        self._loaded, self._settings, self._analysis = loaded, settings, analysis
        self._source = loaded.path
        self._state, self._structure = analysis.state, analysis.structure
        self._figure = None if spaces is None else ForceFigure.of(self._state, spaces, settings.maxwell)
        self.nodes: Floats = _frozen(self._state.frame.nodes)
        """(n, d) coordinates."""
        self.bars: Ints = _frozen(self._state.frame.bars)
        """(b, 2) nodes."""
        self.forces: Floats = _frozen(self._state.forces)
        """(b,) the force in each bar."""
        self.loads: Floats = _frozen(self._state.externals[0])
        """One vector per load."""
        self.reactions: Floats = _frozen(self._state.externals[1])
        """One vector per support, acting on the structure."""

    @classmethod
    def of(cls, loaded: Loaded, settings: Settings) -> Solution:
        long = len(loaded.model.bars) > 5000
        if long:
            progress.tell(0.1, "Finding the forces")
        with checked_refusal(loaded.model):
            analysis = Analysis.of(loaded.model, settings.case)
        if long:
            progress.tell(0.6, "Drawing and checking the answer")
        spaces = Spaces(analysis.structure) if loaded.model.dimension == 2 else None
        return cls(loaded, settings, analysis, spaces)

    @classmethod
    def of_state(cls, loaded: Loaded, state: State, settings: Settings) -> Solution:
        """For forces that were found by other means."""
        spaces = Spaces(state.structure) if loaded.model.dimension == 2 else None
        return cls(loaded, settings, Analysis(state.structure, settings.case, False, state), spaces)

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
        with checked_refusal(model):
            moved = Solution(replace(self._loaded, model=model), self._settings, self._analysis.moved(nodes), spaces)
        _ = moved.certificate
        return moved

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
        return FormGraph(self._analysis.counts.k, self._analysis.counts.m)

    @property
    def load_path(self) -> LoadPath:
        return LoadPath(*self._state.load_path)

    @property
    def residual(self) -> float:
        """The largest force out of balance at a node, over the largest force."""
        return self._state.residual

    @property
    def case(self) -> str:
        """The load case or combination that `forces` belong to."""
        return self._analysis.shown

    @property
    def cases(self) -> dict[str, Floats]:
        """The bar forces of every case and combination, by name."""
        return {name: _frozen(state.forces) for name, state in self._analysis.states.items()}

    @property
    def envelope(self) -> Envelope | None:
        """The extreme forces, if there is more than one case."""
        return self._analysis.envelope

    @cached_property
    def determinacy(self) -> Determinacy:
        return determinacy(self._structure, self._analysis.counts)

    @cached_property
    def zero_members(self) -> list[ZeroMember]:
        return zero_members(self._state)

    @cached_property
    def notes(self) -> list[Note]:
        """Warnings first, then how the forces were settled, what was repaired and what was ignored."""
        order = ("warning", "info", "repair", "ignored")
        return sorted([*remarks(self._analysis), *self._loaded.notes], key=lambda note: order.index(note.kind))

    @cached_property
    def independent(self) -> list[dict[str, int]] | None:
        """A valid set of k independent edges. None if more than 64 must be searched for and `basis` is off."""
        edges = independent_edges(self._structure, routine=not self._settings.basis)
        return None if edges is None else self._structure.entries(edges)

    @cached_property
    def self_stress_basis(self) -> list[dict[str, Any]]:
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
    def model(self) -> dict[str, Any]:
        """The model file of what was solved."""
        return self._loaded.model.to_dict()

    @cached_property
    def form(self) -> FormDiagram:
        """The form diagram as a COMPAS graph, with each bar's `force`."""
        from compas_gs.diagrams import FormDiagram

        return FormDiagram.from_model(self.model, self.forces.tolist())

    @cached_property
    def force(self) -> ForceDiagram:
        """The force diagram as a COMPAS graph. Only a 2D structure has one."""
        from compas_gs.diagrams import ForceDiagram

        return ForceDiagram.from_answer(self._planar().to_dict())

    @cached_property
    def matrices(self) -> Matrices:
        """C, C*, A and q of Van Mele & Block (2014). Only a 2D structure has them."""
        self._planar()
        return matrices(self._state)

    def _planar(self) -> ForceFigure:
        if self._figure is None:
            raise InputError("not_planar", "A 3D structure has forces, but no plane force diagram. Try rankine.")
        return self._figure

    def to_dict(self) -> dict[str, Any]:
        """The answer, as `--json` prints it."""
        from compas_gs.legacy.answer import answer

        return answer(self)

    def report(self, rows: int | None = 40) -> list[Block]:
        """The readable report, with at most `rows` rows in a table. `str(solution)` is its text."""
        from compas_gs.legacy.report import report

        return report(self, rows)

    def _checks(self) -> Iterator[Check]:
        return checks(self._analysis, self._figure)

    def _contents(self) -> Contents:
        from compas_gs.legacy.figures import SolveFiles

        return SolveFiles(self)

    def _minkowski_sum(self) -> Minkowski:
        """Of a solution with Cremona's force diagram."""
        from compas_gs.planar.minkowski import Minkowski

        figure = self._planar()
        return Minkowski.of(self._state, figure.spaces, figure.points[:, ::-1] * [1, -1])

    def _construction(self) -> tuple[str, Construction]:
        from compas_gs.legacy.figures import SolveFiles
        from compas_gs.methods.truss.joint_steps import joint_steps

        return self._loaded.title, joint_steps(self._state, SolveFiles(self)._subject(exact=False))

    def __repr__(self) -> str:
        return f"<Solution: {wording.count(len(self.nodes), 'node')}, {wording.count(len(self.bars), 'bar')}>"


def _frozen(array: Any) -> Any:
    view = array.view()
    view.flags.writeable = False
    return view
