"""Puts the options and the drawn outline into the model of a sketch, and reads its steel and its bearing plates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from compas_gs.errors import InputError
from compas_gs.model.model import Model
from compas_gs.model.parse import parse_model
from compas_gs.operation.common import Table
from compas_gs.plain import Entry, Json
from compas_gs.sheet import Sheet
from compas_gs.sketch.parts import outline_of

KEYS = {"reinforcement": ("bar", "area"), "hangers": ("node", "area"), "plates": ("node", "width")}
"""The lists of the model file, each with the two keys of its entries."""


def strips(rows: Table) -> list[Entry]:
    """The rows of the option `line_loads`, as a file has them."""
    return [{"from": row[:2], "to": row[2:4], "intensity": row[4]} for row in rows]


def with_concrete(model: Model, drawn: Sheet, options: Mapping[str, Json]) -> Model:
    """An option takes the place of its key or, in a list, of the entry for the same bar, node or stretch."""
    data = model.to_dict()
    data.update({key: options[key] for key in options.keys() & {"thickness", "fc", "fy", "cover", "friction"}})
    if drawn.items:
        data["outline"], data["openings"] = outline_of(drawn, model)
    if added := strips(options.get("line_loads", ())):
        stretches = [(new["from"], new["to"]) for new in added]
        kept = [old for old in data.get("line_loads", []) if (old["from"], old["to"]) not in stretches]
        data["line_loads"] = kept + added
    for key, (kind, size) in KEYS.items():
        if key in options:
            kept = [old for old in data.get(key, []) if old[kind] not in options[key]]
            data[key] = kept + [{kind: index, size: value} for index, value in options[key].items()]
    model = replace(model, others=parse_model(data).others)
    for key in ("outline", "thickness", "fc", "fy"):
        if key not in data:
            remedy = "draw it on a layer named outline" if key == "outline" else f"give `{key}`"
            raise InputError("missing_key", f"A stress field needs the key '{key}'. Add it, or {remedy}.")
    return model


def is_steel_given(data: Entry) -> bool:
    """Otherwise the steel is to be sized."""
    return "reinforcement" in data or "hangers" in data


def sizes_in(data: Entry, key: str, model: Model) -> dict[int, float]:
    """The area or the width that one of the lists in `KEYS` gives to each bar or node that it names."""
    (kind, size), sizes = KEYS[key], {}
    acted_on = {entry.node for entry in (*model.loads, *model.supports)}
    count = len(model.bars if kind == "bar" else model.nodes)
    for at, entry in enumerate(data.get(key, ())):
        index, naming = entry[kind], f"{key}[{at}] names {kind} {entry[kind]}"
        if index >= count:
            raise InputError("bad_index", f"{naming}, but they are numbered 0 to {count - 1}. Correct it.")
        if index in sizes:
            raise InputError("invalid_value", f"{naming} again. Give it one {size}.")
        if kind == "node" and index not in acted_on:
            raise InputError("invalid_value", f"{naming}, which has no point load and no support. Name one that has.")
        sizes[index] = float(entry[size])
    return sizes
