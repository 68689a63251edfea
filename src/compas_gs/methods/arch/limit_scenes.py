"""The limit states of a masonry arch: its mechanism, its least thickness, and its tilt test."""

from __future__ import annotations

import math

import numpy as np

from compas_gs.colors import EXTERNAL, FAINT, INK, MOTION, PAPER, TENSION
from compas_gs.core.arrays import Floats, largest
from compas_gs.drawing.scene import Scene
from compas_gs.methods.arch.assessment import SIDES, Assessment
from compas_gs.methods.arch.masonry import Masonry
from compas_gs.methods.arch.pier import tie_ends
from compas_gs.methods.arch.scenes import STONE, draw_line, draw_loads, draw_ring, pier_outlines
from compas_gs.methods.arch.thrust import ThrustLine
from compas_gs.wording import number


def limit_scenes(masonry: Masonry, assessment: Assessment, unit: str) -> list[Scene]:
    """How it fails, or else how thin it could be; then the tilt test, if there is one."""
    given, collapse = assessment.given, assessment.given.collapse
    if collapse is not None and collapse.motion is not None:
        scene = Scene(f"Collapse, at a load factor of {number(collapse.line.factor, 4)}", unit)
        _draw_mechanism(scene, masonry, collapse.motion, collapse.line)
        draw_loads(scene, masonry)
    elif given.loaded.motion is not None:
        scene = Scene("The mechanism by which it falls", unit)
        _draw_mechanism(scene, masonry, given.loaded.motion, None)
        draw_loads(scene, masonry)
    else:
        scene = _thinnest(masonry, assessment, unit)
    side = given.weaker_side
    if side is None or (motion := given.tilts[side].motion) is None:
        return [scene]
    return [scene, _tilted(masonry, motion, given.tilts[side].line, SIDES[side], unit)]


def _draw_mechanism(scene: Scene, masonry: Masonry, motion: Floats, line: ThrustLine | None) -> None:
    """The blocks as they stand, and the outline of each rigid part as it begins to move."""
    ring, mechanism, piers = masonry.ring, masonry.mechanism(motion), masonry.outlines
    for outline in pier_outlines(masonry):
        scene.ring(outline, INK, 1.0, fill=STONE)
    draw_ring(scene, ring)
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
        draw_line(scene, line, MOTION, hinges=False)
    for point in mechanism.hinges().values():
        scene.dot(point, "", MOTION, PAPER, 3.6)
    for joint in mechanism.slips():
        scene.line([face[joint] for face in mechanism.joints], MOTION, 2.6, text="slides")


def _thinnest(masonry: Masonry, assessment: Assessment, unit: str) -> Scene:
    scene, (share, fit) = Scene("The line nearest to the centre", unit), assessment.around[0]
    draw_ring(scene, masonry.ring)
    if assessment.share is not None:
        thin, scene.title = masonry.ring.thinned(share), "The thinnest arch that stands"
        scene.ring([*thin.intrados, *thin.extrados[::-1]], FAINT, 0.8, dashed=True)
    touching = fit.line._replace(offsets=(1.0001 * fit.line.offsets).clip(-1, 1))
    draw_line(scene, touching, MOTION, hinges=assessment.share is not None)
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
