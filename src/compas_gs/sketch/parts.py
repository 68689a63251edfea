"""Sorts the objects of a drawing into named parts by their layers, and brings them into their plane."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.errors import InputError
from compas_gs.model.model import Model
from compas_gs.model.schema import Ring
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.sheet import Item, Sheet
from compas_gs.sketch.plane import find_plane, plane_entry
from compas_gs.sketch.surfaces import finite_points, visible

OUTLINE_LAYERS = "outline|opening|concrete$"


class Parts:
    """`patterns` give the words for each part, in order of precedence. An outer layer's name wins over an inner one's.

    What is on no such layer is the part "".
    """

    def __init__(self, sheet: Sheet, patterns: Mapping[str, str]) -> None:
        self._sheet, self._taken = sheet, set()
        self._parts: dict[str, list[Item]] = {}
        dots = (item for item in sheet.items if item.kind == "dot" and item.points)
        self.dots = [dot for dot in dots if not (dot.hidden or dot.is_ours)]
        for item in visible(sheet):
            if item.kind in ("polyline", "curve", "point") and item.points:
                levels = item.layer.split("::")
                found = (part for level in levels for part, words in patterns.items() if re.search(words, level, re.I))
                self._parts.setdefault(next(found, ""), []).append(item)
        self._plane = np.eye(3, k=-1)
        self.tolerance = 0.0

    def take(self, part: str, *kinds: str) -> list[Item]:
        items = [item for item in self._parts.get(part, []) if item.kind in kinds and id(item) not in self._taken]
        self._taken.update(map(id, items))
        return items

    def flatten(self, notes: list[Note]) -> Entry:
        """Find the plane of what was taken, and note what was not. Returns the keys `plane` and `units`."""
        items = self._sheet.items
        taken = [point for item in items if id(item) in self._taken for point in item.points]
        others = (item for item in items if id(item) not in self._taken and item.kind != "dot" and not item.is_ours)
        left = Counter((item.kind, item.layer) for item in others)
        for (kind, layer), count in left.most_common(12):
            message = f"Ignored {wording.count(count, kind)} on the layer {wording.quoted(layer)}."
            notes.append(Note("ignored", "ignored_objects", message))
        if taken:
            points = finite_points(taken)
            size = largest(np.ptp(points, axis=0))
            self.tolerance = min(self._sheet.tolerance or 1e-6 * size, 1e-3 * size)
            plane = find_plane(points, self.tolerance)
            if plane is None:
                message = "The objects are not in one plane. Draw them in one view, or project them."
                raise InputError("not_planar", message)
            self._plane = plane
        optional = {"plane": plane_entry(self._plane), "units": self._sheet.unit and {"length": self._sheet.unit}}
        return {key: value for key, value in optional.items() if value}

    def project(self, plane: Mapping[str, list[float]] | None, tolerance: float) -> None:
        """Take a model's plane, in place of finding one."""
        self._plane = self._plane if plane is None else np.array([plane[key] for key in ("origin", "xaxis", "yaxis")])
        self.tolerance = tolerance

    def flat(self, item: Item) -> Floats:
        return (finite_points(item.points) - self._plane[0]) @ self._plane[1:].T + 0.0

    def chains(self, items: Sequence[Item]) -> list[Floats]:
        """The curves, with those that meet end to end joined."""
        left, found = [self.flat(item) for item in items], []
        while left:
            chain = left.pop(0)
            for _ in range(2):
                while left and not self.closed(chain):
                    gaps = norms(np.array([piece[[0, -1]] for piece in left]) - chain[-1])
                    if gaps.min() > 2 * self.tolerance:
                        break
                    piece, end = divmod(int(gaps.argmin()), 2)
                    chain = np.concatenate([chain, left.pop(piece)[:: -1 if end else 1][1:]])
                chain = chain[::-1]
            found.append(chain)
        return found

    def closed(self, chain: Floats) -> bool:
        return len(chain) > 3 and bool(norms(chain[0] - chain[-1]) <= 2 * self.tolerance)

    def rings(self, items: Sequence[Item], name: str) -> list[Floats]:
        """The closed curves that some objects make, each with its first point again at the end."""
        found = self.chains(items)
        for ring in found:
            self._require_closed(ring, name)
        return found

    def outlines(self, items: Sequence[Item]) -> list[Ring]:
        """The corners of each closed curve, the largest first."""
        rings = (ring[:-1].tolist() for ring in self.rings(items, "outline"))
        return sorted(rings, key=lambda ring: -shapely.MultiPoint(ring).convex_hull.area)

    def one(self, items: Sequence[Item], name: str, closed: bool = False) -> Floats:
        """The one curve that some objects make. A closed one comes without its last point."""
        chains = self.chains(items)
        if len(chains) != 1:
            ends = wording.series((wording.point(chain[end]) for chain in chains for end in (0, -1)), 6)
            raise InputError("gap", f"The {name} is in {len(chains)} pieces, which end at {ends}. Join them.")
        if closed:
            self._require_closed(chains[0], name)
        return chains[0][:-1] if closed else chains[0]

    def _require_closed(self, chain: Floats, name: str) -> None:
        if not self.closed(chain):
            raise InputError("gap", f"The {name} is open at {wording.point(chain[0])}. Close it.")


def outline_of(drawn: Sheet, model: Model) -> tuple[Ring, list[Ring]]:
    """The largest closed curve and the others, as seen in the model's plane."""
    parts = Parts(drawn, {})
    items = parts.take("", "polyline", "curve")
    parts.project(model.plane, model.precision())
    rings = parts.outlines(items)
    if not rings:
        raise InputError("no_structure", "The layer of the outline has no curve. Draw it as a closed curve.")
    return rings[0], rings[1:]
