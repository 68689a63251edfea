"""Something that the user should know about an answer."""

from __future__ import annotations

from typing import Literal, NamedTuple

Kind = Literal["warning", "info", "repair", "ignored"]
KINDS = ("warning", "info", "repair", "ignored")
"""The most urgent first."""


class _Worded(NamedTuple):
    kind: Kind
    message: str


class Note(_Worded):
    """A remark on an answer. It unpacks as `kind, message`.

    `code` is a stable word for programs, as that of an error is. A message names an option in backquotes.
    """

    SAVED = ("kind", "code", "message")
    code: str

    def __new__(cls, kind: Kind, code: str, message: str) -> Note:
        note = super().__new__(cls, kind, message)
        vars(note)["code"] = code
        return note

    def __getnewargs__(self) -> tuple[Kind, str, str]:
        return self.kind, self.code, self.message

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A note cannot be changed.")

    def _asdict(self) -> dict[str, str]:  # pyright: ignore[reportIncompatibleMethodOverride]
        return {"kind": self.kind, "code": self.code, "message": self.message}

    def __repr__(self) -> str:
        return f"Note({self.kind!r}, {self.code!r}, {self.message!r})"
