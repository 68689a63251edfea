"""The declaration of `arch`. Each option stands for a key of the file, and wins over it."""

# The declarations are read at run time, so the annotations are not postponed.
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from compas_gs.methods.funicular.operation import DRAWN_LOADS, LoadOptions
from compas_gs.operation.declare import Part, operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.arch.result import Arch


class ArchOptions(LoadOptions, total=False):
    preset: Annotated[str, Option("choice", "A shape.", choices=("round", "segmental", "pointed", "parabolic"))]
    span: Annotated[float, Option("positive", "The clear span of a preset.", "L")]
    rise: Annotated[float, Option("positive", "The rise of its intrados.", "F")]
    thickness: Annotated[float, Option("positive", "Its thickness, from intrados to extrados.", "T")]
    voussoirs: Annotated[int, Option("whole", "Cut the arch into so many stones.", "N")]
    unit_weight: Annotated[float, Option("number", "The weight of the masonry per unit of volume.", "G")]
    width: Annotated[float, Option("positive", "The size across the plane. The default is 1.", "B", former="depth")]
    fill: Annotated[Sequence[float], Option("row", "Fill on the extrados, up to a level.", "LEVEL,UNIT_WEIGHT")]
    friction: Annotated[float, Option("positive", "Keep every line within this coefficient of friction.", "MU")]
    pier: Annotated[Sequence[float], Option("row", "Stand each end on a pier.", "HEIGHT,WIDTH")]
    tie: Annotated[bool, Option("flag", "Let a tie take the thrust.")]
    tilt: Annotated[bool, Option("flag", "Find the sideways acceleration, or the tilt, at which it falls.")]


@operation(
    ArchOptions,
    parts=(Part("intrados", "curve", "the intrados"), Part("extrados", "curve", "the extrados"), *DRAWN_LOADS),
    standalone=True,
)
def arch(source: object = None, **options: "Unpack[ArchOptions]") -> "Arch":
    """Find the lines of thrust in a masonry arch, and how safe it is.

    `source` is an arch file, its dict or a drawing, and may be left out.

    >>> round(arch(preset="round", span=1.85, thickness=0.15, unit_weight=1).geometric_safety_factor, 2)
    1.4
    """
    ...
