"""Chooses among the forms that meet the constraints of an edit.

The equations have many solutions, and Newton's method finds one near its start. From an arch to a cable the form
passes through infinity, so no small steps lead there. Hence there are several starts: the present form, its mirror
image, and forms that are fitted to the wanted forces.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from compas_gs import progress
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.methods.editing import form_starts as starts
from compas_gs.methods.editing.reshape import EXACT, Constraint, Reshaper
from compas_gs.methods.editing.tangles import tangles

STEPS = 2
"""How many of Newton's steps also seek the least change. Later ones only reduce the residuals."""
SMALL_MOVE = 0.2
"""A sign that is reversed by moving no node beyond this share of a typical bar calls for no mirror image."""
ROUNDING = 2e-3
"""A force point that misses its place by this share of a typical force is as good as there."""


class _Form(NamedTuple):
    state: Floats
    miss: float
    """The root mean square distance of the force points from their places, over a typical force."""
    tangles: int
    mirrored: bool
    turned: bool
    """Whether a bar has turned by more than a right angle."""

    @property
    def is_sound(self) -> bool:
        return self.miss <= ROUNDING and not self.tangles


def _attempts(reshaper: Reshaper, constraints: Sequence[Constraint], steps: int) -> Iterator[Floats]:
    """The states in which Newton's method ends, whether or not they meet the constraints."""
    yield reshaper.newton(reshaper.start, constraints, steps)
    yield reshaper.staged(reshaper.start, constraints, steps)
    if any(constraint.kind == "point" and constraint.words for constraint in constraints):
        yield reshaper.newton(starts.parallel(reshaper, constraints), constraints)
    yield from (reshaper.newton(start, constraints) for start in starts.reversals(reshaper, constraints))


