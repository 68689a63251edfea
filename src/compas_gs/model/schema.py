"""The shape of the model file, and the messages for input that does not have it."""

# pydantic reads these annotations at run time, on Python 3.9 too, so they are not postponed.
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Annotated, Any, Literal, Optional, get_args

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError, with_config
from typing_extensions import NotRequired, Required, TypedDict, get_type_hints

from compas_gs import limits, wording
from compas_gs.errors import InputError

STRICT = ConfigDict(extra="forbid", strict=True)
Number = Annotated[float, Field(allow_inf_nan=False, ge=-limits.NUMBER, le=limits.NUMBER)]
Positive = Annotated[float, Field(allow_inf_nan=False, gt=0, le=limits.NUMBER)]
NonNegative = Annotated[float, Field(allow_inf_nan=False, ge=0, le=limits.NUMBER)]
Index = Annotated[int, Field(ge=0, lt=10**9)]
Name = Annotated[str, Field(max_length=1000)]
Vector = Annotated[list[Number], Field(min_length=2, max_length=3)]
Vector3 = Annotated[list[Number], Field(min_length=3, max_length=3)]
Point = Annotated[list[Number], Field(min_length=2, max_length=2)]
Ring = Annotated[list[Point], Field(min_length=3)]
Curve = Annotated[list[Point], Field(min_length=2, max_length=5000)]
Loop = Annotated[list[Index], Field(min_length=3)]


@with_config(STRICT)
class SupportEntry(TypedDict, total=False):
    node: Required[Index]
    type: Required[Literal["pin", "roller", "column", "leaf"]]
    direction: Vector
    length: Number
    force: Number
    name: Name


@with_config(STRICT)
class LoadEntry(TypedDict, total=False):
    node: Required[Index]
    force: Vector
    direction: Vector
    case: Name
    length: Number
    name: Name


@with_config(STRICT)
class PrescribedEntry(TypedDict, total=False):
    bar: Required[Index]
    force: Number
    force_density: Number


@with_config(STRICT)
class ChangeEntry(TypedDict):
    bar: Index
    change: Number


@with_config(STRICT)
class FreeEntry(TypedDict, total=False):
    node: Required[Index]
    along: Vector
    edit_only: bool


@with_config(STRICT)
class UnitsEntry(TypedDict, total=False):
    length: Name
    force: Name


@with_config(STRICT)
class PlaneEntry(TypedDict):
    origin: Vector3
    xaxis: Vector3
    yaxis: Vector3


_LINE_LOAD = {
    "from": Point,
    "to": Point,
    "intensity": Number,
    "direction": NotRequired[Point],
    "node": NotRequired[Index],
}
LineLoadEntry = with_config(STRICT)(TypedDict("LineLoadEntry", _LINE_LOAD))  # pyright: ignore[reportArgumentType]


@with_config(STRICT)
class SteelEntry(TypedDict):
    bar: Index
    area: NonNegative


@with_config(STRICT)
class HangerEntry(TypedDict):
    node: Index
    area: NonNegative


@with_config(STRICT)
class PlateEntry(TypedDict):
    node: Index
    width: Positive


@with_config(STRICT)
class DesignEntry(TypedDict, total=False):
    within: Ring
    depth: Positive
    symmetry: Literal["x", "y", "z", "xy"]
    straight: list[Loop]
    min_length: Positive
    tension_stress: Positive
    compression_stress: Positive
    modulus: Positive
    gyration: Positive


@with_config(STRICT)
class Generation(TypedDict):
    rate: Positive
    size: Index
    crossover: NonNegative
    shortlist: Index
    designs: Annotated[list[list[Vector]], Field(min_length=1)]
    scores: Annotated[list[Number], Field(min_length=1)]


@with_config(STRICT)
class Exploration(TypedDict):
    start: list[Vector]
    seed: Annotated[int, Field(ge=0)]
    problem: Name
    asked: str
    case: NotRequired[Name]
    generations: list[Generation]


@with_config(STRICT)
class Header(TypedDict, total=False):
    format: int
    name: Name
    units: UnitsEntry
    plane: PlaneEntry


