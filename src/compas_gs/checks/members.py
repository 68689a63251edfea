"""The bars and external forces of an answer as one list, as force diagrams number them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from compas_gs.checks.equilibrium import Array, Indices


def members(nodes: Array, bars: ArrayLike, forces: Array, at: Sequence[int], externals: Array) -> tuple[Indices, Array]:
    """The bars, then the external forces.

    Parameters
    ----------
    nodes, bars, forces : (n, d), (b, 2) and (b,)
    at, externals : (e,) and (e, d)
        The node and the vector of each load and reaction.

    Returns
    -------
    The ends of each member (b + e, 2), and its force on the first (b + e, d). An external force has its node twice.
    """
    pairs = np.asarray(bars, np.intp)
    spans = nodes[pairs[:, 1]] - nodes[pairs[:, 0]]
    pulls = spans / np.linalg.norm(spans, axis=1, keepdims=True) * forces[:, None]
    twice = np.repeat(np.array(at, np.intp), 2).reshape(-1, 2)
    return np.concatenate([pairs, twice]), np.concatenate([pulls, externals])
