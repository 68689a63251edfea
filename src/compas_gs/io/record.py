"""The model inside a document that the product drew.

One object holds the model as user text, with a fingerprint of the lines that were drawn for it. While they
are untouched, the model is read back exactly. Once they are edited, they are read as any drawing is.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from typing import NamedTuple

from compas_gs.errors import InputError
from compas_gs.io import json_text
from compas_gs.plain import Entry
from compas_gs.sheet import RECORD, RESULTS, Item, Sheet


class Record(NamedTuple):
    """What a document holds."""

    model: Entry
    options: Entry
    form: list[Item]
    """The items that show the model, as they are now."""
    edited: bool
    others: list[Item]
    """The user's own objects."""


def seal(items: list[Item], model: Entry, options: Entry) -> str:
    """The user text that stores a model with the items drawn for it."""
    return json.dumps({"model": model, "options": options, "fingerprint": _fingerprint(_form(items))})


def remember(sheet: Sheet, options: Entry) -> None:
    """Change the options that are stored with a sheet's model."""
    for item in sheet.items:
        if RECORD in item.text:
            item.text[RECORD] = json.dumps({**json.loads(item.text[RECORD]), "options": options})


def find_record(sheet: Sheet) -> Record | None:
    """The stored model of a document, if it has one, or has at least the product's lines."""
    form, holders = _form(sheet.items), [item for item in sheet.items if RECORD in item.text]
    if not form:
        return None
    others = [item for item in sheet.items if not item.is_ours]
    if not holders:
        return Record({}, {}, form, True, others)
    stored = json_text.loads(holders[0].text[RECORD])
    if not (isinstance(stored, dict) and all(isinstance(stored.get(key), dict) for key in ("model", "options"))):
        raise InputError("invalid_json", f"The user text '{RECORD}' is damaged. Delete the text dot that holds it.")
    return Record(stored["model"], stored["options"], form, stored.get("fingerprint") != _fingerprint(form), others)


def _form(items: Iterable[Item]) -> list[Item]:
    return [item for item in items if item.is_ours and not item.is_below(RESULTS)]


def _fingerprint(items: Iterable[Item]) -> str:
    rows = (
        json.dumps([item.layer, item.name, sorted(item.text.items()), [v + 0.0 for p in item.points for v in p]])
        for item in items
    )
    return hashlib.sha256("\n".join(sorted(rows)).encode()).hexdigest()
