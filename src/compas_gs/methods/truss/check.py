"""What a solution claims besides equilibrium and compatibility, and what a refusal and a reading claim."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices
from compas_gs.plain import Entry


def as_given(forces: Array, given: Array, sized: Array, slack: Array, scale: float, loads: int) -> Check:
    """The largest departure of a load or a reaction from what was given, over `scale`.

    Parameters
    ----------
    forces : (e, d)
        The `loads`, then the reactions.
    given : (e, d)
        Each force if it is `sized`, and otherwise its line of action. Zero for a pin.
    slack : (e,)
        The angle by which each line may have been drawn amiss.
    """
    if not len(forces):
        return Check("loads and supports", 0.0, 1e-6)
    forces = forces / scale
    lines = given / np.maximum(np.abs(given).max(axis=1, keepdims=True), 1e-300)
    squares = (lines**2).sum(axis=1, keepdims=True)
    along = np.where(squares > 0, lines * (forces * lines).sum(axis=1, keepdims=True) / squares.clip(1), forces)
    along[sized > 0] = given[sized > 0] / scale
    gaps = (np.linalg.norm(forces - along, axis=1) - slack * np.linalg.norm(forces, axis=1)).clip(0)
    worst = int(gaps.argmax())
    place = f"load {worst}" if worst < loads else f"reaction {worst - loads}"
    return Check("loads and supports", float(gaps[worst]), 1e-6, place)


def reciprocity(
    nodes: Array,
    bars: Indices,
    forces: Array,
    externals: Array,
    points: Array,
    edges: tuple[Indices, Indices],
    perpendicular: bool,
) -> Check:
    """The largest difference between an edge and its force, over the largest force. A member with no edge fails.

    Parameters
    ----------
    externals : (e, 2)
        The loads, then the reactions. They are the members after the bars.
    points : (spaces, 2)
    edges : (edges, 2) and (edges,)
        The ends of each edge, and its member.
    perpendicular
        Whether the diagram is Maxwell's, turned by a right angle.
    """
    spans = nodes.take(bars[:, 1], axis=0) - nodes.take(bars[:, 0], axis=0)
    vectors = np.concatenate([spans / np.hypot(*spans.T)[:, None] * forces[:, None], externals])
    ends, members = edges
    if perpendicular:
        vectors = np.column_stack([vectors[:, 1], -vectors[:, 0]])
    drawn = points.take(ends[:, 1], axis=0) - points.take(ends[:, 0], axis=0)
    gaps = np.abs(drawn - vectors.take(members, axis=0))
    missing = np.flatnonzero(np.bincount(members, minlength=len(vectors)) == 0)
    worst, gap = (missing[0], np.inf) if len(missing) else (members[gaps.argmax() // 2], gaps.max())
    place = f"bar {worst}" if worst < len(bars) else "an external force"
    return Check("force diagram", float(gap / (np.abs(vectors).max() or 1.0)), 2e-6, place)


def driven_mechanism(model: Entry, loads: list[Entry], motion: list[list[float]], slack: float) -> Iterator[Check]:
    """By virtual work, no forces balance the loads p if a motion u has Aᵀ u = 0 and p · u > 0.

    Parameters
    ----------
    model, loads
        A model file, and the `node` and `force` of each load.
    motion : (n, d)
    slack
        The angle by which the bars may have been drawn amiss.
    """
    nodes, moves = np.array(model["nodes"], float), np.array(motion, float) / np.abs(motion).max()
    first, second = np.array(model["bars"], int).reshape(-1, 2).T
    spans = nodes[second] - nodes[first]
    strains = [np.abs((spans * (moves[second] - moves[first])).sum(axis=1)) / np.linalg.norm(spans, axis=1)]
    for support in model.get("supports", []):
        lines = np.array([support["direction"]], float) if "direction" in support else np.eye(nodes.shape[1])
        strains.append(np.abs(lines @ moves[support["node"]]) / np.linalg.norm(lines, axis=1))
    yield Check("mechanism", float(np.concatenate(strains).max(initial=0.0)), 1e-6 + slack * np.sqrt(len(nodes)))
    work = sum(float(moves[load["node"]] @ load["force"]) for load in loads)
    yield Check("work of the loads", 0.0 if work > 0 else 1.0, 0.5)


def bars_on_lines(
    ends: Array, numbers: Sequence[int], polylines: Iterable[Sequence[Sequence[float]]], tolerance: float
) -> Check:
    """How far an end of a bar is from its line, in tolerances. A row of ends that were joined may span several.

    Parameters
    ----------
    ends : (b, 2, 3)
    numbers : (b,)
        The line of each bar, among the segments of the `polylines`.
    """
    segments = [segment for points in polylines for segment in zip(points, points[1:])]
    lines = np.array([segments[number] for number in numbers], float)
    spans, offsets = (lines[:, 1] - lines[:, 0])[:, None], ends - lines[:, :1]
    along = ((offsets * spans).sum(axis=2) / (spans**2).sum(axis=2)).clip(0, 1)
    gaps = np.linalg.norm(offsets - along[..., None] * spans, axis=2).max(axis=1) / tolerance
    return Check("bars on their lines", float(gaps.max()), 10.0, f"line {numbers[gaps.argmax()]}")
