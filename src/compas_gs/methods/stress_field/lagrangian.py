"""The proximal augmented Lagrangian method (Rockafellar 1976), with Newton steps, for small dense programs.

It needs no feasible start, and constraints may repeat one another or change between its outer steps. Each outer
step stays near the last, so the path, and with it the local optimum, depends smoothly on the data.
"""

from __future__ import annotations

from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy.linalg import get_lapack_funcs

from compas_gs.core.arrays import Floats, Ints, Mask, largest

_POTRF: Any = get_lapack_funcs("potrf", dtype=float)
_POTRS: Any = get_lapack_funcs("potrs", dtype=float)
OUTER_STEPS = 40
STRIDE = 0.12
"""How far a variable may go before the constraints are renewed."""


class Rows(NamedTuple):
    """The functions of a program. Each is a term of the cost, an equation, or at least zero."""

    keys: Ints
    """The same for a function in every outer step."""
    weights: Floats
    """Where positive, the cost holds half of this times the function's square."""
    equal: Mask


class Program(Protocol):
    costs: Floats
    """The linear part of the cost."""
    metric: Floats
    """The weight of each variable in the length of a step."""

    def renew(self, x: Floats, settled: bool) -> Rows:
        """The functions that matter near a point. Once `settled`, approximations in them stay as they are."""
        ...

    def values(self, x: Floats) -> Floats: ...

    def derivatives(self, x: Floats, rows: Ints, multipliers: Floats) -> tuple[Floats, Floats]:
        """The Jacobian of some functions, and the Hessian of their sum, each times its multiplier."""
        ...

    def is_hopeless(self, x: Floats) -> bool: ...


class Outcome(NamedTuple):
    point: Floats
    multipliers: Floats
    """Of the last rows. That of a binding inequality is negative."""
    violation: float
    """Infinite if the search was given up."""
    keys: Ints


class _Subproblem(NamedTuple):
    program: Program
    centre: Floats
    proximity: Floats
    penalties: Floats
    shifts: Floats
    caps: Floats
    """Zero for an inequality, and otherwise infinite."""

    def evaluate(self, x: Floats) -> tuple[float, Floats]:
        """The augmented Lagrangian, and the estimate of the multipliers."""
        excess, move = np.minimum(self.program.values(x) + self.shifts, self.caps), x - self.centre
        multipliers = self.penalties * excess
        return float(self.program.costs @ move + (multipliers @ excess + self.proximity @ move**2) / 2), multipliers

    def solve(self, accuracy: float) -> tuple[Floats, Floats, bool]:
        """The minimum, its multipliers, and whether it was reached within one stride."""
        x, shift, metric = self.centre, 0.0, self.program.metric
        value, multipliers = self.evaluate(x)
        for _ in range(10):
            rows = np.flatnonzero((multipliers < 0) | (self.caps > 0))
            jacobian, hessian = self.program.derivatives(x, rows, multipliers[rows])
            gradient = self.program.costs + self.proximity * (x - self.centre) + multipliers[rows] @ jacobian
            scaled = jacobian * np.sqrt(self.penalties[rows])[:, None]
            hessian += scaled.T @ scaled
            factor, shift = _cholesky(hessian, self.proximity, metric, shift)
            step = -_POTRS(factor, gradient)[0]
            slope, length = float(gradient @ step), largest(step * np.sqrt(metric))
            share = longest = min(1.0, STRIDE / (length or 1.0))
            for _ in range(20):
                trial = x + share * step
                found, estimate = self.evaluate(trial)
                if found > value + 0.1 * share * slope:
                    # A second-order correction bends the step back onto the curved constraints.
                    error = estimate[rows] - multipliers[rows] - self.penalties[rows] * (jacobian @ step) * share
                    bent = trial - _POTRS(factor, (error * (estimate[rows] != 0)) @ jacobian)[0]
                    other = self.evaluate(bent)
                    if other[0] < found:
                        trial, (found, estimate) = bent, other
                if found <= value + 1e-3 * share * slope + 1e-14:
                    break
                share /= 2.5
            else:
                break
            x, value, multipliers = trial, found, estimate
            shift = shift / 8 if share > 0.1 * longest else max(4 * shift, 0.1)
            if largest((x - self.centre) * np.sqrt(metric)) > STRIDE:
                return x, multipliers, False
            if length < accuracy or -slope < 1e-15:
                break
        return x, multipliers, True


def _cholesky(hessian: Floats, diagonal: Floats, metric: Floats, shift: float) -> tuple[Floats, float]:
    """The factor of the Hessian plus a diagonal, with a multiple of the metric added until it is definite."""
    shift = shift if shift > 1e-4 else 0.0
    while shift < 1e30:
        factor, failed = _POTRF(hessian + np.diag(diagonal + shift * metric), overwrite_a=True)
        if not failed:
            return factor, shift
        shift = max(8 * shift, 0.05)
    return np.eye(len(metric)) * 1e15, shift


def minimise(
    program: Program, start: Floats, accuracy: float, proximity: float, near: Outcome | None = None
) -> Outcome:
    """A local minimum near the start, with a violation within the `accuracy` if that can be had.

    `proximity` is the first weight on the length of a step. If the start is `near` a minimum, as the outcome of a
    program much like this one, the search only removes the violation.
    """
    x, known = start, (np.zeros(0, np.int64), np.zeros(0)) if near is None else (near.keys, near.multipliers)
    settled, before, stalled = near is not None, np.inf, 0
    penalty, outer = (1e5, OUTER_STEPS - 10.0) if settled else (200 * proximity, 0.0)
    while True:
        rows = program.renew(x, settled)
        soft, caps = rows.weights > 0, np.where(rows.equal, np.inf, 0.0)
        multipliers = _recalled(rows.keys, *known)
        violation = np.inf if program.is_hopeless(x) else largest(np.minimum(program.values(x), caps)[~soft])
        if outer >= OUTER_STEPS or stalled > 2 or violation == np.inf or (settled and violation < accuracy):
            return Outcome(x, multipliers, violation, rows.keys)
        penalties = np.where(soft, rows.weights, penalty)
        problem = _Subproblem(program, x, proximity * program.metric, penalties, multipliers / penalty, caps)
        x, estimate, reached = problem.solve(float(np.clip(0.1 * violation, accuracy, 1e-3)))
        outer += 1.0 if reached else 0.3
        if not reached:
            continue
        known = rows.keys[~soft], estimate[~soft]
        violation = largest((estimate - multipliers)[~soft]) / penalty
        gain = proximity * float(program.metric @ (x - problem.centre) ** 2)
        # Once the cost has ceased to fall, the point is held, so that only the violation is removed.
        settled = settled or (gain < 2e-5 and violation < 1e-4) or outer > OUTER_STEPS - 10
        slow = violation > 0.4 * before and violation > max(1e-4, gain)
        if slow or settled:
            stalled += penalty * max(violation, 1e-4) >= 100 and violation > 0.7 * before
            penalty = min(5 * penalty, 1e9)
        before, proximity = violation, 10.0 if settled else max(proximity / 3, 0.02)


def _recalled(keys: Ints, old_keys: Ints, old_values: Floats) -> Floats:
    """The value of each key, or zero for a new one."""
    if not len(old_keys):
        return np.zeros(len(keys))
    order = np.argsort(old_keys)
    at = order[np.searchsorted(old_keys, keys, sorter=order).clip(max=len(order) - 1)]
    return np.where(old_keys[at] == keys, old_values[at], 0.0)
