"""Reads the funicular file that a drawing stands for."""

from __future__ import annotations

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import Floats, norms
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.sheet import Sheet
from compas_gs.sketch.free_loads import drawn_loads
from compas_gs.sketch.parts import Parts
from compas_gs.sketch.sizes import user_text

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
