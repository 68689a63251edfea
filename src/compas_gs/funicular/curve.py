"""The funicular of any loading between two ends: a polygon, parabolas or a catenary.

A line load is shared between the ends of each short piece. That puts the corners on the true parabola, and gives
each piece the true force at its middle.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, cross, largest, norms, unit_rows
from compas_gs.core.programs import root
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.funicular.loading import Loading, distinct, divided
from compas_gs.funicular.polygon import Condition, Polygon, find_polygon, out_of_reach, require_triangle
from compas_gs.funicular.strings import Forces, corners
from compas_gs.wording import Note


class Parabola(NamedTuple):
    """The tangents at `start` and `end` meet at `apex`. `crown` is where it is level, if it is anywhere."""

    start: list[float]
    apex: list[float]
    end: list[float]
    crown: list[float] | None


def find_curve(loading: Loading, ends: Floats, condition: Condition, segments: int, notes: list[Note]) -> Polygon:
    span = float(norms(ends[1] - ends[0]))
    if span <= 1e-12 * largest(ends):
        raise InputError("invalid_value", "The two ends of 'through' are the same point. Move one.")
    if condition.kind == "through":
        require_triangle(ends, condition.value)
    forces = loading.forces
    misses = np.array([np.abs(cross(forces.points - end, forces.directions)) for end in ends]).reshape(2, -1)
    direct, acting = misses <= 1e-12 * span, forces.vectors.any(axis=1)
    direct[1] &= ~direct[0]
    carried = forces.pick(np.flatnonzero(acting & ~direct.any(axis=0)))
    if not (len(carried.points) or loading.spread):
        raise InputError("no_structure", "No load acts between the two ends. Give loads or line_loads.")
    _require_between(loading, ends, condition)
    if condition.kind == "pole":
        condition = condition._replace(value=condition.value - direct[0] @ forces.vectors)
    if loading.spread and condition.kind == "length" and carried.vectors[:, 0].any():
        polygon, runs_on = _of_length(loading._replace(forces=carried), ends, condition, segments)
    elif loading.spread:
        polygon, runs_on = _settle(loading._replace(forces=carried), ends, condition, segments)
    else:
        polygon, runs_on = find_polygon(carried, ends, condition)
    if not runs_on:
        problem = "The polygon doubles back, or passes the third point only with the line of a segment."
        notes.append(Note("warning", f"{problem} It is a line of thrust, but no shape for an arch or a cable."))
    if polygon.peak > 100 * float(norms(polygon.loads).sum()):
        notes.append(Note("warning", "The shape is nearly flat, so its forces are very sensitive. Give it more depth."))
    loads = polygon.loads.copy()
    loads[[0, -1]] += direct @ forces.vectors
    return polygon._replace(loads=loads, reactions=polygon.reactions - direct @ forces.vectors)


def _require_between(loading: Loading, ends: Floats, condition: Condition) -> None:
    """Parallel loads, and the third point, must lie between the two ends."""
    forces = loading.concentrated()
    low, high = np.sort(ends[:, 0]) + np.array([-1e-9, 1e-9]) * norms(ends[1] - ends[0])
    for start, end, _ in loading.strips:
        if start < low or end > high:
            raise out_of_reach(f"the line load from {start:g} to {end:g} runs beyond an end. Shorten it.")
    acting = np.flatnonzero(forces.vectors.any(axis=1))
    weight = [Forces.downward(ends[:1, 0], ends[0, 1], np.ones(1))] * (loading.weight > 0)
    forces = Forces.joined(forces.pick(acting), *weight)
    if not forces.parallel:
        return
    way, chord = forces.directions[0], ends[1] - ends[0]
    if abs(cross(unit_rows(chord), way)) < 1e-9:
        if condition.kind == "through":
            return
        raise out_of_reach("the loads are parallel to the line between the ends, so they cannot be spanned.")
    shares = cross(forces.points - ends[0], way) / cross(chord, way)
    for index in np.flatnonzero(np.abs(shares - 0.5) > 0.5 + 1e-9):
        where = f"loads[{acting[index]}], at {wording.point(forces.points[index])},"
        raise out_of_reach(f"the line of {where} does not pass between the two ends. Move it, or an end.")
    if condition.kind == "through" and not 0 < cross(condition.value - ends[0], way) / cross(chord, way) < 1:
        raise out_of_reach(f"the middle point {wording.point(condition.value)} is not between the two ends.")


def _of_length(loading: Loading, ends: Floats, condition: Condition, segments: int) -> tuple[Polygon, bool]:
    """Until inclined loads have found their places the polygon has no true length, so each trial rise is settled."""
    span, up = float(norms(ends[1] - ends[0])), np.array([0.0, -1.0 if condition.hanging else 1.0])

    def shape(rise: float) -> tuple[Polygon, bool]:
        return _settle(loading, ends, Condition("through", ends.mean(axis=0) + rise * up), segments)

    def excess(rise: float) -> float:
        return float(norms(np.diff(shape(rise)[0].points, axis=0)).sum()) - condition.value

    high = None
    for rise in (np.sqrt(max(condition.value**2 - span**2, 0.0)) * 0.7 * 0.93 ** np.arange(60)).tolist():
        with suppress(EquilibriumError):
            if rise and excess(rise) > 0:
                high = rise
            elif high is not None:
                return shape(root(excess, rise, high, 1e-12 * span))
    raise out_of_reach(
        f"found no funicular with a length of {wording.number(condition.value)}. The ends are {span:.5g} apart."
    )


def _settle(loading: Loading, ends: Floats, condition: Condition, segments: int) -> tuple[Polygon, bool]:
    """Self-weight follows the shape, and an inclined load's place among the pieces does too, so both are iterated."""
    (low, high), sense = np.sort(ends[:, 0]), int(np.sign(ends[1, 0] - ends[0, 0]))
    if high - low <= 1e-9 * norms(ends[1] - ends[0]):
        raise out_of_reach("one end is above the other, so a load spread over x has nothing to act on.")
    third = condition.value[:1] if condition.kind == "through" else []
    fixed = [low, high, *loading.strips[:, :2].ravel(), *third]
    shape, places, before = ends[::sense], loading.forces.points[:, 0].clip(low, high), None
    for _ in range(400):
        breaks = distinct(np.concatenate([fixed, places]).clip(low, high), 1e-9 * (high - low))
        loaded = (loading.intensity((breaks[1:] + breaks[:-1]) / 2) != 0) | (loading.weight > 0)
        x = divided(breaks, np.where(loaded, np.ceil(segments * np.diff(breaks) / (high - low) - 1e-6).clip(1), 1))
        y = np.interp(x, *shape.T)
        sizes = loading.intensity((x[1:] + x[:-1]) / 2) * np.diff(x) + loading.weight * np.hypot(np.diff(x), np.diff(y))
        pieces = np.flatnonzero(sizes)
        halves = [Forces.downward(x[pieces + end], y[pieces + end], sizes[pieces] / 2) for end in (0, 1)]
        stations = np.abs(places[:, None] - x).argmin(axis=1)
        order = np.argsort(np.concatenate([3 * stations, 3 * pieces + 1, 3 * pieces + 2]), kind="stable")[::sense]
        forces = Forces.joined(loading.forces, *halves).pick(order)
        if not len(order):
            raise InputError("no_structure", "The line loads cancel, so no load acts between the two ends.")
        polygon, runs_on = _ordered(forces, ends, condition, x[np.concatenate([stations, pieces, pieces + 1])][order])
        found = corners(forces, -polygon.reactions[0], ends[0])[np.argsort(order)[: len(places)], 0].clip(low, high)
        state = np.concatenate([polygon.reactions.ravel() / polygon.peak, found / (high - low)])
        if before is not None and largest(state - before) < 1e-12 + 1e-15 * largest(ends) / (high - low):
            return polygon, runs_on
        if not largest(polygon.points - ends[0]) < 1e4 * (high - low):
            break
        shape, places, before = polygon.points[np.argsort(polygon.points[:, 0])], found, state
    problem, remedy = "The shape does not settle under its own weight.", "Give it a larger thrust, or a smaller rise."
    if loading.forces.vectors[:, 0].any():
        problem, remedy = "Found no shape that meets the line of each inclined load.", "Move it, or change the rise."
    raise EquilibriumError("no_convergence", f"{problem} {remedy}")


