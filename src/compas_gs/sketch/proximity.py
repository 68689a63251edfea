"""Which points are near one another, and which lie near a line."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from compas_gs import limits, wording
from compas_gs.core.arrays import Floats, Ints, components, first_of_each, norms
from compas_gs.errors import InputError

TOO_DENSE = "Lower the tolerance, or remove the lines that lie on top of one another."


class Contacts(NamedTuple):
    """Pairs of a point and a segment, with the nearest place on the segment (0 to 1) and the distance to it."""

    points: Ints
    segments: Ints
    along: Floats
    gaps: Floats


def weld(points: Floats, tolerance: float) -> tuple[Floats, Ints]:
    """The distinct points in order of appearance, and which each given one became.

    A joint takes the position at which most of its ends were drawn.
    """
    distinct, first, inverse, votes = np.unique(points + 0.0, True, True, True, axis=0)
    tree = KDTree(distinct)
    limits.require_within(tree.count_neighbors(tree, tolerance), 40 * limits.MEMBERS, "ends that meet", TOO_DENSE)
    pairs = tree.query_pairs(tolerance, output_type="ndarray")
    groups = components(pairs[:, 0], pairs[:, 1], len(distinct))
    leaders = first_of_each(groups, first - votes * len(points))
    strays = norms(distinct - distinct[leaders[groups]])
    if strays.max() > 4 * tolerance:
        place = wording.point(distinct[strays.argmax()])
        problem = f"Near {place} a row of ends are each within the tolerance of {tolerance:.3g} of the next"
        raise InputError("coarse_tolerance", f"{problem}, so they would all become one node. Lower the tolerance.")
    order = np.argsort(first[first_of_each(groups, first)])
    return distinct[leaders[order]], np.argsort(order)[groups[inverse.ravel()]]


def contacts(points: Floats, segments: Floats, reach: float | Floats) -> Contacts:
    """Each point with each segment that passes within its reach."""
    found = [Contacts(np.zeros(0, int), np.zeros(0, int), np.zeros(0), np.zeros(0))]
    if len(points) and len(segments):
        import shapely

        # Candidates come from a view along the direction in which the drawing is thinnest.
        centre = np.median(segments[:, 0], axis=0)
        offsets = segments.reshape(-1, 3) - centre
        view = np.linalg.eigh(offsets.T @ offsets)[1][:, 1:]
        tree = shapely.STRtree(np.asarray(shapely.linestrings((segments - centre) @ view)))
        reaches, flat, total = np.broadcast_to(reach, len(points)), (points - centre) @ view, 0
        low, high = flat - 1.01 * reaches[:, None], flat + 1.01 * reaches[:, None]
        boxes = np.asarray(shapely.box(low[:, 0], low[:, 1], high[:, 0], high[:, 1]))
        for start in range(0, len(points), 500):
            point, segment = tree.query(boxes[start : start + 500])
            point, total = point + start, total + len(point)
            limits.require_within(total, 200 * limits.MEMBERS, "lines that pass near ends", TOO_DENSE)
            span, offset = segments[segment, 1] - segments[segment, 0], points[point] - segments[segment, 0]
            along = ((offset * span).sum(axis=1) / np.maximum((span * span).sum(axis=1), 1e-300)).clip(0, 1)
            gaps = norms(offset - along[:, None] * span)
            near = gaps <= reaches[point]
            found.append(Contacts(point[near], segment[near], along[near], gaps[near]))
    return Contacts(*(np.concatenate(column) for column in zip(*found)))
