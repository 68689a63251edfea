"""Small moves of the nodes that turn a near equilibrium into an exact one.

A funicular rounded to a millimetre carries its loads only to within that millimetre. Least squares on the
rounded shape would bias the thrust, the more so the finer the polygon. So the nodes are moved instead.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from compas_gs.core.arrays import EPSILON, Floats, Mask, Sparse, largest, norms
from compas_gs.core.factor import AugmentedFactor, SymmetricFactor
from compas_gs.core.frame import Frame


class Adjusted(NamedTuple):
    """A frame in exact equilibrium, and how far its furthest point was moved."""

    frame: Frame
    forces: Floats
    distance: float


def least_move(
    frame: Frame,
    matrix: Sparse,
    gradient: Sparse,
    right: Floats,
    weights: Floats | None = None,
    damping: float = 1e-9,
    firmness: float = 1.0,
) -> tuple[Floats, Floats]:
    """The change and the least move with `matrix @ change + gradient @ move = right`.

    The change belongs to a vector whose largest entry is 1. It is cheap but not free, so that it makes no use
    of directions that are themselves null only within the tolerance. `weights` price each point's move, and
    `firmness` multiplies the price of the change.
    """
    length, dimension, columns = frame.typical_length, frame.nodes.shape[1], matrix.shape[1]
    price = np.full(columns + gradient.shape[1], 1.0)
    price[:columns] = np.clip(frame.tolerance / length, 1e-6, 1e-2)
    if weights is not None:
        price[columns:] = np.repeat(weights, dimension)
    price[:columns] *= firmness
    price /= max(price.max(), 1.0)
    jacobian = sparse.hstack([matrix, gradient * length])
    if frame.is_broad:
        step = _by_normal_equations(jacobian.tocsr(), price, damping, right)
    else:
        step = AugmentedFactor(jacobian, price, damping).solve(right, refine=True)
    return step[:columns], length * step[columns:].reshape(-1, dimension)


def _by_normal_equations(jacobian: Sparse, price: Floats, damping: float, right: Floats) -> Floats:
    """The same step for a broad frame, whose augmented matrix would take minutes to factorise."""
    weighted = sparse.diags(1 / price) @ jacobian.T
    normal = jacobian @ weighted
    factor = SymmetricFactor(normal + sparse.diags(1e-14 * normal.diagonal() + damping**2))
    multipliers = np.zeros(len(right))
    for _ in range(3):
        multipliers += factor.solve(right - jacobian @ (weighted @ multipliers) - damping**2 * multipliers)
    return weighted @ multipliers


def adjust(frame: Frame, forces: Floats, unknown: Mask, furthest: float, firmness: float = 1.0) -> Adjusted | None:
    """The nearest frame on which the known forces are in equilibrium, if there is one within `furthest`.

    With a greater `firmness` the unknown forces change less, and the nodes move more.
    """
    best = _settle(frame, forces, unknown, furthest, None, firmness)
    weights = np.ones(len(frame.nodes) + len(frame.anchors))
    latest = best
    # Least squares may overshoot a bound that the least largest move would meet. Lawson's weights tend to that.
    for _ in range(8):
        if best is None or latest is None or not frame.tolerance < best[0].distance < 3 * frame.tolerance:
            break
        weights = weights * norms(latest[1])
        weights = np.maximum(weights / weights.max(), 1e-3)
        latest = _settle(frame, forces, unknown, furthest, weights, firmness)
        if latest is not None and latest[0].distance < best[0].distance:
            best = latest
    return None if best is None else best[0]


def straighten(frame: Frame, forces: Floats, loose: Sparse) -> Adjusted:
    """The nearest frame on which the same forces balance along some `loose` directions, one in each column.

    That removes the kinks at nodes in the middle of bars. It leaves the other directions to a new solution, and so
    costs next to nothing on a frame of any size.
    """
    moved, relative = frame, forces / largest(forces)
    for _ in range(3):
        gradient = loose.T @ moved.resultant_gradient(relative)
        scales = sparse.diags(1 / np.sqrt(gradient.power(2) @ np.ones(gradient.shape[1])).clip(1e-300))
        right = -scales @ (loose.T @ (moved.matrix @ relative))
        move = AugmentedFactor(scales @ gradient, None, 1e-9, broad=False).solve(right, refine=True)
        moved = moved.moved(move.reshape(-1, frame.nodes.shape[1]))
    return Adjusted(moved, forces, frame.distance(moved))


def _settle(
    frame: Frame, forces: Floats, unknown: Mask, furthest: float, weights: Floats | None, firmness: float
) -> tuple[Adjusted, Floats] | None:
    """Gauss-Newton steps on the equilibrium equations, in the unknown forces and the move."""
    given, scale = forces, largest(forces)
    forces = given / scale
    centre = frame.nodes.mean(axis=0)
    move = np.zeros((len(frame.nodes) + len(frame.anchors), frame.nodes.shape[1]))
    centred = Frame(frame.nodes - centre, frame.bars, frame.anchors, frame.directions, frame.arms, frame.tolerance)
    exact = 16 * EPSILON * max(largest(centred.nodes) / frame.lengths.min(), 100.0)
    current, before = centred, np.inf
    for step in range(25):
        residual = current.matrix @ forces
        if largest(residual) <= exact:
            return Adjusted(frame.moved(move), np.where(unknown, forces * scale, given), largest(norms(move))), move
        if step > 3 and largest(residual) > 0.7 * before:
            return None
        before = largest(residual)
        gradient = current.resultant_gradient(forces)
        # The first steps find the least move; the last ones only remove what is left of the residual.
        base = move if step < 3 else np.zeros_like(move)
        right = gradient @ base.ravel() - residual
        change, found = least_move(frame, current.matrix[:, unknown], gradient, right, weights, firmness=firmness)
        move = move - base + found
        if not largest(norms(move)) <= furthest:
            return None
        forces[unknown] += change
        current = centred.moved(move)
    return None
