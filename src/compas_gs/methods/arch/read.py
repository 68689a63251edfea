"""Reads the arch file that a drawing stands for."""

from __future__ import annotations

from compas_gs import wording
from compas_gs.errors import InputError
from compas_gs.methods.arch.ring import VOUSSOIRS
from compas_gs.methods.funicular.read import CURVES, LOAD_LAYERS, drawn_loads
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.sheet import Sheet
from compas_gs.sketch.parts import Parts


def arch_data(sheet: Sheet, notes: list[Note], scale: float | None, curves: bool) -> Entry:
    """Two polylines with equally many corners give the joints. Other curves are cut into equal parts."""
    parts = Parts(sheet, {"intrados": "intrados|soffit", "extrados": "extrados", "loads": LOAD_LAYERS})
    loads = parts.take("loads", "polyline")
    named = [parts.take(name, *CURVES) for name in ("intrados", "extrados")] if curves else []
    loose = parts.take("", *CURVES) if curves and not all(named) else []
    data = parts.flatten(notes)
    drawn_loads(parts, loads, data, scale, notes)
    if not curves:
        return data
    items = [*named[0], *named[1], *loose]
    faces = [parts.one(group, name) for group, name in zip(named, ("intrados", "extrados")) if group]
    faces += parts.chains(loose)
    if len(faces) != 2 or any(map(parts.closed, faces)):
        problem = f"The drawing has {wording.count(len(faces), 'curve')}, and an arch is two open ones."
        raise InputError("no_structure", f"{problem} Put them on layers named intrados and extrados.")
    inner, outer = (curve if curve[0, 0] <= curve[-1, 0] else curve[::-1] for curve in faces)
    if not all(named):
        inner, outer = sorted((inner, outer), key=lambda curve: curve[:, 1].max())
    if len(inner) != len(outer) or len(inner) < 3 or any(item.kind == "curve" for item in items):
        data["voussoirs"] = VOUSSOIRS
    return {**data, "intrados": inner.tolist(), "extrados": outer.tolist()}
