"""The command line, as whole processes."""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import ms, row, seconds

from compas_gs import api


def startup() -> None:
    program = shutil.which("compas-gs", path=str(Path(sys.executable).parent))
    with tempfile.TemporaryDirectory() as folder:
        commands = (
            [sys.executable, "-c", "import scipy.sparse.linalg"],
            [program, "--help"],
            [program, "solve", api.example("fink"), "-o", Path(folder, "fink.svg")],
        )
        tasks = (partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL) for command in commands)
        base, helping, solving = seconds(*tasks, budget=15)
    for what, time, most in (("`--help`", helping, 1), ("The Fink truss to SVG", solving, 3)):
        measured = f"{ms(time)} against {ms(base)}: {time / base:.1f} times as long"
        row(
            f"{what}, against importing scipy.sparse.linalg",
            measured,
            "3 times" if most > 1 else "No longer",
            time <= most * base,
        )


SECTIONS = {"startup": startup}
