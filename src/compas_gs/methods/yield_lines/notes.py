"""What the user should know about a pattern of yield lines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, norms
from compas_gs.methods.yield_lines.slab import Slab
from compas_gs.methods.yield_lines.yielding import Mechanism
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.wording import number


def repairs(slab: Slab) -> Iterator[Note]:
    if added := range(len(slab.drawn), len(slab.nodes)):
        nodes = wording.named("node", added)
        yield Note("repair", "added_nodes", f"Added {nodes}, where an edge ends part of the way along a side.")
    if moved := np.flatnonzero(norms(slab.nodes[: len(slab.drawn)] - slab.drawn) > 1e-7 * slab.size).tolist():
        nodes = wording.named("node", moved)
        yield Note("repair", "straightened", f"Moved {nodes} onto a straight edge, by less than the tolerance.")


def stuck(nodes: Sequence[int]) -> Note:
    problem = f"Moving {wording.named('node', nodes)} would change the slab or its supports"
    return Note("warning", "held_nodes", f"{problem}, so that is not done.")


def made_compatible(subject: str, move: float, within_tolerance: bool) -> Note:
    message = f"The {subject} was compatible only after a move of {number(move, 3)}."
    return Note("repair" if within_tolerance else "warning", "made_compatible", message)


def of_search(slab: Slab, nodes: Floats, converged: bool) -> Iterator[Note]:
    """`nodes` are where the search for the least load ended."""
    pairs = np.unique(np.sort(list(slab.owners), axis=1), axis=0)
    before, after = (norms(points[pairs[:, 0]] - points[pairs[:, 1]]) for points in (slab.nodes, nodes))
    for a, b in pairs[after < 2e-3 * before].tolist():
        problem = f"Nodes {a} and {b} ran together, so another pattern may give a lower load."
        yield Note("warning", "nodes_ran_together", f"{problem} Try one with their line across the other way.")
    if not converged:
        message = "The search did not converge, so this pattern may give a lower load yet."
        yield Note("warning", "not_converged", message)


def of_lines(lines: Sequence[Entry], has_top_steel: bool) -> Iterator[Note]:
    if not any(line["rotation"] for line in lines):
        yield Note("warning", "not_held", "The slab moves without yielding: its supports do not hold it.")
    if not has_top_steel and any(line["rotation"] < 0 for line in lines):
        yield Note("warning", "no_hogging_moment", "No `hogging_moment` is given, so the hogging lines take none.")


def nearly_fitting(locked: Mechanism | None) -> Iterator[Note]:
    if locked:
        problem = f"A weaker mechanism nearly fits, at about {number(locked.load_factor, 3)} times the loads."
        yield Note("warning", "near_miss", f"{problem} If the coordinates are rounded, give a larger `tolerance`.")
