"""Keeps a link to the compute server, and starts that when it is needed."""

from __future__ import annotations

import json
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

from compas_gs.errors import InputError, ServerError
from compas_gs.plain import Entry, Json
from compas_gs.proxy._launch import REMEDY, connect
from compas_gs.proxy._link import LOST, Link

Self = TypeVar("Self")


class Client:
    """Sends one request at a time. A copy of it has a link of its own."""

    def __init__(self, python: str | None = None, interrupted: Callable[[], bool] | None = None) -> None:
        self._python, self._interrupted = python, interrupted
        self._link: Link | None = None
        self._turn, self._cancelled = threading.Lock(), threading.Event()

    def __reduce__(self) -> tuple[type, tuple[str | None]]:
        return type(self), (self._python,)

    def _operate(self, operation: str, request: str, views: Sequence[str]) -> Entry:
        """The views of an operation's result. `request` is the JSON of its source and options."""
        return self._send("POST", f"operations/{operation}", f'{{"views":{json.dumps(views)},{request[1:]}'.encode())

    def status(self) -> Entry:
        """The server's `version`, `pid`, `port`, `operations` and limits."""
        return {key: value for key, value in self._send("GET", "status").items() if key != "identity"}

    def _send(self, method: str, route: str, body: bytes | None = None) -> Json:
        """Operations change nothing, so one that was cut off is simply sent again."""
        with self._turn:
            self._cancelled.clear()
            failures = 0
            while True:
                kept = self._link is not None
                self._link = link = self._link or connect(self._python, self._check)
                if len(body or b"") > link.status["max_bytes"]:
                    most = f"{link.status['max_bytes'] / 2**20:g} MiB"
                    raise InputError("too_large", f"The server takes requests up to {most}. Use the command line.")
                try:
                    return link.request(method, route, body, self._check, patience=link.status["timeout"] + 30)
                except (*LOST, ServerError) as error:
                    self.close()
                    if isinstance(error, ServerError) and error.code not in ("crashed", "unauthorized"):
                        raise
                    failures += not kept
                    if failures == 2 or isinstance(error, TimeoutError):
                        raise ServerError("crashed", f"The compute server failed during the call. {REMEDY}") from None

    def _check(self) -> None:
        if self._cancelled.is_set() or (self._interrupted is not None and self._interrupted()):
            raise ServerError("cancelled", "The call was cancelled.")

    def cancel(self) -> None:
        """From another thread: end the call in progress, which raises a `ServerError` with the code `cancelled`."""
        self._cancelled.set()

    def close(self) -> None:
        """Hang up. The server stays for others, until it has been idle long enough."""
        link, self._link = self._link, None
        if link is not None:
            link.close()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()
