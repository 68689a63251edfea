"""The forces of a polyhedral stress function: each is the change of slope across its bar.

A valley is tension and a ridge compression.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from compas_gs.core.arrays import Floats, Mask, cross, largest, norms, sum_at_ends
from compas_gs.core.surface import Surface


def kink_forces(surface: Surface, slopes: Floats, held: Mask | None = None) -> tuple[Floats, Floats]:
    """The force in each bar: T = (∇φ on its right − ∇φ on its left) × its direction (Maxwell 1870).

    The bars of each boundary form a hoop, whose forces leave the least squares of reactions. On a plane boundary none
    is left: the hoop's forces are then the kinks to that plane.

    Parameters
    ----------
    slopes : (faces, 2)
        The gradient of the stress function φ over each face.
    held : (n,)
        The nodes that may take a reaction. One elsewhere is weighted a thousand times.

    Returns
    -------
    The forces (b,), and the reaction (n, 2) that each node needs.
    """
    nodes, bars = surface.nodes, surface.bars
    spans = nodes.take(bars[:, 1], axis=0) - nodes.take(bars[:, 0], axis=0)
    units = spans / norms(spans)[:, None]
    left, right = surface.left[::2], surface.left[1::2]
    forces = cross(slopes.take(right, axis=0) - slopes.take(left, axis=0), units)
    hoop = np.flatnonzero((left < 0) | (right < 0))
    forces[hoop] = 0.0
    reactions = np.zeros_like(nodes)
    if len(hoop):
        edge = surface.on_boundary
        near = np.flatnonzero(edge[bars[:, 0]] | edge[bars[:, 1]])
        pulls = sum_at_ends(bars[near], units[near] * forces[near, None], len(nodes)) * edge[:, None]
        weights = np.ones(len(nodes)) if held is None else np.where(held, 1.0, 1e3)
        rows = (2 * bars[hoop][:, :, None] + [0, 1]).ravel()
        values = np.hstack([units[hoop], -units[hoop]]).ravel() * weights[rows // 2]
        matrix = sparse.csc_matrix((values, (rows, np.repeat(np.arange(len(hoop)), 4))), (nodes.size, len(hoop)))
        lu, right_side = splu((matrix.T @ matrix).tocsc()), -(pulls * weights[:, None]).ravel()
        for _ in range(3):
            forces[hoop] += lu.solve(matrix.T @ (right_side - matrix @ forces[hoop]))
        reactions = -pulls - sum_at_ends(bars[hoop], units[hoop] * forces[hoop, None], len(nodes))
    noise = 1e-11 * largest(forces)
    return np.where(np.abs(forces) > noise, forces, 0.0), np.where(np.abs(reactions) > noise, reactions, 0.0)
