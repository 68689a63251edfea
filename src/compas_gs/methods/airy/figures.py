"""The picture and the CAD objects of `airy`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from compas_gs import wording
from compas_gs.colors import COMPRESSION, INK, TENSION, color_of
from compas_gs.core.arrays import Floats, largest, listed
from compas_gs.drawing import panels
from compas_gs.drawing.canvas import Canvas, View
from compas_gs.drawing.glyphs import flatten
from compas_gs.drawing.objects import bar_items, mesh_item, result_item
from compas_gs.drawing.shapes import Drawing
from compas_gs.methods.airy.polyhedra import Polyhedron
from compas_gs.methods.airy.report import liftings
from compas_gs.methods.airy.result import Airy
from compas_gs.methods.truss.figures import SolutionFigures
from compas_gs.sheet import Item, Sheet

_LEGEND = "A valley is tension and a ridge compression. The polyhedra's heights are not to scale."


class AiryFigures(SolutionFigures[Airy]):
    def panels(self, form_title: str) -> list[tuple[str, panels.Painter]]:
        """The four objects and the Minkowski sum."""
        airy, subject = self.result, self.subject(exact=True)
        subject = subject if len(subject.forces) <= panels.LABELLED else replace(subject, labels="none")
        maxwell = replace(self.solution._planar(), points=airy.planes[:, :2], perpendicular=True)
        return [
            ("Stress function", partial(_paint_polyhedron, airy._form_polyhedron, len(subject.loads) > 0)),
            ("Its polar: the force polyhedron", partial(_paint_polyhedron, airy._force_polyhedron, False)),
            (f"Minkowski sum, blend {airy._blend:g}", self._paint_minkowski),
            (form_title, panels.form_painter(subject)),
            ("Force diagram (Maxwell, perpendicular)", panels.force_painter(subject, maxwell)),
        ]

    def _paint_minkowski(self, canvas: Canvas, box: panels.Box) -> None:
        minkowski, corners = self.result._minkowski, self.result.minkowski(self.result._blend)
        if len(corners):
            corners = View.fit(corners.reshape(-1, 2), box, panels.MARGINS).place(corners)
        for piece in listed(np.argsort(-np.abs(minkowski.areas))):
            area = float(minkowski.areas[piece])
            fill = panels.tint(TENSION if area > 0 else COMPRESSION, 0.3)
            title = f"bar {minkowski.bars[piece]}: T L = {wording.number(area)}"
            canvas.path(corners[piece, [0, 1, 2, 3, 0]], color_of(area), 0.6, fill=fill, title=title)

    def drawing(self) -> Drawing:
        airy, shown, title = self.result, self.panels("Form diagram"), self.solution._loaded.title
        if len(airy.equivalent.bars) > len(airy.bars):
            shown.append(("Equivalent self-stressed truss", panels.bars_painter(*airy.equivalent)))
        is_labelled = len(airy.bars) <= panels.LABELLED
        return panels.panel_plate(title, liftings(airy) + _LEGEND, shown, self.captions(), is_labelled)

    def sheet(self) -> Sheet:
        sheet = super().sheet()
        sheet.items += self.row(with_equivalent=True)
        return sheet

    def row(self, with_equivalent: bool) -> list[Item]:
        """The polyhedra and the Minkowski sum, in a row behind the form. Each is as wide as that, and has its name."""
        airy, model, items = self.result, self.model, []
        width = largest(np.ptp(model.nodes, axis=0)) or 1.0
        corner = np.array([model.nodes[:, 0].min(), model.nodes[:, 1].max() + 0.6 * width])

        def placed(points: Floats, name: str) -> Floats:
            items.append(replace(result_item("dot", model.in_space(corner[None]), name, INK), name=name))
            points = (points - points.min(axis=0)) * width / (largest(np.ptp(points[:, :2], axis=0)) or 1.0)
            points = model.in_space(points[:, :2] + corner) + points[:, 2:].sum(axis=1, keepdims=True) * model.normal
            corner[0] += 1.2 * width
            return points

        polyhedra = {"Stress function": airy._form_polyhedron, "Force polyhedron": airy._force_polyhedron}
        for name, (vertices, faces) in polyhedra.items():
            if faces:
                items.append(mesh_item(placed(panels.in_proportion(vertices), name), faces, name))
        if len(airy._minkowski.bars):
            rectangles = placed(airy.minkowski(airy._blend).reshape(-1, 2), "Minkowski sum").reshape(-1, 4, 3)
            for ring, area in zip(rectangles[:, [0, 1, 2, 3, 0]], airy._minkowski.areas.tolist()):
                if area:
                    items.append(result_item("polyline", ring, "Minkowski sum", color_of(area), area=repr(area)))
        if with_equivalent and len(airy.equivalent.bars) > len(airy.bars):
            nodes, bars, forces = airy.equivalent
            items.extend(bar_items(placed(nodes, "Equivalent truss"), bars, forces, "Equivalent truss"))
        return items


def _paint_polyhedron(polyhedron: Polyhedron, level: bool, canvas: Canvas, box: panels.Box) -> None:
    """Shaded faces, with every edge faintly over them, since faces may pass through one another.

    `level` takes away the best-fitting plane, which changes no fold.
    """
    vertices = polyhedron.vertices - polyhedron.vertices.mean(axis=0)
    if level:
        vertices[:, 2] -= vertices[:, :2] @ np.linalg.lstsq(vertices[:, :2], vertices[:, 2], None)[0]
    vertices = panels.in_proportion(vertices)
    points = View.fit(flatten(vertices), box, panels.MARGINS).place(flatten(vertices))
    width = min(0.9, 12 / np.sqrt(len(polyhedron.faces) + 1))
    for face, fill in panels.shaded_faces(vertices, polyhedron.faces):
        canvas.path(points[[*face, face[0]]], "#39424c", width, fill=fill)
    for face in polyhedron.faces if len(polyhedron.faces) < 60 else ():
        canvas.path(points[[*face, face[0]]], "#39424c", 0.25)
