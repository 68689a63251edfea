"""The pictures and the steps of an arch: its lines of thrust, its mechanism, its least thickness and its tilt test."""

from __future__ import annotations

import math

import numpy as np

from compas_gs.colors import COMPRESSION, EXTERNAL, FAINT, INK, MOTION, PAPER, STONE, TENSION
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.drawing.panels import tint
from compas_gs.drawing.scene import FORCE_DIAGRAM, Construction, Scene, short
from compas_gs.methods.arch.assessment import SIDES, Assessment
from compas_gs.methods.arch.masonry import Masonry
from compas_gs.methods.arch.pier import tie_ends
from compas_gs.methods.arch.result import Arch
from compas_gs.methods.arch.ring import Ring, fill_polygons
from compas_gs.methods.arch.thrust import ThrustLine
from compas_gs.methods.funicular import load_marks as marks
from compas_gs.methods.funicular.strings import Forces
from compas_gs.operation.study_views import StudyFigures
from compas_gs.wording import number

COLORS = {"least thrust": COMPRESSION, "greatest thrust": "#7a3fb0"}


class ArchFigures(StudyFigures[Arch]):
    key = (*COLORS.items(), ("limit state", MOTION), ("load", EXTERNAL))

    def steps(self) -> tuple[str, Construction]:
        result = self.result
        return result._title, _arch_steps(result._masonry, result._assessment.shown, result._units)

    def scenes(self) -> list[Scene]:
        result, masonry, assessment = self.result, self.result._masonry, self.result._assessment
        form, force = self.steps()[1].scenes
        for outline in _pier_outlines(masonry):
            form.during(0, layer="Piers").ring(outline, INK, 1.0)
        if masonry.tied:
            form.during(0, layer="Tie").line(tie_ends(masonry.ring), TENSION, 1.6, text="tie")
        for name, line in assessment.lines.items():
            for start, base in zip(line.points[[0, -1]], masonry.bases(line)):
                form.during(0, layer="Piers").line([start, base.point], COLORS[f"{name} thrust"], 1.0, dashed=True)
        cones = _cone_scene(masonry.ring, assessment.shown, result.friction)
        return [form, force, cones, *_limit_scenes(masonry, assessment, result._units.get("length", ""))]


def _draw_ring(scene: Scene, ring: Ring, thirds: bool = False) -> None:
    scene.ring([*ring.intrados, *ring.extrados[::-1]], INK, 1.0, fill=STONE)
    for joint in list(zip(*ring))[1:-1] if len(ring.intrados) <= 200 else ():
        scene.line(joint, FAINT, 0.35)
    for edge in ring.thinned(1 / 3) if thirds else ():
        scene.line(edge, FAINT, 0.5, dashed=True)


def _draw_line(scene: Scene, line: ThrustLine, color: str, hinges: bool = True) -> None:
    """A line that leaves the ring has no hinges."""
    scene.line(line.points, color, 1.7)
    for joint, _ in line.hinges if hinges and np.abs(line.offsets).max() < 1.001 else ():
        scene.dot(line.points[joint], "", color, PAPER, 3.6)


def _pier_outlines(masonry: Masonry) -> list[Floats]:
    """Each with the skewback that a sloping springing rests on."""
    outlines = []
    for outline, tip in zip(masonry.outlines, masonry.ring.extrados[[0, -1]]):
        left, right = np.sort(outline[2:, 0])
        if left < tip[0] < right and tip[1] > outline[3, 1]:
            outline = np.array([*outline[:3], [tip[0], outline[3, 1]], tip, outline[3]])
        outlines.append(outline)
    return outlines


def _draw_loads(scene: Scene, masonry: Masonry) -> None:
    """A load that is given off the masonry is joined to the place where it acts."""
    ring, loading, level = masonry.ring, masonry.loading, masonry.level
    top = max(float(ring.extrados[:, 1].max()), -math.inf if level is None else level)
    marks.draw_loads(scene, loading, top + 0.02 * ring.size, ring.size)
    for point, place in zip(loading.forces.points, masonry.places):
        if place.moved:
            scene.line([point, place.point], EXTERNAL, 0.7, dashed=True)


def _arch_steps(masonry: Masonry, lines: dict[str, ThrustLine], units: dict[str, str]) -> Construction:
    ring = masonry.ring
    form = Scene("Lines of thrust, with their hinges and the middle third", units.get("length", ""), placed=True)
    force = Scene(FORCE_DIAGRAM, units.get("force", ""))
    for polygon in () if masonry.level is None else fill_polygons(ring, masonry.level):
        form.during(1, layer="Loads").ring(polygon, tint(FAINT, 0.12), 0.4, fill=tint(FAINT, 0.12))
    _draw_ring(form.during(1, layer="Arch"), ring, thirds=True)
    _draw_loads(form.during(1, layer="Loads"), masonry)
    loads = Forces(ring.intrados[1:], np.diff(next(iter(lines.values())).forces, axis=0))
    marks.draw_load_line(force.during(2), loads)
    sentences = [
        "Cut the arch into voussoirs, and find the weight and the load on each.",
        "Lay these end to end, from left to right: this is the load line.",
    ]
    for name, line in lines.items():
        step, color = len(sentences) + 1, COLORS.get(name, MOTION)
        marks.draw_rays(force.during(step), loads.line, -line.forces[0], f"H = {short(line.thrust)}", color)
        _draw_line(form.during(step + 1, layer=name.capitalize()), line, color)
        sentences += [
            f"Take the pole for the {name}, {short(line.thrust)} from the load line, and draw its rays.",
            "Each ray is the force on one joint; a hinge forms where its line touches a face of the arch.",
        ]
    return Construction([form, force], sentences)


