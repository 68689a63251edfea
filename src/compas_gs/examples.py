"""The bundled examples."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Optional

from compas_gs import wording
from compas_gs.bundle import bundled
from compas_gs.errors import InputError


def examples(command: Optional[str] = None) -> dict[str, str]:
    """The file name of each example, or of each for one command, with a line about it."""
    index = json.loads((bundled("data") / "index.json").read_text(encoding="utf-8"))
    return {name: about for name, about in index.items() if command is None or about.startswith(f"{command}:")}


def example(name: str) -> Path:
    """The path of an example. Without an extension, the name means the first file that has it."""
    names = list(examples())
    found = next((entry for entry in names if name in (entry, entry.partition(".")[0])), None)
    if found is None:
        message = f"There is no example {wording.quoted(name)}. {wording.suggestion(name, names)}"
        raise InputError("unknown_example", message)
    return bundled("data") / found
