"""A progress bar on standard error, if that is a terminal."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from compas_gs import progress

_WIDTH = 30


@contextmanager
def progress_bar() -> Iterator[None]:
    """It shows only once a run has lasted a moment, and leaves no trace."""
    due, drawn = time.monotonic() + 0.3, 0

    def draw(share: float, text: str) -> None:
        nonlocal due, drawn
        if time.monotonic() >= due:
            line = f"[{'#' * round(_WIDTH * share):-<{_WIDTH}}] {text}"
            print("\r" + line.ljust(drawn), end="", file=sys.stderr, flush=True)
            due, drawn = time.monotonic() + 0.1, len(line)

    try:
        with progress.listening(draw if sys.stderr.isatty() else None):
            yield
    finally:
        if drawn:
            print("\r" + " " * drawn + "\r", end="", file=sys.stderr, flush=True)
