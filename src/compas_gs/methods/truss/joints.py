"""The order in which a determinate truss is solved by hand: joint by joint, with reactions and sections between."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Ints, Mask, components, cross, largest
from compas_gs.core.frame import Frame
from compas_gs.sheet import sides


class Move(NamedTuple):
    """`kind` is joint, check, reactions, section, parts or together. `found` are members of the frame."""

    kind: str
    nodes: list[int]
    """The free body."""
    found: list[int]


def solving_order(frame: Frame, unknown: Mask) -> Iterator[Move]:
    """The method of joints, and where that is stuck the method of sections.

    Parameters
    ----------
    frame
        Plane, and statically determinate in its unknown members.
    unknown : (members,)

    Returns
    -------
    Moves that find each unknown member once, and then a check at a joint that is left over.
    """
    count, bars, unknown = len(frame.nodes), len(frame.bars), unknown.copy()
    ends = np.concatenate([frame.bars, np.column_stack([frame.anchors, np.full(len(frame.anchors), count)])])
    order, done = np.lexsort(frame.nodes.T[::-1]).tolist(), set()
    while unknown.any():
        joints = (Move("joint", [node], _settled(frame, ends, unknown, [node])) for node in order)
        complete = [move for move in joints if move.found]
        whole = (move for move in complete if len(move.found) == (unknown & (ends == move.nodes[0]).any(axis=1)).sum())
        move = next(whole, None) or next(iter(complete), None)
        if move is None:
            move = Move("reactions", list(range(count)), _settled(frame, ends, unknown, list(range(count))))
            if len(move.found) < unknown[bars:].sum():
                move = Move("parts", move.nodes, (np.flatnonzero(unknown[bars:]) + bars).tolist())
        if not move.found:
            bodies = _cuts(ends, unknown, count)
            sections = (Move("section", body, _settled(frame, ends, unknown, body)) for body in bodies)
            move = next((move for move in sections if move.found), Move("together", [], [int(unknown.argmax())]))
        unknown[move.found] = False
        done.update(move.nodes if move.kind == "joint" else ())
        yield move
    yield from [Move("check", [node], []) for node in order if node not in done][-1:]


def _settled(frame: Frame, ends: Ints, unknown: Mask, body: list[int]) -> list[int]:
    """The unknown members whose force follows from the equilibrium of a free body alone.

    They are the cut members that have no part in any null vector of its three equations.
    """
    inside = np.isin(ends, body)
    cut = np.flatnonzero(unknown & (inside.sum(axis=1) == 1))
    if not len(cut):
        return []
    arms = frame.nodes[np.where(inside[cut, 0], ends[cut, 0], ends[cut, 1])] - frame.nodes[body[0]]
    matrix = np.vstack([frame.units[cut].T, cross(arms, frame.units[cut]) / (largest(arms) or 1.0)])
    _, values, right = np.linalg.svd(matrix)
    slack = max(1e-9, 4 * frame.tolerance / frame.typical_length)
    return cut[np.abs(right[int((values > slack).sum()) :]).max(axis=0, initial=0) < 10 * slack].tolist()


def _cuts(ends: Ints, unknown: Mask, count: int) -> Iterator[list[int]]:
    """The smaller side of each cut through up to three unknown bars.

    Each loop gets a random mark, and each bar the exclusive-or of its loops. A cut's marks then cancel.
    """
    import networkx

    members, chance = np.flatnonzero(unknown).tolist(), random.Random(0)
    member_on = {frozenset(ends[member].tolist()): member for member in members}
    marks = dict.fromkeys(members, 0)
    for loop in networkx.cycle_basis(networkx.Graph([tuple(pair) for pair in member_on])):
        mark = chance.getrandbits(64)
        for pair in sides(loop):
            marks[member_on[frozenset(pair)]] ^= mark
    by_mark = {mark: member for member, mark in marks.items()}
    cuts = [[member] for member in members if not marks[member]]
    for pair in combinations(members, 2):
        third = marks[pair[0]] ^ marks[pair[1]]
        if not third:
            cuts.append([*pair])
        elif third in by_mark:
            cuts.append([*pair, by_mark[third]])
    for cut in cuts:
        rest = ends[np.setdiff1d(members, cut)]
        pieces = components(rest[:, 0], rest[:, 1], count + 1)[:count]
        yield min((np.flatnonzero(pieces == pieces[node]).tolist() for node in ends[cut[0]]), key=len)
