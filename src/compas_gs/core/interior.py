"""A sparse primal-dual interior point method, for smooth problems that need not be convex.

SciPy's SLSQP is dense, and its trust-constr stalls where equations repeat one another, as those of a symmetric
structure do. Here such equations are made regular by a slight give.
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


class Program(Protocol):
    """Minimise `costs @ z`, with some functions of z equal to zero and others at least zero."""

    costs: Floats
    anchor: Floats
    """The weight that holds each variable near its start. It fades with the barrier, and so settles only ties."""

    def values(self, z: Floats) -> tuple[Floats, Floats]:
        """The equations and the inequalities."""
        ...

    def slopes(self, z: Floats) -> tuple[Sparse, Sparse]: ...

    def curvature(self, z: Floats, on_equations: Floats, on_inequalities: Floats) -> Sparse:
        """The second derivative of the sum of all functions, each times its weight."""
        ...

    def metric(self, z: Floats) -> Sparse:
        """What makes a step long."""
        ...

    def stride(self, z: Floats, step: Floats) -> float:
        """How much of a step the functions can be trusted over."""
        ...


class Outcome(NamedTuple):
    point: Floats
    prices: Floats
    """Of the inequalities: how much the cost would fall per unit that each is eased."""
    barrier: float
    converged: bool
    exact: bool = False
    """Whether the conditions of an optimum hold, and the steps have not merely ceased to gain."""


def minimise(
    program: Program, start: Floats, most: int, watch: Callable[[Floats, float], None], barrier: float
) -> Outcome:
    """`watch` is given each point, and how far the run has come from 0 to 1."""
    search, first = _Search(program, start, barrier), math.log(barrier / LAST_BARRIER)
    for _ in range(most):
        if search.settle():
            return Outcome(search.z, search.prices, search.barrier, True, search.error() < 1e-6)
        if not search.advance():
            return Outcome(search.z, search.prices, search.barrier, search.error() < 1e-5 and search.barrier < 1e-6)
        watch(search.z, math.log(barrier / search.barrier) / first)
    return Outcome(search.z, search.prices, search.barrier, search.settle())


class _Search:
    def __init__(self, program: Program, start: Floats, barrier: float) -> None:
        self.program, self.start, self.z, self.barrier = program, start, start.copy(), barrier
        self.equations, self.room = program.values(start)
        self.slacks = np.maximum(self.room, min(barrier, 0.01))
        self.prices, self.multipliers = barrier / self.slacks, np.zeros(len(self.equations))
        self._shift, self._idle = 0.0, 0
        self._slopes = program.slopes(start)
        if len(self.equations):
            pull = self._slopes[1].T @ self.prices - program.costs
            self.multipliers = AugmentedFactor(self._slopes[0], None, 1e-5, broad=False).solve_transposed(pull)

    @property
    def _gradient(self) -> Floats:
        return self.program.costs + self.barrier * self.program.anchor * (self.z - self.start)

    def _merit(self, z: Floats, slacks: Floats) -> float:
        held = self.program.anchor @ (z - self.start) ** 2 / 2
        return float(self.program.costs @ z + self.barrier * (held - np.log(slacks).sum()))

    def error(self) -> float:
        of_equations, of_room = self._slopes
        dual = self._gradient + of_equations.T @ self.multipliers - of_room.T @ self.prices
        scale = max(1.0, float(np.abs(self.multipliers).sum() + self.prices.sum()) / len(dual))
        gaps = self.slacks * self.prices - self.barrier
        return max(largest(dual) / scale, largest(gaps), largest(self.equations), largest(self.room - self.slacks))

    def settle(self) -> bool:
        """Lower the barrier while the point is central enough. True once it is optimal."""
        while self.barrier > LAST_BARRIER and (self.error() <= 10 * self.barrier or self._idle >= 3):
            self.barrier, self._idle = max(min(0.2 * self.barrier, self.barrier**1.3), LAST_BARRIER), 0
        return self.barrier <= LAST_BARRIER and (self.error() < 1e-6 or self._idle >= 3)

    def advance(self) -> bool:
        """One Newton step, made more cautious until it is an improvement."""
        of_equations, of_room = self._slopes
        stiffness = of_room.T @ sparse.diags(self.prices / self.slacks) @ of_room
        held = sparse.diags(self.barrier * self.program.anchor + 1e-12)
        matrix = self.program.curvature(self.z, self.multipliers, -self.prices) + stiffness + held
        give = sparse.identity(len(self.equations)) * -1e-11
        metric, shift, size = self.program.metric(self.z), self._shift if self._shift > 1e-9 else 0.0, len(self.z)
        while shift < 1e8:
            with suppress(RuntimeError):
                solve = splu(
                    sparse.bmat([[matrix + shift * metric, of_equations.T], [of_equations, give]], "csc")
                ).solve
                along = solve(self._right(0 * self.equations, 0 * self.room))[:size]
                share = self._try(solve) if along @ (matrix @ along + shift / 2 * (metric @ along)) >= 0 else 0.0
                if share:
                    self._shift = shift / 5 if share > 0.9 else shift if share > 0.3 else max(3 * shift, 1e-8)
                    return True
            shift = max(6 * shift, 1e-2 * self.barrier)
        return False

    def _right(self, equations: Floats, misses: Floats) -> Floats:
        of_equations, of_room = self._slopes
        pull = of_room.T @ ((self.barrier - self.prices * misses) / self.slacks)
        return np.concatenate([pull - self._gradient - of_equations.T @ self.multipliers, -equations])

    def _try(self, solve: Callable[[Floats], Floats]) -> float:
        """Take a step if it lowers the cost plus the priced violations. Returns the share that proved sound."""
        size, misses, keep = len(self.z), self.room - self.slacks, max(0.99, 1 - self.barrier)
        step, change = np.split(solve(self._right(self.equations, misses)), [size])
        if not np.isfinite(step).all():
            return 0.0
        easing = self._slopes[1] @ step + misses
        longest = _within(self.slacks, easing, keep)
        share = min(longest, self.program.stride(self.z, step))
        priced = (self.barrier - self.prices * easing) / self.slacks
        weights = [
            1.5 * np.abs(new) + 0.01 for new in (self.multipliers + change, np.maximum(np.abs(priced), self.prices))
        ]

        def worth(z: Floats, slacks: Floats, equations: Floats, room: Floats) -> float:
            return self._merit(z, slacks) + float(weights[0] @ np.abs(equations) + weights[1] @ np.abs(room - slacks))

        now = worth(self.z, self.slacks, self.equations, self.room)
        slope = (
            self._gradient @ step - self.barrier * (easing / self.slacks).sum() + self._merit(self.z, self.slacks) - now
        )
        for _ in range(3):
            z, slacks, best = self.z + share * step, self.slacks + share * easing, None
            for _ in range(6):
                # Each further pass bends the step back onto the equations, with the factors at hand.
                equations, room = self.program.values(z)
                value = worth(z, np.maximum(slacks, room), equations, room)
                if best is not None and not value < best[0]:
                    break
                best = value, z, np.maximum(slacks, room), equations, room
                if value < now + 0.4 * share * slope:
                    break
                rest = equations - (1 - share) * self.equations, room - slacks - (1 - share) * misses
                bend = solve(np.concatenate([-self._slopes[1].T @ (self.prices * rest[1] / self.slacks), -rest[0]]))[
                    :size
                ]
                if not self.program.stride(z, bend) >= 1:
                    break
                z, slacks = z + bend, np.maximum(slacks + self._slopes[1] @ bend + rest[1], 0.1 * slacks)
            if best is not None and best[0] <= now + 1e-4 * share * min(slope, 0.0) + 1e-13 * (abs(now) + 1):
                gain, small = (
                    now - best[0],
                    1e-9 * abs(now) + 1e-3 * self.barrier * len(slacks) * (self.barrier > LAST_BARRIER),
                )
                self._idle = (
                    self._idle + 1 if max(gain, -slope * 0.1) < small and largest(best[3]) < 1e-8 + self.barrier else 0
                )
                self._accept(*best[1:], share * change, easing, keep)
                return share / longest
            share /= 3
        return 0.0

    def _accept(
        self, z: Floats, slacks: Floats, equations: Floats, room: Floats, change: Floats, easing: Floats, keep: float
    ) -> None:
        repricing = (self.barrier - self.prices * (self.slacks + easing)) / self.slacks
        prices = self.prices + _within(self.prices, repricing, keep) * repricing
        self.prices = prices.clip(1e-8 * self.barrier / slacks, 1e8 * self.barrier / slacks)
        self.z, self.slacks, self.equations, self.room = z, slacks, equations, room
        self.multipliers, self._slopes = self.multipliers + change, self.program.slopes(z)


def _within(values: Floats, step: Floats, keep: float) -> float:
    """The share of a step that leaves positive values positive."""
    return keep / max(float((-step / values).max(initial=0.0)), keep)
