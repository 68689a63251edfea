"""The report and the figures of a `Study`."""

from __future__ import annotations

from abc import abstractmethod
from typing import TypeVar, cast

from compas_gs import wording
from compas_gs.drawing.objects import scene_items
from compas_gs.drawing.panels import Painter, panel_plate
from compas_gs.drawing.plate import FORCE_KEY, Key
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.drawing.shapes import Drawing
from compas_gs.operation.study import Study
from compas_gs.operation.views import Figures, Report, checked, paragraphs, table
from compas_gs.report import Block, Paragraph
from compas_gs.sheet import Item, Sheet

Shown = TypeVar("Shown", bound=Study, covariant=True)


class StudyReport(Report[Shown]):
    """The title, the summary, the details, the certificate and the notes."""

    @abstractmethod
    def summary(self) -> list[str]:
        """A few sentences, of which the first is the headline."""

    def details(self, rows: int | None) -> list[Block]:
        header, *body = self.table()
        return table(list(map(str, header)), body, most=rows)

    def headline(self) -> str:
        return self.summary()[0]

    def blocks(self, rows: int | None) -> list[Block]:
        study = self.result
        units = "".join(f", {kind}s in {wording.printable(unit)}" for kind, unit in study._units.items())
        opening = [Paragraph(study._title + units, "title"), *map(Paragraph, self.summary())]
        return [*opening, *self.details(rows), *checked(study.certificate), *paragraphs(study.notes)]


class StudyFigures(Figures[Shown]):
    """Scenes, as the panels of a plate with the summary for captions, and as CAD objects."""

    key: Key = FORCE_KEY

    @abstractmethod
    def scenes(self) -> list[Scene]: ...

    def panels(self) -> list[tuple[str, Painter]]:
        return panels_of(self.scenes())

    def items(self) -> list[Item]:
        return scene_items(self.scenes(), self.result._given.data.get("plane"))

    def drawing(self) -> Drawing:
        study, panels = self.result, self.panels()
        headline, *rest = cast(StudyReport[Study], study._report).summary()
        captions = [*rest, *(f"Warning: {note.message}" for note in study.notes if note.kind == "warning")]
        return panel_plate(study._title, headline, panels, captions, True, 2 if len(panels) == 4 else 3, self.key)

    def sheet(self) -> Sheet:
        return Sheet(self.items(), None, self.result._units.get("length"))
