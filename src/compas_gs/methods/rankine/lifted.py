"""A stress function with its heights, and the structure and force diagram that it gives."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from compas_gs.core.arrays import Floats, largest, listed, unit_rows
from compas_gs.errors import InputError
from compas_gs.methods.rankine.polytope import Polytope
from compas_gs.methods.rankine.reciprocal import Reciprocal, balanced_state
from compas_gs.methods.rankine.shapes import balanced
from compas_gs.model.model import Load, Model
from compas_gs.model.schema import MethodKeys


@dataclass(frozen=True, eq=False)
class Lifted:
    """A stress function. Its bars are the first `real` ones, then any spokes to an apex, which is the last node."""

    polytope: Polytope
    heights: Floats
    real: int
    sign: int = 1
    """The factor on the areas, which do not change sign with the heights."""
    external: bool = False
    """Whether the spokes stand for external forces."""

    @property
    def forces(self) -> Floats:
        return self.sign * self.polytope.forces(self.heights)

    def reshaped(self, nodes: Floats, heights: Floats) -> Lifted:
        """After a projective map, which keeps the sign of every force, although a mirror turns the faces over."""
        other = replace(self, polytope=self.polytope.moved(nodes), heights=heights)
        return other if other.forces @ self.forces >= 0 else replace(other, sign=-self.sign)


def matching(polytope: Polytope, forces: Floats, real: int, external: bool = False) -> Lifted | None:
    """A stress function that gives these forces (bars,). None if none is found.

    Areas are quadratic in the heights, so this is nonlinear least squares over the liftings, from several starts.
    """
    count, scale = polytope.liftings.count, largest(forces)
    if count == 0 or count * len(forces) > 20_000 or not scale:
        return None
    basis, random = polytope.liftings.basis(), np.random.default_rng(0)
    for attempt in range(2 if count == 1 else 12):
        sign, start = (-1) ** attempt, polytope.dome()[polytope.liftings.independent]
        noise = random.normal(size=count)
        start = start * (1 + noise) if attempt > 1 else start
        unit = largest(start) / np.sqrt(largest(polytope.forces(start @ basis)) or 1.0)

        def residual(mix: Floats, sign: int = sign, unit: float = unit) -> Floats:
            return sign * polytope.forces(unit * mix @ basis) - forces / scale

        fit = least_squares(residual, start / largest(start), xtol=1e-15, ftol=1e-12, gtol=1e-15, max_nfev=40)
        if largest(fit.fun) < 1e-7:
            return Lifted(polytope, unit * np.sqrt(scale) * fit.x @ basis, real, sign, external)
    return None


def along_motion(lifted: Lifted, share: float) -> Lifted:
    """The stress function a share of the way along the balanced motion of its structure."""
    if lifted.external:
        raise InputError("invalid_option", "`motion` needs a self-stressed structure, without loads.")
    polytope, forces = lifted.polytope, lifted.forces
    noise = 1e-7 + 4 * polytope.tolerance / largest(np.ptp(polytope.nodes, axis=0))
    struts = polytope.bars[forces < -noise * largest(forces)]
    return lifted.reshaped(*balanced(polytope.nodes, struts, lifted.heights, share))


def realised(model: Model, lifted: Lifted) -> Reciprocal:
    """The structure of a stress function, and its diagram. Spokes that stand for external forces become loads."""
    polytope, forces, real = lifted.polytope, lifted.forces, lifted.real
    nodes, bars, rings = polytope.nodes, polytope.bars, [list(ring)[:: lifted.sign] for ring in polytope.faces.rings]
    others, loads = MethodKeys(cells=polytope.complex.cells), ()
    if lifted.sign > 0 and not model.prescribed:
        others["heights"] = lifted.heights.tolist()
    if lifted.external:
        spokes = listed(real + np.flatnonzero(np.abs(forces[real:]) > 1e-7 * largest(forces)))
        ends = bars[spokes].min(axis=1)
        pulls = unit_rows(nodes[-1] - nodes[ends]) * forces[spokes, None]
        loads = tuple(Load(node, tuple(pull)) for node, pull in zip(ends.tolist(), pulls.tolist()))
        rings = rings[:real] + [rings[bar][:: 1 if bars[bar, 0] < bars[bar, 1] else -1] for bar in spokes]
        others = MethodKeys(cells=model.others["cells"]) if "cells" in model.others else MethodKeys()
        nodes, bars, forces = nodes[:-1], bars[:real], forces[:real]
    elif len(bars) != len(model.bars):
        model = replace(model, stiffness=None, bar_names=None, bar_lines=None)
    model = replace(model, nodes=nodes, bars=bars, loads=loads, others=others)
    state, slack = balanced_state(model, forces, min(1e-6 + 30 * polytope.tolerance / model.lengths.min(), 0.05))
    return Reciprocal(state, polytope.points(lifted.heights), rings, slack)
