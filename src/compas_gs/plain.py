"""Plain data: what JSON holds, and the rows of a table."""

from __future__ import annotations

import pickle
from collections.abc import Sequence
from typing import Any, Union

Json = Any
"""A JSON value: a number, a text, a truth value, None, or lists and objects of these."""
Entry = dict[str, Json]
"""A JSON object, such as a file, an answer, or one item of a list in either."""
Cell = Union[str, float, None]
Rows = Sequence[Sequence[Cell]]
"""A table, with its header first."""


def copied(value: Json) -> Json:
    """A copy of a JSON value, far quicker than `copy.deepcopy` on long lists."""
    return pickle.loads(pickle.dumps(value))
