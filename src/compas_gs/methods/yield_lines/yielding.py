"""Yield lines by lifting (Konstantatou 2019, 7.3).

A mechanism is a plane w = a x + b y + c for each rigid region, with w downwards. Regions agree at their nodes, and
are level with the supports. Everything but the shape of the pattern is linear in the planes.
"""

from __future__ import annotations

import copy
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse

from compas_gs.core.arrays import Floats, Ints, Sparse, cross, largest, norms, unit_rows
from compas_gs.core.programs import linear_program
from compas_gs.errors import InputError
from compas_gs.methods.yield_lines.slab import Slab, point_of, require_on_slab
from compas_gs.plain import Entry

MISFIT = 1e-8
"""The greatest singular value of the compatibility matrix at which a mechanism is exact."""
Polygons = NDArray[np.object_]


class Matrices(NamedTuple):
    """Each has three columns for each face, and is multiplied by the planes."""

    compatibility: Sparse
    """Gives zero where the regions meet one another and the supports."""
    sagging: Sparse
    """Gives the work in each line if it sags, which is negative if it does not."""
    hogging: Sparse
    external: Floats
    """Gives the work of all the loads."""
    distributed: Floats
    """The area load's part of that."""


class Mechanism(NamedTuple):
    load_factor: float
    planes: Floats
    """(3 faces,) scaled so that the loads do unit work."""


