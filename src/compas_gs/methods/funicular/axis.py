"""The axis of a beam or frame, and the places along it of supports and loads."""

from __future__ import annotations

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, cross, largest, norms, unit_rows
from compas_gs.errors import InputError
from compas_gs.methods.funicular.loading import Loading, distinct
from compas_gs.methods.funicular.strings import Forces

ROUNDING = 5e-4
"""The share of its length by which a point may miss the axis through rounding."""


class Axis:
    def __init__(self, corners: Floats) -> None:
        self.corners, self.steps = corners, np.diff(corners, axis=0)
        self.stations = np.concatenate([[0.0], np.cumsum(norms(self.steps))])
        self.length = float(self.stations[-1])

    def at(self, stations: Floats) -> Floats:
        return np.stack([np.interp(stations, self.stations, column) for column in self.corners.T], axis=-1)

    def nearest(self, point: Floats) -> float:
        along = np.einsum("ij,ij->i", point - self.corners[:-1], unit_rows(self.steps))
        stations = self.stations[:-1] + along.clip(0, norms(self.steps))
        return float(stations[norms(self.at(stations) - point).argmin()])

    def crossings(self, point: Floats, way: Floats) -> list[float]:
        """Where a line of action meets the axis nearest to its point. There are two places if they are equally near."""
        slack, sides = 1e-8 * self.length, cross(way, self.corners - point)
        if norms(self.at(np.array(self.nearest(point))) - point) <= slack:
            return [self.nearest(point)]
        through = np.flatnonzero(sides[:-1] * sides[1:] < 0)
        shares = sides[through] / (sides[through] - sides[through + 1])
        stations = self.stations[through] + shares * norms(self.steps[through])
        stations = distinct(np.append(stations, self.stations[np.abs(sides) <= slack]), 100 * slack)
        gaps = norms(self.at(stations) - point)
        return stations[gaps <= gaps.min(initial=np.inf) + 10 * slack].tolist()

    def loaded_station(self, point: Floats, way: Floats) -> float:
        """Where a load acts. If its line misses the axis or runs along it, that is the nearest place."""
        nearest = self.nearest(point)
        stations = self.crossings(point, way) or [nearest]
        gap, reach = norms(self.at(np.array([nearest, stations[0]])) - point) / (ROUNDING * self.length)
        if gap <= 1 and (reach > 20 or len(stations) > 1):
            return nearest
        if len(stations) > 1:
            places = wording.series(map(wording.point, self.at(np.array(stations))))
            problem = f"It is not clear where the load at {wording.point(point)} acts: its line meets the axis at"
            raise InputError("load_off_structure", f"{problem} {places}. Give the point at which it acts.")
        return stations[0]

    def station(self, point: Floats, place: str) -> float:
        station = self.nearest(point)
        if norms(self.at(np.array(station)) - point) > 2 * ROUNDING * self.length:
            raise InputError("invalid_value", f"{place}, at {wording.point(point)}, is not on the axis. Move it there.")
        return station


def default_axis(joints: Floats, loading: Loading) -> Floats:
    """Through the supports and hinges from left to right, and on in a straight line as far as the loads reach."""
    joints = np.unique(joints, axis=0)
    ways = unit_rows(joints[[0, -1]] - joints[[1, -2]]) if len(joints) > 1 else np.array([[-1.0, 0.0], [1.0, 0.0]])
    edges = loading.strips[:, :2].ravel()
    forces = Forces.joined(loading.forces, Forces.downward(edges, joints[0, 1], np.ones(len(edges))))
    if len(joints) == 1 and largest(forces.directions[:, 1]) < 1e-9:
        ways = ways[:, ::-1]
    inner = Axis(joints) if len(joints) > 1 else None
    reach = np.zeros(2)
    for point, line in zip(forces.points, forces.directions):
        if inner is None or not inner.crossings(point, line):
            sines, arms = cross(ways, line), point - joints[[0, -1]]
            along = np.einsum("ij,ij->i", arms, ways)
            reach = np.maximum(reach, np.divide(cross(arms, line), sines, out=along, where=np.abs(sines) > 1e-9))
    beyond = joints[[0, -1]] + reach[:, None] * ways
    return np.concatenate([beyond[:1][reach[:1] > 0], joints, beyond[1:][reach[1:] > 0]])


def straightened(corners: Floats) -> Floats:
    """Without the kinks that rounding puts in a straight member.

    A member that does not stretch would carry its load on such a kink as an arch, with an enormous thrust.
    """
    steps = np.diff(corners, axis=0)
    sharp = np.flatnonzero(norms(np.diff(unit_rows(steps), axis=0)) > 0.02) + 1
    cuts, kept = [0, *sharp.tolist(), len(steps)], np.ones(len(corners), bool)
    for first, last in zip(cuts, cuts[1:]):
        chord = corners[last] - corners[first]
        if largest(cross(unit_rows(chord), corners[first:last] - corners[first])) <= ROUNDING * norms(chord):
            kept[first + 1 : last] = not chord.any()
    return corners[kept]
