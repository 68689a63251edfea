"""What a shell or a net claims besides equilibrium: that its loads, supports, plan and forces are those asked for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
import shapely

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices, node_sums
from compas_gs.plain import Entry

LIMIT = 1e-6
SAMPLES = 8
"""The share of the area load is worked out afresh for so many nodes."""


@dataclass(frozen=True, eq=False)
class Answer:
    nodes: Array
    """(n, 3)"""
    bars: Indices
    forces: Array
    densities: Array
    faces: Sequence[Sequence[int]]
    loaded: Indices
    """The node of each load."""
    loads: Array
    supports: Indices

    @property
    def size(self) -> float:
        return float(np.ptp(self.nodes, axis=0).max())

    @cached_property
    def sides(self) -> tuple[Indices, Indices, Indices]:
        """The start, the end and the face of each side."""
        sizes = np.array([len(face) for face in self.faces])
        starts = np.fromiter(chain.from_iterable(self.faces), np.intp)
        following = np.arange(len(starts)) + 1
        following[np.cumsum(sizes) - 1] -= sizes
        return starts, starts[following], np.repeat(np.arange(len(sizes)), sizes)

    @cached_property
    def rim(self) -> Indices:
        """(k, 2) the sides that have a face on one hand only."""
        pairs = np.sort(np.column_stack(self.sides[:2]), axis=1)
        _, first, counts = np.unique(pairs @ [len(self.nodes), 1], return_index=True, return_counts=True)
        return pairs[first[counts == 1]]


def _worst(claim: str, errors: Array, scale: float, noun: str, limit: float = LIMIT) -> Check:
    sizes = np.abs(errors) if errors.ndim == 1 else np.abs(errors).max(axis=1)
    place = f"{noun} {sizes.argmax()}" if len(sizes) else ""
    return Check(claim, float(sizes.max(initial=0.0)) / (scale or 1.0), limit, place)


def _misplaced(entry: Entry, node: int, plan: Array) -> float:
    """How much further a node is from where an entry asks for than the nearest one."""
    if "node" in entry:
        return 0.0 if node == entry["node"] else np.inf
    gaps = np.linalg.norm(plan - entry["at"], axis=1)
    return float(gaps[node] - gaps.min())


def _area_vectors(answer: Answer, nodes: Array) -> Array:
    """(f, 3) the normal of each face, as long as its area."""
    starts, ends, faces = answer.sides
    points = nodes - nodes[starts[0]]
    return node_sums(faces, np.cross(points[starts], points[ends]), len(answer.faces)) / 2


def _plan_of(given: Entry, answer: Answer) -> Array:
    return np.array(given["nodes"], float)[:, :2] if "nodes" in given else answer.nodes[:, :2]


def force_densities(given: Entry, answer: Answer) -> Iterator[Check]:
    """Each force is its bar's length times its force density, which for a net is the given one."""
    lengths = np.linalg.norm(answer.nodes[answer.bars[:, 1]] - answer.nodes[answer.bars[:, 0]], axis=1)
    wanted = lengths * np.asarray(given.get("force_densities", answer.densities), float)
    for forces in (answer.forces, lengths * answer.densities):
        yield _worst("force densities", forces - wanted, float(np.abs(wanted).max(initial=0.0)), "bar")


def supports(given: Entry, answer: Answer) -> Iterator[Check]:
    """Only the given nodes, or else those of the boundary, are held, and each at its height."""
    held, plan, entries = answer.supports, _plan_of(given, answer), given.get("supports", [])
    others = np.intersect1d(held[len(entries) :], answer.bars)
    stray = others if "supports" in given else np.setdiff1d(others, answer.rim)
    yield Check("supports", float(len(stray) + max(len(entries) - len(held), 0)), LIMIT, f"node {stray[:1].sum()}")
    net = "force_densities" in given
    wanted = np.array(given["nodes"], float) if net else answer.nodes * [1, 1, 0]
    if "edge_heights" in given:
        marks = np.array(given["edge_heights"], float)
        wanted[:, 2] = answer.nodes[:, 2].clip(marks[:, 2].min(), marks[:, 2].max())
    for index, (entry, node) in enumerate(zip(entries, held)):
        yield Check("supports", _misplaced(entry, node, plan) / answer.size, LIMIT, f"supports[{index}]")
        wanted[node, 2] = entry.get("height", wanted[node, 2])
    errors = np.zeros_like(wanted)
    errors[held] = (answer.nodes - wanted)[held]
    yield _worst("supports", errors, answer.size, "node")


