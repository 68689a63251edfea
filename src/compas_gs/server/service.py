"""Turns the body of a request into the body of its reply. This is all that a worker does."""

from __future__ import annotations

import base64
import json
import traceback
from pathlib import Path

from pydantic_core import from_json, to_json

from compas_gs import wording
from compas_gs.collector import collector_paused
from compas_gs.errors import CompasGSError, EquilibriumError, InputError, ServerError
from compas_gs.io.sources import Upload
from compas_gs.methods.registry import OPERATIONS
from compas_gs.plain import Entry
from compas_gs.server.views import VIEWS


@collector_paused()
def respond(operation: str, body: bytes) -> tuple[int, bytes]:
    """The HTTP status and the JSON of the reply."""
    try:
        source, options, views = _parse(body)
        declared = OPERATIONS[operation]
        result = declared.run(source, **declared.check(options, local=False))
        reply = {view: VIEWS[view](result) for view in views}
        try:
            return 200, to_json(reply)
        except ValueError:
            # A name that is not valid Unicode, which only the slower encoder can escape.
            return 200, json.dumps(reply).encode()
    except CompasGSError as error:
        return 422 if isinstance(error, EquilibriumError) else 400, json.dumps(error.to_dict()).encode()
    except Exception as error:
        traceback.print_exc()
        failure = ServerError("internal", f"The operation failed ({type(error).__name__}). Please report the model.")
        return 500, json.dumps(failure.to_dict()).encode()


def _parse(body: bytes) -> tuple[object, Entry, list[str]]:
    """A source is always data. The server opens no path that a request names."""
    try:
        request = from_json(body)
    except ValueError as error:
        raise InputError("invalid_json", f"The request is not valid JSON: {error}.") from None
    if not isinstance(request, dict) or request.keys() - {"source", "file", "options", "views"}:
        raise _malformed("it must be an object with 'source' or 'file', and may have 'options' and 'views'")
    options, views = request.get("options", {}), request.get("views", ["answer"])
    if not isinstance(options, dict):
        raise _malformed("'options' must be an object")
    if not (isinstance(views, list) and all(isinstance(view, str) and view in VIEWS for view in views)):
        raise _malformed(
            f"'views' must list some of {wording.series((view for view in VIEWS if 'studio' not in view), 20)}"
        )
    if "file" in request:
        try:
            source = Upload(Path(request["file"]["name"]), base64.b64decode(request["file"]["content"], validate=True))
        except (LookupError, TypeError, ValueError):
            raise _malformed("'file' must have a 'name', and its 'content' in base64") from None
    elif isinstance(request.get("source"), (dict, list)):
        source = request["source"]
    else:
        raise InputError("wrong_kind", "This is not a model, which is an object with 'nodes' and 'bars'.")
    return source, options, list(dict.fromkeys(views))


def _malformed(rule: str) -> InputError:
    return InputError("bad_request", f"The request is malformed: {rule}.")
