"""Limit analysis of a chain of rigid blocks by linear programming (Larsen 2017, 1.3.4).

A line of thrust has three unknowns: the force on the first joint, and its moment. The force in a tie and the factor
on a growing load are two more. That the line passes within each joint is linear in these. The multipliers of those
inequalities are the rotations and slips of a mechanism, so each answer comes with a line and with a mechanism.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from compas_gs import progress
from compas_gs.core.arrays import Floats, cross, largest, norms, unit_rows
from compas_gs.core.factor import ill_conditioned
from compas_gs.core.programs import linear_program, root
from compas_gs.errors import EquilibriumError
from compas_gs.methods.arch.ring import Ring

THINNEST, THICKEST = 1e-4, 64.0
BRACKET = 1e-5
"""The least thickness is shown to lie within this share of its value."""
_SLACK = 1e-9


class Hinge(NamedTuple):
    joint: int
    side: str


class ThrustLine(NamedTuple):
    points: Floats
    """Where it passes each joint."""
    forces: Floats
    """The force that the left part puts on the right, at each joint."""
    offsets: Floats
    """From -1 at the intrados to 1 at the extrados."""
    normal: Floats
    shear: Floats
    factor: float
    """On the live load."""

    @property
    def thrust(self) -> float:
        return float(self.forces[0, 0])

    @property
    def angles(self) -> Floats:
        """Between the force and the normal of each joint, in degrees."""
        return np.degrees(np.arctan2(np.abs(self.shear), self.normal))

    @property
    def hinges(self) -> list[Hinge]:
        touching = np.flatnonzero(np.abs(self.offsets) > 1 - 1e-6).tolist()
        return [Hinge(joint, "extrados" if self.offsets[joint] > 0 else "intrados") for joint in touching]

    def at(self, joints: slice) -> ThrustLine:
        """The part of it that passes these joints."""
        points, forces, offsets, normal, shear, factor = self
        return ThrustLine(points[joints], forces[joints], offsets[joints], normal[joints], shear[joints], factor)


class Chain(NamedTuple):
    """Blocks between two fixed abutments. Their loads are (blocks, 3): x, y and the moment about `origin`."""

    joints: Ring
    origin: Floats
    friction: float | None = None
    """None if no joint can slide."""
    tie: Floats | None = None
    """(blocks, 3) the loads from a unit tension in a tie."""
    springing: int = 0
    """The joint at which the thrust is measured."""


class Fit(NamedTuple):
    """The line that keeps furthest inside the joints. If even that leaves them, a mechanism that the loads drive."""

    line: ThrustLine
    tie: float
    motion: Floats | None
    """(blocks, 3) the velocity of each block at the origin, and its anticlockwise rotation."""

    @property
    def fits(self) -> bool:
        return self.motion is None


class Limit(NamedTuple):
    """An extreme thrust or load factor, with its line and its mechanism.

    If there is no bound, `value` and `motion` are None, and `line` can be added to any other without limit.
    """

    value: float | None
    line: ThrustLine
    tie: float
    motion: Floats | None


class _Program:
    """The inequalities `matrix @ x <= rhs`: no joint's force does work on a way in which that joint can give.

    x is (5,): the scaled force and moment at the first joint, the force in the tie, and the load factor.

    Parameters
    ----------
    fixed, growing : (blocks, 3)
        The loads that stay as they are, and those that the factor multiplies.
    """

    def __init__(self, chain: Chain, fixed: Floats, growing: Floats | None = None) -> None:
        self.chain, self.size, none = chain, chain.joints.size, np.zeros_like(fixed)
        self.lengths = np.array([1.0, 1.0, self.size])
        further = 0.0 if growing is None else self._total(growing)
        self.scale = self._total(fixed) or further or 1.0
        self.unit_factor = self.scale / (further or self.scale)
        per_tie = none if chain.tie is None else chain.tie
        per_factor = none if growing is None else growing * self.unit_factor / self.scale
        sums = np.cumsum(np.stack([per_tie, per_factor, fixed / self.scale], axis=2) / self.lengths[:, None], axis=0)
        sums = np.concatenate([np.zeros((1, 3, 3)), sums])
        self.sections = np.concatenate([np.broadcast_to(np.eye(3), sums.shape), sums], axis=2)
        """(joints, 3, 6) the force and moment at each joint, from the five unknowns and 1."""
        self.modes = self._modes()
        rows = np.einsum("kja,jac->kjc", -self.modes, self.sections).reshape(-1, 6)
        self.matrix, self.rhs = rows[:, :5], -rows[:, 5]
        self.bounds = [(None, None)] * 3 + [(0, 0 if load is None else None) for load in (chain.tie, growing)]

    def _total(self, loads: Floats) -> float:
        return float(norms(loads / self.lengths).sum())

    def _modes(self) -> Floats:
        """(modes, joints, 3) how each joint can give: turn about either edge, or slip and ride up its friction."""
        joints, friction = self.chain.joints, self.chain.friction
        depths, modes = norms(joints.extrados - joints.intrados)[:, None] / self.size, []
        for edge, sense in zip(joints, (-1, 1)):
            x, y = ((edge - self.chain.origin) / self.size).T
            modes.append(sense * np.column_stack([y, -x, np.ones(len(x))]) / depths)
        if friction is not None:
            for sense in (-1, 1):
                way = friction * joints.normals + sense * unit_rows(joints.extrados - joints.intrados)
                modes.append(np.pad(way / math.hypot(1, friction), ((0, 0), (0, 1))))
        return np.array(modes)

    def line(self, unknowns: Floats, loaded: bool = True, inside: bool = True) -> tuple[ThrustLine, float]:
        """The line, and the force in the tie. Where a joint carries no pressure, any point of it will do."""
        joints, wrenches = self.chain.joints, self.sections @ [*unknowns[:5], float(loaded)]
        forces, half = wrenches[:, :2], (joints.extrados - joints.intrados) / 2
        levers = cross(half, forces)
        moments = wrenches[:, 2] * self.size - cross(joints.intrados - self.chain.origin + half, forces)
        pressed = np.abs(levers) > 1e-12 * norms(half) * largest(forces)
        offsets = np.divide(moments, levers, out=np.zeros(len(levers)), where=pressed)
        offsets = offsets.clip(-1, 1) if inside else offsets
        forces = forces * self.scale
        normal, shear = (np.einsum("ja,ja->j", way, forces) for way in (joints.normals, unit_rows(half)))
        points = joints.intrados + (1 + offsets[:, None]) * half
        return ThrustLine(points, forces, offsets, normal, shear, 1.0), float(unknowns[3]) * self.scale

    def greatest_margin(self) -> Floats:
        """The unknowns, and last the greatest margin by which every inequality holds."""
        below = np.column_stack([self.matrix, np.ones(len(self.matrix))]), self.rhs
        unknowns = linear_program(-np.eye(6)[5], below, None, [*self.bounds, (None, 1.0)]).point
        if unknowns is None:
            raise ill_conditioned()
        return unknowns

    def mechanism(self, costs: Floats | None, gap: float = 0.0) -> Floats:
        """From the dual program. Without costs it is the worst of all, with multipliers that add up to 1.

        `gap` is a horizontal movement that is imposed at the springing.
        """
        descent = np.zeros(5) if costs is None else -costs
        equal, sides = self.matrix.T[:3], descent[:3]
        if costs is None:
            equal, sides = np.vstack([equal, np.ones(len(self.matrix))]), np.append(sides, 1.0)
        signed = [column for column in (3, 4) if self.bounds[column][1] is None]
        below = (-self.matrix.T[signed], -descent[signed]) if signed else None
        multipliers = linear_program(self.rhs, below, (equal, sides), (0, None)).point
        if multipliers is None:
            raise ill_conditioned()
        steps = np.einsum("kj,kja->ja", multipliers.clip(0).reshape(self.modes.shape[:2]), self.modes)
        steps[self.chain.springing, 0] += gap
        return np.cumsum(steps, axis=0)[:-1] / self.lengths

    def optimum(self, costs: Floats) -> tuple[Floats, bool]:
        """The unknowns of least cost, and True; or a direction in which it falls without bound, and False."""
        # The direction is sought first, because older versions of HiGHS may give no verdict on an unbounded program.
        cone = np.vstack([self.matrix, -costs]), np.append(0 * self.rhs, 1.0)
        ray = linear_program(costs, cone, None, self.bounds).point
        if ray is not None and costs @ ray < -0.5:
            return ray, False
        for slack in (0.0, 2 * _SLACK):
            unknowns = linear_program(costs, (self.matrix, self.rhs + slack), None, self.bounds).point
            if unknowns is not None:
                return unknowns, True
        raise ill_conditioned()


def fit(chain: Chain, loads: Floats, slack: float = _SLACK) -> Fit:
    """Whether a line of thrust fits, by the safe theorem: maximise the margin m in A x + m ≤ b.

    Parameters
    ----------
    loads : (blocks, 3)
    slack
        The share of the loads by which the margin may be negative.

    Returns
    -------
    The line of the greatest margin; and the mechanism of the dual program, if that margin is negative.
    """
    program = _Program(chain, loads)
    unknowns = program.greatest_margin()
    fits = bool(unknowns[5] >= -slack)
    return Fit(*program.line(unknowns, inside=fits), None if fits else program.mechanism(None))


def extreme_thrust(chain: Chain, loads: Floats, sense: float) -> Limit:
    """Minimise sense × H over the lines that fit, of which there must be one. H is the thrust at the springing.

    Parameters
    ----------
    loads : (blocks, 3)
    sense
        1 for the least thrust, and -1 for the greatest.

    Returns
    -------
    H, its line, and the mechanism in which the springing gives way by a unit, or is pushed in.
    """
    program = _Program(chain, loads)
    costs = sense * program.sections[chain.springing, 0, :5]
    unknowns, bounded = program.optimum(costs)
    line, tie = program.line(unknowns, loaded=bounded)
    if not bounded:
        return Limit(None, line, tie, None)
    return Limit(float(line.forces[chain.springing, 0]), line, tie, program.mechanism(costs, -sense))


def greatest_factor(chain: Chain, fixed: Floats, growing: Floats) -> Limit:
    """Maximise λ over the lines that fit under fixed + λ growing. Some line must fit at λ = 0.

    Parameters
    ----------
    fixed, growing : (blocks, 3)

    Returns
    -------
    λ, its line, and the mechanism whose work equation gives λ.
    """
    program, costs = _Program(chain, fixed, growing), -np.eye(5)[4]
    unknowns, bounded = program.optimum(costs)
    factor = max(float(unknowns[4]), 0.0) * program.unit_factor
    if not bounded:
        return Limit(None, *program.line(unknowns / factor, loaded=False), None)
    line, tie = program.line(unknowns)
    return Limit(factor, line._replace(factor=factor), tie, program.mechanism(costs))


def least_share(thinned: Callable[[float], tuple[Chain, Floats]]) -> float | None:
    """The least share of the thickness that holds a line. None below `THINNEST`, and infinite above `THICKEST`.

    `thinned` gives the chain and its loads at a share.
    """

    def margin(power: float) -> float:
        progress.tell(0.5, "Finding the least thickness")
        try:
            return float(_Program(*thinned(math.exp(power))).greatest_margin()[5]) + _SLACK / 100
        except EquilibriumError:
            # The program is singular where only an infinite thrust fits, which is the very limit that is sought.
            return 0.0

    power, stands = 0.0, margin(0.0) >= 0
    last = math.log(THINNEST if stands else THICKEST)
    while power != last:
        ahead = max(power - 1.0, last) if stands else min(power + 0.7, last)
        if (margin(ahead) >= 0) != stands:
            return math.exp(root(margin, *sorted((power, ahead)), within=1e-8))
        power = ahead
    return None if stands else math.inf
