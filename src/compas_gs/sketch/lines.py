"""The straight lines of a drawing, numbered in file order, and the network of nodes and edges that they make."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from compas_gs import limits, wording
from compas_gs.core.arrays import Floats, Ints, norms, split_edges
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.sheet import Item
from compas_gs.sketch.proximity import contacts, weld


class Lines:
    """Every segment of every polyline. All are numbered, so that a number does not depend on the layers read."""

    def __init__(self, items: Sequence[Item], roles: Sequence[str | None]) -> None:
        self.items = items
        spans = [max(len(item.points) - 1, 0) if item.kind == "polyline" else 0 for item in items]
        limits.require_within(sum(spans), limits.MEMBERS, "lines")
        self.owners: Ints = np.repeat(np.arange(len(items)), spans)
        pairs = [pair for item, span in zip(items, spans) if span for pair in zip(item.points, item.points[1:])]
        self.ends: Floats = np.array(pairs, float).reshape(-1, 2, 3)
        self.roles = np.array([role or "" for role in roles], object)[self.owners]
        bad = ~(np.abs(self.ends) <= limits.NUMBER).all(axis=(1, 2))
        if (bad & (self.roles != "")).any():
            line = int(np.flatnonzero(bad & (self.roles != ""))[0])
            raise InputError("invalid_value", f"A coordinate of line {line} is not a finite number. Redraw it.")
        self.ends[bad] = 0.0
        self.lengths: Floats = norms(self.ends[:, 1] - self.ends[:, 0])
        self.arrows: Ints = np.array([item.arrow for item in items], int)[self.owners]

    def __len__(self) -> int:
        return len(self.owners)

    def item(self, line: int) -> Item:
        return self.items[self.owners[line]]

    def describe(self, line: int) -> str:
        """A line as a message names it, so that the user can find it."""
        layer = self.item(line).layer
        start, end = map(wording.point, self.ends[line])
        return f"line {line}, from {start} to {end}" + (f" on the layer {wording.quoted(layer)}" if layer else "")


@dataclass(frozen=True, eq=False)
class Network:
    """Edges in file order, with no two on the same nodes."""

    points: Floats
    edges: Ints
    lines: Ints
    """The line of which each edge is a part."""
    parts: dict[int, list[int]]
    """The edges that each line became, those that it doubles included."""
    stops: Ints
    """The node at each of the further points that were asked for."""


def join(lines: Lines, members: Ints, stops: Floats, tolerance: float, notes: list[Note]) -> Network:
    """Weld the ends of the `members`, split them at the nodes and `stops` that they touch, and drop doubles."""
    ends = lines.ends[members].reshape(-1, 3)
    points, nodes = weld(np.concatenate([ends, stops]), tolerance)
    edges = nodes[: len(ends)].reshape(-1, 2)
    misses = norms(ends - points[edges.ravel()])
    for node in np.unique(edges.ravel()[misses > 1e-6 * tolerance + 4e-16 * np.abs(ends).max()])[:1000].tolist():
        here = edges.ravel() == node
        meeting = wording.named("line", members[np.flatnonzero(here) // 2].tolist())
        gap = misses[here].max()
        message = f"Joined {meeting} at {wording.point(points[node])}, closing a gap of {gap:.2g}."
        notes.append(Note("repair", "joined", message))
    collapsed = edges[:, 0] == edges[:, 1]
    if collapsed.any():
        message = f"Dropped {wording.named('line', members[collapsed].tolist())}: no length."
        notes.append(Note("repair", "zero_length", message))
    edges, sources = _split(points, edges[~collapsed], members[~collapsed], lines, tolerance, notes)
    keys = edges.min(axis=1) * len(points) + edges.max(axis=1)
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    kept = np.sort(first)
    parts: dict[int, list[int]] = {}
    for index, (line, edge) in enumerate(zip(sources.tolist(), np.searchsorted(kept, first[inverse]).tolist())):
        parts.setdefault(line, []).append(edge)
        if kept[edge] != index:
            notes.append(Note("repair", "doubled", f"Dropped line {line} where it doubles line {sources[kept[edge]]}."))
    return Network(points, edges[kept], sources[kept], parts, nodes[len(ends) :])


def _split(
    points: Floats, edges: Ints, sources: Ints, lines: Lines, tolerance: float, notes: list[Note]
) -> tuple[Ints, Ints]:
    near = contacts(points, lines.ends[sources], tolerance)
    inner = (edges[near.segments] != near.points[:, None]).all(axis=1) & (near.along > 0) & (near.along < 1)
    for edge, cuts in zip(*np.unique(near.segments[inner], return_counts=True)):
        message = f"Split line {sources[edge]} at {wording.count(cuts, 'node')} that it passes."
        notes.append(Note("repair", "split", message))
    pieces, owners = split_edges(edges, near.segments[inner], near.along[inner], near.points[inner])
    return pieces, sources[owners]
