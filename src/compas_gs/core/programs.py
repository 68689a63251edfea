"""SciPy's linear programs and root finding, imported on first use and with plain results."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Mask, Sparse
from compas_gs.core.factor import ill_conditioned

Rows = tuple[Sparse, Floats]
"""A matrix and its right-hand side."""


class Optimum(NamedTuple):
    """`point` is None if the program is infeasible or unbounded."""

    point: Floats | None
    unbounded: bool = False


def least(costs: Floats, below: Rows | None = None, equal: Rows | None = None, bounds: Any = (None, None)) -> Optimum:
    """Minimise `costs @ x`, with `matrix @ x` at most, or equal to, each right-hand side."""
    from scipy.optimize import linprog

    tight = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
    for options in (tight, {"presolve": False}):
        found: Any = linprog(costs, *(below or (None, None)), *(equal or (None, None)), bounds, options=options)
        if found.status == 0:
            return Optimum(found.x)
        # Presolve can take an unbounded program for an infeasible one, so a failure is confirmed without it.
        if found.status in (2, 3) and options is not tight:
            return Optimum(None, found.status == 3)
    # Older versions of HiGHS may then give no verdict. Without costs, a program cannot be unbounded.
    found = linprog(0 * costs, *(below or (None, None)), *(equal or (None, None)), bounds)
    if found.status == 2:
        return Optimum(None)
    raise ill_conditioned()


def nearest(target: Floats, weights: Floats, equal: Rows, below: Rows) -> tuple[Floats | None, Mask]:
    """Minimise Σ weights (x − target)², with dense rows, by Lawson and Hanson's least distance programming.

    Equations may repeat one another. Returns the point, or None if there is none, and the inequalities that bind.
    """
    scales = 1 / np.sqrt(weights)
    left, values, right = np.linalg.svd(equal[0] * scales)
    rank = int((values > 1e-6 * values[0]).sum())
    base = target + scales * (right[:rank].T @ (left[:, :rank].T @ (equal[1] - equal[0] @ target) / values[:rank]))
    ways = scales[:, None] * right[rank:].T
    dual = np.vstack([-(below[0] @ ways).T, below[0] @ base - below[1] - 1e-11])
    multipliers, rest = _nonnegative(dual, np.eye(len(dual))[-1])
    if rest[-1] < 1e-6:
        return None, multipliers > 1e-3 * multipliers.max()
    return base - ways @ rest[:-1] / rest[-1], multipliers > 1e-9


def _nonnegative(matrix: Floats, target: Floats) -> tuple[Floats, Floats]:
    """The least squares solution without negative entries, and what it leaves of the target."""
    from scipy.optimize import lsq_linear

    found: Any = lsq_linear(matrix, target, (0, np.inf), "bvls", 1e-13)
    return found.x, target - matrix @ found.x


def root(function: Callable[[float], float], low: float, high: float, within: float = 1e-14) -> float:
    """Where a function that changes sign between two values is zero."""
    from scipy.optimize import brentq

    found: Any = brentq(function, low, high, xtol=within)
    return float(found)
