"""Draws the diagrams in a COMPAS scene: in Rhino, Grasshopper, compas_notebook and compas_viewer.

COMPAS imports this package whenever it looks for plugins of any kind, so a context is imported only once it is there.
"""

from compas.plugins import plugin

from compas_gs import diagrams
from compas_gs.scene.marks import edge_colors

__all__ = ["edge_colors"]


def _register(scene_object: type, context: str) -> None:
    from compas.scene import register

    for diagram in (diagrams.FormDiagram, diagrams.ForceDiagram):
        register(diagram, scene_object, context=context)


@plugin(category="factories", pluggable_name="register_scene_objects", requires=["Rhino"])
def _register_in_rhino() -> None:
    from compas_gs.scene.rhino import GrasshopperDiagram, RhinoDiagram

    _register(RhinoDiagram, "Rhino")
    _register(GrasshopperDiagram, "Grasshopper")


@plugin(category="factories", pluggable_name="register_scene_objects", requires=["compas_notebook.scene"])
def _register_in_notebook() -> None:
    from compas_gs.scene.notebook import NotebookDiagram

    _register(NotebookDiagram, "Notebook")


@plugin(category="factories", pluggable_name="register_scene_objects", requires=["compas_viewer.scene"])
def _register_in_viewer() -> None:
    from compas_gs.scene.viewer import ViewerDiagram

    _register(ViewerDiagram, "Viewer")
