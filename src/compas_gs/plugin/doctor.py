"""Checks each link in the chain from Rhino to an answer."""

from __future__ import annotations

import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from compas_gs import __version__, wording
from compas_gs.errors import CompasGSError
from compas_gs.places import RhinoFolders, state_folder
from compas_gs.plugin.install import contents, manifest
from compas_gs.proxy import Proxy
from compas_gs.proxy._launch import clean_environment

_AGAIN = "Run 'compas-gs install', then restart Rhino."
_LIBRARIES = "compas, matplotlib, pydantic, rhino3dm, scipy.sparse.linalg, shapely"
_PROBE = f"import {_LIBRARIES}, compas_gs as c; print(c.__version__)"
_TIE = {
    "nodes": [[0, 0], [0, -1]],
    "bars": [[0, 1]],
    "supports": [{"node": 0, "type": "pin"}],
    "loads": [{"node": 1, "force": [0, -2]}],
}


class Finding(NamedTuple):
    ok: bool
    check: str
    message: str


def examine(folders: RhinoFolders) -> Iterator[Finding]:
    """The findings, in the order in which their faults should be mended."""
    record = manifest(folders)
    if record is None:
        yield Finding(False, "installation", f"There is no record of one at {folders.manifest}. {_AGAIN}")
        return
    if record["version"] != __version__:
        yield Finding(False, "installation", f"It is version {record['version']}, but this is {__version__}. {_AGAIN}")
    else:
        files = contents(folders)
        bad = [path.name for path, content in files.items() if not path.is_file() or path.read_bytes() != content]
        fault = f"These files are missing or differ: {wording.series(bad, 5)}. {_AGAIN}"
        yield Finding(not bad, "installation", fault if bad else f"{len(files)} files, version {__version__}.")
    python = _check_python(record["python"], record["version"])
    yield python
    if python.ok:
        yield _check_server(record["python"])


def _check_python(python: str, version: str) -> Finding:
    try:
        probe, environment, folder = [python, "-c", _PROBE], clean_environment(python), Path(python).parent
        done = subprocess.run(probe, capture_output=True, text=True, timeout=120, env=environment, cwd=folder)
    except (OSError, subprocess.TimeoutExpired):
        return Finding(False, "interpreter", f"{python} does not run. It may have been moved or deleted. {_AGAIN}")
    if done.returncode:
        reason = (done.stderr.strip().splitlines() or ["it crashed"])[-1]
        fault = f"{python} cannot load the solvers: {reason}. Install compas_gs in it again."
        return Finding(False, "interpreter", fault)
    if done.stdout.strip() != version:
        return Finding(False, "interpreter", f"{python} has version {done.stdout.strip()}, not {version}. {_AGAIN}")
    return Finding(True, "interpreter", python)


def _check_server(python: str) -> Finding:
    try:
        with Proxy(python) as proxy:
            force, status = proxy.solve(_TIE).to_dict()["forces"][0], proxy.status()
    except CompasGSError as error:
        return Finding(False, "server", f"{error.message.splitlines()[0]} See {state_folder() / 'server.log'}.")
    return Finding(abs(force - 2) < 1e-9, "server", f"On port {status['port']}, a tie under 2 carries {force:g}.")
