"""A line of thrust as a funicular polygon, which is a structure of bars."""

from __future__ import annotations

import numpy as np

from compas_gs.core.arrays import Floats, Ints, largest, norms, sum_rows
from compas_gs.errors import EquilibriumError
from compas_gs.methods.arch.ring import Ring
from compas_gs.methods.arch.thrust import ThrustLine
from compas_gs.methods.funicular.polygon import Condition, Truss, find_polygon
from compas_gs.methods.funicular.strings import Forces


def thrust_polygon(ring: Ring, loads: Floats, line: ThrustLine) -> tuple[Truss, Ints] | None:
    """The polygon whose bars lie along the forces on the joints. They meet on the line of each voussoir's load.

    It is pinned where the line passes the springings. If the first or the last corner lies beyond that point, the
    pin slides out past it along the reaction, so that the end bar is a strut. Where the lines of two loads are not
    in the order of their voussoirs, the bar between them would double back as a tie, so their resultant acts
    in their place.

    Parameters
    ----------
    loads : (voussoirs, 3)
        The force on each, and its moment about the ring's origin.

    Returns
    -------
    The polygon, and the (voussoirs,) node of each load. None if a force on a joint is parallel to the next load, or
    so nearly that they meet far from the arch.
    """
    sizes = norms(loads[:, :2])
    loaded = sizes > 1e-12 * largest(sizes)
    groups = np.arange(loaded.sum())
    while len(groups):
        found = _polygon(ring, sum_rows(groups, loads[loaded], groups[-1] + 1), line)
        if found is None:
            break
        truss, node_of = found[0], np.zeros(len(loads), int)
        node_of[loaded] = corners = found[1][groups]
        if not (truss.forces > 0).any():
            return truss, node_of
        is_tie = np.append(truss.forces > 0, False)
        is_apart = (np.diff(corners) > 0) & ~is_tie[corners[:-1]]
        if is_apart.sum() == groups[-1]:
            break
        groups = np.append(0, np.cumsum(is_apart))
    return None


def _polygon(ring: Ring, loads: Floats, line: ThrustLine) -> tuple[Truss, Ints] | None:
    vectors, squares = loads[:, :2], norms(loads[:, :2]) ** 2
    if not squares.all():
        return None
    forces = Forces(ring.origin + (loads[:, 2] / squares)[:, None] * vectors[:, ::-1] * [1, -1], vectors)
    try:
        polygon, _ = find_polygon(forces, line.points[[0, -1]], Condition("pole", -line.forces[0]), ordered=True)
    except EquilibriumError:
        return None
    truss = Truss.of(polygon)
    if largest(truss.nodes - ring.origin) > 100 * ring.size:
        return None
    for end, corner in ((0, 1), (-1, -2)):
        if truss.forces[end] > 0 and not truss.loads[end].any():
            truss.nodes[end] = 2 * truss.nodes[corner] - truss.nodes[end]
            truss.forces[end] *= -1
    return truss, polygon.corner_of
