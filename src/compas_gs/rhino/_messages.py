"""Messages, put for someone who is in Rhino or Grasshopper."""

from __future__ import annotations

from compas_gs.errors import CompasGSError
from compas_gs.operation.option import Option
from compas_gs.operation.spelling import respelled

MORE = "Export a .csv for all."
_ELSEWHERE = {
    **dict.fromkeys(("forces", "force_densities", "bar_forces"), ("GSPrescribe", "the component Prescribe")),
    "layers": ("GS (press Enter in place of selecting)", "the input 'layers' of Read"),
    "all_pieces": ("GSForm", "the component Form"),
    "tolerance": ("tolerance (the document's, before the lines are read)", "tolerance (Form's, or the document's)"),
}
"""The options for reading are no options of a command, or of a component. This is what stands for them in each."""


def camel(name: str) -> str:
    """As Rhino spells a command or an option."""
    return name.replace("-", "_").title().replace("_", "")


def for_rhino(message: str | CompasGSError) -> str:
    def words(option: Option, value: str) -> str:
        if option.name in _ELSEWHERE:
            return _ELSEWHERE[option.name][0]
        typed = camel(value) if option.choices else {"True": "Yes", "False": "No"}.get(value, value)
        return f"{camel(option.name)}={typed}" if value else camel(option.name)

    return respelled(str(message), words)


def for_grasshopper(message: str | CompasGSError) -> str:
    def words(option: Option, value: str) -> str:
        if option.name in _ELSEWHERE:
            return _ELSEWHERE[option.name][1]
        return f"'{option.name}' = {value}" if value else f"'{option.name}'"

    return respelled(str(message), words)
