"""The types of plain data: what JSON holds, and the rows of a table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Union

Json = Any
"""A JSON value: a number, a text, a truth value, None, or lists and objects of these."""
Entry = dict[str, Json]
"""A JSON object, such as a file, an answer, or one item of a list in either."""
Cell = Union[str, float, None]
Rows = Sequence[Sequence[Cell]]
"""A table, with its header first."""
