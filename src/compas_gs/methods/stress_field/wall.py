"""A wall with its sketch, and a field in it, as the search takes them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from compas_gs.core.arrays import Floats, Ints, unit_rows
from compas_gs.methods.stress_field.bearings import Bearing
from compas_gs.methods.stress_field.field import Web
from compas_gs.methods.stress_field.forms import Complex, as_points

Values = TypeVar("Values", Floats, Complex)
GRID = 2.0**-16
IDLE = 1e-6
"""A member with less than this share of the greatest force has none."""


class Stop(NamedTuple):
    """Where the steel of a bar ends. The node at that end of its tie may not slide past it."""

    bar: int
    node: int
    point: Floats
    outward: Floats
    holders: tuple[int, ...]
    """The members whose fixed lines cross the tie at the node. While one of them acts, the node cannot slide."""
    along: tuple[int, ...]
    """The external forces that act along the tie. The node lies beyond its side for them, so that side is stopped."""


class Steel(NamedTuple):
    strengths: Floats
    """(members,) the greatest force of each tie and hanger. Infinite where steel is to be sized, or is not needed."""
    lines: Mapping[int, Floats]
    """Two points on the axis of each tie that may not move."""
    stops: Sequence[Stop]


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


class Pocket(NamedTuple):
    """An opening or a notch."""

    ring: Complex
    hull: Complex
    obstacles: list[Complex]
    """Itself if it is convex, and otherwise each side that it has in common with the concrete."""


@dataclass(frozen=True, eq=False)
class Wall:
    """The members are the bars and then the external forces. Points and directions are complex numbers."""

    nodes: Complex
    bars: Ints
    at: Ints
    """The node of each external force."""
    roles: NDArray[np.str_]
    """Whether it is a "load", a "roller" or a "pin"."""
    ways: Complex
    forces: Floats
    """The direction of each member, and its elastic force. The greatest is one."""
    bearings: list[Bearing]
    strengths: Floats
    """Of each member's steel, as a width of concrete."""
    lines: Mapping[int, Complex]
    """Two points on the axis of each tie that may not move."""
    stops: list[Stop]
    hull: Complex
    """The corners of the concrete's convex hull, anticlockwise."""
    pockets: list[Pocket]
    cover: float
    loaded: float
    """The scale of a field under the loads."""

    @cached_property
    def sketch(self) -> Trial:
        """The elastic forces, on a field that is thin and well within the strength of its steel.

        An idle bar that has steel starts as a tie, and a tie that has none as a strut, both without force.
        """
        signs, sizes, count = np.sign(self.forces), np.abs(self.forces), len(self.bars)
        steel, bars = self.strengths[:count], signs[:count]
        bars[(bars == 0) & (steel > 0) & np.isfinite(steel)] = 1
        lacking = np.flatnonzero((bars > 0) & (steel == 0))
        signs[lacking], sizes[lacking] = -1, 0
        limited = (signs > 0) & (sizes > 0.01)
        scale = min(0.03, float((self.strengths[limited] / sizes[limited]).min(initial=1.0)) / 2)
        web = Web.of(self.bars, self.at, signs, unit_rows(as_points(self.ways)), sizes, -as_points(self.nodes))
        return Trial(web, self.nodes, np.angle(self.ways), sizes, scale)

    def rounded(self) -> Wall:
        """To about five digits."""
        bearings = [
            Bearing(kind, on_grid(point), on_grid(face), float(_to_digits(plate)))
            for kind, point, face, plate in self.bearings
        ]
        pockets = [Pocket(on_grid(ring), on_grid(hull), [*map(on_grid, parts)]) for ring, hull, parts in self.pockets]
        return replace(
            self,
            nodes=on_grid(self.nodes),
            ways=on_grid(self.ways),
            forces=_to_digits(self.forces),
            bearings=bearings,
            strengths=_to_digits(self.strengths),
            lines={bar: on_grid(line) for bar, line in self.lines.items()},
            stops=[stop._replace(point=on_grid(stop.point), outward=on_grid(stop.outward)) for stop in self.stops],
            hull=on_grid(self.hull),
            pockets=pockets,
            cover=float(on_grid(np.array(self.cover))),
        )


def on_grid(values: Values) -> Values:
    """Rounded to multiples of `GRID`, and without negative zeros."""
    return cast(Values, np.round(np.divide(values, GRID)) * GRID + np.zeros_like(values))


def _to_digits(values: Floats | float) -> Floats:
    fractions, exponents = np.frexp(values)
    return np.ldexp(np.round(fractions / GRID) * GRID, exponents)
