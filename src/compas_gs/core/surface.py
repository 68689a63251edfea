"""Faces over a plan, as an oriented surface: which face lies on each side of each bar."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from compas_gs.core.arrays import Floats, Ints, Mask, components, cross, first_of_each, sum_rows
from compas_gs.errors import InputError


class Surface:
    """`corners` lists the nodes of all faces, one face after another, and `face_of` the face of each corner.

    Faces are turned to agree with their neighbours. An open surface then runs anticlockwise as a whole. A closed
    one keeps its direction if it had one, and otherwise has its largest face as the underside.
    Half-edge 2b runs along bar b and 2b + 1 back; `left` is the face on the left of each, or -1 for none.
    """

    def __init__(self, nodes: Floats, faces: Sequence[Sequence[int]] | Ints, bars: Ints | None = None) -> None:
        self.nodes, self.count = nodes, len(faces)
        if isinstance(faces, np.ndarray):
            sizes, self.corners = np.full(len(faces), faces.shape[1]), faces.ravel()
        else:
            sizes, self.corners = np.fromiter(map(len, faces), int), np.fromiter(chain.from_iterable(faces), int)
        self.sizes, self.face_of = sizes, np.repeat(np.arange(self.count), sizes)
        after = np.arange(len(self.corners)) + 1
        after[np.cumsum(sizes) - 1] -= sizes
        starts, ends = self.corners, self.corners[after]
        self.bars, side = _sides(starts, ends, len(nodes), bars)
        halves = 2 * side + (starts != self.bars[side, 0])
        areas = np.bincount(self.face_of, cross(nodes[starts] - nodes[0], nodes[ends] - nodes[0])).astype(float)
        flipped = self._flips(side, halves, areas)[self.face_of]
        halves = halves ^ flipped
        self.left = np.full(2 * len(self.bars), -1)
        self.left[halves] = self.face_of
        self._following = np.full(2 * len(self.bars), -1)
        self._following[np.where(flipped, halves[after], halves)] = np.where(flipped, halves, halves[after])

    def _flips(self, side: Ints, halves: Ints, areas: Floats) -> Mask:
        uses = np.bincount(side, minlength=len(self.bars))
        for wrong, problem in ((uses > 2, "is a side of more than two faces"), (uses == 0, "is a side of no face")):
            if wrong.any():
                first, second = self.bars[wrong.argmax()]
                raise InputError("invalid_faces", f"The bar {first}-{second} {problem}. Mend the faces there.")
        agreeing = np.bincount(halves).max() == 1
        if agreeing and ((areas > 0).all() or (uses == 2).all()):
            return np.zeros(self.count, bool)
        order = np.argsort(side, kind="stable")
        shared = np.flatnonzero(np.diff(side[order]) == 0)
        one, other = self.face_of[order[shared]], self.face_of[order[shared + 1]]
        clash = (halves[order[shared]] == halves[order[shared + 1]]).astype(int)
        # Vertex 2f is face f as given, and 2f + 1 is that face turned over.
        neighbours = np.append(2 * other + clash, 2 * other + 1 - clash)
        sheets = components(np.append(2 * one, 2 * one + 1), neighbours, 2 * self.count)
        given, turned = sheets[::2], sheets[1::2]
        if (given == turned).any():
            face = (given == turned).argmax()
            raise InputError("invalid_faces", f"The faces joined to face {face} have only one side.")
        piece, flips = np.minimum(given, turned), given > turned
        signed = np.where(flips, -areas, areas)
        wrong = np.bincount(piece, signed) < 0
        widest = first_of_each(piece, -np.abs(areas))
        closed = ~np.isin(piece[widest], piece[self.face_of[uses[side] == 1]])
        wrong[piece[widest[closed]]] = signed[widest[closed]] > 0
        return flips ^ wrong[piece]

    @cached_property
    def following(self) -> Ints:
        """The next half-edge round each face, and round each boundary."""
        rim, origins = np.flatnonzero(self.left < 0), self.bars.ravel()
        leaving = np.full(len(self.nodes), -1)
        leaving[origins[rim]] = rim
        if (leaving[origins[rim]] != rim).any():
            node = origins[rim][leaving[origins[rim]] != rim][0]
            raise InputError("invalid_faces", f"The faces at node {node} touch only at a corner. Join or part them.")
        self._following[rim] = leaving[origins[rim ^ 1]]
        return self._following

    @cached_property
    def loops(self) -> list[Ints]:
        """The nodes of each boundary in order, those that enclose most first."""
        rim = np.flatnonzero(self.left < 0)
        onward, loops = dict(zip(rim.tolist(), self.following[rim].tolist())), []
        while onward:
            loop = [next(iter(onward))]
            while (half := onward.pop(loop[-1])) != loop[0]:
                loop.append(half)
            loops.append(np.array(loop))
        starts = (self.nodes - self.nodes[0])[self.bars.ravel()]
        loops.sort(key=lambda loop: cross(starts[loop], starts[loop ^ 1]).sum())
        return [self.bars.ravel()[loop] for loop in loops]

    @property
    def on_boundary(self) -> Mask:
        mask = np.zeros(len(self.nodes), bool)
        mask[self.bars.ravel()[self.left < 0]] = True
        return mask

    @cached_property
    def _offsets(self) -> tuple[Floats, Floats]:
        """Each corner from its face's centre, and the weights that give the face's best slope from heights."""
        points = self.nodes.take(self.corners, axis=0)
        offsets = points - (sum_rows(self.face_of, points, self.count) / self.sizes[:, None]).take(self.face_of, axis=0)
        x, y = offsets.T
        xx, xy, yy = (np.bincount(self.face_of, product) for product in (x * x, x * y, y * y))
        determinant = xx * yy - xy * xy
        flat = np.flatnonzero(determinant <= 1e-14 * (xx + yy) ** 2)
        if len(flat):
            raise InputError("invalid_faces", f"The nodes of face {flat[0]} are in one line. Remove it, or move one.")
        xx, xy, yy = ((moment / determinant)[self.face_of] for moment in (xx, xy, yy))
        return offsets, np.column_stack([yy * x - xy * y, xx * y - xy * x])

    @property
    def slope_weights(self) -> Floats:
        """(corners, 2) what a unit of height at each corner adds to the slope of its face."""
        return self._offsets[1]

    def fit(self, heights: Floats) -> tuple[Floats, Floats]:
        """The least-squares plane through the corners of each face, for the heights (n,).

        Returns
        -------
        The gradient of each plane (faces, 2), and how far each corner is above its plane (corners,).
        """
        (offsets, weights), values = self._offsets, heights[self.corners]
        values = values - (np.bincount(self.face_of, values) / self.sizes)[self.face_of]
        slopes = sum_rows(self.face_of, weights * values[:, None], self.count)
        return slopes, values - np.einsum("ij,ij->i", offsets, slopes.take(self.face_of, axis=0))


def _sides(starts: Ints, ends: Ints, count: int, bars: Ints | None) -> tuple[Ints, Ints]:
    """The bars, in order of appearance unless they are given, and the bar of each side."""
    keys = np.minimum(starts, ends) * count + np.maximum(starts, ends)
    if bars is None:
        _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
        is_first = np.zeros(len(keys), bool)
        is_first[first] = True
        return np.column_stack([starts[is_first], ends[is_first]]), (np.cumsum(is_first) - 1)[first][inverse]
    known = bars.min(axis=1) * count + bars.max(axis=1)
    order = np.argsort(known)
    return bars, order[np.searchsorted(known[order], keys)]