def _ordered(forces: Forces, ends: Floats, condition: Condition, x: Floats) -> tuple[Polygon, bool]:
    """Each inclined force is put where it is taken to meet the polygon, since that decides its side of a point."""
    ways = forces.directions
    slide = np.divide(x - forces.points[:, 0], ways[:, 0], out=np.zeros(len(x)), where=np.abs(ways[:, 0]) > 1e-3)
    return find_polygon(Forces(forces.points + slide[:, None] * ways, forces.vectors), ends, condition, ordered=True)


def parabolas(polygon: Polygon, loading: Loading) -> list[Parabola]:
    """One for each stretch that has a uniform line load and nothing else."""
    if loading.weight or not len(loading.strips):
        return []
    points, steps = polygon.points, np.diff(polygon.points, axis=0)
    loads = loading.intensity(points[:-1, 0] + steps[:, 0] / 2)
    rays = polygon.reactions[0] + np.cumsum(polygon.loads, axis=0)[:-1]
    half = np.column_stack([0 * loads, -loads * np.abs(steps[:, 0]) / 2])
    kinks = norms((rays - half)[1:] - (rays + half)[:-1]) > 1e-9 * polygon.peak
    cuts = [0, *(np.flatnonzero(kinks | (np.diff(loads) != 0)) + 1), len(steps)]
    found = []
    for first, last in zip(cuts, cuts[1:]):
        if loads[first] and rays[first, 0]:
            start, end, tangent = points[first], points[last], rays[first] - half[first]
            apex = start + tangent * (end[0] - start[0]) / (2 * tangent[0])
            share = (start[1] - apex[1]) / (start[1] - 2 * apex[1] + end[1])
            crown = (1 - share) ** 2 * start + 2 * share * (1 - share) * apex + share**2 * end
            level = crown.tolist() if -1e-9 <= share <= 1 + 1e-9 else None
            found.append(Parabola(start.tolist(), apex.tolist(), end.tolist(), level))
    return found
