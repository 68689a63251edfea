"""Where an external force meets the concrete, and the strut from there to its node."""

from __future__ import annotations

import numpy as np
import shapely

from compas_gs.core.arrays import Floats, norms, unit_rows

SMOOTH = np.cos(np.radians(25))
"""A surface is one face for as long as it bends by less than this from where a force meets it."""


def _reach(area: shapely.Polygon, start: Floats, way: Floats) -> float:
    """How far the concrete goes on from a point."""
    ray = shapely.LineString([start, start + unit_rows(way) * area.length])
    parts = shapely.get_parts(area.buffer(1e-7 * area.length).intersection(ray))
    return float(min(parts, key=shapely.Point(start).distance).length) if len(parts) else 0.0


def face(point: Floats, force: Floats, area: shapely.Polygon) -> Floats | None:
    """The two ends of the face that a force pushes on. None if it is drawn to pull on the far surface."""
    behind = _reach(area, point, -force)
    if not behind or _reach(area, point, force) < 0.5 * behind:
        return None
    entry = shapely.Point(point - unit_rows(force) * behind)
    ring = shapely.get_coordinates(min(shapely.get_rings(area), key=entry.distance).simplify(0))
    count, ways = len(ring) - 1, unit_rows(np.diff(ring, axis=0))
    gaps = shapely.distance(shapely.linestrings(np.stack([ring[:-1], ring[1:]], axis=1)), entry)
    corners = []
    for side in np.flatnonzero(gaps <= gaps.min() + 1e-6 * area.length).tolist():
        for step in (-1, 1):
            last = side
            while ways[(last + step) % count] @ ways[side] > SMOOTH:
                last += step
            corners.append(ring[(last + (step > 0)) % count])
    across = np.array(corners) @ (force[::-1] * [-1, 1])
    return np.array(corners)[[across.argmax(), across.argmin()]]


def band(point: Floats, side: Floats, force: Floats, area: shapely.Polygon) -> Floats | None:
    """The corners of the strut from a node's side back to the surface. None for a force that pulls on it."""
    if face(point, force, area) is None:
        return None
    inset = side + 1e-3 * (side[::-1] - side)
    depths = [_reach(area, corner, -force) for corner in inset[::-1]]
    return np.concatenate([side, side[::-1] - np.outer(depths, unit_rows(force))])


def is_clear(corners: Floats, area: shapely.Polygon) -> bool:
    """Whether a band passes no opening or notch on its way."""
    slack = 0.02 * float(norms(corners[1] - corners[0])) + 1e-5 * area.length
    return bool(area.buffer(slack).covers(shapely.MultiPoint(corners).convex_hull))
