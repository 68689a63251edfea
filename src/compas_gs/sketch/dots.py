"""Matches text dots to the external forces whose size they give."""

from __future__ import annotations

import re

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, listed, norms
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.sheet import Item
from compas_gs.sketch.forces import Leaf
from compas_gs.sketch.layers import SUPPORT
from compas_gs.sketch.proximity import contacts
from compas_gs.sketch.sizes import Size, parse_size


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
