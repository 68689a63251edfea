"""The declaration of `shell`."""

# The declarations are read at run time, so the annotations are not postponed.
from typing import TYPE_CHECKING, Annotated, TypedDict

from compas_gs.methods.airy.operation import Blend, Lifts, Matrix
from compas_gs.operation.declare import operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.shell.result import Shell

PRESETS = "dome", "distance", "court-ring", "court-oculus"


def _flat(rows: list[list[float]]) -> list[list[float]]:
    """The numbers of the strokes may be grouped in any way, as an earlier release allows."""
    return [[number for row in rows for number in row]]


class ShellOptions(TypedDict, total=False):
    preset: Annotated[str, Option("choice", "The stress function.", choices=PRESETS)]
    spacing: Annotated[float, Option("positive", "The size of the triangles that fill an outline.", "S")]
    area_load: Annotated[float, Option("number", "A downward load per unit of plan area.", "Q")]
    self_weight: Annotated[float, Option("positive", "A weight per unit of true surface.", "G")]
    rise: Annotated[float, Option("positive", "Scale the stress function to give this rise, or sag.", "H")]
    sculpt: Annotated[
        Matrix, Option("rows", "Raise the stress function round a point.", "X,Y,RADIUS,BY", former_rows=_flat)
    ]
    lifts: Lifts
    tension: Annotated[bool, Option("flag", "Turn the stress function over, so that a vault becomes a hanging net.")]
    blend: Blend


@operation(
    ShellOptions,
    selects="a mesh or closed curves in plan, and a surface or support points if you have them",
    needs_selection=True,
)
def shell(source: object, **options: "Unpack[ShellOptions]") -> "Shell":
    """Find the shape of a shell from a stress function, or of a net from its force densities.

    `source` is a shell file or its dict, or a drawing with a mesh or closed curves.
    """
    ...
