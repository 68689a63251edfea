"""Writes a flat sheet as a GeoGebra `.ggb`. Lines share their points, so the form can be dragged and read again."""

from __future__ import annotations

import io
import zipfile
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from compas_gs import wording
from compas_gs.colors import INK, rgb
from compas_gs.core.arrays import Floats, largest
from compas_gs.errors import InputError
from compas_gs.io.ggb_read import RESULT_LABEL
from compas_gs.sheet import RESULTS, ROOT, Item, Sheet
from compas_gs.sketch.plane import find_plane

_WINDOW = 1200, 700


def _caption(item: Item) -> str:
    """What the reader needs to know the object again."""
    given = item.given_force and f"F = {item.given_force}"
    if item.is_below(f"{ROOT}::Supports"):
        return "pin" if item.kind == "point" else f"roller {given}".strip()
    return given


class _Writer:
    def __init__(self, construction: Element) -> None:
        self._construction, self._points, self._count = construction, {}, 0

    def _label(self, letter: str, result: bool) -> str:
        self._count += 1
        return f"{RESULT_LABEL if result else ''}{letter}_{{{self._count}}}"

    def _element(
        self, kind: str, label: str, color: str | None, shown: bool = True, **children: dict[str, object]
    ) -> Element:
        element = SubElement(self._construction, "element", type=kind, label=label)
        SubElement(element, "show", object=str(shown).lower(), label="false")
        SubElement(element, "objColor", {**dict(zip("rgb", map(str, rgb(color or INK)))), "alpha": "0"})
        for tag, values in children.items():
            SubElement(element, tag, {key: str(value) for key, value in values.items()})
        return element

    def _point(self, place: Floats, result: bool) -> tuple[str, Element]:
        x, y = place.tolist()
        key = f"{x:.12g} {y:.12g} {result}"
        if key not in self._points:
            label = self._label("P", result)
            made = self._element("point", label, INK, not result, coords={"x": x, "y": y, "z": 1}, pointSize={"val": 3})
            self._points[key] = label, made
        return self._points[key]

    def add(self, item: Item, points: Floats) -> None:
        result, caption = item.is_below(RESULTS), _caption(item)
        if item.kind == "dot":
            label, (x, y) = self._label("text", True), points[0].tolist()
            words = wording.printable(item.name).replace('"', "'")
            SubElement(self._construction, "expression", label=label, exp=f'"{words}"')
            self._element("text", label, item.color, startPoint={"x": x, "y": y, "z": 1})
        elif item.kind == "point" and caption:
            SubElement(self._point(points[0], result)[1], "caption", val=caption)
        for pair in zip(points, points[1:]):
            ends = [self._point(place, result)[0] for place in pair][:: item.arrow or 1]
            kind, label = ("vector", self._label("u", result)) if item.arrow else ("segment", self._label("s", result))
            command = SubElement(self._construction, "command", name=kind.capitalize())
            SubElement(command, "input", a0=ends[0], a1=ends[1])
            SubElement(command, "output", a0=label)
            thickness = round(2 + 7 * item.weight)
            element = self._element(kind, label, item.color, lineStyle={"thickness": thickness, "type": 0})
            if caption:
                SubElement(element, "caption", val=caption)


def to_ggb(sheet: Sheet) -> bytes:
    items = [item for item in sheet.items if item.kind in ("polyline", "point", "dot") and item.points]
    every = np.array([point for item in items for point in item.points]).reshape(-1, 3)
    plane = find_plane(every, 1e-7 * largest(np.ptp(every, axis=0))) if len(every) else None
    if plane is None:
        raise InputError("not_planar", "A .ggb is written only of a flat result. Write a .3dm or a .dxf.")
    flat = (every - plane[0]) @ plane[1:].T
    scale, middle = 0.85 / (largest(np.ptp(flat, axis=0) / _WINDOW) or 1.0), (flat.min(axis=0) + flat.max(axis=0)) / 2
    root = Element("geogebra", format="5.0", app="classic")
    view, (width, height) = SubElement(root, "euclidianView"), _WINDOW
    SubElement(view, "size", width=str(width), height=str(height))
    x, y = float(width / 2 - scale * middle[0]), float(height / 2 + scale * middle[1])
    SubElement(view, "coordSystem", xZero=str(x), yZero=str(y), scale=str(scale), yscale=str(scale))
    SubElement(view, "evSettings", axes="false", grid="false")
    writer = _Writer(SubElement(root, "construction"))
    for item in items:
        writer.add(item, (np.array(item.points) - plane[0]) @ plane[1:].T + 0.0)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        text = tostring(root, "utf-8", xml_declaration=True)
        archive.writestr(zipfile.ZipInfo("geogebra.xml"), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()
