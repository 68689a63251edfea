"""SciPy's linear programs and root finding, imported on first use and with plain results."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from compas_gs.core.arrays import Floats, Sparse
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


def root(function: Callable[[float], float], low: float, high: float, within: float = 1e-14) -> float:
    """Where a function that changes sign between two values is zero."""
    from scipy.optimize import brentq

    found: Any = brentq(function, low, high, xtol=within)
    return float(found)
