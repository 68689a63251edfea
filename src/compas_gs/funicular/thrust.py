"""Limit analysis of a masonry arch by linear programming (Larsen 2017, 1.3.4).

A line of thrust has three unknowns: the force on the first joint, and its moment. A fourth is the factor on the
live load. That it passes within each joint is linear in these.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, cross, largest, norms, unit_rows
from compas_gs.core.programs import least, root
from compas_gs.funicular.ring import Ring, own_weight

THINNEST, THICKEST = 1e-4, 64.0


class Hinge(NamedTuple):
    joint: int
    side: str


class ThrustLine(NamedTuple):
    points: Floats
    """Where it passes each joint."""
    forces: Floats
    """The force that the left part puts on the right, at each joint."""
    offsets: Floats
    """From -1 at the intrados to 1 at the extrados."""
    normal: Floats
    shear: Floats
    factor: float
    """On the live load."""

    @property
    def thrust(self) -> float:
        return float(self.forces[0, 0])

    @property
    def angles(self) -> Floats:
        """Between the force and the normal of each joint, in degrees."""
        return np.degrees(np.arctan2(np.abs(self.shear), self.normal))

    @property
    def hinges(self) -> list[Hinge]:
        touching = np.flatnonzero(np.abs(self.offsets) > 1 - 1e-6).tolist()
        return [Hinge(joint, "extrados" if self.offsets[joint] > 0 else "intrados") for joint in touching]


class Masonry:
    """A ring with its loads: `weight` per unit of area, and rows of `dead` and `live` load for each voussoir."""

    def __init__(self, ring: Ring, weight: float, dead: Floats, live: Floats) -> None:
        self.ring, self._weight, self._dead, self._live = ring, weight, dead, live
        self.loads = weight * own_weight(ring) + dead + live
        self._scale = float(norms((weight * own_weight(ring) + dead)[:, :2]).sum() + norms(live[:, :2]).sum())

    def _sections(self, share: float) -> Floats:
        """(j, 3, 5) the force and moment at each joint, from the four unknowns and 1. Lengths and forces are scaled."""
        units = self._scale * np.array([1, 1, self.ring.size])
        loads = (
            np.stack([self._live, self._weight * own_weight(self.ring, share) + self._dead], axis=2) / units[:, None]
        )
        sums = np.concatenate([np.zeros((1, 3, 2)), np.cumsum(loads, axis=0)])
        return np.concatenate([np.broadcast_to(np.eye(3), (len(sums), 3, 3)), sums], axis=2)

    def _rows(self, sections: Floats, band: float, friction: float | None) -> Floats:
        """Each is at most zero where the line passes within a band of every joint, and the cone of friction."""
        ring, rows = self.ring, []
        depths = norms(ring.extrados - ring.intrados)[:, None] / ring.size
        for edge, sign in zip(ring.thinned(band), (1, -1)):
            arms = (edge - ring.origin) / ring.size
            rows.append(sign * (sections[:, 2] - arms[:, :1] * sections[:, 1] + arms[:, 1:] * sections[:, 0]) / depths)
        if friction is not None:
            ways = (ring.normals, unit_rows(ring.extrados - ring.intrados))
            normal, shear = (np.einsum("ja,jac->jc", way, sections[:, :2]) for way in ways)
            rows += [sign * shear - friction * normal for sign in (1, -1)]
        return np.concatenate(rows)

    def _line(self, sections: Floats, unknowns: Floats) -> ThrustLine:
        ring, found = self.ring, sections @ [*unknowns[:4], 1.0]
        forces, middle, half = found[:, :2], (ring.intrados + ring.extrados) / 2, (ring.extrados - ring.intrados) / 2
        levers = cross(half, forces)
        offsets = (found[:, 2] * ring.size - cross(middle - ring.origin, forces)) / np.where(
            levers == 0, np.inf, levers
        )
        normal, shear = (np.einsum("ja,ja->j", way, forces) * self._scale for way in (ring.normals, unit_rows(half)))
        points = middle + offsets[:, None] * half
        return ThrustLine(points, forces * self._scale, offsets, normal, shear, float(unknowns[3]))

    def extreme(self, goal: str, friction: float | None) -> tuple[ThrustLine | None, bool]:
        """The line of "least" or "greatest" thrust, or that at "collapse"; and whether the goal has no bound."""
        sections, free = self._sections(1.0), (None, None)
        rows = self._rows(sections, 1.0, friction)
        costs = {"least": [1.0, 0, 0, 0], "greatest": [-1.0, 0, 0, 0], "collapse": [0, 0, 0, -1.0]}[goal]
        bounds = [free, free, free, (0, None) if goal == "collapse" else (1, 1)]
        found = least(np.array(costs), (rows[:, :4], -rows[:, 4]), None, bounds)
        return None if found.point is None else self._line(sections, found.point), found.unbounded

    def clearest(
        self, band: float, friction: float | None, share: float = 1.0, live: float = 1.0
    ) -> tuple[float, ThrustLine]:
        """The line that keeps furthest inside a band, and a margin that is negative if even that one leaves it."""
        sections, free = self._sections(share), (None, None)
        rows = self._rows(sections, band, friction)
        bounds = [free, free, free, (live, live), (None, 1.0)]
        below = np.column_stack([rows[:, :4], np.ones(len(rows))]), -rows[:, 4]
        found = least(-np.eye(5)[4], below, None, bounds).point
        assert found is not None
        return float(found[4]), self._line(sections, found)

    def thinnest(self) -> tuple[float | None, ThrustLine]:
        """The least share of the thickness that holds a line of thrust, and that line. None if any share does."""

        def margin(power: float) -> float:
            return self.clearest(math.exp(power), None, math.exp(power))[0]

        step = -1.0 if margin(0.0) >= 0 else 1.0
        power = 0.0
        while math.log(THINNEST) < power < math.log(THICKEST):
            if margin(power + 0.7 * step) * step > 0:
                share = math.exp(root(margin, *sorted((power, power + 0.7 * step)), within=1e-10))
                return share, self.clearest(share, None, share)[1]
            power += 0.7 * step
        return None if step < 0 else math.inf, self.clearest(min(math.exp(power), 1.0), None)[1]

    def residual(self, line: ThrustLine) -> float:
        """The largest force, or moment over the size of the arch, that is out of balance on a voussoir."""
        passed = np.column_stack([line.forces, cross(line.points - self.ring.origin, line.forces)])
        gaps = (self.loads + (line.factor - 1) * self._live - np.diff(passed, axis=0)) / [1, 1, self.ring.size]
        return largest(gaps) / largest(line.forces)
