"""The picture and the CAD objects of `edit` and `correct`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from compas_gs.colors import MOTION
from compas_gs.drawing.glyphs import Subject
from compas_gs.drawing.objects import result_item
from compas_gs.drawing.plate import plate
from compas_gs.drawing.shapes import Drawing
from compas_gs.methods.editing.report import summary
from compas_gs.methods.editing.result import Edited
from compas_gs.methods.truss.figures import SolutionFigures
from compas_gs.methods.truss.report import shown_case
from compas_gs.sheet import Sheet


class EditedFigures(SolutionFigures[Edited]):
    def subject(self, exact: bool) -> Subject:
        return replace(super().subject(exact), before=self.result._given.nodes, free=self.result.free)

    def drawing(self) -> Drawing:
        result, remarks = self.result, [note.message for note in self.result._remarks]
        key = "The dashed orange shape is the one before. Orange strokes show where a node could still move."
        others = [caption for caption in self.captions() if caption not in remarks]
        captions = [*remarks[1:], f"{summary(result)} {key}", *others]
        subtitle = f"{result._standing.headline} {shown_case(result)}".strip()
        return plate(self.subject(exact=False), result._loaded.title, subtitle, captions)

    def sheet(self) -> Sheet:
        result, sheet = self.result, super().sheet()
        for node in np.flatnonzero(result.moves.any(axis=1)):
            ends = self.model.in_space(np.array([result._given.nodes[node], result.nodes[node]]))
            sheet.items.append(replace(result_item("polyline", ends, "Moves", MOTION), arrow=1))
        return sheet
