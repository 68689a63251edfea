"""A sparse primal-dual interior point method, for smooth problems that need not be convex.

    minimise c · z   subject to   h(z) = 0   and   g(z) ≥ 0

The inequalities get slacks s > 0. For a falling barrier parameter μ, Newton's method then solves the conditions of

    minimise c · z + μ (z − z₀)ᵀ W (z − z₀) / 2 − μ Σ log s   subject to   h(z) = 0   and   g(z) = s

which, with the multipliers y of the equalities and λ of the inequalities, are

    c + μ W (z − z₀) + Jₕᵀ y − J_gᵀ λ = 0,    s λ = μ,    h(z) = 0,    g(z) = s.

The barrier update, the fraction to the boundary and the second-order correction follow Wächter & Biegler (2006). Steps
are judged by an ℓ₁ merit function in place of their filter (Nocedal & Wright 2006). SuperLU gives no inertia, so the
Hessian is shifted until the step has positive curvature (Chiang & Zavala 2016).

SciPy's SLSQP is dense, and its trust-constr stalls where equalities repeat one another, as those of a symmetric
structure do. Here a small negative diagonal keeps the KKT matrix regular.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, Protocol

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from compas_gs.core.arrays import Floats, Sparse, largest
from compas_gs.core.factor import AugmentedFactor

LAST_BARRIER = 1e-9
DIVERGED = 1e100
"""Inequalities that contradict one another drive their multipliers beyond this, and then on to overflow."""


class Program(Protocol):
    """Minimise `costs @ z`, with h(z) = 0 and g(z) ≥ 0. The tolerances suit variables and functions of about 1."""

    costs: Floats
    proximal_weights: Floats
    """W, which holds each variable near its start. It fades with the barrier, and so settles only ties."""

    def values(self, z: Floats) -> tuple[Floats, Floats]:
        """h(z) and g(z)."""
        ...

    def jacobians(self, z: Floats) -> tuple[Sparse, Sparse]:
        """Those of h and of g, with one row per function."""
        ...

    def hessian(self, z: Floats, on_equalities: Floats, on_inequalities: Floats, /) -> Sparse:
        """That of the sum of all functions, each times its weight."""
        ...

    def metric(self, z: Floats) -> Sparse:
        """The positive definite matrix that measures a step. The Hessian is shifted by a multiple of it."""
        ...

    def max_step(self, z: Floats, step: Floats) -> float:
        """The part of a step, at most 1, over which the functions can be trusted."""
        ...


class Outcome(NamedTuple):
    point: Floats
    multipliers: Floats
    """λ: how much the cost would fall per unit that each inequality is eased."""
    barrier: float
    converged: bool
    exact: bool = False
    """Whether the KKT conditions hold, and the steps have not merely ceased to gain."""


def minimise(
    program: Program, start: Floats, max_iterations: int, watch: Callable[[Floats, float], None], barrier: float
) -> Outcome:
    """Find a local minimum. There is no restoration phase, so a failure does not prove the program infeasible.

    Parameters
    ----------
    start : (variables,)
        It need not be feasible.
    watch
        Is given each iterate, and how far the barrier has fallen, from 0 to 1.
    barrier
        The first μ, above `LAST_BARRIER`. A small one keeps to the neighbourhood of a good start.

    Returns
    -------
    The last iterate, whether or not it converged.
    """
    solver, whole_fall = _Solver(program, start, barrier), math.log(barrier / LAST_BARRIER)
    for _ in range(max_iterations):
        if solver.update_barrier():
            return solver.outcome(True, exact=solver.kkt_error() < 1e-6)
        if largest(solver.multipliers) > DIVERGED or not solver.newton_step():
            return solver.outcome(solver.kkt_error() < 1e-5 and solver.barrier < 1e-6)
        watch(solver.point.z, math.log(barrier / solver.barrier) / whole_fall)
    return solver.outcome(solver.update_barrier())


class _Point(NamedTuple):
    """The primal variables z and s, with h(z) and g(z)."""

    z: Floats
    slacks: Floats
    equalities: Floats
    inequalities: Floats

    @property
    def slack_residual(self) -> Floats:
        return self.inequalities - self.slacks


_Solve = Callable[[Floats], Floats]
"""Solves the KKT equations for a right-hand side."""
_Merit = Callable[[_Point], float]


class _Solver:
    """The iterate: a `point`, the `equality_multipliers` y, the `multipliers` λ and the `barrier` μ."""

    def __init__(self, program: Program, start: Floats, barrier: float) -> None:
        self.program, self.start, self.barrier = program, start, barrier
        equalities, inequalities = program.values(start)
        self.point = _Point(start.copy(), np.maximum(inequalities, min(barrier, 0.01)), equalities, inequalities)
        self.multipliers, self.equality_multipliers = barrier / self.point.slacks, np.zeros(len(equalities))
        self._shift, self._stalled_steps = 0.0, 0
        self._jacobian_h, self._jacobian_g = program.jacobians(start)
        if len(equalities):
            factor = AugmentedFactor(self._jacobian_h, None, 1e-5, broad=False)
            self.equality_multipliers = factor.solve_transposed(self._jacobian_g.T @ self.multipliers - program.costs)

    def outcome(self, converged: bool, exact: bool = False) -> Outcome:
        return Outcome(self.point.z, self.multipliers, self.barrier, converged, exact)

    @property
    def _gradient(self) -> Floats:
        return self.program.costs + self.barrier * self.program.proximal_weights * (self.point.z - self.start)

    def _objective(self, point: _Point) -> float:
        """That of the barrier problem."""
        proximal = self.program.proximal_weights @ (point.z - self.start) ** 2 / 2
        return float(self.program.costs @ point.z + self.barrier * (proximal - np.log(point.slacks).sum()))

    def kkt_error(self) -> float:
        """The largest residual of the barrier problem's conditions. Large multipliers scale down the dual one."""
        dual = self._gradient + self._jacobian_h.T @ self.equality_multipliers - self._jacobian_g.T @ self.multipliers
        scale = max(1.0, float(np.abs(self.equality_multipliers).sum() + self.multipliers.sum()) / len(dual))
        complementarity = self.point.slacks * self.multipliers - self.barrier
        primal = largest(self.point.equalities), largest(self.point.slack_residual)
        return max(largest(dual) / scale, largest(complementarity), *primal)

    def update_barrier(self) -> bool:
        """Lower μ while the point is central enough, or the steps have stalled. True once the last μ is solved."""
        while self.barrier > LAST_BARRIER and (self.kkt_error() <= 10 * self.barrier or self._stalled_steps >= 3):
            self.barrier, self._stalled_steps = max(min(0.2 * self.barrier, self.barrier**1.3), LAST_BARRIER), 0
        return self.barrier <= LAST_BARRIER and (self.kkt_error() < 1e-6 or self._stalled_steps >= 3)

    def newton_step(self) -> bool:
        """Take one step, with the shift δ raised until it is accepted. False if none is.

        With the Hessian H of the Lagrangian and the metric M, and s and λ eliminated, the KKT matrix is

            [ H + J_gᵀ (λ / s) J_g + μ W + δ M    Jₕᵀ ]
            [ Jₕ                                  −ε I ]
        """
        point, jacobian, size = self.point, self._jacobian_h, len(self.start)
        of_barrier = self._jacobian_g.T @ sparse.diags(self.multipliers / point.slacks) @ self._jacobian_g
        proximal = sparse.diags(self.barrier * self.program.proximal_weights + 1e-12)
        hessian = self.program.hessian(point.z, self.equality_multipliers, -self.multipliers) + of_barrier + proximal
        regularisation = sparse.identity(len(point.equalities)) * -1e-11
        metric, shift = self.program.metric(point.z), self._shift if self._shift > 1e-9 else 0.0
        while shift < 1e8:
            with suppress(RuntimeError):
                kkt = sparse.bmat([[hessian + shift * metric, jacobian.T], [jacobian, regularisation]], "csc")
                solve = splu(kkt).solve
                tangent = solve(self._right_side(0 * point.equalities, 0 * point.inequalities))[:size]
                curvature = tangent @ (hessian @ tangent + shift / 2 * (metric @ tangent))
                if curvature >= 0 and (taken := self._line_search(solve)):
                    self._shift = shift / 5 if taken > 0.9 else shift if taken > 0.3 else max(3 * shift, 1e-8)
                    return True
            shift = max(6 * shift, 1e-2 * self.barrier)
        return False

    def _right_side(self, equalities: Floats, slack_residual: Floats) -> Floats:
        of_barrier = self._jacobian_g.T @ ((self.barrier - self.multipliers * slack_residual) / self.point.slacks)
        dual = of_barrier - self._gradient - self._jacobian_h.T @ self.equality_multipliers
        return np.concatenate([dual, -equalities])

    def _line_search(self, solve: _Solve) -> float:
        """Backtrack along the Newton step until the merit function meets Armijo's condition, and move there.

        Returns the step length over the longest that the slacks allow, or 0 if none is accepted.
        """
        point, fraction = self.point, max(0.99, 1 - self.barrier)
        step, dual_step = np.split(solve(self._right_side(point.equalities, point.slack_residual)), [len(point.z)])
        if not np.isfinite(step).all():
            return 0.0
        slack_step = self._jacobian_g @ step + point.slack_residual
        longest = _step_to_boundary(point.slacks, slack_step, fraction)
        length = min(longest, self.program.max_step(point.z, step))
        # The merit function is exact if each penalty exceeds its multiplier.
        next_multipliers = (self.barrier - self.multipliers * slack_step) / point.slacks
        penalties_h = 1.5 * np.abs(self.equality_multipliers + dual_step) + 0.01
        penalties_g = 1.5 * np.maximum(np.abs(next_multipliers), self.multipliers) + 0.01

        def merit(at: _Point) -> float:
            penalty = penalties_h @ np.abs(at.equalities) + penalties_g @ np.abs(at.slack_residual)
            return self._objective(at) + float(penalty)

        before = merit(point)
        descent = self._gradient @ step - self.barrier * (slack_step / point.slacks).sum()
        derivative = descent + self._objective(point) - before
        for _ in range(3):
            after, trial = self._corrected(solve, merit, step, slack_step, length, before + 0.4 * length * derivative)
            if after <= before + 1e-4 * length * min(derivative, 0.0) + 1e-13 * (abs(before) + 1):
                negligible = 1e-9 * abs(before)
                if self.barrier > LAST_BARRIER:
                    negligible += 1e-3 * self.barrier * len(point.slacks)
                feasible = largest(trial.equalities) < 1e-8 + self.barrier
                stalled = feasible and max(before - after, -derivative * 0.1) < negligible
                self._stalled_steps = self._stalled_steps + 1 if stalled else 0
                self._accept(trial, length * dual_step, slack_step, fraction)
                return length / longest
            length /= 3
        return 0.0

    def _corrected(
        self, solve: _Solve, merit: _Merit, step: Floats, slack_step: Floats, length: float, target: float
    ) -> tuple[float, _Point]:
        """The merit and the point after a step, with second-order corrections until the merit is below `target`.

        Each bends the step back onto the constraints with the factors at hand, against the Maratos effect.
        """
        point, trials = self.point, []
        z, slacks = point.z + length * step, point.slacks + length * slack_step
        for _ in range(6):
            equalities, inequalities = self.program.values(z)
            trial = _Point(z, np.maximum(slacks, inequalities), equalities, inequalities)
            value = merit(trial)
            if trials and not value < trials[-1][0]:
                break
            trials.append((value, trial))
            if value < target:
                break
            residual_h = equalities - (1 - length) * point.equalities
            residual_g = inequalities - slacks - (1 - length) * point.slack_residual
            right = -self._jacobian_g.T @ (self.multipliers * residual_g / point.slacks), -residual_h
            correction = solve(np.concatenate(right))[: len(z)]
            if not self.program.max_step(z, correction) >= 1:
                break
            z, slacks = z + correction, np.maximum(slacks + self._jacobian_g @ correction + residual_g, 0.1 * slacks)
        return trials[-1]

    def _accept(self, trial: _Point, dual_step: Floats, slack_step: Floats, fraction: float) -> None:
        """Move to a point. λ takes a step length of its own, and stays within a factor of 10⁸ of μ / s."""
        step = (self.barrier - self.multipliers * (self.point.slacks + slack_step)) / self.point.slacks
        multipliers = self.multipliers + _step_to_boundary(self.multipliers, step, fraction) * step
        self.multipliers = multipliers.clip(1e-8 * self.barrier / trial.slacks, 1e8 * self.barrier / trial.slacks)
        self.point, self.equality_multipliers = trial, self.equality_multipliers + dual_step
        self._jacobian_h, self._jacobian_g = self.program.jacobians(trial.z)


def _step_to_boundary(values: Floats, step: Floats, fraction: float) -> float:
    """The longest step length, at most 1, that takes no more than a `fraction` of any positive value away."""
    return fraction / max(float((-step / values).max(initial=0.0)), fraction)
