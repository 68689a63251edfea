"""Notes to the user, and the small phrases that they and the errors are made of."""

from __future__ import annotations

import difflib
import math
import re
from collections.abc import Iterable

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def number(value: float, digits: int = 5) -> str:
    """A number to so many significant digits, with an exponent only when it is very large or small."""
    if value == 0:
        return "0"
    if 10**digits <= abs(value) < 1e12:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def point(coordinates: Iterable[float]) -> str:
    """A position, precise enough to find in survey coordinates."""
    values = [float(value) for value in coordinates]
    largest = max(map(abs, values))
    decimals = max(3, 4 - math.floor(math.log10(largest))) if largest else 0
    return "(" + ", ".join(f"{round(value, decimals) + 0.0:.14g}" for value in values) + ")"


def vector(components: Iterable[float]) -> str:
    """A force, with round-off shown as zero."""
    values = [float(value) for value in components]
    noise = 1e-9 * max(map(abs, values))
    return "(" + ", ".join(number(value if abs(value) > noise else 0) for value in values) + ")"


def count(amount: int, noun: str, plural: str = "") -> str:
    """For example "no mechanism", "1 bar" or "3 bars"."""
    return f"{amount or 'no'} {noun}" if amount < 2 else f"{amount:,} {plural or noun + 's'}"


def series(items: Iterable[object], most: int = 12) -> str:
    """For example "1, 2 and 3", cut short after `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return words[0] if len(words) == 1 else ", ".join(words[:-1]) + " and " + words[-1] if words else "none"


def named(noun: str, items: Iterable[object]) -> str:
    """For example "node 2" or "nodes 2 and 3"."""
    listed = list(items)
    return f"{noun} {listed[0]}" if len(listed) == 1 else f"{noun}s {series(listed)}"


def printable(text: str) -> str:
    """Text from a file without control characters, which a terminal would obey and XML forbids."""
    return _UNPRINTABLE.sub(" ", text)


def quoted(value: object, most: int = 60) -> str:
    """A value from a file, safe and short enough for a message."""
    text = printable(str(value))
    return "'" + (text if len(text) <= most else text[:most] + "...") + "'"


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The nearest of the choices as a question, or else the list of them."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word[:100].lower(), by_lower, 1)
    if close:
        return f"Did you mean {quoted(by_lower[close[0]])}?"
    return f"The choices are {series(map(quoted, by_lower.values()), 20)}."
