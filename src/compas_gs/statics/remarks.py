"""What a reader must be told about an analysis before trusting its numbers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_gs import wording
from compas_gs.core.rank import slight_kinks
from compas_gs.errors import EquilibriumError
from compas_gs.model.digits import likely_error
from compas_gs.notes import Note
from compas_gs.statics.analysis import Analysis
from compas_gs.statics.independent import choose
from compas_gs.statics.state import State

SENSITIVE = 0.05


def remarks(analysis: Analysis) -> list[Note]:
    """The notes on how the forces were settled, and on what makes them uncertain."""
    if analysis.given:
        return []
    return [*_on_sizes(analysis), *_on_indeterminacy(analysis), *_on_geometry(analysis), *_on_cases(analysis)]


def _on_sizes(analysis: Analysis) -> Iterator[Note]:
    structure, state = analysis.structure, analysis.state
    if analysis.unit_values:
        given = structure.describe(structure.known)
        yield Note("warning", "unit_values", f"No force has a size, so this is the state for unit values in {given}.")
    elif not state.values.any():
        yield Note("warning", "unloaded", "Nothing loads or prestresses the structure, so every force is zero.")
    for key in structure.model.others.keys() & {"heights", "force_densities"}:
        message = f"These forces do not come from the model's '{key}'. For those, use airy, shell or rankine."
        yield Note("warning", "unused_key", message)
    if structure.model.others.get("line_loads"):
        message = "These forces leave out the model's 'line_loads'. Only stress-field takes those."
        yield Note("warning", "unused_key", message)
    found = state.unknown & structure.is_load
    if found.any():
        message = f"The shape decides the size of {structure.describe(found)}: it is in equilibrium with no other."
        yield Note("info" if analysis.unit_values else "warning", "size_from_shape", message)
    if structure.is_leaf.any():
        leaves = structure.describe(structure.is_leaf)
        mixed = (structure.is_reaction & ~structure.is_leaf).any()
        message = f"Leaf edges without a size are taken as supports: {leaves}."
        yield Note("warning" if mixed else "info", "leaves_as_supports", message)


def _on_indeterminacy(analysis: Analysis) -> Iterator[Note]:
    structure, state = analysis.structure, analysis.state
    system = structure.system(state.unknown)
    if system.redundants > 0 and state.values.any():
        stiffness = "equal EA in all bars" if structure.model.stiffness is None else "the given EA"
        degrees = wording.count(system.redundants, "degree of indeterminacy", "degrees of indeterminacy")
        message = f"Equilibrium leaves {degrees}, settled by elasticity with {stiffness} and rigid supports."
        yield Note("info", "settled_by_elasticity", message)
    if system.shared:
        nodes = [int(system.frame.anchors[members[0] - len(system.frame.bars)]) for members, _ in system.shared]
        problem = f"The supports at {wording.named('node', nodes)} are redundant among themselves"
        remedy = "To share it by EA, model them as bars that end in pins."
        message = f"{problem}, and share the reaction as equal springs would. {remedy}"
        yield Note("warning", "redundant_supports", message)
    prescribed = structure.known & ~structure.is_load
    surplus = prescribed & ~choose(structure, state.unknown | prescribed, prescribed)
    if surplus.any():
        message = f"The force in {structure.describe(surplus)} is not independent, but agrees with equilibrium."
        yield Note("info", "dependent_edges", message)


def _on_geometry(analysis: Analysis) -> Iterator[Note]:
    structure, model = analysis.structure, analysis.structure.model
    system, tolerance = structure.system(~structure.is_load), wording.number(structure.frame.tolerance, 2)
    yield from _on_kinks(analysis.state)
    if analysis.counts.mechanisms:
        mechanisms = wording.count(analysis.counts.mechanisms, "mechanism")
        problem = f"The structure has {mechanisms} that these forces do not drive."
        advice = "It is in equilibrium, but other loads may move it, and the operation stability says if it is stable."
        yield Note("warning", "undriven_mechanism", f"{problem} {advice}")
    if system.inexact:
        message = f"A near miss: the counts take the shape as special, which it is to within {tolerance}."
        yield Note("warning", "near_miss", message)
    elif system.closeness > 0.1:
        move = f"moving the nodes by about {1 / system.closeness:.2g} times the tolerance of {tolerance}"
        mechanism = "another mechanism" if analysis.counts.mechanisms else "a mechanism"
        message = f"A near miss: {move} would give {mechanism}, so the forces are very sensitive to the drawing."
        yield Note("warning", "near_miss", message)
    else:
        yield from _on_sensitivity(analysis)
    worst = max(analysis.states.values(), key=lambda state: state.shift)
    if worst.shift > max(100 * model.round_off, 1e-9 * structure.frame.typical_length):
        kind = "warning" if worst.imbalance > (0.01 if model.tolerance is None else 0.05) else "info"
        problem = f"As drawn, {100 * worst.imbalance:.2g}% of the largest given force is out of balance."
        moved = f"Points were moved by at most {worst.shift:.2g}, within the tolerance of {tolerance}"
        yield Note(kind, "nodes_adjusted", f"{problem} {moved}, to reach exact equilibrium.")
    unmoved = (state for state in analysis.states.values() if not state.shift)
    left = max((state.imbalance for state in unmoved if state.residual > 1e-10), default=0.0)
    if left > 1e-10:
        message = f"{left:.1g} of the largest given force drives a mechanism, and is taken as round-off."
        yield Note("warning", "round_off", message)
    used = np.bincount(np.concatenate([model.bars.ravel(), structure.frame.anchors]), minlength=len(model.nodes))
    if not used.all():
        message = f"Nothing is attached to {wording.named('node', np.flatnonzero(used == 0).tolist())}."
        yield Note("warning", "unused_nodes", message)
    pairs = np.sort(model.bars.min(axis=1, initial=len(used)) * len(used) + model.bars.max(axis=1, initial=0))
    twins = np.unique(pairs[1:][pairs[1:] == pairs[:-1]]).tolist()
    if twins:
        listed = wording.series("{}-{}".format(*divmod(pair, len(used))) for pair in twins)
        yield Note("warning", "doubled_bars", f"More than one bar joins the nodes {listed}. They share the force.")


def _on_kinks(state: State) -> Iterator[Note]:
    """A kink that is only a slip keeps force out of a bar, and the forces do not show it by being sensitive."""
    nodes, offsets = slight_kinks(state.frame)
    if len(nodes):
        problem = f"The bars are nearly in line at {wording.named('node', nodes.tolist())}, where no load acts."
        effect = "The kink is taken as real, so they carry nothing there."
        remedy = f"the forces are wrong: give a tolerance of {1.1 * offsets.max():.2g} or more."
        yield Note("warning", "slight_kink", f"{problem} {effect} If they are meant to be straight, {remedy}")


def _on_sensitivity(analysis: Analysis) -> Iterator[Note]:
    """Warn if moving the nodes by the tolerance changes a force by a twentieth, in any case.

    Without a stated tolerance, a larger move that is likely on site is tried, and counts from a tenth.
    """
    model, tolerance = analysis.structure.model, analysis.structure.frame.tolerance
    move = tolerance if model.tolerance is not None else max(tolerance, likely_error(model.nodes, model.lengths))
    enough = SENSITIVE if move == tolerance else 2 * SENSITIVE
    try:
        effects = {name: state.sensitivity(move, enough) for name, state in analysis.states.items()}
    except EquilibriumError:
        message = "The equations are too ill-conditioned to tell how much the forces depend on the shape."
        yield Note("warning", "ill_conditioned", message)
        return
    name = max(effects, key=lambda name: effects[name].share)
    share, bar, change, node = effects[name]
    if share < enough:
        return
    within = f"the tolerance of {move:.2g}" if move == tolerance else f"only {move:.2g}"
    case = f" under {wording.quoted(name)}" if len(effects) > 1 else ""
    force = wording.number(analysis.states[name].forces[bar], 3)
    remedy = "Give more decimals, or a tolerance" if model.tolerance is None else "Lower the tolerance"
    problem = "The forces depend strongly on the exact shape, as they do near a mechanism or beside a very soft bar."
    cause = f"Moving the nodes by {within}, above all {model.describe_node(node)}"
    effect = f"change the force of {force} in {model.describe('bar', bar)}{case} by about {wording.number(change, 2)}"
    message = f"{problem} {cause}, can {effect}. {remedy} if the shape is more exact than that."
    yield Note("warning", "sensitive", message)


def _on_cases(analysis: Analysis) -> Iterator[Note]:
    model = analysis.structure.model
    if model.combinations:
        combined = {case for factors in model.combinations.values() for case in factors}
        if left_out := [wording.quoted(case) for case in model.cases if case not in combined]:
            cases = wording.named("case", left_out)
            yield Note("warning", "uncombined_case", f"No combination includes the load {cases}.")
