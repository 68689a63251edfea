"""Plane regions, checked."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.errors import InputError


def region(outline: Any, openings: Sequence[Any], name: str) -> shapely.Polygon:
    """An outline less its openings. Refuses one that crosses itself, and openings that are not inside it."""
    whole = _simple(outline, name)
    for index, ring in enumerate(openings):
        hole = _simple(ring, f"opening {index}")
        if not whole.contains_properly(hole):
            problem = f"Opening {index} is not inside the {name}, clear of its edge and of other openings."
            raise InputError("invalid_outline", f"{problem} Move it, or draw it as a notch in the {name}.")
        whole = shapely.Polygon(whole.exterior, [*whole.interiors, hole.exterior])
    return whole


def _simple(ring: Any, name: str) -> shapely.Polygon:
    points = np.array(ring, float)
    polygon = shapely.Polygon(points if len(np.unique(points, axis=0)) > 2 else None)
    place = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
    if place and polygon.convex_hull.area > 0:
        where = wording.point(map(float, place.groups()))
        raise InputError(
            "invalid_outline", f"The {name} crosses itself at {where}. List its corners in order round it."
        )
    if not polygon.area > 1e-12 * largest(np.ptp(points, axis=0)) ** 2:
        raise InputError("invalid_outline", f"The {name} has no area. Give three corners that are not in one line.")
    return polygon


def clear_sides(area: shapely.Polygon, shape: shapely.Geometry) -> tuple[Floats, Floats]:
    """Half-planes `normals @ x >= levels` round a point or a line, whose common part lies in a region.

    Each side of the region is shut out by its own line if the shape is wholly in front of that, and otherwise by
    the line through its nearest point. For a convex region that gives the region itself.
    """
    oriented = shapely.geometry.polygon.orient(area)
    rings = [shapely.get_coordinates(ring) for ring in (oriented.exterior, *oriented.interiors)]
    sides = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    sides = sides[(sides[:, 0] != sides[:, 1]).any(axis=1)]
    normals, size = unit_rows(sides[:, 1] - sides[:, 0])[:, ::-1] * [-1, 1], largest(np.ptp(rings[0], axis=0))
    levels = np.einsum("ij,ij->i", normals, sides[:, 0])
    hull = area.convex_hull.boundary.buffer(1e-9 * size)
    outermost = np.atleast_1d(shapely.covers(hull, shapely.linestrings(sides)))
    if not outermost.all():
        inner = area.buffer(-1e-5 * size)
        points = shapely.get_coordinates(shapely.shortest_line(inner, shapely.points(shapely.get_coordinates(shape))))[
            ::2
        ]
        near = shapely.MultiPoint(points).convex_hull
        links = shapely.get_coordinates(shapely.shortest_line(shapely.linestrings(sides), near)).reshape(-1, 2, 2)
        gaps, kept = norms(links[:, 1] - links[:, 0]), outermost.copy()
        for side in np.argsort(gaps):
            shut_out = (sides[side] @ normals[kept].T <= levels[kept] + 1e-9 * size).all(axis=0).any()
            if not (outermost[side] or shut_out):
                if gaps[side] > 0:
                    normals[side] = unit_rows(links[side, 1] - links[side, 0])
                    levels[side] = normals[side] @ links[side, 0]
                kept[side] = True
        normals, levels = normals[kept], levels[kept]
    return normals, levels
