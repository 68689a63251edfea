"""One connection to one server."""

from __future__ import annotations

import http.client
import json
import select
import time
from collections.abc import Callable

from compas_gs.collector import collector_paused
from compas_gs.errors import CompasGSError, EquilibriumError, InputError, ServerError
from compas_gs.plain import Json
from compas_gs.proxy._tickets import Ticket

LOST = (OSError, http.client.HTTPException, ValueError)
"""What a connection raises when the server is gone, or is no server of ours."""
_ERRORS = {400: InputError, 422: EquilibriumError}
_GREETING_SECONDS = 5.0


class Link:
    """A connection to a server that has shown itself to be the one on the ticket."""

    def __init__(self, ticket: Ticket) -> None:
        self.ticket = ticket
        self._connection = http.client.HTTPConnection("127.0.0.1", ticket.port, timeout=_GREETING_SECONDS)
        try:
            self._connection.connect()
            # A new socket could reach another program, which the greeting would not have checked.
            self._connection.auto_open = 0
            self.status = self.request("GET", "status", patience=_GREETING_SECONDS)
            if self.status["identity"] != ticket.identity:
                raise ConnectionRefusedError
        except (CompasGSError, LookupError, TypeError, ValueError, http.client.HTTPException):
            self.close()
            raise ConnectionRefusedError from None
        except OSError:
            self.close()
            raise
        self._connection.sock.settimeout(60)

    def request(
        self,
        method: str,
        route: str,
        body: bytes | None = None,
        check: Callable[[], None] | None = None,
        *,
        patience: float,
    ) -> Json:
        """The server's reply, or its error raised again. `check` is called while waiting, and may raise."""
        headers = {"Authorization": f"Bearer {self.ticket.token}", "Content-Type": "application/json"}
        try:
            self._connection.request(method, f"/v1/{route}", body, headers)
            deadline = time.monotonic() + patience
            while not select.select([self._connection.sock], [], [], 0.05)[0]:
                if check:
                    check()
                if time.monotonic() > deadline:
                    raise TimeoutError
            response = self._connection.getresponse()
            with collector_paused():
                reply = json.loads(response.read())
        except BaseException:
            # Hanging up is also how the server learns to stop the work.
            self.close()
            raise
        if response.status == 200:
            return reply
        details = dict(reply["error"])
        raise _ERRORS.get(response.status, ServerError)(details.pop("code"), details.pop("message"), details)

    def close(self) -> None:
        self._connection.close()
