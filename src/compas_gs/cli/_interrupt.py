"""Makes Ctrl-C act at once, also in the middle of compiled code."""

from __future__ import annotations

import os
import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_GRACE = 0.4


@contextmanager
def prompt_interrupt() -> Iterator[None]:
    """Python raises `KeyboardInterrupt` only between its own steps, and a factorisation is one step.

    So a second thread hears of the signal too, and ends the process if the first does not answer in a moment. Files
    are swapped into place whole, so none is left half written.
    """
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not usual or threading.current_thread() is not threading.main_thread():
        yield
        return
    answered, (reader, writer) = threading.Event(), socket.socketpair()

    def interrupt(number: int, frame: FrameType | None) -> None:
        answered.set()
        raise KeyboardInterrupt

    def watch() -> None:
        with reader:
            while numbers := reader.recv(64):
                if signal.SIGINT in numbers and not answered.wait(_GRACE):
                    os.write(2, b"\n")
                    os._exit(130)

    writer.setblocking(False)
    threading.Thread(target=watch, daemon=True).start()
    before = signal.set_wakeup_fd(writer.fileno())
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.set_wakeup_fd(before)
        writer.close()
