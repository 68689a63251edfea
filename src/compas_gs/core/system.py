"""The equilibrium equations of a frame of any rank, factorised once for all its loads."""

from __future__ import annotations

import copy
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from compas_gs import limits
from compas_gs.core import rank
from compas_gs.core.arrays import Floats, Ints, Mask, Sparse, largest, sum_rows
from compas_gs.core.elastic import Elastic
from compas_gs.core.factor import AugmentedFactor, SquareFactor, factorise
from compas_gs.core.frame import Frame
from compas_gs.core.routes import ForceRoute, MixedRoute, Route, StiffnessRoute
from compas_gs.core.sensitivity import Sensitivity, sensitivity

BALANCES = (1e-4, 1e-7, 1e-1, 1e-10)
"""Those of the mixed route, in the order in which they are tried."""


class Displacements(NamedTuple):
    """The proof that forces are compatible. The true displacements are the sum of the parts times both units."""

    parts: Floats
    """(2, n, d)."""
    force_unit: float
    flexibility_unit: float
    lines: Mask
    """The frame's lines that they respect: all but those that only double others on the same node."""


class System:
    """Finds the forces F in all members of a frame, and counts its self-stresses and mechanisms.

        minimise Σ f F²   subject to   A F + loads = 0

    That is the principle of least complementary energy. With the rank r of A, there are members − r self-stresses and
    n d − r mechanisms (Pellegrino & Calladine 1986).

    A frame of deficient rank is first made regular. With more members than equations, each mechanism is held
    by a *prop*, an added support that takes no force unless the loads drive it. With fewer, one member of
    each self-stress is *cut*, and the self-stresses are added back afterwards.

    Parameters
    ----------
    flexibility : (members,)
        f: L / EA, and zero for a rigid support. Without it, all members count the same.
    """

    def __init__(self, frame: Frame, flexibility: Floats | None = None) -> None:
        self.frame = frame
        self.inexact = False
        """Whether the frame is special only within its tolerance."""
        self.closeness = 0.0
        """Near 1 if the frame only just misses a further mechanism; 0 if it is far from one."""
        self._weigh(np.ones(frame.size) if flexibility is None else flexibility)
        self.shared = [] if flexibility is None else _surplus_supports(frame, self._weights == 0)
        """For each node that rigid supports hold in more directions than it has: those members, and their rank."""
        self._spare = np.zeros(frame.size, bool)
        for members, held in self.shared:
            self._spare[members] = True
            self._spare[members[rank.pivot_rows(frame.units[members], held)]] = False
        self._cut = np.zeros(frame.size, bool)
        self._props, self._loose = (np.zeros(0, int), np.zeros((0, frame.nodes.shape[1]))), 0
        if len(frame.anchors) == 0 and frame.size * frame.nodes.size > rank.DENSE and rank.is_wide(frame):
            self._remove(frame, rank.rigid_motions(frame).reshape(frame.nodes.size, -1))
        self._make_regular()
        matrix_rank = min(self._regular.size, frame.nodes.size) - len(self._props[0])
        self.self_stresses = frame.size - matrix_rank
        self.mechanisms = frame.nodes.size - matrix_rank
        """Rigid motions included."""
        self.redundants = self.self_stresses - int(self._spare.sum())
        """How many of the self-stresses are settled by the flexibilities."""

    def _weigh(self, flexibility: Floats) -> None:
        self._unit = largest(flexibility) or 1.0
        self._weights = flexibility / self._unit

    def on(self, frame: Frame, flexibility: Floats) -> System:
        """The system of the same members, moved within the tolerance. It keeps the rank, the props and the cuts."""
        other = copy.copy(self)
        other.frame = frame
        other._weigh(flexibility)
        other._factorise()
        return other

    @cached_property
    def loose(self) -> Sparse | None:
        """The directions in which nodes can move alone, as columns, if there are no other mechanisms."""
        nodes, directions = self._props if self._loose else rank.loose_directions(self.frame)[:2]
        if not 0 < (self._loose or len(nodes)) == self.mechanisms:
            return None
        return self.frame.with_lines(nodes, directions).matrix[:, self.frame.size :]

    def _propped(self, members: Mask) -> Frame:
        frame = self.frame if members.all() else self.frame.only(members)
        return frame.with_lines(*self._props) if len(self._props[0]) else frame

    def _factorise(self) -> None:
        """Of a determinate regular frame directly, and of any other by its first route."""
        self._regular = frame = self._propped(~(self._spare | self._cut))
        vars(self).pop("_elastic", None)
        self._factor: SquareFactor | AugmentedFactor | None = None
        if 0 < frame.size <= frame.nodes.size:
            self._factor = factorise(rank.oriented(frame, frame.matrix))

    @cached_property
    def _elastic(self) -> Elastic:
        """The equations of the regular frame together with its cut members."""
        frame = self._propped(~self._spare) if self._cut.any() else self._regular
        props = len(self._props[0])
        weights = np.concatenate([self._weights[~self._spare], np.zeros(props)])
        routes: list[Callable[[], Route]] = []
        if self._factor is not None:
            cut = np.concatenate([self._cut[~self._spare], np.zeros(props, bool)])
            routes.append(partial(ForceRoute, frame, weights, cut, self._factor))
        elif frame.size:
            if frame.is_broad:
                routes.append(partial(StiffnessRoute, frame, weights))
            routes += [partial(MixedRoute, frame, weights, balance) for balance in BALANCES]
        return Elastic(frame, weights, routes, frame.size - props + np.arange(self._loose))

    def _instability(self, frame: Frame) -> float:
        if self._factor is not None:
            return rank.instability(frame, self._factor.solve)
        route, nothing = self._elastic.route, np.zeros(frame.size)
        if route is None:
            return np.inf
        return rank.instability(frame, lambda rights: np.array([route.solve(nothing, r)[0] for r in rights.T]).T)

    def _make_regular(self) -> None:
        # Small frames need no search for loose nodes, unless soft bars let them move far: see `Elastic._followed`.
        uneven = self._weights[self._weights > 0].min(initial=1.0) < 1e-3
        block, searched = 12, rank.is_wide(self.frame) and self.frame.is_broad
        if searched:
            self._prop_loose(self.frame.only(~self._spare))
        while True:
            self._factorise()
            frame = self._regular
            estimate = self._instability(frame) if frame.size else 0.0
            if rank.is_clearly_regular(frame, estimate):
                self.closeness = 0.0
                return
            if not searched and (uneven or frame.size * frame.nodes.size > rank.DENSE):
                searched = True
                if self._prop_loose(frame):
                    continue
            null = rank.null_vectors(frame, block, thorough=estimate > 0.05)
            self.closeness = null.closeness
            if null.vectors.size == 0:
                return
            self.inexact |= null.inexact
            block = max(12, 4 * null.vectors.shape[1])
            self._remove(frame, null.vectors)

    def _prop_loose(self, frame: Frame) -> bool:
        nodes, directions, self.inexact = rank.loose_directions(frame)
        if len(nodes):
            # The props of rigid motions could double these, so they are found again later.
            self._props, self._loose = (nodes, directions), len(nodes)
        return len(nodes) > 0

    def _remove(self, frame: Frame, null: Floats) -> None:
        if rank.is_wide(frame):
            dimension = frame.nodes.shape[1]
            nodes, axes = np.divmod(rank.pivot_rows(null, null.shape[1]), dimension)
            self._props = np.append(self._props[0], nodes), np.vstack([self._props[1], np.eye(dimension)[axes]])
        else:
            kept = np.flatnonzero(~(self._spare | self._cut))
            self._cut[kept[rank.pivot_rows(null[: len(kept)], null.shape[1])]] = True
            _require_memory(self.frame.size, int(self._cut.sum()))

    def _carry(self, loads: Floats) -> tuple[Floats, Floats | None]:
        """The forces in the members that are not spare, then in the props. With redundants, the displacements."""
        if self._regular.size == 0:
            return np.zeros(int((~self._spare).sum())), None
        if self._factor is not None and not self._cut.any():
            solve = self._factor.solve if rank.is_wide(self._regular) else self._factor.solve_transposed
            return solve(-loads, refine=True), None
        response = self._elastic.solve(np.zeros(self._elastic.frame.size), -loads, floor=largest(loads))
        return response.forces, response.displacements

    def _of_members(self, carried: Floats) -> Floats:
        forces = np.zeros(self.frame.size)
        forces[~self._spare] = carried[: len(carried) - len(self._props[0])]
        return forces

    def response(self, loads: Floats) -> tuple[Floats, Displacements | None]:
        """The forces that balance the loads (n * d,), as far as any can.

        Returns
        -------
        The forces (members,), and the displacements, which are None where equilibrium alone settles the forces.
        """
        scale = largest(loads) or 1.0
        carried, parts = self._carry(loads / scale)
        forces = self._of_members(carried)
        for members, held in self.shared:
            span = np.linalg.svd(self.frame.units[members], full_matrices=False)[0][:, :held]
            forces[members] = span @ (span.T @ forces[members])
        lines = ~self._spare[len(self.frame.bars) :]
        return forces * scale, None if parts is None else Displacements(parts, scale, self._unit, lines)

    def forces(self, loads: Floats) -> Floats:
        """The forces of the `response`."""
        return self.response(loads)[0]

    def motion(self, loads: Floats) -> Floats:
        """(n, d) a mechanism on which the loads do work, with a largest step of 1."""
        motion = loads / (largest(loads) or 1.0)
        if self._regular.size:
            frame, carried, props = self._elastic.frame, self._carry(motion)[0], len(self._props[0])
            motion = motion + frame.matrix @ carried
            if props:
                settlements = np.concatenate([np.zeros(frame.size - props), -carried[-props:]])
                motion += self._elastic.moved_by(settlements)
        return motion.reshape(self.frame.nodes.shape) / (largest(motion) or 1.0)

    def states(self, count: int) -> Floats:
        """`count` orthonormal self-stresses in general position, as columns. For a system without flexibility."""
        _require_memory(self.frame.size, count)
        trials = np.random.default_rng(1).normal(size=(count, self.frame.size))
        for trial in trials:
            trial += self._of_members(self._carry(self.frame.matrix @ trial)[0])
        return rank.orthonormal(trials.T)

    def sensitivity(
        self, whole: Frame, values: Floats, unknown: Mask, proof: Displacements | None, move: float, enough: float
    ) -> Sensitivity:
        """That of a solution. `whole` has the members of known force too, and `unknown` marks those of this frame."""
        scale = largest(values) or 1.0
        forces = np.concatenate([values[unknown][~self._spare], np.zeros(len(self._props[0]))]) / scale
        moves = np.zeros_like(whole.nodes) if proof is None else proof.parts[0] * (proof.force_unit / scale)
        worst = sensitivity(self._elastic, whole, values / scale, forces, moves, move, enough)
        bars = np.flatnonzero(unknown)
        return worst._replace(bar=int(bars[worst.bar]), change=worst.change * scale) if worst.share else worst


def _require_memory(members: int, states: int) -> None:
    remedy = "A basis of so many self-stresses does not fit in memory. Analyse a part of the structure."
    limits.require_within(members * states, limits.DENSE_ENTRIES, "self-stresses times members", remedy)


def _surplus_supports(frame: Frame, rigid: Mask) -> list[tuple[Ints, int]]:
    """Groups of rigid lines on one node that are dependent, each with its rank. EA cannot share their force."""
    bars, dimension = len(frame.bars), frame.nodes.shape[1]
    lines = np.flatnonzero(rigid[bars:])
    nodes, group, sizes = np.unique(frame.anchors[lines], return_inverse=True, return_counts=True)
    if sizes.max(initial=0) < 2:
        return []
    units = frame.directions[lines]
    gram = sum_rows(group, (units[:, :, None] * units[:, None, :]).reshape(-1, dimension**2), len(nodes))
    slack = 1e-13 + np.bincount(group, (frame.tolerance / frame.arms[lines]) ** 2)
    held = (np.linalg.eigvalsh(gram.reshape(-1, dimension, dimension)) > slack[:, None]).sum(axis=1).clip(1)
    return [(bars + lines[group == index], int(held[index])) for index in np.flatnonzero(held < sizes)]
