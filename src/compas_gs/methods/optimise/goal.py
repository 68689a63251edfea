"""What is minimised: the volume of bars that are each just strong enough for their worst force."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from compas_gs.core.arrays import Floats, Mask, largest
from compas_gs.core.frame import Frame
from compas_gs.core.programs import least
from compas_gs.errors import InputError


class Material(NamedTuple):
    """A strut's stress is `compression / (1 + softening L²)`: Rankine's formula, for one radius of gyration."""

    tension: float = 1.0
    compression: float = 1.0
    softening: float = 0.0

    @classmethod
    def of(cls, design: Mapping[str, Any]) -> Material:
        tension = design.get("tension_stress") or design.get("compression_stress", 1.0)
        compression = design.get("compression_stress", tension)
        if not design.keys() & {"modulus", "gyration"}:
            return cls(tension, compression)
        if not (design.keys() >= {"modulus", "gyration"} and design.keys() & {"tension_stress", "compression_stress"}):
            raise InputError("missing_key", "Slenderness needs a modulus, a radius of gyration and a stress. Give all.")
        return cls(tension, compression, compression / (math.pi**2 * design["modulus"] * design["gyration"] ** 2))

    def strengths(self, lengths: Floats) -> tuple[Floats, Floats]:
        return np.full(len(lengths), self.tension), self.compression / (1 + self.softening * lengths**2)

    def areas(self, forces: Floats, lengths: Floats) -> Floats:
        """`forces` has a row for each load case."""
        pull, push = self.strengths(lengths)
        return np.maximum(forces / pull, -forces / push).max(axis=0) + 0.0


def best_forces(frame: Frame, unknown: Mask, given: Floats, material: Material) -> Floats | None:
    """Of all equilibria of a frame, one for each row of `given` forces, those that need the least volume together."""
    bars, cases, matrix = len(frame.bars), len(given), frame.matrix[:, unknown]
    loads, lengths = np.array([frame.resultants(row).ravel() for row in given]), frame.lengths[:bars]
    scale, pick = largest(loads) or 1.0, sparse.eye(bars, matrix.shape[1])
    weights = [
        sparse.diags(sign * material.tension / strength) @ pick
        for sign, strength in zip((1, -1), material.strengths(lengths))
    ]
    every = sparse.identity(cases)
    below = sparse.hstack(
        [sparse.kron(every, sparse.vstack(weights)), -sparse.vstack([sparse.identity(bars)] * 2 * cases)]
    )
    equal = sparse.hstack([sparse.kron(every, matrix), sparse.csr_matrix((loads.size, bars))])
    costs = np.concatenate([np.zeros(cases * matrix.shape[1]), lengths / lengths.mean()])
    found = least(costs, (below, np.zeros(2 * cases * bars)), (equal, -loads.ravel() / scale)).point
    return None if found is None else scale * found[:-bars].reshape(cases, -1)[:, :bars]


def load_factor(
    frame: Frame, unknown: Mask, given: Floats, areas: Floats, material: Material
) -> tuple[float, Floats] | None:
    """How many times some loads bars of these areas carry plastically, and their forces then. None if any number."""
    loads, (pull, push) = frame.resultants(given).ravel(), material.strengths(frame.lengths[: len(areas)])
    scale = largest(loads) or 1.0
    free = [(None, None)] * (int(unknown.sum()) - len(areas))
    bounds = [*zip(-areas * push / scale, areas * pull / scale), *free, (0, None)]
    matrix = sparse.hstack([frame.matrix[:, unknown], loads[:, None] / scale])
    found = least(np.append(np.zeros(len(bounds) - 1), -1.0), None, (matrix, 0 * loads), bounds).point
    return None if found is None else (float(found[-1]), scale * found[: len(areas)])
