"""How an operation is declared, once, for every front end. Importing this loads no solver."""

from __future__ import annotations

import functools
import inspect
import numbers
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from compas_gs import limits, wording
from compas_gs.errors import InputError
from compas_gs.operation.output import Computed

Function = TypeVar("Function", bound=Callable[..., Any])
_TERM = re.compile(r"\s*([-+]?)\s*(?:(\d+\.?\d*|\.\d+)\s*\*?\s*)?([^*+]+?)\s*(?=\+|\s-|$)")


@dataclass(frozen=True)
class Option:
    """A keyword of an operation.

    `kind` is flag, number, whole, positive, fraction, text, texts, choice, indices, numbers (one for each of some
    indices), pairs (x and y for each of some names), vectors (the same, or with z), matrix (a list of numbers),
    lists (of indices), path, rows (of as many numbers as `metavar` names) or combinations.
    """

    name: str
    kind: str
    flag: str
    help: str
    metavar: str = ""
    choices: tuple[str, ...] = ()
    local: bool = False
    """Whether it names a file, a machine or a number of processes. The server refuses such an option."""

    @property
    def repeats(self) -> bool:
        return self.kind in ("texts", "indices", "numbers", "pairs", "vectors", "rows", "lists", "combinations")

    def check(self, value: Any) -> Any:
        """The value in its plain form. It may come as Python values, or as the text of a command line."""
        try:
            return getattr(self, f"_{self.kind}")(value)
        except (ValueError, TypeError, AttributeError, OverflowError):
            expected = {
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
                "rows": f"numbers as {self.metavar}",
                "choice": "one of " + ", ".join(self.choices),
                "numbers": "INDEX=NUMBER, such as 0=-4, with each index once",
                "combinations": "a name and a sum, such as ULS=1.35*dead+1.5*live",
            }.get(self.kind, "text")
            shown = wording.quoted(" ".join(map(str, value)) if isinstance(value, (list, tuple)) else value)
            raise InputError("invalid_option", f"{self.flag} ({self.name}) is {shown}. Give {expected}.") from None

    def _flag(self, value: Any) -> bool:
        return {True: True, False: False}[value] if value in (True, False) else _refuse()

    def _positive(self, value: Any) -> float:
        return _finite(value) if _finite(value) > 0 else _refuse()

    def _text(self, value: Any) -> str:
        return value if isinstance(value, str) else _refuse()

    def _texts(self, value: Any) -> list[str]:
        return [value] if isinstance(value, str) else [self._text(entry) for entry in value]

    def _choice(self, value: Any) -> str:
        return value if value in self.choices else _refuse()

    def _entries(self, value: Any) -> list[Any]:
        return (
            list(value.items()) if isinstance(value, Mapping) else [text.split("=", 1) for text in self._texts(value)]
        )

    def _numbers(self, value: Any) -> dict[int, float]:
        pairs = self._entries(value)
        found = {int(str(index)): _finite(number) for index, number in pairs}
        return found if len(found) == len(pairs) and min(found, default=0) >= 0 else _refuse()

    def _number(self, value: Any) -> float:
        return _finite(value)

    def _fraction(self, value: Any) -> float:
        return _finite(value) if 0 <= _finite(value) <= 1 else _refuse()

    def _matrix(self, value: Any) -> list[float]:
        if isinstance(value, str):
            return [_finite(part) for part in value.split(",")]
        return (
            [number for row in value for number in self._matrix(row)] if hasattr(value, "__len__") else [_finite(value)]
        )

    def _rows(self, value: Any) -> list[list[float]]:
        """The rows may also come as one flat list, as Grasshopper gives them."""
        numbers, width = self._matrix(value), self.metavar.count(",") + 1
        ragged = not isinstance(value, str) and any(len(self._matrix(row)) not in (1, width) for row in value)
        rows = [numbers[at : at + width] for at in range(0, len(numbers), width)]
        return _refuse() if ragged or len(numbers) % width else rows

    def _indices(self, value: Any) -> list[int]:
        return [int(number) if number >= 0 and number.is_integer() else _refuse() for number in self._matrix(value)]

    def _lists(self, value: Any) -> list[list[int]]:
        flat = isinstance(value, str) or any(isinstance(entry, numbers.Real) for entry in value)
        return [self._indices(entry) for entry in ([value] if flat else value)]

    def _path(self, value: Any) -> str:
        return self._text(os.fspath(value))

    def _whole(self, value: Any) -> int:
        (number,) = self._indices(value)
        return number

    def _vectors(self, value: Any) -> dict[str, list[float]]:
        found = {str(name).strip(): self._matrix(vector) for name, vector in self._entries(value)}
        return found if all(len(vector) in (2, 3) for vector in found.values()) else _refuse()

    def _pairs(self, value: Any) -> dict[str, list[float]]:
        found = self._vectors(value)
        return found if all(len(pair) == 2 for pair in found.values()) else _refuse()

    def _combinations(self, value: Any) -> dict[str, dict[str, float]]:
        return {self._text(name).strip() or _refuse(): self._factors(terms) for name, terms in self._entries(value)}

    def _factors(self, terms: Any) -> dict[str, float]:
        if isinstance(terms, Mapping):
            return {self._text(case): _finite(factor) for case, factor in terms.items()}
        matches = list(_TERM.finditer(terms[:1000]))
        factors = {match[3]: _finite(match[1] + (match[2] or "1")) for match in matches}
        return (
            factors if "".join(match[0] for match in matches) == terms and len(factors) == len(matches) else _refuse()
        )


