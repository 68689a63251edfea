"""Finds a running server of this version, or starts one."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from compas_gs import __version__
from compas_gs.errors import ServerError
from compas_gs.places import MANIFEST, PLUGIN, rhino_folders
from compas_gs.plain import Entry
from compas_gs.proxy._link import LOST, Link
from compas_gs.proxy._tickets import private_folder, starting_lock, tickets

START_SECONDS = 90
PACKAGE = Path(__file__).resolve().parents[1]
REMEDY = "Run 'compas-gs install' again, or 'compas-gs doctor' to see what is wrong."


def running() -> Iterator[Link]:
    """A link to each server that answers. The tickets of those that are gone are removed."""
    for ticket in tickets():
        try:
            yield Link(ticket)
        except ConnectionError:
            ticket.withdraw()
        except OSError:
            continue


def interpreter() -> str:
    """The Python that runs the server: this one if it has the solvers, or else the one recorded at install."""
    if os.environ.get("COMPAS_GS_PYTHON"):
        return os.environ["COMPAS_GS_PYTHON"]
    if (PACKAGE / "server").is_dir() and "Rhino" not in sys.modules:
        return sys.executable
    usual = rhino_folders()
    for manifest in (PACKAGE.parent / PLUGIN / MANIFEST, *([usual.manifest] if usual else [])):
        with suppress(OSError, ValueError, LookupError, TypeError):
            return str(json.loads(manifest.read_bytes())["python"])
    raise ServerError("no_server", "No Python is recorded for the compute server. Run 'compas-gs install'.")


def clean_environment(python: str) -> dict[str, str]:
    """The environment for another interpreter, without the settings of the one that is running, such as Rhino's."""
    ours = () if python == sys.executable else ("PYTHON", "__PYVENV")
    return {key: value for key, value in os.environ.items() if not key.startswith(ours)}


def connect(python: str | None, check: Callable[[], None]) -> Link:
    """A link to the shared server. Of several clients that find none, only one starts it."""
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        with starting_lock() as held:
            link = _current()
            if link or held:
                return link or _start(python or interpreter(), check, deadline)
        check()
        time.sleep(0.05)
    raise ServerError("no_server", f"Another program has been starting the compute server for too long. {REMEDY}")


def _current() -> Link | None:
    for link in running():
        if link.status["version"] == __version__:
            return link
        link.close()
    return None


def _start(python: str, check: Callable[[], None], deadline: float) -> Link:
    folder, before = private_folder(), set(tickets())
    log = folder / "server.log"
    apart: Entry = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
    try:
        # The output goes to a file: a pipe that nobody drains would stop the server once it filled.
        with log.open("wb") as output:
            streams: Entry = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
            command = [python, "-m", "compas_gs", "serve"]
            process = subprocess.Popen(command, cwd=folder, env=clean_environment(python), **streams, **apart)
    except OSError as error:
        raise ServerError("no_server", f"Cannot run {python}: {error.strerror}. {REMEDY}") from None
    threading.Thread(target=process.wait, daemon=True).start()
    while process.poll() is None and time.monotonic() < deadline:
        fresh = set(tickets()) - before
        if fresh:
            link = _current()
            if link:
                return link
            process.terminate()
            versions = f"The plug-in is version {__version__}, but the server in {python} is {fresh.pop().version}."
            raise ServerError("wrong_version", f"{versions} Run 'compas-gs install' again, then restart Rhino.")
        check()
        time.sleep(0.02)
    process.kill()
    said = (log.read_text(errors="replace").strip().splitlines() or ["it gave no reason"])[-1]
    raise ServerError("no_server", f"The compute server did not start: {said}\n{REMEDY}")


def stop_all() -> int:
    """Ask each of this user's servers to exit, and wait for that. Returns how many there were."""
    links = list(running())
    for link in links:
        with suppress(*LOST):
            link.request("POST", "stop", b"{}", patience=5)
        link.close()
    deadline = time.monotonic() + 5
    while any(link.ticket.path.exists() for link in links) and time.monotonic() < deadline:
        time.sleep(0.02)
    return len(links)