class FormSearch:
    """`holds` are met by the present form, or nearly. Of the `targets`, force points need only come near."""

    def __init__(self, reshaper: Reshaper, targets: Sequence[Constraint], holds: Sequence[Constraint]) -> None:
        self._reshaper, self._bars, self._holds = reshaper, reshaper.structure.model.bars, holds
        self._start, self._spans = reshaper.start, reshaper.spans(reshaper.start)
        self._every = [*targets, *holds]
        self._points = [target for target in targets if target.kind == "point"]
        self._hard = [*(target for target in targets if target.kind != "point"), *holds]
        self._goal = reshaper.goal(self._points)

    def conflicts(self) -> tuple[list[str], list[str]]:
        """The constraints that the least-squares compromise leaves unmet, and those whose release would be enough."""
        reshaper, every, release = self._reshaper, self._every, []
        residuals, _, owners = reshaper.equations(reshaper.staged(self._start, every, STEPS), every)
        unmet = np.bincount(owners + 1, residuals**2, len(every) + 1)[1:]
        unmet[[not constraint.words for constraint in every]] = 0.0
        suspects = np.flatnonzero(unmet > 1e-4 * unmet.max()).tolist()
        for count, index in enumerate(suspects[:8]):
            progress.tell(count / 8, "Finding what conflicts")
            others = [*every[:index], *every[index + 1 :]]
            if any(reshaper.error(state, others) <= EXACT for state in _attempts(reshaper, others, 0)):
                release.append(every[index].words)
        return [every[index].words for index in suspects], release

    def least_moved(self) -> Floats | None:
        """For a correction, and an edit that sets no force: the form whose nodes have moved least."""
        reshaper, states, slight = self._reshaper, [], 0.03 * np.sqrt(len(self._goal.places))
        settled = False
        for tried, state in enumerate(self._towards_equilibrium()):
            if reshaper.error(state, self._every) <= EXACT:
                state, arrived = reshaper.descend(state, self._every, self._goal, 60)
                states.append(state)
                settled |= arrived and not self._is_collapsed(state)
            # After a large move the first form may be only a local minimum, so it gets a rival.
            if settled and (tried or self._goal.miss(state) <= slight):
                break
        return min(states, key=lambda state: (self._is_collapsed(state), self._goal.miss(state)), default=None)

    def _towards_equilibrium(self) -> Iterator[Floats]:
        reshaper = self._reshaper
        attempts = _attempts(reshaper, self._every, STEPS)
        if len(self._every) > len(self._holds):
            yield reshaper.newton(starts.placed(reshaper, self._every), self._every)
        yield next(attempts)
        if (shape := starts.funicular(reshaper, self._holds)) is not None:
            yield reshaper.newton(shape, self._every)
        yield from attempts
        yield reshaper.newton(self._mirror, self._every)

    def _is_collapsed(self, state: Floats) -> bool:
        return bool((norms(self._reshaper.spans(state)) < 1e-4 * norms(self._spans)).any())

    def best(self) -> Floats | None:
        """The form whose force points come nearest; of those the least tangled; and of those the least changed."""
        reshaper, forms = self._reshaper, self._candidates()
        if not forms:
            return None
        forms = [form for form in forms if not self._is_collapsed(form.state)] or forms
        nearest = min(form.miss for form in forms)
        chosen = min((form for form in forms if form.miss <= 1.001 * nearest + ROUNDING), key=self._rank)
        stuck = chosen.miss > ROUNDING and reshaper.is_held(chosen.state, self._hard, self._goal)
        return None if stuck else chosen.state

    @cached_property
    def _mirror(self) -> Floats:
        return starts.mirrored(self._reshaper, self._holds)

    def _is_plain(self, form: _Form) -> bool:
        """Whether a form is a mere change of the present one, so that there is no need to look further."""
        if not form.is_sound or form.mirrored or form.turned:
            return False
        if largest(norms(self._reshaper.nodes(form.state - self._start))) <= SMALL_MOVE:
            return True
        crosses_over = bool(self._points) and self._goal.miss(self._mirror) < self._goal.miss(self._start)
        return not (crosses_over or starts.opposed(self._reshaper, self._every))

    def _rank(self, form: _Form) -> tuple[int, float, float]:
        change = min(self._reshaper.distance(form.state, origin) for origin in (self._start, self._mirror))
        return form.tangles, round(change, 6), form.miss

    def _candidates(self) -> list[_Form]:
        """The quickest attempts come first, and the search ends once a form needs no bettering."""
        reshaper, start = self._reshaper, self._start
        direct = self._reached(reshaper.newton(start, self._every, STEPS))
        if direct is not None and self._is_plain(direct):
            return [direct]
        # A point that is dragged off the curve on which it can move, and nowhere near the mirror image.
        if len(self._points) == 1 and self._goal.miss(self._mirror) > 3 * self._goal.miss(start):
            nearest = direct or self._descended(start, 80)
            if nearest is not None and not (nearest.tangles or nearest.mirrored or nearest.turned):
                return [nearest]
        forms = list(filter(None, [direct, self._reached(reshaper.newton(self._mirror, self._every, STEPS))]))
        slower = filter(None, self._slower())
        while not any(form.is_sound for form in forms) and (form := next(slower, None)):
            forms.append(form)
        return forms

    def _slower(self) -> Iterator[_Form | None]:
        reshaper, origins = self._reshaper, [self._start, self._mirror]
        if self._points:
            # From the further start the descent is likely to run off towards infinity, so it is soon given up.
            nearer, further = sorted(origins, key=self._goal.miss)
            yield (nearest := self._descended(nearer, 80))
            yield self._reached(reshaper.newton(starts.parallel(reshaper, self._every), self._every))
            yield self._descended(further, 80 if nearest is None else 8)
            if nearest is not None and not nearest.tangles and len(self._points) == 1:
                return
            yield self._descended(starts.parallel(reshaper, self._every), 30)
        for start in origins:
            yield self._reached(reshaper.staged(start, self._every, STEPS))
        for start in starts.reversals(reshaper, self._every):
            yield self._reached(reshaper.newton(start, self._every))

    def _reached(self, state: Floats) -> _Form | None:
        """The form in which Newton's method ended, if it met the constraints or the points only just miss."""
        error = self._reshaper.error(state, self._every)
        if error <= EXACT:
            return self._judged(state)
        return self._descended(state, 30) if self._points and error < ROUNDING else None

    def _descended(self, state: Floats, max_iterations: int) -> _Form | None:
        """The form that meets the hard constraints near a state, with its force points as near as they come."""
        state = self._reshaper.newton(state, self._hard)
        if not self._reshaper.error(state, self._hard) <= EXACT:
            return None
        state, arrived = self._reshaper.descend(state, self._hard, self._goal, max_iterations)
        return self._judged(state) if arrived else None

    def _judged(self, state: Floats) -> _Form:
        reshaper, goal = self._reshaper, self._goal
        knots = tangles(reshaper.nodes(self._start), reshaper.nodes(state), self._bars)
        miss = goal.miss(state) / np.sqrt(len(self._points)) if self._points else 0.0
        turned = bool(((self._spans * reshaper.spans(state)).sum(axis=1) < 0).any())
        count = len(self._bars) ** 2 if self._is_collapsed(state) else len(knots.folds) + len(knots.crossings)
        return _Form(state, float(miss), count, knots.mirrored, turned)
