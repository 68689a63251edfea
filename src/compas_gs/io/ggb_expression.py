"""Evaluates the expressions that GeoGebra gives as the ends of segments. They are parsed, never run as code."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping

import numpy as np

from compas_gs.core.arrays import Floats

_TOKEN = re.compile(r"\s*((?:\d+\.?\d*|\.\d+)(?:E[-+]?\d+)?|[^\W\d_²³][^\W_²³]*(?:_\{[^}]*\}|_\w+)?'*|\S)")
_LONGEST, _DEEPEST = 2000, 40
_FROM_MATH = "sqrt", "sin", "cos", "tan", "atan"


def _point(value: Floats) -> Floats:
    if np.shape(value) != (3,):
        raise ValueError("a point is needed")
    return value


def _number(value: Floats) -> float:
    if np.shape(value):
        raise ValueError("a number is needed")
    return float(value)


def _turned(point: Floats, angle: Floats, centre: Floats | None = None) -> Floats:
    cos, sin = math.cos(_number(angle)), math.sin(_number(angle))
    centre = np.zeros(3) if centre is None else _point(centre)
    return centre + np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]) @ (_point(point) - centre)


_FUNCTIONS: dict[str, Callable[..., object]] = {
    **{name: lambda value, axis=axis: _point(value)[axis] for axis, name in enumerate("xyz")},
    **{name: lambda value, name=name: getattr(math, name)(_number(value)) for name in _FROM_MATH},
    "abs": np.linalg.norm,
    "Length": np.linalg.norm,
    "Distance": lambda first, second: np.linalg.norm(_point(first) - _point(second)),
    "Midpoint": lambda first, second: (_point(first) + _point(second)) / 2,
    "Vector": lambda first, second=None: _point(first) if second is None else _point(second) - _point(first),
    "Translate": lambda first, second: _point(first) + _point(second),
    "Point": lambda first, second: _point(first) + _point(second),
    "Rotate": _turned,
}


def evaluate(text: str, known: Mapping[str, Floats]) -> Floats:
    """The point that a text stands for. Raises `ValueError`, saying why."""
    if text in known:
        return _point(known[text])
    if len(text) > _LONGEST:
        raise ValueError("it is too long")
    parser = _Parser(_TOKEN.findall(text), known)
    try:
        with np.errstate(all="raise", under="ignore"):
            value = parser.sum()
    except (ArithmeticError, TypeError):
        raise ValueError("it has no value") from None
    parser.expect("")
    return _point(value)


class _Parser:
    def __init__(self, tokens: list[str], known: Mapping[str, Floats]) -> None:
        self._tokens, self._depth = ["", *reversed(tokens)], 0
        self._known = {"π": np.array(math.pi), "pi": np.array(math.pi), **known}

    def _take(self, *options: str) -> str:
        return self._tokens.pop() if self._tokens[-1] in options else ""

    def expect(self, *options: str) -> None:
        if self._tokens[-1] not in options:
            raise ValueError(f"'{self._tokens[-1][:20]}' is out of place" if self._tokens[-1] else "it breaks off")
        del self._tokens[max(len(self._tokens) - 1, 1) :]

    def sum(self) -> Floats:
        value = self._product()
        while sign := self._take("+", "-"):
            other = self._product()
            # GeoGebra adds a number to the x and the y of a point.
            value, other = (
                part * [1, 1, 0] if not np.shape(part) and np.shape(mate) else part
                for part, mate in ((value, other), (other, value))
            )
            value = value + other if sign == "+" else value - other
        return value

    def _product(self) -> Floats:
        value = self._power()
        while self._tokens[-1] not in ("", "+", "-", ")", "]", ",", ";"):
            if self._take("*", "/") == "/":
                value = value / np.array(_number(self._power()))
            else:
                value = np.dot(value, self._power())
        return value

    def _power(self) -> Floats:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise ValueError("it is nested too deeply")
        value = -self._power() if self._take("-") else self._atom()
        while mark := self._take("°", "²", "³", "^"):
            power = _number(self._power()) if mark == "^" else {"²": 2, "³": 3}.get(mark)
            value = np.array(math.radians(_number(value)) if power is None else math.pow(_number(value), power))
        self._depth -= 1
        return value

    def _atom(self) -> Floats:
        if self._take("("):
            first = self.sum()
            polar, rest = bool(self._take(";")), []
            while (polar and not rest) or self._take(","):
                rest.append(_number(self.sum()))
            self.expect(")")
            if polar:
                return _turned(np.array([_number(first), 0, 0]), np.array(rest[0]))
            return np.array([_number(first), *rest, 0.0][:3]) if rest else first
        word = self._tokens[-1]
        self.expect(word or "a value")
        if word in _FUNCTIONS and word not in self._known and self._take("(", "["):
            given = [self.sum()]
            while self._take(","):
                given.append(self.sum())
            self.expect(")", "]")
            return np.array(_FUNCTIONS[word](*given), float)
        if word in self._known:
            return self._known[word]
        if word[0] in "0123456789." and word != ".":
            return np.array(float(word))
        raise ValueError(f"'{word[:20]}' is not known here")
