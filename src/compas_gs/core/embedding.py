"""A frame laid out in the plane without crossings, which gives the spaces of Bow's notation.

Any such layout of the graph has a reciprocal figure. The one nearest to the drawing is preferred:

1. the drawing itself, if its spaces are sound and the external forces lie on its outside;
2. another layout of the same graph, if a planarity test finds one;
3. the drawing with Bow's extra nodes, where bars cross and where inner forces are led out across bars.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from compas_gs.core.arrays import Floats, Ints, components, cross, first_of_each
from compas_gs.core.crossings import lead_out, split_at_crossings
from compas_gs.core.halfedges import Layout, successors
from compas_gs.core.planarity import planar_order
from compas_gs.errors import EquilibriumError

TURN = 2 * np.pi


@dataclass(frozen=True, eq=False)
class Embedding:
    """A layout with its spaces. It stays valid when nodes move."""

    layout: Layout
    spaces: Ints
    """The space to the left of each half-edge."""
    sides: Floats
    """(e, 2) the direction in which each external force leaves its node."""
    outer: Ints
    """The spaces that lie outside the structure."""
    as_drawn: bool
    """Whether the spaces are regions of the drawing."""


def embed(nodes: Floats, bars: Ints, anchors: Ints, sides: Floats) -> Embedding:
    """Lay out a 2D frame without crossings, with every external force in an outer space (Bow 1873).

    Parameters
    ----------
    nodes : (n, 2)
    bars : (b, 2)
    anchors, sides : (e,) and (e, 2)
        The node of each external force, and the direction from it in which the force is best drawn.

    Returns
    -------
    An embedding whose members are the bars, then the external forces.
    """
    simple = _without_twins(nodes - nodes.mean(axis=0), bars)
    drawn = _Drawn(simple, anchors, sides)
    if drawn.is_plane and not drawn.inside.any():
        return drawn.embedding()
    order = planar_order(simple, anchors, drawn.angles)
    if order is not None:
        layout = simple.with_leaves(anchors, len(bars)).ordered(order)
        return with_spaces(layout, drawn.sides, np.zeros(0, int), as_drawn=False)
    for shake in (1e-7, 1e-5, 1e-3):
        drawn = _Drawn(split_at_crossings(simple, shake), anchors, sides)
        if drawn.is_plane:
            return drawn.embedding()
    message = "The forces are in equilibrium, but bars overlap too closely to draw them. Separate the bars."
    raise EquilibriumError("no_figure", message)


def _without_twins(nodes: Floats, bars: Ints) -> Layout:
    """The layout of the bars. A second bar between two nodes is bent at its middle, to make room for a space."""
    members = np.arange(len(bars))
    first = np.zeros(len(bars), bool)
    first[np.unique(bars.min(axis=1) * len(nodes) + bars.max(axis=1), return_index=True)[1]] = True
    twins = members[~first]
    bends = len(nodes) + np.arange(len(twins))
    ends = np.concatenate([bars, np.column_stack([bends, bars[twins, 1]])])
    ends[twins, 1] = bends
    start, end = nodes[bars[twins, 0]], nodes[bars[twins, 1]]
    aside = 1e-4 * np.random.default_rng(0).uniform(1, 2, (len(twins), 1)) * (end - start)[:, ::-1] * [1, -1]
    points = np.concatenate([nodes, (start + end) / 2 + aside])
    return Layout(points, ends.ravel(), np.concatenate([members, twins]), np.zeros(0, int))


class _Drawn:
    """The layout in which edges leave each node in the order of their angles."""

    def __init__(self, layout: Layout, anchors: Ints, sides: Floats) -> None:
        self._layout, self._anchors = layout, anchors
        origins, points = layout.origins, layout.points
        spans = points[origins[np.arange(len(origins)) ^ 1]] - points[origins]
        self._angles = np.arctan2(spans[:, 1], spans[:, 0]) % TURN
        self._next = successors(origins, self._angles)
        self._faces = components(np.arange(len(origins)), self._next, len(origins))
        pieces = components(origins[::2], origins[1::2], len(points))[origins]
        piece_of_face = np.zeros(self._faces.max(initial=-1) + 1, int)
        piece_of_face[self._faces] = pieces
        self._outer = first_of_each(piece_of_face, np.bincount(self._faces, cross(points[origins], spans)))
        used = np.count_nonzero(np.bincount(origins))
        self.is_plane = used - len(origins) // 2 + len(piece_of_face) == 2 * len(self._outer)
        """Euler's formula, which holds exactly when the order of the edges is that of a plane figure."""
        self._place_leaves(np.arctan2(sides[:, 1], sides[:, 0]))

    def _place_leaves(self, preferred: Floats) -> None:
        """Put each external force in an outer corner of its node: as preferred, else opposite, else in the middle."""
        origins, anchors = self._layout.origins, self._anchors
        corners = np.flatnonzero(np.isin(self._faces, self._outer))
        corners = corners[np.argsort(origins[corners], kind="stable")]
        before = np.empty_like(self._next)
        before[self._next] = np.arange(len(origins))
        low, high = (np.searchsorted(origins[corners], anchors, side) for side in ("left", "right"))
        leaf = np.repeat(np.arange(len(anchors)), high - low)
        corner = corners[np.arange(len(leaf)) - np.repeat(np.cumsum(high - low) - high, high - low)]
        start = self._angles[corner]
        # Bars that overlap have equal angles, so places in the order, not angles, say what lies between what.
        places = np.argsort(np.lexsort((self._angles, origins))).astype(float)
        beyond = before[corner] ^ 1
        width = self._angles[beyond] - start + TURN * (places[beyond] <= places[corner])
        offsets = np.stack([(preferred[leaf] - start) % TURN, (preferred[leaf] + np.pi - start) % TURN, width / 2])
        fits = (offsets > 0.02) & (offsets < width - 0.02)
        fits[2] = True
        choice = fits.argmax(axis=0)
        best = first_of_each(leaf, choice - width / 100)
        offset = offsets[choice, np.arange(len(leaf))][best]
        placed = preferred % TURN
        keys = placed / 10
        placed[leaf[best]] = (start[best] + offset) % TURN
        keys[leaf[best]] = places[corner[best]] + 0.1 + offset / 10
        self._keys = np.concatenate([places, np.repeat(keys, 2)])
        self.inside = (high == low) & np.isin(anchors, origins)
        self.angles = np.concatenate([self._angles, np.repeat(placed, 2)])
        self.sides = np.column_stack([np.cos(placed), np.sin(placed)])

    def embedding(self) -> Embedding:
        bars = int(self._layout.members.max(initial=-1)) + 1
        layout = self._layout.with_leaves(self._anchors, bars).ordered(self._keys)
        if self.inside.any():
            leaves = len(self._faces) + 2 * np.flatnonzero(self.inside)
            layout = lead_out(layout, leaves, self._faces, self._outer)
        rim = np.flatnonzero(np.isin(self._faces, self._outer))
        return with_spaces(layout, self.sides, rim, as_drawn=True)


def with_spaces(layout: Layout, sides: Floats, rim: Ints, as_drawn: bool) -> Embedding:
    """Trace the spaces. Each ends at the tip of an external force, and separate pieces share an outer one."""
    halves = np.arange(len(layout.origins))
    tips = layout.origins < 0
    following = np.where(tips[halves ^ 1], halves, layout.following)
    spaces = components(halves, following, len(halves))
    left = np.concatenate([np.flatnonzero(tips), np.flatnonzero(tips) ^ 1, rim]).astype(int)
    pieces = components(spaces[::2], spaces[1::2], spaces.max(initial=-1) + 1)
    if pieces.max(initial=0) > 0:
        outside = np.isin(np.arange(len(pieces)), spaces[left])
        merged = np.arange(len(pieces))
        shared = first_of_each(pieces, (~outside).astype(int))
        merged[shared] = shared[0]
        spaces = np.unique(merged, return_inverse=True)[1][spaces]
    return Embedding(layout, spaces, sides, np.unique(spaces[left]), as_drawn)
