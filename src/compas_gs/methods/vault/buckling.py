"""In-plane buckling of a parabolic arch under a uniform dead load, as an eigenvalue problem.

The axis does not stretch, so a mode is the rotation θ of each point of it. The load is critical where the bending
energy ∫ EI θ′² ds equals the work ∫ N θ² ds, and the far end stays put: ∫ θ dx = ∫ θ dy = 0.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh, null_space

from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.errors import InputError

ELEMENTS = 300


class Buckling(NamedTuple):
    load: float
    """Per unit of span."""
    axis: Floats
    mode: Floats
    """The displacement of each point of the axis, at most 1."""


def buckle(span: float, rise: float, stiffness: Callable[[Floats], Floats], fixed: bool) -> Buckling:
    """The least q of K θ = q G θ, with θ linear over each element. K is from bending, and G from the axial force.

    The elements shorten towards the ends, where a vault is weakest.

    Parameters
    ----------
    stiffness
        Gives (n,) EI at (n,) shares of the span.
    fixed
        Whether θ is zero at both ends.

    Returns
    -------
    The load, with the (elements + 1, 2) axis and mode.
    """
    if not 1e-3 <= rise / span <= 10:
        raise InputError("invalid_value", "The rise must be from a thousandth of the span to ten times it.")
    shares = (1 - np.cos(np.linspace(0, np.pi, ELEMENTS + 1))) / 2
    axis = np.column_stack([shares, 4 * rise / span * shares * (1 - shares)])
    steps, flexural = np.diff(axis, axis=0), stiffness((shares[1:] + shares[:-1]) / 2)
    lengths, unit = norms(steps), np.eye(ELEMENTS + 1)
    change, mean = unit[1:] - unit[:-1], (unit[1:] + unit[:-1]) / 2
    pushes = span / (8 * rise) * lengths**2 / steps[:, 0]
    bending = change.T * (flexural / flexural.max() / lengths) @ change
    work = mean.T * pushes @ mean + change.T * (pushes / 12) @ change
    closure = (steps / np.abs(steps).sum(axis=0)).T @ mean
    allowed = null_space(np.vstack([closure, unit[[0, -1]]]) if fixed else closure)
    last = allowed.shape[1] - 1
    values, vectors = eigh(allowed.T @ work @ allowed, allowed.T @ bending @ allowed, subset_by_index=(last, last))
    moves = np.cumsum((mean @ allowed @ vectors) * steps[:, ::-1] * [-1, 1], axis=0)
    mode = np.vstack([[0.0, 0.0], moves]) / largest(norms(moves))
    return Buckling(float(flexural.max() / values[0] / span**3), span * axis, mode)
