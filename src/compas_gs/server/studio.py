"""The routes of the studio: its page, what that needs to start, and the copy of the user's work."""

from __future__ import annotations

import base64
import hashlib
import json
from contextlib import suppress
from pathlib import Path

from compas_gs import api
from compas_gs.errors import InputError, ServerError
from compas_gs.io.files import SUFFIXES, naming, read_bytes, write_atomically
from compas_gs.methods.registry import OPERATIONS
from compas_gs.operation.answer import FORMATS
from compas_gs.operation.common import is_for_reading
from compas_gs.operation.declare import Operation
from compas_gs.operation.option import Option
from compas_gs.plain import Entry, Json
from compas_gs.proxy._tickets import private_folder
from compas_gs.server.transport import Reply

_PAGE = Path(__file__).resolve().parents[1] / "studio"
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
PREFIX = "/v1/studio/"


def _upload(path: Path) -> dict[str, str]:
    with naming(path):
        return {"name": path.name, "content": base64.b64encode(read_bytes(path)).decode()}


class Studio:
    """`file` is the one that the user named on the command line. No request names a path."""

    def __init__(self, file: Path | None) -> None:
        self._file = file
        if file is not None:
            _upload(file)
        files = (path for path in _PAGE.rglob("*") if path.suffix in _TYPES)
        self._pages = {"/studio/" + path.relative_to(_PAGE).as_posix(): path for path in files}
        self._pages["/"] = _PAGE / "index.html"

    def page(self, route: str) -> Reply | None:
        """A file of the page. These hold no secret, and need no token."""
        path = self._pages.get(route.partition("?")[0])
        return path and Reply(200, path.read_bytes(), f"{_TYPES[path.suffix]}; charset=utf-8")

    def answer(self, method: str, route: str, body: bytes) -> Json:
        kept = private_folder() / "studio.json"
        if (method, route) == ("GET", "start"):
            return {**_catalogue(), "file": self._opened(), "work": _read_work(kept)}
        if (method, route) == ("PUT", "work"):
            with suppress(InputError):
                write_atomically(kept, body)
            return {}
        if method == "GET" and route.removeprefix("examples/") in api.examples():
            return _upload(api.example(route.removeprefix("examples/")))
        raise ServerError("not_found", "The studio has no such route.")

    def _opened(self) -> dict[str, str] | None:
        """With a stamp, by which the page knows a file that it has already opened and perhaps edited."""
        with suppress(InputError):
            if self._file is not None:
                upload = _upload(self._file)
                return {**upload, "stamp": hashlib.sha256(json.dumps(upload).encode()).hexdigest()}
        return None


def _read_work(path: Path) -> Json:
    with suppress(OSError, ValueError, RecursionError):
        return json.loads(path.read_bytes())
    return None


def _catalogue() -> Entry:
    operations = [
        {
            "name": name,
            "summary": operation.summary,
            "standalone": operation.standalone,
            "options": [_described(option, operation) for option in operation.options if not option.local],
        }
        for name, operation in OPERATIONS.items()
    ]
    examples = [
        {"file": name, "command": about.partition(": ")[0], "about": about.partition(": ")[2], **_glimpse(name)}
        for name, about in api.examples().items()
    ]
    return {"operations": operations, "examples": examples, "formats": FORMATS, "suffixes": SUFFIXES}


def _described(option: Option, operation: Operation) -> dict[str, object]:
    keys = {key: getattr(option, key) for key in ("name", "kind", "help", "metavar", "choices", "repeats", "former")}
    return {**keys, "shared": option.name == "case" or is_for_reading(option, operation)}


def _glimpse(name: str) -> Entry:
    """An example's title, and the lines of its thumbnail."""
    data = json.loads(api.example(name).read_text(encoding="utf-8")) if name.endswith(".json") else {}
    faces = [*data.get("faces", []), *(face for cell in data.get("cells", []) for face in cell)]
    lines = [
        [data["nodes"][node] for node in run] for run in (*data.get("bars", []), *(face + face[:1] for face in faces))
    ]
    rings = [
        *(data[key] for key in ("outline", "boundary", "plan", "frame") if key in data),
        *data.get("openings", []),
        *data.get("holes", []),
    ]
    lines += [ring + ring[:1] for ring in rings] + data.get("lines", [])
    return {"title": data.get("name", name), "lines": lines[:1500]}
