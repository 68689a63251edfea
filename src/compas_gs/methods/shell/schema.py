"""The shape of the shell file."""

# pydantic reads these annotations at run time, on Python 3.9 too, so they are not postponed.
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field
from typing_extensions import Required

from compas_gs.model import schema
from compas_gs.model.schema import Index, Listed, Number, Point, Positive, Strict, Vector3

_Densities = Annotated[list[Number], BeforeValidator(lambda value: value if isinstance(value, list) else [value])]


class ShellSupport(Strict, total=False):
    node: Index
    at: Annotated[Point, Listed("point")]
    type: Literal["pin"]
    height: Number


class ShellLoad(Strict, total=False):
    node: Index
    at: Annotated[Point, Listed("point")]
    force: Required[Vector3]


class Stroke(Strict):
    at: Annotated[Point, Listed("point")]
    radius: Positive
    by: Number


class ShellFile(Strict, total=False):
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
