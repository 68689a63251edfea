"""The questions that a command can ask, and scripted answers to them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

from compas_gs.plain import Json
from compas_gs.sheet import Point

Answer = TypeVar("Answer")


class Cancelled(Exception):
    """The user pressed Esc at a prompt."""


class Offered(list[str]):
    """The options of a choice. Those that are `unlisted` may be typed too: they are names from an earlier release."""

    unlisted: Sequence[str] = ()


class Prompts(Protocol):
    """Each question raises `Cancelled` on Esc."""

    def objects(self, prompt: str, optional: bool = False) -> list[str]:
        """The ids of selected objects."""
        ...

    def point(self, prompt: str, base: Point | None = None, optional: bool = False) -> Point | None:
        """None if it is `optional` and the user pressed Enter."""
        ...

    def number(self, prompt: str, default: float) -> float: ...

    def text(self, prompt: str, default: str = "") -> str: ...

    def choice(self, prompt: str, options: Sequence[str]) -> str:
        """The first option is the default."""
        ...

    def path(self, prompt: str, suffixes: Sequence[str], saving: bool) -> str: ...

    def say(self, message: str) -> None: ...

    def highlight(self, ids: Sequence[str]) -> None: ...


class Scripted:
    """Answers given in advance, in order. None is Enter, and running out of answers is Esc.

    `said` collects the messages, and `highlighted` holds the ids last highlighted.
    """

    def __init__(self, answers: Iterable[object] = ()) -> None:
        self._answers = list(answers)
        self.said: list[str] = []
        self.highlighted: list[str] = []

    def _next(self, default: object = None) -> Json:
        if not self._answers:
            raise Cancelled
        answer = self._answers.pop(0)
        return default if answer is None else answer

    def objects(self, prompt: str, optional: bool = False) -> list[str]:
        return self._given(list(self._next([])), optional)

    def point(self, prompt: str, base: Point | None = None, optional: bool = False) -> Point | None:
        return self._given(self._next(), optional)

    @staticmethod
    def _given(answer: Answer, optional: bool) -> Answer:
        if not (answer or optional):
            raise Cancelled
        return answer

    def number(self, prompt: str, default: float) -> float:
        return float(self._next(default))

    def text(self, prompt: str, default: str = "") -> str:
        return str(self._next(default))

    def choice(self, prompt: str, options: Sequence[str]) -> str:
        answer = self._next(options[0])
        if answer not in (*options, *getattr(options, "unlisted", ())):
            raise ValueError(f"{answer!r} is no answer to '{prompt}', which offers {', '.join(options)}.")
        return answer

    def path(self, prompt: str, suffixes: Sequence[str], saving: bool) -> str:
        return str(self._given(self._next(), False))

    def say(self, message: str) -> None:
        self.said.append(message)

    def highlight(self, ids: Sequence[str]) -> None:
        self.highlighted = list(ids)
