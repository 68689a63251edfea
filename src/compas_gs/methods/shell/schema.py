"""The shape of the shell file."""

# pydantic reads these annotations at run time, on Python 3.9 too, so they are not postponed.
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, with_config
from typing_extensions import Required, TypedDict

from compas_gs.model import schema
from compas_gs.model.schema import STRICT, Index, Listed, Number, Point, Positive, Vector3

_Densities = Annotated[list[Number], BeforeValidator(lambda value: value if isinstance(value, list) else [value])]


@with_config(STRICT)
class ShellSupport(TypedDict, total=False):
    node: Index
    at: Point
    type: Literal["pin"]
    height: Number


@with_config(STRICT)
class ShellLoad(TypedDict, total=False):
    node: Index
    at: Point
    force: Required[Vector3]


@with_config(STRICT)
class Stroke(TypedDict):
    at: Point
    radius: Positive
    by: Number


@with_config(STRICT)
class ShellFile(TypedDict, total=False):
    format: int
    name: schema.Name
    units: schema.UnitsEntry
    tolerance: Positive
    nodes: list[schema.Vector]
    bars: list[list[Index]]
    faces: Annotated[list[schema.Loop], Field(min_length=1)]
    boundary: Annotated[schema.Ring, Listed("outline")]
    holes: Annotated[list[schema.Ring], Listed("openings")]
    spacing: Positive
    heights: list[Number]
    preset: Literal["dome", "distance", "court-ring", "court-oculus"]
    surface: Annotated[list[Vector3], Field(min_length=3)]
    sculpt: list[Stroke]
    force_densities: _Densities
    supports: list[ShellSupport]
    edge_heights: Annotated[list[Vector3], Field(min_length=1)]
    loads: list[ShellLoad]
    area_load: Number
    self_weight: Positive
    rise: Positive


FILE = ShellFile
