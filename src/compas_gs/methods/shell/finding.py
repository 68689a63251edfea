"""The shape of a shell from its stress function (Konstantatou 2019, 5.2.2)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Mask, largest, norms
from compas_gs.core.kinks import kink_forces
from compas_gs.core.surface import Surface
from compas_gs.errors import EquilibriumError
from compas_gs.methods.shell.force_density import Net
from compas_gs.methods.shell.loading import gained_areas


class Shape(NamedTuple):
    levels: Floats
    """The height of each node of the shell."""
    densities: Floats
    loads: Floats
    """The upward load on each node, self-weight included."""
    scale: float
    """The factor on the stress function that gave the rise."""
    unloaded: Floats
    """The heights without loads, from which the rise is measured."""
    net: Net
    """With the force densities before they were scaled."""


def find_shape(
    surface: Surface,
    slopes: Floats,
    fixed: Mask,
    levels: Floats,
    loads: Floats,
    rise: float | None = None,
    self_weight: float = 0.0,
) -> Shape:
    """Solve D z = p for the heights, where D is the Laplacian of the force densities (Konstantatou 2019, 5.2.2).

    A bar's horizontal force is the change of slope across it, and its force density is that over its length in plan.
    One factorisation serves for the rise, which scales D, and for the self-weight, which is found by iteration.

    Parameters
    ----------
    slopes : (faces, 2)
        The gradient of the stress function.
    fixed, levels : (nodes,)
        Which nodes are held, and at what heights.
    loads : (nodes,)
        Upward. They include the self-weight of the shell if it were flat.
    rise
        The most that the loads are to add to a height. Without one, the stress function keeps its scale.
    self_weight
        Per unit of true surface.
    """
    forces, reactions = kink_forces(surface, slopes, fixed)
    if loose := np.flatnonzero(~fixed & (norms(reactions) > 1e-7 * largest(forces))).tolist():
        problem = f"No equilibrium: the stress function's boundary is not plane, so {wording.named('node', loose)}"
        remedy = "Add supports there, or put that boundary's heights in one plane."
        message = f"{problem} would need a horizontal reaction. {remedy}"
        raise EquilibriumError("unsupported_edge", message, {"nodes": loose})
    bars, nodes = surface.bars, surface.nodes
    densities = forces / norms(nodes.take(bars[:, 1], axis=0) - nodes.take(bars[:, 0], axis=0))
    net, zero = Net(bars, densities, fixed), np.zeros((len(nodes), 1))
    base = net.shape(levels[:, None], zero)[:, 0] if levels.any() else levels
    total, before = loads, np.inf
    for _ in range(500):
        lift = net.deflection(total[:, None])[:, 0]
        if rise is not None and not lift.any():
            raise EquilibriumError("no_rise", "No load acts on a free node, so there is no rise to scale. Add a load.")
        scale = 1.0 if rise is None else largest(lift) / rise
        shape = Shape(base + lift / scale, densities * scale, total, scale, base, net)
        total = loads - self_weight * gained_areas(surface, shape.levels) if self_weight else loads
        change = largest(total - shape.loads)
        if change <= 1e-12 * largest(total):
            return shape
        if change > 1e3 * before:
            break
        before = min(before, change)
    problem = "No equilibrium: the steeper the shell gets, the heavier it is, without end."
    raise EquilibriumError("no_rise", f"{problem} Give a `rise`, or scale up the stress function.")
