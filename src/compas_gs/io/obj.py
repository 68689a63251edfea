"""Wavefront `.obj`: lines, points, and the degree-1 curves that Rhino exports. Groups are layers."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from compas_gs import limits, wording
from compas_gs.errors import InputError
from compas_gs.sheet import Item, Point, Sheet

_PASSED_OVER = {
    *("vt", "vn", "vp", "cstype", "bmat", "step", "curv2", "trim", "hole", "scrv", "sp", "con", "s", "mg", "bevel"),
    *("c_interp", "d_interp", "lod", "usemtl", "mtllib", "usemap", "maplib", "shadow_obj", "trace_obj", "ctech"),
    *("stech", "call", "csh"),
}


def read_obj(text: str) -> Sheet:
    """The objects of a file. Statements that name other files or commands are passed over."""
    limits.require_within(text.count("\n"), 20 * limits.MEMBERS, "lines of text")
    reader = _Reader()
    for number, words in _statements(text):
        try:
            reader.read(words[0], words[1:])
        except ValueError as error:
            raise InputError("invalid_obj", f"Text line {number}: {error}") from None
    if reader.curve is not None:
        raise InputError("invalid_obj", "The last curve has no 'end'. The file seems to be cut short.")
    if reader.items and reader.unfinished:
        raise InputError("invalid_obj", "It ends with vertices that nothing uses. The file seems to be cut short.")
    return Sheet(reader.items)


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    words: list[str] = []
    for number, line in enumerate((text + "\n").split("\n"), 1):
        line = line.partition("#")[0].rstrip()
        words += line.removesuffix("\\").split()
        if words and not line.endswith("\\"):
            yield number, words
            words = []


class _Reader:
    def __init__(self) -> None:
        self.items: list[Item] = []
        self.vertices: list[Point] = []
        self.group = self.name = ""
        self.degree = 1
        self.curve: tuple[list[float], list[Point]] | None = None
        self.knots: list[float] = []
        self.unfinished = False
        """Whether a Rhino curve has been begun, by its vertices, and not reached its `curv`."""
        self._has_curves = self._name_used = False

    def read(self, keyword: str, values: list[str]) -> None:
        if keyword == "v":
            numbers = _numbers(values)
            if len(numbers) < 3:
                raise ValueError(f"a vertex needs x, y and z, but has {wording.count(len(numbers), 'number')}.")
            self.vertices.append((numbers[0], numbers[1], numbers[2]))
            self.unfinished = self._has_curves
        elif keyword == "l":
            self._add("polyline", self._points(values, 2))
        elif keyword == "p":
            for point in self._points(values, 1):
                self._add("point", [point])
        elif keyword == "o":
            self.name, self._name_used = " ".join(values), False
        elif keyword == "g":
            self.group, self.name = " ".join(values), "" if self._name_used else self.name
        elif keyword in ("f", "fo"):
            corners = self._points(values, 3)
            if not self.items or (self.items[-1].kind, self.items[-1].layer) != ("mesh", self.group or self.name):
                self._add("mesh", [])
            mesh = self.items[-1]
            mesh.faces.append(list(range(len(mesh.points), len(mesh.points) + len(corners))))
            mesh.points += corners
        elif keyword == "surf":
            self._add("surface", [])
        elif keyword in ("deg", "curv", "parm", "end"):
            self._read_curve(keyword, values)
        elif keyword not in _PASSED_OVER:
            raise ValueError(f"{wording.quoted(keyword)} is no OBJ statement. Check that this is an OBJ file.")

    def _read_curve(self, keyword: str, values: list[str]) -> None:
        if keyword == "deg":
            self.degree = int((_numbers(values) or [0])[0])
        elif keyword == "parm":
            self.knots = _numbers(values[1:])
        elif keyword == "curv":
            if self.curve is not None:
                raise ValueError("the curve before this one has no 'end'. Export the file again.")
            self.curve, self.knots = (_numbers(values[:2]), self._points(values[2:], 2)), []
            self._has_curves = True
        elif self.curve is not None:
            (span, points), self.curve = self.curve, None
            if self.degree == 1:
                self._add("polyline", _trimmed(points, self.knots[1:-1], span))
            else:
                self._add(*(("polyline", [points[0], points[-1]]) if _is_straight(points) else ("curve", [])))

    def _points(self, references: list[str], least: int) -> list[Point]:
        if len(references) < least:
            raise ValueError(f"the statement needs at least {wording.count(least, 'vertex', 'vertices')}.")
        points = []
        for reference in references:
            digits = reference.partition("/")[0]
            index = int(digits) if len(digits) < 12 and digits.lstrip("+-").isdecimal() else 0
            if not 0 < abs(index) <= len(self.vertices):
                known = f"those so far are numbered 1 to {len(self.vertices)}"
                raise ValueError(f"there is no vertex {wording.quoted(reference)}; {known}.")
            points.append(self.vertices[index - 1 if index > 0 else index])
        return points

    def _add(self, kind: str, points: list[Point]) -> None:
        self.items.append(Item(kind, points, self.group or self.name, self.name))
        self.unfinished, self._name_used = False, True


def _numbers(words: list[str]) -> list[float]:
    numbers = []
    for word in words:
        try:
            number = float(word) if "_" not in word else math.nan
        except ValueError:
            number = math.nan
        if not abs(number) <= limits.NUMBER:
            raise ValueError(f"{wording.quoted(word)} is not a finite number. Write numbers like -12.5.")
        numbers.append(number)
    return numbers


def _trimmed(points: list[Point], knots: list[float], span: list[float]) -> list[Point]:
    """The part of a polyline between two parameters."""
    low, high = sorted(span)
    if len(knots) != len(points) or max(low - knots[0], knots[-1] - high) <= 1e-6 * (knots[-1] - knots[0]):
        return points
    stations = [low, *(knot for knot in knots if low < knot < high), high]
    x, y, z = (np.interp(stations, knots, axis).tolist() for axis in np.transpose(points))
    return list(zip(x, y, z))


def _is_straight(points: list[Point]) -> bool:
    offsets = np.array(points) - points[0]
    return bool(np.abs(np.cross(offsets, offsets[-1])).max() < 1e-9 * (offsets[-1] @ offsets[-1]))


def to_obj(sheet: Sheet) -> bytes:
    """The lines and meshes of a sheet. A given force becomes its line's name, where the reader looks for it."""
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
