"""A slab's mechanism and its work equation, from the slab file and the deflection of each node.

If the regions stay plane, joined and on their supports, the slab carries at most the internal work over the
external work, times the loads (the upper bound theorem).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices
from compas_gs.plain import Entry

LIMIT = 1e-6


class Regions:
    """The regions of an answer, laid over the slab that the user gave.

    Parameters
    ----------
    given
        The slab file.
    faces
        The nodes of each region, anticlockwise.
    first, nodes : (n, 2)
        The nodes before and after they were moved.
    tolerance
        How exactly the slab was drawn.
    """

    def __init__(self, given: Entry, faces: list[list[int]], first: Array, nodes: ArrayLike, tolerance: float) -> None:
        self.given, self.faces, self.nodes = given, faces, np.asarray(nodes, float)
        self._numbered = np.asarray(given.get("nodes", first), float)
        self.used = np.unique(np.concatenate(faces))
        self.size = float(np.ptp(self.nodes[self.used], axis=0).max())
        self.slack = 4 * max(tolerance, LIMIT * self.size)
        self.shapes = np.array([shapely.Polygon(self.nodes[face]) for face in faces])
        self._tree = shapely.STRtree(self.shapes)
        self.openings = shapely.union_all([shapely.Polygon(ring) for ring in given.get("openings", [])])
        self.left = {side: index for index, face in enumerate(faces) for side in zip(face, [*face[1:], face[0]])}
        self.columns = np.reshape([self.point(entry) for entry in given.get("columns", [])], (-1, 2))
        self.edges = [
            (shapely.LineString([self.point(end) for end in edge.get("ends") or (edge["from"], edge["to"])]), edge)
            for edge in given.get("edges", [])
        ]
        self.held = self._held(np.asarray(first, float), tolerance)

    def point(self, entry: int | Sequence[float]) -> Array:
        return self._numbered[entry] if isinstance(entry, int) else np.array(entry, float)

    def _held(self, first: Array, tolerance: float) -> dict[tuple[int, int], str]:
        """The support under each side. The last edge that lies along it counts."""
        sides, kinds = list(self.left), {}
        ends = first[np.array(sides)]
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        for line, edge in self.edges:
            start, end = shapely.get_coordinates(line)
            along = np.abs((ends[:, 1] - ends[:, 0]) @ (end - start)) > 0.8 * line.length * lengths
            near = shapely.distance(line, shapely.points(ends)).max(axis=1) <= 2.5 * tolerance
            kinds.update({sides[index]: edge["type"] for index in np.flatnonzero(along & near)})
        return {side: kind for side, kind in kinds.items() if kind != "free"}

    def slab(self) -> BaseGeometry:
        """The slab as it was drawn, with its openings filled."""
        if "faces" in self.given:
            return shapely.union_all([shapely.Polygon(self._numbered[face]) for face in self.given["faces"]])
        if "outline" in self.given:
            return shapely.Polygon(self.given["outline"])
        lines = [*map(shapely.LineString, self.given["lines"]), *(line for line, _ in self.edges)]
        strokes = shapely.get_parts(shapely.union_all(shapely.buffer(lines, self.slack / 4)))
        filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(strokes)))
        return filled.buffer(-self.slack / 3)

    def under(self, points: Array) -> tuple[Indices, Array]:
        """The region nearest to each point, and how far away it is."""
        (_, faces), gaps = self._tree.query_nearest(shapely.points(points), return_distance=True, all_matches=False)
        return faces, gaps

    def basis(self, points: Array, face: int) -> Array:
        """(k, 3) times the plane of a region, the deflection at the points."""
        return np.column_stack([(points - self.nodes[self.faces[face][0]]) / self.size, np.ones(len(points))])

    def fit(self, face: int) -> Array:
        """(3, corners) takes the deflections of a region's nodes to its best plane."""
        return np.linalg.pinv(self.basis(self.nodes[self.faces[face]], face)).astype(float)

    def forces(self) -> tuple[Array, Array, Indices, Array]:
        """The loads as forces that do the same work: their points, sizes, regions and distances from those."""
        points = [self.point(load.get("node", load.get("point"))) for load in self.given.get("loads", [])]
        sizes = [load["force"] for load in self.given.get("loads", [])]
        for load in self.given.get("line_loads", []):
            stations = self._stations(np.array(load["from"], float), np.array(load["to"], float))
            points += list((stations[1:] + stations[:-1]) / 2)
            sizes += list(load["intensity"] * np.linalg.norm(np.diff(stations, axis=0), axis=1))
        faces, gaps = self.under(np.reshape(points, (-1, 2)))
        concrete = shapely.difference(self.shapes, self.openings)
        loaded = np.flatnonzero(shapely.area(concrete) > 0)
        places = np.vstack([np.reshape(points, (-1, 2)), shapely.get_coordinates(shapely.centroid(concrete[loaded]))])
        forces = np.append(sizes, self.given.get("pressure", 0.0) * shapely.area(concrete[loaded]))
        return places, forces, np.append(faces, loaded).astype(int), np.append(gaps, np.zeros(len(loaded)))

    def _stations(self, start: Array, end: Array) -> Array:
        """Points along a segment between which the deflection is linear: beside each node, and on each side."""
        way = end - start
        offsets, (first, second) = self.nodes - start, np.array(list(self.left)).T
        along, across = offsets @ way / (way @ way or 1.0), offsets @ [-way[1], way[0]]
        cut = across[first] * across[second] < 0
        first, second = first[cut], second[cut]
        crossings = along[first] + (along[second] - along[first]) * across[first] / (across[first] - across[second])
        return start + np.outer(np.unique(np.concatenate([[0, 1], along, crossings]).clip(0, 1)), way)


