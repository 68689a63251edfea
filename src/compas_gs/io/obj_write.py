"""Writes the lines and meshes of a sheet as Wavefront `.obj`, with a group for each layer."""

from __future__ import annotations

from compas_gs import wording
from compas_gs.sheet import Sheet


def to_obj(sheet: Sheet) -> bytes:
    """A given force becomes its line's name, which is where the reader looks for it."""
    lines, first = [], 1
    for item in sheet.items:
        if item.kind == "dot":
            continue
        lines.append("g " + wording.printable(item.layer).replace(" ", "_"))
        if item.given_force:
            lines.append(f"o F={item.given_force}")
        lines += ["v {!r} {!r} {!r}".format(*point) for point in item.points]
        keyword = {"mesh": "f", "point": "p"}.get(item.kind, "l")
        rows = item.faces if item.kind == "mesh" else [range(len(item.points))]
        lines += [" ".join([keyword, *(str(first + index) for index in row)]) for row in rows]
        first += len(item.points)
    return "\n".join([*lines, ""]).encode()
