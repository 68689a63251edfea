"""`--watch`: does something again whenever a file is saved."""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import click

from compas_gs.cli._wording import reworded
from compas_gs.errors import CompasGSError

_PAUSE = 0.15


def _stamp(path: Path) -> tuple[int, ...] | None:
    """None while the file is missing, as it is for a moment when a program saves by replacing it."""
    with suppress(OSError):
        found = path.stat()
        return found.st_mtime_ns, found.st_size, found.st_ino
    return None


def watch(path: Path, task: Callable[[], None], operation: str, as_json: bool) -> None:
    """Until Ctrl-C. A failure is reported, and the next save is waited for."""
    with suppress(KeyboardInterrupt):
        while True:
            done = seen = _stamp(path)
            try:
                task()
            except CompasGSError as failure:
                error = reworded(failure, operation)
                click.echo(error.message, err=True)
                if as_json:
                    click.echo(json.dumps(error.to_dict()))
            click.echo(f"Watching {path}. Press Ctrl-C to stop.", err=True)
            while True:
                time.sleep(_PAUSE)
                before, seen = seen, _stamp(path)
                if seen is not None and seen == before != done:
                    break
