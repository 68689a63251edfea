"""The shape of the slab file."""

# pydantic reads these annotations at run time, on Python 3.9 too, so they are not postponed.

from typing import Annotated, Literal, Union

from pydantic import AfterValidator, BeforeValidator, Field, with_config
from pydantic_core import PydanticCustomError
from typing_extensions import Required, TypedDict

from compas_gs.model.schema import (
    STRICT,
    Header,
    Index,
    Listed,
    Loop,
    NonNegative,
    Number,
    Point,
    Positive,
    Ring,
    Strict,
)

_EDGE = {
    "ends": Annotated[list[Index], Field(min_length=2, max_length=2)],
    "from": Point,
    "to": Point,
    "type": Required[Literal["simple", "clamped", "free"]],
}
Edge = with_config(STRICT)(TypedDict("Edge", _EDGE, total=False))  # pyright: ignore[reportArgumentType]
Strip = with_config(STRICT)(TypedDict("Strip", {"from": Point, "to": Point, "intensity": Number}))
_TWO, _THREE = Field(min_length=2, max_length=2), Field(min_length=3, max_length=3)
_OR_ONE = BeforeValidator(lambda value: value if isinstance(value, list) else [value] * 2)
_OR_SIZE = BeforeValidator(lambda value: [0, 0, -value] if isinstance(value, float) or type(value) is int else value)


def _downward_size(force: list[float]) -> float:
    """Format 1 saves the force [0, 0, -P] as the number P."""
    if force[0] or force[1]:
        raise PydanticCustomError("not_vertical", "a slab takes only vertical forces. Give [0, 0, FZ]")
    return 0.0 - force[2]


class SlabLoad(Strict, total=False):
    node: Index
    point: Point
    force: Required[Annotated[list[Number], _THREE, _OR_SIZE, AfterValidator(_downward_size)]]


class SlabFree(Strict, total=False):
    node: Required[Index]
    along: Point


class SlabFile(Header, total=False):
    nodes: Annotated[list[Point], Field(min_length=3, max_length=3000)]
    faces: Annotated[list[Loop], Field(min_length=1)]
    outline: Ring
    lines: list[Annotated[list[Point], Field(min_length=2)]]
    openings: list[Ring]
    edges: list[Edge]  # pyright: ignore[reportInvalidTypeForm]
    columns: list[Union[Index, Point]]
    sagging_moment: Required[Annotated[list[Positive], _TWO, _OR_ONE]]
    hogging_moment: Annotated[list[NonNegative], _TWO, _OR_ONE]
    angle: Number
    pressure: Annotated[Number, Listed("area_load")]
    loads: list[SlabLoad]
    line_loads: list[Strip]  # pyright: ignore[reportInvalidTypeForm]
    free: list[SlabFree]
    optimise: bool
    tolerance: Positive


FILE = SlabFile
