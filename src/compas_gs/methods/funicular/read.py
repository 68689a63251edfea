"""Reads the funicular file that a drawing stands for, and loads that are drawn as lines of their own."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import Floats, norms, unit_rows
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.sheet import Item, Sheet
from compas_gs.sketch.free_loads import written_size
from compas_gs.sketch.parts import Parts
from compas_gs.sketch.sizes import Size, user_text

CURVES = "polyline", "curve"
LOAD_LAYERS = "load|force"


def funicular_data(sheet: Sheet, notes: list[Note], scale: float | None) -> Entry:
    """Without a layer of loads, every loose straight line is one."""
    words = {"fixed": "fixed|clamped", "hinges": "hinge", "supports": "support|bearing|roller", "loads": LOAD_LAYERS}
    parts = Parts(sheet, {**words, "outline": "outline|frame", "axis": "axis|beam"})
    loads = parts.take("loads", "polyline") or parts.take("", "polyline")
    through, outline = parts.take("", "point"), parts.take("outline", *CURVES)
    axis = parts.take("axis", "polyline")
    hinges, fixed = parts.take("hinges", "point"), parts.take("fixed", "point")
    supports = parts.take("supports", "point", "polyline")
    data = parts.flatten(notes)
    drawn_loads(parts, loads, data, scale, notes)
    points = np.reshape([parts.flat(item)[0] for item in through], (-1, 2))
    if through:
        if len(points) not in (2, 3):
            problem = f"The drawing has {wording.count(len(points), 'point')} to pass through."
            raise InputError("invalid_value", f"{problem} Draw 2 or 3.")
        along = 1 if np.ptp(points[:, 0]) <= parts.tolerance or _upright(points) else 0
        data["through"] = points[np.argsort(points[:, along])].tolist()
    if outline:
        data["frame"] = parts.one(outline, "outline", closed=True).tolist()
    if axis:
        data["axis"] = parts.one(axis, "axis").tolist()
    if hinges:
        data["hinges"] = [parts.flat(item)[0].tolist() for item in hinges]
    known = [point for item in (*hinges, *fixed, *supports) if item.kind == "point" for point in parts.flat(item)]
    for item in (*supports, *fixed):
        kind = (user_text(item, "type") or "").strip().lower() or ("fixed" if item in fixed else "pin")
        entry: Entry = {"point": parts.flat(item)[0].tolist(), "type": kind}
        if item.kind == "polyline":
            tip, foot = _tip_first(parts.flat(item)[[0, -1]], data.get("axis"), known)
            kind = "column" if kind == "column" else "roller"
            entry = {"point": tip.tolist(), "type": kind, "direction": (tip - foot).tolist()}
        data.setdefault("supports", []).append(entry)
    return data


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


def _upright(points: Floats) -> bool:
    """Whether the two points that are furthest apart are one above the other."""
    first, second = np.unravel_index(norms(points[:, None] - points).argmax(), (len(points),) * 2)
    across, up = np.abs(points[first] - points[second])
    return bool(across < 1e-3 * up)


def _tip_first(ends: Floats, axis: list[list[float]] | None, known: list[Floats]) -> Floats:
    """A roller acts at the end that is on the axis. Without one it is the upper end, or the one nearer the pins."""
    if axis is not None:
        return ends[np.argsort(shapely.distance(shapely.points(ends), shapely.LineString(axis)))]
    gaps = norms(ends - np.mean(known, axis=0)) if known else ends[:, 0]
    return ends[np.lexsort((gaps, -ends[:, 1].round(9)))]
