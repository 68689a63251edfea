"""The shape of the slab file."""

# pydantic reads these annotations at run time, on Python 3.9 too, so they are not postponed.

from typing import Annotated, Any, Literal, Union

from pydantic import BeforeValidator, Field, with_config
from typing_extensions import Required, TypedDict

from compas_gs.model.schema import STRICT, Header, Index, Listed, Loop, NonNegative, Number, Point, Positive, Ring

_EDGE: Any = {
    "ends": Annotated[list[Index], Field(min_length=2, max_length=2)],
    "from": Point,
    "to": Point,
    "type": Required[Literal["simple", "clamped", "free"]],
}
Edge = with_config(STRICT)(TypedDict("Edge", _EDGE, total=False))  # pyright: ignore[reportArgumentType]
Strip = with_config(STRICT)(TypedDict("Strip", {"from": Point, "to": Point, "intensity": Number}))
_TWO = (
    Field(min_length=2, max_length=2),
    BeforeValidator(lambda value: value if isinstance(value, list) else [value] * 2),
)


@with_config(STRICT)
class SlabLoad(TypedDict, total=False):
    node: Index
    point: Point
    force: Required[Number]


@with_config(STRICT)
class SlabFree(TypedDict, total=False):
    node: Required[Index]
    along: Point


@with_config(STRICT)
class SlabFile(Header, total=False):
    nodes: Annotated[list[Point], Field(min_length=3, max_length=3000)]
    faces: Annotated[list[Loop], Field(min_length=1)]
    outline: Ring
    lines: list[Annotated[list[Point], Field(min_length=2)]]
    openings: list[Ring]
    edges: list[Edge]  # pyright: ignore[reportInvalidTypeForm]
    columns: list[Union[Index, Point]]
    sagging_moment: Required[Annotated[list[Positive], _TWO[0], _TWO[1]]]
    hogging_moment: Annotated[list[NonNegative], _TWO[0], _TWO[1]]
    angle: Number
    pressure: Annotated[Number, Listed("area_load")]
    loads: list[SlabLoad]
    line_loads: list[Strip]  # pyright: ignore[reportInvalidTypeForm]
    free: list[SlabFree]
    optimise: bool
    tolerance: Positive


FILE = SlabFile
