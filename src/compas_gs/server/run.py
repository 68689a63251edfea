"""Runs the server until it is stopped or idle."""

from __future__ import annotations

import os
import secrets
import signal
import threading
from collections.abc import Callable

from compas_gs import __version__
from compas_gs.proxy._tickets import Ticket
from compas_gs.server.activity import Activity
from compas_gs.server.app import App, Limits
from compas_gs.server.studio import Studio
from compas_gs.server.transport import Listener
from compas_gs.server.workers import Workers

WORKERS = 4


def serve(port: int, limits: Limits, announce: Callable[[Ticket], None], studio: Studio | None = None) -> None:
    """Serve on a loopback port, or on any free one if `port` is 0."""
    listener, activity = Listener(port), Activity()
    ticket = Ticket(listener.server_address[1], os.getpid(), __version__, secrets.token_hex(32), secrets.token_hex(16))
    listener.app = App(ticket, limits, Workers(WORKERS, limits.timeout), activity, studio)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: activity.ended.set())
    threading.Thread(target=listener.serve_forever, daemon=True).start()
    ticket.publish()
    try:
        announce(ticket)
        activity.wait(limits.idle)
    finally:
        ticket.withdraw()
