"""Rhino's command line and dialogs."""

from __future__ import annotations

from collections.abc import Sequence

import Rhino
import Rhino.ApplicationSettings
import Rhino.Display
import Rhino.Input
import Rhino.Input.Custom as Getters
import Rhino.UI
import System
import System.Drawing
from compas_rhino.conversions import point_to_rhino

from compas_gs.rhino._prompts import Cancelled
from compas_gs.rhino.adapter.geometry import xyz
from compas_gs.sheet import Point


class RhinoPrompts:
    """The `Prompts` of Rhino's command line."""

    def __init__(self, document: Rhino.RhinoDoc) -> None:
        self._document = document

    @staticmethod
    def _prepare(getter: Getters.GetBaseClass, prompt: str, optional: bool = True) -> None:
        getter.SetCommandPrompt(prompt)
        getter.AcceptNothing(optional)

    @staticmethod
    def _answered(result: Rhino.Input.GetResult, wanted: Rhino.Input.GetResult) -> bool:
        """False for Enter."""
        if result not in (wanted, Rhino.Input.GetResult.Nothing):
            raise Cancelled
        return result == wanted

    def objects(self, prompt: str, optional: bool = False) -> list[str]:
        getter = Getters.GetObject()
        self._prepare(getter, prompt, optional)
        getter.SubObjectSelect = False
        if not self._answered(getter.GetMultiple(1, 0), Rhino.Input.GetResult.Object):
            return []
        return [str(getter.Object(index).ObjectId) for index in range(getter.ObjectCount)]

    def point(self, prompt: str, base: Point | None = None, optional: bool = False) -> Point | None:
        getter = Getters.GetPoint()
        self._prepare(getter, prompt, optional)
        if base is not None:
            getter.SetBasePoint(point_to_rhino(base), True)
            getter.DrawLineFromPoint(point_to_rhino(base), True)
        return xyz(getter.Point()) if self._answered(getter.Get(), Rhino.Input.GetResult.Point) else None

    def number(self, prompt: str, default: float) -> float:
        getter = Getters.GetNumber()
        self._prepare(getter, prompt)
        getter.SetDefaultNumber(default)
        return getter.Number() if self._answered(getter.Get(), Rhino.Input.GetResult.Number) else default

    def text(self, prompt: str, default: str = "") -> str:
        getter = Getters.GetString()
        self._prepare(getter, prompt)
        answered = self._answered(getter.GetLiteralString(), Rhino.Input.GetResult.String)
        return getter.StringResult().strip() if answered else default

    def choice(self, prompt: str, options: Sequence[str]) -> str:
        getter = Getters.GetOption()
        self._prepare(getter, prompt)
        getter.SetCommandPromptDefault(options[0])
        indices = {getter.AddOption(option): option for option in options}
        indices.update({getter.AddOption(name, "", True): name for name in getattr(options, "unlisted", ())})
        return (
            indices[getter.OptionIndex()] if self._answered(getter.Get(), Rhino.Input.GetResult.Option) else options[0]
        )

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
