"""`compas-gs serve` and `compas-gs studio`."""

from __future__ import annotations

import math
import threading
from pathlib import Path

import click

from compas_gs import wording

_PORT = "The loopback port; 0 takes a free one."
port_option = click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help=_PORT)


@click.command(context_settings={"show_default": True})
@port_option
@click.option("--timeout", type=click.FloatRange(0, 1e6, min_open=True), default=300, help="Seconds for one call.")
@click.option("--idle", type=click.FloatRange(0), default=1800, help="Exit after so many idle seconds; 0 is never.")
@click.option("--max-size", type=click.FloatRange(0.01, 1024), default=128, help="The largest request, in MiB.")
@click.option("--stop", "stopping", is_flag=True, help="Stop your running servers instead.")
def serve(port: int, timeout: float, idle: float, max_size: float, stopping: bool) -> None:
    """Run the compute server. Rhino and the proxy start it by themselves."""
    if math.isnan(timeout + idle + max_size):
        raise click.UsageError("A limit is not a number.")
    if stopping:
        from compas_gs.proxy._launch import stop_all

        click.echo(f"Stopped {wording.count(stop_all(), 'server')}.")
        return
    from compas_gs.server.app import Limits
    from compas_gs.server.run import serve

    limits = Limits(timeout, idle, int(max_size * 2**20))
    serve(
        port, limits, lambda ticket: click.echo(f"Serving on http://127.0.0.1:{ticket.port}\nToken: in {ticket.path}")
    )


@click.command()
@click.argument("file", required=False)
@port_option
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def studio(file: str | None, port: int, no_browser: bool) -> None:
    """Open the studio in a browser, to drag form and forces."""
    import webbrowser

    from compas_gs.proxy._tickets import Ticket
    from compas_gs.server.app import Limits
    from compas_gs.server.run import serve
    from compas_gs.server.studio import Studio

    def announce(ticket: Ticket) -> None:
        # A browser never sends what follows the #, so the token is in no request for the page.
        address = f"http://127.0.0.1:{ticket.port}/#token={ticket.token}"
        click.echo(f"{address}\nThat address holds the key to this server. Press Ctrl-C to stop.")
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(port, Limits(3600, 0, 128 * 2**20), announce, Studio(Path(file) if file else None))
