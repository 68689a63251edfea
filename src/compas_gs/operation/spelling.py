"""Puts the options that a message names in the words of a front end.

A message names an option as Python does, in backquotes: `tolerance`, or with a value, `start='force'`.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from compas_gs.operation.declare import DECLARED
from compas_gs.operation.option import Option

Spelling = Callable[[Option, str], str]
"""From an option and its value, which may be empty, to its words."""
_NAMED = re.compile(r"`([a-z_]+)(?:='?([\w.-]+)'?)?`")


def respelled(text: str, spell: Spelling, operation: str = "") -> str:
    """A name is looked up among the options of the operation, and then among those of the others."""
    candidates = sorted(DECLARED.values(), key=lambda declared: declared.name != operation)

    def words(match: re.Match[str]) -> str:
        name = match[1]
        option = next((declared.accepted[name] for declared in candidates if name in declared.accepted), None)
        if option is None:
            return match[0]
        return spell(option if name == option.name else option.formerly, match[2] or "")

    return _NAMED.sub(words, text) if "`" in text else text
