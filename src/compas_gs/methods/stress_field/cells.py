"""The convex cell whose faces have given directions and areas (Minkowski's theorem).

It is the one of greatest volume, so the distances h of its faces minimise a · h − log(volume) / 3.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, largest, norms, unit_rows

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


class Cell(NamedTuple):
    faces: list[Floats]
    """The corners of the face of each force. Forces that act one way share a face."""
    shares: Floats
    """Each force's share of its face."""
    eccentricity: float
    """The furthest that the line through the centre of a face passes from the origin."""
    levels: Floats
    """A start for a cell like it."""
    is_prism: bool


class _Edges:
    """The lines in which every two planes meet, each clipped by the other planes."""

    def __init__(self, normals: Floats) -> None:
        self._normals, self._cosines = normals, normals @ normals.T
        ways = cross(normals[:, None], normals[None])
        sines = norms(ways)
        self._real = sines > 1e-7
        self._sines = np.where(self._real, sines, 1.0)
        self._ways = ways / self._sines[..., None]
        self._outward = cross(self._ways, normals[:, None])
        alongs, own = self._ways @ normals.T, np.eye(len(normals), dtype=bool)
        others = ~(own[:, None] | own[None])
        self._behind, self._ahead = others & (alongs < -1e-9), others & (alongs > 1e-9)
        self._parallel = others & ~self._behind & ~self._ahead
        self._alongs = np.where(self._behind | self._ahead, alongs, 1.0)
        self._last: tuple[bytes, tuple[Floats, Floats, Floats, Floats]] | None = None

    def clipped(self, levels: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """For face i and its side on face j: its distance in that face, a point on it, and where it starts and ends."""
        if self._last is not None and self._last[0] == levels.tobytes():
            return self._last[1]
        distances = (levels - self._cosines * levels[:, None]) / self._sines
        points = (self._normals * levels[:, None])[:, None] + distances[..., None] * self._outward
        slack = levels - points @ self._normals.T
        stops = slack / self._alongs
        starts, ends = np.where(self._behind, stops, -1e6).max(axis=2), np.where(self._ahead, stops, 1e6).min(axis=2)
        real = self._real & (ends > starts) & ~(self._parallel & (slack < 0)).any(axis=2)
        self._last = levels.tobytes(), (distances, points, starts * real, ends * real)
        return self._last[1]

    def areas(self, levels: Floats) -> tuple[Floats, Floats]:
        """The areas, and their Jacobian."""
        distances, _, starts, ends = self.clipped(levels)
        partials = (ends - starts) / self._sines
        return ((ends - starts) * distances).sum(axis=1) / 2, partials - np.diag((partials * self._cosines).sum(axis=1))

    def faces(self, levels: Floats) -> tuple[list[Floats], Floats]:
        """The corners of each face, in order round it, and the centre of each."""
        distances, points, starts, ends = self.clipped(levels)
        sides, feet = ends - starts > 1e-12, self._normals * levels[:, None]
        first = np.arange(len(levels)), sides.argmax(axis=1)
        along, across = (np.einsum("fsa,fa->fs", self._outward, axes[first]) for axes in (self._ways, self._outward))
        orders = np.argsort(np.where(sides, np.arctan2(along, across), np.inf), axis=1)
        corners = points + starts[..., None] * self._ways
        areas, middles = (ends - starts) * distances, points + (starts + ends)[..., None] / 2 * self._ways
        centres = (feet + 2 * np.einsum("fs,fsa->fa", areas, middles) / areas.sum(axis=1)[:, None]) / 3
        return [own[order[:count]] for own, order, count in zip(corners, orders, sides.sum(axis=1))], centres


def cross(first: Floats, second: Floats) -> Floats:
    """As `numpy.cross`, which is slow on small arrays."""
    return first.take(_NEXT, -1) * second.take(_LAST, -1) - first.take(_LAST, -1) * second.take(_NEXT, -1)


def _levels(edges: _Edges, normals: Floats, shares: Floats, levels: Floats) -> Floats | None:
    """Minimise a · h − log(volume) / 3 by Newton's method. A step that would lose a face is shortened.

    The volume is A · h / 3 and its gradient is A, the areas. So at the minimum A is in proportion to a.

    Parameters
    ----------
    normals : (faces, 3)
    shares, levels : (faces,)
        The areas a that are wanted, with a sum of one, and the first distances h.

    Returns
    -------
    The distances, or None if the steps do not converge.
    """
    areas, jacobian = edges.areas(levels)
    for _ in range(60):
        total = float(areas @ levels)
        gradient = shares - areas / total
        if largest(gradient) < 1e-10:
            return levels
        hessian = 3 * np.outer(areas, areas) / total**2 - jacobian / total + normals @ normals.T
        step, alpha = -np.linalg.lstsq(hessian, gradient, None)[0], 1.0
        for _ in range(30):
            trial, trial_jacobian = edges.areas(levels + alpha * step)
            if (trial > 0.2 * np.minimum(areas, shares * total)).all():
                decrease = np.log(trial @ (levels + alpha * step) / total) / 3 - alpha * (shares @ step)
                if decrease > -1e-12:
                    break
            alpha /= 2
        else:
            return None
        levels, areas, jacobian = levels + alpha * step, trial, trial_jacobian
    return None


def convex_cell(pushes: Floats, like: Cell | None = None, ends: float = 1.0) -> Cell | None:
    """Faces whose areas are the forces, placed so that the lines through their centres pass near the origin.

    Forces in one plane make a prism, whose two ends are free of stress, and have `ends` times the mean area of
    its other faces.

    Parameters
    ----------
    pushes : (forces, 3)
        In equilibrium.
    like
        A cell of nearly the same forces, to start from.

    Returns
    -------
    None if the forces make no cell.
    """
    units = unit_rows(pushes)
    firsts, owners = np.unique((units @ units.T > 1 - 1e-10).argmax(axis=1), return_inverse=True)
    joined = np.array([pushes[owners == face].sum(axis=0) for face in range(len(firsts))])
    _, values, right = np.linalg.svd(joined)
    free = right[int((values > 1e-6 * values[0]).sum()) :]
    joined = joined - joined @ free.T @ free
    caps = free * norms(joined).mean() * (ends if len(free) == 1 else 1.0)
    areas = np.vstack([joined, caps, -caps])
    areas -= np.outer(norms(areas), areas.sum(axis=0)) / norms(areas).sum()
    normals, shares = -unit_rows(areas), norms(areas) / norms(areas).sum()
    edges, start = _Edges(normals), np.ones(len(shares))
    if like is not None and len(like.levels) == len(start) and (edges.areas(like.levels)[0] > 0).all():
        start = like.levels
    levels = _levels(edges, normals, shares, start)
    if levels is None:
        return None
    (faces, centres), scale = edges.faces(levels), np.sqrt(norms(areas).sum() / edges.areas(levels)[0].sum())
    if min(map(len, faces)) < 3:
        return None
    across = np.eye(3) - normals[:, :, None] * normals[:, None]
    across[len(joined) :] = 0  # The free ends of a prism carry no force, and so have no line.
    weighted = across * shares[:, None, None]
    shift = np.linalg.lstsq(weighted.sum(axis=0), np.einsum("fij,fj->i", weighted, centres), 1e-10)[0]
    offsets = norms(np.einsum("fij,fj->fi", across, centres - shift))
    placed = [(faces[owner] - shift) * scale for owner in owners]
    parts = (norms(pushes) / norms(joined)[owners]).clip(max=1.0)
    return Cell(placed, parts, scale * largest(offsets), levels, len(free) == 1)
