"""What the scene objects of all contexts share."""

from __future__ import annotations

from typing import cast

from compas.scene import SceneObject

from compas_gs import diagrams
from compas_gs.diagrams.affine import Affine
from compas_gs.scene.marks import Marks, marks_of


class DiagramObject(SceneObject):
    """A form or force diagram in a scene. Unless `show_labels` is given, only a small diagram has labels."""

    def __init__(self, *arguments: object, show_labels: bool | None = None, **settings: object) -> None:
        super().__init__(*arguments, **settings)  # pyright: ignore[reportArgumentType]
        self.show_labels = show_labels

    def own_marks(self) -> Marks:
        """The marks before the scene's transformations."""
        return marks_of(cast(diagrams.FormDiagram, self.item), self.show_labels)

    def marks(self) -> Marks:
        """The marks in their place in the scene."""
        return self.own_marks().moved(Affine.of_matrix(self.worldtransformation.matrix))
