"""Operations run in processes of their own, because only a process can be stopped in the middle of a solve."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection

from compas_gs import progress
from compas_gs.errors import ServerError

_POLL_SECONDS = 0.05


def _work(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()
    from compas_gs.server.service import respond

    with suppress(EOFError, OSError), progress.listening(lambda share, text: pipe.send([share, text])):
        while True:
            pipe.send(respond(*pipe.recv()))


def _follow_parent() -> None:
    """A killed server takes its workers with it."""
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_work, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class Workers:
    """Up to `most` processes. One is kept ready; the others start when calls overlap."""

    def __init__(self, most: int, timeout: float) -> None:
        self._timeout, self._slots = timeout, threading.BoundedSemaphore(most)
        self._ready = [_Worker()]

    def run(
        self, operation: str, body: bytes, abandoned: Callable[[], bool], listen: progress.Listener
    ) -> tuple[int, bytes]:
        """The reply to a request. The work is stopped if it takes too long, or once it is `abandoned`."""
        deadline = time.monotonic() + self._timeout

        def check() -> None:
            if abandoned():
                raise ServerError("cancelled", "The call was cancelled.")
            if time.monotonic() > deadline:
                remedy = "Use the command line, or start 'compas-gs serve' with a larger --timeout."
                raise ServerError("timeout", f"The call took more than {self._timeout:g} s. {remedy}")

        while not self._slots.acquire(timeout=_POLL_SECONDS):
            check()
        try:
            return self._use(self._take(), (operation, body), check, listen)
        finally:
            self._slots.release()

    def _take(self) -> _Worker:
        with suppress(IndexError):
            return self._ready.pop()
        return _Worker()

    def _use(
        self, worker: _Worker, task: tuple[str, bytes], check: Callable[[], None], listen: progress.Listener
    ) -> tuple[int, bytes]:
        try:
            worker.pipe.send(task)
            # A list is word of progress, and a tuple the reply.
            while not isinstance(reply := worker.pipe.recv() if worker.pipe.poll(_POLL_SECONDS) else None, tuple):
                if reply:
                    listen(*reply)
                check()
        except (EOFError, OSError, ServerError) as error:
            worker.kill()
            if not self._ready:
                self._ready.append(_Worker())
            if isinstance(error, ServerError):
                raise
            raise ServerError(
                "crashed", "The process that ran the operation died, perhaps for lack of memory."
            ) from None
        self._ready.append(worker)
        return reply
