"""What an arch does to the piers under it, and to a tie."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, cross, unit_rows
from compas_gs.methods.arch.ring import Ring
from compas_gs.methods.arch.thrust import ThrustLine


class Base(NamedTuple):
    """The base of a pier. Stresses are positive in tension."""

    point: list[float]
    """Where the thrust meets it."""
    force: list[float]
    eccentricity: float
    stresses: list[float]
    """The least and the greatest, if the base can take tension."""
    cracked_stress: float | None
    """The least, if it cannot. None if the pier overturns."""
    state: str
    """compressed, cracked or overturns."""


class Pier(NamedTuple):
    """One block, whose inner face is under the end of the intrados."""

    height: float
    width: float
    unit_weight: float
    depth: float

    @property
    def weight(self) -> float:
        return self.unit_weight * self.width * self.depth * self.height

    def outline(self, ring: Ring, end: int) -> Floats:
        """Under the first end (0) or the last (-1), starting with the inner and the outer corner of its base."""
        outward = 1 if end else -1
        return ring.intrados[end] + np.array([[0, -1], [1, -1], [1, 0], [0, 0]]) * [outward * self.width, self.height]

    def joints(self, ring: Ring) -> Ring:
        """Those of the ring, between the two bases. A springing bears only as far as the pier reaches under it."""
        outer = ring.extrados.copy()
        for end, outward in ((0, -1), (-1, 1)):
            joint = outer[end] - ring.intrados[end]
            if outward * joint[0] > self.width:
                outer[end] = ring.intrados[end] + joint * self.width / abs(joint[0])
        left, right = self.outline(ring, 0), self.outline(ring, -1)
        return Ring(np.vstack([left[0], ring.intrados, right[0]]), np.vstack([left[1], outer, right[1]]))

    def base(self, ring: Ring, line: ThrustLine, end: int, loads: Floats) -> Base:
        """`loads` are the force of all else that acts on the pier, and its moment about the ring's origin."""
        centre, area = self.outline(ring, end)[:2].mean(axis=0), self.width * self.depth
        push = line.forces[end] * (1 if end else -1)
        moment = float(cross(line.points[end] - centre, push) + loads[2] + cross(ring.origin - centre, loads[:2]))
        force = push + loads[:2]
        weight, bending = -float(force[1]), abs(moment) * 6 / (area * self.width)
        offset = -moment / weight if weight > 0 else 0.0
        stresses, gap = [-weight / area - bending, -weight / area + bending], self.width / 2 - abs(offset)
        if weight <= 0 or gap <= 0:
            state, cracked = "overturns", None
        elif stresses[1] > 0:
            state, cracked = "cracked", -2 * weight / (3 * gap * self.depth)
        else:
            state, cracked = "compressed", stresses[0]
        return Base((centre + [offset, 0]).tolist(), force.tolist(), abs(offset), stresses, cracked, state)


def tie_ends(ring: Ring) -> Floats:
    """The middles of the two springings."""
    return ring.thinned(0.0).intrados[[0, -1]]


def tie_force(ring: Ring, line: ThrustLine) -> float:
    """A tie takes the thrust that both springings share. The piers take what horizontal loads add at one."""
    first, last = tie_ends(ring)
    slope = float(unit_rows(last - first)[0])
    return max(float(line.forces[[0, -1], 0].min()), 0.0) / slope if slope > 0 else 0.0
