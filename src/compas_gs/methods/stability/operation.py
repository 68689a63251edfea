"""The declaration of `stability`."""

# The declarations are read at run time, so the annotations are not postponed.
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from compas_gs.operation.common import Numbers, StructureOptions, Vectors
from compas_gs.operation.declare import operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.stability.result import Stability


class StabilityOptions(StructureOptions, total=False):
    out_of_plane: Annotated[bool, Option("flag", "Let a 2D structure leave its plane. Its supports stay in it.")]
    restrained: Annotated[
        Sequence[int], Option("indices", "The same, with only these nodes held in the plane.", "N,N", "--restrain")
    ]
    search: Annotated[bool, Option("flag", "Look for a self-stress that stiffens every mechanism, and apply it.")]
    cables: Annotated[Sequence[int], Option("indices", "These bars must be in tension.", "B,B", "--cable")]
    length_changes: Annotated[
        Numbers, Option("numbers", "Give the response if bar B gets longer by D.", "B=D", "--change")
    ]
    added_loads: Annotated[
        Vectors, Option("vectors", "Give the response to a small load on node N.", "N=X,Y[,Z]", "--push")
    ]
    modes: Annotated[int, Option("whole", "How many of the lowest modes to find.", "K")]
    mode: Annotated[int, Option("whole", "The mode to draw in detail. The lowest is 0.", "I")]
    animate: Annotated[bool, Option("flag", "Let the modes swing in an SVG.")]


@operation(StabilityOptions)
def stability(source: object, **options: "Unpack[StabilityOptions]") -> "Stability":
    """Say whether the forces stiffen a structure's mechanisms or buckle them.

    `source` is what `solve` takes, or the model of a shell or net.
    """
    ...
