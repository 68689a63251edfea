"""A progress bar on standard error, if that is a terminal."""

from __future__ import annotations

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from compas_gs import progress

_WIDTH = 30
_DELAY = 1.0


class _Bar(threading.Thread):
    """Drawn by a thread of its own, so that its clock runs on through a long factorisation."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.finished = threading.Event()
        self._latest: tuple[float | None, str] = None, "Working"

    def listen(self, share: float, text: str) -> None:
        self._latest = share, text

    def run(self) -> None:
        start, drawn, pause = time.monotonic(), 0, _DELAY
        while not self.finished.wait(pause):
            share, text = self._latest
            bar = "" if share is None else f"[{'#' * round(_WIDTH * share):-<{_WIDTH}}] "
            line = f"{bar}{text}, {time.monotonic() - start:.0f} s"[: shutil.get_terminal_size().columns - 1]
            print("\r" + line.ljust(drawn), end="", file=sys.stderr, flush=True)
            drawn, pause = len(line), 0.1
        if drawn:
            print("\r" + " " * drawn + "\r", end="", file=sys.stderr, flush=True)


@contextmanager
def progress_bar() -> Iterator[None]:
    """It shows only once a run has lasted a moment, and leaves no trace."""
    if not sys.stderr.isatty():
        yield
        return
    bar = _Bar()
    bar.start()
    try:
        with progress.listening(bar.listen):
            yield
    finally:
        bar.finished.set()
        bar.join()
