"""Finds where the lines and points on the layers of loads and supports act on the structure."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, Mask, components, listed, norms, unit_rows
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.sheet import ROOT, Item
from compas_gs.sketch.layers import BAR, EXTERNAL, LOAD, SUPPORT
from compas_gs.sketch.lines import Lines
from compas_gs.sketch.proximity import contacts, weld


class Attached(NamedTuple):
    """The external lines that act on the structure, with the end (0 or 1) that touches it, and the pins."""

    lines: Ints
    ends: Ints
    pins: list[int]
    """Item numbers."""
    points: Floats
    """Where each line acts, then each pin."""


def attach(lines: Lines, roles: list[str | None], tolerance: float, notes: list[Note]) -> Attached:
    """Raises `InputError` for a force that is drawn near the structure but cannot be placed on it."""
    structure = _Structure(lines.ends[(lines.roles == BAR) & (lines.lengths > tolerance)], tolerance)
    pins = _pins(lines.items, roles, structure, notes)
    pin_points = np.array([lines.items[pin].points[0] for pin in pins], float).reshape(-1, 3)
    external = np.flatnonzero(np.isin(lines.roles, [LOAD, SUPPORT, EXTERNAL]))
    short = lines.lengths[external] <= tolerance
    if short.any():
        message = f"Dropped {wording.named('line', external[short].tolist())}: no length."
        notes.append(Note("repair", "zero_length", message))
    external = _without_arrowheads(lines, external[~short], tolerance, notes)
    touch = structure.touch(lines.ends[external].reshape(-1, 3)).reshape(-1, 2)
    ends = (touch[:, 1] >= touch[:, 0]).astype(int)
    acting = touch.max(axis=1, initial=0) > 0
    symbol = _symbols(lines, external, touch, tolerance)
    used = acting & ~symbol
    points = lines.ends[external, ends]
    held = np.concatenate([points[used & (lines.roles[external] == SUPPORT)], pin_points])
    for index in listed(np.flatnonzero(acting & symbol)):
        if lines.roles[external[index]] == LOAD or not (norms(held - points[index]) <= 2 * tolerance).any():
            problem = f"It is not clear what force {lines.describe(external[index])} stands for"
            remedy = "Draw a load or a roller as one line from its node, and a pin as a point."
            raise InputError("unclear_force", f"{problem}, since further lines continue it. {remedy}")
    for line in external[used & (touch[:, 0] == touch[:, 1])].tolist():
        if ROOT not in lines.item(line).text:
            problem = f"Both ends of {lines.describe(line)} touch the structure, so it is not clear where it acts."
            raise InputError("unclear_force", f"{problem} Shorten it.")
    for index in listed(np.flatnonzero(~acting & ~symbol)):
        line = int(external[index])
        symbol[index] = lines.roles[line] == SUPPORT and _is_ground(lines.ends[line], held)
        if lines.roles[line] != EXTERNAL and not symbol[index]:
            structure.refuse_if_near(lines.ends[line], lines.describe(line))
    if in_symbols := listed(external[symbol]):
        notes.append(Note("ignored", "symbol", f"Ignored {wording.named('line', in_symbols)}: part of a symbol."))
    if stray := listed(external[~acting & ~symbol]):
        notes.append(Note("warning", "off_structure", f"Ignored {wording.named('line', stray)}: not on the structure."))
    return Attached(external[used], ends[used], pins, np.concatenate([points[used], pin_points]))


class _Structure:
    def __init__(self, segments: Floats, tolerance: float) -> None:
        self.segments, self.tolerance = segments, tolerance
        self._lengths = norms(segments[:, 1] - segments[:, 0])

    def touch(self, points: Floats) -> Ints:
        """2 for a point at the end of a line, 1 for one along a line, 0 for one that is clear."""
        near = contacts(points, self.segments, self.tolerance)
        at_end = norms(self.segments[near.segments] - points[near.points, None]).min(axis=1) <= self.tolerance
        grades = np.zeros(len(points), int)
        np.maximum.at(grades, near.points, 1 + at_end)
        return grades

    def refuse_if_near(self, points: Floats, what: str) -> None:
        reach = max(0.5 * float(np.median(self._lengths)), float(norms(points[-1] - points[0])))
        gaps = contacts(points, self.segments, reach).gaps
        if len(gaps):
            problem = f"{what[0].upper()}{what[1:]} misses the structure by {gaps.min():.3g}"
            remedy = "Snap it to a node, raise the tolerance, or move it to another layer."
            raise InputError("loose_force", f"{problem}, and the tolerance is {self.tolerance:.3g}. {remedy}")


def _is_ground(ends: Floats, held: Floats) -> bool:
    """Whether a stroke lies close by a support without pointing at it, as the ground under its symbol does."""
    offsets, length = held - ends.mean(axis=0), norms(ends[1] - ends[0])
    aside = norms(np.cross(offsets, (ends[1] - ends[0]) / length))
    return bool(((norms(offsets) < 4 * length) & (aside > 0.3 * norms(offsets))).any())


def _pins(items: Sequence[Item], roles: list[str | None], structure: _Structure, notes: list[Note]) -> list[int]:
    marks = [index for index, item in enumerate(items) if item.kind == "point" and roles[index]]
    points = np.array([items[index].points[0] for index in marks], float).reshape(-1, 3)
    pins = []
    for index, point, touches in zip(marks, points, structure.touch(points)):
        what = f"the point at {wording.point(point)} on the layer {wording.quoted(items[index].layer)}"
        if roles[index] == LOAD:
            message = f"Ignored {what}: a load needs a line, to give its direction."
            notes.append(Note("warning", "load_as_point", message))
        elif touches and re.search(r"(?i)roll|slid", f"{items[index].layer} {items[index].name} {items[index].text}"):
            problem = f"A point is a pin, but {what} is marked as a roller."
            raise InputError("unclear_force", f"{problem} Draw a roller as a line along its reaction.")
        elif touches:
            pins.append(index)
        else:
            structure.refuse_if_near(point[None], what)
            notes.append(Note("warning", "off_structure", f"Ignored {what}: not on the structure."))
    return pins


def _without_arrowheads(lines: Lines, external: Ints, tolerance: float, notes: list[Note]) -> Ints:
    """Take two short, mirrored lines at the end of a longer one as its arrowhead, and note which way it points."""
    if len(external) < 3:
        return external
    nodes = weld(lines.ends[external].reshape(-1, 3), tolerance)[1].reshape(-1, 2)
    away = unit_rows(lines.ends[external, ::-1] - lines.ends[external])
    order = np.argsort(nodes.ravel(), kind="stable")
    barbs = np.zeros(len(external), bool)
    tips: list[set[int]] = []
    for group in np.split(order, np.flatnonzero(np.diff(nodes.ravel()[order])) + 1):
        if not 3 <= len(group) <= 24:
            continue
        line, end = np.divmod(group, 2)
        lengths, units = lines.lengths[external[line]], away[line, end]
        for shaft in range(len(group)):
            lean = units @ units[shaft]
            short = np.flatnonzero((lengths < 0.45 * lengths[shaft]) & (lean > 0.6) & (lean < 0.998))
            if len(short) >= 2 and units[short].sum(axis=0) @ units[shaft] > 0.99 * norms(units[short].sum(axis=0)):
                barbs[line[short]] = True
                tips.append(set(nodes[line[short], 1 - end[short]].tolist()))
                lines.arrows[external[line[shaft]]] = 2 * end[shaft] - 1
    if barbs.any():
        corners = list(set().union(*tips))
        barbs |= np.isin(nodes, corners).all(axis=1)
        message = f"Took {wording.named('line', external[barbs].tolist())} as arrowheads."
        notes.append(Note("repair", "arrowheads", message))
    return external[~barbs]


def _symbols(lines: Lines, external: Ints, touch: Ints, tolerance: float) -> Mask:
    """Which external lines join others away from the structure, as the sides of a support's triangle do."""
    if len(external) == 0:
        return np.zeros(0, bool)
    nodes = weld(lines.ends[external].reshape(-1, 3), tolerance)[1].reshape(-1, 2)
    # Lines that double one another share their free end, and are no symbol.
    pairs, doubles = np.unique(np.sort(nodes, axis=1), axis=0, return_inverse=True)
    line, end = np.nonzero(touch == 0)
    groups = components(doubles.ravel()[line], len(pairs) + nodes[line, end], len(pairs) + nodes.max() + 1)
    acting = np.zeros(len(pairs))
    acting[doubles.ravel()] = touch.max(axis=1) > 0
    loose = np.bincount(groups[: len(pairs)], 1 - acting)
    return ((np.bincount(groups[: len(pairs)]) > 1) & (loose > 0))[groups[doubles.ravel()]]
