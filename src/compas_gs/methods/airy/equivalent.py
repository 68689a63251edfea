"""The self-stressed truss that is equivalent to a loaded one (Konstantatou 2019, fig. 6.2)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Ints, largest, norms, sum_rows, unit_rows
from compas_gs.methods.airy.polyhedra import hinges
from compas_gs.planar.figure import Spaces
from compas_gs.statics.state import State


class Equivalent(NamedTuple):
    """The structure's nodes and bars, then a bar along each node's external force, then the closing funicular."""

    nodes: Floats
    bars: Ints
    forces: Floats


def equivalent_truss(state: State, spaces: Spaces) -> Equivalent:
    """Cut the outer planes of the stress function with one more plane. The cut is the funicular.

    It has a corner on the line of each node's external force, and the force in each of its sides is the change of
    slope from the outer plane there to the closing one.
    """
    frame, count = state.frame, len(state.forces)
    totals = sum_rows(spaces.anchors, state.pulls[count:], len(frame.nodes))
    order = spaces.anchors[spaces.dual.members[spaces.load_line] - count]
    loaded = [node for node in dict.fromkeys(order.tolist()) if norms(totals[node]) > 1e-10 * largest(state.values)]
    if not loaded:
        return Equivalent(frame.nodes, frame.bars, state.forces)
    centre, extent = frame.nodes.mean(axis=0), largest(np.ptp(frame.nodes, axis=0)) or 1.0
    points, units = frame.nodes[loaded] - centre, unit_rows(totals[loaded])
    outer = np.cumsum(hinges(points, totals[loaded]), axis=0)
    sides = np.zeros_like(frame.nodes)
    sides[spaces.anchors] = spaces.embedding.sides
    outward = np.where(np.einsum("ij,ij->i", sides[loaded], units) < 0, -1, 1)
    cuts = outer - _closing_plane(outer, points, units * outward[:, None], extent)
    reach = _reach(cuts, points, units)
    corners = points + reach[:, None] * units
    spans = np.roll(corners, -1, axis=0) - corners
    # Two forces on one line meet the funicular at one point.
    apart = norms(spans) > 1e-9 * extent
    number = np.concatenate([[0], np.cumsum(apart)[:-1]]) % max(apart.sum(), 1)
    new = len(frame.nodes) + number
    chords = np.column_stack([new, np.roll(new, -1)])[apart]
    tensions = np.einsum("ij,ij->i", cuts[:, [1, 0]] * [-1, 1], unit_rows(spans))[apart]
    nodes = np.concatenate([frame.nodes, centre + corners[np.unique(number, return_index=True)[1]]])
    bars = np.concatenate([frame.bars, np.column_stack([loaded, new]), chords])
    return Equivalent(nodes, bars, np.concatenate([state.forces, norms(totals[loaded]) * np.sign(reach), tensions]))


def _reach(cuts: Floats, points: Floats, units: Floats) -> Floats:
    """How far along each line the cut crosses it."""
    slopes = np.einsum("ij,ij->i", cuts[:, :2], units)
    return -(np.einsum("ij,ij->i", cuts[:, :2], points) + cuts[:, 2]) / np.where(slopes == 0, 1e-100, slopes)


def _closing_plane(outer: Floats, points: Floats, outward: Floats, extent: float) -> Floats:
    """Of many trials, the plane whose funicular is compact, lightly stressed, and clear outside the nodes."""
    random, size = np.random.default_rng(0), largest(outer[:, :2])
    trials = outer.mean(axis=0) + random.normal(size=(600, 3)) * [size, size, size * extent]

    def cost(plane: Floats) -> float:
        reach = _reach(outer - plane, points, outward) / extent
        pull = largest((outer - plane)[:, :2]) / size
        clearance, inside = max(float(np.abs(reach).min()), 1e-100), float((reach < 0).mean())
        return largest(reach) + 0.3 * pull + 0.08 / clearance + 0.5 * inside

    return min(trials, key=cost)
