"""The first-order response to changes of length and to small added loads (McRobie, Millar & Baker 2021, 6)."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest
from compas_gs.core.compensated import dot_rows, two_sum
from compas_gs.core.factor import AugmentedFactor, ill_conditioned
from compas_gs.errors import EquilibriumError
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.spectrum import mixed_factors

Response = tuple[Floats, Floats]
"""The displacements, and the changes of force."""


def _stretches(linkage: Linkage, motion: Floats) -> Floats:
    """In twice the precision, since a stiff part that swings on soft bars stretches by less than its round-off."""
    first, second = linkage.bars.T
    spans, apart = (two_sum(rows[second], -rows[first]) for rows in (linkage.frame.nodes, motion))
    return dot_rows(spans, apart) / linkage.lengths


def respond(linkage: Linkage, forces: Floats, stiffness: Floats | None, changes: Floats, loads: Floats) -> Response:
    """Equilibrium in the displaced shape, to first order, with each bar longer by its change.

    The mixed equations G u + Cᵀ t = loads and C u − (L / EA) t = changes are solved by iterative refinement. G is the
    geometric stiffness, and C the compatibility matrix.

    Parameters
    ----------
    forces, changes : (bars,)
        The forces before, and the change of each bar's unstressed length.
    stiffness : (bars,)
        EA. None for rigid bars.
    loads : (nodes, dimension)
        Those that are added.

    Returns
    -------
    The displacements u (nodes, dimension), and the changes of force t (bars,).
    """
    rigid, stretch, lengths = linkage.rigid, linkage.stretch @ linkage.allowed, linkage.lengths
    pushes, geometric = linkage.allowed.T @ loads.ravel(), linkage.geometric_stiffness(forces)
    if largest(rigid.T @ pushes) > 1e-9 * largest(loads):
        raise EquilibriumError("mechanism", "No response: the added loads do not balance, and nothing supports them.")
    if stiffness is None:
        unit = max(largest(forces), largest(loads)) / linkage.frame.typical_length or 1.0
        flexibility, regularisation = np.zeros(len(lengths)), np.full(len(lengths), 1e-13)
    else:
        unit = max(largest(geometric.data), float((stiffness / lengths).min(initial=np.inf)))
        flexibility = regularisation = unit * lengths / stiffness
    border = sparse.vstack([stretch, sparse.csr_matrix(rigid.T)])
    lu = mixed_factors(geometric / unit, border, np.concatenate([regularisation, np.zeros(rigid.shape[1])]))
    moves, (tensions, stretches), converged = np.zeros(len(pushes)), np.zeros((2, len(lengths))), False
    for _ in range(12):
        residual = (pushes - geometric @ moves) / unit - stretch.T @ tensions
        step = lu.solve(np.concatenate([residual, changes + flexibility * tensions - stretches, -rigid.T @ moves]))
        move, tension = step[: len(pushes)], step[len(pushes) :][: len(lengths)]
        moves, tensions = moves + move, tensions + tension
        stretches = stretches + _stretches(linkage, linkage.spread(move))
        scale = largest(pushes) / unit + largest(geometric @ moves) / unit + 1e-9 * largest(changes)
        converged = largest(move) <= 1e-9 * largest(moves) + 1e-15 * scale
        if stiffness is not None:
            converged = converged and largest(tension) <= 1e-9 * max(largest(tensions), scale)
        if converged:
            break
    if stiffness is not None:
        if not converged:
            raise ill_conditioned()
        return linkage.spread(moves) + 0.0, tensions * unit + 0.0
    misfit = np.abs(stretches - changes)
    if largest(misfit) > 1e-9 * largest(changes) + 1e-12 * largest(loads) / unit + 1e-7 * largest(moves):
        bars = wording.named("bar", np.flatnonzero(misfit > 0.01 * largest(misfit)).tolist())
        problem = f"No response: {bars} would have to stretch, and without EA they are rigid. Give the model EA."
        raise EquilibriumError("conflict", problem)
    moves = np.where(np.abs(moves) > 1e-15 * largest(loads) / unit, moves, 0.0)
    # Rigid bars are the limit of equal, very stiff ones, which share a load with the least sum of L t².
    carried = pushes - geometric @ moves
    factor = AugmentedFactor(stretch.T, lengths / largest(lengths), 1e-10, broad=False)
    return linkage.spread(moves) + 0.0, factor.solve(carried - rigid @ (rigid.T @ carried), refine=True) + 0.0
