"""Bars that carry no force, each with the rule of thumb that explains it."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.statics.state import State

RULES = {
    1: "no other force on unloaded node {} can balance it",
    2: "the other bars at unloaded node {} are in line",
    3: "the external force at node {} runs along the other bar",
}


class ZeroMember(NamedTuple):
    """`rule` is 1, 2 or 3 and `node` is where it applies; both are None if no single node explains the zero."""

    bar: int
    rule: int | None
    node: int | None
    reason: str


def zero_members(state: State) -> list[ZeroMember]:
    """The bars without force, in order, each with its reason.

    A bar is zero if its direction is not in the span of the other members at one of its nodes, to within the angle
    that the tolerance allows. The three rules of the method of joints are cases of that. They are applied again and
    again, leaving out the bars already found to be zero.
    """
    frame, values, bars = state.frame, state.values, len(state.frame.bars)
    peak, given = largest(values), largest(values[~state.unknown])
    zero = np.abs(values) <= 1e-13 * peak + 1e-10 * given
    slacks = np.minimum(4 * frame.tolerance / frame.lengths, 0.02) + 1e-10
    suspect = (np.abs(values) <= slacks.max(initial=0.0) * peak)[:bars] & state.unknown[:bars]
    if peak == 0 or not (suspect.any() or zero[:bars].any()):
        return []
    ends = np.concatenate([frame.bars.ravel(), frame.anchors])
    members = np.concatenate([np.repeat(np.arange(bars), 2), np.arange(bars, frame.size)])[np.argsort(ends)]
    starts = np.concatenate([[0], np.cumsum(np.bincount(ends, minlength=len(frame.nodes)))])
    active = np.concatenate([state.unknown[:bars] | ~zero[:bars], ~zero[bars:]])
    explained: dict[int, ZeroMember] = {}
    queue = deque(np.unique(frame.bars[suspect]).tolist())
    while queue:
        node = queue.popleft()
        around = members[starts[node] : starts[node + 1]]
        around = around[active[around]]
        loaded = bool((around >= bars).any())
        if (around < bars).sum() > frame.nodes.shape[1] + 1:
            continue
        slack = float(slacks[around].max(initial=0.0))
        small = np.abs(values[around]) <= slack * largest(values[around])
        for bar in around[(zero[around] | small) & (around < bars)].tolist():
            if suspect[bar] and _stands_alone(frame.units[bar], frame.units[around[around != bar]], slack):
                rule = 3 if loaded else 1 if len(around) <= frame.nodes.shape[1] else 2
                explained[bar] = ZeroMember(bar, rule, node, _reason(rule, node, frame.nodes.shape[1]))
                active[bar] = False
                queue.extend(frame.bars[bar].tolist())
    for bar in set(np.flatnonzero(zero[:bars]).tolist()) - explained.keys():
        reason = "it follows from the whole structure under these loads" if state.unknown[bar] else "it is prescribed"
        explained[bar] = ZeroMember(bar, None, None, reason)
    return [explained[bar] for bar in sorted(explained)]


def _reason(rule: int, node: int, dimension: int) -> str:
    if dimension == 3 and rule > 1:
        return f"all other forces at node {node} lie in one plane"
    return RULES[rule].format(node)


def _stands_alone(unit: Floats, others: Floats, slack: float) -> bool:
    """Whether a direction has a part that none of the others has."""
    for _ in range(len(unit) - 1):
        sizes = norms(others)
        if sizes.max(initial=0) <= slack:
            break
        axis = others[sizes.argmax()] / sizes.max()
        unit, others = unit - axis * (unit @ axis), others - np.outer(others @ axis, axis)
    return bool(norms(others).max(initial=0) <= slack < norms(unit) / 2)
