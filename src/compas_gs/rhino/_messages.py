"""Messages, put for someone who is in Rhino or Grasshopper."""

from __future__ import annotations

from compas_gs.errors import CompasGSError
from compas_gs.operation.option import Option
from compas_gs.operation.spelling import respelled

MORE = "Export a .csv for all."
_ELSEWHERE = {
    "forces": ("GSPrescribe", "Prescribe"),
    "force_densities": ("GSPrescribe", "Prescribe"),
    "bar_forces": ("GSPrescribe", "Prescribe"),
    "layers": ("the selection of GS", "the input 'layers' of Read"),
    "all_pieces": ("the selection of GS", "Form"),
    "tolerance": ("document tolerance", "'tolerance' in Form"),
}
"""The options for reading are no options of a command, or of a component. This is what stands for them in each."""


def camel(name: str) -> str:
    """As Rhino spells a command or an option."""
    return name.replace("-", "_").title().replace("_", "")


def for_rhino(message: str | CompasGSError) -> str:
    def words(option: Option, value: str) -> str:
        named = f"{camel(option.name)}={camel(value)}" if value else camel(option.name)
        return _ELSEWHERE[option.name][0] if option.name in _ELSEWHERE else named

    return respelled(str(message), words)


def for_grasshopper(message: str | CompasGSError) -> str:
    def words(option: Option, value: str) -> str:
        named = f"'{option.name}' = {value}" if value else f"'{option.name}'"
        return _ELSEWHERE[option.name][1] if option.name in _ELSEWHERE else named

    return respelled(str(message), words)
