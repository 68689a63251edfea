"""The shape of the vault file."""

# pydantic reads these annotations at run time, on Python 3.9 too, so they are not postponed.
from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import Required

from compas_gs.model.schema import Curve, Header, Listed, NonNegative, Number, Positive


class VaultFile(Header, total=False):
    span: Required[Positive]
    rise: Required[Positive]
    ends: Literal["fixed", "pinned"]
    EI: Annotated[Positive, Listed("stiffness")]
    width: Positive
    thickness: Positive
    wave: NonNegative
    crown: Curve
    E: Annotated[Positive, Listed("modulus")]
    strength: Annotated[Positive, Listed("fc")]
    load: Annotated[NonNegative, Listed("area_load")]
    unit_weight: NonNegative
    wind: NonNegative
    windward: Number
    leeward: Number
    strips: Annotated[int, Field(ge=2, le=200)]
    segments: Annotated[int, Field(ge=2, le=400)]


FILE = VaultFile
