"""The pictures and the CAD objects of a form and of a solution."""

from __future__ import annotations

from typing import TypeVar

from compas_gs.drawing.cad import Draftsman
from compas_gs.drawing.glyphs import Subject
from compas_gs.drawing.plate import plate
from compas_gs.drawing.scene import Construction
from compas_gs.drawing.shapes import Drawing
from compas_gs.io.record import seal
from compas_gs.methods.truss import report as text
from compas_gs.methods.truss.derived import Derived
from compas_gs.methods.truss.result import Equilibrium, Form, Settings, Solution
from compas_gs.operation.views import Figures
from compas_gs.sheet import RECORD, Sheet
from compas_gs.statics.structure import Structure

Shown = TypeVar("Shown", bound=Equilibrium, covariant=True)


class FormFigures(Figures[Form]):
    def _subject(self) -> Subject:
        return Subject.unsolved(self.result._loaded.model, labels=self.result._settings.labels)

    def drawing(self) -> Drawing:
        captions = [note.message for note in self.result.notes if note.kind == "warning"]
        return plate(self._subject(), self.result._loaded.title, "As read, and not solved.", captions[:8])

    def sheet(self) -> Sheet:
        loaded = self.result._loaded
        draftsman = Draftsman(self._subject(), loaded.model, Structure(loaded.model).line_length)
        return _sealed_sheet(draftsman, f"{loaded.title}. Not solved", self.result._settings)


class SolutionFigures(Figures[Shown]):
    """The form beside its force diagram. They also serve a result that is built on a solution."""

    def __init__(self, result: Shown) -> None:
        super().__init__(result)
        solution = result._solution if isinstance(result, Derived) else result
        assert isinstance(solution, Solution)
        self.solution, self.model = solution, solution._structure.model

    def subject(self, exact: bool) -> Subject:
        """What is drawn. Unless it is `exact`, the zero members have no force at all."""
        solution = self.solution
        forces = solution.forces.copy()
        if not exact:
            forces[[member.bar for member in solution.zero_members]] = 0.0
        figure, labels = solution._figure, solution._settings.labels
        return Subject(self.model, solution.nodes, forces, solution.loads, solution.reactions, figure, labels)

    def captions(self) -> list[str]:
        notes = self.result.notes
        return [note.message for note in notes if note.kind == "warning" or note.code == "settled_by_elasticity"][:8]

    def drawing(self) -> Drawing:
        solution = self.solution
        subtitle = f"{text.shown_case(solution)} {text.counts(solution)}".strip()
        return plate(self.subject(exact=False), solution._loaded.title, subtitle, self.captions())

    def sheet(self) -> Sheet:
        solution = self.solution
        draftsman = Draftsman(self.subject(exact=True), solution._loaded.model, solution._structure.line_length)
        caution = "Unit values only." if solution._analysis.unit_values else ""
        title = f"{solution._loaded.title}. {text.shown_case(solution)} {caution}".strip(". ")
        return _sealed_sheet(draftsman, title, solution._settings)

    def steps(self) -> tuple[str, Construction]:
        from compas_gs.methods.truss.joint_steps import joint_steps

        if self.result is not self.solution:
            return super().steps()
        return self.solution._loaded.title, joint_steps(self.solution._state, self.subject(exact=False))


def _sealed_sheet(draftsman: Draftsman, title: str, settings: Settings) -> Sheet:
    """The objects of a structure, with its model stored on the title."""
    model, form, holder = draftsman.given, list(draftsman.form()), draftsman.title(title)
    holder.text[RECORD] = seal(form, model.to_dict(), settings._asdict())
    return Sheet([*form, *draftsman.forces(settings.force_scale), holder], model.precision(), model.units.get("length"))
