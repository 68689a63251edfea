"""What a solution is written as: a picture, a CAD sheet, a table, the answer and the model."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from compas_gs.core.arrays import unit_rows
from compas_gs.drawing.cad import Draftsman
from compas_gs.drawing.glyphs import Subject
from compas_gs.drawing.plate import plate
from compas_gs.drawing.shapes import Drawing
from compas_gs.io.record import seal
from compas_gs.legacy import report as text
from compas_gs.sheet import RECORD, Sheet

if TYPE_CHECKING:
    from compas_gs.legacy.result import Settings, Solution


def sealed_sheet(draftsman: Draftsman, title: str, settings: Settings) -> Sheet:
    """The objects of a structure, with its model stored on the title."""
    model, form, holder = draftsman.given, list(draftsman.form()), draftsman.title(title)
    holder.text[RECORD] = seal(form, model.to_dict(), settings._asdict())
    return Sheet([*form, *draftsman.forces(settings.force_scale), holder], model.precision(), model.units.get("length"))


class SolveFiles:
    """The `Contents` of a solution."""

    def __init__(self, solution: Solution) -> None:
        self._solution, self._model = solution, solution._structure.model

    def model(self) -> dict[str, Any]:
        return self._solution.model

    def _subject(self, exact: bool) -> Subject:
        solution = self._solution
        forces = solution.forces.copy()
        if not exact:
            forces[[member.bar for member in solution.zero_members]] = 0.0
        figure, labels = solution._figure, solution._settings.labels
        return Subject(self._model, solution.nodes, forces, solution.loads, solution.reactions, figure, labels)

    def _captions(self) -> list[str]:
        notes = self._solution.notes
        return [note.message for note in notes if note.kind == "warning" or "elasticity" in note.message][:8]

    def drawing(self) -> Drawing:
        solution = self._solution
        subtitle = f"{text.shown_case(solution)} {text.counts(solution)}".strip()
        return plate(self._subject(exact=False), solution._loaded.title, subtitle, self._captions())

    def sheet(self) -> Sheet:
        solution, settings = self._solution, self._solution._settings
        draftsman = Draftsman(self._subject(exact=True), solution._loaded.model, solution._structure.line_length)
        caution = "Unit values only." if solution._analysis.unit_values else ""
        title = f"{solution._loaded.title}. {text.shown_case(solution)} {caution}".strip(". ")
        return sealed_sheet(draftsman, title, settings)

    def table(self) -> Iterator[list[Any]]:
        solution, model, envelope = self._solution, self._model, self._solution.envelope
        pairs = {} if solution._figure is None else solution._figure.spaces.pairs
        states = solution._analysis.states if envelope else {}
        axes = [f"f{axis}" for axis in "xyz"[: model.dimension]]
        extremes = [envelope.least, envelope.greatest] if envelope else []
        yield [
            *("kind", "index", "name", "line", "start", "end", "spaces", "length", "force", "force_density", "state"),
            *axes,
            *(f"force: {name}" for name in states),
            *("least", "greatest")[: len(extremes)],
        ]
        lengths, words = model.lengths, text.states(solution)
        numbers = np.column_stack([lengths, solution.forces, solution.forces / lengths]).tolist()
        more = np.reshape(
            [*(state.forces for state in states.values()), *extremes], (len(states) + len(extremes), len(lengths))
        )
        for bar, (ends, cases) in enumerate(zip(model.bars.tolist(), more.T.tolist())):
            names = [model.bar_names[bar] if model.bar_names else "", model.bar_lines[bar] if model.bar_lines else ""]
            yield [
                "bar",
                bar,
                *names,
                *ends,
                pairs.get(("bar", bar), ""),
                *numbers[bar],
                words[bar],
                *[""] * len(axes),
                *cases,
            ]
        for group, (kind, entries) in enumerate((("load", model.loads), ("reaction", model.supports))):
            for index, entry in enumerate(entries):
                vectors = [state.externals[group][index] for state in (solution._state, *states.values())]
                size, *sizes = (float(vector @ unit_rows(vector)) for vector in vectors)
                start = [kind, index, entry.name, entry.line, entry.node, "", pairs.get((kind, index), "")]
                yield [*start, "", size, "", "external", *vectors[0].tolist(), *sizes, *[""] * len(extremes)]
