"""Stress fields in their concrete."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from compas_gs.colors import COMPRESSION, EXTERNAL, FAINT, INK, MOTION, PAPER, TENSION, color_of
from compas_gs.core.arrays import Floats, largest
from compas_gs.drawing.panels import tint
from compas_gs.drawing.scene import FEW, Scene, short
from compas_gs.methods.stress_field.field import Field
from compas_gs.plain import Entry
from compas_gs.statics.state import State

CONCRETE, NODE = "#f0f0ee", "#123a75"


def draw_concrete(scene: Scene, area: shapely.Geometry) -> None:
    scene.during(0, layer="Concrete")
    for part in shapely.get_parts(area):
        for ring, fill in ((part.exterior, CONCRETE), *((hole, PAPER) for hole in part.interiors)):
            scene.line(shapely.get_coordinates(ring), INK, 1.0, fill=fill)


def draw_field(
    scene: Scene, field: Field, bearings: Sequence[Entry], fans: Sequence[Floats], critical: Sequence[str]
) -> None:
    """`bearings` are the entries of the answer."""
    pieces = field.pieces
    few = len(pieces) <= 32
    for outline in fans:
        scene.during(0, layer="Fans").ring(outline, tint(COMPRESSION, 0.3), 0.4, fill=tint(COMPRESSION, 0.12))
    for entry in bearings:
        _draw_bearing(scene, entry, len(bearings) <= FEW or entry["force"] > 0.3 * largest(field.pulls))
    struts, nodes, ties = ([name for name in pieces if name.split()[0] == kind] for kind in ("strut", "node", "tie"))
    for name in struts:
        scene.during(0, layer="Struts").ring(pieces[name], COMPRESSION, 0.5, fill=tint(COMPRESSION, 0.3))
        if few:
            scene.label(pieces[name].mean(axis=0), name.split()[1], COMPRESSION)
    for name in nodes:
        scene.during(0, layer="Nodes").ring(pieces[name], COMPRESSION, 0.5, fill=tint(NODE, 0.75))
    for name in ties:
        scene.during(0, layer="Ties").line(pieces[name], TENSION, 2.2, text=name.split()[1] if few else "")
    for (member, _), side in field.web.sides(field.polygons).items():
        if member < len(field.web.bars) and field.web.signs[member] > 0:
            scene.during(0, layer="Ties").line(side, TENSION, 2.6)
    for entry in bearings:
        if "hanger" in entry:
            scene.during(0, layer="Hangers").line(entry["hanger"], TENSION, 2.2)
            scene.line(entry["ends"], TENSION, 2.6)
    for name in critical:
        if name in pieces:
            scene.during(0, layer="Critical").dot(pieces[name].mean(axis=0), name, MOTION, MOTION, 5)


def _draw_bearing(scene: Scene, entry: Entry, labelled: bool) -> None:
    """A force pushes on its contact, or pulls on its hanger."""
    scene.during(0, layer="Bearings")
    force, text, length = np.array(entry["vector"]), short(entry["force"]) if labelled else "", 34 if labelled else 18
    if "hanger" in entry:
        scene.force(np.array(entry["hanger"][0]), force, EXTERNAL, text, length, -3)
        return
    scene.ring(entry["polygon"], COMPRESSION, 0.4, fill=tint(COMPRESSION, 0.3))
    scene.line(entry["polygon"][2:], EXTERNAL, 3.0)
    scene.force(np.mean(entry["contact"], axis=0), force, EXTERNAL, text, length)


def draw_sketch(scene: Scene, state: State, critical: Sequence[str]) -> None:
    nodes, bars = state.frame.nodes, state.frame.bars
    for ends, force in zip(nodes[bars], state.forces.tolist()):
        scene.during(0, layer="Sketch").line(ends, color_of(force), 1.4)
    for name in critical:
        kind, index = name.split()
        place = nodes[int(index)] if kind == "node" else nodes[bars[int(index)]].mean(axis=0)
        scene.during(0, layer="Critical").dot(place, name, MOTION, MOTION, 5)


def draw_resultants(scene: Scene, state: State, named: int) -> None:
    """The first so many bars are labelled with their forces."""
    nodes, model, peak = state.frame.nodes, state.structure.model, largest(state.forces)
    for bar, (ends, force) in enumerate(zip(nodes[state.frame.bars], state.forces.tolist())):
        text = short(force) if bar < named and (named <= 16 or force > 0) else ""
        color, width = color_of(force) if force else FAINT, 0.9 + 2.4 * abs(force) / peak
        scene.line(ends, color, width, dashed=force <= 0, text=text, value=force)
    for entry, vector in zip((*model.loads, *model.supports), np.concatenate(state.externals)):
        scene.force(nodes[entry.node], np.where(np.abs(vector) > 1e-9 * peak, vector, 0.0), EXTERNAL, length=24)
