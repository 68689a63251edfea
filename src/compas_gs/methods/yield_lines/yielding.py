"""Yield lines by lifting (Konstantatou 2019, 7.3).

A mechanism is a plane w = a x + b y + c for each rigid region, with w downwards. Regions agree at their nodes, and
are level with the supports. Everything but the shape of the pattern is linear in the planes.
"""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import sparse

from compas_gs.core.arrays import Floats, Ints, Sparse, cross, largest, norms, unit_rows
from compas_gs.core.programs import least
from compas_gs.errors import InputError
from compas_gs.methods.yield_lines.slab import Slab, point_of, require_on_slab
from compas_gs.sheet import sides

MISFIT = 1e-8
"""The greatest singular value of the fit at which a mechanism is exact."""


class Rows(NamedTuple):
    """Each is linear in the planes."""

    fit: Sparse
    """Zero where the regions meet one another and the supports."""
    sagging: Sparse
    """The work in each line if it sags, which is negative if it does not."""
    hogging: Sparse
    external: Floats
    spread: Floats
    """The pressure's part of the external work."""

    def internal(self, planes: Floats) -> Floats:
        return np.maximum(self.sagging @ planes, self.hogging @ planes)


class Mechanism(NamedTuple):
    load_factor: float
    planes: Floats
    """(3 faces,) scaled so that the loads do unit work."""


class Pattern:
    """Lengths are in sizes of the slab, from its middle. `lines` have two nodes, then the faces left and right."""

    def __init__(self, slab: Slab, data: Mapping[str, Any]) -> None:
        self.slab, self.origin, self.size = (
            slab,
            slab.nodes[np.unique(np.concatenate(slab.faces))].mean(axis=0),
            slab.size,
        )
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
        self._meetings, self._sides = (
            np.reshape(meetings, (-1, 3)).astype(int),
            np.array([[*side, f] for side, f in owners.items()]),
        )
        self._firm = np.array(
            [(a, b) for a, b in owners if (b, a) not in owners or frozenset((a, b)) in slab.supported]
        )
        self.moments = np.array(
            [np.broadcast_to(data.get(f"{way}_moment", 0.0), 2) for way in ("sagging", "hogging")], float
        )
        turn = np.radians(data.get("angle", 0.0))
        self._bars = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
        # The margin keeps round-off from deciding whether a line along the side of an opening has concrete.
        self._voids = slab.openings.buffer(1e-8 * self.size, join_style="mitre")
        self._pressure, self._points, self._strips = data.get("pressure", 0.0) * self.size**2, [], []
        for index, load in enumerate(data.get("loads", [])):
            if ("node" in load) == ("point" in load):
                raise InputError("missing_key", f"loads[{index}] needs either 'node' or 'point'.")
            self._points.append((point_of(load.get("node", load.get("point")), slab.drawn), load["force"]))
            require_on_slab(slab, self._points[-1][0][None], f"loads[{index}]")
        for index, load in enumerate(data.get("line_loads", [])):
            self._strips.append((np.array([load["from"], load["to"]], float), load["intensity"]))
            require_on_slab(slab, self._strips[-1][0], f"line_loads[{index}]")

    @property
    def point_loads(self) -> list[tuple[Floats, float]]:
        return self._points

    @property
    def line_loads(self) -> list[tuple[Floats, float]]:
        return self._strips

    def centred(self) -> Pattern:
        """The same, with coordinates measured from its origin. Its planes are those of this one."""
        found, slab, origin = copy.copy(self), self.slab, self.origin
        area, openings, found._voids = (
            shapely.transform(shape, lambda points: points - origin)
            for shape in (slab.area, slab.openings, self._voids)
        )
        points = {key: getattr(slab, key) - origin for key in ("nodes", "columns", "drawn")}
        found.slab, found.origin = slab._replace(area=area, openings=openings, **points), np.zeros(2)
        found._points = [(point - origin, size) for point, size in self._points]
        found._strips = [(ends - origin, size) for ends, size in self._strips]
        return found

    def lifted(self, points: Floats) -> Floats:
        """Times a plane, these give the deflection at the points."""
        return np.column_stack([(points - self.origin) / self.size, np.ones(len(points))])

    def shapes(self, nodes: Floats) -> Any:
        return np.array([shapely.Polygon(nodes[face]) for face in self.slab.faces])

    def _differences(self, values: Floats, left: Ints, right: Ints) -> Sparse:
        """A row for each of the values, on the plane of one face less that of another. Face -1 is the ground."""
        count = len(self.slab.faces)
        columns = 3 * np.column_stack([left, np.where(right < 0, count, right)])[:, :, None] + np.arange(3)
        entries = np.stack([values, -values], axis=1).ravel(), columns.ravel(), 6 * np.arange(len(left) + 1)
        return sparse.csr_matrix(entries, (len(left), 3 * count + 3))[:, : 3 * count]

    def lengths(self, nodes: Floats) -> Floats:
        """Of each line, where there is concrete."""
        ends = nodes[self.lines[:, :2]]
        if self.slab.openings.is_empty or not len(ends):
            return norms(ends[:, 1] - ends[:, 0])
        return shapely.length(shapely.difference(shapely.linestrings(ends), self._voids))

    def turning(self, nodes: Floats) -> tuple[Floats, Floats]:
        """The normal of each line towards its right, and (2, l) its moments for sagging and hogging."""
        normals = unit_rows(nodes[self.lines[:, 1]] - nodes[self.lines[:, 0]])[:, ::-1] * [1, -1]
        return normals, self.moments @ (self._bars @ normals.T) ** 2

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

    def rows(self, nodes: Floats) -> Rows:
        node, face, other = self._meetings.T
        fit = [self._differences(self.lifted(nodes[node]), face, other)]
        shapes = (
            self.shapes(nodes)
            if len(self.slab.columns) or self._points or self._strips or not self.slab.openings.is_empty
            else None
        )

        def under(points: Floats) -> Ints:
            return shapely.distance(np.asarray(shapes)[:, None], shapely.points(points)).argmin(axis=0)

        if len(self.slab.columns):
            fit.append(
                self._differences(
                    self.lifted(self.slab.columns), under(self.slab.columns), np.full(len(self.slab.columns), -1)
                )
            )
        (normals, moments), spans = self.turning(nodes), self.lengths(nodes) / self.size
        sagging, hogging = (
            self._differences(
                np.pad(normals * (sign * own * spans)[:, None], ((0, 0), (0, 1))), self.lines[:, 2], self.lines[:, 3]
            )
            for sign, own in zip((1, -1), moments)
        )
        spread = self._pressure * self._volumes(nodes, shapes)
        external = spread.copy()
        for points, sizes in self._concentrated(shapes):
            np.add.at(external, under(points), self.lifted(points) * sizes[:, None])
        return Rows(sparse.vstack(fit, "csr"), sagging, hogging, external.ravel(), spread.ravel())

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

    def _volumes(self, nodes: Floats, shapes: Any) -> Floats:
        """(f, 3) times a face's plane, the volume that it sweeps."""
        start, end = (self.lifted(nodes[self._sides[:, at]]) for at in (0, 1))
        found = np.zeros((len(self.slab.faces), 3))
        np.add.at(found, self._sides[:, 2], cross(start, end)[:, None] * (start + end + [0, 0, 1]) / 6)
        for face, hole in enumerate(
            () if self.slab.openings.is_empty else shapely.intersection(shapes, self.slab.openings)
        ):
            if hole.area:
                found[face] -= hole.area / self.size**2 * self.lifted(shapely.get_coordinates(hole.centroid))[0]
        return found

    def _concentrated(self, shapes: Any, pieces: int = 1) -> list[tuple[Floats, Floats]]:
        """The point loads, and each line load as a force on the middle of each piece between two yield lines."""
        found = [(point[None], np.array([size])) for point, size in self._points]
        corners = shapely.get_coordinates(shapes) if self._strips else np.zeros((0, 2))
        for ends, intensity in self._strips:
            line = shapely.LineString(ends)
            crossings = shapely.get_coordinates(shapely.intersection(shapely.boundary(shapes), line))
            # A load along the slab's edge may lie just outside it, and so cross none of the lines that end there.
            beside = corners[shapely.distance(line, shapely.points(corners)) <= 4 * self.slab.tolerance]
            stations = (np.vstack([crossings, beside]) - ends[0]) @ unit_rows(ends[1] - ends[0])
            cuts = np.unique([*np.linspace(0, line.length, pieces + 1), *stations.clip(0, line.length)])
            found.append(
                (
                    ends[0] + np.outer((cuts[1:] + cuts[:-1]) / 2, unit_rows(ends[1] - ends[0])),
                    intensity * np.diff(cuts),
                )
            )
        return found

    def is_sound(self, nodes: Floats) -> bool:
        """Whether every region is still simple and the right way round, and no node has passed another on an edge."""
        before, after = (np.diff(points[self._firm], axis=1) for points in (self.slab.nodes, nodes))
        if (before * after).sum(axis=2).min() <= 0:
            return False
        shapes, spans = (
            self.shapes(nodes),
            np.array([nodes[b] - nodes[a] for face in self.slab.faces for a, b in sides(face)]),
        )
        upright = shapely.is_valid(shapes).all() and shapely.is_ccw(shapely.get_exterior_ring(shapes)).all()
        return bool(
            upright and shapely.area(shapes).min() > 1e-9 * self.size**2 and norms(spans).min() > 1e-5 * self.size
        )


