"""Redirects a thrust line that leaves a frame, by struts and ties inside the material."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy import sparse

from compas_gs import limits, wording
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.core.frame import Frame
from compas_gs.core.programs import linear_program
from compas_gs.core.regions import region
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.methods.funicular.polygon import Polygon, Truss


def redirect(polygon: Polygon, outline: Floats, cover: float, hinges: Sequence[Floats]) -> Truss | None:
    """The struts and ties of least Σ |F| L with the loads and reactions of the thrust line. None if that fits.

    It is the linear program of a ground structure: minimise Σ (L + c) (t + s), with A (t − s) = −p and t, s ≥ 0.
    The nodes on offer are the corners of the outline, and the places where each load enters and leaves it.

    Parameters
    ----------
    outline : (corners, 2)
    cover
        How far inside the outline those nodes lie.
    hinges
        Points that are nodes too.

    Returns
    -------
    The bars that carry force. The first two nodes are the ends of the thrust line.
    """
    material, size = region(outline, (), "outline"), largest(np.ptp(outline, axis=0))
    loose = material.buffer(1e-7 * size)
    for point in (*polygon.points[[0, -1]], *hinges):
        if not loose.covers(shapely.Point(point)):
            problem = f"The support or hinge at {wording.point(point)} is out of reach: it lies outside the outline."
            raise EquilibriumError("out_of_reach", f"{problem} Move it onto the material.")
    if loose.covers(shapely.LineString(polygon.points)):
        return None
    core = material.buffer(-cover, join_style="mitre") if cover else material
    if core.is_empty:
        raise InputError("invalid_value", f"A cover of {cover:g} leaves nothing of the outline. Give less.")
    points, loaded = [*polygon.points[[0, -1]], *hinges], [0]
    for corner, load in zip(polygon.points[1:-1], polygon.loads[1:-1]):
        line = shapely.LineString(corner + np.outer([-1, 1], unit_rows(load)) * (size + largest(corner - outline)) * 3)
        hits = shapely.get_coordinates(core.intersection(line))
        hits = hits if len(hits) else shapely.get_coordinates(material.intersection(line))
        if load.any() and not len(hits):
            problem = f"The load through {wording.point(corner)} misses the outline."
            raise InputError("load_off_structure", f"{problem} Move it.")
        loaded.append(len(points) if len(hits) else 0)
        points += list(hits[np.argsort(hits @ load)])
    points = np.concatenate([points, shapely.get_coordinates(core)])
    limits.require_within(len(points), 600, "corners and loads on the outline", "Give fewer `segments`.")
    same = (norms(points[:, None] - points) <= 1e-6 * size).argmax(axis=1)
    kept, number = np.unique(same, return_inverse=True)
    nodes, loads = points[kept], np.zeros((len(kept), 2))
    np.add.at(loads, number[[*loaded, 1]], polygon.loads)
    bars = np.column_stack(np.triu_indices(len(nodes), 1))
    shapely.prepare(loose)
    bars = bars[shapely.covers(loose, shapely.linestrings(nodes[bars]))]
    frame = Frame(nodes, bars, np.zeros(0, int), np.zeros((0, 2)), np.zeros(0), 0.0)
    external = loads + np.pad(polygon.reactions, ((0, len(nodes) - 2), (0, 0)))
    # Each bar costs a little for its joints, so that of equal layouts the one with the fewest is taken.
    costs, scale = np.tile(frame.lengths / size + 0.01, 2), largest(external)
    balance = sparse.hstack([frame.matrix, -frame.matrix]), -external.ravel() / scale
    unknowns = linear_program(costs, None, balance, (0, None)).point
    if unknowns is None:
        problem = "No struts and ties in the outline carry the loads. It may narrow to a hinge that the line misses."
        raise EquilibriumError("no_equilibrium", f"{problem} Lead the line through that place, or give less `cover`.")
    forces = (unknowns[: len(bars)] - unknowns[len(bars) :]) * scale
    acting = np.abs(forces) > 1e-9 * scale
    used = np.unique(np.append(bars[acting], [0, 1]))
    return Truss(nodes[used], np.searchsorted(used, bars[acting]), forces[acting], loads[used], (0, 1))
