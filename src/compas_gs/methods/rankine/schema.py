"""The shape of the tower file."""

from pydantic import with_config
from typing_extensions import Required, TypedDict

from compas_gs.model.schema import STRICT, Index, Name, Positive, Ring, UnitsEntry


@with_config(STRICT)
class TowerFile(TypedDict, total=False):
    format: int
    name: Name
    units: UnitsEntry
    plan: Required[Ring]
    height: Required[Positive]
    storeys: Required[Index]
    envelopes: Index
