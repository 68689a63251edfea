"""The search for a self-stress that stiffens every mechanism.

The least eigenvalue is a concave function of the self-stress, and each eigenvector gives a plane above it. A linear
programme over those planes bounds the best that is possible, which ends the search if it reaches zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from compas_gs import limits
from compas_gs.core.arrays import Floats, largest
from compas_gs.methods.stability.linkage import Linkage

ROUNDS = 150


class Search(NamedTuple):
    outcome: str
    """found, none or inconclusive."""
    forces: Floats | None = None
    """The self-stress that was found, with a largest force of 1."""


def find_prestress(linkage: Linkage, states: Floats, cables: Sequence[int], loaded: Floats | None) -> Search:
    """`states` has the bar forces of a basis of the self-stresses, as rows. They are added to those `loaded`."""
    shapes, sizes, _ = np.linalg.svd((states / linkage.lengths).T, full_matrices=False)
    densities = shapes[:, sizes > 1e-9 / linkage.frame.typical_length]
    if densities.size == 0:
        return Search("none")
    own, bounds = densities.shape[1], [(-1.0, 1.0)] * densities.shape[1]
    if loaded is not None and loaded.any():
        densities = np.column_stack([densities, loaded / linkage.lengths / np.linalg.norm(loaded / linkage.lengths)])
        bounds.append((0.0, 1.0))
    limits.require_within(3 * len(densities) * linkage.mechanisms, limits.DENSE_ENTRIES / 4, "bars times mechanisms")
    basis = linkage.basis
    apart = linkage.apart((linkage.allowed @ basis).reshape(*linkage.frame.nodes.shape, basis.shape[1]))
    apart, count = apart.reshape(len(densities) * apart.shape[1], basis.shape[1]), densities.shape[1]
    # Stiffness is measured against the turning of the bars, or the gentle modes of a long string would pass for none.
    apart, turning, _ = np.linalg.svd(apart, full_matrices=False)
    apart = apart * (turning > 1e-9)
    hopeless = Search("inconclusive" if linkage.has_columns else "none")
    zero = max(1e-7, 10 * linkage.frame.tolerance / linkage.frame.typical_length) * largest(densities)
    taut = 10 * densities[list(cables)]
    planes, mix, best, least = [taut], np.ones(count), np.ones(count), -np.inf
    for _ in range(ROUNDS):
        weights = np.repeat(densities @ mix, linkage.frame.nodes.shape[1])
        values, vectors = np.linalg.eigh(apart.T @ (apart * weights[:, None]))
        reached = float(min(values.min(initial=1.0), (taut @ mix).min(initial=1.0)))
        best, least = (mix, reached) if reached > least else (best, least)
        squares = ((apart @ vectors[:, :12]) ** 2).reshape(len(densities), linkage.frame.nodes.shape[1], -1).sum(axis=1)
        planes.append(squares.T @ densities)
        rows = np.concatenate(planes)
        rows = np.column_stack([-rows, np.ones(len(rows))])
        bound = linprog([*[0] * count, -1], rows, np.zeros(len(rows)), bounds=[*bounds, (None, 1)])
        if not bound.success or (least > zero and least > 0.8 * bound.x[-1]):
            break
        if bound.x[-1] <= zero:
            return hopeless
        mix = bound.x[:-1]
    if least <= zero:
        return Search("inconclusive")
    forces = densities[:, :own] @ best[:own] * linkage.lengths
    return Search("found", forces / (largest(forces) or 1.0))
