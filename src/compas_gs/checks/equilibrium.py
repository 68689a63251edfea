"""Equilibrium of a pin-jointed structure, summed node by node."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from compas_gs.certificate import Check

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


def node_sums(at: Indices, vectors: Array, count: int) -> Array:
    """(count, d) the sum of the vectors at each node."""
    return np.column_stack([np.bincount(at, column, count) for column in vectors.T]).astype(float)


def equilibrium(
    nodes: ArrayLike, bars: ArrayLike, forces: ArrayLike, at: ArrayLike, externals: ArrayLike, limit: float = 1e-6
) -> Check:
    """The largest force out of balance at a node, over the largest force.

    Parameters
    ----------
    nodes : (n, d)
    bars : (b, 2)
    forces : (b,)
        Tension is positive.
    at, externals : (e,) and (e, d)
        The node and the vector of each load and reaction.
    """
    points, sizes = np.asarray(nodes, float), np.asarray(forces, float)
    ends = np.asarray(bars, np.intp).reshape(-1, 2)
    outer = np.asarray(externals, float).reshape(-1, points.shape[1])
    scale = max(np.abs(sizes).max(initial=0.0), np.abs(outer).max(initial=0.0)) or 1.0
    spans = points.take(ends[:, 1], axis=0) - points.take(ends[:, 0], axis=0)
    pulls = spans * (sizes / scale / np.sqrt(np.einsum("ij,ij->i", spans, spans)))[:, None]
    places = np.concatenate([ends[:, 0], ends[:, 1], np.asarray(at, np.intp)])
    residual = np.abs(node_sums(places, np.concatenate([pulls, -pulls, outer / scale]), len(points)))
    return Check("equilibrium", float(residual.max()), limit, f"node {residual.argmax() // points.shape[1]}")
