"""A masonry arch with its lines of thrust."""

from __future__ import annotations

import math

import numpy as np

from compas_gs.colors import COMPRESSION, EXTERNAL, FAINT, INK, MOTION, PAPER, TENSION
from compas_gs.core.arrays import Floats, norms, unit_rows
from compas_gs.drawing.load_marks import short
from compas_gs.drawing.panels import tint
from compas_gs.drawing.scene import FORCE_DIAGRAM, Construction, Scene
from compas_gs.methods.arch.masonry import Masonry
from compas_gs.methods.arch.pier import tie_ends
from compas_gs.methods.arch.ring import Ring, fill_polygons
from compas_gs.methods.arch.thrust import ThrustLine
from compas_gs.methods.funicular import load_marks as marks
from compas_gs.methods.funicular.strings import Forces

STONE = "#f1ece2"
COLORS = {"least thrust": COMPRESSION, "greatest thrust": "#7a3fb0"}


def draw_ring(scene: Scene, ring: Ring, thirds: bool = False) -> None:
    scene.ring([*ring.intrados, *ring.extrados[::-1]], INK, 1.0, fill=STONE)
    for joint in list(zip(*ring))[1:-1] if len(ring.intrados) <= 200 else ():
        scene.line(joint, FAINT, 0.35)
    for edge in ring.thinned(1 / 3) if thirds else ():
        scene.line(edge, FAINT, 0.5, dashed=True)


def draw_line(scene: Scene, line: ThrustLine, color: str, hinges: bool = True) -> None:
    """A line that leaves the ring has no hinges."""
    scene.line(line.points, color, 1.7)
    for joint, _ in line.hinges if hinges and np.abs(line.offsets).max() < 1.001 else ():
        scene.dot(line.points[joint], "", color, PAPER, 3.6)


def pier_outlines(masonry: Masonry) -> list[Floats]:
    """Each with the skewback that a sloping springing rests on."""
    outlines = []
    for outline, tip in zip(masonry.outlines, masonry.ring.extrados[[0, -1]]):
        left, right = np.sort(outline[2:, 0])
        if left < tip[0] < right and tip[1] > outline[3, 1]:
            outlines.append(np.array([*outline[:3], [tip[0], outline[3, 1]], tip, outline[3]]))
        else:
            outlines.append(outline)
    return outlines


def draw_supports(scene: Scene, masonry: Masonry) -> None:
    """The piers and the tie."""
    for outline in pier_outlines(masonry):
        scene.during(0, layer="Piers").ring(outline, INK, 1.0)
    if masonry.tied:
        scene.during(0, layer="Tie").line(tie_ends(masonry.ring), TENSION, 1.6, text="tie")


def draw_loads(scene: Scene, masonry: Masonry) -> None:
    """A load that is given off the masonry is joined to the place where it acts."""
    ring, loading, level = masonry.ring, masonry.loading, masonry.level
    top = max(float(ring.extrados[:, 1].max()), -math.inf if level is None else level)
    marks.draw_loads(scene, loading, top + 0.02 * ring.size, ring.size)
    for point, place in zip(loading.forces.points, masonry.places):
        if place.moved:
            scene.line([point, place.point], EXTERNAL, 0.7, dashed=True)


def arch_steps(masonry: Masonry, lines: dict[str, ThrustLine], units: dict[str, str]) -> Construction:
    ring = masonry.ring
    form = Scene("Lines of thrust, with their hinges and the middle third", units.get("length", ""), placed=True)
    force = Scene(FORCE_DIAGRAM, units.get("force", ""))
    for polygon in () if masonry.level is None else fill_polygons(ring, masonry.level):
        form.during(1, layer="Loads").ring(polygon, tint(FAINT, 0.12), 0.4, fill=tint(FAINT, 0.12))
    draw_ring(form.during(1, layer="Arch"), ring, thirds=True)
    draw_loads(form.during(1, layer="Loads"), masonry)
    loads = Forces(ring.intrados[1:], np.diff(next(iter(lines.values())).forces, axis=0))
    marks.draw_load_line(force.during(2), loads)
    sentences = [
        "Cut the arch into voussoirs, and find the weight and the load on each.",
        "Lay these end to end, from left to right: this is the load line.",
    ]
    for name, line in lines.items():
        step, color = len(sentences) + 1, COLORS.get(name, MOTION)
        marks.draw_rays(force.during(step), loads.line, -line.forces[0], f"H = {short(line.thrust)}", color)
        draw_line(form.during(step + 1, layer=name.capitalize()), line, color)
        sentences += [
            f"Take the pole for the {name}, {short(line.thrust)} from the load line, and draw its rays.",
            "Each ray is the force on one joint; a hinge forms where its line touches a face of the arch.",
        ]
    return Construction([form, force], sentences)


def cone_scene(ring: Ring, lines: dict[str, ThrustLine], friction: float) -> Scene:
    """At up to 13 joints: the cone of friction, and the direction of each line's force."""
    scene, half = Scene(f"Cones of friction, for μ = {friction:g}", None), math.atan(friction)
    draw_ring(scene, ring)
    shown = np.unique(np.linspace(0, len(ring.intrados) - 1, 13).round().astype(int))
    middles = ring.thinned(0.0).intrados
    reach = 0.6 * float(np.median(norms(np.diff(middles[shown], axis=0))))
    for joint in shown:
        at, (x, y) = middles[joint], ring.normals[joint] * (1 if 2 * joint > len(middles) else -1)
        angles = math.atan2(y, x) + np.linspace(-half, half, 9)
        rim = at + reach * np.column_stack([np.cos(angles), np.sin(angles)])
        scene.ring([at, *rim], FAINT, 0.5, fill=tint(EXTERNAL, 0.18))
        for name, line in lines.items():
            tip = at + 1.15 * reach * unit_rows(line.forces[joint]) * np.sign(line.forces[joint] @ [x, y])
            scene.line([at, tip], COLORS.get(name, MOTION), 1.3)
    return scene