@with_config(STRICT)
class ModelFile(Header, total=False):
    nodes: Required[Annotated[list[Vector], Field(min_length=1)]]
    bars: list[Annotated[list[Index], Field(min_length=2, max_length=2)]]
    bar_names: list[Name]
    supports: list[SupportEntry]
    loads: list[LoadEntry]
    combinations: dict[Name, dict[Name, Number]]
    prescribed: list[PrescribedEntry]
    EA: list[Positive]
    tolerance: Annotated[Number, Field(ge=0)]
    faces: list[Loop]
    cells: list[list[Loop]]
    heights: list[Number]
    free: list[FreeEntry]
    force_densities: list[Number]
    length_changes: list[ChangeEntry]
    design: DesignEntry
    outline: Ring
    openings: list[Ring]
    thickness: Positive
    fc: Positive
    fy: Positive
    cover: NonNegative
    line_loads: list[LineLoadEntry]  # pyright: ignore[reportInvalidTypeForm]
    reinforcement: list[SteelEntry]
    hangers: list[HangerEntry]
    plates: list[PlateEntry]
    friction: NonNegative
    exploration: Exploration


@with_config(STRICT)
class ItemEntry(TypedDict, total=False):
    kind: Required[Name]
    points: list[Annotated[list[float], Field(min_length=3, max_length=3)]]
    layer: str
    name: str
    text: dict[str, str]
    faces: list[list[Index]]
    arrow: Literal[-1, 0, 1]
    hidden: bool
    color: Name
    weight: Number


@with_config(STRICT)
class SheetFile(TypedDict, total=False):
    """A drawing, as the plug-in sends it."""

    items: Required[list[ItemEntry]]
    tolerance: Positive
    unit: Name


@cache
def _adapter(schema: Any) -> TypeAdapter[Any]:
    return TypeAdapter(schema)


def validate(data: Mapping[str, Any], schema: Any = ModelFile) -> dict[str, Any]:
    """The data as plain lists and numbers, or an error that names the first key at fault."""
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
            failure = _explain(error, schema)
    if failure.code in ("unknown_key", "missing_key") and (command := _other_reader(data)):
        problem = failure.message.partition(". ")[0]
        raise InputError(failure.code, f"{problem}. This is a file for compas-gs {command}.")
    raise failure


def _other_reader(data: Mapping[str, Any]) -> Optional[str]:
    """The command whose kind of file the data is. A model that only lacks its nodes is no other kind."""
    from compas_gs.model.kinds import READERS

    for schema, command in READERS.items():
        with suppress(ValidationError):
            _adapter(schema).validate_python(data)
            return command if "nodes" in data or data.keys() - {"format", "name", "units", "bars", "supports"} else None
    return None


def _plain(value: Any, depth: int) -> Any:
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


def _explain(error: ValidationError, schema: Any) -> InputError:
    faults = error.errors(include_url=False)
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    path, kind = list(fault["loc"]), fault["type"]
    if kind == "extra_forbidden":
        entry = get_type_hints(schema)[str(path[0])] if len(path) > 1 else schema
        known = get_type_hints(next(iter(get_args(entry)), entry))
        within = f" in {_place(path[:-1])}" if len(path) > 1 else ""
        message = f"Unknown key {wording.quoted(path[-1])}{within}. {wording.suggestion(str(path[-1]), known)}"
        return InputError("unknown_key", message)
    if kind == "missing":
        return InputError("missing_key", f"{_place(path[:-1]) or 'The model'} needs the key '{path[-1]}'. Add it.")
    problem = fault["msg"].replace("Input should", "it should").replace(" after validation", "")
    if kind in ("less_than_equal", "greater_than_equal") and isinstance(fault["input"], float):
        problem = "it is out of range"
    shown = wording.quoted(fault["input"]) if isinstance(fault["input"], str) else wording.quoted(fault["input"])[1:-1]
    return InputError("invalid_value", f"{_place(path)} is {shown}, but {problem[0].lower()}{problem[1:]}.")


def _place(path: list[Any]) -> str:
    steps = (f"[{step}]" if isinstance(step, int) else "." + wording.quoted(step)[1:-1] for step in path)
    return "".join(steps).lstrip(".")
