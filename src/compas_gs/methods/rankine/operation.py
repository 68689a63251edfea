"""The declaration of `rankine`."""

# The declarations are read at run time, so the annotations are not postponed.
from typing import TYPE_CHECKING, Annotated

from compas_gs.methods.airy.operation import FIGURES, Blend, LiftingBasis, Lifts, Matrix
from compas_gs.operation.common import StructureOptions, Vectors
from compas_gs.operation.declare import operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.rankine.result import Rankine


class RankineOptions(StructureOptions, total=False):
    start: Annotated[str, Option("choice", "Which of the two figures the cells are.", flag="--from", choices=FIGURES)]
    planarise: Annotated[bool, Option("flag", "Move the nodes a little, to make warped faces plane.")]
    tension: Annotated[bool, Option("flag", "Reverse every force, unless loads or a prestress decide them.")]
    spokes: Annotated[bool, Option("flag", "Keep the cone of a single cell even if its spokes carry force.")]
    lifts: Lifts
    nodes: Annotated[Vectors, Option("vectors", "Move node N.", "N=X,Y,Z", "--node")]
    transform: Annotated[Matrix, Option("matrix", "An affine (12) or projective (16) matrix, row by row.", "M")]
    motion: Annotated[
        float, Option("fraction", "Take the ties as springs of zero free length, and move this far.", "T")
    ]
    height: Annotated[float, Option("positive", "Make a tower of this height on a plan.", "H")]
    storeys: Annotated[int, Option("whole", "The tower's number of storeys.", "N")]
    envelopes: Annotated[int, Option("whole", "The tower's number of nested envelopes.", "N")]
    blend: Blend
    basis: LiftingBasis


@operation(RankineOptions, selects="closed solids, the bars of one, or the plan of a tower")
def rankine(source: object, **options: "Unpack[RankineOptions]") -> "Rankine":
    """Link a 3D structure and its force cells, through 4D stress functions.

    `source` has `cells`, or is a drawing of closed solids, a COMPAS VolMesh, a tower's outline, or what `solve` takes.
    """
    ...
