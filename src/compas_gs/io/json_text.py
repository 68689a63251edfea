"""JSON as data only: within limits, with no key given twice, and never naming code to load."""

from __future__ import annotations

import json

from compas_gs import limits, wording
from compas_gs.errors import InputError
from compas_gs.plain import Entry, Json

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))


def loads(text: str) -> Json:
    """The value of a JSON text, or an error with the line and column."""
    limits.require_within(_depth(text), limits.JSON_DEPTH, "levels of nesting", "This is not a model.")
    try:
        return json.loads(text, object_pairs_hook=_unique_keys, parse_int=_integer if _is_long(text) else None)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        remedy = "The file seems to be cut short." if cut else "Mend it there."
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError("invalid_json", f"Not valid JSON at {place}: {error.msg}. {remedy}") from None


def dumps(value: Entry) -> str:
    """JSON with one key, or one entry of a list, per line."""
    lines = []
    for key, item in value.items():
        if isinstance(item, list) and item and isinstance(item[0], dict):
            text = "[\n" + ",\n".join("    " + json.dumps(entry, allow_nan=False) for entry in item) + "\n  ]"
        else:
            text = json.dumps(item, allow_nan=False)
        lines.append(f"  {json.dumps(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _depth(text: str) -> int:
    import numpy as np

    plain = text.encode("utf-8", "replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(plain.translate(None, _NOT_STRUCTURE), np.uint8)
    limits.require_within(len(marks), 100 * limits.MEMBERS, "lists and strings")
    outside = ~np.logical_xor.accumulate(marks == ord('"'))
    steps = ((marks == ord("[")) | (marks == ord("{"))).astype(np.int8) - ((marks == ord("]")) | (marks == ord("}")))
    return int(np.cumsum(steps * outside, dtype=np.int32).max(initial=0))


def _is_long(text: str) -> bool:
    """Whether a run of digits may be long enough to make converting it slow."""
    return any(text[start : start + 200].isdigit() for start in range(0, len(text), 200))


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 100 else float(digits)


def _unique_keys(pairs: list[tuple[str, Json]]) -> Entry:
    result = dict(pairs)
    if len(result) < len(pairs):
        seen: set[str] = set()
        twice = next(key for key, _ in pairs if key in seen or seen.add(key))
        raise InputError("invalid_json", f"The key {wording.quoted(twice)} is given twice in one object. Keep one.")
    return result