class Pattern:
    """A slab with its steel and its loads, for any places of its nodes.

    In a plane, x and y are in sizes of the slab, from its middle. `lines` (lines, 4) are those that can yield: two
    nodes, then the faces left and right. Face −1 is the ground.
    """

    def __init__(self, slab: Slab, data: Entry) -> None:
        self.slab, self.size = slab, slab.size
        self.origin = slab.nodes[np.unique(np.concatenate(slab.faces))].mean(axis=0)
        owners, lines = slab.owners, []
        for (a, b), face in owners.items():
            if slab.supported.get(frozenset((a, b))) == "clamped":
                lines.append([a, b, face, -1])
            elif a < b and (b, a) in owners:
                lines.append([a, b, face, owners[b, a]])
        self.lines: Ints = np.reshape(lines, (-1, 4)).astype(int)
        held, first, meetings = {node for side in slab.supported for node in side}, {}, []
        for face, ring in enumerate(slab.faces):
            for node in ring:
                other = -1 if node in held else first.setdefault(node, face)
                if other != face:
                    meetings.append([node, face, other])
        self._meetings = np.reshape(meetings, (-1, 3)).astype(int)
        self._sides, self._firm = np.array([[*side, face] for side, face in owners.items()]), np.array(slab.firm_sides)
        moments = [np.broadcast_to(data.get(key, 0.0), 2) for key in ("sagging_moment", "hogging_moment")]
        self._moments, turn = np.array(moments, float), np.radians(data.get("angle", 0.0))
        self._bars = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
        # The margin keeps round-off from deciding whether a line along the side of an opening has concrete.
        self._voids = slab.openings.buffer(1e-8 * self.size, join_style="mitre")
        self._area_load = data.get("pressure", 0.0) * self.size**2
        self.point_loads: list[tuple[Floats, float]] = []
        self.line_loads: list[tuple[Floats, float]] = []
        for index, load in enumerate(data.get("loads", [])):
            if ("node" in load) == ("point" in load):
                raise InputError("missing_key", f"loads[{index}] needs either 'node' or 'point'.")
            self.point_loads.append((point_of(load.get("node", load.get("point")), slab.drawn), load["force"]))
            require_on_slab(slab, self.point_loads[-1][0][None], f"loads[{index}]")
        for index, load in enumerate(data.get("line_loads", [])):
            self.line_loads.append((np.array([load["from"], load["to"]], float), load["intensity"]))
            require_on_slab(slab, self.line_loads[-1][0], f"line_loads[{index}]")

    def centred(self) -> Pattern:
        """The same, with coordinates measured from its origin. Its planes are those of this one."""
        moved, slab, origin = copy.copy(self), self.slab, self.origin
        shapes = [slab.area, slab.openings, self._voids]
        area, openings, moved._voids = shapely.transform(shapes, lambda points: points - origin)
        points = {key: getattr(slab, key) - origin for key in ("nodes", "columns", "drawn")}
        moved.slab, moved.origin = slab._replace(area=area, openings=openings, **points), np.zeros(2)
        moved.point_loads = [(point - origin, size) for point, size in self.point_loads]
        moved.line_loads = [(ends - origin, size) for ends, size in self.line_loads]
        return moved

    def lifted(self, points: Floats) -> Floats:
        """Times a plane, these give the deflection at the points."""
        return np.column_stack([(points - self.origin) / self.size, np.ones(len(points))])

    def shapes(self, nodes: Floats) -> Polygons:
        return np.array([shapely.Polygon(nodes[face]) for face in self.slab.faces])

    def _differences(self, values: Floats, left: Ints, right: Ints) -> Sparse:
        """A row for each of the values, on the plane of one face less that of another."""
        count = len(self.slab.faces)
        columns = 3 * np.column_stack([left, np.where(right < 0, count, right)])[:, :, None] + np.arange(3)
        entries = np.stack([values, -values], axis=1).ravel(), columns.ravel(), 6 * np.arange(len(left) + 1)
        return sparse.csr_matrix(entries, (len(left), 3 * count + 3))[:, : 3 * count]

    def lengths(self, nodes: Floats) -> Floats:
        """Of each line, where there is concrete."""
        ends = nodes[self.lines[:, :2]]
        if self.slab.openings.is_empty or not len(ends):
            return norms(ends[:, 1] - ends[:, 0])
        return np.asarray(shapely.length(shapely.difference(shapely.linestrings(ends), self._voids)))

    def turning(self, nodes: Floats) -> tuple[Floats, Floats]:
        """The normal (lines, 2) of each line towards its right, and its moments (2, lines) for sagging and hogging.

        By Johansen's criterion, m = mx cos² φ + my sin² φ, with φ the angle from the x bars to the normal.
        """
        normals = unit_rows(nodes[self.lines[:, 1]] - nodes[self.lines[:, 0]])[:, ::-1] * [1, -1]
        return normals, self._moments @ (self._bars @ normals.T) ** 2

    def rotations(self, nodes: Floats, planes: Floats) -> Floats:
        """(lines,) the change of slope across each line, from (faces, 3) planes. Sagging is positive."""
        slopes = np.vstack([planes[:, :2], [0, 0]]) / self.size
        rotations = np.einsum("ij,ij->i", slopes[self.lines[:, 2]] - slopes[self.lines[:, 3]], self.turning(nodes)[0])
        return np.where(np.abs(rotations) < 1e-7 / self.size, 0.0, rotations)

    def deflections(self, nodes: Floats, planes: Floats) -> list[float]:
        """Of each node, from (faces, 3) planes. The largest is one."""
        deflections = np.zeros(len(nodes))
        for face, plane in zip(self.slab.faces, planes):
            deflections[face] = self.lifted(nodes[face]) @ plane
        return ((deflections / largest(deflections)).round(14) + 0.0).tolist()

    def matrices(self, nodes: Floats) -> Matrices:
        """The compatibility conditions and the terms of the work equation.

        The internal work is Σ m L |θ| over the lines. The external work is the area load times the swept volume,
        plus Σ P w over the point loads and the pieces of the line loads.

        Parameters
        ----------
        nodes : (nodes, 2)
            In the user's coordinates.
        """
        (node, face, other), columns = self._meetings.T, self.slab.columns
        needs_shapes = len(columns) or self.point_loads or self.line_loads or not self.slab.openings.is_empty
        shapes = self.shapes(nodes) if needs_shapes else np.empty(0, object)

        def under(points: Floats) -> Ints:
            return shapely.distance(shapes[:, None], shapely.points(points)).argmin(axis=0)

        gaps = [self._differences(self.lifted(nodes[node]), face, other)]
        if len(columns):
            gaps.append(self._differences(self.lifted(columns), under(columns), np.full(len(columns), -1)))
        (normals, moments), spans = self.turning(nodes), self.lengths(nodes) / self.size
        sagging, hogging = (
            self._differences(np.pad(normals * (own * spans)[:, None], ((0, 0), (0, 1))), *self.lines[:, 2:].T)
            for own in (moments[0], -moments[1])
        )
        distributed = self._area_load * self._volumes(nodes, shapes)
        external = distributed.copy()
        for points, sizes in self._concentrated(shapes):
            np.add.at(external, under(points), self.lifted(points) * sizes[:, None])
        return Matrices(sparse.vstack(gaps, "csr"), sagging, hogging, external.ravel(), distributed.ravel())

    def under_loads(self, nodes: Floats, planes: Floats, within: float) -> tuple[Sparse, Sparse]:
        """The work of each point load and piece of a line load, as the least of several rows.

        A load on a sagging line does less work whichever way the line moves off it, so there is a row for each face
        within a distance that could come under it. Returns the rows, and which load each is of.
        """
        shapes, parts = self.shapes(nodes), [(np.zeros((0, 2)), np.zeros(0))]
        points, sizes = map(np.concatenate, zip(*parts, *self._concentrated(shapes, 4)))
        gaps, lifted = shapely.distance(shapes[:, None], shapely.points(points)), self.lifted(points)
        works = planes.reshape(-1, 3) @ lifted.T * sizes
        own = works[gaps.argmin(axis=0), np.arange(len(points))]
        face, load = np.nonzero((gaps <= gaps.min(axis=0) + within) & (works >= own - 1e-7 * largest(works)))
        rows = self._differences(lifted[load] * sizes[load, None], face, np.full(len(face), -1))
        return rows, sparse.csr_matrix(np.eye(len(points))[load])

    def _volumes(self, nodes: Floats, shapes: Polygons) -> Floats:
        """(faces, 3) times a face's plane, the volume that it sweeps: by Green's theorem, less its openings."""
        start, end = (self.lifted(nodes[self._sides[:, at]]) for at in (0, 1))
        volumes = np.zeros((len(self.slab.faces), 3))
        np.add.at(volumes, self._sides[:, 2], cross(start, end)[:, None] * (start + end + [0, 0, 1]) / 6)
        holes = () if self.slab.openings.is_empty else shapely.intersection(shapes, self.slab.openings)
        for face, hole in enumerate(holes):
            if hole.area:
                volumes[face] -= hole.area / self.size**2 * self.lifted(shapely.get_coordinates(hole.centroid))[0]
        return volumes

    def _concentrated(self, shapes: Polygons, pieces: int = 1) -> list[tuple[Floats, Floats]]:
        """The point loads, and each line load as a force on the middle of each piece between two yield lines."""
        forces = [(point[None], np.array([size])) for point, size in self.point_loads]
        corners = shapely.get_coordinates(shapes) if self.line_loads else np.zeros((0, 2))
        for ends, intensity in self.line_loads:
            line, way = shapely.LineString(ends), unit_rows(ends[1] - ends[0])
            crossings = shapely.get_coordinates(shapely.intersection(shapely.boundary(shapes), line))
            # A load along the slab's edge may lie just outside it, and so cross none of the lines that end there.
            beside = corners[shapely.distance(line, shapely.points(corners)) <= 4 * self.slab.tolerance]
            stations = (np.vstack([crossings, beside]) - ends[0]) @ way
            cuts = np.unique([*np.linspace(0, line.length, pieces + 1), *stations.clip(0, line.length)])
            forces.append((ends[0] + np.outer((cuts[1:] + cuts[:-1]) / 2, way), intensity * np.diff(cuts)))
        return forces

    def is_sound(self, nodes: Floats) -> bool:
        """Whether every region is still simple and the right way round, and no node has passed another on an edge."""
        before, after = (np.diff(points[self._firm], axis=1) for points in (self.slab.nodes, nodes))
        if (before * after).sum(axis=2).min() <= 0:
            return False
        shapes, shortest = self.shapes(nodes), norms(nodes[self._sides[:, 1]] - nodes[self._sides[:, 0]]).min()
        upright = shapely.is_valid(shapes).all() and shapely.is_ccw(shapely.get_exterior_ring(shapes)).all()
        return bool(upright and shapely.area(shapes).min() > 1e-9 * self.size**2 and shortest > 1e-5 * self.size)


