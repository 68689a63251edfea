"""The result of `form`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.drawing.cad import Draftsman
from compas_gs.drawing.glyphs import Subject
from compas_gs.drawing.plate import plate
from compas_gs.drawing.shapes import Drawing
from compas_gs.io.sources import Loaded
from compas_gs.methods.truss.check_reading import bars_on_lines
from compas_gs.legacy.figures import sealed_sheet
from compas_gs.legacy.report import checked, heading, paragraphs
from compas_gs.legacy.result import Settings
from compas_gs.legacy.output import Computed
from compas_gs.legacy.contents import Contents
from compas_gs.report import Block, Table
from compas_gs.sheet import Sheet
from compas_gs.statics.structure import Structure

if TYPE_CHECKING:
    from compas_gs.diagrams import FormDiagram


class Form(Computed):
    """A structure as it was read, with the notes on how."""

    def __init__(self, loaded: Loaded) -> None:
        self._loaded, self._source = loaded, loaded.path
        self.notes = loaded.notes

    @property
    def model(self) -> dict[str, Any]:
        """The model file."""
        return self._loaded.model.to_dict()

    @cached_property
    def form(self) -> FormDiagram:
        """The form diagram as a COMPAS graph."""
        from compas_gs.diagrams import FormDiagram

        return FormDiagram.from_model(self.model)

    def to_dict(self) -> dict[str, Any]:
        settings = Settings.merged(self._loaded.options, {})._asdict()
        checks, notes = [check.to_dict() for check in self.certificate], [note._asdict() for note in self.notes]
        return {"model": self.model, "settings": settings, "certificate": checks, "notes": notes}

    def _checks(self) -> Iterator[Check]:
        model, drawing = self._loaded.model, self._loaded.drawing
        if drawing is not None and model.bar_lines:
            polylines = [item.points for item in drawing.items if item.kind == "polyline"]
            yield bars_on_lines(model.in_space(model.nodes)[model.bars], model.bar_lines, polylines, model.precision())

    def report(self, rows: int | None = 40) -> list[Block]:
        header, *members = ([wording.printable(str(cell)) for cell in row] for row in self._contents().table())
        table = Table(header, members[:rows], {"index", "line"}, [""] * len(members[:rows]))
        return [heading(self._loaded.title, self._loaded.model), table, *checked(self), *paragraphs(self.notes[:rows])]

    def _contents(self) -> Contents:
        return _FormFiles(self._loaded)


class _FormFiles:
    def __init__(self, loaded: Loaded) -> None:
        self._loaded, self._model, self._settings = loaded, loaded.model, Settings.merged(loaded.options, {})
        self._subject = Subject.unsolved(loaded.model, labels=self._settings.labels)

    def model(self) -> dict[str, Any]:
        return self._model.to_dict()

    def drawing(self) -> Drawing:
        captions = [note.message for note in self._loaded.notes if note.kind == "warning"]
        return plate(self._subject, self._loaded.title, "As read, and not solved.", captions[:8])

    def sheet(self) -> Sheet:
        draftsman = Draftsman(self._subject, self._model, Structure(self._model).line_length)
        return sealed_sheet(draftsman, f"{self._loaded.title}. Not solved", self._settings)

    def table(self) -> Iterator[list[Any]]:
        model = self._model
        yield ["kind", "index", "line", "nodes", "given"]
        for kind, entries in (("load", model.loads), ("support", model.supports)):
            for index, entry in enumerate(entries):
                given = wording.vector(entry.force) if isinstance(entry.force, tuple) else "no size"
                yield [kind, index, "" if entry.line is None else entry.line, entry.node, getattr(entry, "type", given)]
        for bar, (first, second) in enumerate(model.bars.tolist()):
            yield ["bar", bar, model.bar_lines[bar] if model.bar_lines else "", f"{first} to {second}", ""]
