"""The declaration of `vault`. Each option stands for a key of the file, and wins over it."""

# The declarations are read at run time, so the annotations are not postponed.
from typing import TYPE_CHECKING, Annotated, TypedDict

from compas_gs.operation.common import Table
from compas_gs.operation.declare import operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.vault.result import Vault


class VaultOptions(TypedDict, total=False):
    span: Annotated[float, Option("positive", "The span.", "L")]
    rise: Annotated[float, Option("positive", "The rise, to the middle of the wave.", "F")]
    ends: Annotated[str, Option("choice", "How the springings are held.", choices=("fixed", "pinned"))]
    stiffness: Annotated[float, Option("positive", "The EI of a plain arch, in place of a section.", "EI")]
    width: Annotated[float, Option("positive", "The width of one wave.", "B")]
    thickness: Annotated[float, Option("positive", "The thickness of the shell.", "T")]
    wave: Annotated[float, Option("number", "The height of the wave at the crown, from trough to crest.", "H")]
    crown: Annotated[Table, Option("rows", "A point of a crown section of any other shape.", "Y,Z")]
    modulus: Annotated[float, Option("positive", "Young's modulus.", "E")]
    fc: Annotated[float, Option("positive", "The strength in compression.", "F", former="strength")]
    area_load: Annotated[
        float, Option("positive", "The dead load, downward per unit of plan area.", "Q", former="load")
    ]
    unit_weight: Annotated[float, Option("positive", "Add the shell's weight, per unit of volume.", "G")]
    wind: Annotated[float, Option("positive", "The velocity pressure of the wind.", "Q")]


@operation(VaultOptions, standalone=True)
def vault(source: object = None, **options: "Unpack[VaultOptions]") -> "Vault":
    """Build a Gaussian vault and check it, or find the buckling load of a parabolic arch.

    `source` is a vault file or its dict, and may be left out.
    """
    ...
