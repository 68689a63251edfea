"""Marks that the constructions share: loads, the load line and the rays."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from compas_gs.colors import EXTERNAL, FAINT
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.drawing.panels import tint
from compas_gs.drawing.scene import FEW, Scene, short
from compas_gs.methods.funicular.loading import Loading, distinct
from compas_gs.methods.funicular.strings import Forces


def draw_loads(scene: Scene, loading: Loading, level: float, size: float, at: Floats | None = None) -> None:
    """Point loads as arrows, at their points or `at` others, and line loads as a band from a level upwards."""
    forces, few = loading.forces, len(loading.forces.points) <= FEW
    for index, (point, vector) in enumerate(zip(forces.points if at is None else at, forces.vectors)):
        scene.force(point, vector, EXTERNAL, f"F{index} = {short(norms(vector))}" if few else "", 38 if few else 20)
    edges = distinct(loading.strips[:, :2].ravel(), 0.0)
    sizes = loading.intensity((edges[1:] + edges[:-1]) / 2)
    for start, end, load in zip(edges, edges[1:], sizes):
        if load:
            top = level + 0.06 * size * abs(load) / largest(sizes)
            band = [(start, level), (end, level), (end, top), (start, top)]
            scene.ring(band, EXTERNAL, 0.8, fill=tint(EXTERNAL, 0.12))
            for x in np.linspace(start, end, int(12 * (end - start) / size) + 2):
                scene.arrow((x, top if load > 0 else level), (x, level if load > 0 else top), EXTERNAL, width=0.7)
            scene.label(((start + end) / 2, top + 0.025 * size), f"q = {short(load)}", EXTERNAL)


def draw_load_line(scene: Scene, forces: Forces, names: Sequence[str] = ()) -> None:
    line = forces.line
    if len(forces.points) > FEW:
        scene.line(line, EXTERNAL, 1.8)
        scene.arrow(line[-2], line[-1], EXTERNAL)
        return
    for index, (start, end) in enumerate(zip(line, line[1:])):
        scene.arrow(start, end, EXTERNAL, names[index] if names else short(norms(end - start)), 1.8)


def names_of(forces: Forces, loading: Loading) -> list[str]:
    """F and its number, for each force that is one of the point loads."""
    given = loading.forces
    slack = 1e-9 * largest(forces.points)

    def name(point: Floats, vector: Floats) -> str:
        arms = given.points - point
        same = norms(given.vectors - vector) <= 1e-12 * norms(vector)
        same &= np.abs(arms @ (unit_rows(vector)[::-1] * [1, -1])) <= slack
        return f"F{same.argmax()}" if same.any() else ""

    return [name(*force) for force in zip(forces.points, forces.vectors)]


def draw_rays(scene: Scene, line: Floats, pole: Floats, name: str, color: str) -> None:
    for point in line:
        scene.line([pole, point], color, 0.8 if len(line) <= FEW + 1 else 0.4)
    scene.dot(pole, name, color)


def draw_actions(scene: Scene, starts: Floats, ends: Floats) -> None:
    """The lines of action, from where each force acts to where a polygon meets it."""
    for start, end in zip(starts, ends) if len(starts) <= 3 * FEW else ():
        scene.line([start, end], FAINT, 0.5, dashed=True)
