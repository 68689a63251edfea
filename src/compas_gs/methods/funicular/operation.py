"""The declaration of `funicular`. Each option stands for a key of the file, and wins over it."""

# The declarations are read at run time, so the annotations are not postponed.
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, TypedDict

from compas_gs.operation.common import Scale, Table
from compas_gs.operation.declare import Part, operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.funicular.result import Funicular, Reactions, Resultant


DRAWN_LOADS = (
    Part("loads", "curve", "the lines of the loads, drawn the way that they act"),
    Part("live_loads", "curve", "the lines of live loads"),
)


class LoadOptions(TypedDict, total=False):
    point_loads: Annotated[Table, Option("rows", "Add a force at a point.", "X,Y,FX,FY", "--load")]
    line_loads: Annotated[Table, Option("rows", "Add a downward load per unit of x.", "FROM,TO,Q", "--line-load")]
    area_loads: Annotated[
        Table, Option("rows", "The same per unit of area, on a tributary width.", "FROM,TO,Q,WIDTH", "--area-load")
    ]
    load_kind: Annotated[
        str, Option("choice", "What the loads of these options are.", flag="--kind", choices=("dead", "live"))
    ]
    scale: Scale


class FunicularOptions(LoadOptions, total=False):
    factors: Annotated[
        Sequence[float], Option("row", "The factors on dead and live loads, if not 1.35 and 1.5.", "DEAD,LIVE")
    ]
    self_weight: Annotated[float, Option("positive", "A dead load per unit of true length.", "G")]
    through: Annotated[Table, Option("rows", "A point of the funicular. Give two or three, in order.", "X,Y")]
    pole: Annotated[Sequence[float], Option("row", "The pole, where the load line starts at the origin.", "X,Y")]
    thrust: Annotated[float, Option("positive", "The horizontal force at the first end.", "H")]
    rise: Annotated[float, Option("number", "The height above the closing string at mid-span.", "F")]
    first_tangent: Annotated[float, Option("number", "The slope at the first end, in degrees.", "A")]
    last_tangent: Annotated[float, Option("number", "The slope at the last end, in degrees.", "A")]
    largest_force: Annotated[float, Option("positive", "The largest force anywhere in it.", "N")]
    length: Annotated[float, Option("positive", "Its whole length.", "L")]
    tension: Annotated[
        bool, Option("flag", "Give a cable, not an arch, for a thrust, rise, force or length.", former="hanging")
    ]
    rises: Annotated[Sequence[float], Option("matrix", "Compare a family with these rises.", "F,F")]
    segments: Annotated[int, Option("whole", "Into how many pieces a spread load is cut.", "N")]
    cover: Annotated[float, Option("number", "How far struts and ties keep inside the outline.", "C")]


@operation(
    FunicularOptions,
    parts=(
        *DRAWN_LOADS,
        Part("points", "point", "two or three points for the funicular to pass through"),
        Part("outline", "curve", "the outline of a frame that it must stay in", former="frame"),
        Part("supports", "geometrybase", "the supports of a beam: points for pins, lines for rollers"),
        Part("fixed_ends", "point", "the fixed ends of a beam"),
        Part("hinges", "point", "the hinges of a beam"),
        Part("axis", "curve", "the axis of a bent beam"),
    ),
    standalone=True,
)
def funicular(source: object = None, **options: "Unpack[FunicularOptions]") -> "Funicular | Reactions | Resultant":
    """Find a funicular through points, the reactions of a beam, or the resultant of forces.

    `source` is a funicular file, its dict or a drawing, and may be left out.

    Which result it is depends on whether there is `through`, `supports` or neither.

    >>> funicular(line_loads=[(0, 12, 5)], through=[(0, 0), (6, 3), (12, 0)]).reactions.round(9).tolist()
    [[30.0, 30.0], [-30.0, 30.0]]
    """
    ...
