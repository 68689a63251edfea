"""The shape of the model file."""

# pydantic reads these annotations at run time, on Python 3.9 too, so they are not postponed.
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, GetJsonSchemaHandler, with_config
from pydantic_core import CoreSchema
from typing_extensions import NotRequired, Required, TypedDict

from compas_gs import limits


@dataclass(frozen=True)
class Listed:
    """Marks a key that format 1 saves under one name, and that users know by this one. Both are read."""

    name: str

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, object]:
        return {**handler(schema), "listed": self.name}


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
class Strict(TypedDict):
    """The base of files and their entries. pydantic refuses unknown keys in them, and converts no types."""


class SupportEntry(Strict, total=False):
    node: Required[Index]
    type: Required[Literal["pin", "roller", "column", "leaf"]]
    direction: Vector
    length: Number
    force: Number
    name: Name


class LoadEntry(Strict, total=False):
    node: Required[Index]
    force: Vector
    direction: Vector
    case: Name
    length: Number
    name: Name


class PrescribedEntry(Strict, total=False):
    bar: Required[Index]
    force: Number
    force_density: Number


class ChangeEntry(Strict):
    bar: Index
    change: Number


class FreeEntry(Strict, total=False):
    node: Required[Index]
    along: Vector
    edit_only: bool


class UnitsEntry(Strict, total=False):
    length: Name
    force: Name


class PlaneEntry(Strict):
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


class SteelEntry(Strict):
    bar: Index
    area: NonNegative


class HangerEntry(Strict):
    node: Index
    area: NonNegative


class PlateEntry(Strict):
    node: Index
    width: Positive


class DesignEntry(Strict, total=False):
    within: Annotated[Ring, Listed("outline")]
    depth: Positive
    symmetry: Literal["x", "y", "z", "xy"]
    straight: list[Loop]
    min_length: Positive
    tension_stress: Annotated[Positive, Listed("fy")]
    compression_stress: Annotated[Positive, Listed("fc")]
    modulus: Positive
    gyration: Positive


class Generation(Strict):
    rate: Positive
    size: Index
    crossover: NonNegative
    shortlist: Index
    designs: Annotated[list[list[Vector]], Field(min_length=1)]
    scores: Annotated[list[Number], Field(min_length=1)]


class Exploration(Strict):
    start: list[Vector]
    seed: Annotated[int, Field(ge=0)]
    problem: Name
    asked: str
    case: NotRequired[Name]
    generations: list[Generation]


class Header(Strict, total=False):
    format: int
    name: Name
    units: UnitsEntry
    plane: PlaneEntry


class MethodKeys(Strict, total=False):
    """The keys of a model that `solve` does not use, and keeps for the other operations."""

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


class StructureKeys(Header, total=False):
    nodes: Required[Annotated[list[Vector], Field(min_length=1)]]
    bars: list[Annotated[list[Index], Field(min_length=2, max_length=2)]]
    bar_names: list[Name]
    supports: list[SupportEntry]
    loads: list[LoadEntry]
    combinations: dict[Name, dict[Name, Number]]
    prescribed: list[PrescribedEntry]
    EA: list[Positive]
    tolerance: Annotated[Number, Field(ge=0)]


class ModelFile(StructureKeys, MethodKeys):
    """The model file."""


class ItemEntry(Strict, total=False):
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


class SheetFile(Strict, total=False):
    """A drawing, as the plug-in sends it."""

    items: Required[list[ItemEntry]]
    tolerance: Positive
    unit: Name
