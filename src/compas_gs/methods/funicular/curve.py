"""The funicular of any loading between two ends: a polygon, parabolas or a catenary.

A line load is shared between the ends of each short piece. That puts the corners on the true parabola, and gives
each piece the true force at its middle.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, cross, largest, norms, sum_rows, unit_rows
from compas_gs.errors import InputError
from compas_gs.methods.funicular.loading import Loading
from compas_gs.methods.funicular.polygon import Condition, Polygon, find_polygon, out_of_reach, require_triangle
from compas_gs.methods.funicular.settling import settled
from compas_gs.methods.funicular.strings import Forces


class Parabola(NamedTuple):
    """The tangents at `start` and `end` meet at `apex`. `crown` is where it is level, if it is anywhere."""

    start: list[float]
    apex: list[float]
    end: list[float]
    crown: list[float] | None


class Curve(NamedTuple):
    polygon: Polygon
    runs_on: bool
    """Whether it goes from end to end without doubling back."""
    flat: bool
    """Whether its forces are over a hundred times its loads."""


def find_curve(loading: Loading, ends: Floats, condition: Condition, segments: int) -> Curve:
    """The funicular between two ends. A load whose line passes through an end goes straight into that support.

    Parameters
    ----------
    ends : (2, 2)
    segments
        Into about how many pieces a spread load is cut.

    Returns
    -------
    Its polygon has the loads on the ends too, and the corner of each of the point loads.
    """
    span = float(norms(ends[1] - ends[0]))
    if span <= 1e-12 * largest(ends):
        raise InputError("invalid_value", "The two ends of 'through' are the same point. Move one.")
    if condition.kind == "through":
        require_triangle(ends, condition.value)
    forces = loading.forces
    misses = np.array([np.abs(cross(forces.points - end, forces.directions)) for end in ends]).reshape(2, -1)
    direct, acting = misses <= 1e-12 * span, forces.vectors.any(axis=1)
    direct[1] &= ~direct[0]
    between = np.flatnonzero(acting & ~direct.any(axis=0))
    carried, group = _merged(forces.pick(between), span)
    if not (len(carried.points) or loading.spread):
        raise InputError("no_structure", "No load acts between the two ends. Give loads or line_loads.")
    _require_between(loading, ends, condition)
    if condition.kind == "pole":
        condition = condition._replace(value=condition.value - direct[0] @ forces.vectors)
    if loading.spread:
        polygon, runs_on = settled(loading._replace(forces=carried), ends, condition, segments)
    else:
        polygon, runs_on = find_polygon(carried, ends, condition)
    loads, corner_of = polygon.loads.copy(), np.where(direct[1], len(polygon.points) - 1, 0)
    corner_of[between] = polygon.corner_of[group]
    loads[[0, -1]] += direct @ forces.vectors
    reactions = polygon.reactions - direct @ forces.vectors
    whole = polygon._replace(loads=loads, reactions=reactions, corner_of=corner_of, peak=_peak(polygon, loading))
    return Curve(whole, runs_on, polygon.peak > 100 * float(norms(polygon.loads).sum()))


def _require_between(loading: Loading, ends: Floats, condition: Condition) -> None:
    """Parallel loads, and the third point, must lie between the two ends."""
    forces = loading.concentrated()
    low, high = np.sort(ends[:, 0]) + np.array([-1e-9, 1e-9]) * norms(ends[1] - ends[0])
    for start, end, _ in loading.strips:
        if start < low or end > high:
            raise out_of_reach(f"the line load from {start:g} to {end:g} runs beyond an end. Shorten it.")
    acting = np.flatnonzero(forces.vectors.any(axis=1))
    forces = forces.pick(acting)
    if loading.weight > 0:
        forces = Forces.joined(forces, Forces.downward(ends[:1, 0], ends[0, 1], np.ones(1)))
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


def _merged(forces: Forces, span: float) -> tuple[Forces, Ints]:
    """Loads on one line of action as one, so that no ray stands between them; and the number of each among these."""
    ways, count = forces.directions, len(forces.points)
    offsets = cross(forces.points[:, None] - forces.points, ways)
    same = (np.abs(cross(ways[:, None], ways)) <= 1e-12) & (np.abs(offsets) <= 1e-12 * span)
    first = same.argmax(axis=1) if count else np.zeros(0, int)
    cancel = norms(sum_rows(first, forces.vectors, count)[first]) <= 1e-9 * norms(forces.vectors)
    _, group, members = np.unique(np.where(cancel, count + np.arange(count), first), False, True, True)
    points, vectors = (sum_rows(group, part, len(members)) for part in forces)
    return Forces(points / members[:, None], vectors), group


def _peak(polygon: Polygon, loading: Loading) -> float:
    """The largest force. Under a spread load it is at an end of a segment."""
    steps, rays = np.diff(polygon.points, axis=0), polygon.reactions[0] + np.cumsum(polygon.loads, axis=0)[:-1]
    spread = loading.intensity(polygon.points[:-1, 0] + steps[:, 0] / 2) * np.abs(steps[:, 0])
    spread += loading.weight * norms(steps)
    return largest(np.hypot(rays[:, 0], np.abs(rays[:, 1]) + np.abs(spread) / 2))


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
    stretches = []
    for first, last in zip(cuts, cuts[1:]):
        if loads[first] and rays[first, 0]:
            start, end, tangent = points[first], points[last], rays[first] - half[first]
            apex = start + tangent * (end[0] - start[0]) / (2 * tangent[0])
            share = (start[1] - apex[1]) / (start[1] - 2 * apex[1] + end[1])
            crown = (1 - share) ** 2 * start + 2 * share * (1 - share) * apex + share**2 * end
            level = crown.tolist() if -1e-9 <= share <= 1 + 1e-9 else None
            stretches.append(Parabola(start.tolist(), apex.tolist(), end.tolist(), level))
    return stretches
