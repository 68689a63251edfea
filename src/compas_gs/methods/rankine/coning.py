"""Gives a structure more cells by joining its boundary to an apex (Konstantatou 2019, 3.2.3 and fig. 6.4)."""

from __future__ import annotations

import networkx
import numpy as np
from scipy.optimize import least_squares

from compas_gs.core.arrays import Floats, Ints, largest, norms, unit_rows
from compas_gs.errors import CompasGSError, EquilibriumError
from compas_gs.methods.rankine.cells import Complex, Ring, edges_of
from compas_gs.methods.rankine.polytope import Polytope
from compas_gs.sheet import sides


def one_cell(nodes: Floats, bars: Ints, tolerance: float) -> Complex | None:
    """The polyhedron whose edges are the bars, if there is one with plane faces and a volume."""
    graph = networkx.Graph(bars.tolist())
    embedding = networkx.check_planarity(graph)[1]
    is_simple = len(graph) == len(nodes) and graph.size() == len(bars) and all(len(graph[node]) > 2 for node in graph)
    if not (isinstance(embedding, networkx.PlanarEmbedding) and is_simple and networkx.is_biconnected(graph)):
        return None
    seen: set[tuple[int, int]] = set()
    faces = [embedding.traverse_face(*side, seen) for side in embedding.edges() if side not in seen]
    try:
        cell = Complex(nodes, [faces])
        cell.require_plane_faces(tolerance)
    except CompasGSError:
        return None
    return cell if cell.volumes[0] > 1e-9 * largest(np.ptp(nodes, axis=0)) ** 3 else None


def cones(skin: list[Ring], apex: int) -> list[list[Ring]]:
    return [[ring, *([second, first, apex] for first, second in sides(ring))] for ring in skin]


def coned(nodes: Floats, bars: Ints, skin: list[Ring], tolerance: float) -> tuple[Polytope, bool]:
    """One cell, cut into a cone per face, and whether its apex leaves the spokes without force.

    The only lifting raises the apex. Its position is sought by least squares on the spokes' share of the forces.
    """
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
        is_idle = largest(spokes(start)) < 1e-12
        offset = start if is_idle else least_squares(spokes, start, xtol=1e-15, gtol=1e-15, max_nfev=30).x
        # An apex on a face, or far away, makes the spokes' forces only look small.
        is_idle = largest(spokes(offset)) < min(1e-10 + 4 * tolerance / size, 1) and largest(offset) < 10
        if is_idle and largest(norms(at(offset).points(heights)[:-1]) * size) < 1e3:
            return at(offset), True
    return at(next((start for start in starts if largest(spokes(start)) < 1), starts[0])), False


def meeting_point(nodes: Floats, pulls: Floats, tolerance: float) -> Floats | None:
    """Where the lines of action of the (n, 3) forces on the nodes all meet, if they do, and not at a node."""
    loaded = norms(pulls) > 1e-10 * largest(pulls)
    units, points = unit_rows(pulls[loaded]), nodes[loaded] - nodes.mean(axis=0)
    across = np.eye(3) - units[:, :, None] * units[:, None]
    point, _, rank, _ = np.linalg.lstsq(across.reshape(-1, 3), np.einsum("ijk,ik->ij", across, points).ravel(), 1e-7)
    misses, point = np.einsum("ijk,ik->ij", across, points - point), point + nodes.mean(axis=0)
    return point if rank == 3 and largest(misses) <= tolerance < norms(nodes - point).min() / 100 else None
