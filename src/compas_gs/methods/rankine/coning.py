"""Gives a structure more cells by joining its boundary to an apex (Konstantatou 2019, 3.2.3 and fig. 6.4)."""

from __future__ import annotations

from typing import Any

import networkx
import numpy as np
from scipy.optimize import least_squares

from compas_gs.core.arrays import Floats, Ints, largest, norms, unit_rows
from compas_gs.errors import EquilibriumError
from compas_gs.methods.rankine.cells import Complex, Ring, edges_of
from compas_gs.methods.rankine.polytope import Polytope
from compas_gs.sheet import sides


def skin_of(bars: Ints, count: int) -> list[Ring] | None:
    """The faces of the polyhedron whose edges are the bars, if they are those of one."""
    graph: Any = networkx.Graph(bars.tolist())
    planar, embedding = networkx.check_planarity(graph)
    if not planar or len(graph) != count or graph.size() != len(bars) or not networkx.is_biconnected(graph):
        return None
    seen: set[tuple[int, int]] = set()
    faces: Any = embedding
    rings = [faces.traverse_face(*side, seen) for side in faces.edges() if side not in seen]
    return rings if min(degree for _, degree in graph.degree()) > 2 else None


def cones(skin: list[Ring], apex: int) -> list[list[Ring]]:
    return [[ring, *([second, first, apex] for first, second in sides(ring))] for ring in skin]


def coned(nodes: Floats, bars: Ints, skin: list[Ring], tolerance: float) -> tuple[Polytope, bool]:
    """One cell, cut into a cone per face. The flag says whether its apex leaves the spokes without force."""
    centre, size, cells = nodes.mean(axis=0), largest(np.ptp(nodes, axis=0)), cones(skin, len(nodes))
    heights, random = np.append(np.zeros(len(nodes)), 1.0), np.random.default_rng(0)
    polytope = Polytope(Complex(np.vstack([nodes, centre]), cells), edges_of(cells, bars), tolerance)

    def at(offset: Floats) -> Polytope:
        return polytope.moved(np.vstack([nodes, centre + size * offset]))

    def spokes(offset: Floats) -> Floats:
        try:
            forces = at(offset).forces(heights)
        except EquilibriumError:
            return np.ones(len(nodes))
        return forces[len(bars) :] / (np.linalg.norm(forces) or 1.0)

    starts = [np.zeros(3), *random.normal(size=(7 if len(bars) < 300 else 1, 3)) / 8]
    for start in starts:
        offset = (
            start
            if largest(spokes(start)) < 1e-12
            else least_squares(spokes, start, xtol=1e-15, gtol=1e-15, max_nfev=30).x
        )
        # An apex on a face, or far away, makes the spokes' forces only look small.
        slopes = norms(at(offset).points(heights)[:-1]) * size if largest(spokes(offset)) < 1 else np.array([np.inf])
        if largest(spokes(offset)) < 1e-10 + 4 * tolerance / size and slopes.max() < 1e3 and largest(offset) < 10:
            return at(offset), True
    return at(next((start for start in starts if largest(spokes(start)) < 1), starts[0])), False


def meeting_point(nodes: Floats, pulls: Floats, tolerance: float) -> Floats | None:
    """Where the lines of action of the (n, 3) forces on the nodes all meet, if they do, and not at a node."""
    loaded = norms(pulls) > 1e-10 * largest(pulls)
    units, points = unit_rows(pulls[loaded]), nodes[loaded] - nodes.mean(axis=0)
    across = np.eye(3) - units[:, :, None] * units[:, None]
    found, _, rank, _ = np.linalg.lstsq(across.reshape(-1, 3), np.einsum("ijk,ik->ij", across, points).ravel(), 1e-7)
    misses, found = np.einsum("ijk,ik->ij", across, points - found), found + nodes.mean(axis=0)
    return found if rank == 3 and largest(misses) <= tolerance < norms(nodes - found).min() / 100 else None
