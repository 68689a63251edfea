"""Polarities: one matrix takes points to planes and planes back to points (Konstantatou 2019, 2.5)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.errors import EquilibriumError, InputError

NAMED = {
    "paraboloid": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, -1], [0, 0, -1, 0]],
    "null": [[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [0, 0, -1, 0]],
    "sphere": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, -1]],
}
"""The paraboloid x² + y² = 2z projects to Maxwell's force diagram, and the null polarity to Cremona's."""


def polarity_matrix(quadric: str | Sequence[float] | Sequence[Sequence[float]]) -> Floats:
    """A named polarity, or 16 numbers that make a regular matrix: symmetric for a quadric, skew for a null system."""
    try:
        matrix = np.array(NAMED[quadric] if isinstance(quadric, str) else quadric, float).reshape(4, 4)
    except (KeyError, ValueError, TypeError):
        message = f"A polarity is {', '.join(NAMED)}, or the 16 numbers of a matrix."
        raise InputError("invalid_option", message) from None
    lopsided = min(largest(matrix - matrix.T), largest(matrix + matrix.T)) > 1e-12 * largest(matrix)
    if not np.isfinite(matrix).all() or lopsided or np.linalg.matrix_rank(matrix) < 4:
        raise InputError("invalid_option", "The matrix of a polarity must be regular, and symmetric or skew.")
    return matrix


def poles(planes: Floats, matrix: Floats) -> Floats:
    """The pole of each plane p: the point whose homogeneous coordinates are Q⁻¹ p.

    Parameters
    ----------
    planes : (planes, d + 1)
        A row (n, c) is the plane n · x + c = 0.
    matrix : (d + 1, d + 1)
        Q.

    Returns
    -------
    (planes, d). Raises `EquilibriumError` if a pole is at infinity.
    """
    homogeneous = np.linalg.solve(matrix, planes.T).T
    far = np.flatnonzero(np.abs(homogeneous[:, -1]) <= 1e-12 * norms(homogeneous))
    if len(far):
        problem = f"Plane {far[0]} passes through the centre of the quadric, so its pole is at infinity."
        raise EquilibriumError("no_figure", f"{problem} Choose another quadric.")
    return homogeneous[:, :-1] / homogeneous[:, -1:] + 0.0


def graph_planes(planes: Floats) -> Floats:
    """Rows (a, b, c) of z = a x + b y + c, in the form that `poles` takes."""
    return np.insert(planes, -1, -1.0, axis=1)
