"""The order in which a determinate truss is solved by hand: joint by joint, with reactions and sections between."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Mask, components, cross, largest
from compas_gs.core.frame import Frame


class Move(NamedTuple):
    """`kind` is joint, check, reactions, section, parts or together. `found` are members of the frame."""

    kind: str
    nodes: list[int]
    """The free body."""
    found: list[int]


def solving_order(frame: Frame, unknown: Mask) -> Iterator[Move]:
    """Every unknown member is found once. The joints that are left over are checks."""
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
            sections = (
                Move("section", side, _settled(frame, ends, unknown, side)) for side in _cuts(ends, unknown, count)
            )
            move = next((move for move in sections if move.found), Move("together", [], [int(unknown.argmax())]))
        unknown[move.found] = False
        done.update(move.nodes if move.kind == "joint" else ())
        yield move
    yield from [Move("check", [node], []) for node in order if node not in done][-1:]


def _settled(frame: Frame, ends: np.ndarray, unknown: Mask, body: list[int]) -> list[int]:
    """The unknown members whose force follows from the equilibrium of a free body alone."""
    inside = np.isin(ends, body)
    cut = np.flatnonzero(unknown & (inside.sum(axis=1) == 1))
    if not len(cut):
        return []
    arms = frame.nodes[np.where(inside[cut, 0], ends[cut, 0], ends[cut, 1])] - frame.nodes[body[0]]
    matrix = np.vstack([frame.units[cut].T, cross(arms, frame.units[cut]) / (largest(arms) or 1.0)])
    _, values, right = np.linalg.svd(matrix)
    slack = max(1e-9, 4 * frame.tolerance / frame.typical_length)
    return cut[np.abs(right[int((values > slack).sum()) :]).max(axis=0, initial=0) < 10 * slack].tolist()


def _cuts(ends: np.ndarray, unknown: Mask, count: int) -> Iterator[list[int]]:
    """The smaller side of each cut through up to three unknown bars.

    Each loop gets a random mark, and each bar the exclusive-or of its loops. A cut's marks then cancel.
    """
    import networkx

    members, chance = np.flatnonzero(unknown).tolist(), random.Random(0)
    member_on = {frozenset(ends[member].tolist()): member for member in members}
    marks = dict.fromkeys(members, 0)
    for loop in networkx.cycle_basis(networkx.Graph([tuple(pair) for pair in member_on])):
        mark = chance.getrandbits(64)
        for pair in zip(loop, [*loop[1:], loop[0]]):
            marks[member_on[frozenset(pair)]] ^= mark
    by_mark = {mark: member for member, mark in marks.items()}
    cuts = [[member] for member in members if not marks[member]]
    for pair in combinations(members, 2):
        third = marks[pair[0]] ^ marks[pair[1]]
        cuts += [[*pair]] if not third else [[*pair, by_mark[third]]] if third in by_mark else []
    for cut in cuts:
        rest = ends[np.setdiff1d(members, cut)]
        pieces = components(rest[:, 0], rest[:, 1], count + 1)[:count]
        yield min((np.flatnonzero(pieces == pieces[node]).tolist() for node in ends[cut[0]]), key=len)
