"""One state of equilibrium, checked."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from compas_gs.core.adjust import Adjusted, adjust, straighten
from compas_gs.core.arrays import Floats, Mask, largest, norms
from compas_gs.core.factor import ill_conditioned
from compas_gs.core.frame import Frame
from compas_gs.core.sensitivity import Sensitivity
from compas_gs.core.system import Displacements, System
from compas_gs.model.model import Model
from compas_gs.statics.structure import Structure

NEGLIGIBLE = 1e-7
"""The part of the largest given force that may stay out of balance where no move helps, as with loads of 8 digits."""


@dataclass(frozen=True, eq=False)
class State:
    """The force in every member of a structure."""

    SAVED: ClassVar[tuple[str, ...]] = ("structure", "frame", "values", "unknown", "shift", "imbalance")
    structure: Structure
    frame: Frame
    """The frame that is in equilibrium: the structure's own, or one within its tolerance."""
    values: Floats
    """One force per member."""
    unknown: Mask
    """The members whose force was found, not given."""
    shift: float
    """How far a point was moved to reach equilibrium."""
    imbalance: float
    """The force that was out of balance before that move, over the largest given force."""
    displacements: Displacements | None = None
    """Where elasticity settled the forces."""
    system: System | None = None
    """The equations that gave the forces, if they were solved for."""

    @property
    def forces(self) -> Floats:
        """The force in each bar."""
        return self.values[: len(self.frame.bars)]

    @cached_property
    def externals(self) -> tuple[Floats, Floats]:
        """The loads and the reactions, as vectors."""
        return self.structure.external_vectors(self.frame, self.values)

    @cached_property
    def pulls(self) -> Floats:
        return pulls_of(self.structure, self.frame, self.values)

    @cached_property
    def residual(self) -> float:
        """The largest force out of balance at a node, over the largest force."""
        return largest(self.frame.resultants(self.values)) / (largest(self.values) or 1.0)

    def sensitivity(self, move: float, enough: float) -> Sensitivity:
        """How much the forces change when each node moves this far. Shares below `enough` may be understated."""
        system = self.system or self.structure.system(self.unknown)
        return system.sensitivity(self.frame, self.values, self.unknown, self.displacements, move, enough)

    @property
    def load_path(self) -> tuple[float, float]:
        """Σ |F| L over the ties, and over the struts (Maxwell 1870)."""
        products = self.forces * self.frame.lengths[: len(self.forces)]
        return float(products[products > 0].sum()), abs(float(products[products < 0].sum()))


def completed_state(model: Model, forces: Floats, factors: dict[str, float] | None = None) -> State:
    """The state of bar forces that were found by other means. The supports take what is left at their nodes.

    Parameters
    ----------
    forces : (bars,)
    factors
        That of each load case. None is all loads.
    """
    structure = Structure(model)
    values, unknown = structure.given(factors)
    values[structure.is_bar] = forces
    reactions = structure.is_reaction & unknown
    if reactions.any():
        values[reactions] = structure.system(reactions).forces(structure.frame.resultants(values).ravel())
    values[np.abs(values) < 1e-13 * largest(values)] = 0.0
    return State(structure, structure.frame, values, unknown, 0.0, 0.0)


def checked_state(model: Model, forces: Floats, factors: dict[str, float] | None = None, slack: float = 1e-6) -> State:
    """The completed state, which is refused unless it is in equilibrium."""
    state = completed_state(model, forces, factors)
    if not state.residual < slack:
        raise ill_conditioned()
    return state


def pulls_of(structure: Structure, frame: Frame, values: Floats) -> Floats:
    """The force of each bar on its first node, then each load, then each support's reaction."""
    bars = len(frame.bars)
    return np.concatenate([frame.units[:bars] * values[:bars, None], *structure.external_vectors(frame, values)])


