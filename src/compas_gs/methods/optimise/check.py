"""A design against its model: the rules that it must keep, its equilibrium in each case, and its volume."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices, node_sums
from compas_gs.plain import Json

LIMIT = 1e-6
SHORTEST = 0.01


class Problem(NamedTuple):
    """What was asked. `design` holds the rules, and `free` the nodes that may move, as in a model file."""

    nodes: Array
    """(n, d) as drawn."""
    bars: Indices
    loads: Array
    """(cases, n, d)"""
    reactions: Sequence[tuple[int, Array]]
    """The node and the direction of each reaction that may take any size."""
    free: Sequence[Mapping[str, Json]]
    design: Mapping[str, Json]
    tolerance: float

    def spans(self, nodes: Array) -> tuple[Array, Array]:
        """The direction and the length of each bar."""
        spans = nodes[self.bars[:, 1]] - nodes[self.bars[:, 0]]
        lengths = np.linalg.norm(spans, axis=1)
        return spans / lengths[:, None], lengths

    def shortest(self) -> Array:
        return np.maximum(SHORTEST * self.spans(self.nodes)[1], self.design.get("min_length", 0.0))

    def compliances(self, lengths: Array) -> tuple[float, Array, Array]:
        """The area per force of a tie and of a strut, and the rate of the latter with length (Rankine's formula)."""
        design = self.design
        tension = design.get("tension_stress", design.get("compression_stress", 1.0))
        euler = np.pi**2 * design.get("modulus", np.inf) * design.get("gyration", 1.0) ** 2
        return 1 / tension, 1 / design.get("compression_stress", tension) + lengths**2 / euler, 2 * lengths / euler

    def areas(self, nodes: Array, forces: Array) -> Array:
        tie, strut, _ = self.compliances(self.spans(nodes)[1])
        return np.maximum(forces * tie, -forces * strut).max(axis=0)

    def ways(self) -> dict[int, Array]:
        """For each free node, the directions (k, d) in which it may move."""
        unit = np.eye(self.nodes.shape[1])
        return {
            entry["node"]: np.array([entry["along"]]) / np.linalg.norm(entry["along"]) if "along" in entry else unit
            for entry in self.free
        }

    def region(self) -> shapely.Polygon:
        """The outline less its holes. A ring ends where its first corner comes again."""
        points, rings = [tuple(point) for point in self.design["within"]], []
        while len(set(points)) > 2:
            end = points.index(points[0], 3) if points[0] in points[3:] else len(points)
            rings.append(points[:end])
            points = points[end + 1 :]
        return shapely.Polygon(rings[0], rings[1:])

    def images(self, nodes: Array, axis: int) -> tuple[Array, Indices]:
        """How far the mirror image of each node is from a node, and which that is."""
        mirrored = nodes.copy()
        mirrored[:, axis] = nodes[:, axis].min() + nodes[:, axis].max() - nodes[:, axis]
        gaps, partners = KDTree(nodes).query(mirrored)
        return np.asarray(gaps), np.asarray(partners)

    def chords(self) -> Indices:
        """(k, 3) each inner node of a straight chord, between the chord's ends."""
        rows = [(chord[0], node, chord[-1]) for chord in self.design.get("straight", []) for node in chord[1:-1]]
        return np.array(rows, np.intp).reshape(-1, 3)


def _worst(claim: str, errors: Array, noun: str, limit: float = LIMIT) -> Check:
    return Check(claim, float(errors.max(initial=0.0)), limit, f"{noun} {errors.argmax()}" if len(errors) else "")


def rules(problem: Problem, nodes: Array, excused: Sequence[int] = ()) -> Iterator[Check]:
    """`excused` are the bars of which the answer says that they leave the outline."""
    design, size, moves = problem.design, float(np.ptp(problem.nodes, axis=0).max()), nodes - problem.nodes
    for node, ways in problem.ways().items():
        moves[node] -= ways.T @ (ways @ moves[node])
    yield _worst("fixed nodes", np.linalg.norm(moves, axis=1) / size, "node")
    yield _worst("least lengths", (problem.shortest() - problem.spans(nodes)[1]) / size, "bar")
    if "depth" in design:
        yield Check("depth", max(float(np.ptp(nodes[:, -1])) - design["depth"], 0.0) / size, LIMIT)
    rounding = LIMIT + 4 * problem.tolerance / size
    for letter in design.get("symmetry", ""):
        yield _worst("symmetry", problem.images(nodes, "xyz".index(letter))[0] / size, "node", rounding)
    for first, node, last in problem.chords():
        chord, offset = nodes[last] - nodes[first], nodes[node] - nodes[first]
        bend = np.linalg.norm(offset - chord * (chord @ offset) / (chord @ chord))
        yield Check("straight chords", float(bend) / size, rounding, f"node {node}")
    if "within" in design:
        region, free = problem.region().buffer(2 * problem.tolerance + LIMIT * size), sorted(problem.ways())
        outside = np.asarray(shapely.length(shapely.difference(shapely.linestrings(nodes[problem.bars, :2]), region)))
        outside[list(excused)] = 0.0
        yield _worst("outline", outside / size, "bar")
        gaps = np.zeros(len(nodes))
        gaps[free] = shapely.distance(region, shapely.points(nodes[free, :2]))
        yield _worst("outline", gaps / size, "node")


def balance(problem: Problem, nodes: Array, forces: Array, loads: Array) -> Check:
    """Under the loads (n, d), the forces leave nothing that the supports cannot take."""
    pulls = problem.spans(nodes)[0] * forces[:, None]
    residual = loads + node_sums(problem.bars.T.ravel(), np.concatenate([pulls, -pulls]), len(nodes))
    for node in {node for node, _ in problem.reactions}:
        lines = np.array([line for at, line in problem.reactions if at == node]).T
        residual[node] -= lines @ np.linalg.lstsq(lines, residual[node], rcond=1e-9)[0]
    scale = max(np.abs(forces).max(), np.abs(loads).max()) or 1.0
    return _worst("equilibrium", np.abs(residual).max(axis=1) / scale, "node")


def volume(
    problem: Problem, nodes: Array, forces: Array, claimed: float, areas: Array | None = None
) -> Iterator[Check]:
    """The forces (cases, b) balance the loads, and bars that are just strong enough for them have this volume."""
    for own, loads in zip(forces, problem.loads):
        yield balance(problem, nodes, own, loads)
    needed = problem.areas(nodes, forces)
    total = float(needed @ problem.spans(nodes)[1])
    yield Check("load path", abs(total - claimed) / (total or 1.0), LIMIT)
    if areas is not None:
        yield _worst("load path", np.abs(areas - needed) / (needed.max() or 1.0), "bar", 2 * LIMIT)


def carried(problem: Problem, nodes: Array, areas: Array, forces: Array, loads: Array) -> Iterator[Check]:
    """Bars of these areas carry the loads with these forces."""
    excess = (problem.areas(nodes, forces[None]) - areas) / (areas.max() or 1.0)
    yield _worst("other load cases", excess, "bar", 10 * LIMIT)
    if loads.any():
        yield balance(problem, nodes, forces, loads)._replace(claim="other load cases", limit=10 * LIMIT)
