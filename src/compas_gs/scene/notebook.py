"""The scene object of compas_notebook."""

# pyright: reportMissingImports=false
from __future__ import annotations

import pythreejs as three

from compas_gs.scene.base import DiagramObject

_TEXT_HEIGHT = 0.025


class NotebookDiagram(DiagramObject):
    """One set of lines for each colour and width, and a sprite for each label."""

    def draw(self) -> list[three.Object3D]:
        marks, groups = self.marks(), {}
        for line in marks.strokes():
            groups.setdefault((line.color, 1 + round(4 * line.weight)), []).append([line.start, line.end])
        self._guids = []
        for (color, width), ends in groups.items():
            material = three.LineMaterial(color=color, linewidth=width)
            self._guids.append(three.LineSegments2(three.LineSegmentsGeometry(positions=ends), material))
        for point, text, color in marks.labels:
            texture = three.TextTexture(string=text, size=64, color=color, squareTexture=False)
            material = three.SpriteMaterial(map=texture, sizeAttenuation=False, transparent=True)
            scale = (0.6 * len(text) * _TEXT_HEIGHT, _TEXT_HEIGHT, 1)
            self._guids.append(three.Sprite(material=material, position=tuple(point), scale=scale))
        return self._guids
