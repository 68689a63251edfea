"""Gives the loads, supports and bars of a drawing their sizes."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, listed, norms, unit_rows
from compas_gs.errors import InputError
from compas_gs.model.model import Load, Prescribed, Support
from compas_gs.notes import Note
from compas_gs.sheet import ROOT, Item
from compas_gs.sketch.layers import LOAD, SUPPORT, case_of
from compas_gs.sketch.lines import Lines
from compas_gs.sketch.proximity import contacts
from compas_gs.sketch.sizes import NEWTONS, Size, number_in_text, parse_size, user_text, written_sizes

External = TypeVar("External", Load, Support)
_WORDY = re.compile(r"[^\W\d]{4}|^\D\w*$")


class Leaf(NamedTuple):
    """The line of an external force."""

    line: int
    node: int
    arm: Floats
    """From the node to the free end."""
    outward: bool
    """Whether the line was drawn from the node."""
    role: str


@dataclass
class Sizer:
    """Looks up each line's size: in the user's settings, user text, name, a text dot, then its length."""

    lines: Lines
    forces: Mapping[int, float]
    densities: Mapping[int, float]
    scale: float | None
    notes: list[Note]
    unit: str | None = None
    dots: dict[int, Size] = field(default_factory=dict)

    def _value(self, size: Size) -> float:
        """In the first unit of force that the drawing names."""
        self.unit = self.unit or size.unit
        return size.value * (NEWTONS[size.unit] / NEWTONS[self.unit] if size.unit and self.unit else 1.0)

    def _written(self, line: int, is_load: bool) -> Size | None:
        sizes = written_sizes(self.lines.item(line), f"line {line}", is_load)
        if line in self.dots:
            sizes.append(("text dot", self.dots[line]))
        if not sizes:
            return None
        (origin, size), *others = sizes
        used = f"Line {line} has the force {wording.number(size.value)} from its {origin}"
        for source, other in others:
            if not np.isclose(abs(self._value(size)), abs(self._value(other)), rtol=1e-3, atol=0):
                message = f"{used}, not {wording.number(other.value)} from its {source}."
                self.notes.append(Note("warning", "conflicting_sizes", message))
        if not is_load:
            message = f"{used}, as an independent edge."
            self.notes.append(Note("info" if origin == "user text" else "warning", "independent_edge", message))
        return size

    def _sense(self, leaf: Leaf) -> float:
        """1 if the line's arrowhead, or else the way it was drawn, points away from the node."""
        return (self.lines.arrows[leaf.line] or 1) * (1.0 if leaf.outward else -1.0)

    def _tension(self, leaf: Leaf, by_length: bool) -> float | None:
        length = float(norms(leaf.arm))
        if leaf.line in self.forces or leaf.line in self.densities:
            return self.forces[leaf.line] if leaf.line in self.forces else self.densities[leaf.line] * length
        density = number_in_text(self.lines.item(leaf.line), "force_density", f"line {leaf.line}")
        if density is not None:
            return density.value * length
        size = self._written(leaf.line, leaf.role != SUPPORT)
        if size is None and self.scale is not None and by_length:
            size = Size(self.scale * length, False)
        if size is None:
            return None
        if size.axis is not None:
            along = leaf.arm[min(size.axis, len(leaf.arm) - 1)] / length
            if abs(along) < 0.999:
                problem = f"The size of {self.lines.describe(leaf.line)} is a component along another direction."
                raise InputError("invalid_size", f"{problem} Draw each component as a line of its own.")
            return self._value(size) * float(np.sign(along))
        tension = self._value(size) * (1.0 if size.signed else self._sense(leaf))
        if leaf.role != SUPPORT and ROOT not in self.lines.item(leaf.line).text:
            self._check_sense(leaf, size, tension)
        return tension

    def _check_sense(self, leaf: Leaf, size: Size, tension: float) -> None:
        rule = "A size with - pushes on the node and one with + pulls; without a sign it acts as the line is drawn."
        if self.lines.arrows[leaf.line]:
            if tension * self._sense(leaf) < 0:
                message = f"Line {leaf.line} acts against its arrowhead. {rule}"
                self.notes.append(Note("warning", "against_arrowhead", message))
        elif tension * leaf.arm[-1] > 0.5 * abs(tension) * norms(leaf.arm) and not (size.signed and size.value > 0):
            self.notes.append(Note("warning", "upward_load", f"Line {leaf.line} acts upwards. {rule}"))

    def externals(self, leaves: list[Leaf], pinned: bool) -> tuple[list[Load], list[Support]]:
        """The loads and supports that the leaves stand for."""
        roles = {leaf.role for leaf in leaves}
        scaled = {LOAD} if LOAD in roles else roles - {SUPPORT} if pinned or SUPPORT in roles else set()
        if self.scale is not None and not scaled:
            message = "A scale gives each load the size of its line, but no line is known to be a load."
            raise InputError("invalid_option", f"{message} Put the loads on a layer named loads.")
        loads, supports = [], []
        for leaf in leaves:
            item, length = self.lines.item(leaf.line), float(norms(leaf.arm))
            unit, tension = leaf.arm / length + 0.0, self._tension(leaf, leaf.role in scaled)
            only_a_size = tension is not None and ROOT not in item.text and not _WORDY.search(item.name)
            name = None if only_a_size else item.name or None
            if leaf.role == SUPPORT or (leaf.role != LOAD and tension is None):
                kind = "leaf" if leaf.role != SUPPORT else "column" if user_text(item, "type") == "column" else "roller"
                force = None if tension is None else -tension
                supports.append(Support(leaf.node, kind, _plain(-unit), -length, force, name, leaf.line))
                continue
            case = user_text(item, "case") or case_of(item.layer)
            if tension is None:
                level = self.lines.arrows[leaf.line] or abs(unit[-1]) < 1e-3
                sense = self._sense(leaf) if level else -float(np.sign(unit[-1]))
                loads.append(Load(leaf.node, None, _plain(sense * unit), case, sense * length, name, leaf.line))
            else:
                drawn = length if tension >= 0 else -length
                loads.append(Load(leaf.node, _plain(tension * unit), None, case, drawn, name, leaf.line))
        return loads, supports

    def prescribed(self, bars_of: Mapping[int, list[int]]) -> list[Prescribed]:
        """The forces chosen for bars."""
        found: dict[int, Prescribed] = {}
        for line, bars in bars_of.items():
            item = self.lines.item(line)
            force, density = self.forces.get(line), self.densities.get(line)
            if force is None and density is None and (item.name or item.text):
                written = number_in_text(item, "force_density", f"line {line}")
                size = None if written else self._written(line, is_load=False)
                force, density = size and self._value(size), written and written.value
            if force is not None or density is not None:
                if len(bars) > 1:
                    problem = f"Line {line} passes through nodes, so it is {wording.named('bar', bars)}"
                    message = f"{problem}. Split it, or give one of them a force with `bar_forces`."
                    raise InputError("unclear_force", message)
                found[bars[0]] = Prescribed(bars[0], force, density)
        return list(found.values())

    def stiffness(self, bar_lines: list[int]) -> Floats | None:
        """EA from each bar's user text."""
        values = [number_in_text(self.lines.item(line), "ea", f"line {line}") for line in bar_lines]
        if not any(values):
            return None
        missing = [line for line, value in zip(bar_lines, values) if value is None or value.value <= 0]
        if missing:
            lacking = wording.named("line", dict.fromkeys(missing))
            raise InputError("invalid_value", f"Some bars have EA, but there is no positive one on {lacking}. Add it.")
        return np.array([value.value * NEWTONS.get(value.unit or "", 1.0) for value in values if value])


