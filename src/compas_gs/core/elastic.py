"""Forces that are in equilibrium and compatible, whatever the ratio of the stiffnesses.

A stiff part on a soft bar moves as a rigid body by up to 10¹² times what its own bars stretch. Their elongations are
then lost in the round-off of the displacements, and with them its self-stresses. So each step of an iterative
refinement finds the elongations with twice the digits, and it stops only when every bar fits.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from compas_gs.core.arrays import EPSILON, Floats, Ints, Sparse, largest
from compas_gs.core.compensated import dot_rows, two_sum
from compas_gs.core.factor import SymmetricFactor, ill_conditioned
from compas_gs.core.frame import Frame
from compas_gs.core.routes import Route

_ACCURACY = 1e-12


class Response(NamedTuple):
    """The solution of the equations in `routes`."""

    forces: Floats
    """One per member."""
    displacements: Floats
    """(2, n, d) the displacements, and what rounding took from them."""
    error: float
    """The largest force that would close a misfit or balance a node, over the largest force."""


class Elastic:
    """Solves the equations of a frame by the first of some routes that converges.

    Parameters
    ----------
    flexibility
        One per member, at most 1.
    routes
        Each makes a route when it is needed, and raises `RuntimeError` if its matrix is singular.
    loose
        The lines that prop a node which could move alone, such as one in the middle of a straight bar.
    """

    def __init__(self, frame: Frame, flexibility: Floats, routes: Iterable[Callable[[], Route]], loose: Ints) -> None:
        self.frame, self.flexibility, self._loose = frame, flexibility, loose
        self._least_flexibility = flexibility[flexibility > 0].min(initial=1.0)
        self._makers = iter(routes)
        self.route = self._next_route()
        """The route in use. None if they have all failed."""

    def _next_route(self) -> Route | None:
        for make in self._makers:
            with suppress(RuntimeError):
                return make()
        return None

    def solve(
        self, misfit: Floats, resultant: Floats, floor: float = 0.0, accuracy: float = _ACCURACY, follow: bool = True
    ) -> Response:
        """Solve f F + Aᵀ u = misfit and A F = resultant, by iterative refinement.

        Parameters
        ----------
        misfit : (members,)
        resultant : (n * d,)
        floor, accuracy
            The error sought, as a part of the largest force, or of `floor` if that is more.
        follow
            Whether loose nodes are carried along by their neighbours.

        Raises `EquilibriumError` if no route reaches the accuracy, or 1e-9 if that is more.
        """
        while self.route is not None:
            with np.errstate(all="ignore"):
                response = self._refine(self.route, misfit, resultant, floor, accuracy, follow)
            if response.error <= max(1e-9, accuracy):
                return response
            following = self._next_route()
            if following is None:
                break
            self.route = following
        raise ill_conditioned()

    def _refine(
        self, route: Route, misfit: Floats, resultant: Floats, floor: float, accuracy: float, follow: bool
    ) -> Response:
        frame, flexibility = self.frame, self.flexibility
        forces, shortenings = np.zeros((2, frame.size))
        high, low = np.zeros((2, frame.nodes.size))
        incompatible, unbalanced = misfit, resultant
        best, since_gain = Response(forces, np.zeros((2, *frame.nodes.shape)), np.inf), 0
        for step in range(60):
            change, motion = route.solve(incompatible, unbalanced)
            follow = follow and len(self._loose) > 0 and since_gain == 0 and step < 12
            if follow:
                motion = self._followed(motion)
            forces = forces + change
            scale = max(largest(forces), floor, 1e-300)
            exact = EPSILON * largest(motion) > accuracy * scale * self._least_flexibility
            shortenings += self.shortenings(motion) if exact else frame.matrix.T @ motion
            high, lost = two_sum(high, motion)
            low += lost
            incompatible = misfit - flexibility * forces - shortenings
            incompatible[self._loose] = 0.0
            unbalanced = resultant - frame.matrix @ forces
            # Loads that drive a mechanism stay unbalanced. Then it is the forces that must come to rest.
            imbalance = min(100 * largest(unbalanced), largest(change))
            error = max(largest(incompatible / np.maximum(flexibility, self._least_flexibility)), imbalance) / scale
            since_gain = 0 if error < 0.7 * best.error else since_gain + 1
            if error < best.error:
                best = Response(forces, np.stack([high, low]).reshape(2, *frame.nodes.shape), error)
            if error <= accuracy or since_gain > 3 or not np.isfinite(error):
                break
        return best

    def moved_by(self, settlements: Floats) -> Floats:
        """The displacements when the props of the mechanisms give way."""
        motion = self.frame.matrix[:, self._loose] @ settlements[self._loose]
        misfit = settlements - self.frame.matrix.T @ motion
        floor = largest(settlements) / self._least_flexibility
        return motion + self.solve(misfit, np.zeros(len(motion)), floor, 1e-9, follow=False).displacements[0].ravel()

    def shortenings(self, motion: Floats) -> Floats:
        """Aᵀ u from the coordinates themselves, so that a rigid rotation gives exactly nothing."""
        frame, moves = self.frame, motion.reshape(self.frame.nodes.shape)
        first, second = frame.bars.T
        spans, apart = two_sum(frame.nodes[second], -frame.nodes[first]), two_sum(moves[first], -moves[second])
        nothing = np.zeros_like(frame.directions)
        along_lines = dot_rows((frame.directions, nothing), (moves[frame.anchors], nothing))
        return np.concatenate([dot_rows(spans, apart) / frame.lengths[: len(first)], along_lines])

    def _followed(self, motion: Floats) -> Floats:
        """The motion with each loose node carried along by its neighbours, as on strings of equal tension.

        Held still while they move far, it would turn the least kink of its bars into an elongation.
        """
        props, pulls, factor = self._strings
        return motion - props @ factor.solve(pulls @ motion)

    @cached_property
    def _strings(self) -> tuple[Sparse, Sparse, SymmetricFactor]:
        props = self.frame.matrix[:, self._loose]
        pulls = props.T @ self.frame.laplacian(self.frame.typical_length / self.frame.lengths[: len(self.frame.bars)])
        return props, pulls, SymmetricFactor(pulls @ props + 1e-12 * sparse.identity(len(self._loose)))
