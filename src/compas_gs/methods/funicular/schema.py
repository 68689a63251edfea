"""The shape of the funicular file."""

# pydantic reads these annotations at run time, on Python 3.9 too, so they are not postponed.

from typing import Annotated, Literal

from pydantic import Field, with_config
from typing_extensions import NotRequired, TypedDict

from compas_gs.model.schema import STRICT, Header, Listed, Name, NonNegative, Number, Point, Positive, Ring, Strict

Kind = Literal["dead", "live"]
Count = Annotated[int, Field(ge=2, le=2000)]


class PointLoad(Strict):
    point: Point
    force: Point
    kind: NotRequired[Kind]


_SPREAD = {"from": Number, "to": Number, "intensity": Number, "kind": NotRequired[Kind]}
LineLoad = with_config(STRICT)(TypedDict("LineLoad", _SPREAD))  # pyright: ignore[reportArgumentType]
AreaLoad = with_config(STRICT)(TypedDict("AreaLoad", {**_SPREAD, "width": Positive}))  # pyright: ignore


class Factors(Strict, total=False):
    dead: NonNegative
    live: NonNegative


class BeamSupport(Strict):
    point: Point
    type: Literal["pin", "roller", "column", "fixed"]
    direction: NotRequired[Point]


class Shape(Strict, total=False):
    name: Name
    through: Annotated[list[Point], Field(min_length=2, max_length=3)]
    pole: Point
    thrust: Positive
    rise: Number
    first_tangent: Number
    last_tangent: Number
    largest_force: Positive
    length: Positive
    hanging: Annotated[bool, Listed("tension")]


class Loads(Header, total=False):
    loads: Annotated[list[PointLoad], Field(max_length=2000)]
    line_loads: Annotated[list[LineLoad], Field(max_length=500)]  # pyright: ignore[reportInvalidTypeForm]
    area_loads: Annotated[list[AreaLoad], Field(max_length=500)]  # pyright: ignore[reportInvalidTypeForm]


class FunicularFile(Loads, Shape, total=False):
    factors: Factors
    self_weight: Positive
    segments: Count
    alternatives: Annotated[list[Shape], Field(max_length=50)]
    frame: Annotated[Ring, Listed("outline")]
    cover: NonNegative
    supports: Annotated[list[BeamSupport], Field(min_length=1, max_length=100)]
    hinges: Annotated[list[Point], Field(max_length=100)]
    axis: Annotated[list[Point], Field(min_length=2, max_length=500)]


FILE = FunicularFile
