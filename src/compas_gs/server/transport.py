"""HTTP on a loopback port, with one thread for each connection."""

from __future__ import annotations

import select
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import NamedTuple, cast

from compas_gs.errors import InputError, ServerError

CONNECTIONS = 128
SILENCE = 60
"""Seconds after which a connection that says nothing is closed."""


_POLICY = "default-src 'self'; img-src 'self' blob:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"


class Reply(NamedTuple):
    status: int
    content: bytes
    kind: str = "application/json"


class Request(BaseHTTPRequestHandler):
    """One connection, and the request that is now on it."""

    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    timeout = SILENCE

    def header(self, name: str) -> str | None:
        """A header's value. One that is given twice matches nothing."""
        values = self.headers.get_all(name)
        return ", ".join(values) if values else None

    def body(self, most: int) -> bytes:
        """The body, which must state its length."""
        length = self.header("Content-Length") or "0"
        if self.header("Transfer-Encoding") or not (length.isascii() and length.isdigit() and len(length) < 20):
            raise ServerError("bad_request", "A request must give its Content-Length.")
        if int(length) > most:
            raise ServerError("too_large", f"The server takes requests of up to {most:,} bytes.")
        content = self.rfile.read(int(length))
        self._unread = len(content) < int(length)
        return content

    def abandoned(self) -> bool:
        """Whether the client has hung up."""
        try:
            return bool(select.select([self.connection], [], [], 0)[0]) and not self.connection.recv(1, socket.MSG_PEEK)
        except OSError:
            return True

    def _answer(self) -> None:
        self._unread = True
        status, content, kind = cast(Listener, self.server).app(self)
        self.close_connection |= self._unread
        head = (
            f"HTTP/1.1 {status} {self.responses[status][0]}\r\nContent-Type: {kind}\r\n"
            f"Content-Length: {len(content)}\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n"
            f"Content-Security-Policy: {_POLICY}\r\nCross-Origin-Resource-Policy: same-origin\r\n"
        )
        self.wfile.write(
            (head + ("Connection: close\r\n" if self.close_connection else "") + "\r\n").encode() + content
        )
        if self._unread:
            # Closing on unread bytes would reset the connection before the client could read the refusal.
            self.connection.shutdown(socket.SHUT_WR)
            self.connection.settimeout(2)
            deadline = time.monotonic() + 2
            while time.monotonic() < deadline and self.connection.recv(2**16):
                pass

    do_GET = do_POST = do_PUT = do_DELETE = do_OPTIONS = _answer

    def handle(self) -> None:
        with suppress(OSError):
            super().handle()

    def log_message(self, format: str, *args: object) -> None:
        """Requests are not logged: the log would grow with every step of a drag."""


class Listener(ThreadingTCPServer):
    """Listens on a loopback port, or on any free one if `port` is 0. Set `app` before serving."""

    app: Callable[[Request], Reply]
    daemon_threads = True
    request_queue_size = CONNECTIONS
    # On Windows, reuse would let another program bind the same port; elsewhere it only skips a wait.
    allow_reuse_address = sys.platform != "win32"

    def __init__(self, port: int) -> None:
        try:
            super().__init__(("127.0.0.1", port), Request)
        except OSError as error:
            remedy = "Choose another, or leave --port out to take a free one."
            raise InputError("port_in_use", f"Cannot use port {port}: {error.strerror}. {remedy}") from None

    def server_bind(self) -> None:
        if sys.platform == "win32":
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        super().server_bind()

    def verify_request(self, request: object, client_address: tuple[str, int]) -> bool:
        return threading.active_count() <= CONNECTIONS
