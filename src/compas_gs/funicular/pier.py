"""What an arch does to the piers under it, and to a tie."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, cross
from compas_gs.funicular.ring import Ring
from compas_gs.funicular.thrust import ThrustLine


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
    """Its inner face is under the end of the intrados."""

    height: float
    width: float
    unit_weight: float
    depth: float

    def outline(self, ring: Ring, end: int) -> Floats:
        """Under the first end (0) or the last (-1), starting with the two corners of its base."""
        outward = 1 if end else -1
        return ring.intrados[end] + np.array([[0, -1], [1, -1], [1, 0], [0, 0]]) * [outward * self.width, self.height]

    def base(self, ring: Ring, line: ThrustLine, end: int, tied: bool) -> Base:
        centre, area = self.outline(ring, end)[:2].mean(axis=0), self.width * self.depth
        push = line.forces[end] * (1 if end else -1)
        pull = np.array([tie_force(line) * (-1 if end else 1) * tied, 0.0])
        moment = cross(line.points[end] - centre, push) + cross(ring.thinned(0.0).intrados[end] - centre, pull)
        force = push + pull - [0, self.unit_weight * area * self.height]
        weight, bending = -float(force[1]), abs(float(moment)) * 6 / (area * self.width)
        offset = -float(moment) / weight if weight > 0 else 0.0
        stresses, gap = [-weight / area - bending, -weight / area + bending], self.width / 2 - abs(offset)
        state = "overturns" if weight <= 0 or gap <= 0 else "cracked" if stresses[1] > 0 else "compressed"
        cracked = (
            None
            if state == "overturns"
            else -2 * weight / (3 * gap * self.depth)
            if state == "cracked"
            else stresses[0]
        )
        return Base((centre + [offset, 0]).tolist(), force.tolist(), abs(offset), stresses, cracked, state)


def tie_force(line: ThrustLine) -> float:
    """A tie takes the thrust that both springings share. The piers take what horizontal loads add at one."""
    return max(float(line.forces[[0, -1], 0].min()), 0.0)