def _cone_scene(ring: Ring, lines: dict[str, ThrustLine], friction: float) -> Scene:
    """At up to 13 joints: the cone of friction, and the direction of each line's force."""
    scene, half = Scene(f"Cones of friction, for μ = {friction:g}", None), math.atan(friction)
    _draw_ring(scene, ring)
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


def _limit_scenes(masonry: Masonry, assessment: Assessment, unit: str) -> list[Scene]:
    """How it fails, or else how thin it could be; then the tilt test, if there is one."""
    given, collapse = assessment.given, assessment.given.collapse
    if collapse is not None and collapse.motion is not None:
        scene = Scene(f"Collapse, at a load factor of {number(collapse.line.factor, 4)}", unit)
        _draw_mechanism(scene, masonry, collapse.motion, collapse.line)
        _draw_loads(scene, masonry)
    elif given.loaded.motion is not None:
        scene = Scene("The mechanism by which it falls", unit)
        _draw_mechanism(scene, masonry, given.loaded.motion, None)
        _draw_loads(scene, masonry)
    else:
        scene = _thinnest(masonry, assessment, unit)
    side = given.weaker_side
    if side is None or (motion := given.tilts[side].motion) is None:
        return [scene]
    return [scene, _tilted(masonry, motion, given.tilts[side].line, SIDES[side], unit)]


def _draw_mechanism(scene: Scene, masonry: Masonry, motion: Floats, line: ThrustLine | None) -> None:
    """The blocks as they stand, and the outline of each rigid part as it begins to move."""
    ring, mechanism, piers = masonry.ring, masonry.mechanism(motion), masonry.outlines
    for outline in _pier_outlines(masonry):
        scene.ring(outline, INK, 1.0, fill=STONE)
    _draw_ring(scene, ring)
    if masonry.tied:
        scene.line(tie_ends(ring), TENSION, 1.6)
    moved = mechanism.displaced(np.concatenate([piers[:1], ring.voussoirs, piers[1:]]), 0.045 * mechanism.joints.size)
    moving, shift = np.abs(motion).max(axis=1) > 1e-9 * largest(motion), len(piers) // 2
    giving = {joint - shift for joint in (*mechanism.hinges(), *mechanism.slips())}
    cuts = sorted({0, len(ring.voussoirs)} | (giving & set(range(len(ring.voussoirs)))))
    for first, last in zip(cuts, cuts[1:]):
        if moving[first + shift]:
            part = moved[first + shift : last + shift]
            scene.ring([*part[:, 0], part[-1, 1], part[-1, 2], *part[::-1, 3]], MOTION, 0.9, dashed=True)
    for end in (0, -1) if shift else ():
        if moving[end]:
            scene.ring(moved[end], MOTION, 0.9, dashed=True)
    if line is not None:
        _draw_line(scene, line, MOTION, hinges=False)
    for point in mechanism.hinges().values():
        scene.dot(point, "", MOTION, PAPER, 3.6)
    for joint in mechanism.slips():
        scene.line([face[joint] for face in mechanism.joints], MOTION, 2.6, text="slides")


def _thinnest(masonry: Masonry, assessment: Assessment, unit: str) -> Scene:
    scene, (share, fit) = Scene("The line nearest to the centre", unit), assessment.around[0]
    _draw_ring(scene, masonry.ring)
    if assessment.share is not None:
        thin, scene.title = masonry.ring.thinned(share), "The thinnest arch that stands"
        scene.ring([*thin.intrados, *thin.extrados[::-1]], FAINT, 0.8, dashed=True)
    touching = fit.line._replace(offsets=(1.0001 * fit.line.offsets).clip(-1, 1))
    _draw_line(scene, touching, MOTION, hinges=assessment.share is not None)
    return scene


def _tilted(masonry: Masonry, motion: Floats, line: ThrustLine, sense: float, unit: str) -> Scene:
    """On a table that is turned until the weights, with their sideways share, act straight down."""
    angle = math.atan(line.factor)
    scene = Scene(f"Tilt test: it falls at {math.degrees(angle):.1f}°, or {number(line.factor, 3)} g", unit)
    _draw_mechanism(scene, masonry, motion, line)
    corners = np.concatenate([*masonry.ring, *masonry.outlines])
    (left, bottom), right = corners.min(axis=0), corners[:, 0].max()
    table = np.array([[left, bottom], [right, bottom]]) + np.outer([-0.08, 0.08], [right - left, 0])
    scene.line(table, INK, 1.6)
    cosine, sine, pivot = math.cos(angle), -sense * math.sin(angle), table[int(sense > 0)]
    turn = np.array([[cosine, sine], [-sine, cosine]])
    scene.marks = [mark._replace(points=pivot + (mark.points - pivot) @ turn) for mark in scene.marks]
    scene.line([pivot, pivot - [sense * np.ptp(table[:, 0]), 0]], FAINT, 0.8, text=f"{math.degrees(angle):.1f}°")
    turned = pivot + (corners - pivot) @ turn
    corner = np.array([sense * (sense * turned[:, 0]).max(), turned[:, 1].max()])
    scene.arrow(corner, corner - [0, 0.12 * masonry.ring.size], EXTERNAL, "g")
    return scene
