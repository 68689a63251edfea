"""Draws the pictures of the manual, by the commands of its gallery.

python examples/make_pictures.py [FOLDER]
"""

from __future__ import annotations

import contextlib
import io
import json
import re
import shlex
import sys
from pathlib import Path

from compas_gs import EquilibriumError, api
from compas_gs.cli._main import run

DOCS = Path(__file__).resolve().parents[1] / "docs"


def main(folder: Path) -> None:
    for line in re.findall(r"(?m)^compas-gs (.* -o \S+)$", (DOCS / "gallery.md").read_text(encoding="utf-8")):
        command, example, *options, picture = shlex.split(line)
        with contextlib.redirect_stdout(io.StringIO()):
            if run([command, str(api.example(example)), *options, str(folder / picture)]):
                sys.exit(f"This failed: {line}")
    arch = json.loads(api.example("thrust_line").read_text())
    arch["loads"] = [{"node": node, "force": [0, -7]} for node in range(1, 5)]
    try:
        api.solve(arch)
    except EquilibriumError as error:
        api.save(error, folder / "mechanism.svg")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else DOCS / "pictures")
