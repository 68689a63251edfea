"""Bow's extra nodes where bars cross without meeting."""

from __future__ import annotations

import numpy as np

from compas_gs import limits
from compas_gs.core.arrays import Floats, Ints, components, cross, norms, split_edges
from compas_gs.core.halfedges import Layout

REMEDY = "Too many bars cross for a force diagram to be drawn. Give the nodes a third coordinate to get forces only."


def split_at_crossings(layout: Layout, shake: float) -> Layout:
    """The layout with one of Bow's extra nodes at each crossing within one piece of the structure (Bow 1873).

    Parameters
    ----------
    layout
        That of the bars alone.
    shake
        The points are first moved at random by this part of the shortest edge at each. That leaves no three edges
        through one crossing and no edge through a node, and changes no force.

    Returns
    -------
    A layout that is not yet ordered, in which each crossed bar is several edges.
    """
    ends = layout.origins.reshape(-1, 2)
    shortest = np.full(len(layout.points), np.inf)
    np.minimum.at(shortest, ends, norms(layout.points[ends[:, 1]] - layout.points[ends[:, 0]])[:, None])
    noise = np.random.default_rng(0).uniform(-shake, shake, layout.points.shape)
    points = layout.points + noise * np.where(np.isfinite(shortest), shortest, 0)[:, None]
    pairs, along = _crossings(points, ends)
    start, end = points[ends[pairs[:, 0], 0]], points[ends[pairs[:, 0], 1]]
    extra = len(points) + np.arange(len(pairs))
    pieces, edges = split_edges(ends, pairs.ravel(), along.ravel(), np.repeat(extra, 2))
    points = np.concatenate([points, start + along[:, :1] * (end - start)])
    return Layout(points, pieces.ravel(), layout.members[edges], layout.following)


def _crossings(points: Floats, ends: Ints) -> tuple[Ints, Floats]:
    """The pairs of edges that cross, and how far along each."""
    import shapely

    lines = np.asarray(shapely.linestrings(points[ends]))
    tree = shapely.STRtree(lines)
    pieces = components(ends[:, 0], ends[:, 1], len(points))[ends[:, 0]]
    pairs, along, total = [np.zeros((0, 2), int)], [np.zeros((0, 2))], 0
    for low in range(0, len(ends), 500):
        first, second = tree.query(lines[low : low + 500])
        first = first + low
        wanted = (first < second) & (pieces[first] == pieces[second])
        first, second = first[wanted], second[wanted]
        apart = (ends[first][:, :, None] != ends[second][:, None, :]).all(axis=(1, 2))
        first, second = first[apart], second[apart]
        (a, b), (c, d) = points[ends[first].T], points[ends[second].T]
        sides = cross(d - c, a - c), cross(d - c, b - c), cross(b - a, c - a), cross(b - a, d - a)
        hit = ((sides[0] > 0) != (sides[1] > 0)) & ((sides[2] > 0) != (sides[3] > 0))
        at_a, at_b, at_c, at_d = (side[hit] for side in sides)
        pairs.append(np.column_stack([first[hit], second[hit]]))
        along.append(np.column_stack([at_a / (at_a - at_b), at_c / (at_c - at_d)]))
        total += len(at_a)
        limits.require_within(total, limits.CROSSINGS, "crossings", REMEDY)
    return np.concatenate(pairs), np.concatenate(along)