def _refuse() -> Any:
    raise ValueError


def _finite(value: Any) -> float:
    usable = isinstance(value, (str, numbers.Real)) and not isinstance(value, bool)
    return float(value) if usable and abs(float(value)) <= limits.NUMBER else _refuse()


@dataclass(frozen=True)
class Part:
    """What an operation reads from the layer of this name. Rhino asks for it, and Grasshopper has an input."""

    name: str
    kind: str
    """Grasshopper's type hint."""
    help: str


@dataclass(frozen=True)
class Operation:
    """A function from a source and options to a result."""

    name: str
    summary: str
    options: tuple[Option, ...]
    run: Callable[..., Computed]
    selects: str = ""
    """The objects that it can start from in Rhino, if there are any besides the form diagram."""
    needs_selection: bool = False
    parts: tuple[Part, ...] = ()
    standalone: bool = False
    """Whether it starts from no form diagram, so that its options alone can be its input."""

    def check(self, given: Mapping[str, Any], local: bool = True) -> dict[str, Any]:
        """The options in their plain form, without those that are None. Unless `local`, there are no local ones."""
        by_name = {option.name: option for option in self.options if local or not option.local}
        for name in given.keys() - by_name.keys():
            problem = f"{self.name} has no option {wording.quoted(name)}."
            raise InputError("invalid_option", f"{problem} {wording.suggestion(name, by_name)}")
        return {name: by_name[name].check(value) for name, value in given.items() if value is not None}


OPERATIONS: dict[str, Operation] = {}


def operation(
    *options: Option,
    selects: str = "",
    needs_selection: bool = False,
    parts: tuple[Part, ...] = (),
    standalone: bool = False,
) -> Callable[[Function], Function]:
    """Declare a function of a source and these keywords. They are checked before it runs, and its answer after."""

    def declare(function: Function) -> Function:
        name = function.__name__.replace("_", "-")
        if list(inspect.signature(function).parameters) != ["source", *(option.name for option in options)]:
            raise TypeError(f"The options of {name} do not match its signature.")

        @functools.wraps(function)
        def checked(source: Any = None, **given: Any) -> Any:
            result = function({} if source is None and standalone else source, **OPERATIONS[name].check(given))
            _ = result.certificate
            return result

        OPERATIONS[name] = Operation(
            name, (function.__doc__ or "").split("\n")[0], options, checked, selects, needs_selection, parts, standalone
        )
        return cast(Function, checked)

    return declare
