"""SciPy's linear programs and root finding, imported on first use and with plain results."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from compas_gs.core.arrays import Floats, Mask, Sparse
from compas_gs.core.factor import ill_conditioned

Rows = tuple[Sparse, Floats]
"""A matrix and its right-hand side."""


class Optimum(NamedTuple):
    """`point` is None if the program is infeasible or unbounded."""

    point: Floats | None
    unbounded: bool = False


def linear_program(
    costs: Floats, below: Rows | None = None, equal: Rows | None = None, bounds: object = (None, None)
) -> Optimum:
    """Solve the linear program: minimise c · x, with A x ≤ a and B x = b, by HiGHS (Huangfu & Hall 2018).

    Parameters
    ----------
    costs : (variables,)
    below, equal
        A with a, and B with b.
    bounds
        One pair of a lower and an upper bound, or one per variable, as for `linprog`. The default is none.

    Raises `EquilibriumError` if HiGHS gives no verdict.
    """
    from scipy.optimize import linprog

    tight = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
    for options in (tight, {"presolve": False}):
        result = linprog(costs, *(below or (None, None)), *(equal or (None, None)), bounds, options=options)
        if result.status == 0:
            return Optimum(result.x)
        # Presolve can take an unbounded program for an infeasible one, so a failure is confirmed without it.
        if result.status in (2, 3) and options is not tight:
            return Optimum(None, result.status == 3)
    # Older versions of HiGHS may then give no verdict. Without costs, a program cannot be unbounded.
    result = linprog(0 * costs, *(below or (None, None)), *(equal or (None, None)), bounds)
    if result.status == 2:
        return Optimum(None)
    raise ill_conditioned()


def nearest(target: Floats, weights: Floats, equal: Rows, below: Rows) -> tuple[Floats | None, Mask]:
    """Minimise Σ w (x − target)², with B x = b and A x ≤ a, by least distance programming.

    The equations are eliminated by an SVD, so they may repeat one another. The dual of what is left is a
    non-negative least squares problem.

    Parameters
    ----------
    target, weights : (variables,)
    equal, below
        B with b, and A with a, dense.

    Returns
    -------
    x and the active inequalities; or None and those that contradict one another.
    """
    from scipy.optimize import lsq_linear

    scales = 1 / np.sqrt(weights)
    left, values, right = np.linalg.svd(equal[0] * scales)
    rank = int((values > 1e-6 * values[0]).sum())
    base = target + scales * (right[:rank].T @ (left[:, :rank].T @ (equal[1] - equal[0] @ target) / values[:rank]))
    null_space = scales[:, None] * right[rank:].T
    dual = np.vstack([-(below[0] @ null_space).T, below[0] @ base - below[1] - 1e-11])
    last_axis = np.eye(len(dual))[-1]
    multipliers = lsq_linear(dual, last_axis, (0, np.inf), "bvls", 1e-13).x
    residual = last_axis - dual @ multipliers
    if residual[-1] < 1e-6:
        return None, multipliers > 1e-3 * multipliers.max()
    return base - null_space @ residual[:-1] / residual[-1], multipliers > 1e-9


def root(function: Callable[[float], float], low: float, high: float, within: float = 1e-14) -> float:
    """Where a function that changes sign between two values is zero."""
    from scipy.optimize import brentq

    return float(cast(float, brentq(function, low, high, xtol=within)))
