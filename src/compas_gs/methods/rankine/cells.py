"""A complex of polyhedral cells, oriented by how they join, so that they may be concave or overlap."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, components, largest, listed, norms, sum_rows, unit_rows
from compas_gs.core.factor import AugmentedFactor
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.sheet import sides

Ring = list[int]


class Polygons:
    """Rings of point numbers, held flat for speed."""

    def __init__(self, rings: Sequence[Sequence[int]]) -> None:
        self.rings, self.sizes = rings, np.array([len(ring) for ring in rings], int)
        self.corners = np.array([corner for ring in rings for corner in ring], int)
        self.owners = np.repeat(np.arange(len(rings)), self.sizes)
        self._next = np.array([corner for ring in rings for corner in (*ring[1:], ring[0])], int)

    def centres(self, points: Floats) -> Floats:
        return sum_rows(self.owners, points[self.corners], len(self.sizes)) / self.sizes[:, None]

    def areas(self, points: Floats) -> Floats:
        """The oriented area of each, as a vector. Loops that run the other way count against it."""
        centres = self.centres(points)[self.owners]
        halves = np.cross(points[self.corners] - centres, points[self._next] - centres) / 2
        return sum_rows(self.owners, halves, len(self.sizes))

    def planes(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The principal axes of each ring's corners: the eigenvectors of their second moment about the centre.

        Returns
        -------
        axes : (rings, 3, 3)
            As columns, the normal of the best plane first.
        spreads : (rings, 3)
            The root of the sum of the squared offsets along each axis.
        offsets : (corners, 3)
            Of each corner from its centre, along those axes.
        """
        offsets = points[self.corners] - self.centres(points)[self.owners]
        moments = sum_rows(self.owners, (offsets[:, :, None] * offsets[:, None]).reshape(-1, 9), len(self.sizes))
        spreads, axes = np.linalg.eigh(moments.reshape(-1, 3, 3))
        return axes, np.sqrt(np.abs(spreads)), np.einsum("ij,ijk->ik", offsets, axes[self.owners])


