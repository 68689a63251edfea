"""The region that the bars of a design must stay in, and the inequalities that keep them there.

The region is its convex hull less some convex obstacles: its holes and notches, cut into pieces. A bar misses a convex
obstacle if both of its ends are beyond one side of it, or if all of its corners are on one side of the bar (the
separating axis theorem). For each pair, a stage of the search holds whichever of those has the greatest clearance.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

import numpy as np
import shapely
from numpy.typing import NDArray

from compas_gs.core.arrays import Floats, Ints, Mask, cross, largest, norms, unit_rows
from compas_gs.core.regions import region

NEAREST = 12
"""A bar is fenced off from so many obstacles. A stage that runs into a further one is taken up again from there."""


class Fences(NamedTuple):
    """Each of `nodes` keeps `normals · x ≥ levels`. Each of `corners` stays to the right of a line through `ends`."""

    nodes: Ints
    normals: Floats
    levels: Floats
    ends: Ints
    """(k, 2)"""
    corners: Floats
    choices: int
    """In how many ways a bar that touches an obstacle can be fenced off from it. 0 if there is no obstacle."""


NO_FENCES = Fences(np.zeros(0, int), np.zeros((0, 2)), np.zeros(0), np.zeros((0, 2), int), np.zeros((0, 2)), 0)


def rings_of(points: Sequence[Sequence[float]]) -> list[list[Sequence[float]]]:
    """The outline, then its holes. A ring ends where its first corner comes again."""
    rings: list[list[Sequence[float]]] = [[]]
    for point in points:
        if len(rings[-1]) > 2 and list(point) == list(rings[-1][0]):
            rings.append([])
        else:
            rings[-1].append(point)
    return [rings[0], *(ring for ring in rings[1:] if len({tuple(point) for point in ring}) > 1)]


class Outline:
    """A region, from its corners as `rings_of` takes them. Its pockets are what its convex hull has besides."""

    def __init__(self, points: Sequence[Sequence[float]]) -> None:
        outer, *holes = rings_of(points)
        self.area = region(outer, holes, "outline")
        hull = cast(shapely.Polygon, self.area.convex_hull)
        self._size, self._rim = hull.length / 4, hull.exterior
        self._hull = _corners(hull, 1e-8 * self._size)
        gaps = shapely.get_parts(hull.difference(self.area))
        self._pockets = [gap for gap in gaps if not gap.buffer(-1e-8 * self._size).is_empty]
        self._pieces = [list(_convex_pieces(_corners(pocket, 1e-8 * self._size))) for pocket in self._pockets]
        self.is_convex = not self._pockets

    def outside(self, ends: Floats, slack: float) -> Mask:
        """Which of the segments (k, 2, 2) leave the region by more than the slack."""
        return ~np.asarray(shapely.covers(self.area.buffer(slack), _segments(ends)), bool)

    def fences(self, plan: Floats, pairs: Ints, mobility: Floats, slack: float, turn: int) -> Fences:
        """Inequalities that hold near the nodes, and keep the segments between some pairs of them inside.

        Parameters
        ----------
        plan : (n, 2)
        pairs : (k, 2)
        mobility : (n, 2, 2)
            The projection on the directions in which each node may move.
        slack
            How far a node that cannot move may be on the wrong side.
        turn
            Picks among the ways of fencing that have equal clearance.
        """
        inward = -_outward(self._hull)
        node, side = np.nonzero(_moves(mobility, inward))
        sides, beside = [(node, inward[side], (inward * self._hull).sum(axis=1)[side])], [NO_FENCES[3:5]]
        choices, segments, fixed = 0, _segments(plan[pairs]), np.abs(mobility[pairs]).sum(axis=(2, 3)) == 0
        obstacles = list(self._obstacles(segments, plan[pairs], fixed, slack, turn % 2 == 1))
        gaps = [np.where(on, shapely.distance(shapely.Polygon(ring), segments), np.inf) for ring, on in obstacles]
        near = np.argsort(gaps, axis=0, kind="stable").argsort(axis=0) < NEAREST
        for (ring, on), close in zip(obstacles, near):
            own, normals = pairs[on & close], _outward(ring)
            clearances = self._clearances(ring, plan[own], mobility[own], slack)
            best = clearances.max(axis=1, keepdims=True)
            touches = np.abs(best) < 1e-5 * self._size
            tied = clearances >= np.where(touches, best - 1e-5 * self._size, best)
            counts = np.where(touches[:, 0], tied.sum(axis=1), 1)
            taken = (tied.cumsum(axis=1) > (turn % counts)[:, None]).argmax(axis=1)
            choices = max(choices, int(counts.max(initial=1)))
            by_side = np.isfinite(best[:, 0]) & (taken < len(ring))
            node, side = own[by_side].ravel(), taken[by_side].repeat(2)
            moves = _moves(mobility[node], normals)[np.arange(len(node)), side]
            node, side = np.unique([node[moves], side[moves]], axis=1)
            # The margin leaves room inside where two bars hold their node to the same line from either hand.
            sides.append((node, normals[side], (normals * ring).sum(axis=1)[side] - 1e-8 * self._size))
            lines = np.vstack([own[taken == len(ring)], own[taken == len(ring) + 1][:, ::-1]])
            inner = ring[self._inner(ring)]
            beside.append((lines.repeat(len(inner), axis=0), np.tile(inner, (len(lines), 1))))
        (node, normals, levels), (ends, corners) = (map(np.concatenate, zip(*parts)) for parts in (sides, beside))
        return Fences(node, normals, levels, ends, corners, choices)

    def _obstacles(
        self, segments: NDArray[np.object_], ends: Floats, fixed: Mask, slack: float, detour: bool
    ) -> Iterator[tuple[Floats, Mask]]:
        """Each with the segments that must miss it. With `detour`, one that crosses a pocket is led round all of it."""
        for pocket, pieces in zip(self._pockets, self._pieces):
            whole = np.zeros(len(segments), bool)
            if detour and len(pieces) > 1:
                trapped = fixed & shapely.contains(pocket.convex_hull.buffer(-slack), shapely.points(ends))
                core = pocket.buffer(-max(slack, 1e-4 * self._size))
                whole = shapely.intersects(core, segments) & ~trapped.any(axis=1)
                yield _corners(pocket.convex_hull, 1e-8 * self._size), whole
            yield from ((piece, ~whole) for piece in pieces)

    def _inner(self, points: Floats) -> Mask:
        return np.asarray(shapely.distance(self._rim, shapely.points(points))) > 3e-8 * self._size

    def _clearances(self, ring: Floats, ends: Floats, mobility: Floats, slack: float) -> Floats:
        """(k, sides + 2) how far each segment is clear of an obstacle: beyond each side, to its left and to its right.

        It is −∞ for a way that is barred, by a fixed end or because it leads round the outside of the region.
        """
        normals, spans = _outward(ring), ends[:, 1] - ends[:, 0]
        beyond = ends @ normals.T - (normals * ring).sum(axis=1)
        moves = _moves(mobility.reshape(-1, 2, 2), normals).reshape(beyond.shape)
        by_sides = np.where(moves, beyond, np.where(beyond < -slack, -np.inf, self._size)).min(axis=1)
        by_sides[:, ~self._inner((ring + np.roll(ring, -1, axis=0)) / 2)] = -np.inf
        offsets, inner = cross(ring - ends[:, :1], unit_rows(spans)[:, None]), self._inner(ring)
        touching = ((beyond.max(axis=2) <= 1e-7 * self._size) & ~mobility.any(axis=(2, 3))).any(axis=1)
        barred = touching | (norms(spans) < 1e-6 * self._size)
        by_line = []
        for right in (offsets, -offsets):
            nearest = right[:, inner].min(axis=1, initial=np.inf)
            # The obstacle goes on beyond the hull, so the bar must not pass it there.
            round_outside = right[:, ~inner].min(axis=1, initial=np.inf) < nearest - 1e-5 * self._size
            by_line.append(np.where(barred | round_outside | ~np.isfinite(nearest), -np.inf, nearest))
        return np.column_stack([by_sides, *by_line])


def _segments(ends: Floats) -> NDArray[np.object_]:
    """Lines, and points where they have no length."""
    points, lines = np.asarray(shapely.points(ends[:, 0])), np.asarray(shapely.linestrings(ends))
    return np.where((ends[:, 0] == ends[:, 1]).all(axis=1), points, lines)


def _moves(mobility: Floats, normals: Floats) -> Mask:
    """(n, s) whether each node can move along each normal."""
    return np.einsum("si,nij,sj->ns", normals, mobility, normals) > 1e-14


def _outward(ring: Floats) -> Floats:
    return unit_rows(np.roll(ring, -1, axis=0) - ring)[:, ::-1] * [1, -1]


def _corners(polygon: shapely.Polygon, flat: float) -> Floats:
    """Anticlockwise, without those that are in line with their neighbours."""
    ring = shapely.get_coordinates(polygon.exterior)[:-1][:: 1 if polygon.exterior.is_ccw else -1]
    while len(ring) > 3:
        before, after = np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0)
        offsets = np.abs(cross(unit_rows(after - before), ring - before))
        if offsets.min() > flat:
            break
        ring = np.delete(ring, offsets.argmin(), axis=0)
    return ring


def _convex_pieces(ring: Floats) -> Iterator[Floats]:
    """An anticlockwise polygon, cut along the shortest diagonal from each reflex corner."""
    rings, flat = [ring], 1e-9 * largest(np.ptp(ring, axis=0))
    while rings:
        ring = rings.pop()
        turns = cross(unit_rows(ring - np.roll(ring, 1, axis=0)), unit_rows(np.roll(ring, -1, axis=0) - ring))
        if turns.min() > -1e-7:
            yield _corners(shapely.Polygon(ring), flat)
            continue
        ring = np.roll(ring, -int(turns.argmin()), axis=0)
        others, polygon = np.arange(2, len(ring) - 1), shapely.Polygon(ring)
        diagonals = np.stack([np.broadcast_to(ring[0], (len(others), 2)), ring[others]], axis=1)
        trimmed = diagonals + 1e-3 * (diagonals[:, ::-1] - diagonals)
        clear = shapely.contains(polygon.buffer(-flat), shapely.linestrings(trimmed))
        end = others[np.where(clear, norms(ring[others] - ring[0]), np.inf).argmin()]
        rings += [ring[: end + 1], np.vstack([ring[end:], ring[:1]])]
