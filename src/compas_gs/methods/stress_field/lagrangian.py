"""The proximal augmented Lagrangian method (Rockafellar 1976), with Newton steps, for small dense programs.

It needs no feasible start, and constraints may repeat one another or change between its outer steps. Each outer
step stays near the last, so the path, and with it the local optimum, depends smoothly on the data.

The program is: minimise costs · x + Σ w c(x)² / 2 over the soft functions, with c(x) = 0 for the equations and
c(x) ≥ 0 for the inequalities. From the centre x₀, and with the multipliers λ, an outer step minimises

    costs · x + Σ ρ r(x)² / 2 + γ |x − x₀|² / 2,    r = c + λ / ρ, or for an inequality min(r, 0),

and then takes ρ r as the multipliers. ρ is the penalty, or the weight w of a soft function, and γ the proximity.
"""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np
from scipy.linalg.lapack import get_lapack_funcs

from compas_gs.core.arrays import Floats, Ints, Mask, largest

_POTRF, _POTRS = get_lapack_funcs(("potrf", "potrs"), dtype=float)
OUTER_STEPS = 40
STRIDE = 0.12
"""How far a variable may go before the constraints are renewed."""


class Functions(NamedTuple):
    """The functions of a program. Each is a term of the cost, an equation, or at least zero."""

    keys: Ints
    """The same for a function in every outer step."""
    weights: Floats
    """Where positive, the cost holds half of this times the function's square."""
    is_equation: Mask


class Program(Protocol):
    start: Floats
    costs: Floats
    """The linear part of the cost."""
    metric: Floats
    """The weight of each variable in the length of a step."""

    def renew(self, x: Floats, settled: bool) -> Functions:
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
    """Of the last functions. That of a binding inequality is negative."""
    violation: float
    """Infinite if the search was given up."""
    keys: Ints


class _Subproblem(NamedTuple):
    """The minimisation of one outer step. `proximity` is γ times the metric, and the `shifts` are λ / ρ."""

    program: Program
    centre: Floats
    proximity: Floats
    penalties: Floats
    shifts: Floats
    upper_bounds: Floats
    """On the residuals: zero for an inequality, and otherwise infinite."""

    def evaluate(self, x: Floats) -> tuple[float, Floats]:
        """The augmented Lagrangian, and the estimate of the multipliers."""
        residuals, move = np.minimum(self.program.values(x) + self.shifts, self.upper_bounds), x - self.centre
        multipliers = self.penalties * residuals
        return float(self.program.costs @ move + (multipliers @ residuals + self.proximity @ move**2) / 2), multipliers

    def solve(self, accuracy: float) -> tuple[Floats, Floats, bool]:
        """Newton's method, with a backtracking line search on Armijo's condition.

        The Hessian is that of the active functions, plus Jᵀ ρ J, and is shifted until it is positive definite.

        Returns
        -------
        The minimum, its multipliers, and whether it was reached within one stride.
        """
        x, shift, metric = self.centre, 0.0, self.program.metric
        value, multipliers = self.evaluate(x)
        for _ in range(10):
            active = np.flatnonzero((multipliers < 0) | (self.upper_bounds > 0))
            jacobian, hessian = self.program.derivatives(x, active, multipliers[active])
            gradient = self.program.costs + self.proximity * (x - self.centre) + multipliers[active] @ jacobian
            scaled = jacobian * np.sqrt(self.penalties[active])[:, None]
            hessian += scaled.T @ scaled
            factor, shift = _cholesky(hessian, self.proximity, metric, shift)
            step = -_POTRS(factor, gradient)[0]
            slope, length = float(gradient @ step), largest(step * np.sqrt(metric))
            alpha = max_alpha = min(1.0, STRIDE / (length or 1.0))
            for _ in range(20):
                trial = x + alpha * step
                merit, estimate = self.evaluate(trial)
                if merit > value + 0.1 * alpha * slope:
                    # A second-order correction bends the step back onto the curved constraints.
                    error = estimate[active] - multipliers[active] - self.penalties[active] * (jacobian @ step) * alpha
                    corrected = trial - _POTRS(factor, (error * (estimate[active] != 0)) @ jacobian)[0]
                    other = self.evaluate(corrected)
                    if other[0] < merit:
                        trial, (merit, estimate) = corrected, other
                if merit <= value + 1e-3 * alpha * slope + 1e-14:
                    break
                alpha /= 2.5
            else:
                break
            x, value, multipliers = trial, merit, estimate
            shift = shift / 8 if alpha > 0.1 * max_alpha else max(4 * shift, 0.1)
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


def minimise(program: Program, accuracy: float, proximity: float, near: Outcome | None = None) -> Outcome:
    """A local minimum near the program's start, with a violation within the `accuracy` if that can be had.

    Parameters
    ----------
    proximity
        The first γ. It falls with each outer step, and the penalty rises while the violation falls too slowly.
    near
        The outcome of a program much like this one, whose minimum is the start. The search then only removes the
        violation.
    """
    x, known = program.start, (np.zeros(0, np.int64), np.zeros(0)) if near is None else (near.keys, near.multipliers)
    settled, previous, stalled = near is not None, np.inf, 0
    penalty, outer = (1e5, OUTER_STEPS - 10.0) if settled else (200 * proximity, 0.0)
    while True:
        rows = program.renew(x, settled)
        soft, upper = rows.weights > 0, np.where(rows.is_equation, np.inf, 0.0)
        multipliers = _warm_start(rows.keys, *known)
        violation = np.inf if program.is_hopeless(x) else largest(np.minimum(program.values(x), upper)[~soft])
        if outer >= OUTER_STEPS or stalled > 2 or violation == np.inf or (settled and violation < accuracy):
            return Outcome(x, multipliers, violation, rows.keys)
        penalties = np.where(soft, rows.weights, penalty)
        problem = _Subproblem(program, x, proximity * program.metric, penalties, multipliers / penalty, upper)
        x, estimate, reached = problem.solve(float(np.clip(0.1 * violation, accuracy, 1e-3)))
        outer += 1.0 if reached else 0.3
        if not reached:
            continue
        known = rows.keys[~soft], estimate[~soft]
        violation = largest((estimate - multipliers)[~soft]) / penalty
        decrease = proximity * float(program.metric @ (x - problem.centre) ** 2)
        # Once the cost has ceased to fall, the point is held, so that only the violation is removed.
        settled = settled or (decrease < 2e-5 and violation < 1e-4) or outer > OUTER_STEPS - 10
        slow = violation > 0.4 * previous and violation > max(1e-4, decrease)
        if slow or settled:
            if penalty * max(violation, 1e-4) >= 100 and violation > 0.7 * previous:
                stalled += 1
            penalty = min(5 * penalty, 1e9)
        previous, proximity = violation, 10.0 if settled else max(proximity / 3, 0.02)


def _warm_start(keys: Ints, old_keys: Ints, old_values: Floats) -> Floats:
    """The value of each key, or zero for a new one."""
    if not len(old_keys):
        return np.zeros(len(keys))
    order = np.argsort(old_keys)
    at = order[np.searchsorted(old_keys, keys, sorter=order).clip(max=len(order) - 1)]
    return np.where(old_keys[at] == keys, old_values[at], 0.0)
