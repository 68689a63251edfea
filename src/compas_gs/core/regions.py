"""Plane regions, checked."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.errors import InputError


def region(outline: ArrayLike, openings: Iterable[ArrayLike], name: str) -> shapely.Polygon:
    """An outline less its openings. Refuses one that crosses itself, and openings that are not inside it."""
    whole = _simple(outline, name)
    for index, ring in enumerate(openings):
        hole = _simple(ring, f"opening {index}")
        if not whole.contains_properly(hole):
            problem = f"Opening {index} is not inside the {name}, clear of its edge and of other openings."
            raise InputError("invalid_outline", f"{problem} Move it, or draw it as a notch in the {name}.")
        whole = shapely.Polygon(whole.exterior, [*whole.interiors, hole.exterior])
    return whole


def _simple(ring: ArrayLike, name: str) -> shapely.Polygon:
    points = np.array(ring, float)
    polygon = shapely.Polygon(points if len(np.unique(points, axis=0)) > 2 else None)
    place = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
    if place and polygon.convex_hull.area > 0:
        problem = f"The {name} crosses itself at {wording.point(map(float, place.groups()))}."
        raise InputError("invalid_outline", f"{problem} List its corners in order round it.")
    if not polygon.area > 1e-12 * largest(np.ptp(points, axis=0)) ** 2:
        raise InputError("invalid_outline", f"The {name} has no area. Give three corners that are not in one line.")
    return polygon


def clear_sides(area: shapely.Polygon, shape: BaseGeometry) -> tuple[Floats, Floats]:
    """Half-planes n · x ≥ level round a convex shape, whose common part lies in a region.

    They are the sides of the region's hull, and a separating axis between the shape and each side of a notch or an
    opening. A shape that runs into one of those is led round it by the shorter way.

    Returns
    -------
    The unit normals (k, 2) and the levels (k,).
    """
    hull = area.convex_hull
    outer, size = _corners(hull), hull.length
    normals = list(_inward(outer))
    levels = [normal @ corner for normal, corner in zip(normals, outer)]
    pockets = [part for part in shapely.get_parts(hull.difference(area)) if part.area > 1e-12 * size**2]
    body, own, obstacles = shape.convex_hull, _corners(shape.convex_hull), []
    for pocket in pockets:
        ring = _corners(pocket)
        whole = pocket.convex_hull.area <= pocket.area * (1 + 1e-9) or pocket.buffer(-1e-6 * size).intersects(body)
        obstacles += [pocket.convex_hull] if whole else map(shapely.LineString, zip(ring, np.roll(ring, -1, axis=0)))
    for obstacle in sorted(obstacles, key=body.distance):
        theirs = _corners(obstacle)
        if not (theirs @ np.transpose(normals) <= np.array(levels) + 1e-10 * size).all(axis=0).any():
            link = np.diff(shapely.get_coordinates(shapely.shortest_line(obstacle, body)), axis=0)
            axes = np.concatenate([-_inward(theirs), _inward(own), unit_rows(link)])
            axes = axes[norms(axes) > 0.5]
            # A line that would leave none of the region on its near side is no way round.
            axes = axes[(outer @ axes.T).max(axis=0) > (theirs @ axes.T).max(axis=0) + 1e-6 * size]
            normals.append(axes[((own @ axes.T).min(axis=0) - (theirs @ axes.T).max(axis=0)).argmax()])
            levels.append((theirs @ normals[-1]).max())
    return np.array(normals), np.array(levels)


def _corners(shape: BaseGeometry) -> Floats:
    """Anticlockwise, each once."""
    if not isinstance(shape, shapely.Polygon):
        return shapely.get_coordinates(shape)
    return shapely.get_coordinates(shape.exterior)[:-1][:: 1 if shape.exterior.is_ccw else -1]


def _inward(corners: Floats) -> Floats:
    return unit_rows(np.roll(corners, -1, axis=0) - corners)[:, ::-1] * [-1, 1]
