"""Something that the user should know about an answer."""

from __future__ import annotations

from typing import Literal, NamedTuple


class Note(NamedTuple):
    """Something that the user should know about an answer."""

    kind: Literal["warning", "info", "repair", "ignored"]
    message: str
