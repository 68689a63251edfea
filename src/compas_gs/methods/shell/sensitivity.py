"""How far a shape moves when its input changes, to first order and in the worst case.

The free nodes satisfy D z = p, where D is the Laplacian of the force densities. A small change c of the input leaves
the nodes out of balance by G c, and so moves them by D⁻¹ G c. Each measure is the greatest row sum of |D⁻¹ G|.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from compas_gs.core.arrays import Floats, Ints, Mask, Sparse, largest, norms, unit_rows
from compas_gs.core.surface import Surface
from compas_gs.methods.shell.force_density import Net

EXACT = 400
"""Up to so many free nodes, every row is summed. Beyond, the greatest is sought by Hager's method."""


class Sensitivity(NamedTuple):
    tolerance: float
    move: float
    """The furthest that a node can move if each given node is off by the tolerance, in plan and in height."""
    forces: float
    """The same if each force density is off by a small share, as a multiple of that share of the shape's size."""
    loads: float
    """The same for the loads."""
    node: int
    """The node that the force densities move furthest."""
    size: float
    """The depth of a shell, or the extent of a net. It is 0 for a level shell."""


def sensitivity(
    net: Net, nodes: Floats, loads: Floats, tolerance: float, plan: tuple[Surface, Floats] | None
) -> Sensitivity:
    """Of a shape that `net` gives for these loads.

    Parameters
    ----------
    nodes, loads : (n, 3)
    plan
        The surface and the slopes (f, 2) of a stress function, which keeps its heights as the nodes move. Then only
        the heights of the shape can change, and its size is its depth. None for a net, whose size is its extent.
    """
    count, bars, densities = len(nodes), net.bars, net.densities
    ends = _incidence(bars, count)
    spans = ends @ nodes
    steps = spans[:, 2] if plan else norms(spans)
    size = float(np.ptp(nodes[:, 2])) if plan else 2 * largest(norms(nodes - nodes.mean(axis=0)))
    supports = (ends.T @ sparse.diags(densities) @ ends).tocsc()[:, np.flatnonzero(net.fixed)]
    given = [supports]
    if plan:
        given = [ends.T @ sparse.diags(steps) @ jacobian for jacobian in _density_jacobians(*plan, densities)]
        given = [sparse.hstack([given[0], supports]), sparse.hstack([given[1], 0 * supports])]
    move, _ = _greatest_row(net, given)
    forces, node = _greatest_row(net, [ends.T @ sparse.diags(densities * steps)])
    weights, _ = _greatest_row(net, [sparse.diags(norms(loads))])
    if size <= 1e-9 * largest(np.ptp(nodes, axis=0)):
        return Sensitivity(tolerance, move * tolerance, 0.0, 0.0, node, 0.0)
    return Sensitivity(tolerance, move * tolerance, forces / size, weights / size, node, size)


def _incidence(bars: Ints, count: int) -> Sparse:
    """(b, n) takes values at the nodes to their change along each bar."""
    entries = np.tile([-1.0, 1.0], len(bars)), bars.ravel(), 2 * np.arange(len(bars) + 1)
    return sparse.csr_matrix(entries, (len(bars), count))


def _density_jacobians(surface: Surface, slopes: Floats, densities: Floats) -> list[Sparse]:
    """Two (b, n) Jacobians: of the force densities, by the x and by the y of each node in plan.

    A corner that moves by d at its height leaves its face's plane by −slope · d, which tilts the face and so changes
    the kinks along its sides. The plane beyond a hoop stays.
    """
    bars, count = surface.bars, len(surface.nodes)
    ends = _incidence(bars, count)
    spans = ends @ surface.nodes
    lengths, units = norms(spans), unit_rows(spans)
    halves = np.flatnonzero(surface.left >= 0)
    places = halves // 2, surface.left[halves]
    across, jacobians = sparse.csr_matrix((2.0 * (halves % 2) - 1, places), (len(bars), surface.count)), []
    for axis in (0, 1):
        drops = -slopes[surface.face_of, axis]
        along_x, along_y = (
            across @ sparse.csr_matrix((drops * weights, (surface.face_of, surface.corners)), (surface.count, count))
            for weights in surface.slope_weights.T
        )
        kinks = sparse.diags(units[:, 1]) @ along_x - sparse.diags(units[:, 0]) @ along_y
        jacobians.append(sparse.diags(1 / lengths) @ (kinks - sparse.diags(densities * units[:, axis]) @ ends))
    return jacobians


def _greatest_row(net: Net, parts: list[Sparse]) -> tuple[float, int]:
    """The greatest row sum of |D⁻¹ G|, and its node. Each entry of G (n, k) is a vector, with one matrix per axis."""
    free: Mask = ~net.fixed
    if not free.any():
        return 0.0, 0
    rows, best = np.flatnonzero(free), (0.0, 0)
    exact = len(rows) <= EXACT
    if not exact:
        signs = np.random.default_rng(0).choice([-1.0, 1.0], (parts[0].shape[1], 4))
        signs[:, 0] = 1.0
        rows = _peaks(net, parts[0] @ signs)
    for _ in range(1 if exact else 3):
        units = np.zeros((len(free), len(rows)))
        units[rows, np.arange(len(rows))] = 1.0
        influence = net.deflection(units)
        entries = np.array([part.T @ influence for part in parts])
        sizes = np.linalg.norm(entries, axis=0)
        sums = sizes.sum(axis=0)
        if not sums.max() > 1.01 * best[0]:
            break
        best = float(sums.max()), int(rows[sums.argmax()])
        if not exact:
            worst = entries / np.where(sizes > 0, sizes, 1.0)
            rows = _peaks(net, np.sum([part @ change for part, change in zip(parts, worst)], axis=0))
    return best


def _peaks(net: Net, loads: Floats) -> Ints:
    """The nodes that move most under each column of loads."""
    return np.unique(np.abs(net.deflection(loads)).argmax(axis=0))
