"""The funicular of spread loads. Self-weight follows the shape, and so does the place of an inclined load."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from compas_gs import progress, wording
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.core.programs import root
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.methods.funicular.loading import Loading, distinct, divided
from compas_gs.methods.funicular.polygon import Condition, Polygon, find_polygon, out_of_reach
from compas_gs.methods.funicular.strings import Forces, corners

Settled = tuple[Polygon, bool]
"""A polygon, and whether it runs from end to end without doubling back."""
_SHARES = (0.5, 0.25, 0.75, 0.05, 0.95)


def settled(loading: Loading, ends: Floats, condition: Condition, segments: int) -> Settled:
    """The funicular of point loads, line loads and self-weight, by iterating on its shape.

    Parameters
    ----------
    ends : (2, 2)
    segments
        Into about how many pieces the span is cut. Half of the spread load on a piece acts at each of its ends.

    Returns
    -------
    The polygon, whose `corner_of` is for the point loads, and whether it runs on without doubling back.
    """
    if abs(ends[1, 0] - ends[0, 0]) <= 1e-9 * norms(ends[1] - ends[0]):
        raise out_of_reach("one end is above the other, so a load spread over x has nothing to act on.")
    if not loading.forces.vectors[:, 0].any():
        return _iterate(loading, ends, condition, segments, loading.forces.points[:, 0])
    if condition.kind == "length":
        return _of_length(loading, ends, condition, segments)
    return _search(loading, ends, condition, segments)


def _search(loading: Loading, ends: Floats, condition: Condition, segments: int) -> Settled:
    """An inclined line may meet the curve twice, or only at another shape, so the iteration has several starts.

    The first is where the loads are given. If that fails, the shape that passes nearest to those points is taken.
    """
    shapes, failure, starts = [], None, list(_starts(loading.forces, np.sort(ends[:, 0])))
    for index, places in enumerate(starts):
        progress.tell(index / len(starts), "Placing the inclined loads")
        try:
            polygon, runs_on = _iterate(loading, ends, condition, segments, places)
        except EquilibriumError as error:
            failure = failure or error
            continue
        if runs_on and not index:
            return polygon, True
        distance = float(norms(polygon.points[polygon.corner_of] - loading.forces.points).sum())
        shapes.append((not runs_on, distance, polygon))
    if failure is not None and not shapes:
        raise failure
    doubles_back, _, polygon = min(shapes, key=lambda shape: shape[:2])
    return polygon, not doubles_back


def _starts(forces: Forces, reach: Floats) -> Iterator[Floats]:
    """The x of each load: as given; with the inclined ones together at some shares of the span; and one at a time."""
    given, inclined = forces.points[:, 0], np.flatnonzero(forces.vectors[:, 0])
    yield given
    flattest = inclined[np.argsort(np.abs(forces.directions[inclined, 1]), kind="stable")]
    for moved in (inclined, *(flattest[:4, None] if len(inclined) > 1 else ())):
        for share in _SHARES:
            places = given.copy()
            places[moved] = 0.98 * (reach[0] + share * np.ptp(reach)) + 0.02 * given[moved].clip(*reach)
            yield places


def _of_length(loading: Loading, ends: Floats, condition: Condition, segments: int) -> Settled:
    """Until inclined loads have found their places the polygon has no true length, so each trial rise is settled.

    An arch rises against its loads, and a cable hangs with them.
    """
    span = float(norms(ends[1] - ends[0]))
    upward = loading.concentrated().vectors[:, 1].sum() > loading.weight * span
    for side in (-1.0, 1.0) if condition.tension != upward else (1.0, -1.0):
        shape = _rise_for(loading, ends, float(condition.value), side, segments)
        if shape is not None and ((shape[0].forces > 0) == condition.tension).any():
            return shape
    length = wording.number(float(condition.value))
    raise out_of_reach(f"found no funicular with a length of {length}. The ends are {span:.5g} apart.")


def _rise_for(loading: Loading, ends: Floats, length: float, side: float, segments: int) -> Settled | None:
    """Each trial starts from the last shape. The rises fall from one that is surely too long."""
    span, places = float(norms(ends[1] - ends[0])), loading.forces.points[:, 0]

    def shape(rise: float, anew: bool = False) -> Settled:
        nonlocal places
        through = Condition("through", ends.mean(axis=0) + [0.0, side * rise])
        if anew:
            polygon, runs_on = _search(loading, ends, through, segments)
        else:
            polygon, runs_on = _iterate(loading, ends, through, segments, places)
        places = polygon.points[polygon.corner_of, 0]
        return polygon, runs_on

    def excess(rise: float, anew: bool = False) -> float:
        return float(norms(np.diff(shape(rise, anew)[0].points, axis=0)).sum()) - length

    high, rises = None, 0.7 * math.sqrt(max(length**2 - span**2, 0.0)) * 0.9 ** np.arange(30)
    for index, rise in enumerate(rises[rises > 0].tolist()):
        progress.tell(index / len(rises), "Finding the rise for the length")
        with suppress(EquilibriumError, ValueError):
            if excess(rise, index % 6 == 0) > 0:
                high = rise
            elif high is not None:
                above, high = high, None
                exact = root(excess, rise, above, 1e-12 * span)
                if abs(excess(exact)) <= 1e-8 * span:
                    return shape(exact)
    return None


def _iterate(loading: Loading, ends: Floats, condition: Condition, segments: int, places: Floats) -> Settled:
    """From these x of the point loads. Each step is Newton's, for where a load's line meets the curve."""
    (low, high), sense = np.sort(ends[:, 0]), int(np.sign(ends[1, 0] - ends[0, 0]))
    third = condition.value[:1] if condition.kind == "through" else []
    fixed, close = [low, high, *loading.strips[:, :2].ravel(), *third], 1e-12 + 4e-15 * largest(ends) / (high - low)
    shape, places, states, counts = ends[::sense], places.clip(low, high), [], np.zeros(0)
    unit = 0.0
    for step in range(400 if loading.weight else 60):
        breaks = distinct(np.concatenate([fixed, places]).clip(low, high), 1e-9 * (high - low))
        loaded = (loading.intensity((breaks[1:] + breaks[:-1]) / 2) != 0) | (loading.weight > 0)
        wanted = np.where(loaded, np.ceil(segments * np.diff(breaks) / (high - low) - 1e-6).clip(1), 1)
        # A load near a change in the number of pieces could jump to and fro for ever, so the numbers are then kept.
        counts = counts if step > 20 and len(counts) == len(wanted) and largest(counts - wanted) <= 1 else wanted
        x = divided(breaks, counts)
        y = np.interp(x, *shape.T)
        sizes = loading.intensity((x[1:] + x[:-1]) / 2) * np.diff(x) + loading.weight * np.hypot(np.diff(x), np.diff(y))
        pieces = np.flatnonzero(sizes)
        halves = [Forces.downward(x[pieces + end], y[pieces + end], sizes[pieces] / 2) for end in (0, 1)]
        stations = np.abs(places[:, None] - x).argmin(axis=1)
        order = np.argsort(np.concatenate([3 * stations, 3 * pieces + 1, 3 * pieces + 2]), kind="stable")[::sense]
        if not len(order):
            raise InputError("no_structure", "The line loads cancel, so no load acts between the two ends.")
        forces, given = Forces.joined(loading.forces, *halves).pick(order), np.argsort(order)[: len(places)]
        polygon, runs_on = _ordered(forces, ends, condition, x[np.concatenate([stations, pieces, pieces + 1])][order])
        meeting = corners(forces, -polygon.reactions[0], ends[0])[given, 0]
        unit = unit or polygon.peak
        scaled = [*polygon.reactions.ravel() / polygon.peak, math.log(polygon.peak / unit)]
        state = np.append(scaled, meeting.clip(low, high) / (high - low))
        if states and largest(state - states[-1]) < close:
            if loading.weight and largest(meeting - meeting.clip(low, high)) > 1e-9 * (high - low):
                break
            return polygon._replace(corner_of=polygon.corner_of[given]), runs_on
        cycles = step > 24 and any(largest(state - old) < 1e-6 * largest(state - states[-1]) for old in states[-4:-1])
        if cycles or not largest(polygon.points - ends[0]) < 1e4 * (high - low):
            break
        shape, places = polygon.points[np.argsort(polygon.points[:, 0])], meeting.clip(low, high)
        states.append(state)
    problem, remedy = "The shape does not settle under its own weight.", "Give it a larger thrust, or a smaller rise."
    if loading.forces.vectors[:, 0].any():
        problem, remedy = "Found no shape that meets the line of each inclined load.", "Move it, or change the rise."
    raise EquilibriumError("no_convergence", f"{problem} {remedy}")


def _ordered(forces: Forces, ends: Floats, condition: Condition, x: Floats) -> Settled:
    """Each inclined force is put where it is taken to meet the polygon, since that decides its side of a point."""
    ways = forces.directions
    slide = np.divide(x - forces.points[:, 0], ways[:, 0], out=np.zeros(len(x)), where=np.abs(ways[:, 0]) > 1e-4)
    return find_polygon(Forces(forces.points + slide[:, None] * ways, forces.vectors), ends, condition, ordered=True)