def kind_of(rotation: float) -> str:
    return "sagging" if rotation > 0 else "hogging" if rotation < 0 else "none"


def liftings(rows: Rows, misfit: float = MISFIT) -> tuple[Floats, Floats]:
    """The mechanisms as columns, to within a singular value, and the planes that come nearest to being one more."""
    _, values, right = np.linalg.svd(np.vstack([rows.fit.toarray(), np.zeros(len(rows.external))]))
    rank = int((values > misfit).sum())
    return right[rank:].T, right[:rank][::-1][:3]


def weakest(rows: Rows, basis: Floats) -> Mechanism | None:
    """The least load factor over some mechanisms, and its planes for unit work. None if the loads do no work."""
    work, count = rows.external @ basis, rows.sagging.shape[0]
    if largest(work) <= 1e-9 * largest(rows.external):
        return None
    scale = max(largest(rows.sagging.data), largest(rows.hogging.data)) or 1.0
    below = np.hstack(
        [np.vstack([rows.sagging @ basis, rows.hogging @ basis]) / scale, -np.vstack([np.eye(count)] * 2)]
    )
    costs, equal = (
        np.append(0 * work, np.ones(count)),
        (np.append(work / largest(work), np.zeros(count))[None], np.ones(1)),
    )
    found = least(costs, (below, np.zeros(2 * count)) if count else None, equal).point
    assert found is not None
    planes = basis @ found[: len(work)]
    planes /= rows.external @ planes
    return Mechanism(float(rows.internal(planes).sum()), planes)
