"""Which block of an arch each load acts on.

A force may slide along its line within one rigid block, but not from one block to another.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, cross, norms, sum_rows, unit_rows
from compas_gs.errors import InputError
from compas_gs.methods.arch.ring import Ring, skyline
from compas_gs.methods.funicular.strings import DOWN, Forces


class Actions(NamedTuple):
    """Forces, each at a point and on a block. Voussoirs count from 0; the left pier is -1, and the right one last."""

    blocks: Ints
    points: Floats
    vectors: Floats

    @classmethod
    def joined(cls, *groups: Actions) -> Actions:
        blocks, points, vectors = zip(cls(np.zeros(0, int), np.zeros((0, 2)), np.zeros((0, 2))), *groups)
        return cls(np.concatenate(blocks), np.concatenate(points), np.concatenate(vectors))

    @classmethod
    def weights(cls, sizes: Floats, points: Floats) -> Actions:
        """One on each voussoir."""
        return cls(np.arange(len(sizes)), points, np.outer(sizes, DOWN))

    def sideways(self) -> Actions:
        """What an acceleration of 1 g adds, to the right. The downward part of each force is a weight."""
        return self._replace(vectors=np.outer((-self.vectors[:, 1]).clip(0), [1.0, 0.0]))

    def totals(self, ring: Ring) -> Floats:
        """(voussoirs + 2, 3) the force on each block from pier to pier, and its moment about the ring's origin."""
        rows = np.column_stack([self.vectors, cross(self.points - ring.origin, self.vectors)])
        return sum_rows(self.blocks + 1, rows, len(ring.intrados) + 1).astype(float)


class Place(NamedTuple):
    """Where a point load enters the masonry. On a joint, the blocks on both sides share it equally."""

    point: Floats
    blocks: list[int]
    moved: bool


def spread(ring: Ring, strips: Floats, level: float | None) -> Actions:
    """Each of the (m, 3) line loads acts on the voussoirs below it. It lies on the fill, or else on the extrados.

    An end may overrun the ring by the rounding that a point load is allowed. That part stands on the abutment.
    """
    actions, slack = [], 0.02 * norms(ring.extrados - ring.intrados)[[0, -1]] + 1e-7 * ring.size
    for start, end, size in strips:
        x = skyline(ring)
        if start < x[0] - slack[0] or end > x[-1] + slack[1]:
            problem = f"The line load from {start:g} to {end:g} runs beyond the arch"
            raise InputError("load_off_structure", f"{problem}, which is from {x[0]:g} to {x[-1]:g}. Shorten it.")
        edges, y = x.clip(start, end), ring.extrados[:, 1]
        middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(x)
        heights = y[:-1] + np.diff(y) * ((middles - x[:-1]) / np.where(widths > 0, widths, np.inf)).clip(0, 1)
        heights = heights if level is None else heights.clip(level)
        actions.append(Actions.weights(size * np.diff(edges), np.column_stack([middles, heights])))
    return Actions.joined(*actions)


def place(ring: Ring, piers: Floats, forces: Forces) -> list[Place]:
    """The place of each point load. `piers` are none or two outlines, (p, 4, 2).

    A load on the masonry acts there. Any other goes along its line to the first masonry, as through fill, a post or a
    hanger. It is refused if that leaves a doubt.
    """
    masonry, places = _Masonry(ring, piers), []
    for index, (point, vector) in enumerate(zip(forces.points, forces.vectors)):
        if not vector.any():
            places.append(Place(point, [], False))
            continue
        blocks, touches = masonry.nearest(point - ring.origin)
        if touches:
            places.append(Place(point, blocks, False))
        else:
            entry = masonry.entry(point - ring.origin, unit_rows(vector), f"loads[{index}], at {wording.point(point)},")
            places.append(Place(entry + ring.origin, masonry.nearest(entry)[0], True))
    return places


class _Masonry:
    """The blocks, measured from the ring's origin."""

    def __init__(self, ring: Ring, piers: Floats) -> None:
        self.size, self.count, self.slack = ring.size, len(ring.intrados) - 1, 1e-7 * ring.size
        corners = np.concatenate([ring.voussoirs, piers]) - ring.origin
        self.shapes = np.asarray(shapely.polygons(corners))
        self.tree = shapely.STRtree(self.shapes)
        self.numbers = np.append(np.arange(self.count), [-1, self.count])
        self.starts, self.ends = corners.reshape(-1, 2), np.roll(corners, -1, axis=1).reshape(-1, 2)
        depths = norms(ring.extrados - ring.intrados)
        self.skin = 0.02 * np.minimum(depths[1:], depths[:-1]) + np.maximum(*map(_bulges, ring))
        self.skin = np.append(self.skin, [0.02 * depths.min()] * 2)

    def nearest(self, point: Floats) -> tuple[list[int], bool]:
        """The blocks nearest to a point, and whether it is on them, allowing for rounding and for curved faces."""
        at = shapely.Point(point)
        gap = float(self.tree.query_nearest(at, return_distance=True)[1][0])
        near = np.sort(self.tree.query(shapely.box(*(point - gap - self.slack), *(point + gap + self.slack))))
        near = near[shapely.distance(self.shapes[near], at) <= gap + self.slack]
        near = near[near < self.count] if near[0] < self.count else near
        return self.numbers[near].tolist(), bool(gap <= self.skin[near].max() + self.slack)

    def _crossings(self, point: Floats, way: Floats) -> Floats:
        """How far along a line each side of a block lies."""
        before, after = cross(way, self.starts - point), cross(way, self.ends - point)
        through = before * after < 0
        shares = before[through] / (before - after)[through]
        hits = self.starts[through] + shares[:, None] * (self.ends - self.starts)[through]
        return (np.concatenate([hits, self.starts[np.abs(before) <= self.slack / 2]]) - point) @ way

    def entry(self, point: Floats, way: Floats, name: str) -> Floats:
        """Where the line of a load first meets the masonry."""
        along, remedy = self._crossings(point, way), "Give the point of the arch at which it acts."
        if not len(along):
            raise InputError("load_off_structure", f"The line of {name} misses the arch. {remedy}")
        if along.min() < 0 < along.max():
            problem = f"It is not clear where {name} acts: its line meets the masonry on both sides of that point."
            raise InputError("load_off_structure", f"{problem} {remedy}")
        entry = point + way * along[np.abs(along).argmin()]
        if abs(way[0]) > abs(way[1]) * (1 + 1e-6):
            plumb = self._crossings(point, DOWN)
            if len(plumb):
                below = self.nearest(point + DOWN * plumb[np.abs(plumb).argmin()])[0]
                if not set(below) & set(self.nearest(entry)[0]):
                    problem = f"It is not clear where {name} acts: it is sideways and off the masonry, and its line"
                    raise InputError("load_off_structure", f"{problem} leads past the stone at that x. {remedy}")
        return entry


def _bulges(face: Floats) -> Floats:
    """How far a smooth curve through these points may stand off each chord: a little more than a circle's sagitta."""
    chords = np.diff(face, axis=0)
    ways = unit_rows(chords)
    turns = np.abs(np.arctan2(cross(ways[:-1], ways[1:]), np.einsum("ij,ij->i", ways[:-1], ways[1:])))
    if not len(turns):
        return np.zeros(1)
    turns = np.minimum(np.append(turns[0], turns), np.append(turns, turns[-1])).clip(0, np.pi / 3)
    return 0.6 * norms(chords) * np.tan(turns / 4)
