"""Reads the slab file that a drawing stands for."""

from __future__ import annotations

from compas_gs import wording
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.sheet import Sheet
from compas_gs.sketch.free_loads import written_size
from compas_gs.sketch.parts import Parts

_LAYERS = {
    "openings": "opening|hole",
    "clamped": "clamp|fixed",
    "columns": "column",
    "simple": "simple|support",
    "loads": "load",
    "outline": "outline|slab$",
}


def slab_data(sheet: Sheet, notes: list[Note]) -> Entry:
    """Lines on any other layer are the pattern. Without an outline, they include the slab's edges."""
    parts = Parts(sheet, _LAYERS)
    lines, outline = parts.take("", "polyline"), parts.take("outline", "polyline")
    openings = parts.take("openings", "polyline", "curve")
    edges = [(kind, item) for kind in ("simple", "clamped") for item in parts.take(kind, "polyline")]
    columns = parts.take("columns", "point") + parts.take("simple", "point")
    loads = parts.take("loads", "point", "polyline")
    data = parts.flatten(notes)
    if not (lines or outline or edges):
        problem = "The drawing has no straight lines."
        raise InputError("no_structure", f"{problem} Draw the slab's outline and its yield lines.")
    data["lines"] = [parts.flat(item).tolist() for item in lines]
    data["columns"] = [parts.flat(item)[0].tolist() for item in columns]
    data["openings"] = [ring[:-1].tolist() for ring in parts.rings(openings, "opening")]
    if outline:
        rings = parts.outlines(outline)
        data.update(outline=rings[0], openings=data["openings"] + rings[1:])
    runs = [(kind, parts.flat(item).tolist()) for kind, item in edges]
    data["edges"] = [{"from": start, "to": end, "type": kind} for kind, run in runs for start, end in zip(run, run[1:])]
    for item in loads:
        points = parts.flat(item).tolist()
        written = written_size(parts, item, data.setdefault("units", {}))
        if written is None or bool(written[1]) != (item.kind == "polyline"):
            example = "5 kN/m" if item.kind == "polyline" else "10 kN"
            raise InputError("missing_size", f"The load at {wording.point(points[0])} needs a name such as {example}.")
        size = abs(written[0].value)
        if item.kind == "point":
            data.setdefault("loads", []).append({"point": points[0], "force": size})
        strips = ({"from": start, "to": end, "intensity": size} for start, end in zip(points, points[1:]))
        data.setdefault("line_loads", []).extend(strips)
    return {**data, **({"tolerance": parts.tolerance} if parts.tolerance else {})}