def _stray(claim: str, shape: BaseGeometry, within: BaseGeometry, regions: Regions) -> Check:
    """The extent of what lies further than the slack from where it should."""
    left = shapely.difference(shape, shapely.buffer(within, regions.slack))
    place = "" if left.is_empty else "({:.7g}, {:.7g})".format(*left.representative_point().coords[0])
    return Check(claim, left.length / regions.size, LIMIT, place)


def continuity(regions: Regions) -> Iterator[Check]:
    """The regions cover the slab once, and share their nodes along every side that is not on its edge."""
    slab, whole = regions.slab(), shapely.union_all(shapely.make_valid(regions.shapes))
    turned = ~(shapely.is_valid(regions.shapes) & shapely.is_ccw(shapely.get_exterior_ring(regions.shapes)))
    yield Check("continuity", float(turned.any()), LIMIT, f"face {turned.argmax()}")
    yield Check("continuity", abs(shapely.area(regions.shapes).sum() / whole.area - 1), LIMIT)
    yield _stray("continuity", slab.difference(regions.openings), whole, regions)
    yield _stray("continuity", whole, slab, regions)
    rim = shapely.MultiLineString([regions.nodes[[a, b]] for a, b in regions.left if (b, a) not in regions.left])
    yield _stray("continuity", rim, shapely.union(slab.boundary, regions.openings), regions)


def edges(regions: Regions) -> Iterator[Check]:
    """The sides that are taken as supported lie along the given edges, and along all of them."""
    concrete, taken, later = shapely.difference(shapely.union_all(regions.shapes), regions.openings), {}, []
    for kind in ("simple", "clamped"):
        held = [regions.nodes[list(side)] for side, own in regions.held.items() if own == kind]
        taken[kind] = shapely.MultiLineString(held)
        lines = [line for line, edge in regions.edges if edge["type"] == kind]
        yield _stray("supports", taken[kind], shapely.MultiLineString(lines), regions)
    remaining = {kind: [] for kind in (*taken, "free")}
    for line, edge in reversed(regions.edges):
        overruled = [other for other, kind in later if kind != edge["type"]]
        remaining[edge["type"]].append(line.difference(shapely.MultiLineString(overruled).buffer(regions.slack)))
        later.append((line, edge["type"]))
    for kind, sides in taken.items():
        yield _stray("supports", shapely.intersection(shapely.union_all(remaining[kind]), concrete), sides, regions)


