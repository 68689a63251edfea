"""Designs to compare: all at one scale, with their Minkowski sums."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from compas_gs.colors import EXTERNAL, MOTION, color_of
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.drawing.panels import Piece, prism_faces, tint
from compas_gs.drawing.scene import Scene
from compas_gs.methods.optimise.outline import rings_of
from compas_gs.methods.optimise.search import Design
from compas_gs.model.model import Model
from compas_gs.planar.minkowski import Minkowski

BLEND = 0.25


def design_scenes(model: Model, designs: Mapping[str, Design], loads: Floats | None = None) -> list[Scene]:
    """One for each title, with one scale of length, and one of line weight by force."""
    peak = max(largest(design.forces) for design in designs.values())
    return _at_one_scale([_design_scene(title, model, design, peak, loads) for title, design in designs.items()])


def _design_scene(title: str, model: Model, design: Design, peak: float, loads: Floats | None) -> Scene:
    scene = Scene(title, None if loads is None else model.units.get("length", ""))
    nodes, outline = design.nodes, model.others.get("design", {}).get("within")
    if outline and model.dimension == 2:
        for ring in rings_of(outline):
            scene.ring(ring, tint(MOTION, 0.6), 0.8)
    thin = min(1.0, 12 / np.sqrt(len(design.forces)))
    for ends, force in zip(nodes[model.bars], design.worst_forces.tolist()):
        scene.line(ends, color_of(force), thin * (0.8 + 3.2 * abs(force) / peak), dashed=force == 0, value=force)
    for support in model.supports if model.dimension == 2 else ():
        way = np.array(support.direction or (0.0, 1.0))
        scene.support(nodes[support.node], "pin" if support.type == "pin" else "roller", -way if way[1] >= 0 else way)
    for support in model.supports if model.dimension == 3 else ():
        scene.dot(nodes[support.node], width=3.5)
    for load, vector in zip(model.loads, () if loads is None else loads):
        around = model.bars[(model.bars == load.node).any(axis=1)]
        blocked = (unit_rows(nodes[around.ravel()] - nodes[load.node]) @ unit_rows(vector)).min(initial=0.0) < -0.7
        scene.force(nodes[load.node], vector, EXTERNAL, length=22 * thin, gap=-2 if blocked else 2)
    return scene


def _at_one_scale(scenes: list[Scene]) -> list[Scene]:
    every = np.concatenate([mark.points for scene in scenes for mark in scene.marks] or [np.zeros((1, 2))])
    for scene in scenes:
        scene.frame = every
    return scenes


def minkowski_scenes(titles: Sequence[str], sums: Sequence[Minkowski]) -> list[Scene]:
    """With one scale of force for all, so that their areas are in the ratio of their load paths."""
    form = max(largest(np.ptp(total.form.reshape(-1, 2), axis=0)) for total in sums)
    force = max(largest(np.ptp(total.force.reshape(-1, 2), axis=0)) for total in sums)
    scenes = [Scene(title, None) for title in titles]
    for scene, total in zip(scenes, sums):
        centred = total.force - total.force.mean(axis=(0, 1))
        corners = (1 - BLEND) * total.form + BLEND * form / (force or 1.0) * centred
        for piece in np.argsort(-np.abs(total.areas)):
            color = color_of(float(total.areas[piece]))
            if abs(total.areas[piece]) > 1e-6 * largest(total.areas):
                scene.ring(corners[piece], color, 0.6, fill=tint(color, 0.3))
    return _at_one_scale(scenes)


def square_prisms(model: Model, design: Design, peak: float) -> list[Piece]:
    """A prism on each bar, whose section is in proportion to its force."""
    pieces, width = [], 0.05 * largest(np.ptp(design.nodes, axis=0))
    for ends, force in zip(design.nodes[model.bars], design.worst_forces.tolist()):
        normals = np.linalg.svd((ends[1] - ends[0])[None] / norms(ends[1] - ends[0]))[2][1:]
        first, second = normals * width * np.sqrt(abs(force) / peak)
        corners = (ends[:, None] + np.array([first, second, -first, -second])).reshape(-1, 3)
        pieces += [(corners[face], color_of(force)) for face in prism_faces(4) if force]
    return pieces
