"""What every operation returns, and the files that it can be written as."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from compas_gs import wording
from compas_gs.errors import InputError
from compas_gs.io.files import check_target, write_atomically
from compas_gs.operation.answer import Answer
from compas_gs.report import Block, as_text

if TYPE_CHECKING:
    from compas_gs.drawing.shapes import Drawing
    from compas_gs.sheet import Sheet

PICTURES = (".svg", ".png", ".pdf")
STEPS = (".steps.pdf", ".html")
FORMATS = (*PICTURES, *STEPS, ".3dm", ".obj", ".dxf", ".ggb", ".csv", ".model.json", ".json")


class Contents(Protocol):
    """What a result's files are made from."""

    def drawing(self) -> Drawing: ...

    def sheet(self) -> Sheet: ...

    def table(self) -> Iterable[Sequence[Any]]: ...

    def model(self) -> dict[str, Any]: ...


class Result(Answer):
    """The answer of an operation."""

    _source: Path | None = None
    _path = property(lambda self: self._source)

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The answer, as `--json` prints it."""

    @abstractmethod
    def report(self, rows: int | None = 40) -> list[Block]:
        """The readable report, with at most `rows` rows in a table."""

    @abstractmethod
    def _render(self, kind: str) -> bytes:
        """The content of a file in one of the `FORMATS`."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file in the format of its extension, atomically, unless it is the input."""
        write_atomically(Path(path), self._render(format_of(path, self._source)))

    def __str__(self) -> str:
        return as_text(self.report())


def format_of(path: str | os.PathLike[str], source: Path | None = None) -> str:
    """The format that a path asks for. Raises `InputError` if there is none, or if the path cannot be written."""
    found = max((suffix for suffix in FORMATS if Path(path).name.lower().endswith(suffix)), key=len, default=None)
    if found is None:
        known = wording.series(FORMATS)
        raise InputError("unknown_format", f"Cannot write {path}: its extension names no format. These do: {known}.")
    check_target(Path(path), source)
    return found
