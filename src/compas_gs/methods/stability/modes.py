"""The modes of a structure, and the verdict that they give."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, cross, largest, norms, sum_rows
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.spectrum import is_clearly_positive, is_dense, lowest_dense, lowest_sparse

FEW = 200
"""The most mechanisms of a large structure for which a whole basis is quicker than iteration."""


class Mode(NamedTuple):
    """A motion whose squared displacements add up to 1, so that its stiffness is an eigenvalue."""

    verdict: str
    stiffness: float
    """Σ T L θ², and for an elastic mode also Σ EA e² / L."""
    displacements: Floats
    product_forces: Floats
    """(n, d) the forces that hold the nodes there, if the bars' forces stay as they are."""
    rotations: Floats
    """θ of each bar: anticlockwise in 2D, and its size in 3D."""
    bar_stiffnesses: Floats
    """T L θ² of each bar."""
    bar_product_forces: Floats
    """(b, d) each bar's part of the product force on its second node. That on its first is the opposite."""


def rigid_bar_modes(linkage: Linkage, forces: Floats, count: int) -> list[Mode]:
    """The mechanisms with the least stiffness: the eigenvectors of the stress matrix S on the space of mechanisms.

    For a mechanism u, uᵀ S u is the sum of T L θ² over the bars (McRobie, Millar & Baker 2021, eqs. 2.5 and 2.12).

    Parameters
    ----------
    forces : (bars,)
        Tension is positive.

    Returns
    -------
    At most `count` modes, lowest first. There are none if the structure is rigid.
    """
    unknowns = linkage.allowed.shape[1]
    # Maxwell's count of the mechanisms costs nothing.
    lower_bound, few = unknowns - len(forces) - linkage.rigid.shape[1], max(FEW, 2 * count)
    many = not is_dense(unknowns, count) and (lower_bound > few or linkage.mechanisms > few)
    if not many and not linkage.mechanisms:
        return []
    matrix = linkage.reduced(linkage.stress_matrix(forces))
    if many:
        vectors = lowest_sparse(matrix, linkage.stretch @ linkage.allowed, None, linkage.rigid, count)
        modes = [_mode(linkage, forces, linkage.spread(vector), None) for vector in vectors.T]
        # Those are exact mechanisms. One that exists only within the tolerance could be worse, unless all is taut.
        if verdict(modes) == "unstable" or forces.min() > 0 or not linkage.is_inexact:
            return modes
    vectors = linkage.basis @ np.linalg.eigh(linkage.basis.T @ (matrix @ linkage.basis))[1][:, :count]
    return [_mode(linkage, forces, linkage.spread(vector), None) for vector in vectors.T]


def elastic_modes(linkage: Linkage, forces: Floats, stiffness: Floats, count: int) -> list[Mode]:
    """The lowest eigenvectors of the tangent stiffness K = G + Cᵀ (EA / L) C, in which bars may stretch.

    Parameters
    ----------
    forces, stiffness : (bars,)
        T and EA.

    Returns
    -------
    At most `count` modes, lowest first.
    """
    geometric, stretch = linkage.geometric_stiffness(forces), linkage.stretch @ linkage.allowed
    lowest = lowest_dense if is_dense(3 * geometric.shape[0], 3 * count) else lowest_sparse
    vectors = lowest(geometric, stretch, stiffness / linkage.lengths, linkage.rigid, count)
    return [_mode(linkage, forces, linkage.spread(vector), stiffness) for vector in vectors.T]


def elastic_buckling(linkage: Linkage, forces: Floats, stiffness: Floats) -> list[Mode]:
    """The lowest elastic mode if it is unstable. It is quick to find that there is none."""
    geometric, stretch = linkage.geometric_stiffness(forces), linkage.stretch @ linkage.allowed
    if not geometric.shape[0] or is_clearly_positive(geometric, stretch, stiffness / linkage.lengths):
        return []
    return [mode for mode in elastic_modes(linkage, forces, stiffness, 1) if mode.verdict == "unstable"]


def _mode(linkage: Linkage, forces: Floats, motion: Floats, stiffness: Floats | None) -> Mode:
    """The mode of a unit motion (nodes, dimension). Its sign makes its largest component positive."""
    leading = motion.ravel()[np.argmax(np.abs(motion) > 0.999 * largest(motion))]
    motion = np.where(np.abs(motion) < (1e-14 if stiffness is None else 1e-17), 0.0, motion * np.sign(leading))
    frame, lengths, apart = linkage.frame, linkage.lengths, linkage.apart(motion)
    units = frame.units[: len(lengths)]
    stretches = np.einsum("ij,ij->i", apart, units)
    across = apart if stiffness is None else apart - stretches[:, None] * units
    rotations = (cross(units, across) if motion.shape[1] == 2 else norms(across)) / lengths
    rotations[np.abs(rotations) < 1e-11 * largest(rotations)] = 0.0
    pulls, shares = across * (forces / lengths)[:, None], forces * lengths * rotations**2
    props = linkage.columns[:, None] * motion
    elastic = 0 if stiffness is None else (stiffness / lengths) @ stretches**2
    total = float(shares.sum() + (props * motion).sum() + elastic)
    # The sum is zero if an error in the drawing, within its tolerance, could cancel it.
    doubt = min(max(1e-9, 10 * frame.tolerance / frame.typical_length), 0.1) * float(np.abs(shares).sum())
    doubt += 1e-11 * largest(forces / lengths) + (0 if stiffness is None else 1e-26 * largest(stiffness / lengths))
    word = "neutral" if abs(total) <= doubt else "stable" if total > 0 else "unstable"
    product = sum_rows(linkage.bars.T.ravel(), np.concatenate([-pulls, pulls]), len(motion))
    return Mode(word, total, motion, product + props + 0.0, rotations + 0.0, shares + 0.0, pulls + 0.0)


def verdict(modes: Sequence[Mode]) -> str:
    """That of the worst mode."""
    words = {mode.verdict for mode in modes}
    return next((word for word in ("unstable", "neutral", "stable") if word in words), "rigid")
