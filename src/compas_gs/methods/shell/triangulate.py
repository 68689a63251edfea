"""Fills an outline with openings with nearly equilateral triangles."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import Delaunay

from compas_gs import limits
from compas_gs.core.arrays import Floats, Ints, cross, largest, norms, unit_rows
from compas_gs.errors import InputError


def usual_spacing(area: float) -> float:
    """That of about 400 triangles."""
    return float(np.sqrt(area)) / 13


def triangulate(rings: list[Floats], spacing: float | None) -> tuple[Floats, Ints]:
    """The Delaunay triangles of points along the rings and a triangular grid within.

    A side of a ring that is no side of a triangle is halved, until all are.

    Parameters
    ----------
    rings : (corners, 2) each
        The outline, and then the openings.

    Returns
    -------
    The (nodes, 2), with those of the rings first, and the (triangles, 3).
    """
    rings = [ring[norms(ring - np.roll(ring, 1, axis=0)) > 0] for ring in rings]
    region = shapely.Polygon(rings[0], rings[1:]) if min(map(len, rings)) > 2 else shapely.Polygon()
    if region.is_empty or not region.is_valid:
        reason = "a ring has fewer than three points" if region.is_empty else shapely.is_valid_reason(region)
        remedy = "The outline must not cross itself, and the openings must lie apart, inside it."
        raise InputError("invalid_boundary", f"The outline is not sound ({reason}). {remedy}")
    spacing = spacing or usual_spacing(region.area)
    centre, size = (rings[0].min(axis=0) + rings[0].max(axis=0)) / 2, np.ptp(rings[0], axis=0)
    limits.require_within(3.5 * np.prod(size / spacing + 1), 4 * limits.MEMBERS, "bars", "Use a larger `spacing`.")
    rings = [_resampled(ring - centre, spacing) for ring in rings]
    region = shapely.Polygon(rings[0], rings[1:])
    if not region.is_valid:
        raise InputError("invalid_boundary", f"The edges are too close for a `spacing` of {spacing:.3g}. Lower it.")
    steps = np.array([spacing, spacing * np.sqrt(0.75)])
    columns, rows = np.meshgrid(*(np.arange(-reach, reach + 1) for reach in np.ceil(size / 2 / steps)))
    grid = np.column_stack([(columns + rows % 2 / 2).ravel(), rows.ravel()]) * steps
    grid = grid[shapely.contains_xy(region.buffer(-0.55 * spacing), *grid.T)]
    for _ in range(12):
        nodes = np.concatenate([*rings, grid])
        triangles = np.asarray(Delaunay(nodes).simplices, int)
        corners = nodes[triangles]
        areas = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        inside = shapely.contains_xy(region, *corners.mean(axis=1).T)
        triangles = triangles[inside & (np.abs(areas) > 1e-9 * spacing**2)]
        sides = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2), axis=2) @ [len(nodes), 1]
        mended, start = [], 0
        for ring in rings:
            numbers = start + np.arange(len(ring))
            missing = ~np.isin(np.sort([numbers, np.roll(numbers, -1)], axis=0).T @ [len(nodes), 1], sides)
            middles = (ring + np.roll(ring, -1, axis=0))[missing] / 2
            mended.append(np.insert(ring, np.flatnonzero(missing) + 1, middles, axis=0))
            start += len(ring)
        if sum(map(len, mended)) == start:
            return nodes + centre, triangles
        rings = mended
    raise InputError("invalid_boundary", "The outline has a corner too sharp to triangulate. Blunt it.")


def _resampled(ring: Floats, spacing: float) -> Floats:
    """Points about a spacing apart. Corners are kept, and so are all the points of a coarse polygon."""
    spans = np.roll(ring, -1, axis=0) - ring
    lengths, units = norms(spans), unit_rows(spans)
    spacing = min(spacing, float(lengths.sum()) / 6)
    sharp = np.einsum("ij,ij->i", units, np.roll(units, 1, axis=0)) < np.cos(np.radians(20))
    kept = np.flatnonzero(sharp | (np.maximum(lengths, np.roll(lengths, 1)) > 0.6 * spacing))
    stations = np.concatenate([[0], np.cumsum(lengths)])
    marks = stations[kept] if len(kept) else np.zeros(1)
    runs = zip(marks, [*marks[1:], marks[0] + stations[-1]])
    places = np.concatenate([np.linspace(a, b, max(round((b - a) / spacing), 1), endpoint=False) for a, b in runs])
    return np.column_stack([np.interp(places % stations[-1], stations, [*axis, axis[0]]) for axis in ring.T])


def split_faces(nodes: Floats, faces: list[list[int]], warped: Ints) -> list[list[int]]:
    """The faces, with the warped ones cut into triangles by clipping the best-shaped ear again and again."""
    result, wanted = [], set(warped.tolist())
    for index, face in enumerate(faces):
        face = list(face)
        while index in wanted and len(face) > 3:
            points = nodes[face] - nodes[face[0]]
            before, after = np.roll(points, 1, axis=0), np.roll(points, -1, axis=0)
            region = shapely.Polygon(points).buffer(1e-9 * largest(points))
            inside = shapely.covers(region, shapely.polygons(np.stack([before, points, after], axis=1)))
            ears = np.abs(cross(points - before, after - before))
            sound = inside & (np.abs(cross(points, after).sum()) - ears > 1e-9 * largest(points) ** 2)
            shapes = ears / np.maximum(norms(after - before), 1e-300) ** 2
            ear = int((shapes * sound).argmax())
            result.append([face[ear - 1], face[ear], face[(ear + 1) % len(face)]])
            del face[ear]
        result.append(face)
    return result
