"""Reads a GeoGebra `.ggb`: a zip file whose geogebra.xml lists a construction (Larsen 2017, 3.9)."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from compas_gs import limits, wording
from compas_gs.core.arrays import Floats, largest
from compas_gs.errors import InputError
from compas_gs.io.ggb_expression import evaluate
from compas_gs.sheet import Item, Sheet
from compas_gs.sketch.layers import LOAD, SUPPORT, role_of

RESULT_LABEL = "gsResult"
"""What the label of each result starts with, in a file that the product wrote."""
_LINES = ("segment", "segment3d", "vector", "vector3d", "polyline", "polyline3d")
_PASSED_OVER = ("numeric", "angle", "boolean", "polygon", "polygon3d", "list", "button", "textfield")


def _construction(content: bytes) -> Element:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("geogebra.xml") as member:
            if archive.getinfo("geogebra.xml").compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError
            text = member.read(limits.UNZIPPED_BYTES + 1)
    except (zipfile.BadZipFile, KeyError, OSError, EOFError, ValueError, RuntimeError, OverflowError, zlib.error):
        raise InputError("unreadable", "It is not a GeoGebra file, or it is damaged. Save it again as .ggb.") from None
    limits.require_within(len(text), limits.UNZIPPED_BYTES, "bytes once unzipped")
    limits.require_within(text.count(b"<"), 2 * limits.MEMBERS, "XML elements")

    def refuse(*_: object) -> None:
        raise InputError("unreadable", "Its XML declares a document type, which GeoGebra never writes. Save it again.")

    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.Parse(text, True)
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError("unreadable", f"Its XML is damaged: {error}. Save it again.") from None
    found = builder.close().find("construction")
    if found is None:
        raise InputError("no_structure", "The GeoGebra file has no construction. Draw the structure with segments.")
    return found


def _numbers(element: Element | None, keys: str) -> Floats | None:
    try:
        values = np.array([float(element.attrib[key]) for key in keys.split()]) if element is not None else None
    except (KeyError, ValueError):
        return None
    return values if values is not None and largest(np.nan_to_num(values, nan=np.inf)) <= limits.NUMBER else None


def _place(coordinates: Element | None, affine: bool) -> Floats | None:
    """Coordinates are homogeneous: the last one divides those of a point."""
    values = _numbers(coordinates, "x y z w" if coordinates is not None and "w" in coordinates.attrib else "x y z")
    if values is None or (affine and not abs(values[-1]) > largest(values) / limits.NUMBER):
        return None
    return np.append(values[:-1] / (values[-1] if affine else 1.0), 0.0)[:3]


def _words(command: Element, tag: str) -> list[str]:
    found = command.find(tag)
    return [] if found is None else [found.get(f"a{index}", "") for index in range(len(found.attrib))]


def _attribute(element: Element, tag: str, key: str) -> str:
    found = element.find(tag)
    return "" if found is None else found.get(key, "")


def _unformatted(text: str) -> str:
    """Without the LaTeX in which sizes are often written. A fraction keeps its stroke."""
    text = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{", r" \1/{", text[:400])
    text = re.sub(r"[${}]|\\[()]", "", re.sub(r"(\\\w+)\{", r"\1 ", text))
    return re.sub(r"\\(?:text|math)\w*|\\[,;:! ]|~", " ", text)


class _Reader:
    def __init__(self, construction: Element) -> None:
        self.elements = {element.get("label", ""): element for element in construction.findall("element")}
        self._texts = {entry.get("label", ""): entry.get("exp", "") for entry in construction.findall("expression")}
        self._known: dict[str, Floats] = {}
        for label, element in self.elements.items():
            kind, number = element.get("type", ""), _numbers(element.find("value"), "val")
            value = None if number is None else number.reshape(())
            if kind.startswith(("point", "vector")):
                value = _place(element.find("coords"), kind.startswith("point"))
            if value is not None:
                self._known[label] = value
        self._corners: dict[str, list[str]] = {}
        for command in construction.findall("command"):
            self._note(command.get("name", "").lower(), _words(command, "input"), _words(command, "output"))
        self._ends = {text for corners in self._corners.values() for text in corners}

    def _note(self, name: str, given: list[str], made: list[str]) -> None:
        """Which expressions are the corners of each line that a command makes."""
        elements = [label for label in made if label in self.elements]
        points = [label for label in elements if self.elements[label].get("type", "").startswith("point")]
        if name in ("segment", "polyline") and made:
            self._corners[made[0]] = [given[0], *points] if points and given else given
        elif name == "vector" and made and len(given) == 2:
            self._corners[made[0]] = given
        elif name == "polygon" and made:
            ring = [*given[:2], *points] if points else given
            sides = [label for label in made[1:] if label not in points]
            for label, pair in zip(sides if len(sides) == len(ring) else (), zip(ring, ring[1:] + ring[:1])):
                self._corners[label] = list(pair)
            if not sides:
                self._corners[made[0]] = ring + ring[:1]

    def _at(self, text: str, label: str) -> Floats:
        try:
            point = evaluate(text, self._known)
            if not largest(np.nan_to_num(point, nan=np.inf)) <= limits.NUMBER:
                raise ValueError("it is out of range")
            return point
        except ValueError as error:
            problem = f"The end {wording.quoted(text)} of {wording.quoted(label)} cannot be found"
            remedy = "Make it a point with a name of its own, or hide the object."
            raise InputError("invalid_ggb", f"{problem}: {wording.printable(str(error))}. {remedy}") from None

    def _start(self, element: Element, label: str) -> Floats | None:
        text = _attribute(element, "startPoint", "exp")
        return self._at(text, label) if text else _place(element.find("startPoint"), True)

    def _line(self, element: Element, label: str) -> list[Floats]:
        if label in self._corners and len(self._corners[label]) > 1:
            return [self._at(text, label) for text in self._corners[label]]
        if np.shape(self._known.get(label, 0)) == (3,):
            start = self._start(element, label)
            return [np.zeros(3) if start is None else start, self._known[label] + (0 if start is None else start)]
        problem = f"{wording.quoted(label)} is not drawn between points, so its ends are not in the file."
        raise InputError("invalid_ggb", f"{problem} Draw it again with the Segment tool, or hide it.")

    def _written(self, label: str) -> str:
        """A text, with the values of the numbers that it names. One that may be a size has to be readable."""
        source, parts = self._texts.get(label, ""), []
        for quoted, other in re.findall(r'"([^"]*)"|([^"]+)', source):
            name = re.sub(r"(?:LaTeX|FormulaText)\[|[][()+\s]", "", other)
            if name and np.shape(self._known.get(name, [])):
                if re.search(r"[kM]N|kip|lbf", source):
                    problem = f"The text {wording.quoted(source)} may be a size, but its value is not in the file."
                    raise InputError("invalid_ggb", f"{problem} Make that a number with a name of its own.")
                return ""
            parts.append(repr(float(self._known[name])) if name else quoted)
        return _unformatted("".join(parts))

    def items(self, label: str, element: Element) -> Iterator[Item]:
        kind, caption = element.get("type", ""), _unformatted(_attribute(element, "caption", "val"))
        words = f"{label} {caption}"
        role = SUPPORT if re.search(r"(?i)\bpin", words) else role_of(re.sub(r"[\d_{}:]", " ", words))
        layer = {SUPPORT: "Supports", LOAD: "Loads"}.get(role or "", "Forces" if kind.startswith("vector") else "")
        if kind.startswith("point"):
            if np.shape(self._known.get(label, 0)) == (3,) and (layer or label not in self._ends):
                yield Item("point", [tuple(self._known[label].tolist())], layer, caption)
        elif kind in _LINES or label in self._corners:
            corners = [tuple(point.tolist()) for point in self._line(element, label)]
            yield Item("polyline", corners, layer, caption, arrow=int(kind.startswith("vector")))
        elif kind == "text":
            start, words = self._start(element, label), self._written(label)
            if words and start is not None:
                yield Item("dot", [tuple(start.tolist())], name=words)
        elif kind not in _PASSED_OVER:
            yield Item("curve" if kind in ("conicpart", "curvecartesian") else wording.printable(kind)[:20] or "object")


def read_ggb(content: bytes) -> Sheet:
    """What is hidden is a helper: it gives its place to others, and is not itself read."""
    reader = _Reader(_construction(content))
    items = []
    for label, element in reader.elements.items():
        if not label.startswith(RESULT_LABEL) and _attribute(element, "show", "object") != "false":
            items += reader.items(label, element)
    return Sheet(items)
