"""The ring of a masonry arch: its joints, from a preset or from two curves, and the fill above it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import Floats, cross, largest, norms, unit_rows
from compas_gs.errors import InputError
from compas_gs.plain import Entry

VOUSSOIRS = 40


class Ring(NamedTuple):
    """Each joint runs from a point of the intrados to one of the extrados. They are in order from left to right."""

    intrados: Floats
    extrados: Floats

    @property
    def origin(self) -> Floats:
        """What moments are taken about."""
        return self.intrados[0]

    @property
    def size(self) -> float:
        return largest(np.ptp(np.concatenate(self), axis=0))

    @property
    def normals(self) -> Floats:
        """Of each joint, towards the next."""
        return unit_rows(self.extrados - self.intrados)[:, ::-1] * [1, -1]

    @property
    def voussoirs(self) -> Floats:
        """(v, 4, 2) the corners of each, anticlockwise."""
        return np.stack([self.intrados[:-1], self.intrados[1:], self.extrados[1:], self.extrados[:-1]], axis=1)

    def thinned(self, share: float) -> Ring:
        """With each joint scaled about its middle."""
        middle, half = (self.intrados + self.extrados) / 2, share * (self.extrados - self.intrados) / 2
        return Ring(middle - half, middle + half)

    def centroids(self, share: float) -> Floats:
        """Of the voussoirs of the thinned ring, in a form that stays exact as the share tends to zero."""
        halves = (self.extrados - self.intrados) / 2
        middles = self.intrados - self.origin + halves
        along, flare, across = np.diff(middles, axis=0), np.diff(halves, axis=0), (halves[1:] + halves[:-1]) / 2
        shifts = along * cross(along, flare)[:, None] / 12 + share**2 * across * cross(flare, across)[:, None] / 3
        return self.origin + middles[:-1] + along / 2 + shifts / cross(along, across)[:, None]


def ring_of(data: Entry) -> tuple[Ring, bool]:
    """The ring of a file, and whether its two curves had to be swapped."""
    if "preset" in data:
        return _checked(_preset(data))
    for key in ("intrados", "extrados"):
        if key not in data:
            raise InputError("missing_key", f"The arch needs the key '{key}', or a preset. Add it.")
    inner, outer = np.array(data["intrados"], float), np.array(data["extrados"], float)
    _require_apart(inner, outer)
    if "voussoirs" in data:
        inner, outer = (_resampled(curve, data["voussoirs"]) for curve in (inner, outer))
    if len(inner) != len(outer):
        problem = f"The intrados has {len(inner)} points and the extrados {len(outer)}."
        raise InputError("invalid_value", f"{problem} Give one of each per joint, or a number of voussoirs.")
    return _checked(Ring(inner, outer))


def _resampled(curve: Floats, count: int) -> Floats:
    curve = curve if curve[0, 0] <= curve[-1, 0] else curve[::-1]
    stations = np.concatenate([[0.0], np.cumsum(norms(np.diff(curve, axis=0)))])
    return np.column_stack([np.interp(np.linspace(0, stations[-1], count + 1), stations, axis) for axis in curve.T])


def _require_apart(inner: Floats, outer: Floats) -> None:
    shared = shapely.get_coordinates(shapely.LineString(inner).intersection(shapely.LineString(outer)))
    if len(shared):
        problem = f"The intrados and the extrados cross or touch at {wording.point(shared[0])}."
        raise InputError("crossed_curves", f"{problem} Keep the extrados outside the intrados all the way.")


def _checked(ring: Ring) -> tuple[Ring, bool]:
    if ring.intrados[0, 0] + ring.extrados[0, 0] > ring.intrados[-1, 0] + ring.extrados[-1, 0]:
        ring = Ring(ring.intrados[::-1], ring.extrados[::-1])
    swapped = bool(areas(ring.voussoirs)[0].sum() < 0)
    if swapped:
        ring = Ring(ring.extrados, ring.intrados)
    sound = shapely.is_valid(shapely.polygons(ring.voussoirs)) & (areas(ring.voussoirs)[0] > 0)
    for joint in np.flatnonzero(~sound | (norms(ring.extrados - ring.intrados)[1:] == 0))[:1]:
        problem = f"Joints {joint} and {joint + 1}, at {wording.point(ring.intrados[joint])}, cross or coincide."
        raise InputError("crossed_curves", f"{problem} List both curves in the same direction, each point once.")
    if not shapely.Polygon(np.concatenate([ring.intrados, ring.extrados[::-1]])).is_valid:
        raise InputError("crossed_curves", "The arch crosses itself. List its joints in order, from end to end.")
    return ring, swapped


def _preset(data: Entry) -> Ring:
    """`span` and `rise` are those of the intrados, which starts at the origin."""
    kind, count = data["preset"], data.get("voussoirs", VOUSSOIRS)
    for key in ("span", "thickness") if kind == "round" else ("span", "thickness", "rise"):
        if key not in data:
            raise InputError("missing_key", f"A {kind} arch needs the key '{key}'. Add it.")
    half, thickness = data["span"] / 2, data["thickness"]
    rise = data.get("rise", half)
    if {"round": abs(rise - half) > 1e-9 * half, "segmental": rise > half, "pointed": rise <= half}.get(kind):
        rule = {"round": "is", "segmental": "is at most", "pointed": "is more than"}[kind]
        raise InputError("invalid_value", f"The rise of a {kind} arch {rule} half its span, {half:g}. It is {rise:g}.")
    shares = np.linspace(-1, 1, count + 1)
    if kind == "parabolic":
        inner = np.column_stack([half * shares, rise * (1 - shares**2)])
        outer = inner + thickness * unit_rows(np.column_stack([2 * rise * shares, half + 0 * shares]))
    elif kind == "pointed":
        radius = (half**2 + rise**2) / (2 * half)
        offset, shares = radius - half, np.linspace(-1, 1, count + count % 2 + 1)
        angles = math.acos(offset / radius) * (1 - np.abs(shares))
        inner, outer = (
            np.column_stack([np.sign(shares) * (r * np.cos(angles) - offset), r * np.sin(angles)])
            for r in (radius, radius + thickness)
        )
        inner[len(shares) // 2] = [0, rise]
        outer[len(shares) // 2] = [0, math.sqrt((radius + thickness) ** 2 - offset**2)]
    else:
        radius = (half**2 + rise**2) / (2 * rise)
        angles = math.atan2(half, radius - rise) * shares
        ways = np.column_stack([np.sin(angles), np.cos(angles)])
        inner, outer = (r * ways + [0, rise - radius] for r in (radius, radius + thickness))
    return Ring(inner + [half, 0], outer + [half, 0])


def areas(quadrilaterals: Floats) -> tuple[Floats, Floats]:
    """The area of each of (n, 4, 2), positive if it runs anticlockwise, and its (n, 2) centroid."""
    here = quadrilaterals - quadrilaterals[:, :1]
    ahead = np.roll(here, -1, axis=1)
    twice = cross(here, ahead)
    sizes, moments = twice.sum(axis=1) / 2, (twice[..., None] * (here + ahead)).sum(axis=1) / 6
    return sizes, quadrilaterals[:, 0] + moments / np.where(sizes == 0, np.inf, sizes)[:, None]


def skyline(ring: Ring) -> Floats:
    """The x of each point of the extrados, such that each voussoir has the stretch on which it is seen from above."""
    x = ring.extrados[:, 0].copy()
    first, last = int(x.argmin()), int(x.argmax())
    x[:first], x[last:] = x[first], x[last]
    for joint in np.flatnonzero(np.maximum.accumulate(x) - x > 1e-6 * ring.size)[:1]:
        problem = f"The extrados turns back at {wording.point(ring.extrados[joint])}, so it is not clear which stone"
        raise InputError("invalid_value", f"{problem} carries the fill or a line load there. Give point loads.")
    return np.maximum.accumulate(x)


def fill_polygons(ring: Ring, level: float) -> Floats:
    """(v, 4, 2) what stands on each voussoir, up to a level. Where the extrados overhangs, nothing does."""
    start, end = ring.extrados[:-1], ring.extrados[1:]
    rises = (end - start)[:, 1]
    share = ((level - start[:, 1]) / np.where(rises == 0, 1.0, rises)).clip(0, 1)[:, None]
    surface = start + share * (end - start)
    start, end = np.where(start[:, 1:] > level, surface, start), np.where(end[:, 1:] > level, surface, end)
    end = np.where((np.diff(skyline(ring))[:, None] > 0) & (np.minimum(start, end)[:, 1:] < level), end, start)
    return np.stack([start, end, end * [1, 0] + [0, level], start * [1, 0] + [0, level]], axis=1)
