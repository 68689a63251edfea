"""The diagrams of a vault: its section, its buckling mode, its stresses and its thrust zone."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from compas_gs.colors import COMPRESSION, FAINT, INK, MOTION, TENSION
from compas_gs.core.arrays import Floats, largest
from compas_gs.drawing.load_marks import short
from compas_gs.drawing.panels import tint
from compas_gs.drawing.scene import Scene
from compas_gs.methods.arch.scenes import STONE
from compas_gs.methods.vault.bending import Stress
from compas_gs.methods.vault.buckling import Buckling
from compas_gs.methods.vault.gaussian import Gaussian, Wind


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


def stress_scene(x: Floats, stresses: Floats, worst: Sequence[Stress]) -> Scene:
    """The envelope of (k, stations) stresses and of their mirror images, along the span. Tension is drawn upwards."""
    scene, both = Scene("Worst stresses along the span", None), np.vstack([stresses, stresses[:, ::-1]])
    scale = 0.25 * x[-1] / largest(both)
    for bound, color in ((both.min(axis=0).clip(max=0), COMPRESSION), (both.max(axis=0).clip(min=0), TENSION)):
        if bound.any():
            outline = np.column_stack([x, scale * bound])[::4]
            scene.ring([[0, 0], *outline, [x[-1], 0]], color, 1.0, fill=tint(color, 0.15))
    scene.line([[0, 0], [x[-1], 0]], INK, 1.6)
    for entry in worst:
        scene.dot([entry.x, scale * entry.stress], short(entry.stress), TENSION if entry.stress > 0 else COMPRESSION)
    return scene
