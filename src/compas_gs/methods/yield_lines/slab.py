"""A slab with its pattern of rigid regions, supports and loads, as the slab file gives them."""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from compas_gs import limits, wording
from compas_gs.core.arrays import Floats, cross, largest, norms, unit_rows
from compas_gs.core.regions import region
from compas_gs.errors import InputError
from compas_gs.methods.yield_lines.straighten import chains, distinct, joined, seated, straighten
from compas_gs.model.parse import require_index
from compas_gs.plain import Entry
from compas_gs.sheet import sides

MOST_FACES = 600


class Slab(NamedTuple):
    nodes: Floats
    faces: list[list[int]]
    """Anticlockwise, each with every node that lies on its sides."""
    area: BaseGeometry
    """The faces together, less the openings."""
    openings: BaseGeometry
    supported: dict[frozenset[int], str]
    """The type of the edge under each side that has one: "simple" or "clamped"."""
    columns: Floats
    tolerance: float
    drawn: Floats
    """The nodes that the file's numbers stand for, where it has them."""

    @property
    def size(self) -> float:
        return largest(np.ptp(self.nodes[np.concatenate(self.faces)], axis=0))

    @property
    def owners(self) -> dict[tuple[int, int], int]:
        """The face to the left of each side."""
        return {side: index for index, face in enumerate(self.faces) for side in sides(face)}

    @property
    def firm_sides(self) -> list[tuple[int, int]]:
        """Those on the slab's edge or on a support."""
        owners = self.owners
        return [(a, b) for a, b in owners if (b, a) not in owners or frozenset((a, b)) in self.supported]


def _along(nodes: Floats, start: Floats, end: Floats, tolerance: float) -> list[int]:
    """The nodes on a segment, in order."""
    way, length = unit_rows(end - start), norms(end - start)
    stations = (nodes - start) @ way
    in_line = np.abs(cross(way, nodes - start)) <= tolerance
    on = np.flatnonzero(in_line & (np.abs(stations - length / 2) <= length / 2 + tolerance))
    return on[np.argsort(stations[on])].tolist()


def _openings(data: Entry) -> list[shapely.Polygon]:
    return [region(ring, (), f"opening {index}") for index, ring in enumerate(data.get("openings", []))]


def _from_lines(data: Entry, tolerance: float) -> tuple[Floats, list[list[int]]]:
    """Lines are joined where they cross or nearly meet, and the regions between them are the faces."""
    outline = region(data["outline"], (), "outline") if "outline" in data else None
    rings = [data["outline"] + data["outline"][:1]] if outline else []
    ends = shapely.MultiPoint([point for line in data["lines"] for point in line])
    holes = [hole for hole in _openings(data) if hole.exterior.distance(ends) <= tolerance]
    rings += [shapely.get_coordinates(hole).tolist() for hole in holes]
    walls = [[edge["from"], edge["to"]] for edge in data.get("edges", []) if "from" in edge and "to" in edge]
    segments = [pair for line in (*rings, *data["lines"], *walls) for pair in zip(line, line[1:])]
    lines = np.array(segments, float).reshape(-1, 2, 2)
    limits.require_within(len(lines), 3 * MOST_FACES, "lines in the pattern", "Draw fewer.")
    if not len(lines):
        raise InputError("invalid_faces", "The slab has no lines. Draw its outline and its yield lines.")
    lines = joined(lines, sum(len(ring) - 1 for ring in rings), tolerance)
    drawn = np.asarray(shapely.linestrings(lines))
    first, second = shapely.STRtree(drawn).query(drawn, "crosses")
    # A line that ends within the tolerance of another meets it at that end, even if it runs a little beyond.
    tips = np.asarray(shapely.points(lines))
    gaps = np.minimum(shapely.distance(tips[first].T, drawn[second]), shapely.distance(tips[second].T, drawn[first]))
    first, second = (index[gaps.min(axis=0) > tolerance] for index in (first, second))
    crossings = shapely.get_coordinates(shapely.intersection(drawn[first], drawn[second]))
    points = np.concatenate([lines.reshape(-1, 2), crossings])
    limits.require_within(len(points), 20 * MOST_FACES, "crossings in the pattern", "Draw fewer lines.")
    nodes = distinct(points, tolerance)[0]
    runs = (_along(nodes, start, end, tolerance) for start, end in lines if norms(end - start) > tolerance)
    pairs = np.array(sorted({tuple(sorted(pair)) for run in runs for pair in zip(run, run[1:])})).reshape(-1, 2)
    regions, _, dangles, _ = shapely.polygonize_full(list(map(shapely.LineString, nodes[pairs])))
    for dangle in shapely.get_parts(dangles):
        if outline is None or outline.buffer(-tolerance).intersects(dangle):
            ends = wording.series(map(wording.point, shapely.get_coordinates(dangle)))
            problem = f"The line between {ends} bounds no region."
            raise InputError("gap", f"{problem} Join it to another, or give a larger `tolerance`.")
    kept = [
        part
        for part, inside in ((part, part.representative_point()) for part in shapely.get_parts(regions))
        if (outline is None or outline.contains(inside)) and not any(hole.contains(inside) for hole in holes)
    ]
    if not kept or any(part.interiors for part in kept):
        problem = "A closed ring of lines is joined to nothing round it" if kept else "The lines enclose no region"
        raise InputError("invalid_faces", f"{problem}. Join the pattern to the outline.")
    faces = [norms(shapely.get_coordinates(part.exterior)[:-1, None] - nodes).argmin(axis=1) for part in kept]
    used = np.unique(np.concatenate(faces))
    return nodes[used], [np.searchsorted(used, face).tolist() for face in faces]


