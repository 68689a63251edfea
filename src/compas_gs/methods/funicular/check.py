"""A funicular polygon, a resultant, and struts and ties in a frame, against the user's loads."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices, equilibrium, node_sums
from compas_gs.plain import Entry

LIMIT = 1e-6


def wedge(first: Array, second: Array) -> Array:
    """The cross product of plane vectors."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


class GivenLoads(NamedTuple):
    """The loads of a file, with their factors."""

    points: Array
    forces: Array
    strips: Array
    """(m, 3) from, to, and the downward load per unit of x."""
    weight: float
    """Per unit of length."""

    @classmethod
    def of(cls, data: Entry) -> GivenLoads:
        factors = {None: 1.0, "dead": 1.35, "live": 1.5, **data.get("factors", {})}
        rows = [[*load["point"], *load["force"], factors[load.get("kind")]] for load in data.get("loads", [])]
        strips = [
            [*sorted([load["from"], load["to"]]), load["intensity"] * load.get("width", 1) * factors[load.get("kind")]]
            for load in (*data.get("line_loads", []), *data.get("area_loads", []))
        ]
        table, weight = np.array(rows, float).reshape(-1, 5), data.get("self_weight", 0.0) * factors["dead"]
        return cls(table[:, :2], table[:, 2:4] * table[:, 4:], np.array(strips, float).reshape(-1, 3), weight)

    def spread(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        """For each straight piece: the spread load on it, and the part of that which the lever rule gives its end."""
        low, high = np.minimum(starts[:, 0], ends[:, 0]), np.maximum(starts[:, 0], ends[:, 0])
        totals = self.weight * np.hypot(*(ends - starts).T)
        at_ends, runs = totals / 2, np.where(high > low, ends[:, 0] - starts[:, 0], np.inf)
        for first, last, size in self.strips:
            left, right = np.clip(first, low, high), np.clip(last, low, high)
            totals = totals + size * (right - left)
            at_ends = at_ends + size * (right - left) * ((left + right) / 2 - starts[:, 0]) / runs
        return totals, at_ends

    def size(self, length: float) -> float:
        """The sum of the sizes of all loads, on a structure of this length."""
        strips = np.abs(self.strips[:, 2]) @ (self.strips[:, 1] - self.strips[:, 0])
        return float(np.hypot(*self.forces.T).sum() + strips + self.weight * length)


def limit_at(points: Array, length: float) -> float:
    """The limit, with what the last digit of a coordinate amounts to against a length."""
    return LIMIT + 4e-15 * float(np.abs(points).max()) / length


def structure(keys: Entry, limit: float = LIMIT) -> Check:
    """The equilibrium of the structure keys of an answer."""
    externals = [*keys["loads"], *keys["reactions"]]
    at, vectors = ([entry[key] for entry in externals] for key in ("node", "force"))
    return equilibrium(keys["nodes"], keys["bars"], keys["forces"], at, vectors, limit)


def resultant(loads: GivenLoads, entry: Entry, corners: Array | None = None) -> Check:
    """The force, its line, and its moment about the origin. Self-weight lies along the corners."""
    start, end, size = loads.strips.T
    x, weights = (start + end) / 2, size * (end - start)
    if corners is not None:
        x = np.append(x, (corners[1:, 0] + corners[:-1, 0]) / 2)
        weights = np.append(weights, loads.weight * np.hypot(*np.diff(corners, axis=0).T))
    points = np.vstack([loads.points, np.outer(x, [1.0, 0.0])])
    forces = np.vstack([loads.forces, np.outer(weights, [0.0, -1.0])])
    scale, reach = np.hypot(*forces.T).sum() or 1.0, np.abs(points if corners is None else corners).max() or 1.0
    errors = [*np.abs(forces.sum(axis=0) - entry["force"]), abs(wedge(points, forces).sum() - entry["moment"]) / reach]
    if entry["point"] is not None:
        errors.append(abs(wedge(points - entry["point"], forces).sum()) / max(reach, *np.abs(entry["point"])))
    return Check("the resultant", float(np.max(errors) / scale), LIMIT)


class Shape(NamedTuple):
    """A polygon as it is given out."""

    points: Array
    forces: Array
    reactions: Array
    largest_force: float
    corners: ArrayLike
    """At which each point load acts."""


def polygon(loads: GivenLoads, shape: Shape, data: Entry) -> Iterator[Check]:
    """Each corner balances the user's loads that reach it, and the polygon meets the conditions of the file."""
    points, count, steps = shape.points, len(shape.points), np.diff(shape.points, axis=0)
    lengths = np.hypot(*steps.T)
    totals, at_ends = loads.spread(points[:-1], points[1:])
    corners = np.asarray(shape.corners, np.intp)
    external = node_sums(corners, loads.forces, count)
    external[:, 1] -= np.append(totals - at_ends, 0) + np.append(0, at_ends)
    bars, limit = np.arange(count - 1)[:, None] + [0, 1], limit_at(points, lengths.min())
    yield equilibrium(points, bars, shape.forces, [*range(count), 0, count - 1], [*external, *shape.reactions], limit)
    sizes = np.hypot(*loads.forces.T)
    misses = np.abs(wedge(points[corners] - loads.points, loads.forces)) / np.where(sizes > 0, sizes, 1.0)
    missed = abs(totals.sum() - loads.weight * lengths.sum() - loads.strips[:, 2] @ np.diff(loads.strips[:, :2])[:, 0])
    error = max(misses.max(initial=0) / lengths.sum(), missed / loads.size(lengths.sum()))
    yield Check("the loads", float(error), limit)
    pushes = -steps * (shape.forces / lengths)[:, None]
    starts, ends = pushes + np.outer(totals - at_ends, [0, 1]), pushes - np.outer(at_ends, [0, 1])
    peak = float(np.hypot(*np.vstack([starts, ends]).T).max())
    errors = [abs(shape.largest_force / peak - 1), *_misses(points, starts[0], ends[-1], peak, data)]
    if data.keys() & {"thrust", "largest_force", "length"} and shape.forces.min() * shape.forces.max() > 0:
        errors.append(float((shape.forces[0] > 0) != data.get("hanging", False)))
    if "pole" in data:
        moved, total = shape.reactions[0] + data["pole"], external.sum(axis=0) - external[[0, -1]].sum(axis=0)
        errors.append(_pole_miss(moved, total + [0, -(totals - at_ends)[0] - at_ends[-1]], points) / peak)
    yield Check("the conditions", float(np.max(errors)), limit)


def _pole_miss(moved: Array, total: Array, points: Array) -> float:
    """A pole may move only along the resultant; or across the closing string, if the resultant lies along that."""
    chord = (points[-1] - points[0]) / np.hypot(*(points[-1] - points[0]))
    across = abs(wedge(moved, total)) / np.hypot(*total) if total.any() else np.inf
    return float(min(across, abs(moved @ chord)))


def _misses(points: Array, first: Array, last: Array, peak: float, data: Entry) -> Iterator[float]:
    """`first` and `last` are the forces along the curve at its ends."""
    through, steps = np.array(data["through"], float), np.diff(points, axis=0)
    lengths = np.hypot(*steps.T)
    yield float(np.abs(points[[0, -1]] - through[[0, -1]]).max() / lengths.sum())
    third = through[1] if len(through) == 3 else None
    if "rise" in data:
        chord, rise = through[1] - through[0], -abs(data["rise"]) if data.get("hanging") else data["rise"]
        third = through.mean(axis=0) + ([0, rise] if abs(chord[0]) > 1e-9 * np.hypot(*chord) else [rise, 0])
    if third is not None:
        yield float((np.abs(wedge(steps, third - points[:-1])) / lengths).min() / lengths.sum())
    if "thrust" in data:
        yield abs(abs(first[0]) - data["thrust"]) / peak
    for key, force in (("first_tangent", first), ("last_tangent", last)):
        if key in data:
            angle = math.radians(data[key])
            yield abs(float(wedge(force, np.array([math.cos(angle), math.sin(angle)])))) / peak
    for key, value in (("largest_force", peak), ("length", float(lengths.sum()))):
        if key in data:
            yield abs(value / data[key] - 1)


def inside(outline: Sequence[Sequence[float]], nodes: Array, bars: Indices) -> Check:
    """The length of the bars that lies outside the outline, over its size."""
    frame, size = shapely.Polygon(outline), float(np.ptp(outline, axis=0).max())
    outside = shapely.length(shapely.difference(shapely.linestrings(nodes[bars]), frame.buffer(LIMIT * size)))
    return Check("the outline", float(outside.max() / size), LIMIT, f"bar {outside.argmax()}")


def same_actions(first: Entry, second: Entry) -> Check:
    """Two structures have the same reactions, and the same loads on the same lines."""
    origin, size = np.array(first["nodes"][0]), float(np.ptp(first["nodes"], axis=0).max())

    def wrenches(keys: Entry, name: str) -> Array:
        forces = np.reshape([entry["force"] for entry in keys[name]], (-1, 2))
        arms = np.reshape([keys["nodes"][entry["node"]] for entry in keys[name]], (-1, 2)) - origin
        return np.column_stack([forces, wedge(arms, forces) / size])

    reactions, (old, new) = wrenches(first, "reactions"), (wrenches(keys, "loads") for keys in (first, second))
    errors = [np.abs(reactions - wrenches(second, "reactions")).max()]
    # Loads that met at one node are found again as a sum, so only the lines that differ are added up.
    matched = np.abs(old[:, None] - new).max(axis=2) <= LIMIT * np.abs(old).max()
    errors.append(np.abs(old[~matched.any(axis=1)].sum(axis=0) - new[~matched.any(axis=0)].sum(axis=0)).max())
    return Check("the loads", float(max(errors) / max(np.abs(old).max(), np.abs(reactions).max())), 10 * LIMIT)
