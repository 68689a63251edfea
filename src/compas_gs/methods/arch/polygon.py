"""A line of thrust as a funicular polygon, which is a structure of bars."""

from __future__ import annotations

import numpy as np

from compas_gs.core.arrays import Floats, Ints, cross, largest, norms
from compas_gs.errors import EquilibriumError
from compas_gs.methods.arch.ring import Ring
from compas_gs.methods.arch.thrust import ThrustLine
from compas_gs.methods.funicular.polygon import Condition, find_polygon
from compas_gs.methods.funicular.strings import Forces
from compas_gs.methods.funicular.structure import Truss


def thrust_polygon(ring: Ring, loads: Floats, line: ThrustLine) -> tuple[Truss, Ints] | None:
    """The polygon whose bars lie along the forces on the joints. They meet on the line of each voussoir's load.

    It is pinned where the line passes the springings. If the first or the last corner lies beyond that point, the
    pin slides out past it along the reaction, so that the end bar is a strut.

    Parameters
    ----------
    loads : (voussoirs, 3)
        The force on each, and its moment about the ring's origin.

    Returns
    -------
    The polygon, and the (voussoirs,) node of each load. None if a force on a joint is parallel to the next load, or
    so nearly that they meet far from the arch.
    """
    sizes, centres = norms(loads[:, :2]), ring.voussoirs.mean(axis=1)
    loaded = sizes > 1e-12 * largest(sizes)
    if not loaded.any():
        return None
    vectors, centres = loads[loaded, :2], centres[loaded]
    arms = (loads[loaded, 2] - cross(centres - ring.origin, vectors)) / sizes[loaded]
    forces = Forces(centres + (arms / sizes[loaded])[:, None] * vectors[:, ::-1] * [1, -1], vectors)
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
    node_of = np.zeros(len(loads), int)
    node_of[loaded] = polygon.corner_of
    return truss, node_of
