"""Affine and projective transformations of a structure, which keep its equilibrium."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from compas_gs.core.arrays import Floats
from compas_gs.errors import InputError
from compas_gs.model.model import Load, Model
from compas_gs.statics.state import State


class Projection:
    """The map w (x', y', 1) = H (x, y, 1) of some nodes, which keeps equilibrium.

    A bar's force density is multiplied by the weights w of its two ends, and a height is divided by its own. Forces are
    divided by the root of det H, so that a similarity leaves them as they are.

    Parameters
    ----------
    numbers : (6,) or (9,)
        H, row by row. Without a third row, it is affine.
    nodes : (nodes, 2)
    """

    def __init__(self, numbers: Floats, nodes: Floats) -> None:
        if len(numbers) not in (6, 9):
            raise InputError("invalid_option", "A transformation is 6 numbers (affine) or 9 (projective), row by row.")
        matrix = np.reshape([*numbers, 0, 0, 1][:9], (3, 3)).astype(float)
        weights = nodes @ matrix[2, :2] + matrix[2, 2]
        if not (weights * weights.mean() > 1e-9 * weights.mean() ** 2).all():
            node = int((weights * np.sign(weights.mean())).argmin())
            raise InputError("invalid_option", f"The transformation sends node {node} to infinity, or beyond it.")
        self._matrix, self._weights = matrix / weights.mean(), weights / weights.mean()
        self.nodes = (nodes @ self._matrix[:2, :2].T + self._matrix[:2, 2]) / self._weights[:, None]
        self._scale = float(np.sqrt(abs(np.linalg.det(self._matrix))))
        if np.linalg.matrix_rank(self._matrix[:2, :2] - np.outer(self.nodes[0], self._matrix[2, :2])) < 2:
            raise InputError("invalid_option", "The transformation is singular: it would flatten the structure.")

    def heights(self, heights: Floats) -> Floats:
        """Those of the transformed stress function, whose faces stay plane."""
        return heights / self._weights * self._scale

    def _vector(self, node: int, vector: Sequence[float] | Floats) -> tuple[float, ...]:
        """A force on a node, whose line of action is transformed with the structure."""
        image = self._matrix[:, :2] @ vector
        return tuple((self._weights[node] * (image[:2] - self.nodes[node] * image[2]) / self._scale + 0.0).tolist())

    def apply(self, state: State) -> tuple[Model, Floats]:
        """The transformed model, with the state's loads, and the forces in its bars."""
        model = state.structure.model
        loads, supports = [], []
        for load, force in zip(model.loads, state.externals[0]):
            loads.append(Load(load.node, self._vector(load.node, force), name=load.name))
        for item in model.supports:
            direction = item.direction and self._vector(item.node, item.direction)
            supports.append(item._replace(direction=direction, force=None))
        image = replace(model, nodes=self.nodes, loads=tuple(loads), supports=tuple(supports), combinations={})
        densities = state.forces / state.frame.lengths[: len(state.forces)] * self._weights[model.bars].prod(axis=1)
        return self.with_nodes(image), densities * image.lengths / self._scale

    def with_nodes(self, model: Model) -> Model:
        """The digits of the new nodes no longer show that they were rounded, so the tolerance is stated."""
        given = model.rounding if model.tolerance is None else model.tolerance
        tolerance = given * self._scale if given else model.tolerance
        return replace(model, nodes=self.nodes, tolerance=tolerance, prescribed=())
