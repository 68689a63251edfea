"""Edits of a model by points and vectors in Rhino's space. Commands and components both use them."""

from __future__ import annotations

import copy
import json
import math
from collections.abc import Iterable, Sequence

from compas_gs import wording
from compas_gs.diagrams.affine import WORLD, Affine, Vector, dot, minus, resized
from compas_gs.errors import InputError
from compas_gs.plain import Entry
from compas_gs.sheet import FORCES, Item, Point

Move = tuple[Vector, Vector]


def _parallel(first: Vector, second: Vector) -> bool:
    return any(first) and any(second) and abs(dot(resized(first, 1), resized(second, 1))) > 0.9999


class Editor:
    """Holds a copy of a model file's content, as `model`, and changes it."""

    def __init__(self, model: Entry) -> None:
        if not model.get("nodes"):
            raise InputError("no_structure", "The form diagram has no nodes. Make one from lines first.")
        self.model = copy.deepcopy(model)
        self.notes: list[dict[str, str]] = []
        """What an edit did beyond what was asked."""
        self.nodes, self.bars = self.model["nodes"], self.model.setdefault("bars", [])
        self.supports, self.loads = self.model.setdefault("supports", []), self.model.setdefault("loads", [])
        self._frame = Affine.of_plane(model.get("plane"))
        lengths = [math.dist(self.nodes[first], self.nodes[second]) for first, second in self.bars]
        lengths += [abs(entry["length"]) for entry in self.supports if "length" in entry]
        self._reach = max(0.05 * min(lengths, default=1.0), model.get("tolerance", 0.0))
        self._cells: dict[tuple[int, ...], list[int]] = {}
        for node in range(len(self.nodes)):
            self._file(node)

    @property
    def _axes(self) -> Sequence[Vector]:
        return self._frame.axes[: len(self.nodes[0])]

    def _cell(self, point: Vector) -> tuple[int, ...]:
        return tuple(math.floor(value / self._reach) for value in point)

    def _file(self, node: int) -> None:
        self._cells.setdefault(self._cell(self.world_point(self.nodes[node])), []).append(node)

    def world_vector(self, vector: Vector) -> Point:
        """A third component of a plane model's vector is out of its plane."""
        x, y, z = self._frame.vector(vector)
        return x, y, z

    def world_point(self, point: Vector) -> Point:
        x, y, z = self._frame.point(point)
        return x, y, z

    def down(self, size: float = 1.0) -> Point:
        """Down the page of a flat structure, or down the z axis."""
        return self.world_vector([0.0] * (len(self._axes) - 1) + [-size])

    def _warn(self, code: str, message: str) -> None:
        self.notes.append({"kind": "warning", "code": code, "message": message})

    def _local(self, vector: Vector, slack: float) -> list[float] | None:
        """None if it leaves the plane of a flat structure."""
        if len(vector) != 3 or not all(map(math.isfinite, vector)):
            raise InputError("invalid_value", "A point or vector needs three finite coordinates.")
        local = [dot(vector, axis) + 0.0 for axis in self._axes]
        return local if math.dist(self.world_vector(local), vector) <= slack else None

    def _direction(self, vector: Vector) -> list[float]:
        """A force or a direction. One that leaves the plane makes the model 3D."""
        local = self._local(vector, 1e-4 * math.hypot(*vector))
        if local is not None:
            return local
        self._warn("now_3d", f"{wording.vector(vector)} leaves the plane of the structure, which is now taken as 3D.")
        self.nodes[:] = [list(self.world_point(node)) for node in self.nodes]
        for entry in (*self.supports, *self.loads, *self.model.get("free", ())):
            entry.update({key: list(self.world_vector(value)) for key, value in entry.items() if type(value) is list})
        self.model.pop("plane", None)
        self._frame = WORLD
        return list(vector)

    def find_node(self, point: Vector) -> int | None:
        """The nearest node, if one is within a twentieth of the shortest bar."""
        if not all(map(math.isfinite, point)):
            return None
        x, y, z = self._cell(point)
        cells = ((x + i, y + j, z + k) for i in (-1, 0, 1) for j in (-1, 0, 1) for k in (-1, 0, 1))
        near = [(math.dist(self.world_point(self.nodes[n]), point), n) for c in cells for n in self._cells.get(c, ())]
        return min(near)[1] if near and min(near)[0] <= self._reach else None

    def node(self, point: Vector) -> int:
        """The node at a point. The free end of a leaf edge becomes one, and the edge a bar."""
        found = self.find_node(point)
        if found is not None:
            return found
        for leaf in [entry for entry in self.supports if entry["type"] == "leaf" and "length" in entry]:
            tip = [a + b for a, b in zip(self.nodes[leaf["node"]], resized(leaf["direction"], leaf["length"]))]
            if math.dist(self.world_point(tip), point) <= self._reach:
                return self._grow(leaf, tip)
        raise InputError("bad_index", f"There is no node at {wording.point(point)}. Snap to the end of a bar.")

    def _grow(self, leaf: Entry, tip: list[float]) -> int:
        if isinstance(self.model.get("EA"), list):
            raise InputError("invalid_value", "This leaf edge has no EA, so it cannot become a bar. Draw it as one.")
        self.supports.remove(leaf)
        self.nodes.append(tip)
        self.bars.append([leaf["node"], len(self.nodes) - 1])
        if "bar_names" in self.model:
            self.model["bar_names"].append(leaf.get("name", ""))
        self._file(len(self.nodes) - 1)
        return len(self.nodes) - 1

    def set_supports(self, points: Iterable[Vector], kind: str | None, directions: Iterable[Vector | None]) -> None:
        """Replace the supports and leaf edges of nodes by a pin, a roller, a column or none."""
        for node, direction in [(self.node(point), direction) for point, direction in zip(points, directions)]:
            line = {} if kind in (None, "pin") else {"direction": self._direction(direction or self.down(-1))}
            if any(entry["node"] == node and entry["type"] == "leaf" for entry in self.supports):
                removed = f"The leaf edges at node {node} are removed."
                self._warn("leaves_removed", f"{removed} To keep one, load its free end first.")
            self.supports[:] = [entry for entry in self.supports if entry["node"] != node]
            if kind:
                self.supports.append({"node": node, "type": kind, **line})

    def add_load(self, point: Vector, force: Vector, case: str | None = None, replace: bool = False) -> None:
        """Add a load, in place of the node's others of that case if `replace`. A zero force adds none.

        A line without a size that lies along the load was drawn for it, and is not left to act as a support.
        """
        node, case, count = self.node(point), case or "default", len(self.loads)
        if replace:
            self.loads[:] = [load for load in self.loads if (load["node"], load.get("case", "default")) != (node, case)]
        if any(force):
            vector = self._direction(force)
            for entries in (self.loads, self.supports):
                unsized = (entry for entry in entries if entry.get("type", "leaf") == "leaf" and "force" not in entry)
                for entry in [entry for entry in unsized if entry["node"] == node]:
                    if _parallel(entry["direction"], vector):
                        entries.remove(entry)
            self.loads.append({"node": node, "force": vector, **({} if case == "default" else {"case": case})})
        elif replace and len(self.loads) == count:
            self._warn("no_such_load", f"Node {node} has no load of the case {wording.quoted(case)} to remove.")
        self._drop_empty_cases()

    def _drop_empty_cases(self) -> None:
        combinations = self.model.get("combinations", {})
        cases = {load.get("case", "default") for load in self.loads} if combinations else set()
        for name, factors in list(combinations.items()):
            for gone in factors.keys() - cases:
                emptied = f"The case {wording.quoted(gone)} has no load left"
                self._warn("empty_case", f"{emptied}, and leaves {wording.quoted(name)}.")
                del factors[gone]
            if not factors:
                del combinations[name]

    def move(self, point: Vector, target: Vector) -> None:
        """Move a node. Its loads keep their directions."""
        local = self._local(minus(target, self._frame.origin), self._reach)
        if local is None:
            raise InputError("invalid_value", f"{wording.point(target)} leaves the plane of the structure. Stay in it.")
        self.nodes[self.node(point)] = local

    def allow(self, points: Iterable[Vector], directions: Iterable[Vector | None], fixed: bool) -> None:
        """Say how nodes may move in an edit: not at all, along a direction, or freely. The others keep their way."""
        if "free" not in self.model:
            ways = {load["node"]: load.get("direction") or load["force"] for load in reversed(self.loads)}
            loose = sorted(set(range(len(self.nodes))) - {entry["node"] for entry in self.supports})
            self.model["free"] = [{"node": n, **({"along": ways[n]} if any(ways.get(n, ())) else {})} for n in loose]
            for entry in self.model["free"]:
                if entry["node"] in ways:
                    entry["edit_only"] = True
        for point, direction in zip(points, directions):
            entry = {"node": self.node(point), **({"along": self._direction(direction)} if direction else {})}
            others = [other for other in self.model["free"] if other["node"] != entry["node"]]
            self.model["free"] = others if fixed else [*others, entry]

    def force_points(self, items: Iterable[Item], figure: Entry, moves: Iterable[Move]) -> dict[str, list[float]]:
        """The `points` of `edit`, for moves from one place to another in the force diagram as it is drawn."""
        caption = next((item for item in items if item.layer == FORCES and "origin" in item.text), None)
        if caption is None:
            raise InputError("edited", "The force diagram or its scale is missing. Solve again, to draw it.")
        origin, scale = json.loads(caption.text["origin"]), float(caption.text["scale"])
        reach, found = 0.03 * max(max(axis) - min(axis) for axis in zip(*figure["points"])), {}
        for move in moves:
            start, end = ([scale * dot(minus(at, origin), axis) for axis in self._axes] for at in move)
            # Points that coincide are joined by zero members, and move as one.
            distances = [math.dist(start, point) for point in figure["points"]]
            gap = min(distances)
            if not gap <= reach:
                place = wording.point(move[0])
                raise InputError("bad_index", f"The force diagram has no point at {place}. Snap to one.")
            near = (label for label, distance in zip(figure["labels"], distances) if distance <= gap + 1e-9 * reach)
            found.update(dict.fromkeys(near, end))
        return found

    def member(self, start: Vector, end: Vector, name: str = "") -> tuple[str, int]:
        """What a line shows: a "bar", "load" or "reaction", and its number. Its `name` settles a doubt."""
        ends = [self.find_node(start), self.find_node(end)]
        span = minus(end, start)
        fits = [("bar", bar) for bar, pair in enumerate(self.bars) if pair in (ends, ends[::-1])]
        exact = list(fits)
        for kind, entries in (("load", self.loads), ("reaction", self.supports)):
            for index, entry in enumerate(entries):
                line = entry.get("direction") or entry.get("force")
                if entry["node"] in ends and line and _parallel(self.world_vector(line), span):
                    fits.append((kind, index))
                    arm = self.world_vector(resized(line, entry.get("length", 0.0)))
                    if math.dist(arm, span if entry["node"] == ends[0] else [-value for value in span]) <= self._reach:
                        exact.append((kind, index))
        fits = [fit for fit in fits if "{} {}".format(*fit) == name] or exact or fits
        if len(fits) != 1:
            where = f"The line from {wording.point(start)} to {wording.point(end)}"
            problem = "could be " + " or ".join("{} {}".format(*fit) for fit in fits) if fits else "is not one member"
            raise InputError("bad_index", f"{where} {problem}. Take one line of the form diagram.")
        return fits[0]

    def prescribe(self, start: Vector, end: Vector, value: float | None, density: bool = False, name: str = "") -> None:
        """Give the member on a line a force or force density, tension positive. None releases it."""
        kind, index = self.member(start, end, name)
        if kind == "bar":
            others = [entry for entry in self.model.get("prescribed", []) if entry["bar"] != index]
            chosen = [] if value is None else [{"bar": index, "force_density" if density else "force": value}]
            self.model["prescribed"] = others + chosen
            return
        entry = (self.loads if kind == "load" else self.supports)[index]
        root, tip = (start, end) if self.find_node(start) == entry["node"] else (end, start)
        line = entry.get("direction") or entry["force"]
        outward = math.copysign(1, dot(self.world_vector(line), minus(tip, root)))
        along = None if value is None else outward * value * (math.dist(root, tip) if density else 1.0)
        if kind == "reaction" and entry["type"] != "leaf":
            entry.pop("force", None)
            entry.update({} if along is None else {"force": along})
        elif along is not None:
            load = {key: entry[key] for key in ("node", "case", "name") if key in entry}
            load.update(force=resized(line, along), length=math.copysign(math.dist(root, tip), outward * along))
            if kind == "load":
                self.loads[index] = load
            else:
                del self.supports[index]
                self.loads.append(load)
        elif kind == "load":
            entry["direction"] = line
            entry.pop("force", None)
