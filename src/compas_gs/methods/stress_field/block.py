"""A stress field in a block: each node is its Rankine force cell, at the scale that puts it at the strength.

The cell is taken convex, so that every force pushes on it and ties are anchored behind it.
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
import shapely

from compas_gs.core.arrays import Floats, unit_rows
from compas_gs.core.regions import clear_sides
from compas_gs.errors import InputError
from compas_gs.methods.stress_field.bearings import SHALLOW, External
from compas_gs.methods.stress_field.field import End


class BlockBearing(NamedTuple):
    """How an external force enters, as `bearings.Bearing` has it in the plane."""

    kind: Literal["surface", "embedded", "hanger"]
    point: Floats
    normal: Floats
    level: float
    """The plane `normal @ x = level` that it presses on, with the concrete on the side of the normal."""
    plate: float

    def contact(self, face: Floats, way: Floats) -> Floats:
        """The corners of a face, carried back along its force to that plane."""
        normal, level = (self.normal, self.level) if self.kind == "surface" else (way, way @ self.point)
        return face - np.outer((face @ normal - level) / (normal @ way), way)


class Prism:
    """Concrete that stands on the plane z = 0, with a convex outline for its plan: `normals @ x >= levels`."""

    def __init__(self, plan: shapely.Polygon, height: float) -> None:
        if plan.convex_hull.area > plan.area * (1 + 1e-7):
            raise InputError("invalid_outline", "A block needs a convex outline without openings.")
        normals, levels = clear_sides(shapely.Polygon(shapely.get_coordinates(plan.convex_hull)), plan.centroid)
        self.normals = np.vstack([np.pad(normals, ((0, 0), (0, 1))), [[0, 0, 1], [0, 0, -1]]])
        self.levels, self.size = np.append(levels, [0, -height]), max(height, plan.length / 4)

    def depth(self, point: Floats) -> float:
        return float((self.normals @ point - self.levels).min())

    def bearing(self, external: External, slack: float) -> BlockBearing:
        """By the rule of `bearings.bearing`."""
        _, _, point, force, deep, plate, hanger = external
        depths, cosines = (self.normals @ point - self.levels).clip(0), self.normals @ unit_rows(force)
        lengths = depths / np.abs(cosines).clip(1e-12)
        behind, ahead = (np.where(sign * cosines > 0.02, lengths, 1e3 * self.size) for sign in (1, -1))
        plane = int((behind - 1e-6 * self.size * cosines).argmin())
        facing = -self.normals @ self.normals[plane]
        across = depths[plane] + (depths[facing > 1e-6] / facing[facing > 1e-6]).min()
        deepest = SHALLOW * max(behind[plane] + ahead.min(), across) * (1 + 1e-4) if deep else 0.0
        depth = max(min(slack, ahead.min()), deepest)
        kind = "surface" if behind[plane] <= depth else "hanger" if hanger > 0 else "embedded"
        return BlockBearing(kind, point, self.normals[plane], float(self.levels[plane]), plate)


class Block(NamedTuple):
    """A field under `factor` times the loads, with its nodes at the `stress`."""

    nodes: Floats
    forces: Floats
    externals: Floats
    faces: list[dict[End, Floats]]
    """For each node."""
    shares: dict[End, float]
    factor: float
    stress: float
    eccentricity: float
    critical: list[str]
    """What holds it back."""

    def relieved(self, factor: float) -> Block:
        """The same shapes under another load, and so at another stress."""
        share = factor / self.factor
        forces, externals = self.forces * share, self.externals * share
        return self._replace(forces=forces, externals=externals, factor=factor, stress=self.stress * share)
