"""The tables of a form diagram as plain data, and the model that they hold."""

from __future__ import annotations

import copy
import math
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

from compas_gs import wording
from compas_gs.diagrams.affine import SLACK, WORLD, Affine, dot, minus, tidied
from compas_gs.errors import InputError
from compas_gs.plain import Entry, Json

ON_NODES = ("supports", "loads", "free")
VECTORS = ("force", "direction", "along")
ORDER = "_order"
"""The attribute that has, for each of `ON_NODES`, the node of each entry in the order of the model."""
AXES = "_axes"
"""The attribute that has the plane into which a 2D form was turned, in the coordinates of its nodes."""
Placed = tuple[Hashable, Entry]
"""A node, and one of its supports, loads or freedoms."""


class Tables(NamedTuple):
    """What a graph holds. A support or load is on its node, or else listed in `attributes` with its `node`."""

    nodes: dict[Hashable, Entry]
    edges: dict[Hashable, dict[Hashable, Entry]]
    attributes: Entry
    edge_defaults: Mapping[str, Json]

    def placed(self, kind: str) -> list[Placed]:
        """The entries of a kind in the order of the model, then those that were put straight on nodes."""
        waiting: dict[Hashable, list[Entry]] = {}
        for node, own in self.nodes.items():
            if entries := own.get(kind):
                if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
                    problem = f"The attribute '{kind}' of node {node} is not a list of dicts."
                    raise InputError("invalid_value", f"{problem} Give entries as in a model file, without 'node'.")
                waiting[node] = entries[::-1]
        order = self.attributes.get(ORDER, {}).get(kind, ())
        placed = [(node, waiting[node].pop()) for node in order if waiting.get(node)]
        placed += [(node, entry) for node, entries in waiting.items() for entry in reversed(entries)]
        return placed + [(entry["node"], without_node(entry)) for entry in self.attributes.get(kind, ())]

    def add(self, kind: str, placed: Iterable[Placed]) -> None:
        """Add entries after the others. One whose node is missing is listed, and so are all that follow it."""
        order = self.attributes.setdefault(ORDER, {}).setdefault(kind, [])
        for node, entry in placed:
            if node in self.nodes and kind not in self.attributes:
                self.nodes[node][kind] = [*(self.nodes[node].get(kind) or ()), entry]
                order.append(node)
            else:
                self.attributes.setdefault(kind, []).append({**entry, "node": node})

    def remove(self, kind: str) -> None:
        for holder in (*self.nodes.values(), self.attributes, self.attributes.get(ORDER, {})):
            holder.pop(kind, None)

    def replace(self, kind: str, placed: list[Placed]) -> None:
        self.remove(kind)
        self.add(kind, placed)

    def kinds(self) -> list[str]:
        """Those of `ON_NODES` that the model has, if only as an empty list."""
        listed = {*self.attributes, *self.attributes.get(ORDER, ())}
        return [kind for kind in ON_NODES if kind in listed or any(own.get(kind) for own in self.nodes.values())]

    def bars(self) -> list[tuple[Hashable, Hashable, Entry]]:
        """The ends and the attributes of each bar."""
        return [
            (first, second, bar)
            for first, others in self.edges.items()
            for second, edge in others.items()
            for bar in ((edge, *edge["twins"]) if "twins" in edge else (edge,))
        ]

    def points(self) -> list[list[float]]:
        return [[node.get("x", 0.0), node.get("y", 0.0), node.get("z", 0.0)] for node in self.nodes.values()]

    def frame(self, entries: Iterable[Entry]) -> Affine | None:
        """The frame of a 2D form, in the coordinates of its nodes. None if it, or one of `entries`, is 3D."""
        spatial = [value for entry in entries for value in entry.values() if type(value) is list and len(value) == 3]
        if AXES not in self.attributes:
            is_3d = spatial or self.attributes.get("dimension") == 3 or any(n.get("z") for n in self.nodes.values())
            return None if is_3d else WORLD
        frame, points = Affine.of_plane(self.attributes[AXES]), self.points()
        slack = SLACK * max((max(axis) - min(axis) for axis in zip(*points)), default=0.0) + 1e-14 * _reach(points)
        has_points = all(abs(dot(minus(point, frame.origin), frame.axes[2])) <= slack for point in points)
        if has_points and all(abs(dot(vector, frame.axes[2])) <= SLACK * math.hypot(*vector) for vector in spatial):
            return frame
        if flat := sorted(self.attributes.keys() & {"outline", "openings", "line_loads", "design", "exploration"}):
            problem = f"A node or a force has left the plane of the form, where it has {wording.series(flat)}."
            raise InputError("not_planar", f"{problem} Keep to the plane, or remove those from its attributes.")
        return None

    def model(self) -> Entry:
        """The content of the model file. Nodes are numbered in the order of their table."""
        private = ("dimension", ORDER, AXES, *ON_NODES)
        model = {key: copied(value) for key, value in self.attributes.items() if key not in private}
        number = {key: index for index, key in enumerate(self.nodes)}
        entries = []
        for kind in self.kinds():
            model[kind] = []
            for node, entry in self.placed(kind):
                if node not in number:
                    raise InputError("bad_index", f"A load or support is on node {node}, which the diagram lacks.")
                model[kind].append({"node": number[node], **without_node(entry)})
            entries += model[kind]
        frame = self.frame(entries)
        if AXES in self.attributes:
            model["nodes"] = self._in_model(frame, entries, model)
        elif frame is None:
            model["nodes"] = self.points()
        else:
            model["nodes"] = [[node.get("x", 0.0), node.get("y", 0.0)] for node in self.nodes.values()]
        self._add_bars(model, number)
        return model

    def _in_model(self, frame: Affine | None, entries: list[Entry], model: Entry) -> list[list[float]]:
        """The points of a form that was turned. Its entries get the model's coordinates too, and the model a plane."""
        axes = Affine.of_plane(self.attributes[AXES])
        inverse, points = axes.inverse(), self.points()
        for entry in entries:
            for key, vector in vectors(entry).items():
                if frame is None and len(vector) == 2:
                    entry[key] = axes.turned(vector)
                elif frame is not None and len(vector) == 3:
                    entry[key] = inverse.turned(vector)[:2]
        if frame is None:
            return points
        model["plane"] = Affine.of_plane(model.get("plane")).after(frame).plane()
        reach = _reach([*points, list(frame.origin)])
        return [tidied(inverse.vector(minus(point, frame.origin))[:2], reach) for point in points]

    def _add_bars(self, model: Entry, number: Mapping[Hashable, int]) -> None:
        given = [(bar, [number[first], number[second]]) for first, second, bar in self.bars()]
        if defaults := {key: value for key, value in self.edge_defaults.items() if value is not None}:
            given = [({**defaults, **bar}, ends) for bar, ends in given]
        given.sort(key=lambda pair: math.inf if pair[0].get("bar") is None else pair[0]["bar"])
        bars, model["bars"] = [bar for bar, _ in given], [ends for _, ends in given]
        if any(bar.get("name") for bar in bars):
            model["bar_names"] = [bar.get("name") or "" for bar in bars]
        if any(bar.get("EA") is not None for bar in bars):
            if "EA" in model:
                raise InputError("invalid_value", "The form has EA in its attributes and on its edges. Keep one.")
            model["EA"] = [bar.get("EA") for bar in bars]
        if chosen := [{"bar": index, **bar["prescribed"]} for index, bar in enumerate(bars) if bar.get("prescribed")]:
            model["prescribed"] = chosen
        if bars and model.keys() & {"length_changes", "reinforcement", "force_densities"}:
            places = {bar.get("bar"): index for index, bar in enumerate(bars)}
            for key in model.keys() & {"length_changes", "reinforcement"}:
                kept = (entry for entry in model[key] if entry.get("bar") in places)
                model[key] = [{**entry, "bar": places[entry["bar"]]} for entry in kept]
            if "force_densities" in model and None not in places:
                model["force_densities"] = [q for bar, q in enumerate(model["force_densities"]) if bar in places]


def vectors(entry: Entry) -> dict[str, list[float]]:
    """Those of a support, a load or a freedom. The `force` of a support is a number."""
    return {key: value for key, value in entry.items() if key in VECTORS and hasattr(value, "__len__")}


def without_node(entry: Mapping[str, Json]) -> Entry:
    """A copy of an entry, with vectors of its own."""
    return {
        key: list(value) if key in VECTORS and hasattr(value, "__len__") else value
        for key, value in entry.items()
        if key != "node"
    }


def copied(value: Json) -> Json:
    """A copy that is deep enough to edit: a list of entries is the common, long case."""
    if isinstance(value, list) and all(type(entry) is dict for entry in value):
        return [{key: list(item) if type(item) is list else item for key, item in entry.items()} for entry in value]
    return copy.deepcopy(value)


def _reach(points: list[list[float]]) -> float:
    return max((abs(value) for point in points for value in point), default=0.0)


def refuse_default_entries(defaults: Mapping[str, Json]) -> None:
    """Loads and supports are read from the nodes themselves, so a default for all nodes would be lost."""
    for kind in ON_NODES:
        if defaults.get(kind):
            raise InputError("invalid_value", f"'{kind}' cannot be a default of the nodes. Give it to each node.")
