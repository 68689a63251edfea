"""The share of an area load that each node carries."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import Voronoi

from compas_gs.core.arrays import Floats, largest, norms, sum_rows
from compas_gs.core.surface import Surface
from compas_gs.errors import InputError


def tributary_areas(surface: Surface) -> Floats:
    """The plan area that is nearer to each node than to any other: its Voronoi cell, within the boundaries."""
    used = np.unique(surface.corners)
    nodes = surface.nodes - surface.nodes[used].mean(axis=0)
    rings = [nodes[loop] for loop in surface.loops]
    region = shapely.Polygon(rings[0], rings[1:]) if rings else shapely.Polygon()
    if region.is_empty or not region.is_valid:
        raise InputError("invalid_faces", "An area load needs faces that make one sheet. Give point loads instead.")
    # Qhull copes with the cocircular points of a regular mesh. Four far points close the outer cells.
    guards = 4 * largest(nodes[used]) * np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
    diagram = Voronoi(np.concatenate([nodes[used], guards]))
    corners = [diagram.regions[index] for index in diagram.point_region[: len(used)]]
    owners = np.repeat(np.arange(len(used)), [len(cell) for cell in corners])
    points = shapely.multipoints(diagram.vertices[np.concatenate(corners)], indices=owners)
    cells = np.asarray(shapely.convex_hull(points))
    shapely.prepare(region)
    cut = ~shapely.contains(region, cells)
    cells[cut] = shapely.intersection(cells[cut], region)
    areas = np.bincount(used, shapely.area(cells), len(nodes)).astype(float)
    if abs(areas.sum() - region.area) > 1e-6 * region.area:
        raise InputError("invalid_faces", "Two nodes coincide in plan, so an area load cannot be shared. Weld them.")
    return areas


def gained_areas(surface: Surface, heights: Floats) -> Floats:
    """Each node's share of what the true area of the faces has over their area in plan. Corners share alike."""
    points = np.column_stack([surface.nodes - surface.nodes[surface.corners[0]], heights - heights[surface.corners[0]]])
    inside = np.flatnonzero(surface.left >= 0)
    starts, ends = surface.bars.ravel()[inside], surface.bars.ravel()[inside ^ 1]
    normals = sum_rows(surface.left[inside], np.cross(points[starts], points[ends]), surface.count) / 2
    gains = (norms(normals) - np.abs(normals[:, 2])) / surface.sizes
    return np.bincount(surface.corners, gains[surface.face_of], len(points)).astype(float)