class Complex:
    """Cells that meet face to face, each given as rings of nodes in either direction.

    Attributes
    ----------
    cells
        With each ring anticlockwise seen from outside its cell.
    faces, areas : Polygons and (faces, 3)
        Each face once, as its first cell has it, and its oriented area.
    between : (faces, 2)
        The cells of each face. -1 is the outside.
    shared, outer
        The faces that are in two cells, and those that are in one.
    volumes : (cells,)
        Signed. In a closed complex, the largest cell is the outside, and negative.
    """

    def __init__(self, nodes: Floats, cells: Sequence[Sequence[Sequence[int]]]) -> None:
        self.nodes = nodes
        self.cells = [self._closed(index, cell) for index, cell in enumerate(cells)]
        users: dict[frozenset[int], list[tuple[int, int]]] = {}
        for index, cell in enumerate(self.cells):
            for place, ring in enumerate(cell):
                users.setdefault(frozenset(ring), []).append((index, place))
        for corners, shared in users.items():
            if len(shared) > 2:
                owners = wording.named("cell", [cell for cell, _ in shared])
                raise InputError("invalid_faces", f"{self.describe(sorted(corners))} is in {owners}. Two is the most.")
        self._orient([shared for shared in users.values() if len(shared) == 2])
        self.faces = Polygons([self.cells[shared[0][0]][shared[0][1]] for shared in users.values()])
        self.between: Ints = np.array([[s[0][0], s[1][0] if len(s) > 1 else -1] for s in users.values()])
        self.shared, self.outer = np.flatnonzero(self.between[:, 1] >= 0), np.flatnonzero(self.between[:, 1] < 0)

    @cached_property
    def areas(self) -> Floats:
        return self.faces.areas(self.nodes)

    @property
    def skin(self) -> list[Ring]:
        return [list(self.faces.rings[face]) for face in listed(self.outer)]

    def describe(self, ring: Sequence[int]) -> str:
        return f"The face on {wording.named('node', ring)}, at {wording.point(self.nodes[list(ring)].mean(axis=0))},"

    def _closed(self, index: int, cell: Sequence[Sequence[int]]) -> list[Ring]:
        """The cell's faces, all turned the same way."""
        meeting: dict[frozenset[int], list[tuple[int, tuple[int, int]]]] = {}
        for place, ring in enumerate(cell):
            for side in sides(ring):
                meeting.setdefault(frozenset(side), []).append((place, side))
        for ends, faces in meeting.items():
            if len(faces) != 2:
                where = f"{wording.named('node', sorted(ends))}, at {wording.point(self.nodes[min(ends)])}"
                problem = "has a gap" if len(faces) == 1 else f"has {len(faces)} faces"
                remedy = "Close it" if len(faces) == 1 else "Give each cell as an object or group of its own"
                raise InputError("invalid_faces", f"Cell {index} {problem} along the edge between {where}. {remedy}.")
        flips = _two_colours(len(cell), [(a, b, one == other) for (a, one), (b, other) in meeting.values()], index)[0]
        return [list(ring)[:: -1 if flip else 1] for ring, flip in zip(cell, flips)]

    def _orient(self, shared: list[list[tuple[int, int]]]) -> None:
        alike = [(a, b, sides(self.cells[a][i])[0] in sides(self.cells[b][j])) for (a, i), (b, j) in shared]
        flips, pieces = _two_colours(len(self.cells), alike, None)
        every = Polygons([ring for cell in self.cells for ring in cell])
        owners = np.repeat(np.arange(len(self.cells)), [len(cell) for cell in self.cells])
        moments = np.einsum("ij,ij->i", every.areas(self.nodes), every.centres(self.nodes) - self.nodes.mean(axis=0))
        volumes = np.bincount(owners, moments) * np.where(flips, -1, 1)
        # A closed complex has no volume in all, so there its largest cell is the outside.
        totals = np.bincount(pieces, volumes)[pieces]
        closed = np.abs(totals) <= 1e-9 * np.abs(volumes).max()
        inverted = np.where(closed, volumes[np.abs(volumes).argmax()] > 0, totals < 0)
        self.volumes: Floats = np.where(inverted, -volumes, volumes) / 3
        self.cells = [[ring[:: -1 if flip else 1] for ring in cell] for cell, flip in zip(self.cells, flips ^ inverted)]

    def require_plane_faces(self, tolerance: float) -> None:
        warps = np.abs(self.faces.planes(self.nodes)[2][:, 0])
        if warps.max() > tolerance:
            faces = np.unique(self.faces.owners[warps > tolerance]).tolist()
            worst = self.describe(self.faces.rings[self.faces.owners[warps.argmax()]])
            others = f" {wording.count(len(faces), 'face').capitalize()} are warped in all." if len(faces) > 1 else ""
            remedy = "`planarise` moves the nodes a little to mend that."
            message = f"{worst} is {warps.max():.3g} out of plane.{others} {remedy}"
            raise EquilibriumError("warped_face", message, {"faces": [list(self.faces.rings[face]) for face in faces]})

    def require_no_gap(self) -> None:
        """Refuse outer faces that look straight at each other from very near: they were meant to be one."""
        outer = self.outer
        areas, centres = self.areas[outer], self.faces.centres(self.nodes)[outer]
        sizes, normals = np.sqrt(norms(areas)), unit_rows(areas)
        for face, near in enumerate(KDTree(centres).query_ball_point(centres, 0.45 * sizes) if len(outer) else ()):
            close = np.abs((centres[near] - centres[face]) @ normals[face]) < 0.02 * sizes[face]
            for other in np.array(near, int)[close & (normals[near] @ normals[face] < -0.999)]:
                first, second = self.between[outer[[face, other]], 0].tolist()
                if first != second:
                    where = f"{self.describe(self.faces.rings[outer[face]])} nearly joins cells {first} and {second}"
                    problem = f"{where}, but there is a gap, or their corners differ."
                    raise InputError("invalid_faces", f"{problem} Make them match, or give a larger `tolerance`.")

    @cached_property
    def with_outside(self) -> list[list[Ring]]:
        """The cells, then one more for each boundary, so that every face is in two."""
        rings = [ring[::-1] for ring in self.skin]
        pairs = np.array([side for ring in rings for side in sides(ring)], int).reshape(-1, 2)
        if len(np.unique(pairs, axis=0)) < len(pairs):
            raise InputError("invalid_faces", "Two cells touch along an edge alone. Fill the gap between them.")
        pieces = components(pairs[:, 0], pairs[:, 1], len(self.nodes))
        numbers = sorted({int(pieces[ring[0]]) for ring in rings})
        return [*self.cells, *([ring for ring in rings if pieces[ring[0]] == number] for number in numbers)]

    def round_edges(self, bars: Ints) -> Polygons:
        """For each bar, the cells of `with_outside` in order round it."""
        cells = self.with_outside
        onward: dict[tuple[int, int], dict[int, frozenset[int]]] = {}
        users: dict[frozenset[int], int] = {}
        for index, cell in enumerate(cells):
            for ring in cell:
                users[frozenset(ring)] = users.get(frozenset(ring), 0) + index
                for side in sides(ring):
                    onward.setdefault(side, {})[index] = frozenset(ring)
        rings = []
        for bar, (first, second) in enumerate(bars.tolist()):
            faces = onward.get((first, second), {})
            if not faces:
                raise InputError("invalid_faces", f"Bar {bar} is the edge of no cell, or doubles one. Remove it.")
            ring, cell = [], next(iter(faces))
            while cell in faces:
                ring.append(cell)
                cell = users[faces.pop(cell)] - cell
            if faces:
                raise InputError("invalid_faces", f"The cells round bar {bar} do not make one ring. Join them.")
            rings.append(ring[::-1])
        return Polygons(rings)


