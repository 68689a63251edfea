"""What is minimised: the volume of bars that are each just strong enough for their worst force."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from compas_gs.core.arrays import Floats, Mask, largest
from compas_gs.core.frame import Frame
from compas_gs.core.programs import linear_program
from compas_gs.errors import InputError
from compas_gs.model.schema import DesignEntry


class Material(NamedTuple):
    """A strut's stress is `compression / (1 + softening L²)`: Rankine's formula, for one radius of gyration."""

    tension: float = 1.0
    compression: float = 1.0
    softening: float = 0.0

    @classmethod
    def of(cls, design: DesignEntry) -> Material:
        tension = design.get("tension_stress") or design.get("compression_stress", 1.0)
        compression = design.get("compression_stress", tension)
        modulus, gyration = design.get("modulus"), design.get("gyration")
        if not (modulus or gyration):
            return cls(tension, compression)
        if not (modulus and gyration and design.keys() & {"tension_stress", "compression_stress"}):
            raise InputError("missing_key", "Slenderness needs `modulus`, `gyration`, and `fc` or `fy`. Give all.")
        return cls(tension, compression, compression / (math.pi**2 * modulus * gyration**2))

    def strengths(self, lengths: Floats) -> tuple[Floats, Floats]:
        return np.full(len(lengths), self.tension), self.compression / (1 + self.softening * lengths**2)

    def areas(self, forces: Floats, lengths: Floats) -> Floats:
        """`forces` has a row for each load case."""
        pull, push = self.strengths(lengths)
        return np.maximum(forces / pull, -forces / push).max(axis=0) + 0.0


def best_forces(frame: Frame, unknown: Mask, given: Floats, material: Material) -> Floats | None:
    """The plastic design of a fixed shape, as a linear program (Dorn, Gomory & Greenberg 1964).

    Minimise Σ a L over the areas a and the forces F of every case, with each case in equilibrium and −fc a ≤ F ≤ fy a.

    Parameters
    ----------
    unknown : (members,)
        Those whose forces are chosen. Every bar is one.
    given : (cases, members)
        The forces of the others.

    Returns
    -------
    (cases, bars) the forces, or None if a case has no equilibrium.
    """
    bars, cases, matrix = len(frame.bars), len(given), frame.matrix[:, unknown]
    loads, lengths = np.array([frame.resultants(row).ravel() for row in given]), frame.lengths[:bars]
    scale, pick = largest(loads) or 1.0, sparse.eye(bars, matrix.shape[1])
    (pull, push), every = material.strengths(lengths), sparse.identity(cases)
    needs = sparse.vstack([sparse.diags(material.tension / pull) @ pick, sparse.diags(-material.tension / push) @ pick])
    below = sparse.hstack([sparse.kron(every, needs), -sparse.vstack([sparse.identity(bars)] * 2 * cases)])
    equal = sparse.hstack([sparse.kron(every, matrix), sparse.csr_matrix((loads.size, bars))])
    costs = np.concatenate([np.zeros(cases * matrix.shape[1]), lengths / lengths.mean()])
    optimum = linear_program(costs, (below, np.zeros(2 * cases * bars)), (equal, -loads.ravel() / scale)).point
    return None if optimum is None else scale * optimum[:-bars].reshape(cases, -1)[:, :bars]


def load_factor(
    frame: Frame, unknown: Mask, given: Floats, areas: Floats, material: Material
) -> tuple[float, Floats] | None:
    """The plastic load factor of bars with given areas, as a linear program.

    Maximise λ, with forces F in equilibrium with λ times the loads, and −fc a ≤ F ≤ fy a.

    Parameters
    ----------
    unknown, given : (members,)
        Those whose forces are chosen, and the forces of the others.
    areas : (bars,)

    Returns
    -------
    λ and the forces (bars,), or None if λ has no bound.
    """
    loads, (pull, push) = frame.resultants(given).ravel(), material.strengths(frame.lengths[: len(areas)])
    scale = largest(loads) or 1.0
    free = [(None, None)] * (int(unknown.sum()) - len(areas))
    bounds = [*zip(-areas * push / scale, areas * pull / scale), *free, (0, None)]
    matrix = sparse.hstack([frame.matrix[:, unknown], loads[:, None] / scale])
    optimum = linear_program(np.append(np.zeros(len(bounds) - 1), -1.0), None, (matrix, 0 * loads), bounds).point
    return None if optimum is None else (float(optimum[-1]), scale * optimum[: len(areas)])
