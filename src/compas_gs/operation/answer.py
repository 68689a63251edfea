"""What a result offers, whether it was found here or by the server, and the files that it can be written as."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Optional, Union

from compas_gs import wording
from compas_gs.errors import InputError
from compas_gs.io.files import check_target, write_atomically
from compas_gs.plain import Entry
from compas_gs.report import Block, as_text

PICTURES = (".svg", ".png", ".pdf")
STEPS = (".steps.pdf", ".html")
FORMATS = (*PICTURES, *STEPS, ".3dm", ".obj", ".dxf", ".ggb", ".csv", ".model.json", ".json")


class Answer(ABC):
    """The answer of an operation."""

    @property
    @abstractmethod
    def _path(self) -> Path | None:
        """The input file, which is never overwritten."""

    @abstractmethod
    def to_dict(self) -> Entry:
        """The answer, as `--json` prints it."""

    @abstractmethod
    def report(self, rows: Optional[int] = 40) -> list[Block]:
        """The readable report, with at most `rows` rows in a table."""

    @abstractmethod
    def _render(self, kind: str) -> bytes:
        """The content of a file in one of the `FORMATS`."""

    def save(self, path: Union[str, os.PathLike[str]]) -> None:
        """Write a file in the format of its extension, atomically, unless it is the input."""
        write_atomically(Path(path), self._render(format_of(path, self._path)))

    def __str__(self) -> str:
        return as_text(self.report(), "report(None) lists all.")

    def _repr_svg_(self) -> str:
        """The picture, for a notebook."""
        return self._render(".svg").decode()


def format_of(path: str | os.PathLike[str], source: Path | None = None) -> str:
    """The format that a path asks for. Raises `InputError` if there is none, or if the path cannot be written."""
    found = max((suffix for suffix in FORMATS if Path(path).name.lower().endswith(suffix)), key=len, default=None)
    if found is None:
        known = wording.series(FORMATS)
        raise InputError("unknown_format", f"Cannot write {path}: its extension names no format. These do: {known}.")
    check_target(Path(path), source)
    return found
