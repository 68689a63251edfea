"""The shape of a shell from its stress function (Konstantatou 2019, 5.2.2), or of a net from its force densities."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Mask, largest, norms, sum_rows
from compas_gs.core.kinks import kink_forces
from compas_gs.core.surface import Surface
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.methods.shell.brief import Brief
from compas_gs.methods.shell.force_density import Net
from compas_gs.methods.shell.heights import to_plane
from compas_gs.methods.shell.loading import gained_areas, tributary_areas
from compas_gs.methods.shell.sensitivity import Sensitivity, sensitivity
from compas_gs.model.model import Load, Support
from compas_gs.plain import Entry
from compas_gs.statics.state import State, checked_state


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
    surface: Surface, slopes: Floats, fixed: Mask, levels: Floats, loads: Floats, rise: float | None, self_weight: float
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


class Found(NamedTuple):
    """A shape in equilibrium. `scale` is the factor on the stress function that gave the rise."""

    state: State
    densities: Floats
    sensitivity: Sensitivity
    scale: float = 1.0
    unloaded: Floats | None = None
    """The heights of a shell without loads."""


def _nodal(brief: Brief) -> Floats:
    nodes = np.array([load.node for load in brief.loads], int)
    return sum_rows(nodes, np.array([load.force for load in brief.loads], float).reshape(-1, 3), len(brief.levels))


def find_net(brief: Brief) -> Found:
    assert brief.densities is not None
    net, loads = Net(brief.model.bars, brief.densities, brief.is_fixed), _nodal(brief)
    nodes = net.shape(np.column_stack([brief.model.nodes[:, :2], brief.levels]), loads)
    state = _state(brief, nodes, brief.densities, brief.loads)
    return Found(state, brief.densities, sensitivity(net, nodes, loads, brief.model.precision(), None))


def find_shell(brief: Brief, data: Entry) -> Found:
    """Under the file's loads and rise. The loads of the result are the point loads, then one per node for the rest."""
    surface, heights, points, fixed = brief.surface, brief.heights, _nodal(brief), brief.is_fixed
    assert surface is not None and heights is not None
    if largest(to_plane(heights, surface.nodes, np.unique(surface.bars))) <= 1e-9 * largest(heights):
        problem = "No shape: the stress function is plane, so no bar has a force. Curve it, or take a `preset`."
        raise EquilibriumError("singular", problem, {"nodes": np.flatnonzero(~fixed).tolist()})
    if sideways := np.flatnonzero(points[:, :2].any(axis=1) & ~fixed).tolist():
        remedy = "A stress function carries only vertical loads. For others, give force_densities."
        raise InputError("invalid_value", f"The load on node {sideways[0]} has a horizontal part. {remedy}")
    area_load, self_weight = data.get("area_load", 0.0), data.get("self_weight", 0.0)
    areas = tributary_areas(surface) if area_load or self_weight else np.zeros(len(fixed))
    slopes, flat = surface.fit(heights)[0], points[:, 2] - (area_load + self_weight) * areas
    shape = find_shape(surface, slopes, fixed, brief.levels, flat, data.get("rise"), self_weight)
    spread = enumerate((shape.loads - points[:, 2]).tolist())
    loads = (*brief.loads, *(Load(node, (0.0, 0.0, size)) for node, size in spread if areas[node]))
    nodes, unscaled = np.column_stack([surface.nodes, shape.levels]), shape.loads[:, None] / shape.scale
    state = _state(brief, nodes, shape.densities, loads)
    measured = sensitivity(shape.net, nodes, unscaled, brief.model.precision(), (surface, slopes))
    return Found(state, shape.densities, measured, shape.scale, shape.unloaded)


def _state(brief: Brief, nodes: Floats, densities: Floats, loads: tuple[Load, ...]) -> State:
    others = {"force_densities": densities.tolist(), **({"faces": brief.faces} if brief.faces else {})}
    pins = tuple(Support(node, "pin") for node in brief.fixed)
    model = replace(brief.model, nodes=nodes, supports=pins, loads=loads, others=others)
    if model.lengths.min(initial=np.inf) <= 1e-12 * largest(np.ptp(nodes, axis=0)):
        bar = int(model.lengths.argmin())
        raise EquilibriumError("singular", f"No shape: bar {bar} shrinks to nothing. Load or support its ends.")
    return checked_state(model, densities * model.lengths)
