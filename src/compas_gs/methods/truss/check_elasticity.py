"""Compatibility: displacements exist that give each bar its elongation F L / EA, and respect the supports."""

from __future__ import annotations

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices

LIMIT = 1e-7


def compatibility(
    nodes: Array,
    bars: Indices,
    forces: Array,
    flexibility: Array,
    held: tuple[Indices, Array],
    displacements: Array,
    numbers: Indices,
) -> Check:
    """The force that would close the worst misfit, in the units of `forces`, which should be scaled to about 1.

    Parameters
    ----------
    bars, forces, flexibility : (b, 2), (b,) and (b,)
        The bars whose force was not prescribed, with L / EA.
    held : (r,) and (r, d)
        The node and the direction of each component of a rigid support.
    displacements : (parts, n, d)
        Their sum is meant. One array of floats cannot tell how a stiff bar stretches while a soft one moves it far.
    numbers : (b,)
        The numbers of the bars in the model.
    """
    if not len(bars):
        return Check("compatibility", 0.0, LIMIT)
    starts, ends = nodes[bars[:, 0]], nodes[bars[:, 1]]
    lengths = np.linalg.norm(ends - starts, axis=1)
    moves = displacements.sum(axis=0)
    works = ((ends - starts) * (moves[bars[:, 1]] - moves[bars[:, 0]])).sum(axis=1)
    doubtful = np.flatnonzero(1e-15 * np.abs(displacements).max() > 0.01 * LIMIT * flexibility)
    for some in np.array_split(doubtful, 1 + len(doubtful) // 2000):
        spans = _difference(ends[some], starts[some])
        apart = [term for part in displacements for term in _difference(part[bars[some, 1]], part[bars[some, 0]])]
        works[some] = _exact_dot(spans, apart)
    misfits = np.abs(works / lengths / flexibility - forces)
    at, directions = held
    slips = np.abs(_exact_dot([directions], list(displacements[:, at]))) / flexibility.min()
    if slips.max(initial=0.0) > misfits.max():
        return Check("compatibility", float(slips.max()), LIMIT, f"the support at node {at[slips.argmax()]}")
    return Check("compatibility", float(misfits.max()), LIMIT, f"bar {numbers[misfits.argmax()]}")


def _difference(first: Array, second: Array) -> list[Array]:
    """Two terms whose sum is exactly first - second."""
    swap = np.abs(first) < np.abs(second)
    greater, lesser = np.where(swap, -second, first), np.where(swap, first, -second)
    rounded = greater + lesser
    return [rounded, lesser - (rounded - greater)]


def _halves(terms: list[Array]) -> Array:
    """Each term as two of 26 bits, whose products floats hold exactly."""
    mantissas, exponents = np.frexp(np.array(terms))
    upper = np.ldexp(np.round(np.ldexp(mantissas, 26)), exponents - 26)
    return np.concatenate([upper, np.array(terms) - upper])


def _exact_dot(first: list[Array], second: list[Array]) -> Array:
    """The dot products of the rows of two sums of terms, by error-free extraction (Rump, Ogita & Oishi 2008)."""
    products = _halves(first)[:, None] * _halves(second)[None]
    ceilings = np.ldexp(1.0, np.frexp(np.abs(products).max(axis=(0, 1, 3), keepdims=True))[1] + 8)
    coarse = (products + ceilings) - ceilings
    return coarse.sum(axis=(0, 1, 3)) + (products - coarse).sum(axis=(0, 1, 3))
