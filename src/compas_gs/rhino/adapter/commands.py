"""Runs and registers the commands."""

from __future__ import annotations

from pathlib import Path

import Rhino
import Rhino.ApplicationSettings

from compas_gs.proxy import Proxy
from compas_gs.rhino._commands import commands, run_command
from compas_gs.rhino._session import Session
from compas_gs.rhino.adapter.document import RhinoDocument
from compas_gs.rhino.adapter.prompts import RhinoPrompts


def command(name: str) -> None:
    """Run a command in the active document. Esc cancels a long solve."""
    document, pressed = Rhino.RhinoDoc.ActiveDoc, []

    def on_escape(sender: object, arguments: object) -> None:
        pressed.append(True)

    def interrupted() -> bool:
        Rhino.RhinoApp.Wait()
        return bool(pressed)

    Rhino.RhinoApp.EscapeKeyPressed += on_escape  # pyright: ignore
    try:
        with Proxy(interrupted=interrupted) as proxy:
            run_command(name, Session(RhinoDocument(document), proxy), RhinoPrompts(document))
    finally:
        Rhino.RhinoApp.EscapeKeyPressed -= on_escape  # pyright: ignore


def register(folder: str | None) -> None:
    """Make an alias for each command script in a folder. None removes the aliases."""
    aliases = Rhino.ApplicationSettings.CommandAliasList
    for name in commands():
        if aliases.IsAlias(name):
            if f"{name}.py" not in aliases.GetMacro(name):
                Rhino.RhinoApp.WriteLine(f"You have an alias {name} of your own, which is left as it is.")
                continue
            aliases.Delete(name)
        if folder is not None:
            aliases.Add(name, f'! _-ScriptEditor _R "{Path(folder, name)}.py"')
    outcome = "The commands are removed." if folder is None else "The commands are ready. Start with GS."
    Rhino.RhinoApp.WriteLine(outcome)
