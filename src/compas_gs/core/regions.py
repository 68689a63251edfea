"""Plane regions, checked."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import largest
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
