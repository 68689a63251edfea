"""A result as JSON values, and back. COMPAS JSON, pickle and copy all go this way.

What can be saved: numbers, texts, paths, arrays, lists, tuples, dicts and records. A record is a dataclass, a named
tuple, or a class that lists in `SAVED` the attributes from which it is made again. Nothing else can, so no result
carries a solver with it. The names of records and of their fields are part of the file format.
"""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import json
import math
import re
import sys
from pathlib import Path, PurePath
from typing import get_args

import numpy as np

from compas_gs.plain import Entry, Json


def fields_of(kind: type) -> tuple[str, ...] | None:
    """The arguments of a record, or None for any other class."""
    if hasattr(kind, "SAVED"):
        return kind.SAVED
    if dataclasses.is_dataclass(kind):
        return tuple(field.name for field in dataclasses.fields(kind) if field.init)
    return getattr(kind, "_fields", None)


@functools.cache
def records_in(root: type) -> dict[str, type]:
    """The records that the annotations of a class lead to, by name. A file can make no other class."""
    found: dict[str, type] = {}

    def visit(hint: object, names: dict[str, object]) -> None:
        if isinstance(hint, str):
            for first, *rest in (word.split(".") for word in re.findall(r"[A-Za-z_][\w.]*", hint)):
                if not isinstance(named := functools.reduce(getattr, rest, names.get(first)), str):
                    visit(named, names)
        elif get_args(hint):
            for argument in get_args(hint):
                visit(argument, names)
        elif isinstance(hint, type) and (fields := fields_of(hint)) is not None and hint not in found.values():
            if found.setdefault(hint.__name__, hint) is not hint:
                raise TypeError(f"{root.__name__} holds two records named {hint.__name__}.")
            for base in hint.__mro__:
                hints = {**getattr(base.__init__, "__annotations__", {}), **getattr(base, "__annotations__", {})}
                for name in hints.keys() & {*fields, *getattr(hint, "_KEPT", ())}:
                    visit(getattr(hints[name], "__forward_arg__", hints[name]), vars(sys.modules[base.__module__]))

    visit(root, {})
    return found


def encode(root: object) -> list[Entry]:
    """Its records and arrays, each once, with the root last. They name one another by their places."""
    known, table, places, alive = records_in(type(root)), [], {}, []

    def value_of(item: object) -> Json:
        if item is None or isinstance(item, (bool, str)):
            return item
        if isinstance(item, (int, float, np.generic)):
            number = item.item() if isinstance(item, np.generic) else item
            return {"float": repr(number)} if isinstance(number, float) and not math.isfinite(number) else number
        if isinstance(item, PurePath):
            return {"path": str(item)}
        if type(item) in (list, tuple):
            values = [value_of(entry) for entry in item]  # pyright: ignore[reportGeneralTypeIssues]
            return values if type(item) is list else {"tuple": values}
        if isinstance(item, dict):
            # As two lists, since COMPAS may sort the keys of an object.
            return {"keys": value_of(list(item)), "values": value_of(list(item.values()))}
        if id(item) not in places:
            entry = _array(item) if isinstance(item, np.ndarray) else record_of(item)
            places[id(item)] = len(table)
            table.append(entry)
            alive.append(item)
        return {"place": places[id(item)]}

    def record_of(item: object) -> Entry:
        kind = type(item)
        if known.get(kind.__name__) is not kind:
            raise TypeError(f"{kind.__name__} is not a record that the annotations of {type(root).__name__} name.")
        names = (*(fields_of(kind) or ()), *getattr(kind, "_KEPT", ()))
        return {"record": kind.__name__, "fields": {name: value_of(getattr(item, name)) for name in names}}

    value_of(root)
    return table


def _array(array: np.ndarray) -> Entry:
    values = array.ravel().tolist()
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        values = [value if math.isfinite(value) else repr(value) for value in values]
    return {"array": array.dtype.name, "shape": list(array.shape), "values": values}


def decode(root: type, table: list[Entry]) -> object:
    """The reverse of `encode`."""
    known, made = records_in(root), []

    def value_of(item: Json) -> Json:
        if isinstance(item, list):
            return [value_of(entry) for entry in item]
        if not isinstance(item, dict):
            return item
        if "keys" in item:
            return dict(zip(value_of(item["keys"]), value_of(item["values"])))
        ((tag, content),) = item.items()
        return {"place": made.__getitem__, "tuple": tuple, "float": float, "path": Path}[tag](value_of(content))

    for entry in table:
        if "array" in entry:
            made.append(np.array(entry["values"], entry["array"]).reshape(entry["shape"]))
            continue
        kind, fields = known[entry["record"]], {name: value_of(value) for name, value in entry["fields"].items()}
        kept = {name: fields.pop(name) for name in getattr(kind, "_KEPT", ()) if name in fields}
        made.append(kind(**fields))
        if kept:
            vars(made[-1]).update(kept)
    return made[-1]


def digest(table: list[Entry]) -> str:
    """Changes with any value, and not with the layout of the text."""
    return hashlib.sha256(json.dumps(table, sort_keys=True).encode()).hexdigest()
