"""Affine maps of space, in plain Python. One with axes of length 1 at right angles is a frame."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

from compas_gs.errors import InputError
from compas_gs.plain import Entry

Vector = Sequence[float]
Matrix = Iterable[Iterable[float]]
SLACK = 1e-9
"""The relative departure from a plane, a right angle or an equal length that is taken as round-off."""


def dot(first: Vector, second: Vector) -> float:
    return sum(a * b for a, b in zip(first, second))


def cross(first: Vector, second: Vector) -> list[float]:
    (a, b, c), (d, e, f) = first, second
    return [b * f - c * e, c * d - a * f, a * e - b * d]


def minus(first: Vector, second: Vector) -> list[float]:
    return [a - b for a, b in zip(first, second)]


def resized(vector: Vector, length: float) -> list[float]:
    size = math.hypot(*vector)
    return [value / size * length + 0.0 for value in vector]


def tidied(values: Vector, reach: float) -> list[float]:
    """Values that are short decimals but for the round-off of numbers as large as `reach` become those decimals."""
    if not 0 < reach < math.inf:
        return list(values)
    places, noise = 10 - math.ceil(math.log10(reach)), 16 * sys.float_info.epsilon * reach
    return [short + 0.0 if abs((short := round(value, places)) - value) <= noise else value for value in values]


class Affine(NamedTuple):
    """The map p → origin + Σ p[i] axes[i]. A point or vector with two coordinates has 0 as its third."""

    origin: Vector
    axes: Sequence[Vector]

    @classmethod
    def of_matrix(cls, transformation: Matrix) -> Affine:
        """That of a COMPAS transformation, or of a 4 × 4 matrix."""
        *rows, (*perspective, weight) = ([float(value) for value in row] for row in transformation)
        if not (all(math.isfinite(value) for row in rows for value in row) and weight) or any(perspective):
            problem = "A diagram cannot be put in perspective, and needs a finite transformation."
            raise InputError("invalid_value", f"{problem} Move, turn, mirror, scale or shear it.")
        *axes, origin = ([value / weight for value in column] for column in zip(*rows))
        return cls(origin, axes)

    @classmethod
    def of_plane(cls, plane: Entry | None) -> Affine:
        """The frame of the key `plane` of a model."""
        if not plane:
            return WORLD
        return cls(plane["origin"], [plane["xaxis"], plane["yaxis"], cross(plane["xaxis"], plane["yaxis"])])

    def plane(self) -> Entry:
        """The key `plane` of a frame."""
        return {"origin": list(self.origin), "xaxis": tidied(self.axes[0], 1.0), "yaxis": tidied(self.axes[1], 1.0)}

    def matrix(self) -> list[list[float]]:
        return [*map(list, zip(*self.axes, self.origin)), [0.0, 0.0, 0.0, 1.0]]

    def vector(self, vector: Vector) -> list[float]:
        return [dot(vector, row) for row in zip(*self.axes)]

    def point(self, point: Vector) -> list[float]:
        return [a + b for a, b in zip(self.origin, self.vector(point))]

    def turned(self, vector: Vector) -> list[float]:
        """A vector of the same size, along the image of its line."""
        size = math.hypot(*vector)
        return tidied(resized(self.vector(vector), size), size) if size else [0.0, 0.0, 0.0]

    def stretch(self, vector: Vector) -> float:
        """The factor on lengths along a vector."""
        return tidied([factor := math.hypot(*self.vector(resized(vector, 1.0)))], factor)[0] if any(vector) else 1.0

    def after(self, first: Affine) -> Affine:
        return Affine(self.point(first.origin), [self.vector(axis) for axis in first.axes])

    def inverse(self) -> Affine:
        """That of a frame."""
        return Affine([-dot(self.origin, axis) for axis in self.axes], list(zip(*self.axes)))

    def frame(self) -> Affine:
        """The frame with the same origin, x axis and XY plane."""
        x, z = resized(self.axes[0], 1.0), resized(cross(self.axes[0], self.axes[1]), 1.0)
        return Affine(self.origin, [x, cross(z, x), z])

    def mean_stretch(self, dimension: int) -> float:
        """The root of the factor on areas in the XY plane, or on volumes. A map that leaves none is refused."""
        normal = cross(self.axes[0], self.axes[1])
        measure = math.hypot(*normal) if dimension == 2 else abs(dot(normal, self.axes[2]))
        stretch = measure ** (1 / dimension)
        if measure <= 1e-12 * max(math.hypot(*axis) for axis in self.axes[:dimension]) ** dimension:
            raise InputError("invalid_value", "This transformation squashes the diagram flat. Give no factor of 0.")
        return tidied([stretch], stretch)[0]

    def keeps_angles(self, dimension: int) -> bool:
        """Whether it does so in the XY plane, or in space."""
        square = dot(self.axes[0], self.axes[0])
        return all(
            abs(dot(self.axes[i], self.axes[j]) - (square if i == j else 0.0)) <= SLACK * square
            for i, j in combinations_with_replacement(range(dimension), 2)
        )

    def mixes(self, given: int, into: int) -> bool:
        """Whether the coordinate `given` of a point has a part in another one, `into`, of its image."""
        return given != into and abs(self.axes[given][into]) > SLACK * math.hypot(*self.axes[given])


WORLD = Affine((0.0, 0.0, 0.0), ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)))
