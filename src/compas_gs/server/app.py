"""The routes, and the guard in front of them."""

from __future__ import annotations

import hmac
import json
import threading
from typing import NamedTuple

from compas_gs import wording
from compas_gs.errors import ServerError
from compas_gs.methods.registry import OPERATIONS
from compas_gs.plain import Entry
from compas_gs.proxy._tickets import Ticket
from compas_gs.server.activity import Activity
from compas_gs.server.studio import PREFIX, Studio
from compas_gs.server.transport import Reply, Request
from compas_gs.server.workers import Workers

_STATUS = {
    "bad_request": 400,
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "too_large": 413,
    "timeout": 504,
}
_OPERATIONS, _PROGRESS = "/v1/operations/", "/v1/progress/"


class Limits(NamedTuple):
    """Seconds for one call, seconds without any before the server exits (0: never), and the size of a request."""

    timeout: float
    idle: float
    max_bytes: int


class App:
    """Answers a request with a status and JSON. No body is read until the guard has passed the headers."""

    def __init__(
        self, ticket: Ticket, limits: Limits, workers: Workers, activity: Activity, studio: Studio | None
    ) -> None:
        self._studio, self._progress = studio, {}
        self._ticket, self._limits, self._workers, self._activity = ticket, limits, workers, activity
        self._hosts = [f"{name}:{ticket.port}" for name in ("127.0.0.1", "localhost")]

    def __call__(self, request: Request) -> Reply:
        try:
            self._guard(request)
            page = self._studio and request.command == "GET" and self._studio.page(request.path)
            if page:
                request.body(0)
                return page
            self._require_token(request)
            with self._activity:
                return self._route(request)
        except ServerError as error:
            return _json(_STATUS.get(error.code, 500), error.to_dict())

    def _guard(self, request: Request) -> None:
        """Host stops a page that rebinds its own name to this computer, and Origin any other site's page."""
        own = (None, *(f"http://{host}" for host in self._hosts))
        if request.header("Host") not in self._hosts or request.header("Origin") not in own:
            raise ServerError("forbidden", "Only programs on this computer, and the server's own pages, may call.")

    def _require_token(self, request: Request) -> None:
        shown = (request.header("Authorization") or "").encode(errors="replace")
        if not hmac.compare_digest(shown, f"Bearer {self._ticket.token}".encode()):
            raise ServerError("unauthorized", "The token is missing or wrong. It is in the server's token file.")

    def _route(self, request: Request) -> Reply:
        route, body = (request.command, request.path), request.body(self._limits.max_bytes)
        if route == ("GET", "/v1/status"):
            public = {key: value for key, value in self._ticket._asdict().items() if key != "token"}
            return _json(200, {**public, **self._limits._asdict(), "operations": list(OPERATIONS)})
        if route == ("POST", "/v1/stop"):
            threading.Timer(0.05, self._activity.ended.set).start()
            return _json(200, {})
        name = request.path.removeprefix(_OPERATIONS)
        if route == ("POST", _OPERATIONS + name) and name in OPERATIONS:
            return self._operate(name, body, request)
        if request.command == "GET" and request.path.startswith(_PROGRESS):
            return _json(200, self._progress.get(request.path.removeprefix(_PROGRESS), {}))
        if self._studio and request.path.startswith(PREFIX):
            return _json(200, self._studio.answer(request.command, request.path.removeprefix(PREFIX), body))
        known = wording.series(OPERATIONS, 50)
        raise ServerError("not_found", f"There is no such route. POST to {_OPERATIONS} and one of: {known}.")

    def _operate(self, name: str, body: bytes, request: Request) -> Reply:
        """A call that names itself in the header X-Job can be asked how far it has come."""
        job = request.header("X-Job")

        def listen(share: float, text: str) -> None:
            self._progress[job] = {"share": share, "text": text}

        try:
            return Reply(*self._workers.run(name, body, request.abandoned, listen))
        finally:
            self._progress.pop(job, None)


def _json(status: int, value: Entry) -> Reply:
    return Reply(status, json.dumps(value).encode())
