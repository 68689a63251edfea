"""Array types, and helpers that several kernels share."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

Floats = NDArray[np.float64]
Ints = NDArray[np.integer]
Mask = NDArray[np.bool_]
Sparse = Any
"""A SciPy sparse matrix; SciPy ships no types for them."""

EPSILON = float(np.finfo(float).eps)


def listed(indices: Ints) -> list[int]:
    """Indices as Python's own, to loop over."""
    return indices.tolist()


def norms(vectors: Floats) -> Floats:
    """The length of each row."""
    return np.sqrt(np.einsum("...j,...j->...", vectors, vectors))


def largest(values: Floats) -> float:
    """The largest magnitude, or zero if there is none."""
    return float(np.abs(values).max(initial=0.0))


def unit_rows(vectors: Floats) -> Floats:
    """Each row at length one, without underflow. Zero rows stay zero."""
    peaks = np.abs(vectors).max(axis=-1, keepdims=True, initial=0.0)
    scaled = vectors / np.where(peaks > 0, peaks, 1.0)
    return scaled / np.maximum(norms(scaled), 1.0)[..., None]


def cross(first: Floats, second: Floats) -> Floats:
    """The scalar cross product of rows of 2D vectors."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def sum_rows(index: Ints, rows: Floats, count: int) -> Floats:
    """Add each row to the row of the result that `index` names."""
    return np.column_stack([np.bincount(index, column, count) for column in rows.T]).astype(float, copy=False)


def sum_at_ends(bars: Ints, vectors: Floats, count: int) -> Floats:
    """(count, d) the sums of each bar's vector on its first node, and the opposite on its second."""
    return sum_rows(bars.T.ravel(), np.concatenate([vectors, -vectors]), count)


def adjacency(first: Ints, second: Ints, count: int) -> Sparse:
    """The graph on `count` vertices with an edge from each of `first` to its `second`."""
    starts = np.zeros(count + 1, np.int32)
    np.cumsum(np.bincount(first, minlength=count), out=starts[1:])
    targets = second[np.argsort(first, kind="stable")].astype(np.int32)
    return sparse.csr_matrix((np.ones(len(first)), targets, starts), shape=(count, count))


def components(first: Ints, second: Ints, count: int) -> Ints:
    """The connected component of each vertex of that graph."""
    if count == 0:
        return np.zeros(0, int)
    return connected_components(adjacency(first, second, count), directed=False)[1].astype(int)


def split_edges(ends: Ints, edges: Ints, along: Floats, points: Ints) -> tuple[Ints, Ints]:
    """Cut edge `edges[i]` at `points[i]`, a part `along[i]` of its way. Returns each piece's ends, and its edge."""
    every = np.arange(len(ends))
    owners = np.concatenate([every, every, edges])
    order = np.lexsort((np.concatenate([np.full(len(ends), -1.0), np.full(len(ends), 2.0), along]), owners))
    stops, owners = np.concatenate([ends[:, 0], ends[:, 1], points])[order], owners[order]
    piece = owners[1:] == owners[:-1]
    return np.column_stack([stops[:-1][piece], stops[1:][piece]]), owners[1:][piece]


def first_of_each(groups: Ints, keys: Floats | Ints) -> Ints:
    """For each group that occurs, in rising order, the position of its least key."""
    order = np.lexsort((keys, groups))
    return order[np.diff(groups[order], prepend=-1) != 0]
