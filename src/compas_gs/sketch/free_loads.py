"""Reads loads that are drawn as lines of their own, on no node."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import norms, unit_rows
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.sheet import Item
from compas_gs.sketch.parts import Parts
from compas_gs.sketch.sizes import NEWTONS, Size, user_text, written_sizes

_PER_LENGTH = re.compile(r"\s*/\s*(mm|cm|m|ft|in)\b(?![²2^])")
_METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "km": 1e3, "in": 0.0254, "ft": 0.3048}


def drawn_loads(parts: Parts, items: Sequence[Item], data: Entry, scale: float | None, notes: list[Note]) -> None:
    """Add `loads` and `line_loads` to a file.

    A line acts the way it is drawn, at its end. With a minus sign it acts downwards. One whose size is per unit of
    length is a downward line load over its own extent in x.
    """
    for item in items:
        points = parts.flat(item)
        start, end = points[[0, -1]][:: item.arrow or 1]
        place = f"the load at {wording.point(end)}"
        if len(points) > 2 or not (end - start).any():
            raise InputError("invalid_value", f"The line of {place} is bent, or has no length. Draw one straight line.")
        size, per = written_size(parts, item, data.setdefault("units", {}), items) or (None, None)
        if size is None:
            size = Size(float(norms(end - start)) * (scale or 1.0), False)
            if scale is None:
                message = f"No size is written on {place}, so it is its length. Name it, or give a scale."
                notes.append(Note("warning", "size_from_length", message))
        value = size.value
        word = re.search(r"(?i)dead|live", f"{user_text(item, 'case') or ''} {item.layer}")
        kind = {"kind": word[0].lower()} if word else {}
        if per:
            data.setdefault("line_loads", []).append({"from": start[0], "to": end[0], "intensity": abs(value), **kind})
            continue
        way = unit_rows(end - start)
        if size.axis is not None and abs(way[min(size.axis, 1)]) < 0.999:
            message = f"The size of {place} is a component along another direction. Give the whole."
            raise InputError("invalid_size", message)
        axis = min(size.axis, 1) if size.axis is not None else int(abs(way[1]) > 1e-6)
        force = value * way * (np.sign(way[axis]) if value < 0 or size.axis is not None else 1)
        if force[1] > 0.5 * abs(value):
            message = f"As it is drawn, {place} acts upwards. Flip its line if it should not."
            notes.append(Note("warning", "upward_load", message))
        data.setdefault("loads", []).append({"point": end.tolist(), "force": (force + 0.0).tolist(), **kind})


def written_size(
    parts: Parts, item: Item, units: dict[str, str], others: Sequence[Item] = ()
) -> tuple[Size, str | None] | None:
    """The size on a load or on a dot beside it, in the drawing's units, and whether it is per unit of length.

    A dot belongs to the nearest of the loads. The first unit of force that is met becomes the drawing's.
    """
    points, loads = parts.flat(item), [item, *others]
    place = f"the load at {wording.point(points[-1])}"
    reach = max(0.5 * float(norms(np.ptp(points, axis=0))), 100 * parts.tolerance)
    found = _size(item, place)
    for dot in () if found else parts.dots:
        at = shapely.Point(parts.flat(dot)[0])
        gaps = [shapely.MultiPoint(parts.flat(load)).convex_hull.distance(at) for load in loads]
        if gaps[0] <= min(reach, *gaps):
            found = found or _size(dot, place)
    if found is None:
        return None
    size, per = found
    value = size.value * (NEWTONS[size.unit] / NEWTONS[units.setdefault("force", size.unit)] if size.unit else 1.0)
    return size._replace(value=value * (_METRES[units.get("length", per)] / _METRES[per] if per else 1.0)), per


def _size(item: Item, place: str) -> tuple[Size, str | None] | None:
    """What is written on an object, and the unit of length that it is per."""
    per = next(filter(None, map(_PER_LENGTH.search, [item.name, *item.text.values()])), None)
    text = {key: _PER_LENGTH.sub("", value) for key, value in item.text.items()}
    sizes = written_sizes(replace(item, name=_PER_LENGTH.sub("", item.name), text=text), place)
    return (sizes[0][1], per and per[1]) if sizes else None
