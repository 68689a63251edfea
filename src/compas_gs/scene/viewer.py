"""The scene object of compas_viewer."""

# pyright: reportMissingImports=false
from __future__ import annotations

from compas.colors import Color
from compas_viewer.scene import Tag, ViewerSceneObject

from compas_gs.diagrams.affine import Vector
from compas_gs.scene.base import DiagramObject


class ViewerDiagram(DiagramObject, ViewerSceneObject):
    """Coloured lines, all of the one `linewidth` that the viewer gives an object, with the labels as its children."""

    def __init__(self, *arguments: object, **settings: object) -> None:
        super().__init__(*arguments, **settings)  # pyright: ignore[reportArgumentType]
        for point, text, color in self.own_marks().labels:
            self.add(Tag(text, point, Color.from_hex(color), height=20, horizontal_align="center"))

    def _read_lines_data(self) -> tuple[list[Vector], list[Color], list[list[int]]] | None:
        strokes = list(self.own_marks().strokes())
        positions = [point for line in strokes for point in (line.start, line.end)]
        colors = [Color.from_hex(line.color) for line in strokes for _ in range(2)]
        return (positions, colors, [[2 * index, 2 * index + 1] for index in range(len(strokes))]) if strokes else None
