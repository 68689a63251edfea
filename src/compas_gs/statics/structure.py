"""A model as one frame, in which every bar, reaction component and load is a member."""

from __future__ import annotations

import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from compas_gs import limits, wording
from compas_gs.core.arrays import Floats, Mask, norms, sum_rows, unit_rows
from compas_gs.core.frame import Frame
from compas_gs.core.system import System
from compas_gs.errors import InputError
from compas_gs.model.model import DEFAULT_CASE, Model


class Member(NamedTuple):
    """A bar, load or reaction of the model. `axis` picks one component of a pin's reaction."""

    kind: str
    number: int
    axis: int | None = None


def _check_stiffness(stiffness: Floats) -> None:
    ratio, remedy = stiffness.max() / stiffness.min(), "A bar a million times stiffer is rigid."
    if ratio > limits.STIFFNESS_RATIO:
        problem = f"EA of bar {stiffness.argmax()} is {ratio:.2g} times that of bar {stiffness.argmin()}"
        raise InputError("invalid_value", f"{problem}, and the limit is {limits.STIFFNESS_RATIO:g}. {remedy}")


class Structure:
    """The form graph of Van Mele & Block (2014). Its members are the bars, the reactions, then the loads.

    The masks `is_bar`, `is_reaction`, `is_load`, `is_leaf` and `known` have one entry per member.
    """

    SAVED = ("model",)

    def __init__(self, model: Model) -> None:
        self.model = model
        if model.stiffness is not None and len(model.stiffness):
            _check_stiffness(model.stiffness)
        dimension, bars, loads = model.dimension, len(model.bars), model.loads
        axes = [tuple(axis) for axis in np.eye(dimension)]
        lines = [
            (index, support, direction)
            for index, support in enumerate(model.supports)
            for direction in ([support.direction] if support.direction else axes)
        ]
        self.support_of = np.array([index for index, _, _ in lines], int)
        """The support of each reaction component."""
        self.first_load = bars + len(lines)
        externals = [support for _, support, _ in lines] + list(loads)
        vectors = [direction for _, _, direction in lines] + [load.force or load.direction for load in loads]
        vectors = np.array(vectors, float).reshape(-1, dimension)
        directions = unit_rows(vectors)
        sizes = np.einsum("ij,ij->i", vectors, directions)[len(lines) :]
        self.drawn = np.array([item.length or np.inf for item in externals], float)
        """The signed length of each external line as drawn; infinite if it was not drawn."""
        anchors = np.array([item.node for item in externals], int)
        self.frame = Frame(model.nodes, model.bars, anchors, directions, np.abs(self.drawn), model.precision())

        members = np.arange(self.frame.size)
        self.is_bar, self.is_load = members < bars, members >= self.first_load
        self.is_reaction = ~(self.is_bar | self.is_load)
        self.is_leaf, self.known = np.zeros((2, self.frame.size), bool)
        self._values, self._densities = np.zeros((2, self.frame.size))
        for member, (_, support, _) in enumerate(lines, bars):
            self.is_leaf[member] = support.type == "leaf"
            self.known[member], self._values[member] = support.force is not None, support.force or 0.0
        for item in model.prescribed:
            self.known[item.bar] = True
            self._values[item.bar], self._densities[item.bar] = item.force or 0.0, item.force_density or 0.0
        self.known[self.first_load :] = [load.force is not None for load in loads]
        self._values[self.first_load :] = sizes * self.known[self.first_load :]
        self.exists = np.concatenate([np.ones(bars, bool), directions.any(axis=1)])
        """False for a load of zero, which has no line of action."""
        self._systems: dict[tuple[bytes, bool], System] = {}

    def moved(self, nodes: Floats) -> Structure:
        """The same structure with its nodes elsewhere."""
        other = copy.copy(self)
        other.model = replace(self.model, nodes=nodes)
        other.frame = replace(self.frame, nodes=nodes, tolerance=other.model.precision())
        other._systems = {}
        return other

    @cached_property
    def _case_of(self) -> tuple[list[str], list[int]]:
        numbers = {case: index for index, case in enumerate(self.model.cases)}
        return list(numbers), [numbers[load.case or DEFAULT_CASE] for load in self.model.loads]

    def given(self, factors: dict[str, float] | None) -> tuple[Floats, Mask]:
        """The known forces under factors on the load cases (None: all loads), and which members are unknown."""
        values, unknown = self._values.copy(), ~self.known
        if self.model.prescribed:
            values[self.is_bar] += self._densities[self.is_bar] * self.frame.lengths[self.is_bar]
        if factors is not None:
            cases, case_of = self._case_of
            weights = np.array([factors.get(case, 0.0) for case in cases])[case_of]
            values[self.first_load :] *= weights
            unknown[self.first_load :] &= weights != 0
        return values, unknown

    def system(self, members: Mask, elastic: bool = True) -> System:
        """The equations of these members, kept for the next call."""
        key = members.tobytes(), elastic
        if key not in self._systems:
            flexibility = self.flexibility(self.frame)[members] if elastic else None
            self._systems[key] = System(self.frame.only(members), flexibility)
        return self._systems[key]

    def flexibility(self, frame: Frame) -> Floats:
        """L / EA of each member, with the least EA taken as 1, and zero for an external line."""
        flexibility, bars = np.zeros(frame.size), len(self.model.bars)
        flexibility[:bars] = frame.lengths[:bars]
        if self.model.stiffness is not None:
            flexibility[:bars] *= self.model.stiffness.min(initial=np.inf) / self.model.stiffness
        return flexibility

    def member(self, index: int) -> Member:
        """The part of the model that a member of the frame stands for."""
        if self.is_bar[index]:
            return Member("bar", index)
        if self.is_load[index]:
            return Member("load", index - self.first_load)
        line = index - len(self.model.bars)
        support = int(self.support_of[line])
        pinned = self.model.supports[support].type == "pin"
        return Member("reaction", support, int(self.frame.directions[line].argmax()) if pinned else None)

    def describe(self, members: Mask) -> str:
        """Members as a message lists them."""
        return wording.series(self.model.describe(*self.member(index)) for index in np.flatnonzero(members).tolist())

    def entries(self, members: Mask) -> list[dict[str, int]]:
        """Members as an answer lists them."""
        loads = np.flatnonzero(members[self.first_load :]).tolist()
        others = map(self.member, np.flatnonzero(members[: self.first_load]).tolist())
        named = [{kind: number} if axis is None else {kind: number, "axis": axis} for kind, number, axis in others]
        return named + [{"load": load} for load in loads]

    def external_vectors(self, frame: Frame, forces: Floats) -> tuple[Floats, Floats]:
        """The loads and the reactions as vectors, one per entry of the model."""
        bars = len(self.model.bars)
        vectors = frame.directions * forces[bars:, None] + 0.0
        reactions = sum_rows(self.support_of, vectors[: len(self.support_of)], len(self.model.supports))
        return vectors[len(self.support_of) :], reactions

    @property
    def line_length(self) -> float:
        """The length at which to show an external force that was not drawn."""
        extent = float(norms(np.ptp(self.model.nodes, axis=0)))
        return min(0.6 * self.frame.typical_length, 0.25 * extent) or self.frame.typical_length
