"""Calls operations in the compute server as if they were here."""

from __future__ import annotations

import base64
import json
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from compas_gs import wording
from compas_gs.errors import InputError, ServerError
from compas_gs.io.compas_json import as_data
from compas_gs.io.files import naming, read_bytes
from compas_gs.methods.registry import OPERATIONS
from compas_gs.proxy._launch import REMEDY, connect
from compas_gs.proxy._link import LOST, Link
from compas_gs.proxy._remote import RemoteResult
from compas_gs.sheet import Sheet


class Proxy:
    """Has a method for each operation: `Proxy().solve(form)` is `api.solve(form)`, run in the server.

    The server is started on first use, shared with other proxies, and started again if it has gone.
    `python` overrides its interpreter. `interrupted` is asked during long calls whether to cancel.
    """

    def __init__(self, python: str | None = None, interrupted: Callable[[], bool] | None = None) -> None:
        self._python, self._interrupted = python, interrupted
        self._link: Link | None = None
        self._turn, self._cancelled = threading.Lock(), threading.Event()

    def __getattr__(self, name: str) -> Callable[..., RemoteResult]:
        if name.replace("_", "-") not in OPERATIONS:
            raise AttributeError(f"There is no operation '{name}'. {wording.suggestion(name, OPERATIONS)}")
        return lambda source=None, **options: self.call(name.replace("_", "-"), source, options)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(name.replace("-", "_") for name in OPERATIONS)]

    def call(
        self, operation: str, source: Any, options: Mapping[str, Any], views: Sequence[str] = ("answer",)
    ) -> RemoteResult:
        """Run an operation by name. `views` are fetched with it: answer, model, report or sheet."""
        request = {"options": OPERATIONS[operation].check(options)}
        path = Path(source) if isinstance(source, (str, os.PathLike)) else None
        if path is None:
            data = {} if source is None and OPERATIONS[operation].standalone else as_data(source)
            request["source"] = data.to_dict() if isinstance(data, Sheet) else data
        else:
            with naming(path):
                request["file"] = {"name": str(path), "content": base64.b64encode(read_bytes(path)).decode()}
        try:
            fetch = partial(
                self._fetch, operation, json.dumps(request, default=_plain, check_circular=False, separators=(",", ":"))
            )
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError("wrong_kind", f"This is not a model or a drawing: {error}.") from None
        return RemoteResult(fetch(*views), fetch, path and path.absolute())

    def _fetch(self, operation: str, request: str, *views: str) -> dict[str, Any]:
        return self._send("POST", f"operations/{operation}", f'{{"views":{json.dumps(views)},{request[1:]}'.encode())

    def status(self) -> dict[str, Any]:
        """The server's `version`, `pid`, `port`, `operations` and limits."""
        return {key: value for key, value in self._send("GET", "status").items() if key != "identity"}

    def _send(self, method: str, route: str, body: bytes | None = None) -> Any:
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

    def __enter__(self) -> Proxy:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()


def _plain(value: Any) -> Any:
    """NumPy values and COMPAS points, as JSON values."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "__len__") and not isinstance(value, (bytes, set)):
        return dict(value) if isinstance(value, Mapping) else list(value)
    raise TypeError(f"a {type(value).__name__} cannot be sent")