def without_doubles(entries: list[External], tolerance: float, notes: list[Note]) -> list[External]:
    """Drop each load or support that is drawn on top of another and says nothing new."""
    kept: dict[tuple[int, str | None], list[External]] = {}
    dropped = set()
    for index, entry in sorted(enumerate(entries), key=lambda pair: pair[1].force is None):
        near = kept.setdefault((entry.node, getattr(entry, "case", None)), [])
        twin = next((other for other in near[:50] if _doubles(entry, other, tolerance)), None)
        if twin is None:
            near.append(entry)
            continue
        dropped.add(index)
        what = f"a second pin at node {entry.node}"
        what = what if entry.line is None else f"line {entry.line}, which doubles line {twin.line}"
        notes.append(Note("repair" if entry.force is None else "warning", "doubled", f"Dropped {what}."))
    return [entry for index, entry in enumerate(entries) if index not in dropped]


def _doubles(entry: Load | Support, other: Load | Support, tolerance: float) -> bool:
    if entry.line is None or other.line is None:
        return entry.line == other.line
    same_size = entry.force is None or np.allclose(entry.force, other.force or 0.0, rtol=1e-6, atol=0)
    return bool(same_size and norms(_far_end(entry) - _far_end(other)) <= 2 * tolerance)


def _far_end(entry: Load | Support) -> Floats:
    return unit_rows(np.array(entry.direction or entry.force)) * (entry.length or 0.0)


