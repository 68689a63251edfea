"""Calls operations in the compute server as if they were here."""

from __future__ import annotations

import base64
import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from compas_gs.errors import InputError
from compas_gs.io.compas_json import as_data
from compas_gs.io.files import naming, read_bytes
from compas_gs.methods.registry import OPERATIONS
from compas_gs.operation.declare import Operation
from compas_gs.plain import Entry, Json
from compas_gs.proxy._client import Client
from compas_gs.proxy._remote import Call, RemoteResult
from compas_gs.sheet import Sheet


class Proxy(Client):
    """Has a method for each operation: `Proxy().solve(form)` is `api.solve(form)`, run in the server.

    The server is started on first use, shared with other proxies, and started again if it has gone.
    `python` overrides its interpreter. `interrupted` is asked during long calls whether to cancel.
    """

    def call(
        self, operation: str, source: object, options: Mapping[str, object], views: Sequence[str] = ()
    ) -> RemoteResult:
        """Run an operation by name. `views` are fetched with the answer: model, report or sheet."""
        request: Entry = {"options": OPERATIONS[operation].check(options)}
        path = Path(source) if isinstance(source, (str, os.PathLike)) else None
        if path is None:
            data = {} if source is None and OPERATIONS[operation].standalone else as_data(source)
            request["source"] = data.to_dict() if isinstance(data, Sheet) else data
        else:
            with naming(path):
                request["file"] = {"name": str(path), "content": base64.b64encode(read_bytes(path)).decode()}
        try:
            call = Call(
                self, operation, json.dumps(request, default=_plain, check_circular=False, separators=(",", ":"))
            )
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError("wrong_kind", f"This is not a model or a drawing: {error}.") from None
        return RemoteResult(call.fetch("answer", *views), call, path and path.absolute())

    if TYPE_CHECKING:

        def __getattr__(self, operation: str) -> Callable[..., RemoteResult]: ...


def _method(operation: Operation) -> Callable[..., RemoteResult]:
    def method(self: Proxy, source: object = None, **options: object) -> RemoteResult:
        return self.call(operation.name, source, options)

    method.__name__, method.__doc__ = operation.run.__name__, (operation.run.__doc__ or "").partition("\n\nReturns")[0]
    return method


for _operation in OPERATIONS.values():
    setattr(Proxy, _operation.run.__name__, _method(_operation))


def _plain(value: Json) -> Json:
    """NumPy values and COMPAS points, as JSON values."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "__len__") and not isinstance(value, (bytes, set)):
        return dict(value) if isinstance(value, Mapping) else list(value)
    raise TypeError(f"a {type(value).__name__} cannot be sent")
