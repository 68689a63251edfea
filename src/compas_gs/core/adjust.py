"""Small moves of the nodes that turn a near equilibrium into an exact one.

A funicular rounded to a millimetre carries its loads only to within that millimetre. Least squares on the
rounded shape would bias the thrust, the more so the finer the polygon. So the nodes are moved instead.
"""

from __future__ import annotations

from dataclasses import replace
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
    by_move: Sparse,
    right: Floats,
    weights: Floats | None = None,
    damping: float = 1e-9,
    firmness: float = 1.0,
) -> tuple[Floats, Floats]:
    """One Gauss-Newton step: the least weighted change x and move m with A x + G m = right.

    It minimises Σ c x² + Σ w |m / L|², where L is the typical length. The cost c is small but not zero, so that the
    step makes no use of directions that are themselves null only within the tolerance.

    Parameters
    ----------
    matrix, by_move : (rows, k) and (rows, points * d)
        A and G: the Jacobians with respect to a vector whose largest entry is 1, and to a move of the frame.
    right : (rows,)
    weights : (points,)
        w, for each node and then each line's far end. The default is 1.
    damping
        The Tikhonov parameter, for equations that repeat or contradict one another.
    firmness
        A factor on c.

    Returns
    -------
    x (k,) and m (points, d).
    """
    length, dimension, columns = frame.typical_length, frame.nodes.shape[1], matrix.shape[1]
    costs = np.full(columns + by_move.shape[1], 1.0)
    costs[:columns] = np.clip(frame.tolerance / length, 1e-6, 1e-2)
    if weights is not None:
        costs[columns:] = np.repeat(weights, dimension)
    costs[:columns] *= firmness
    costs /= max(costs.max(), 1.0)
    jacobian = sparse.hstack([matrix, by_move * length])
    if frame.is_broad:
        step = _by_normal_equations(jacobian.tocsr(), costs, damping, right)
    else:
        step = AugmentedFactor(jacobian, costs, damping).solve(right, refine=True)
    return step[:columns], length * step[columns:].reshape(-1, dimension)


def _by_normal_equations(jacobian: Sparse, costs: Floats, damping: float, right: Floats) -> Floats:
    """The same step for a broad frame, whose augmented matrix would take minutes to factorise."""
    weighted = sparse.diags(1 / costs) @ jacobian.T
    normal = jacobian @ weighted
    factor = SymmetricFactor(normal + sparse.diags(1e-14 * normal.diagonal() + damping**2))
    multipliers = np.zeros(len(right))
    for _ in range(3):
        multipliers += factor.solve(right - jacobian @ (weighted @ multipliers) - damping**2 * multipliers)
    return weighted @ multipliers


def adjust(frame: Frame, forces: Floats, unknown: Mask, furthest: float, firmness: float = 1.0) -> Adjusted | None:
    """The nearest frame on which the known forces are in equilibrium.

    It seeks the least move m with A(m) F = 0, in which the unknown forces may change too. If least squares overshoot
    the tolerance, they are reweighted towards the least largest move.

    Parameters
    ----------
    forces, unknown : (members,)
        Forces that nearly balance, and which of them may change.
    furthest
        The longest move of any point that is tried.
    firmness
        With a greater one the unknown forces change less, and the nodes move more.

    Returns
    -------
    None if the steps do not converge within `furthest`.
    """
    best = _gauss_newton(frame, forces, unknown, furthest, None, firmness)
    weights = np.ones(len(frame.nodes) + len(frame.anchors))
    latest = best
    for _ in range(8):
        if best is None or latest is None or not frame.tolerance < best[0].distance < 3 * frame.tolerance:
            break
        weights = weights * norms(latest[1])
        weights = np.maximum(weights / weights.max(), 1e-3)
        latest = _gauss_newton(frame, forces, unknown, furthest, weights, firmness)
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
        jacobian = loose.T @ moved.resultant_gradient(relative)
        scales = sparse.diags(1 / np.sqrt(jacobian.power(2) @ np.ones(jacobian.shape[1])).clip(1e-300))
        right = -scales @ (loose.T @ (moved.matrix @ relative))
        move = AugmentedFactor(scales @ jacobian, None, 1e-9, broad=False).solve(right, refine=True)
        moved = moved.moved(move.reshape(-1, frame.nodes.shape[1]))
    return Adjusted(moved, forces, frame.distance(moved))


def _gauss_newton(
    frame: Frame, forces: Floats, unknown: Mask, furthest: float, weights: Floats | None, firmness: float
) -> tuple[Adjusted, Floats] | None:
    """Gauss-Newton steps on the equilibrium equations, in the unknown forces and the move."""
    given, scale = forces, largest(forces)
    forces = given / scale
    move = np.zeros((len(frame.nodes) + len(frame.anchors), frame.nodes.shape[1]))
    centred = replace(frame, nodes=frame.nodes - frame.nodes.mean(axis=0))
    exact = 16 * EPSILON * max(largest(centred.nodes) / frame.lengths.min(), 100.0)
    current, before = centred, np.inf
    for step in range(25):
        residual = current.matrix @ forces
        if largest(residual) <= exact:
            return Adjusted(frame.moved(move), np.where(unknown, forces * scale, given), largest(norms(move))), move
        if step > 3 and largest(residual) > 0.7 * before:
            return None
        before = largest(residual)
        jacobian = current.resultant_gradient(forces)
        # The first steps find the least move; the last ones only remove what is left of the residual.
        base = move if step < 3 else np.zeros_like(move)
        right = jacobian @ base.ravel() - residual
        change, increment = least_move(frame, current.matrix[:, unknown], jacobian, right, weights, firmness=firmness)
        move = move - base + increment
        if not largest(norms(move)) <= furthest:
            return None
        forces[unknown] += change
        current = centred.moved(move)
    return None