def _plain(vector: Floats) -> tuple[float, ...]:
    return tuple((vector + 0.0).tolist())


def sizes_from_dots(
    dots: list[Item], leaves: list[Leaf], forces: Floats, bars: Floats, tolerance: float, notes: list[Note]
) -> dict[int, Size]:
    """The size that a dot gives each line. `forces` are the leaves, each from its node to its free end.

    A dot belongs to the nearest force within that force's length, unless a bar is nearer.
    """
    if not dots:
        return {}
    points = np.array([dot.points[0] for dot in dots], float)
    lengths = norms(forces[:, 1] - forces[:, 0])
    reach = lengths.max(initial=0)
    to_forces, to_bars = contacts(points, forces, reach), contacts(points, bars, max(reach, tolerance))
    bar_gaps = np.full(len(dots), np.inf)
    np.minimum.at(bar_gaps, to_bars.points, to_bars.gaps)
    owners: dict[int, list[tuple[float, int]]] = {}
    for dot, force, gap in zip(to_forces.points.tolist(), to_forces.segments.tolist(), to_forces.gaps.tolist()):
        if gap <= min(lengths[force], bar_gaps[dot] + tolerance):
            owners.setdefault(dot, []).append((gap, force))
    on_bars = [dot for dot in listed(np.flatnonzero(bar_gaps <= 0.15 * reach)) if dots[dot].name.strip().isdecimal()]
    # Whole numbers on the structure are its numbering if they count up, or if some are where no force is.
    values = sorted(int(dots[index].name.strip()[:18]) for index in on_bars)
    counting = len(values) > 2 and values[0] <= 1 and values == list(range(values[0], values[0] + len(values)))
    numbering = set(on_bars) if counting or any(index not in owners for index in on_bars) else set()
    sizes: dict[int, Size] = {}
    unused, stray = [], []
    for index, dot in enumerate(dots):
        place = f"The text at {wording.point(points[index])}"
        size = parse_size(dot.name, place) if index in owners and index not in numbering else None
        if size is None:
            (stray if re.search(r"\d\s*[kM]?N\b", dot.name) else unused).append(wording.quoted(dot.name, 20))
            continue
        (gap, force), *others = sorted(owners[index])
        line = leaves[force].line
        if leaves[force].role == SUPPORT and not size.certain:
            unused.append(wording.quoted(dot.name, 20))
            continue
        if others and others[0][0] <= gap + tolerance:
            between = f"is as near to line {line} as to line {leaves[others[0][1]].line}"
            raise InputError("unclear_force", f"{place} {between}. Move it along the line that it belongs to.")
        if line in sizes and sizes[line].certain != size.certain:
            sizes[line] = size if size.certain else sizes[line]
        elif sizes.setdefault(line, size) != size:
            raise InputError("unclear_force", f"{place} gives line {line} a second, different size. Remove one.")
    if stray:
        message = f"Ignored the text {wording.series(stray)}: not beside the line of a force."
        notes.append(Note("warning", "stray_size", message))
    if unused:
        message = f"Ignored the text {wording.series(unused)}: not a size beside a force."
        notes.append(Note("ignored", "unused_text", message))
    return sizes