class Attempt:
    """The best forces for some given ones, whether or not they are in equilibrium.

    The given members are moved to the right-hand side, A₁ F₁ = −A₀ F₀, and `System` solves for the others.

    Parameters
    ----------
    given, unknown : (members,)
        The forces, and the members whose force is to be found.
    on
        A frame and the system of its unknown members, in place of the structure's own.
    """

    def __init__(
        self, structure: Structure, given: Floats, unknown: Mask, on: tuple[Frame, System] | None = None
    ) -> None:
        self.structure, self.unknown = structure, unknown
        self.frame, self.system = on or (structure.frame, structure.system(unknown))
        self.scale = largest(given[~unknown]) or 1.0
        self.values = np.where(unknown, 0.0, given)
        self.loads = self.frame.resultants(self.values).ravel()
        forces, self.displacements = self.system.response(self.loads)
        unbalanced = (self.system.frame.matrix @ forces + self.loads) / self.scale
        self.imbalance = largest(norms(unbalanced.reshape(structure.frame.nodes.shape)))
        """The largest force out of balance at a node, over the largest given force."""
        self._drive = float(unbalanced @ unbalanced) / (self.imbalance or 1.0)
        """The one force that would hold the motion. Unlike the imbalance, it is not spread thin over many nodes."""
        peak = largest(forces)
        self.balanced = self.imbalance <= 1e-10 + 1e-13 * peak / self.scale
        self.values[unknown] = np.where(np.abs(forces) <= 1e-14 * max(peak, self.scale), 0.0, forces)

    def nearby(self, furthest: float, firmness: float = 1.0) -> Adjusted | None:
        """The equilibrium that a move of the nodes by at most `furthest` would give, or nearly give."""
        # The forces in a long truss are so large that the least tilt of a chord could stand in for a missing
        # diagonal. An imbalance of the order of a load is not a matter of precision, unless it is all due to kinks.
        slight = self.imbalance < 0.9 and self._drive < 0.25 * max(self.system.mechanisms, 1)
        loose = self.system.loose if self.frame.is_broad or not slight else None
        if loose is not None and not (loose.T @ self.loads).any():
            near = straighten(self.frame, self.values, loose)
            return near if near.distance <= furthest else None
        if not slight:
            return None
        return adjust(self.frame, self.values, self.unknown, furthest, firmness)

    def state(self) -> State | None:
        """The equilibrium as drawn or within the tolerance, if there is one."""
        structure, system = self.structure, self.system
        if self.balanced:
            return self._as_state(0.0, self.imbalance)
        adjusted = self._adjusted()
        if adjusted is None and system.inexact and system.redundants and structure.model.stiffness is not None:
            # Soft bars magnify the kinks that the move is to remove. Equal ones find the same move.
            equal = self.frame, structure.system(self.unknown, elastic=False)
            adjusted = Attempt(structure, self.values, self.unknown, equal)._adjusted()
        if adjusted is None and self.imbalance <= NEGLIGIBLE:
            return self._as_state(0.0, self.imbalance)
        return adjusted

    def _as_state(self, shift: float, imbalance: float) -> State:
        solution = self.frame, self.values, self.unknown
        return State(self.structure, *solution, shift, imbalance, self.displacements, self.system)

    def _adjusted(self) -> State | None:
        """Move the nodes to where equilibrium is exact, and solve there, until the forces are compatible too."""
        structure, drawn, unknown = self.structure, self.structure.frame, self.unknown
        if structure.model.tolerance is None and not structure.model.rounding and self._drive > 1e-2:
            return None
        attempt, system = self, structure.system(unknown)
        for round_ in range(12):
            # It can be cheaper to unload a kinked bar than to straighten it, but elasticity then loads it again.
            near = attempt.nearby(10 * drawn.tolerance + 1e-9 * drawn.typical_length, min(1e3**round_, 1e12))
            if near is None:
                return None
            shift = near.distance if attempt is self else drawn.distance(near.frame)
            if shift > max(drawn.tolerance, 1e-10 * drawn.typical_length):
                return None
            exact = largest(near.frame.resultants(near.forces)) <= 1e-12 * largest(near.forces)
            if exact and not system.redundants:
                return State(structure, near.frame, near.forces, unknown, shift, self.imbalance, None, system)
            moved = system.on(near.frame.only(unknown), structure.flexibility(near.frame)[unknown])
            attempt = Attempt(structure, self.values, unknown, (near.frame, moved))
            # Far from the origin, the moved nodes are themselves rounded.
            noise = 8 * structure.model.round_off / drawn.lengths.min() * largest(attempt.values) / self.scale
            if attempt.balanced or attempt.imbalance <= noise:
                return attempt._as_state(shift, self.imbalance)
        return None