def _rounding(points: Floats) -> float:
    """A millionth of the slab, or the last digit of its coordinates if they are rounded to about a thousandth of it."""
    size = largest(np.ptp(points, axis=0))
    steps = [10.0**power for power in range(3, -7, -1) if largest(points - points.round(-power)) <= 1e-12 * size]
    return max(1e-6 * size, steps[0] if steps and steps[0] <= 1e-3 * size else 0.0)


def slab_of(data: Entry) -> Slab:
    """The slab of a checked file, with its edges, walls and columns exactly in line where they nearly are."""
    by_lines = "lines" in data or "outline" in data
    if by_lines == ("faces" in data) or by_lines == ("nodes" in data):
        problem = "A slab needs either 'nodes' and 'faces', or an 'outline' and 'lines'."
        raise InputError("missing_key", f"{problem} Give one pair.")
    every = [*data.get("outline", []), *data.get("nodes", []), *chain(*data.get("lines", []))]
    tolerance = data.get("tolerance", _rounding(np.reshape(every or [0, 0], (-1, 2))))
    if by_lines:
        nodes, faces = _from_lines({"lines": [], **data}, tolerance)
    else:
        nodes, faces = np.array(data["nodes"], float), data["faces"]
    limits.require_within(len(faces), MOST_FACES, "regions", "Draw fewer.")
    used = np.unique([require_index(node, len(nodes), "node") for face in faces for node in face])
    gaps = norms(nodes[used][:, None] - nodes[used]) + np.diag(np.full(len(used), np.inf))
    if gaps.min() <= tolerance:
        first, second = used[list(np.unravel_index(gaps.argmin(), gaps.shape))]
        problem = f"Nodes {first} and {second} are in one place."
        raise InputError("invalid_faces", f"{problem} Use one of them in every face.")
    shapes = [region(nodes[face], (), f"face {index}") for index, face in enumerate(faces)]
    whole = shapely.union_all(shapes)
    if sum(shape.area for shape in shapes) > whole.area + tolerance * whole.length:
        raise InputError("invalid_faces", "Some faces lie on one another. List each part of the slab once.")
    turned = [list(face) if shape.exterior.is_ccw else list(face)[::-1] for face, shape in zip(faces, shapes)]
    drawn, edges = nodes, _edges(data, nodes)
    nodes = np.vstack([drawn, _edge_ends(edges, drawn[used], shapely.union_all(shapely.boundary(shapes)), tolerance)])
    used = np.append(used, np.arange(len(drawn), len(nodes)))
    faces = [
        [int(used[at]) for a, b in sides(face) for at in _along(nodes[used], nodes[a], nodes[b], tolerance)[:-1]]
        for face in turned
    ]
    openings = shapely.union_all(_openings(data))
    columns = np.reshape([point_of(entry, drawn) for entry in data.get("columns", [])], (-1, 2))
    slab = Slab(nodes, faces, whole.difference(openings), openings, {}, columns, tolerance, drawn)
    for index, point in enumerate(columns):
        require_on_slab(slab, point[None], f"columns[{index}]")
    runs = [_support(slab, index, ends, data["edges"][index]) for index, ends in enumerate(edges)]
    owners = slab.owners
    walls = [side for side in slab.supported if tuple(side) in owners and tuple(side)[::-1] in owners]
    rim = [(a, b) for a, b in owners if (b, a) not in owners]
    crossing = [run for run in runs if not {node for side in rim for node in side}.intersection(run[1:-1])]
    for run in [*chains(nodes, rim), *crossing, *chains(nodes, walls)]:
        straighten(nodes, run, tolerance)
    held = {node for side in slab.supported for node in side}
    return slab._replace(columns=seated(columns, nodes, faces, held, tolerance))


