"""A wall and its sketch, in numbers that depend neither on the units nor on the size of the loads."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from compas_gs.concrete.bearings import Bearing
from compas_gs.concrete.field import Field, Web
from compas_gs.concrete.forms import Complex, as_complex, as_points
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.statics.state import State

IDLE = 1e-6
"""A member with less than this share of the greatest force has none."""


class Steel(NamedTuple):
    strengths: Floats
    """(members,) the greatest force of each tie and hanger. Infinite where steel is to be sized, or is not needed."""
    lines: Mapping[int, Floats]
    """Two points on the axis of each tie that may not move."""


class Trial(NamedTuple):
    """A field as the variables of `forms`."""

    web: Web
    centres: Complex
    angles: Floats
    sizes: Floats
    scale: float
    """The width of a member whose size is one."""

    @property
    def variables(self) -> Floats:
        return np.concatenate([self.centres.real, self.centres.imag, self.angles, self.sizes, [np.log(self.scale)]])

    @property
    def ways(self) -> Floats:
        return as_points(np.exp(1j * self.angles))

    @property
    def pulls(self) -> Floats:
        return self.ways * (self.web.signs * self.sizes)[:, None]

    @property
    def polygons(self) -> list[Floats]:
        return self.web.polygons(as_points(self.centres), self.pulls, self.scale)

    def at(self, variables: Floats) -> Trial:
        nodes, members = len(self.centres), len(self.sizes)
        x, y, angles, sizes = np.split(variables[:-1], [nodes, 2 * nodes, 2 * nodes + members])
        return Trial(self.web, x + 1j * y, angles, sizes, float(np.exp(variables[-1])))


class Wall:
    """Lengths are in units of 4 area / perimeter, from the centroid. Forces are shares of the sketch's greatest."""

    def __init__(
        self, state: State, area: shapely.Polygon, bearings: Sequence[Bearing], steel: Steel, width: float, cover: float
    ) -> None:
        """`width` is that of a unit force, 1 / (fc t)."""
        self.model, self._state, self._width = state.structure.model, state, width
        self._size, self._origin = 4 * area.area / area.length, shapely.get_coordinates(area.centroid)[0]
        self._peak = largest(norms(state.pulls))
        self.area = shapely.transform(area, self._local)
        self.cover = cover / self._size
        self.bearings = [
            Bearing(kind, self._local(point), self._local(face), plate / self._size)
            for kind, point, face, plate in bearings
        ]
        self.lines = {bar: as_complex(self._local(ends)) for bar, ends in steel.lines.items()}
        self.strengths = steel.strengths * width / self._size
        """As widths of concrete."""
        self.loaded = self._peak * width / self._size
        """The scale of a field under the loads."""

    def _local(self, points: Floats) -> Floats:
        return (points - self._origin) / self._size

    @cached_property
    def sketch(self) -> Trial:
        """The elastic forces, on a field that is thin and well within the strength of its steel."""
        state, count, nodes = self._state, len(self.model.bars), self._local(self._state.frame.nodes)
        sizes = norms(state.pulls) / self._peak
        signs = np.append(np.sign(state.forces), np.ones(len(self.bearings))) * (sizes > IDLE)
        steel, bars = self.strengths[:count], signs[:count]
        bars[(bars == 0) & (steel > 0) & np.isfinite(steel)] = 1
        lacking = np.flatnonzero((bars > 0) & (steel == 0))
        signs[lacking], sizes[lacking] = -1, 0
        sizes[sizes <= IDLE] = 0
        ways = np.vstack([state.frame.units[:count], unit_rows(state.pulls[count:])])
        limited = (signs > 0) & (sizes > 0.01)
        scale = min(0.03, float((self.strengths[limited] / sizes[limited]).min(initial=1.0)) / 2)
        web = Web.of(self.model, signs, ways, sizes, -nodes)
        return Trial(web, as_complex(nodes), np.angle(as_complex(ways)), sizes, scale)

    @cached_property
    def hull(self) -> Complex:
        """The corners of the convex hull, anticlockwise."""
        return corners(self.area.convex_hull)

    @cached_property
    def pockets(self) -> list[shapely.Polygon]:
        """The openings and notches."""
        parts = shapely.get_parts(self.area.convex_hull.difference(self.area))
        return [part for part in parts if part.area > 1e-8 * part.length]

    def field(self, trial: Trial) -> Field:
        """In the user's units, at the strength of the concrete."""
        factor = 1.0 if abs(trial.scale / self.loaded - 1) < 1e-12 else trial.scale / self.loaded
        centres = as_points(trial.centres) * self._size + self._origin
        return Field(trial.web, centres, trial.pulls * self._peak * factor, factor, self._width)


def corners(polygon: shapely.Geometry) -> Complex:
    """Of a polygon's outer ring, anticlockwise, without those that lie on a straight side."""
    ring = shapely.get_exterior_ring(polygon)
    points = as_complex(shapely.get_coordinates(ring)[:-1])[:: 1 if shapely.is_ccw(ring) else -1]
    points = points[np.abs(points - np.roll(points, 1)) > 1e-9]
    return points[np.abs(np.angle((np.roll(points, -1) - points) / (points - np.roll(points, 1)))) > 1e-7]
