"""The result of `edit` and `correct`, and their steps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.colors import MOTION
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.drawing.glyphs import Subject
from compas_gs.drawing.objects import result_item
from compas_gs.drawing.plate import plate
from compas_gs.drawing.shapes import Drawing
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.io.sources import Loaded
from compas_gs.legacy import report as text
from compas_gs.legacy.contents import Contents
from compas_gs.legacy.figures import SolveFiles
from compas_gs.legacy.result import Settings, Solution
from compas_gs.methods.editing import check as editing
from compas_gs.methods.editing.notes import MissedPoint, missed_note, stability_note, tangle_notes
from compas_gs.methods.editing.tangles import tangles
from compas_gs.methods.editing.wishes import Reshaping, Wishes, first_guess, force_point
from compas_gs.methods.stability.certify import stressed
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.modes import elastic_buckling, rigid_bar_modes, verdict
from compas_gs.model.model import Prescribed
from compas_gs.notes import Note
from compas_gs.planar.figure import Spaces
from compas_gs.report import Block, Paragraph, Table
from compas_gs.sheet import Sheet
from compas_gs.statics.analysis import Analysis, load_states
from compas_gs.statics.independent import holding
from compas_gs.statics.remarks import UNDRIVEN
from compas_gs.statics.structure import Structure


class Edited(Solution):
    """A solution whose nodes were moved to meet some constraints."""

    def __init__(
        self, loaded: Loaded, settings: Settings, spaces: Spaces, reshaping: Reshaping, wishes: Wishes
    ) -> None:
        self._given, self._wishes, resized = loaded.model, wishes, wishes.free_loads
        self._factors = next(iter(load_states(loaded.model, settings.case).values()))
        model, wanted = reshaping.model(resized), reshaping.values[: len(loaded.model.bars)]
        settings, notes = settings._replace(case=None) if resized else settings, list(loaded.notes)
        model = replace(
            model, prescribed=tuple(Prescribed(item.bar, float(wanted[item.bar])) for item in model.prescribed)
        )
        analysis = Analysis.of(model, settings.case)
        if not reshaping.sets_forces and analysis.structure.model is model:
            wanted = analysis.state.forces
        if largest(analysis.state.forces - wanted) > 1e-7 * largest(wanted):
            model = holding(model, wanted)
            analysis = Analysis.of(model, settings.case)
            bars = wording.named("bar", [item.bar for item in model.prescribed])
            cause = "The bars' stiffness would give other forces, so these need prestress"
            notes.append(Note("warning", f"{cause}. It is now prescribed at {bars}."))
        given = norms(analysis.state.externals[0]).sum()
        if given and not model.prescribed and largest(wanted) > 10 * given:
            problem = "The forces are many times the loads: the shape is nearly flat, and so is very sensitive."
            notes.append(Note("warning", f"{problem} Give it more depth."))
        if largest(analysis.state.forces - wanted) > 1e-5 * largest(wanted) or analysis.structure.model is not model:
            problem = "The constraints lead to a shape that is too near a mechanism to hold its forces."
            raise EquilibriumError("conflict", f"{problem} Ask for less. The model is unchanged.")
        super().__init__(replace(loaded, model=model, notes=notes), settings, analysis, spaces)
        origin = reshaping.points[spaces.dual.root]
        self._figure = replace(
            self._planar(), points=self._planar().points + (origin[::-1] * [1, -1] if settings.maxwell else origin)
        )
        self._reshaping, self._before = reshaping, loaded.model.nodes
        self.moves: Floats = reshaping.nodes - self._before
        """(n, 2) how each node moved."""
        linkage, stiffness = Linkage(self._state), model.stiffness
        self._modes = rigid_bar_modes(linkage, self.forces, 10)
        self._buckling = [] if stiffness is None else elastic_buckling(linkage, self.forces, stiffness)
        self.verdict = verdict(self._modes)
        """rigid, stable, neutral or unstable, as `stability` finds it in the plane."""
        self._asked = {force_point(spaces, name): list(place) for name, place in wishes.points.items()}

    @cached_property
    def _missed(self) -> dict[int, MissedPoint]:
        points, spaces, found = self._planar().points, self._planar().spaces, {}
        for point, place in self._asked.items():
            reached = self._reshaping.points[point]
            reached = reached[::-1] * [1, -1] if self._settings.maxwell else reached
            distance = float(np.hypot(*(reached - place)))
            if distance > 1e-10 * largest(points):
                found[point] = MissedPoint(spaces.labels[point], place, (reached + 0.0).tolist(), distance)
        return found

    @property
    def missed_points(self) -> list[dict[str, Any]]:
        """The force points that could only come near: `point`, the places `asked` and `reached`, and `distance`."""
        return [point._asdict() for point in self._missed.values()]

    @cached_property
    def _remarks(self) -> list[Note]:
        """The notes on the edit itself, which are shown first. That on stability leads."""
        notes = [stability_note(self._modes, self._buckling)]
        if self._missed:
            notes.append(missed_note(list(self._missed.values()), largest(self._state.values)))
        return [*notes, *tangle_notes(tangles(self._before, self.nodes, self.bars))]

    @cached_property
    def notes(self) -> list[Note]:
        """Warnings first. The verdict takes the place of the general warning about mechanisms."""
        kept = (note for note in super().notes if UNDRIVEN not in note.message)
        return sorted([*self._remarks, *kept], key=lambda note: note.kind != "warning")

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        given, places = self._given.to_dict(), {point: missed.reached for point, missed in self._missed.items()}
        asked = {**vars(self._wishes), "points": {**self._asked, **places}}
        yield from editing.targets(given, asked, self.nodes, self.forces, self._planar().points)
        yield from editing.constraints(given, asked, self._factors, self.nodes, self.forces, self.loads)
        yield editing.movement(given, self.nodes, self.moves)
        structure = stressed(self)
        yield from structure.modes(self._modes)
        yield from structure.modes(self._buckling, self._given.stiffness)
        yield structure.verdict(self.verdict, self._modes)

    @property
    def freedom(self) -> int:
        """In how many independent ways the nodes could still move, with every constraint met."""
        return self._reshaping.freedoms.shape[2]

    @cached_property
    def free(self) -> list[dict[str, Any]]:
        """The nodes that could still move: `{"node"}`, with `along` if only in one direction."""
        found = []
        for node, motions in enumerate(self._reshaping.freedoms):
            shares, axes = np.linalg.eigh(motions @ motions.T)
            if shares[1] > 1e-9:
                along = axes[:, 1] * np.sign(axes[np.abs(axes[:, 1]).argmax(), 1])
                found.append({"node": node, **({} if shares[0] > 1e-9 else {"along": (along.round(9) + 0.0).tolist()})})
        return found

    def to_dict(self) -> dict[str, Any]:
        moved = {"moves": self.moves.tolist(), "freedom": self.freedom, "free": self.free}
        return {**super().to_dict(), **moved, "verdict": self.verdict, "missed_points": self.missed_points}

    @property
    def _headline(self) -> str:
        """The first sentence on its stability."""
        return self._remarks[0].message.split(". ")[0].rstrip(".") + "."

    def _summary(self) -> str:
        moved = wording.count(int(self.moves.any(axis=1).sum()), "node").capitalize()
        left = f"{wording.count(self.freedom, 'freedom').capitalize()} left"
        free = f", at {wording.named('node', [entry['node'] for entry in self.free])}." if self.free else "."
        return f"{moved} moved, by at most {wording.number(largest(norms(self.moves)), 3)}. {left}{free}"

    def report(self, rows: int | None = 40) -> list[Block]:
        moved = np.flatnonzero(self.moves.any(axis=1))[:rows].tolist()
        cells = [[str(node), wording.point(self._before[node]), wording.point(self.nodes[node])] for node in moved]
        heading, *rest = super().report(rows)
        early = text.paragraphs(self._remarks)
        return [
            heading,
            *early,
            Paragraph(self._summary()),
            Table(["node", "from", "to"], cells, {"node"}, [""] * len(cells)),
            *(block for block in rest if block not in early),
        ]

    def _contents(self) -> Contents:
        return _EditFiles(self)


class _EditFiles(SolveFiles):
    def __init__(self, edited: Edited) -> None:
        super().__init__(edited)
        self._edited = edited

    def _subject(self, exact: bool) -> Subject:
        return replace(super()._subject(exact), before=self._edited._before, free=self._edited.free)

    def _captions(self) -> list[str]:
        key = "The dashed orange shape is the one before. Orange strokes show where a node could still move."
        headline, *remarks = (note.message for note in self._edited._remarks)
        rest = (caption for caption in super()._captions() if caption != headline and caption not in remarks)
        return [*remarks, f"{self._edited._summary()} {key}", *rest]

    def drawing(self) -> Drawing:
        edited = self._edited
        subtitle = f"{edited._headline} {text.shown_case(edited)}".strip()
        return plate(self._subject(exact=False), edited._loaded.title, subtitle, self._captions())

    def sheet(self) -> Sheet:
        edited, sheet = self._edited, super().sheet()
        for node in np.flatnonzero(edited.moves.any(axis=1)):
            ends = self._model.in_space(np.array([edited._before[node], edited.nodes[node]]))
            sheet.items.append(replace(result_item("polyline", ends, "Moves", MOTION), arrow=1))
        return sheet


def run_edit(solution: Solution, wishes: Wishes) -> Edited:
    state, figure, settings = solution._state, solution._planar(), solution._settings
    cremona = wishes
    if figure.perpendicular:
        cremona = replace(wishes, points={key: [-y, x] for key, (x, y) in wishes.points.items()})
    origin = figure.points[figure.spaces.dual.root]
    origin = origin[::-1] * [-1, 1] if figure.perpendicular else origin
    reshaping = Reshaping(state.structure, figure.spaces, state.values, state.unknown, cremona, origin)
    several = len(solution._analysis.states) > 1
    loaded = replace(solution._loaded, model=state.structure.model)
    return Edited(
        loaded,
        settings._replace(case=solution.case) if several else settings,
        figure.spaces,
        reshaping,
        wishes,
    )


def run_correct(loaded: Loaded, settings: Settings, wishes: Wishes) -> Edited:
    model = loaded.model
    if model.dimension != 2:
        raise InputError("not_planar", "Only a 2D sketch can be corrected, and this one has 3 coordinates.")
    if not len(model.bars):
        raise InputError("no_structure", "The sketch has only external forces, so there is no shape to correct.")
    states = load_states(model, settings.case)
    if len(states) > 1:
        raise InputError("unknown_case", "A shape suits one set of loads. Name the case or combination with --case.")
    structure = Structure(model)
    values, unknown = first_guess(structure, next(iter(states.values())))
    spaces = Spaces(structure)
    reshaping = Reshaping(structure, spaces, values, unknown, wishes, np.zeros(2))
    if not structure.known.any():
        bar = int(np.abs(reshaping.values[: len(model.bars)]).argmax())
        note = Note("warning", "No force has a size, so the forces are only in proportion.")
        loaded = replace(loaded, notes=[*loaded.notes, note])
        reshaping.prescribe(bar)
    return Edited(loaded, settings, spaces, reshaping, wishes)
