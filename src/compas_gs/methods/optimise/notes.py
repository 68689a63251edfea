"""What the reader of an optimum must be told."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import largest, norms, unit_rows
from compas_gs.methods.optimise.rules import Limit, Rules
from compas_gs.methods.optimise.search import Run
from compas_gs.notes import Note

_RULES = {"outline": "the outline at", "min_length": "the least length of", "depth": "the depth"}


def in_words(limits: Sequence[Limit]) -> str:
    """Such as "the outline at nodes 2 and 3; the depth"."""
    groups: dict[tuple[str, str], list[int]] = {}
    for rule, part, number in limits:
        groups.setdefault((_RULES[rule], part), []).append(number)
    phrases = (f"{rule} {wording.named(part, numbers)}" if part else rule for (rule, part), numbers in groups.items())
    return "; ".join(phrases)


def on_optimum(rules: Rules, run: Run) -> Iterator[Note]:
    nodes, loads = run.end.nodes, rules.model.loads
    if not rules.movable:
        message = "No node may move, so only the forces are chosen. Name some with `free` or `along`."
        yield Note("warning", "no_free_nodes", message)
    if collapsed := rules.collapsed(nodes):
        problem = f"The optimum would shrink {wording.named('bar', collapsed)} to nothing."
        remedy = "Join their nodes, or give a `min_length`. Another start may also do better."
        yield Note("warning", "collapsed_bar", f"{problem} {remedy}")
    moves, tolerance = nodes - rules.nodes, 1e-4 * largest(np.ptp(nodes, axis=0))
    ways = unit_rows(np.reshape([load.force or load.direction or () for load in loads], (-1, nodes.shape[1])))
    aside = [
        load.node
        for load, way in zip(loads, ways)
        if way.any() and norms(moves[load.node] - way * (way @ moves[load.node])) > tolerance
    ]
    if aside:
        problem = f"The loads on {wording.named('node', dict.fromkeys(aside))} have left their lines of action."
        remedy = "Part of the saving comes from that. Keep them there with `along`."
        yield Note("warning", "load_left_its_line", f"{problem} {remedy}")
    if along := {load.node for load in loads if norms(moves[load.node]) > tolerance}.difference(aside):
        moved = f"The loads on {wording.named('node', sorted(along))} have moved along their lines of action"
        yield Note("info", "load_moved", f"{moved}, since those nodes are free. Keep them in place with `fixed`.")
    if rules.stranded:
        problem = f"Fixed nodes hold {wording.named('bar', rules.stranded)} outside the outline"
        remedy = "Free their nodes, or widen the outline."
        yield Note("warning", "outside_outline", f"{problem}, so the search did not converge. {remedy}")
    elif not run.converged:
        problem = f"The search did not converge in {wording.count(len(run.history), 'step')}."
        yield Note("warning", "not_converged", f"{problem} This is its best valid design. Run it again on this one.")
