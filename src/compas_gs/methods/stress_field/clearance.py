"""Keeps the pieces of a field off one another and out of openings, by the separating axis theorem.

Two convex shapes are apart if all corners of one lie beyond a side of the other. The side is chosen afresh as they
move: it is the one with the widest gap, or the least overlap.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from compas_gs.methods.stress_field.forms import Complex, Forms, as_complex, as_points, dot
from compas_gs.methods.stress_field.wall import Wall

NEAR = 0.15
Routes = Mapping[tuple[int, int], float]
"""For a bar that is drawn through a pocket: 1 if it is to pass on the left of it, and −1 on the right."""


class Shape(NamedTuple):
    """A convex piece or obstacle. Its corners and its outward normals are forms."""

    name: str
    corners: list[int]
    normals: list[int]
    bases: list[int]
    """For each normal, a corner on its side."""
    nodes: frozenset[int] = frozenset()
    """It is clear of other pieces of these nodes for as long as the nodes are convex."""
    solid: bool = True
    """Steel may pass through other pieces."""
    margin: float = 0.0
    bar: int = -1
    face: shapely.LineString | None = None
    """The surface that it stands on."""


class Gap(NamedTuple):
    """The condition normal · (corner − base) ≥ margin on each corner."""

    normal: int
    corners: list[int]
    base: int
    margin: float
    names: tuple[str, ...]


def crossings(wall: Wall) -> dict[tuple[int, int], float]:
    """For each bar that is drawn through a pocket: from −1 to 1, how much shorter the way round it on the left is."""
    leads, sketch = {}, wall.sketch
    for index, pocket in enumerate(wall.pockets):
        core, ring = shapely.Polygon(as_points(pocket.ring)).buffer(-5e-5), pocket.ring
        for bar, ends in enumerate(sketch.centres[sketch.web.bars]):
            if sketch.web.signs[bar] and core.intersects(shapely.LineString(as_points(ends))):
                across = 1j * (ends[1] - ends[0])
                own, extent = dot(across, ring - ends[0]), dot(across, wall.hull - ends[0])
                left, right = own.max() < extent.max() - 1e-4, own.min() > extent.min() + 1e-4
                leads[bar, index] = float(left) - right or float(-(own.max() + own.min()) / np.ptp(own))
    return leads


class Clearance:
    def __init__(self, wall: Wall, forms: Forms, pieces: Sequence[Shape], routes: Routes) -> None:
        self._shapes, self._count = list(pieces), len(pieces)
        self._routes: dict[tuple[int, int], complex] = {}
        self._hull = wall.hull
        self._last: dict[tuple[int, int], int] = {}
        solid = [(index, piece.nodes) for index, piece in enumerate(pieces) if piece.solid]
        pairs = [(a, b) for b, other in solid for a, own in solid if a < b and not own & other]
        for index, pocket in enumerate(wall.pockets):
            whole = self._obstacle(forms, pocket.hull, index)
            bodies = [shapely.MultiPoint(as_points(ring)).convex_hull for ring in pocket.obstacles]
            parts = [(self._obstacle(forms, ring, index), body) for ring, body in zip(pocket.obstacles, bodies)]
            for first, piece in enumerate(pieces):
                if (piece.bar, index) in routes:
                    way = np.exp(1j * wall.sketch.angles[piece.bar])
                    self._routes[first, whole] = routes[piece.bar, index] * 1j * way
                    pairs.append((first, whole))
                else:
                    face = piece.face
                    pairs += [(first, part) for part, body in parts if not face or face.distance(body) > 1e-4]
        self._pairs = np.array(pairs, int).reshape(-1, 2)
        self._corners = np.array([corner for shape in self._shapes for corner in shape.corners])
        self._normals = np.array([normal for shape in self._shapes for normal in shape.normals])
        self._first_corners = np.cumsum([0] + [len(shape.corners) for shape in self._shapes])
        self._first_normals = np.cumsum([0] + [len(shape.normals) for shape in self._shapes])
        self._owners = np.repeat(np.arange(len(self._shapes)), np.diff(self._first_normals))
        self._margins = np.array([shape.margin for shape in self._shapes])[self._pairs[:, 0]]
        self._bases = np.array([base for shape in self._shapes for base in shape.bases])

    def _obstacle(self, forms: Forms, ring: Complex, pocket: int) -> int:
        sides = np.roll(ring, -1) - ring
        normals = -1j * np.exp(1j * np.angle(sides))
        points = bases = [*map(forms.constant, ring)]
        if len(ring) == 2:
            normals, bases = np.append(normals, 1j * normals), points + points[::-1]
        self._shapes.append(Shape(f"pocket {pocket}", points, [*map(forms.constant, normals)], bases))
        return len(self._shapes) - 1

    def gaps(self, values: Complex, settled: bool) -> list[Gap]:
        """The conditions on every two shapes that are near one another.

        The gap along a normal n of one shape, through its corner b, is the least n · (c − b) over the corners c of the
        other. A pair keeps its last axis until another is clearly wider.

        Parameters
        ----------
        values : (forms,)
        """
        if not len(self._pairs):
            return []
        normals, starts, every = as_points(values[self._normals]), self._first_normals, np.arange(len(self._normals))
        heights = normals @ as_points(values[self._corners]).T
        lows = np.minimum.reduceat(heights, self._first_corners[:-1], axis=1)
        tops = dot(values[self._normals], values[self._bases])
        gaps, extent = lows - tops[:, None], normals @ as_points(self._hull).T
        # A line that would leave no concrete on the near side of an obstacle is no way round it.
        gaps[(self._owners >= self._count) & (extent.max(axis=1) < tops + 1e-4)] = -np.inf
        gaps[:, self._count :][lows[:, self._count :] < extent.min(axis=1)[:, None] + 1e-4] = -np.inf
        widest, (firsts, seconds) = np.maximum.reduceat(gaps, starts[:-1], axis=0), self._pairs.T
        apart, conditions = np.maximum(widest[firsts, seconds], widest[seconds, firsts]) - self._margins, []
        hysteresis = 1e-5 if settled else 1e-6
        for index in np.flatnonzero(apart < NEAR).tolist():
            first, second = pair = int(firsts[index]), int(seconds[index])
            axis, margin = self._last.get(pair, -1), float(self._margins[index])
            if axis < 0 or gaps[axis, first + second - self._owners[axis]] - margin < apart[index] - hysteresis:
                own, theirs = every[starts[first] : starts[first + 1]], every[starts[second] : starts[second + 1]]
                choices = np.concatenate([gaps[own, second], gaps[theirs, first]])
                if pair in self._routes and apart[index] < -0.01 - margin:
                    ways = as_complex(np.vstack([-normals[own], normals[theirs]]))
                    choices[dot(self._routes[pair], ways) < 0.3] = -np.inf
                axis = self._last[pair] = int(np.concatenate([own, theirs])[choices.argmax()])
            base, other = int(self._bases[axis]), self._shapes[first + second - int(self._owners[axis])]
            names = self._shapes[first].name, self._shapes[second].name
            conditions.append(Gap(int(self._normals[axis]), other.corners, base, margin, names))
        return conditions
