"""The declarations of `edit` and `correct`."""

# The declarations are read at run time, so the annotations are not postponed.
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from compas_gs.operation.common import Numbers, StructureOptions, Vectors
from compas_gs.operation.declare import operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.editing.result import Edited


Fixed = Annotated[Sequence[int], Option("indices", "Keep these nodes where they are.", "N,N", "--fix")]
Free = Annotated[Sequence[int], Option("indices", "Let these nodes move in any direction.", "N,N")]


class CorrectOptions(StructureOptions, total=False):
    fixed: Fixed
    free: Free
    along: Annotated[Vectors, Option("pairs", "Let node N move only in this direction.", "N=X,Y")]
    free_loads: Annotated[bool, Option("flag", "Let the loads change in size.")]


class EditOptions(CorrectOptions, total=False):
    points: Annotated[
        Vectors,
        Option("pairs", "Move a point of the force diagram, named by its letter or number.", "P=X,Y", "--point"),
    ]
    nodes: Annotated[Vectors, Option("pairs", "Move node N of the form.", "N=X,Y", "--node")]
    target_forces: Annotated[Numbers, Option("numbers", "Reshape the form to give bar B this force.", "B=F", "--force")]
    lengths: Annotated[Numbers, Option("numbers", "Give bar B this length.", "B=L", "--length")]
    directions: Annotated[
        Numbers, Option("numbers", "Give bar B this angle to the x axis, in degrees.", "B=A", "--direction")
    ]


@operation(EditOptions)
def edit(source: object, **options: "Unpack[EditOptions]") -> "Edited":
    """Change the force diagram, or set targets, and get the form.

    `source` is what `solve` takes. A solution is quickest, and keeps its letters.
    """
    ...


@operation(CorrectOptions)
def correct(source: object, **options: "Unpack[CorrectOptions]") -> "Edited":
    """Bring a sketch into equilibrium by the least movement of its nodes.

    `source` is what `solve` takes, but need not be in equilibrium.
    """
    ...
