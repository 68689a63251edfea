"""The diagrams of a vault: its section, its buckling mode, its stresses and its thrust zone."""

from __future__ import annotations

import numpy as np

from compas_gs.colors import COMPRESSION, FAINT, INK, MOTION, STONE, TENSION
from compas_gs.core.arrays import largest
from compas_gs.drawing.objects import bar_items, mesh_item, scene_items
from compas_gs.drawing.panels import Painter, bars_painter, tint
from compas_gs.drawing.scene import Scene, short
from compas_gs.methods.vault.buckling import Buckling
from compas_gs.methods.vault.gaussian import Gaussian, Wind
from compas_gs.methods.vault.result import Vault
from compas_gs.methods.vault.stresses import Stresses
from compas_gs.operation.study_views import StudyFigures
from compas_gs.sheet import Item

_MODE = ("buckling mode, or thrust zone", MOTION)


class VaultFigures(StudyFigures[Vault]):
    def __init__(self, result: Vault) -> None:
        super().__init__(result)
        self.key = (("funicular", COMPRESSION), _MODE)
        if result._stresses is not None:
            self.key = (("funicular, compression", COMPRESSION), ("tension", TENSION), _MODE)

    def scenes(self) -> list[Scene]:
        result, unit = self.result, self.result._units.get("length", "")
        mode = mode_scene(result._buckling, result.ends == "fixed", unit)
        if result._stresses is None:
            return [mode]
        scenes = [section_scene(result._shape, unit), mode, stress_scene(result._stresses)]
        return scenes if result._wind is None else [*scenes, zone_scene(result._wind, unit)]

    def panels(self) -> list[tuple[str, Painter]]:
        if self.result._stresses is None:
            return super().panels()
        mesh = self.result._mesh
        painter = bars_painter(mesh.nodes, mesh.bars, mesh.forces, mesh.faces.tolist(), weight=0.4)
        return [("Funiculars, axonometric", painter), *super().panels()]

    def items(self) -> list[Item]:
        """The diagrams of a shell lie on the ground, in front of it."""
        if self.result._stresses is None:
            return super().items()
        (section, mode, *rest), shape, mesh = self.scenes(), self.result._shape, self.result._mesh
        ground = {"origin": [0, -3 * shape.mean_rise - 0.1 * shape.span, 0], "xaxis": [1, 0, 0], "yaxis": [0, 1, 0]}
        funiculars = bar_items(mesh.nodes, mesh.bars, mesh.forces, "Funiculars")
        diagrams = scene_items([mode, section, *rest], ground)
        return [mesh_item(mesh.nodes, mesh.faces.tolist(), "Vault"), *funiculars, *diagrams]


def mode_scene(buckling: Buckling, fixed: bool, unit: str) -> Scene:
    scene, (_, axis, mode) = Scene("Buckling mode", unit, placed=True), buckling
    scene.line(axis, COMPRESSION, 2.0)
    scene.line(axis + 0.035 * axis[-1, 0] * mode, MOTION, 1.6)
    for point, outward in zip(axis[[0, -1]], axis[[0, -1]] - axis[[1, -2]]):
        scene.support(point, *(("fixed", outward) if fixed else ("pin",)))
    return scene


def section_scene(shape: Gaussian, unit: str) -> Scene:
    scene = Scene("Section at the crown", unit)
    scene.line(np.column_stack([shape.across, shape.rises]), INK, 3.0)
    for third in (1 / 3, 2 / 3):
        level = shape.rises.min() + third * shape.wave
        scene.line([[0, level], [shape.width, level]], FAINT, 0.6, dashed=True)
    return scene


def zone_scene(wind: Wind, unit: str) -> Scene:
    scene, (axis, depths, offsets, _) = Scene("Thrust zone under wind, and the middle third", unit), wind
    raised = [axis + np.outer(lift, [0, 1]) for lift in (depths / 2, -depths / 2, depths / 6, -depths / 6)]
    scene.ring([*raised[0], *raised[1][::-1]], INK, 0.8, fill=STONE)
    lines = [axis + np.outer(bound([offsets, offsets[::-1]], axis=0), [0, 1]) for bound in (np.max, np.min)]
    scene.ring([*lines[0], *lines[1][::-1]], MOTION, 0.8, fill=tint(MOTION, 0.5))
    for edge in raised[2:]:
        scene.line(edge, FAINT, 0.6, dashed=True)
    return scene


def stress_scene(stresses: Stresses) -> Scene:
    """The envelope of the stresses and of their mirror images, along the span. Tension is drawn upwards."""
    scene, (x, fibres, _) = Scene("Worst stresses along the span", None), stresses
    both = np.vstack([fibres, fibres[:, ::-1]])
    scale = 0.25 * x[-1] / largest(both)
    for bound, color in ((both.min(axis=0).clip(max=0), COMPRESSION), (both.max(axis=0).clip(min=0), TENSION)):
        if bound.any():
            outline = np.column_stack([x, scale * bound])[::4]
            scene.ring([[0, 0], *outline, [x[-1], 0]], color, 1.0, fill=tint(color, 0.15))
    scene.line([[0, 0], [x[-1], 0]], INK, 1.6)
    for entry in filter(None, (stresses.compression, stresses.tension)):
        scene.dot([entry.x, scale * entry.stress], short(entry.stress), TENSION if entry.stress > 0 else COMPRESSION)
    return scene
