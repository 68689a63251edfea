"""Where an external force enters the concrete, and how it gets from there to its node."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from compas_gs.core.arrays import Floats, cross, norms, unit_rows

SMOOTH = np.cos(np.radians(25))
"""A surface is one face for as long as it bends by less than this from where a force meets it."""
SHALLOW = 0.2
"""A support bears on the surface if it is drawn within this share of the depth, along its line or across the face."""


class External(NamedTuple):
    name: str
    node: int
    """In the sketch. It is −1 for a part of a line load."""
    point: Floats
    force: Floats
    deep: bool
    """Whether it may be drawn some way in from the surface that it bears on."""
    plate: float
    """The width of its bearing plate. Infinite if none is given."""
    hanger: float
    """The area of the hanger at its node. Infinite if the steel is to be sized."""


class Bearing(NamedTuple):
    """A force presses on the `surface`, or on a plate that is `embedded`, or is taken behind its node by a `hanger`."""

    kind: Literal["surface", "embedded", "hanger"]
    point: Floats
    """Where it is given."""
    face: Floats
    """(k, 2) the part of the surface that it may press on, with the concrete on its left. Otherwise the point."""
    plate: float = np.inf

    def contact(self, side: Floats, way: Floats) -> Floats:
        """(k, 2) the far end of the strut from a node's side, as it goes on round from the side's second corner."""
        if self.kind != "surface":
            return (side - np.outer((side - self.point) @ way, way))[::-1]
        across, face = np.array([way[1], -way[0]]), self.face
        stations, (low, high) = face @ across, side @ across
        inner = stations[(stations > low + 1e-6 * (high - low)) & (stations < high - 1e-6 * (high - low))]
        cuts = np.concatenate([[low], inner, [high]])[::-1]
        return cuts[:, None] * across + np.interp(cuts, stations, face @ way)[:, None] * way


def reach(area: shapely.Polygon, start: Floats, way: Floats) -> float:
    """How far the concrete goes on from a point."""
    ray, slack = shapely.LineString([start, start + way * area.length]), 1e-7 * area.length
    parts = shapely.get_parts(area.buffer(slack, join_style="mitre").intersection(ray))
    return max((part.length for part in parts if part.distance(shapely.Point(start)) < slack), default=0.0)


def bearing(area: shapely.Polygon, external: External, slack: float) -> Bearing:
    """How a force enters.

    It presses on the surface behind it if that is within the `slack`, or, if it may be drawn `deep`, within the
    share `SHALLOW`. Otherwise it stays where it is, and is hung if there is steel for that.
    """
    point, way, plate = external.point, unit_rows(external.force), external.plate
    near = shapely.get_coordinates(shapely.shortest_line(area, shapely.Point(point)))[0]
    behind, ahead = reach(area, near, -way), reach(area, near, way)
    face = _face(area, near - way * behind, way)
    if face is not None:
        middle = face.project(shapely.Point(near))
        foot = shapely.get_coordinates(face.interpolate(middle))[0]
        depth = max(behind + ahead, reach(area, foot, unit_rows(near - foot)))
        if behind <= max(min(slack, ahead), SHALLOW * depth * (1 + 1e-4) if external.deep else 0.0):
            part = substring(face, max(middle - plate / 2, 0.0), min(middle + plate / 2, face.length))
            return Bearing("surface", point, shapely.get_coordinates(part), plate)
    return Bearing("hanger" if external.hanger > 0 else "embedded", point, near[None], plate)


def _face(area: shapely.Polygon, entry: Floats, way: Floats) -> shapely.LineString | None:
    """The sides that a force meets, and those that continue them smoothly. None if it only grazes them."""
    place, slack = shapely.Point(entry), 1e-6 * area.length
    rings = shapely.get_rings(shapely.geometry.polygon.orient(area))
    ring = shapely.get_coordinates(min(rings, key=place.distance))
    ring = ring[np.append(True, norms(np.diff(ring, axis=0)) > 0)]
    count, ways = len(ring) - 1, unit_rows(np.diff(ring, axis=0))
    facing = cross(ways, way) > 0.02
    met, sides = shapely.distance(shapely.linestrings(np.stack([ring[:-1], ring[1:]], 1)), place) < slack, set()
    for side in np.flatnonzero(facing & met).tolist():
        for step in (-1, 1):
            last = side
            while facing[last] and ways[last] @ ways[side] > SMOOTH:
                sides.add(last)
                last = (last + step) % count
    if not sides:
        return None
    corners = ring[sorted({corner % count for side in sides for corner in (side, side + 1)})]
    return shapely.LineString(corners[np.argsort(cross(corners, way))])
