"""The shape of the tower file."""

# pydantic reads these annotations at run time, on Python 3.9 too, so they are not postponed.
from typing import Annotated

from typing_extensions import Required

from compas_gs.model.schema import Index, Listed, Name, Positive, Ring, Strict, UnitsEntry


class TowerFile(Strict, total=False):
    format: int
    name: Name
    units: UnitsEntry
    plan: Required[Annotated[Ring, Listed("outline")]]
    height: Required[Positive]
    storeys: Required[Index]
    envelopes: Index


FILE = TowerFile