def loads(given: Entry, answer: Answer) -> Iterator[Check]:
    """The point loads come first, as given. The rest are the area load on the plan and the weight of the faces."""
    entries, plan, area_load = given.get("loads", []), _plan_of(given, answer), given.get("area_load", 0.0)
    scale, count = float(np.abs(answer.loads).max(initial=0.0)), len(entries)
    wanted = np.reshape([entry["force"] for entry in entries], (-1, 3))
    yield _worst("loads", answer.loads[:count] - wanted, scale, "load")
    for index, (entry, node) in enumerate(zip(entries, answer.loaded)):
        yield Check("loads", _misplaced(entry, node, plan) / answer.size, LIMIT, f"loads[{index}]")
    spread, weight = node_sums(answer.loaded[count:], answer.loads[count:], len(plan)), given.get("self_weight", 0.0)
    if not (area_load or weight):
        yield _worst("loads", spread, scale, "node")
        return
    normals = _area_vectors(answer, answer.nodes)
    flat, true = np.abs(normals[:, 2]), np.linalg.norm(normals, axis=1)
    total = area_load * flat.sum() + weight * true.sum()
    whole = abs(area_load) * flat.sum() + weight * true.sum()
    yield Check("loads", float(np.abs(spread.sum(axis=0) + [0, 0, total]).max() / whole), 10 * LIMIT)
    starts, _, faces = answer.sides
    gained = np.bincount(starts, ((true - flat) / np.bincount(faces))[faces], len(plan))
    used, rim = np.unique(starts), answer.rim
    region = shapely.build_area(shapely.MultiLineString(list(plan[rim])))
    for node in used[np.linspace(0, len(used) - 1, SAMPLES).astype(int)]:
        share = (area_load + weight) * _nearest_area(plan[node], plan[used], region) + weight * gained[node]
        yield Check("loads", abs(spread[node, 2] + share) / whole, LIMIT, f"node {node}")


def _nearest_area(point: Array, others: Array, region: shapely.Geometry) -> float:
    """The area of a region that is nearer to a point than to the others: a box, cut by one bisector after another."""
    offsets = others - point
    squares = (offsets**2).sum(axis=1)
    cell = 2 * np.sqrt(squares.max()) * np.array([[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]])
    while True:
        beyond = cell @ offsets.T - squares / 2
        cutting = np.flatnonzero(beyond.max(axis=0) > 1e-10 * squares)
        if not len(cutting):
            return shapely.MultiPoint(cell + point).convex_hull.intersection(region).area
        nearest = squares[cutting].argmin()
        levels, corners = beyond[:, cutting[nearest]], []
        for start, end, first, second in zip(cell, np.roll(cell, -1, axis=0), levels, np.roll(levels, -1)):
            if first <= 0:
                corners.append(start)
            if first * second < 0:
                corners.append(start + (end - start) * first / (first - second))
        cutting = np.delete(cutting, nearest)
        cell, offsets, squares = np.array(corners), offsets[cutting], squares[cutting]


def plan(given: Entry, answer: Answer) -> Iterator[Check]:
    """The nodes stay over the given ones. The edge of a mesh keeps within half of one of its sides of the outline."""
    points = answer.nodes[:, :2]
    if "nodes" in given:
        yield _worst("plan", points - _plan_of(given, answer), answer.size, "node")
        return
    rings = [shapely.LinearRing(ring) for ring in (given["boundary"], *given.get("holes", []))]
    ends = points[answer.rim]
    drawn, sides = shapely.MultiLineString(rings), shapely.MultiLineString(list(ends))
    spacing = max(given.get("spacing", 0.0), float(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).max()))
    off_outline = shapely.distance(drawn, shapely.points(shapely.get_coordinates(sides))).max()
    off_mesh = shapely.distance(sides, shapely.points(shapely.get_coordinates(drawn))).max()
    yield Check("plan", float(max(off_outline, off_mesh)) / spacing, 0.75)
    covered = shapely.build_area(sides).area
    yield Check("plan", abs(np.abs(_area_vectors(answer, answer.nodes)[:, 2]).sum() / covered - 1), LIMIT)


def stress_function(answer: Answer, heights: Array, wanted: Array | None) -> Iterator[Check]:
    """The horizontal force in each inner bar is the change of slope across it. `wanted` are heights at any scale."""
    normals = _area_vectors(answer, np.column_stack([answer.nodes[:, :2], heights - heights.mean()]))
    slopes, (starts, ends, faces) = -normals[:, :2] / normals[:, 2:], answer.sides
    spans = answer.nodes[ends, :2] - answer.nodes[starts, :2]
    inward = spans[:, ::-1] * [-1, 1] * np.sign(normals[faces, 2:])
    rises = (slopes[faces] * inward).sum(axis=1) / (spans**2).sum(axis=1)
    keys = np.sort(answer.bars, axis=1) @ [len(heights), 1]
    order = np.argsort(keys)
    bar = order[np.searchsorted(keys[order], np.sort([starts, ends], axis=0).T @ [len(heights), 1])]
    lengths = np.linalg.norm(answer.nodes[answer.bars[:, 1], :2] - answer.nodes[answer.bars[:, 0], :2], axis=1)
    errors = (np.bincount(bar, rises, len(keys)).astype(float) - answer.densities) * lengths * (np.bincount(bar) == 2)
    yield _worst("stress function", errors, float(np.abs(answer.densities * lengths).max()), "bar")
    if wanted is not None:
        scaled = wanted * abs(heights @ wanted) / (wanted @ wanted)
        yield _worst("stress function", heights - scaled, float(np.abs(heights).max()), "node")


def rise(answer: Answer, unloaded: Array, wanted: float) -> Iterator[Check]:
    """The heights `unloaded` (n,) are in equilibrium without loads, and the loads add at most the rise to them."""
    first, second = answer.bars.T
    pulls = answer.densities * (unloaded[second] - unloaded[first])
    left = np.bincount(first, pulls, len(unloaded)) - np.bincount(second, pulls, len(unloaded))
    left[answer.supports] = 0.0
    yield _worst("rise", left.astype(float), float(np.abs(answer.forces).max()), "node")
    lifts = np.abs(answer.nodes[:, 2] - unloaded)
    yield Check("rise", float(max(abs(lifts.max() - wanted), lifts[answer.supports].max())) / wanted, LIMIT)