def kind_of(rotation: float) -> str:
    return "sagging" if rotation > 0 else "hogging" if rotation < 0 else "none"


def liftings(matrices: Matrices, misfit: float = MISFIT) -> tuple[Floats, Floats]:
    """The mechanisms of a pattern: the null space of its compatibility matrix, to within a singular value.

    Returns
    -------
    A basis (3 faces, mechanisms), and as rows up to three singular vectors that come nearest to being one more.
    """
    _, values, right = np.linalg.svd(np.vstack([matrices.compatibility.toarray(), np.zeros(len(matrices.external))]))
    rank = int((values > misfit).sum())
    return right[rank:].T, right[:rank][::-1][:3]


def weakest(matrices: Matrices, misfit: float = MISFIT) -> Mechanism | None:
    """The mechanism of least load factor, by the upper bound theorem.

    With B the basis of `liftings`, it solves the linear program: minimise Σ t over q and t, subject to
    t ≥ sagging B q, t ≥ hogging B q and external · B q = 1. So t is the work in each line.

    Returns
    -------
    None if there is no mechanism on which the loads do work.
    """
    basis, sagging, hogging = liftings(matrices, misfit)[0], matrices.sagging, matrices.hogging
    work, count = matrices.external @ basis, sagging.shape[0]
    if largest(work) <= 1e-9 * largest(matrices.external):
        return None
    scale = max(largest(sagging.data), largest(hogging.data)) or 1.0
    below = np.hstack([np.vstack([sagging @ basis, hogging @ basis]) / scale, -np.vstack([np.eye(count)] * 2)])
    equal = np.append(work / largest(work), np.zeros(count))[None], np.ones(1)
    costs = np.append(0 * work, np.ones(count))
    optimum = linear_program(costs, (below, np.zeros(2 * count)) if count else None, equal).point
    assert optimum is not None
    planes = basis @ optimum[: len(work)]
    planes /= matrices.external @ planes
    return Mechanism(float(np.maximum(sagging @ planes, hogging @ planes).sum()), planes)