def _edges(data: Entry, nodes: Floats) -> Floats:
    """(e, 2, 2) the ends of each edge."""
    ends = []
    for index, edge in enumerate(data.get("edges", [])):
        if ("ends" in edge) == ("from" in edge and "to" in edge):
            raise InputError("missing_key", f"edges[{index}] needs either 'ends', or 'from' and 'to'.")
        ends.append([point_of(entry, nodes) for entry in edge.get("ends") or (edge["from"], edge["to"])])
    return np.reshape(ends, (-1, 2, 2))


def _edge_ends(edges: Floats, nodes: Floats, lines: BaseGeometry, tolerance: float) -> Floats:
    """Further nodes, where a support ends part of the way along a side."""
    points = nodes
    for point in edges.reshape(-1, 2):
        link = shapely.shortest_line(lines, shapely.Point(point))
        foot = shapely.get_coordinates(link)[0]
        if link.length <= tolerance < min(norms(points - point).min(), norms(points - foot).min()):
            points = np.vstack([points, foot])
    return points[len(nodes) :]


def _support(slab: Slab, index: int, ends: Floats, edge: Entry) -> list[int]:
    """Put an edge under the sides along it, in place of any earlier one. Returns the nodes on it."""
    known, used = set(map(frozenset, slab.owners)), np.unique(np.concatenate(slab.faces))
    is_line = np.ptp(ends, axis=0).any()
    run = used[_along(slab.nodes[used], ends[0], ends[1], slab.tolerance)].tolist() if is_line else []
    pairs = set(map(frozenset, zip(run, run[1:])))
    held = pairs & known
    taken = shapely.MultiLineString([slab.nodes[list(side)] for side in held]).buffer(3 * slab.tolerance)
    missed = shapely.LineString(ends).difference(taken).intersection(slab.area).length > 0
    if not held or missed or ("ends" in edge and pairs - known):
        problem = f"edges[{index}], from {wording.point(ends[0])} to {wording.point(ends[1])}, is not along sides"
        raise InputError("invalid_faces", f"{problem} of the faces. Correct its ends, or split the faces along it.")
    for side in held:
        if edge["type"] == "free":
            slab.supported.pop(side, None)
        else:
            slab.supported[side] = edge["type"]
    return run


def point_of(entry: int | list[float], nodes: Floats) -> Floats:
    """A node's number, or a point."""
    return nodes[require_index(entry, len(nodes), "node")] if isinstance(entry, int) else np.array(entry, float)


def require_on_slab(slab: Slab, points: Floats, name: str) -> None:
    shape = shapely.MultiPoint(points).convex_hull
    if not slab.area.buffer(2 * slab.tolerance).covers(shape):
        over = len(points) > 1 and slab.openings.intersects(shape)
        problem = "runs over an opening. Stop it there" if over else "is off the concrete. Move it onto the slab"
        raise InputError("load_off_structure", f"{name}, at {wording.series(map(wording.point, points))}, {problem}.")
