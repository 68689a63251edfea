"""The declaration of `yield-lines`."""

# The declarations are read at run time, so the annotations are not postponed.
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, TypedDict, Union

from compas_gs.errors import InputError
from compas_gs.methods.stress_field.operation import OPENINGS, LineLoads
from compas_gs.operation.common import Table, Tolerance
from compas_gs.operation.declare import Part, operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.yield_lines.result import YieldLines


def _as_forces(rows: list[list[float]]) -> list[list[float]]:
    """An earlier release takes x, y and a downward size. A flat list that may be meant otherwise is refused."""
    found = []
    for row in rows:
        if len(row) % 3:
            found.append(row)
            continue
        could_be_forces = len(row) % 5 == 0 and (row[2::5] + row[3::5]).count(0) > len(row) / 5
        if could_be_forces or (len(row) > 9 and row[2::3].count(0) > len(row) / 6):
            raise InputError("invalid_option", "`point_loads` can be read in two ways. Give each load by itself.")
        found += [[x, y, 0.0, 0.0, -size] for x, y, size in zip(row[::3], row[1::3], row[2::3])]
    return found


_SAGGING = Option("matrix", "The bottom steel's moment per length: one, or for x and y.", "M[,M]", "--sagging")
_LOAD_HELP = "Add a force at a point. It must be vertical, and a downward FZ is negative."
_PARTS = (
    Part("outline", "curve", "the outline of the slab"),
    Part("pattern", "curve", "the yield lines"),
    Part("simple", "curve", "the simply supported edges"),
    Part("clamped", "curve", "the clamped edges"),
    Part("columns", "point", "the columns"),
    OPENINGS,
)
Moments = Union[float, Sequence[float]]


class YieldLinesOptions(TypedDict, total=False):
    sagging_moment: Annotated[Moments, _SAGGING]
    hogging_moment: Annotated[Moments, Option("matrix", "The same for the top steel.", "M[,M]", "--hogging")]
    angle: Annotated[float, Option("number", "The angle of the x bars to the x axis, in degrees.", "A")]
    area_load: Annotated[float, Option("number", "A downward load per unit of plan area.", "Q", former="pressure")]
    point_loads: Annotated[Table, Option("rows", _LOAD_HELP, "X,Y,FX,FY,FZ", "--load", former_rows=_as_forces)]
    line_loads: LineLoads
    optimise: Annotated[bool, Option("flag", "Move every node that can move, to the least load.")]
    tolerance: Tolerance


@operation(YieldLinesOptions, parts=_PARTS, standalone=True)
def yield_lines(source: object = None, **options: "Unpack[YieldLinesOptions]") -> "YieldLines":
    """Check a pattern of yield lines, and find an upper bound on the collapse load of the slab.

    `source` is a slab file, its dict or a drawing.
    """
    ...
