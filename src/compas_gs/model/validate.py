"""Checks a file against its schema, and words the messages for one that does not fit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache
from typing import cast, get_args

from pydantic import TypeAdapter, ValidationError
from typing_extensions import get_type_hints, is_typeddict

from compas_gs import limits, wording
from compas_gs.errors import InputError
from compas_gs.model.schema import Listed, ModelFile
from compas_gs.plain import Entry, Json


@cache
def _adapter(schema: type) -> TypeAdapter[Json]:
    return TypeAdapter(schema)


def validate(data: Mapping[str, Json], schema: type = ModelFile) -> Entry:
    """The data as plain lists and numbers, or an error that names the first key at fault."""
    data = as_saved(data, schema)
    for key, value in data.items():
        if isinstance(value, (list, tuple)):
            limits.require_within(len(value), limits.MEMBERS, f"entries in {wording.quoted(key)}")
    try:
        return _adapter(schema).validate_python(data)
    except ValidationError:
        # Tuples, arrays and indices written as 1.0 are rare, so they are only looked for after a failure.
        try:
            return _adapter(schema).validate_python(_plain(data, 0))
        except ValidationError as error:
            raise _explain(error, schema) from None


def fits(data: Mapping[str, Json], schema: type) -> bool:
    """Whether the data is a file of this kind."""
    try:
        validate(data, schema)
    except InputError:
        return False
    return True


@cache
def listed_names(schema: type) -> dict[str, str]:
    """Each key of a schema, and the name by which the manual knows it."""
    hints = get_type_hints(schema, include_extras=True)
    return {
        key: next((mark.name for mark in _within(hint) if isinstance(mark, Listed)), key) for key, hint in hints.items()
    }


def _within(hint: object) -> Iterator[object]:
    for argument in get_args(hint):
        yield argument
        yield from _within(argument)


@cache
def _renaming(schema: type) -> tuple[dict[str, str], dict[str, type]]:
    """The saved keys by their listed names, and the entries that have such keys of their own."""
    entries = {
        key: part
        for key, hint in get_type_hints(schema).items()
        for part in (hint, *_within(hint))
        if is_typeddict(part) and any(_renaming(cast(type, part)))
    }
    return {name: key for key, name in listed_names(schema).items() if name != key}, cast(dict[str, type], entries)


def as_saved(data: Mapping[str, Json], schema: type) -> Mapping[str, Json]:
    """A file, or options, with the keys under the names that format 1 saves."""
    renamed, entries = _renaming(schema)
    for name in renamed.keys() & data.keys():
        if renamed[name] in data:
            raise InputError("invalid_value", f"'{name}' and '{renamed[name]}' are two names of one key. Keep one.")
        data = {renamed[name] if key == name else key: value for key, value in data.items()}
    for key in entries.keys() & data.keys():
        if isinstance(data[key], Mapping):
            data = {**data, key: as_saved(data[key], entries[key])}
        elif isinstance(data[key], (list, tuple)):
            saved = [as_saved(one, entries[key]) if isinstance(one, Mapping) else one for one in data[key]]
            data = {**data, key: saved}
    return data


def _plain(value: Json, depth: int) -> Json:
    limits.require_within(depth, limits.JSON_DEPTH, "levels of nesting", "This is not a model.")
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e9:
        return int(value)
    if isinstance(value, (str, bytes, int, float)) or value is None:
        return value
    if isinstance(value, Mapping):
        return {key: _plain(item, depth + 1) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return _plain(value.tolist(), depth)
    return [_plain(item, depth + 1) for item in value] if hasattr(value, "__len__") else value


def _explain(error: ValidationError, schema: type) -> InputError:
    faults = error.errors(include_url=False)
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    path, kind = list(fault["loc"]), fault["type"]
    if kind == "extra_forbidden":
        entry = get_type_hints(schema)[str(path[0])] if len(path) > 1 else schema
        known = listed_names(next(iter(get_args(entry)), entry)).values()
        within = f" in {_place(path[:-1])}" if len(path) > 1 else ""
        message = f"Unknown key {wording.quoted(path[-1])}{within}. {wording.suggestion(str(path[-1]), known)}"
        return InputError("unknown_key", message)
    if path and (name := listed_names(schema).get(str(path[0]), path[0])) != path[0]:
        path[0] = name if kind == "missing" and len(path) == 1 else f"{name} (saved as {path[0]})"
    if kind == "missing":
        return InputError(
            "missing_key",
            f"{_place(path[:-1]) or 'The model'} needs the key '{path[-1]}'. Add it.",
            {"key": _place(path)},
        )
    problem = fault["msg"].replace("Input should", "it should").replace(" after validation", "")
    if kind in ("less_than_equal", "greater_than_equal") and isinstance(fault["input"], float):
        problem = "it is out of range"
    shown = wording.quoted(fault["input"]) if isinstance(fault["input"], str) else wording.quoted(fault["input"])[1:-1]
    return InputError("invalid_value", f"{_place(path)} is {shown}, but {problem[0].lower()}{problem[1:]}.")


def _place(path: list[Json]) -> str:
    steps = (f"[{step}]" if isinstance(step, int) else "." + wording.quoted(step)[1:-1] for step in path)
    return "".join(steps).lstrip(".")
