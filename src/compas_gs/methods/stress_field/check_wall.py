"""A plane stress field is admissible: in equilibrium across every side, in the concrete, and within its strength."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, node_sums
from compas_gs.methods.stress_field import check as common
from compas_gs.methods.stress_field.check import LIMIT, Field, Given, Overlap, Piece, off_line, uniaxial, unit


def _right(span: Array) -> Array:
    return np.array([span[1], -span[0]])


def pieces_of(field: Field) -> list[Piece]:
    """The nodes, the struts, and the struts under bearings. Short struts within a node are that node's resultants."""
    found = [Piece(f"node {e['node']}", np.array(e["polygon"]), -e["stress"] * np.eye(2)) for e in field["regions"]]
    for entry in field["struts"]:
        if "node" not in entry:
            corners = np.array(entry["polygon"])
            found.append(Piece(f"strut {entry['bar']}", corners, uniaxial(entry["stress"], _axis(corners))))
    for entry in field["bearings"]:
        if "contact" in entry:
            name, corners = f"the strut of {entry['member']}", np.array(entry["polygon"])
            found.append(Piece(name, corners, uniaxial(entry["stress"], entry["vector"]), is_bearing=True))
    return found


def _axis(corners: Array) -> Array:
    """The direction of a strut, from the longer of its sides."""
    along, across = corners[3] - corners[0], _right(corners[1] - corners[0])
    return unit(along if along @ along > across @ across else across)


def _body(corners: Array) -> BaseGeometry:
    return shapely.make_valid(shapely.Polygon(corners)) if len(corners) > 2 else shapely.LineString(corners)


def overlaps(pieces: list[Piece], size: float) -> list[Overlap]:
    """Pieces that only touch, to within the limit of the check, do not overlap."""
    cores = shapely.buffer([_body(piece.corners) for piece in pieces], -LIMIT * size / 2)
    pairs = shapely.STRtree(cores).query(cores, "intersects").T
    return common.stacks(pieces, [(first, second) for first, second in pairs.tolist() if first < second])


def _pushes(field: Field, given: Given) -> Iterator[tuple[str, Array, Array]]:
    """For each side of a piece or an anchor: its name, its middle, and the force that it puts on what lies across it.

    A node's corners run anticlockwise. A strut's first side is its start, and runs the way of its node's.
    """
    for entry in field["regions"]:
        corners = np.array(entry["polygon"])
        for start, end in zip(corners, np.roll(corners, -1, axis=0)):
            yield f"node {entry['node']}", (start + end) / 2, -entry["stress"] * given.thickness * _right(end - start)
    for entry in field["struts"]:
        for start, end in [] if "node" in entry else np.reshape(entry["polygon"], (2, 2, 2)):
            yield f"strut {entry['bar']}", (start + end) / 2, entry["stress"] * given.thickness * _right(end - start)
    for entry in field["ties"]:
        start, end = np.array(entry["anchors"])
        force = entry["area"] * given.fy * unit(end - start)
        yield from ((f"tie {entry['bar']}", start, force), (f"tie {entry['bar']}", end, -force))
    for entry in field["bearings"]:
        yield entry["member"], np.mean(entry["ends"], axis=0), np.array(entry["vector"])


def _equilibrium(field: Field, given: Given, size: float) -> Iterator[Check]:
    """The forces on each side cancel, and each external force acts through its point.

    Struts are rectangles and nodes are convex, all at one stress, so the tractions cancel as the forces do.
    """
    names, middles, forces = zip(*_pushes(field, given))
    places = (np.array(middles) - middles[0]) / size
    pairs = KDTree(places).query_pairs(LIMIT, output_type="ndarray")
    count, sides = connected_components(sparse.coo_matrix((np.ones(len(pairs)), pairs.T), (len(names),) * 2))
    scale = np.abs(forces).max()
    left = np.abs(node_sums(sides, np.array(forces) / scale, count)).max(axis=1)
    # A short tie's direction is known only as well as its anchors are.
    yield Check("equilibrium", float(left.max()), 10 * LIMIT, names[int(np.argmax(sides == left.argmax()))])
    for entry in field["struts"]:
        if "node" not in entry:
            a, b, c, d = corners = np.array(entry["polygon"])
            axis = _axis(corners)
            skew = max(off_line(d, a, axis), off_line(c, b, axis), abs((b - a) @ axis), abs((c - d) @ axis))
            inverted = max(-(d - a) @ axis, -_right(b - a) @ axis)
            yield Check("equilibrium", float(max(skew, inverted)) / size, LIMIT, f"strut {entry['bar']}")
    for entry in field["regions"]:
        corners = np.array(entry["polygon"]) - entry["polygon"][0]
        signed = float(corners[:, 0] @ np.roll(corners[:, 1], -1) - corners[:, 1] @ np.roll(corners[:, 0], -1)) / 2
        hull = shapely.MultiPoint(corners).convex_hull
        concavity = abs(hull.area - signed) / (size * hull.length or 1.0)
        yield Check("equilibrium", concavity, LIMIT, f"node {entry['node']}")
    stresses = [entry["stress"] for entry in (*field["regions"], *field["struts"])]
    yield Check("equilibrium", float(np.ptp(stresses)) / given.fc, LIMIT, "the sides of the nodes")
    for entry in field["bearings"]:
        name, (start, end), vector = entry["member"], np.array(entry["ends"]), np.array(entry["vector"])
        drift = off_line((start + end) / 2, given.forces[name].point, vector)
        if "contact" in entry:
            corners = np.array(entry["polygon"])
            behind = float(((corners - start) @ unit(vector)).max())
            drift = max(drift, off_line(corners[2], end, vector), off_line(corners[-1], start, vector), behind)
            carried = entry["stress"] * given.thickness * _right(end - start)
            yield Check("equilibrium", float(np.abs(carried - vector).max() / scale), 10 * LIMIT, name)
        yield Check("equilibrium", drift / size, LIMIT, name)


def _containment(field: Field, given: Given, pieces: list[Piece], size: float) -> Iterator[Check]:
    """The error is how far a piece reaches out of the concrete, or a tie into its cover."""
    area = shapely.Polygon(given.outline, given.openings)
    loose, surface = area.buffer(LIMIT * size), area.boundary
    bodies = [(piece.name, _body(piece.corners)) for piece in pieces]
    for entry in field["ties"]:
        bodies.append((f"tie {entry['bar']}", axis := shapely.LineString(entry["anchors"])))
        yield Check("containment", max(given.cover - axis.distance(surface), 0.0) / size, LIMIT, bodies[-1][0])
    for entry in field["bearings"]:
        if "hanger" in entry:
            start, end = np.array(entry["hanger"])
            start = shapely.get_coordinates(shapely.shortest_line(area, shapely.Point(start)))[0]
            bodies.append((f"the hanger of {entry['member']}", shapely.LineString([start, end])))
    yield Check("containment", 0.0, LIMIT)
    for name, body in bodies:
        if not loose.covers(body):
            rim = shapely.points(shapely.get_coordinates(shapely.segmentize(body.difference(loose), size / 200)))
            reach = float(shapely.distance(area, rim).max(initial=0.0))
            yield Check("containment", max(reach / size, 2 * LIMIT), LIMIT, name)


def admissible(field: Field, given: Given, factor: float) -> Iterator[Check]:
    """Every claim of a field under `factor` times the loads."""
    pieces, size = pieces_of(field), given.size
    yield from _equilibrium(field, given, size)
    yield from common.externals(field, given, factor)
    yield from _containment(field, given, pieces, size)
    yield from common.strength(pieces, overlaps(pieces, size), given.fc)
    yield from common.steel(field, given)