def _two_colours(count: int, links: list[tuple[int, int, bool]], cell: int | None) -> tuple[np.ndarray, Ints]:
    """Which items to turn over so that every link that asks for a difference has one; and each item's piece."""
    neighbours: list[list[tuple[int, bool]]] = [[] for _ in range(count)]
    for first, second, differ in links:
        neighbours[first].append((second, differ))
        neighbours[second].append((first, differ))
    flips, pieces = [False] * count, [-1] * count
    for root in range(count):
        if pieces[root] >= 0:
            continue
        queue, pieces[root] = [root], root
        for item in queue:
            for other, differ in neighbours[item]:
                if pieces[other] < 0:
                    flips[other], pieces[other] = flips[item] ^ differ, root
                    queue.append(other)
                elif flips[other] != flips[item] ^ differ:
                    raise InputError("invalid_faces", f"Cell {other if cell is None else cell} cannot be oriented.")
    if cell is not None and max(pieces, default=1) > 0:
        raise InputError("invalid_faces", f"Cell {cell} is empty, or in several pieces. Give each solid by itself.")
    return np.array(flips), np.array(pieces)


def corners_of(cells: list[list[Ring]]) -> Polygons:
    """The nodes of each cell, as a group."""
    return Polygons([sorted({node for ring in cell for node in ring}) for cell in cells])


def edges_of(cells: Sequence[Sequence[Sequence[int]]], first: Ints) -> Ints:
    """The bars given `first`, and then each other edge of the cells once."""
    known = set(map(frozenset, first.tolist()))
    every = {frozenset(side): sorted(side) for cell in cells for ring in cell for side in sides(ring)}
    return np.array([*first.tolist(), *(side for ends, side in every.items() if ends not in known)], int)


def planarised(cells: Complex) -> Floats:
    """(nodes, 3) positions that make every face plane, by Gauss-Newton steps of least movement.

    The residual is the distance of each corner from the best plane of its face. The unknowns of a step are the moves
    of the nodes, and for each face two tilts and a shift of its plane, which cost almost nothing.
    """
    faces, size = cells.faces, largest(np.ptp(cells.nodes, axis=0))
    start = (cells.nodes - cells.nodes.mean(axis=0)) / size
    nodes, rows = start, np.repeat(np.arange(len(faces.corners)), 6)
    columns = np.hstack([3 * faces.corners[:, None], start.size + 3 * faces.owners[:, None]])[:, :, None] + np.arange(3)
    weights = np.repeat([1.0, 1e-6], [start.size, 3 * len(faces.sizes)])
    for _ in range(40):
        axes, _, offsets = faces.planes(nodes)
        if largest(offsets[:, 0]) < 1e-13:
            break
        entries = np.hstack([axes[faces.owners, :, 0], offsets[:, 1:], np.ones((len(offsets), 1))])
        jacobian = sparse.csc_matrix((entries.ravel(), (rows, columns.ravel())), shape=(len(offsets), len(weights)))
        step = AugmentedFactor(jacobian, weights, 1e-9, broad=False).solve(offsets[:, 0])
        nodes = nodes - step[: start.size].reshape(-1, 3)
    return cells.nodes + (nodes - start) * size
