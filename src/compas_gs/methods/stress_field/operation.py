"""The declaration of `stress-field`."""

# The declarations are read at run time, so the annotations are not postponed.
from typing import TYPE_CHECKING, Annotated

from compas_gs.operation.common import Numbers, StructureOptions, Table
from compas_gs.operation.declare import Part, operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.stress_field.result import StressField


LineLoads = Annotated[Table, Option("rows", "Add a downward load per unit of length.", "X1,Y1,X2,Y2,Q", "--line-load")]
OPENINGS = Part("openings", "curve", "the closed curves of its openings")
_STEEL = Option("numbers", "The area of steel in a bar. Other bars then have none.", "BAR=AREA", "--steel")
_HANGER = Option("numbers", "The area of steel that hangs the force at a node.", "NODE=AREA", "--hanger")


class StressFieldOptions(StructureOptions, total=False):
    thickness: Annotated[float, Option("positive", "That of the wall, or the height of a block.", "T")]
    fc: Annotated[float, Option("positive", "The design strength of the concrete in struts and nodes.", "F")]
    fy: Annotated[float, Option("positive", "The design strength of the steel.", "F")]
    cover: Annotated[float, Option("number", "How far the axis of a tie keeps from the surface.", "C")]
    line_loads: LineLoads
    reinforcement: Annotated[Numbers, _STEEL]
    hangers: Annotated[Numbers, _HANGER]
    plates: Annotated[Numbers, Option("numbers", "The width of the bearing plate at a node.", "NODE=WIDTH", "--plate")]
    friction: Annotated[float, Option("number", "Warn of a bearing that needs more than this coefficient (0.5).", "MU")]


@operation(StressFieldOptions, parts=(Part("outline", "curve", "the outline of the concrete"), OPENINGS))
def stress_field(source: object, **options: "Unpack[StressFieldOptions]") -> "StressField":
    """Turn a sketch of struts and ties into a stress field that fits the concrete.

    `source` is what `solve` takes, with the `outline` of the concrete as a key or on a layer.
    """
    ...
