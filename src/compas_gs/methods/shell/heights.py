"""Heights over a plan: stress functions to start from, their sculpting, and the levels of the edges."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree, QhullError

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, largest, norms
from compas_gs.core.surface import Surface
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.plain import Entry

ROUND = 0.003
"""A boundary counts as a circle if R² − r² is plane along it to this share of R²."""
RIPPLE = 3.0
"""The greatest step that the dome can take at its rim, in squares of a bar there."""


def preset_heights(name: str, surface: Surface, edge_is_held: bool, notes: list[Note]) -> Floats:
    """A preset, with its peak at 1. docs/shells.md gives the formulas."""
    nodes, loops = surface.nodes, surface.loops
    if not loops:
        raise InputError("invalid_faces", "The faces are closed, so a preset has no boundary to start from.")
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    offsets = nodes - (low + high) / 2
    if name == "dome":
        heights = levelled(largest(norms(offsets)) ** 2 - norms(offsets) ** 2, surface)
        heights[loops[0]] += _rim_change(heights, surface, edge_is_held, notes)
    elif name == "court-oculus":
        heights = levelled((offsets**2 - ((high - low) / 2) ** 2).prod(axis=1), surface)
    else:
        points = shapely.points(nodes)
        outer, *holes = (np.asarray(shapely.distance(points, shapely.LinearRing(nodes[loop]))) for loop in loops)
        inner = np.min(holes, axis=0) if holes else None
        if name == "distance":
            nearest = outer if inner is None else outer * inner / (outer + inner)
            heights = nearest * (2 * nearest.max() - nearest) if inner is None else nearest
        elif inner is None:
            message = "The preset court-ring needs an opening. Add one, or take another preset."
            raise InputError("invalid_option", message)
        else:
            heights = np.minimum(outer, inner) * inner
    return heights / (largest(heights) or 1.0)


def _rim_change(heights: Floats, surface: Surface, edge_is_held: bool, notes: list[Note]) -> Floats | float:
    """What makes R² − r² plane along a boundary that is drawn as a circle, so that its hoop takes all the thrust.

    Over a bar of length h the function bulges by about h². A step at the rim that is several times that outweighs
    it, and the force densities at the next nodes cancel. That is so where many bars share a straight side, which
    can take no thrust between its corners. The supports then take it, if they run all round.
    """
    rim = surface.loops[0]
    change, points = to_plane(heights, surface.nodes, rim), surface.nodes[rim]
    if largest(change) >= ROUND * largest(heights):
        return 0.0
    if edge_is_held and np.ptp(change) > RIPPLE * np.median(norms(points - np.roll(points, 1, axis=0))) ** 2:
        problem = "For a mesh this fine the outline is not a true circle, so the supports take thrust."
        remedy = "To leave it all to the hoop, give more corners, exactly on a circle."
        notes.append(Note("warning", "supports_take_thrust", f"{problem} {remedy}"))
        return 0.0
    return change


def to_plane(heights: Floats, nodes: Floats, loop: Ints) -> Floats:
    """The least change that puts a loop's heights in one plane."""
    points = np.column_stack([nodes[loop] - nodes[loop].mean(axis=0), np.ones(len(loop))])
    return points @ np.linalg.lstsq(points, heights[loop], None)[0] - heights[loop]


def levelled(heights: Floats, surface: Surface) -> Floats:
    """The heights with each opening's edge in a plane, so that it is a free oculus. The change fades with distance."""
    for loop in surface.loops[1:]:
        change, rim = to_plane(heights, surface.nodes, loop), surface.nodes[loop]
        gaps = norms(surface.nodes[:, None] - rim) / largest(rim - rim.mean(axis=0))
        weights = 1 / (gaps**4 + 1e-30)
        spread = weights @ change / weights.sum(axis=1) * np.exp(-((2 * gaps.min(axis=1)) ** 2))
        heights = heights + spread * ~surface.on_boundary
        heights[loop] += change
    return heights


def sculpted(heights: Floats, surface: Surface, strokes: Sequence[Entry]) -> Floats:
    """Each stroke raises the inner nodes within its radius, smoothly. Boundaries stay."""
    for stroke in strokes:
        share = np.minimum(norms(surface.nodes - stroke["at"]) / stroke["radius"], 1.0)
        heights = heights + stroke["by"] * (1 - share**2) ** 2 * ~surface.on_boundary
    return heights


def along_edges(nodes: Floats, loops: list[Ints], marks: Floats) -> Floats:
    """Heights that run straight along each boundary between its (k, 3) marks. Other nodes take the nearest mark's."""
    heights, points = marks[KDTree(marks[:, :2]).query(nodes)[1], 2], np.asarray(shapely.points(marks[:, :2]))
    rings = [shapely.LinearRing(nodes[loop]) for loop in loops]
    nearest = np.argmin([shapely.distance(points, ring) for ring in rings], axis=0) if rings else None
    for index, (loop, ring) in enumerate(zip(loops, rings)):
        own = np.flatnonzero(nearest == index)
        if len(own):
            here, there = (shapely.line_locate_point(ring, at) for at in (shapely.points(nodes[loop]), points[own]))
            heights[loop] = np.interp(here, there, marks[own, 2], period=ring.length)
    return heights


def draped(nodes: Floats, samples: Floats) -> Floats:
    """The height of a drawn surface, given as (k, 3) points, over each node."""
    from scipy.interpolate import CloughTocher2DInterpolator

    try:
        heights = CloughTocher2DInterpolator(samples[:, :2], samples[:, 2])(nodes)
    except QhullError:
        raise InputError("invalid_value", "The drawn surface has no area in plan. Draw it above the outline.") from None
    tree, outside = KDTree(samples[:, :2]), np.flatnonzero(np.isnan(heights))
    gaps, nearest = map(np.asarray, tree.query(nodes[outside]))
    if largest(gaps) > 0.05 * largest(np.ptp(nodes, axis=0)):
        where = wording.point(nodes[outside[gaps.argmax()]])
        raise InputError("invalid_value", f"The drawn surface does not reach over the node at {where}. Extend it.")
    heights[outside] = samples[nearest, 2]
    return heights
