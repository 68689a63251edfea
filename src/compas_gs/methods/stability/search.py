"""The search for a self-stress that stiffens every mechanism.

The least eigenvalue is a concave function of the self-stress, and each eigenvector gives a plane above it. A linear
program over those planes bounds the best that is possible, which ends the search if it reaches zero.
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
    """How a search for a prestress ended."""

    outcome: str
    """found, none, inconclusive or needless."""
    forces: Floats | None = None
    """The self-stress that was found, with a largest force of 1."""


def find_prestress(linkage: Linkage, states: Floats, cables: Sequence[int], loaded: Floats | None) -> Search:
    """Maximise the least eigenvalue of the stress matrix on the mechanisms, by cutting planes (Kelley 1960).

    The unknowns are the coefficients, from −1 to 1, of an orthonormal basis of the self-stresses' force densities.
    The force density of each cable must be positive too. It ends once the best is within a fifth of the upper bound.

    Parameters
    ----------
    states : (self-stresses, bars)
        The bar forces of a basis of the self-stresses.
    cables
        The bars that must be in tension.
    loaded : (bars,)
        The forces under the loads, if there are any. They take part with a coefficient from 0 to 1.

    Returns
    -------
    The outcome, and the self-stress if one was found.
    """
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
    tolerance = max(1e-7, 10 * linkage.frame.tolerance / linkage.frame.typical_length) * largest(densities)
    taut = 10 * densities[list(cables)]
    cuts, coefficients, best, lower_bound = [taut], np.ones(count), np.ones(count), -np.inf
    for _ in range(ROUNDS):
        weights = np.repeat(densities @ coefficients, linkage.frame.nodes.shape[1])
        values, vectors = np.linalg.eigh(apart.T @ (apart * weights[:, None]))
        lowest = float(min(values.min(initial=1.0), (taut @ coefficients).min(initial=1.0)))
        if lowest > lower_bound:
            best, lower_bound = coefficients, lowest
        squares = ((apart @ vectors[:, :12]) ** 2).reshape(len(densities), linkage.frame.nodes.shape[1], -1).sum(axis=1)
        cuts.append(squares.T @ densities)
        rows = np.concatenate(cuts)
        rows = np.column_stack([-rows, np.ones(len(rows))])
        linear_program = linprog([*[0] * count, -1], rows, np.zeros(len(rows)), bounds=[*bounds, (None, 1)])
        if not linear_program.success or (lower_bound > tolerance and lower_bound > 0.8 * linear_program.x[-1]):
            break
        if linear_program.x[-1] <= tolerance:
            return Search("inconclusive" if linkage.has_columns else "none")
        coefficients = linear_program.x[:-1]
    if lower_bound <= tolerance:
        return Search("inconclusive")
    forces = densities[:, :own] @ best[:own] * linkage.lengths
    return Search("found", forces / (largest(forces) or 1.0))
