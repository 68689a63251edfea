"""Rhino's command line and dialogs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

import Rhino
import Rhino.Input.Custom as Getters
import Rhino.UI
import System
from compas_rhino.conversions import point_to_rhino
from Rhino.Input import GetResult

from compas_gs.rhino._prompts import Cancelled
from compas_gs.rhino.adapter.geometry import xyz
from compas_gs.sheet import Point

Getter = TypeVar("Getter", bound=Getters.GetBaseClass)


def _prepared(getter: Getter, prompt: str, optional: bool = True) -> Getter:
    getter.SetCommandPrompt(prompt)
    getter.AcceptNothing(optional)
    return getter


def _answered(result: GetResult, wanted: GetResult) -> bool:
    """False for Enter."""
    if result not in (wanted, GetResult.Nothing):
        raise Cancelled
    return result == wanted


class RhinoPrompts:
    """The `Prompts` of Rhino's command line."""

    def __init__(self, document: Rhino.RhinoDoc) -> None:
        self._document = document

    def objects(self, prompt: str, optional: bool = False) -> list[str]:
        getter = _prepared(Getters.GetObject(), prompt, optional)
        getter.SubObjectSelect = False
        if not _answered(getter.GetMultiple(1, 0), GetResult.Object):
            return []
        return [str(getter.Object(index).ObjectId) for index in range(getter.ObjectCount)]

    def point(self, prompt: str, base: Point | None = None, optional: bool = False) -> Point | None:
        getter = _prepared(Getters.GetPoint(), prompt, optional)
        if base is not None:
            getter.SetBasePoint(point_to_rhino(base), True)
            getter.DrawLineFromPoint(point_to_rhino(base), True)
        return xyz(getter.Point()) if _answered(getter.Get(), GetResult.Point) else None

    def number(self, prompt: str, default: float) -> float:
        getter = _prepared(Getters.GetNumber(), prompt)
        getter.SetDefaultNumber(default)
        return getter.Number() if _answered(getter.Get(), GetResult.Number) else default

    def text(self, prompt: str, default: str = "") -> str:
        getter = _prepared(Getters.GetString(), prompt)
        answered = _answered(getter.GetLiteralString(), GetResult.String)
        return getter.StringResult().strip() if answered else default

    def choice(self, prompt: str, options: Sequence[str]) -> str:
        getter = _prepared(Getters.GetOption(), prompt)
        getter.SetCommandPromptDefault(options[0])
        indices = {getter.AddOption(option): option for option in options}
        indices.update({getter.AddOption(name, "", True): name for name in getattr(options, "unlisted", ())})
        return indices[getter.OptionIndex()] if _answered(getter.Get(), GetResult.Option) else options[0]

    def path(self, prompt: str, suffixes: Sequence[str], saving: bool) -> str:
        dialog = Rhino.UI.SaveFileDialog() if saving else Rhino.UI.OpenFileDialog()
        dialog.Title, dialog.Filter = prompt, "|".join(f"{suffix[1:]} (*{suffix})|*{suffix}" for suffix in suffixes)
        if not (dialog.ShowSaveDialog() if isinstance(dialog, Rhino.UI.SaveFileDialog) else dialog.ShowOpenDialog()):
            raise Cancelled
        return dialog.FileName

    def say(self, message: str) -> None:
        for line in message.splitlines():
            Rhino.RhinoApp.WriteLine(line)

    def highlight(self, ids: Sequence[str]) -> None:
        self._document.Objects.UnselectAll()
        for key in ids:
            self._document.Objects.Select(System.Guid(key))
        self._document.Views.Redraw()
