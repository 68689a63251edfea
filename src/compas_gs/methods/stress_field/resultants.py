"""The strut-and-tie model of a stress field's resultants.

The resultants on a node with more than three sides do not meet in one point (Konstantatou 2019, fig. 7.3). Such a
node is cut into triangles. The three forces on each do meet, and short struts join these points.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from compas_gs.core.adjust import adjust
from compas_gs.core.arrays import Floats, components, largest, norms, unit_rows
from compas_gs.methods.stress_field.field import End, Field, circumcentre, triangles
from compas_gs.model.model import Load, Model
from compas_gs.sheet import sides
from compas_gs.statics.state import State, checked_state

Link = tuple[int, int, int, Floats]
"""The two points of a short strut, its node, and the two corners that it is as wide as."""


def joints(field: Field, slack: float) -> tuple[Floats, dict[End, int], list[Link]]:
    """The points in which the resultants meet, the point of each end of each member, and the short struts.

    The sketch's nodes keep their numbers, and further points follow. Points of one node that are within the slack
    become one.
    """
    points, at, links = list(field.centres), {}, []
    for node, (faces, polygon) in enumerate(zip(field.web.faces, field.polygons)):
        cut = triangles(polygon)
        centres = np.array([circumcentre(polygon[list(triangle)]) for triangle in cut] or [polygon.mean(axis=0)])
        owners = {side: index for index, triangle in enumerate(cut) for side in sides(triangle)}
        inner = [(owners[a, b], owners[b, a], polygon[[a, b]]) for a, b in owners if a < b and (b, a) in owners]
        pairs = np.array([(a, b) for a, b, _ in inner if norms(centres[a] - centres[b]) <= slack], int).reshape(-1, 2)
        groups = components(pairs[:, 0], pairs[:, 1], len(centres))
        numbers = np.array([node, *range(len(points), len(points) + groups.max())])[groups].tolist()
        points[node], *more = (centres[groups == group].mean(axis=0) for group in range(groups.max() + 1))
        points += more
        links += [(numbers[a], numbers[b], node, ends) for a, b, ends in inner if groups[a] != groups[b]]
        outer = {a: numbers[index] for (a, b), index in owners.items() if (b, a) not in owners}
        for index, face in enumerate(faces):
            if cut and index not in outer:
                points.append(polygon[index])
            at.update(dict.fromkeys(face, outer.get(index, len(points) - 1) if cut else node))
    return np.array(points), at, links


def resultants(field: Field, sketch: Model, area: shapely.Polygon) -> tuple[State, list[Link]]:
    """The sketch's bars come first, idle ones too, and then the short struts."""
    size, count = largest(np.ptp(np.reshape(area.bounds, (2, 2)), axis=0)), len(sketch.bars)
    points, joint, links = joints(field, 1e-5 * size)
    idle = [node for node, faces in enumerate(field.web.faces) if not faces]
    points[idle] = shapely.get_coordinates(shapely.shortest_line(area, shapely.points(sketch.nodes[idle])))[::2]
    drawn = enumerate(sketch.bars.tolist())
    bars = [[joint.get((bar, 1.0), first), joint.get((bar, -1.0), second)] for bar, (first, second) in drawn]
    bars = np.array(bars + [link[:2] for link in links])
    units = unit_rows(points[bars[:count, 1]] - points[bars[:count, 0]])
    inner = [-float(norms(ends[1] - ends[0])) / field.width for *_, ends in links]
    forces = np.append(np.einsum("ij,ij->i", units, field.pulls[:count]) * np.abs(field.web.signs[:count]), inner)
    externals = enumerate((*sketch.loads, *sketch.supports), count)
    at = [joint.get((member, 1.0), external.node) for member, external in externals]
    vectors = (field.factor * np.array([load.force for load in sketch.loads])).tolist()
    loads = tuple(Load(node, tuple(vector)) for node, vector in zip(at, vectors))
    supports = tuple(support._replace(node=node) for support, node in zip(sketch.supports, at[len(loads) :]))
    model = Model(points, bars, supports, loads, name=sketch.name, units=sketch.units, plane=sketch.plane)
    state = checked_state(model, forces, slack=1e-2)
    if state.residual > 1e-11:
        near = adjust(state.frame, state.values, state.unknown & (state.values != 0), 5e-5 * size)
        if near is not None:
            model, forces = replace(model, nodes=near.frame.nodes), near.forces[: len(bars)]
    return checked_state(model, forces), links
