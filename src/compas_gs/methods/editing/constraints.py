"""The options of `edit` and `correct`, and what the model itself requires, as constraints on a `Reshaper`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Mask
from compas_gs.errors import InputError
from compas_gs.methods.editing.operation import EditOptions
from compas_gs.methods.editing.reshape import Constraint
from compas_gs.model.model import Model
from compas_gs.model.parse import require_index
from compas_gs.planar.figure import Spaces
from compas_gs.statics.structure import Structure


def targets(model: Model, spaces: Spaces, options: EditOptions, perpendicular: bool) -> Iterator[Constraint]:
    """What an edit asks for. Points of a `perpendicular` force diagram are turned into those of Cremona's."""
    for key, (x, y) in options.get("points", {}).items():
        point, place = force_point(spaces, key), [-y, x] if perpendicular else [x, y]
        yield Constraint("point", point, place, f"point {spaces.labels[point]} at {wording.point(place)}")
    for key, place in options.get("nodes", {}).items():
        node = require_index(key, len(model.nodes), "node")
        yield Constraint("node", node, place, f"node {node} at {wording.point(place)}")
    for kind, name in (("force", "target_forces"), ("length", "lengths"), ("direction", "directions")):
        for bar, value in options.get(name, {}).items():
            if kind == "length" and value <= 0:
                raise InputError("invalid_option", f"The length for bar {bar} is {value:g}. Give one above zero.")
            wanted = [math.cos(math.radians(value)), math.sin(math.radians(value))] if kind == "direction" else [value]
            number = require_index(bar, len(model.bars), "bar")
            yield Constraint(kind, number, wanted, f"the {kind} {value:g} of bar {bar}")


def held_nodes(structure: Structure, options: EditOptions) -> Iterator[Constraint]:
    """By default supports stay, and loaded nodes stay on their line of action. The model's `free` replaces that."""
    model, frame, count = structure.model, structure.frame, len(structure.model.nodes)
    ways: dict[int, Sequence[float] | None] = {}
    if "free" in model.others:
        listed = {entry["node"]: entry.get("along") for entry in model.others["free"]}
        ways = {node: listed.get(node) for node in range(count) if listed.get(node, True)}
    else:
        first = len(structure.support_of)
        lines = zip(frame.anchors[first:].tolist(), frame.directions[first:].tolist())
        ways = {node: line for node, line in reversed(list(lines)) if any(line)}
        ways.update(dict.fromkeys(support.node for support in model.supports))
    ways.update({require_index(key, count, "node"): line for key, line in options.get("along", {}).items()})
    for node in (*options.get("free", ()), *options.get("nodes", ())):
        ways.pop(require_index(node, count, "node"), None)
    ways.update(dict.fromkeys(require_index(node, count, "node") for node in options.get("fixed", ())))
    for node, line in ways.items():
        if line and any(line):
            unit = [value / math.hypot(*line) for value in line]
            yield Constraint("line", node, unit, f"node {node} staying on its line")
        else:
            yield Constraint("node", node, model.nodes[node].tolist(), f"node {node} being fixed")


def held_forces(structure: Structure, values: Floats, unknown: Mask, options: EditOptions) -> Iterator[Constraint]:
    """The members whose forces are given keep their `values`, unless the options free them or ask for others."""
    resized = structure.is_load & (values != 0) & options.get("free_loads", False)
    for member in np.flatnonzero(~unknown & ~resized).tolist():
        if member not in options.get("target_forces", ()):
            words = f"the given force of {structure.model.describe(*structure.member(member))}"
            yield Constraint("force" if structure.is_bar[member] else "size", member, [float(values[member])], words)


def force_point(spaces: Spaces, name: int | str) -> int:
    """The number of a point of the force diagram, from its letter or its number."""
    if name in spaces.labels:
        return spaces.labels.index(name)
    if not str(name).isdecimal():
        known = wording.series(spaces.labels)
        raise InputError("bad_index", f"There is no force point {wording.quoted(name)}. They are {known}.")
    return require_index(name, spaces.dual.count, "force point")
