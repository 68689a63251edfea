"""The shape of the arch file."""

# pydantic reads these annotations at run time, on Python 3.9 too, so they are not postponed.
from typing import Annotated, Literal

from typing_extensions import NotRequired

from compas_gs.methods.funicular.schema import Count, Loads
from compas_gs.model.schema import Curve, Listed, NonNegative, Number, Positive, Strict


class Fill(Strict):
    level: Number
    unit_weight: Positive


class PierEntry(Strict):
    height: Positive
    width: Positive
    unit_weight: NotRequired[NonNegative]


class ArchFile(Loads, total=False):
    intrados: Curve
    extrados: Curve
    preset: Literal["round", "segmental", "pointed", "parabolic"]
    span: Positive
    rise: Positive
    thickness: Positive
    voussoirs: Count
    unit_weight: NonNegative
    depth: Annotated[Positive, Listed("width")]
    fill: Fill
    friction: Positive
    pier: PierEntry
    tie: bool
    tilt: bool


FILE = ArchFile
