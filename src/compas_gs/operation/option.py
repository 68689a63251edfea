"""An option of an operation, and how its value is checked."""

from __future__ import annotations

import numbers
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NoReturn

from compas_gs import limits, wording
from compas_gs.errors import InputError
from compas_gs.plain import Json

Kind = Literal[
    "flag", "number", "whole", "positive", "fraction", "text", "texts", "choice", "path", "indices", "lists",
    "numbers", "pairs", "vectors", "matrix", "row", "rows", "combinations",
]  # fmt: skip
_TERM = re.compile(r"\s*([-+]?)\s*(?:(\d+\.?\d*|\.\d+)\s*\*?\s*)?([^*+]+?)\s*(?=\+|\s-|$)")
_EXPECTED = {
    "flag": "true or false",
    "positive": "a number above zero",
    "number": "a number",
    "whole": "a whole number, from 0",
    "vectors": "NODE=X,Y or NODE=X,Y,Z, such as 3=0,-1",
    "fraction": "a number from 0 to 1",
    "indices": "whole numbers, such as 0,3",
    "pairs": "NAME=X,Y, such as 3=1.5,-2",
    "matrix": "numbers, separated by commas",
    "lists": "whole numbers, such as 0,3,5",
    "row": "numbers as {metavar}, once",
    "rows": "numbers as {metavar}",
    "choice": "one of {choices}",
    "numbers": "INDEX=NUMBER, such as 0=-4, with each index once",
    "combinations": "a name and a sum, such as ULS=1.35*dead+1.5*live, with each name once",
}


@dataclass(frozen=True)
class Option:
    """A keyword of an operation. It is declared as `name: Annotated[type, Option(...)]` in a `TypedDict`.

    The kinds that do not explain themselves: `numbers` has one number for each of some indices, `pairs` x and y for
    each of some names, and `vectors` the same or with z. `matrix` is a list of numbers, and `lists` are of indices.
    A `row` has as many numbers as `metavar` names, and `rows` are any number of those.
    """

    kind: Kind
    help: str
    metavar: str = ""
    flag: str = ""
    """On the command line. The default is the name, with hyphens."""
    choices: tuple[str, ...] = ()
    local: bool = False
    """Whether it names a file, a machine or a number of processes. The server refuses such an option."""
    former: str = ""
    """Its name in an earlier release, which keeps working and is not listed."""
    former_rows: Callable[[list[list[float]]], list[list[float]]] | None = None
    """Turns rows in the layout of an earlier release into today's. A flat list comes as one row."""
    name: str = ""

    def named(self, name: str) -> Option:
        return replace(self, name=name, flag=self.flag or "--" + name.replace("_", "-"))

    @property
    def formerly(self) -> Option:
        """The same option under its former name."""
        return replace(self, flag="", former="").named(self.former)

    @property
    def repeats(self) -> bool:
        return self.kind in ("texts", "indices", "numbers", "pairs", "vectors", "rows", "lists", "combinations")

    def check(self, value: Json) -> Json:
        """The value in its plain form. It may come as Python values, or as the text of a command line."""
        try:
            return getattr(self, f"_{self.kind}")(value)
        except (ValueError, TypeError, AttributeError, OverflowError):
            expected = _EXPECTED.get(self.kind, "text").format(metavar=self.metavar, choices=", ".join(self.choices))
            shown = wording.quoted(" ".join(map(str, value)) if isinstance(value, (list, tuple)) else value)
            raise InputError("invalid_option", f"`{self.name}` is {shown}. Give {expected}.") from None

    def _flag(self, value: Json) -> bool:
        return {True: True, False: False}[value] if value in (True, False) else _refuse()

    def _positive(self, value: Json) -> float:
        return _finite(value) if _finite(value) > 0 else _refuse()

    def _text(self, value: Json) -> str:
        return value if isinstance(value, str) else _refuse()

    def _texts(self, value: Json) -> list[str]:
        return [value] if isinstance(value, str) else [self._text(entry) for entry in value]

    def _choice(self, value: Json) -> str:
        return value if value in self.choices else _refuse()

    def _entries(self, value: Json) -> list[Json]:
        return (
            list(value.items()) if isinstance(value, Mapping) else [text.split("=", 1) for text in self._texts(value)]
        )

    def _numbers(self, value: Json) -> dict[int, float]:
        pairs = self._entries(value)
        found = {int(str(index)): _finite(number) for index, number in pairs}
        return found if len(found) == len(pairs) and min(found, default=0) >= 0 else _refuse()

    def _number(self, value: Json) -> float:
        return _finite(value)

    def _fraction(self, value: Json) -> float:
        return _finite(value) if 0 <= _finite(value) <= 1 else _refuse()

    def _matrix(self, value: Json) -> list[float]:
        if isinstance(value, str):
            return [_finite(part) for part in value.split(",")]
        return (
            [number for row in value for number in self._matrix(row)] if hasattr(value, "__len__") else [_finite(value)]
        )

    def _rows(self, value: Json) -> list[list[float]]:
        """The rows may also come as one flat list, as Grasshopper gives them."""
        width = self.metavar.count(",") + 1
        groups = [self._matrix(value)] if isinstance(value, str) else [self._matrix(row) for row in value]
        flat = isinstance(value, str) or all(len(group) == 1 for group in groups)
        if flat:
            groups = [[number for group in groups for number in group]]
        if self.former_rows:
            groups = self.former_rows(groups)
        if any(len(group) % width if flat or self.former_rows else len(group) != width for group in groups):
            _refuse()
        return [group[at : at + width] for group in groups for at in range(0, len(group), width)]

    def _row(self, value: Json) -> list[float]:
        rows = self._rows(value)
        return _refuse() if len(rows) > 1 else rows[0] if rows else []

    def _indices(self, value: Json) -> list[int]:
        return [int(number) if number >= 0 and number.is_integer() else _refuse() for number in self._matrix(value)]

    def _lists(self, value: Json) -> list[list[int]]:
        flat = isinstance(value, str) or any(isinstance(entry, numbers.Real) for entry in value)
        return [self._indices(entry) for entry in ([value] if flat else value)]

    def _path(self, value: Json) -> str:
        return self._text(os.fspath(value))

    def _whole(self, value: Json) -> int:
        (number,) = self._indices(value)
        return number

    def _vectors(self, value: Json) -> dict[str, list[float]]:
        found = {str(name).strip(): self._matrix(vector) for name, vector in self._entries(value)}
        return found if all(len(vector) in (2, 3) for vector in found.values()) else _refuse()

    def _pairs(self, value: Json) -> dict[str, list[float]]:
        found = self._vectors(value)
        return found if all(len(pair) == 2 for pair in found.values()) else _refuse()

    def _combinations(self, value: Json) -> dict[str, dict[str, float]]:
        entries = self._entries(value)
        found = {self._text(name).strip() or _refuse(): self._factors(terms) for name, terms in entries}
        return found if len(found) == len(entries) else _refuse()

    def _factors(self, terms: Json) -> dict[str, float]:
        if isinstance(terms, Mapping):
            return {self._text(case): _finite(factor) for case, factor in terms.items()}
        matches = list(_TERM.finditer(terms[:1000]))
        factors = {match[3]: _finite(match[1] + (match[2] or "1")) for match in matches}
        return (
            factors if "".join(match[0] for match in matches) == terms and len(factors) == len(matches) else _refuse()
        )


def _refuse() -> NoReturn:
    raise ValueError


def _finite(value: Json) -> float:
    usable = isinstance(value, (str, numbers.Real)) and not isinstance(value, bool)
    return float(value) if usable and abs(float(value)) <= limits.NUMBER else _refuse()
