"""The declaration of `airy`, and `polar`."""

# The declarations are read at run time, so the annotations are not postponed.
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Union

from compas_gs import diagrams
from compas_gs.operation.common import Numbers, StructureOptions, Table
from compas_gs.operation.declare import operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.airy.result import Airy


Matrix = Union[Sequence[float], Table]
"""A table of numbers, as its rows or as one row after another."""
FIGURES = "form", "force"
POLARITIES = "paraboloid", "null", "sphere"
Lifts = Annotated[Numbers, Option("numbers", "Set the stress function's height at node N.", "N=H", "--lift")]
Blend = Annotated[float, Option("fraction", "The Minkowski sum, from the form (0) to the forces (1).", "A")]
LiftingBasis = Annotated[bool, Option("flag", "Add a basis of the liftings.")]


class AiryOptions(StructureOptions, total=False):
    start: Annotated[str, Option("choice", "Which of the two figures the faces are.", flag="--from", choices=FIGURES)]
    lifts: Lifts
    transform: Annotated[Matrix, Option("matrix", "An affine (6) or projective (9) matrix, row by row.", "M")]
    polarity: Annotated[str, Option("choice", "What gives the force polyhedron.", choices=POLARITIES)]
    quadric: Annotated[Matrix, Option("matrix", "The same, as the 16 numbers of any quadric's matrix.", "M")]
    blend: Blend
    basis: LiftingBasis


@operation(AiryOptions, selects="a mesh that is the stress function")
def airy(source: object, **options: "Unpack[AiryOptions]") -> "Airy":
    """Link a form, its force diagram and their two Airy polyhedra.

    `source` is what `solve` takes, or has `faces` and `heights`, or is a mesh.
    """
    ...


def polar(mesh: "diagrams.Mesh", quadric: Union[str, Sequence[float], Table] = "paraboloid") -> "diagrams.Mesh":
    """The polar of a closed COMPAS mesh with plane faces: by "paraboloid", "null", "sphere" or a 4 by 4 matrix."""
    from compas_gs.core.polarity import polarity_matrix
    from compas_gs.methods.airy.polar_run import polar_mesh

    return polar_mesh(mesh, polarity_matrix(quadric))
