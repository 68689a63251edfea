"""The funicular polygon of point forces between two ends, under one further condition."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, cross, largest, norms, sum_rows, unit_rows
from compas_gs.core.programs import root
from compas_gs.errors import EquilibriumError
from compas_gs.methods.funicular.strings import Forces, corners
from compas_gs.model.model import Load, Model, Support
from compas_gs.plain import Entry


class Condition(NamedTuple):
    """`kind` is through (a third point), pole, thrust, first_tangent, last_tangent, largest_force or length."""

    kind: str
    value: Floats
    """(2,) for a point or a pole, and otherwise one number, as an array without an axis."""
    tension: bool = False


class Polygon(NamedTuple):
    """Loads that meet the polygon in one place share a corner."""

    points: Floats
    """(n, 2) from end to end."""
    forces: Floats
    """(n - 1,) tension is positive."""
    loads: Floats
    """(n, 2) on each corner."""
    reactions: Floats
    """(2, 2) at the first end and the last."""
    corner_of: Ints
    """For each of the given forces."""
    split: int
    """The segment whose line holds the third point, if there is one."""
    peak: float
    """The largest force, which under a line load is at the end of a segment."""

    @property
    def load_path(self) -> float:
        return float(np.abs(self.forces) @ norms(np.diff(self.points, axis=0)))


class Truss(NamedTuple):
    """A polygon, or the struts and ties that redirect it, as a structure of bars on two pins."""

    nodes: Floats
    bars: Ints
    forces: Floats
    loads: Floats
    """(n, 2) on each node."""
    pins: tuple[int, int]
    """The nodes at the first end and the last."""

    @classmethod
    def of(cls, polygon: Polygon) -> Truss:
        count = len(polygon.forces)
        return cls(polygon.points, np.arange(count)[:, None] + [0, 1], polygon.forces, polygon.loads, (0, count))

    def model(self, file: Entry) -> Model:
        """With the name, the units and the plane of a file."""
        loads = tuple(Load(node, tuple(force)) for node, force in enumerate(self.loads.tolist()) if any(force))
        header = {key: file[key] for key in ("name", "units", "plane") if key in file}
        return Model(self.nodes, self.bars, tuple(Support(node, "pin") for node in self.pins), loads, **header)


def out_of_reach(problem: str) -> EquilibriumError:
    return EquilibriumError("out_of_reach", f"The support is out of reach: {problem}")


def find_polygon(forces: Forces, ends: Floats, condition: Condition, ordered: bool = False) -> tuple[Polygon, bool]:
    """The polygon, and whether it runs from end to end without doubling back.

    The first reaction settles the pole, and so the strings (Larsen 2017, 1.3.3). The order in which inclined lines
    of action are met depends on the shape, so likely orders are tried in turn.

    Parameters
    ----------
    ends : (2, 2)
    ordered
        Whether to meet the forces only in the order in which they are given.

    Returns
    -------
    The first polygon that does not double back; or else the first of all, and False.
    """
    first, seen = None, set()
    orders = [(np.arange(len(forces.points)), None)] if ordered else list(_orders(forces, ends))
    for order, axis in orders:
        if order.tobytes() in seen:
            continue
        seen.add(order.tobytes())
        for split in _splits(forces.pick(order), ends, condition, axis)[: 1 if ordered else None]:
            polygon = _polygon(forces.pick(order), ends, condition, split)
            if polygon is None:
                continue
            polygon = polygon._replace(corner_of=polygon.corner_of[np.argsort(order)])
            if _runs_on(polygon, condition):
                return polygon, True
            first = first or polygon
            if not ordered and len(orders) < 12:
                stations = (polygon.points[polygon.corner_of] - ends[0]) @ (ends[1] - ends[0])
                orders.append((np.argsort(stations, kind="stable"), None))
    if first is None:
        problem = "No funicular: a string would be parallel to the next load, or carry no force, so the two never meet."
        raise EquilibriumError("no_figure", f"{problem} Move a point, or choose another condition.")
    return first, False


def require_triangle(ends: Floats, third: Floats) -> None:
    chord = ends[1] - ends[0]
    if abs(cross(unit_rows(chord), third - ends[0])) <= 1e-7 * norms(chord):
        points = wording.series(map(wording.point, (ends[0], third, ends[1])))
        problem = f"No funicular: the three points {points} are in one line, so the thrust would be infinite."
        raise EquilibriumError("points_in_line", f"{problem} Move the middle one off the line.")


def _orders(forces: Forces, ends: Floats) -> Iterator[tuple[Ints, Floats | None]]:
    chord, across = ends[1] - ends[0], forces.directions[norms(forces.vectors).argmax()][::-1] * [1, -1]
    for axis in (across,) if forces.parallel else (np.array([1.0, 0.0]), chord, across):
        if abs(unit_rows(axis) @ unit_rows(chord)) > 1e-9:
            axis = axis * np.sign(axis @ chord)
            yield np.argsort((forces.points - ends[0]) @ axis, kind="stable"), axis
    yield np.arange(len(forces.points)), None


def _splits(forces: Forces, ends: Floats, condition: Condition, axis: Floats | None) -> list[int]:
    """How many of the forces may come before the third point, the likeliest first."""
    if condition.kind != "through":
        return [0]
    across = np.array([np.sign(ends[1, 0] - ends[0, 0]), 0.0]) if axis is None else axis
    likely = int(((forces.points - condition.value) @ across < 0).sum())
    return sorted(range(len(forces.points) + 1), key=lambda split: abs(split - likely))[: 1 if forces.parallel else 9]


def _polygon(forces: Forces, ends: Floats, condition: Condition, split: int) -> Polygon | None:
    reaction = _first_reaction(forces, ends, condition, split)
    chain = np.concatenate([ends[:1], corners(forces, -reaction, ends[0]), ends[1:]])
    if not np.isfinite(chain).all():
        return None
    rays, steps = forces.line + reaction, np.diff(chain, axis=0)
    real = norms(steps) > 1e-9 * norms(ends[1] - ends[0]) + 1e-14 * largest(ends)
    if condition.kind == "through":
        # A string with no length or no force has no moment about the third point, wherever that lies.
        arm = condition.value - chain[split]
        miss = abs(cross(unit_rows(steps[split]), arm)) if real[split] else norms(arm)
        if miss > 1e-6 * largest(steps) and (not real[split] or norms(rays[split]) <= 1e-9 * forces.size):
            return None
    corner_of, points = np.cumsum(real.astype(int))[:-1], np.concatenate([ends[:1], chain[1:][real][:-1], ends[1:]])
    sizes = -norms(rays[real]) * np.sign(np.einsum("ij,ij->i", rays[real], steps[real]))
    loads, reactions = sum_rows(corner_of, forces.vectors, len(points)), np.array([reaction, -rays[-1]]) + 0.0
    segment = min(int(real[:split].sum()), len(sizes) - 1)
    return Polygon(points, sizes, loads, reactions, corner_of, segment, largest(norms(rays)))


def _runs_on(polygon: Polygon, condition: Condition) -> bool:
    if polygon.forces.min() < 0 < polygon.forces.max():
        return False
    if condition.kind != "through":
        return True
    start, end = polygon.points[polygon.split : polygon.split + 2]
    return bool(-1e-7 <= (condition.value - start) @ (end - start) / norms(end - start) ** 2 <= 1 + 1e-7)


def _first_reaction(forces: Forces, ends: Floats, condition: Condition, split: int) -> Floats:
    """The (2,) reaction at the first end.

    The moments about the last end fix it but for a force along the chord: it is `base + h chord`, and the condition
    settles h. For a third point, the reaction and the first `split` forces have no moment about it.
    """
    kind, value, tension = condition
    span, total = float(norms(ends[1] - ends[0])), forces.vectors.sum(axis=0)
    chord = (ends[1] - ends[0]) / span
    oblique = abs(cross(chord, total)) > 1e-6 * forces.size
    way = unit_rows(total) if oblique else chord[::-1] * [1, -1]
    base, sense = way * forces.moments(ends[1]).sum() / (span * cross(chord, way)), -1.0 if tension else 1.0
    if kind == "through":
        before = forces.pick(slice(split)).moments(value).sum()
        return base - chord * (before + cross(ends[0] - value, base)) / cross(ends[0] - value, chord)
    if kind == "pole":
        return base + chord * cross(-value - base, way) / cross(chord, way)
    if kind == "thrust":
        if abs(chord[0]) < 1e-9:
            raise out_of_reach("one end is above the other, so no horizontal thrust settles the shape. Give a rise.")
        return base + chord * (sense * value * np.sign(chord[0]) - base[0]) / chord[0]
    if kind.endswith("tangent"):
        line = np.array([math.cos(math.radians(value)), math.sin(math.radians(value))])
        if abs(cross(chord, line)) < 1e-7:
            raise out_of_reach(f"a tangent at {value:g}° lies along the closing string. Turn it.")
        ray = base + total if kind == "last_tangent" else base
        return base - chord * cross(ray, line) / cross(chord, line)
    if kind == "largest_force":
        return base + chord * sense * _strongest(forces.line + base, sense * chord, float(value))
    return base + chord * sense * _of_length(forces, ends, base, sense * chord, float(value))


def _strongest(rays: Floats, way: Floats, limit: float) -> float:
    """The greatest h at which no ray `ray + h way` is longer than the limit."""
    discriminants = limit**2 - cross(rays, way) ** 2
    reach = np.sqrt(discriminants.clip(0))
    low, high = (-rays @ way - reach).max(), (-rays @ way + reach).min()
    if discriminants.min() < 0 or high < low or high <= 1e-9 * limit:
        problem = f"no funicular between the two ends has forces as small as {wording.number(limit)}."
        enough = wording.number(1.1 * largest(norms(rays)), 3)
        raise out_of_reach(f"{problem} Allow more, such as {enough}, or lighten the loads.")
    return float(high)


def _of_length(forces: Forces, ends: Floats, base: Floats, way: Floats, length: float) -> float:
    """The greatest h at which the polygon of the reaction `base + h way` has this length."""

    def excess(power: float) -> float:
        inner = corners(forces, -base - way * forces.size * 10**power, ends[0])
        return float(norms(np.diff(np.concatenate([ends[:1], inner, ends[1:]]), axis=0)).sum()) - length

    powers = np.arange(5.0, -4.0, -0.125)
    longer = next((index for index, power in enumerate(powers) if excess(power) > 0), 0)
    if longer == 0 or not excess(powers[longer - 1]) <= 0:
        apart = wording.number(float(norms(ends[1] - ends[0])))
        raise out_of_reach(f"no funicular has a length of {wording.number(length)}. The ends are {apart} apart.")
    return forces.size * 10 ** root(excess, float(powers[longer]), float(powers[longer - 1]))
