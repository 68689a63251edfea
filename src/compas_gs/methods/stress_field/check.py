"""What a stress field claims in the plane and in space alike: its strength, its steel and its external forces.

A field is a mapping with the answer's lists `struts`, `ties`, `regions` and `bearings`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array
from compas_gs.plain import Entry

Field = Mapping[str, Sequence[Entry]]
Ring = Sequence[Sequence[float]]
LIMIT = 1e-6


class Force(NamedTuple):
    """A load or a support, as the user gave it."""

    point: Array
    vector: Array | None
    """Of a load."""
    direction: Array | None
    """Of a roller."""
    depth: float
    """How far from the point it may meet the concrete."""
    plate: float = np.inf
    hanger: float = np.inf
    """The area of steel."""


class End(NamedTuple):
    """Where the given steel of a bar ends."""

    bar: int
    node: int
    point: Array
    outward: Array
    holders: set[str]
    """The ties and external forces whose given lines cross the bar at the node."""


class Given(NamedTuple):
    outline: Ring
    openings: Sequence[Ring]
    thickness: float
    fc: float
    fy: float
    cover: float
    forces: Mapping[str, Force]
    """By name, such as "load 0" or "reaction 1"."""
    steel: Mapping[int, tuple[float, Array | None]] | None = None
    """The area of each tie, and two points on its axis if that is fixed. None if the steel is to be sized."""
    ends: Sequence[End] = ()

    @property
    def size(self) -> float:
        """The greatest distance between two corners of the outline, to within a factor of two."""
        corners = np.asarray(self.outline, float)
        return 2 * float(np.linalg.norm(corners - corners.mean(axis=0), axis=1).max())


class Piece(NamedTuple):
    """A body of uniform stress."""

    name: str
    corners: Array
    stress: Array
    """(d, d), with compression positive."""
    is_bearing: bool = False


class Overlap(NamedTuple):
    pieces: list[int]
    stress: float
    """The greatest principal compression of their sum."""


def unit(vector: ArrayLike) -> Array:
    return np.asarray(vector, float) / (np.linalg.norm(vector) or 1.0)


def off_line(points: ArrayLike, start: ArrayLike, way: ArrayLike) -> float:
    """The greatest distance of some points from a line."""
    offsets, along = np.atleast_2d(np.subtract(points, start)), unit(way)
    return float(np.linalg.norm(offsets - np.outer(offsets @ along, along), axis=1).max())


def uniaxial(stress: float, way: ArrayLike) -> Array:
    return -stress * np.outer(unit(way), unit(way))


def stacks(pieces: Sequence[Piece], pairs: Sequence[tuple[int, int]]) -> list[Overlap]:
    """The greatest sets of pieces of which every two overlap, by Bron and Kerbosch's search.

    All stresses are compressions, so a sum over such a set bounds the stress wherever some of them meet.
    """
    near: list[set[int]] = [set() for _ in pieces]
    for first, second in pairs:
        near[first].add(second)
        near[second].add(first)
    found, left = [], [([], set(range(len(pieces))), set())]
    while left:
        members, open_, closed = left.pop()
        if not open_ and not closed and members:
            total = np.sum([pieces[member].stress for member in members], axis=0)
            found.append(Overlap(sorted(members), float(np.linalg.eigvalsh(total)[-1])))
        pivot = max((near[piece] for piece in open_ | closed), key=len, default=set())
        for piece in sorted(open_ - pivot):
            left.append(([*members, piece], open_ & near[piece], closed & near[piece]))
            open_, closed = open_ - {piece}, closed | {piece}
    return found


def strength(pieces: Sequence[Piece], overlaps: Sequence[Overlap], fc: float) -> Iterator[Check]:
    """No piece is in tension, and the sum of the stress tensors is nowhere beyond fc."""
    for members, stress in overlaps:
        yield Check("strength", max(stress / fc - 1, 0.0), LIMIT, " and ".join(pieces[at].name for at in members))
    for piece in pieces:
        yield Check("strength", max(-float(np.trace(piece.stress)) / fc, 0.0), LIMIT, piece.name)


def overrun(field: Field, end: End) -> float:
    """How far a tie goes past the end of its steel. Negative if it stops short, and zero if it is idle."""
    anchors = [tie["anchors"] for tie in field["ties"] if tie["bar"] == end.bar]
    return float(((np.array(anchors[0]) - end.point) @ end.outward).max()) if anchors else 0.0


def _ends(field: Field, given: Given) -> Iterator[Check]:
    """A tie passes the end of its steel only to get behind its node.

    That is by no more than the node's size, unless another given line crosses there and so places the node.
    """
    acting = {f"tie {tie['bar']}" for tie in field["ties"]} | {entry["member"] for entry in field["bearings"]}
    nodes = {entry["node"]: np.vstack(entry.get("faces") or entry["polygon"]) for entry in field["regions"]}
    for end in given.ends:
        if not end.holders & acting:
            corners = nodes.get(end.node, end.point[None])
            across = float(np.linalg.norm(corners[:, None] - corners, axis=2).max())
            beyond = (overrun(field, end) - across) / max(given.size, given.thickness)
            yield Check("steel", max(beyond, 0.0), 1e-3, f"the end of tie {end.bar}")


def steel(field: Field, given: Given) -> Iterator[Check]:
    """No tie or hanger needs more steel than there is, and each tie lies where its steel does."""
    if given.steel is None:
        return
    most = max((tie["area"] for tie in field["ties"]), default=0.0) or 1.0
    yield Check("steel", 0.0, LIMIT)
    yield from _ends(field, given)
    for tie in field["ties"]:
        area, axis = given.steel.get(tie["bar"], (0.0, None))
        drift = 0.0 if axis is None else off_line(tie["anchors"], axis[0], axis[1] - axis[0]) / given.size
        yield Check("steel", max((tie["area"] - area) / (area or most), drift), LIMIT, f"tie {tie['bar']}")
    for entry in field["bearings"]:
        if "steel_area" in entry:
            excess = 1 - given.forces[entry["member"]].hanger / entry["steel_area"]
            yield Check("steel", max(excess, 0.0), LIMIT, f"the hanger of {entry['member']}")


def externals(field: Field, given: Given, factor: float) -> Iterator[Check]:
    """Every load is there at its size, each roller keeps its direction, and each force enters where it is given.

    It does so by a contact near its point and within its plate, or by a hanger that reaches back from the point.
    """
    entries = {entry["member"]: entry for entry in field["bearings"]}
    scale = max(float(np.linalg.norm(entry["vector"])) for entry in entries.values())
    for name, force in given.forces.items():
        entry = entries.get(name)
        vector = np.array(entry["vector"]) if entry else 0 * force.point
        error = 0.0 if force.direction is None else off_line(vector, 0 * vector, force.direction)
        if force.vector is not None:
            error = float(np.linalg.norm(vector - factor * force.vector))
        yield Check("loads", error / scale, 10 * LIMIT, name)
        if entry is None:
            continue
        side = np.array(entry.get("ends") or entry["polygon"])
        if "contact" in entry:
            contact = np.array(entry["contact"]) - force.point
            height = abs(float(contact[0] @ np.linalg.svd(contact - contact.mean(axis=0))[2][-1]))
            beyond = float(np.linalg.norm(contact, axis=1).max()) - np.hypot(force.plate / 2, height)
            surface = np.array(entry["polygon"][2:] if "ends" in entry else entry["contact"]) - force.point
            misses = [-float((surface @ unit(vector)).max()) - force.depth, beyond]
        else:
            yield Check("loads", abs(entry["steel_area"] * given.fy - np.linalg.norm(vector)) / scale, LIMIT, name)
            spread = float(np.linalg.norm(side - side.mean(axis=0), axis=1).max())
            misses = [float((side.mean(axis=0) - force.point) @ unit(vector)), spread - force.plate / 2]
        yield Check("loads", max(*misses, 0.0) / given.size, LIMIT, name)


def line_loads(given: Sequence[Entry], points: ArrayLike, vectors: ArrayLike) -> Check:
    """The point loads that stand for some line loads lie on them, and have the same resultant and moment."""
    at, forces = np.reshape(points, (-1, 2)), np.reshape(vectors, (-1, 2))
    starts, ends = (np.array([entry[key] for entry in given], float) for key in ("from", "to"))
    spans, lengths = ends - starts, np.linalg.norm(ends - starts, axis=1)
    intensities = np.array([unit(entry.get("direction", [0, -1])) * entry["intensity"] for entry in given])
    totals = intensities * lengths[:, None]
    shares = (np.einsum("pla,la->pl", at[:, None] - starts, spans) / lengths**2).clip(0, 1)
    gaps = np.linalg.norm(at[:, None] - starts - shares[..., None] * spans, axis=2).min(axis=1)
    arms, both = np.vstack([at, (starts + ends) / 2]) - starts[0], np.vstack([forces, -totals])
    moment = (arms[:, 0] @ both[:, 1] - arms[:, 1] @ both[:, 0]) / lengths.max()
    left = max(np.abs(both.sum(axis=0)).max(), abs(moment)) / np.abs(totals).sum()
    return Check("loads", float(max(left, gaps.max() / lengths.max())), LIMIT, "the line loads")
