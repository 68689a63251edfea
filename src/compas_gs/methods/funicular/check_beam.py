"""The reactions and bending moments of a beam, by walking along it with the user's loads."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely
from scipy.linalg import null_space

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, node_sums
from compas_gs.methods.funicular.check import LIMIT, GivenLoads, limit_at, resultant, wedge
from compas_gs.plain import Entry

_ROUNDING = 5e-4
"""The share of its length by which a point of the file may miss the axis."""


class _Walk:
    """The axis as the answer gives it: (m, 3, 2) the start, middle and end of each piece, from its first point."""

    def __init__(self, stations: Array) -> None:
        self.origin, self.pieces = stations[0], (stations - stations[0]).reshape(-1, 3, 2)
        self.joints = np.vstack([self.pieces[:, 0], self.pieces[-1, 2]])
        self.lengths = np.hypot(*np.diff(self.joints, axis=0).T)
        self.length, self._tree = float(self.lengths.sum()), shapely.STRtree(np.asarray(shapely.points(self.joints)))

    def joint(self, point: Array) -> int:
        return int(self._tree.query_nearest(shapely.Point(point)).min())

    def loaded_joint(self, point: Array, force: Array) -> int:
        """The nearest on the line of a load, or else the nearest of all."""
        arms = self.joints - point
        on_line = np.abs(wedge(arms, force)) <= 1e-7 * self.length * np.hypot(*force)
        gaps = np.hypot(*arms.T)
        crossing = int(np.where(on_line, gaps, np.inf).argmin())
        grazes = gaps.min() <= _ROUNDING * self.length < gaps[crossing] / 20
        return crossing if on_line.any() and not grazes else int(gaps.argmin())

    def passed(self, joints: list[int], points: Array, forces: Array, couples: Array | float = 0.0) -> Array:
        """(m + 1, 3) the force, and the moment about the first point, of all that acts up to each joint."""
        rows = np.column_stack([forces, wedge(points, forces) + couples])
        return np.cumsum(node_sums(np.array(joints, np.intp), rows, len(self.joints)), axis=0)

    def forces(self, sums: Array) -> tuple[Array, Array]:
        """(m, 3) the sagging moments and the pressures along the axis, from (m, 3 or 1, 3) sums."""
        ways = (self.pieces[:, 2] - self.pieces[:, 0]) / self.lengths[:, None]
        moments = wedge(self.pieces, sums[..., :2]) - sums[..., 2]
        return moments, (sums[..., :2] * ways[:, None]).sum(axis=2) + 0 * moments


def beam(data: Entry, answer: Entry) -> Iterator[Check]:
    """Equilibrium, supports and hinges, the moments and extremes, the fit of a redundant beam, and the resultant."""
    loads, stations = GivenLoads.of(data), np.array(answer["stations"], float)
    walk = _Walk(stations)
    scale, limit, points = loads.size(walk.length), limit_at(stations, walk.length), loads.points - walk.origin
    feet = np.array([entry["point"] for entry in answer["reactions"]], float) - walk.origin
    held, reactions = [walk.joint(foot) for foot in feet], np.array([entry["force"] for entry in answer["reactions"]])
    couples = np.array([entry["moment"] for entry in answer["reactions"]])
    sums = walk.passed([walk.loaded_joint(*load) for load in zip(points, loads.forces)], points, loads.forces)
    sums += walk.passed(held, feet, reactions, couples)
    starts, ends = walk.pieces[:, :2].reshape(-1, 2), walk.pieces[:, 1:].reshape(-1, 2)
    totals, at_ends = loads.spread(starts + walk.origin, ends + walk.origin)
    spread = -np.column_stack([0 * totals, totals, starts[:, 0] * (totals - at_ends) + ends[:, 0] * at_ends])
    spread = np.vstack([np.zeros(3), np.cumsum(spread, axis=0)])
    scale = max(scale, np.abs(reactions).max())
    units = scale * np.array([1, 1, walk.length])
    yield Check("equilibrium", float(np.abs((sums[-1] + spread[-1]) / units).max()), limit)
    inner = sums[:-1, None] + spread[2 * np.arange(len(walk.pieces))[:, None] + np.arange(3)]
    moments, pressures = walk.forces(inner)
    yield Check("the moments", _moment_error(moments, answer) / units[2], limit)
    given = np.array([entry["point"] for entry in data["supports"]] + data.get("hinges", []), float) - walk.origin
    hinged = np.array([walk.joint(hinge) for hinge in given[len(feet) :]], np.intp)
    hinges = walk.joints[hinged]
    yield Check("the supports", float(np.abs(np.vstack([feet, hinges]) - given).max() / walk.length), 2 * _ROUNDING)

    def at_hinges(passed: Array) -> Array:
        before = np.vstack([np.zeros(3), passed])[hinged]
        return wedge(hinges, before[:, :2]) - before[:, 2]

    errors = np.abs(at_hinges(sums + np.vstack([spread[2::2], np.zeros(3)])) / units[2]).tolist()
    states = []
    for entry, joint, foot, force, couple in zip(data["supports"], held, feet, reactions, couples):
        free = _components(entry)
        wrench = np.append(force, couple) / units
        errors.append(np.abs(wrench - wrench @ free.T @ free).max())
        states += [walk.passed([joint], foot[None], row[None, :2], row[2] * walk.length) for row in free]
    yield Check("the supports", float(np.max(errors)), limit)
    conditions = [[*state[-1] / [1, 1, walk.length], *at_hinges(state) / walk.length] for state in states]
    redundant = null_space(np.transpose(conditions), 1e-9)
    if redundant.size:
        virtual = np.array([walk.forces(state[:-1, None]) for state in states]).reshape(len(states), 2, -1)
        roots = np.sqrt(np.outer(walk.lengths / walk.length, [1, 4, 1]) / 6).ravel()
        bending, axial = (redundant.T @ virtual[:, kind] * roots for kind in (0, 1))
        gaps = [*bending @ (moments.ravel() * roots) / (walk.length * units[2])]
        left, sizes, _ = np.linalg.svd(bending / walk.length, full_matrices=False)
        gaps += [*left[:, sizes < 1e-10].T @ axial @ (pressures.ravel() * roots) / scale]
        yield Check("compatibility", float(np.abs(gaps).max()), LIMIT / 10 + limit - LIMIT)
    yield resultant(loads, answer["resultant"], stations)


def _components(support: Entry) -> Array:
    """(k, 3) the forces and couples that a support can give, at right angles to each other."""
    if support["type"] in ("pin", "fixed"):
        return np.eye(3)[: 2 if support["type"] == "pin" else 3]
    way = np.array(support.get("direction", [0, 1]), float)
    return np.append(way / np.hypot(*way), 0.0)[None]


def _moment_error(moments: Array, answer: Entry) -> float:
    """At the stations, and at the two extremes. Over a piece the moment is a parabola."""
    start, middle, end = moments.T
    slope, bend = end - start, 2 * (start + end - 2 * middle)
    turning = np.clip(-slope / np.where(bend == 0, np.inf, 2 * bend), -0.5, 0.5)
    every = np.concatenate([start, end, middle + slope * turning + bend * turning**2])
    extremes = every.max() - answer["greatest_moment"]["moment"], every.min() - answer["least_moment"]["moment"]
    return float(np.abs(np.append(moments.ravel() - answer["moments"], extremes)).max())