def mechanism(regions: Regions, deflections: ArrayLike, load_factor: float) -> Iterator[Check]:
    """The deflections (n,) are a mechanism of the slab, whose work equation gives the load factor."""
    drops = np.asarray(deflections, float)
    drops = drops / (np.abs(drops).max() or 1.0)
    planes = np.array([regions.fit(index) @ drops[face] for index, face in enumerate(regions.faces)])
    slopes = planes[:, :2] / regions.size
    steepest = float(np.linalg.norm(slopes, axis=1).max())

    def drop_at(points: Array, faces: Indices) -> Array:
        corners = regions.nodes[[regions.faces[face][0] for face in faces]].reshape(-1, 2)
        return ((points - corners) * slopes[faces]).sum(axis=1) + planes[faces, 2]

    for index, face in enumerate(regions.faces):
        warp = np.abs(regions.basis(regions.nodes[face], index) @ planes[index] - drops[face]).max()
        yield Check("rigid regions", float(warp), LIMIT, f"face {index}")
    yield from continuity(regions)
    yield from edges(regions)
    for node in {node for side in regions.held for node in side}:
        yield Check("supports", abs(float(drops[node])), LIMIT, f"node {node}")
    for index, drop in enumerate(drop_at(regions.columns, regions.under(regions.columns)[0])):
        yield Check("supports", abs(float(drop)), LIMIT + regions.slack * steepest, f"column {index}")
    points, sizes, faces, gaps = regions.forces()
    works = sizes * drop_at(points, faces)
    # A load that was drawn just off the slab acts on whichever region is nearest.
    doubt = 2 * steepest * float(np.abs(sizes) @ gaps)
    external, (lower, upper, scale) = float(works.sum()), _internal_work(regions, slopes)
    error = max(lower - load_factor * (external + doubt), load_factor * (external - doubt) - upper, 0.0)
    scale = max(scale, load_factor * float(np.abs(works).sum()))
    yield Check("work equation", error / scale if external > 0 else np.inf, 10 * LIMIT)


def _internal_work(regions: Regions, slopes: Array) -> tuple[float, float, float]:
    """Its least and greatest value, which differ only where a line runs along an opening, and a typical one."""
    given, angle = regions.given, np.radians(regions.given.get("angle", 0.0))
    sagging, hogging = (np.broadcast_to(given.get(key, 0.0), 2) for key in ("sagging_moment", "hogging_moment"))
    ends, works = [], []
    for (a, b), face in regions.left.items():
        if regions.held.get((a, b)) == "clamped":
            kink = slopes[face]
        elif a < b and (b, a) in regions.left:
            kink = slopes[face] - slopes[regions.left[b, a]]
        else:
            continue
        x, y = regions.nodes[b] - regions.nodes[a]
        outward = np.arctan2(-x, y)
        rotation = kink @ [np.cos(outward), np.sin(outward)]
        along_x, along_y = sagging if rotation > 0 else hogging
        # Johansen's criterion: each set of bars resists by the square of its cosine to the line's normal.
        works.append(abs(rotation) * (along_x * np.cos(outward - angle) ** 2 + along_y * np.sin(outward - angle) ** 2))
        ends.append(regions.nodes[[a, b]])
    lines = shapely.linestrings(np.reshape(ends, (-1, 2, 2)))
    lower, upper = (
        float(np.dot(shapely.length(shapely.difference(lines, regions.openings.buffer(margin * regions.size))), works))
        for margin in (1e-7, -1e-7)
    )
    return lower, upper, max(upper, 1e-2 * float(max(*sagging, *hogging)))


def freedoms(regions: Regions, count: int, loaded: bool) -> Iterator[Check]:
    """The pattern has no more mechanisms than are claimed. Unless it is `loaded`, the loads do no work on any.

    The unknowns are the deflections of the nodes. A region keeps them in one plane, and a support at zero.
    """
    unit = np.eye(len(regions.nodes))

    def at(points: Array, face: int) -> Array:
        return regions.basis(points, face) @ regions.fit(face) @ unit[regions.faces[face]]

    rows = [at(regions.nodes[face], index) - unit[face] for index, face in enumerate(regions.faces) if len(face) > 3]
    rows += [at(point[None], face) for point, face in zip(regions.columns, regions.under(regions.columns)[0])]
    free = np.setdiff1d(regions.used, [node for side in regions.held for node in side])
    matrix = np.vstack([*rows, np.zeros((len(free), len(unit)))])[:, free]
    _, values, vectors = np.linalg.svd(matrix, full_matrices=False) if len(free) else (None, np.zeros(0), matrix)
    yield Check("degrees of freedom", float(max(np.count_nonzero(values < 1e-11) - count, 0)), 0.5)
    if count and not loaded:
        points, sizes, faces, _ = regions.forces()
        work = sum(sizes[faces == face] @ at(points[faces == face], face) for face in np.unique(faces))
        error = np.abs(vectors[-count:] @ np.asarray(work)[free]).max(initial=0.0) / np.abs(sizes).sum()
        yield Check("work equation", float(error), LIMIT + regions.slack / regions.size)
