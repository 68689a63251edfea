"""The words and the pictures of a result. Each method has its own, and makes them from the result alone."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Generic, TypeVar

from compas_gs import wording
from compas_gs.certificate import Check, summary
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.plain import Cell, Rows
from compas_gs.report import Block, Paragraph, Table
from compas_gs.sheet import Sheet

if TYPE_CHECKING:
    from compas_gs.drawing.scene import Construction
    from compas_gs.drawing.shapes import Drawing

Shown = TypeVar("Shown", covariant=True)
_PREFIX = {"warning": "Warning: ", "repair": "Repair: "}


class Report(ABC, Generic[Shown]):
    """That of the result `Arch` is the class `ArchReport`, in the `report` of the same folder."""

    def __init__(self, result: Shown) -> None:
        self.result = result

    @abstractmethod
    def headline(self) -> str:
        """The answer in a line, which says no more than the certificate shows."""

    @abstractmethod
    def blocks(self, rows: int | None) -> list[Block]:
        """The report, with at most `rows` rows in a table."""

    @abstractmethod
    def table(self) -> Iterable[Sequence[Cell]]:
        """The CSV file, with its header."""


class Figures(ABC, Generic[Shown]):
    """Those of the result `Arch` are the class `ArchFigures`, in the `figures` of the same folder."""

    def __init__(self, result: Shown) -> None:
        self.result = result

    @abstractmethod
    def drawing(self) -> Drawing:
        """The page."""

    @abstractmethod
    def sheet(self) -> Sheet:
        """The CAD objects."""

    def steps(self) -> tuple[str, Construction]:
        """A title, and how the result is drawn by hand."""
        raise InputError("no_steps", "This result has no steps. Those of solve, funicular and arch do.")


def paragraphs(notes: Iterable[Note]) -> list[Block]:
    return [Paragraph(_PREFIX.get(note.kind, "") + note.message, note.kind) for note in notes]


def checked(certificate: Sequence[Check]) -> list[Block]:
    """The line that names the claims of a certificate."""
    return [Paragraph(summary(certificate))] if certificate else []


def table(header: Sequence[str], rows: Rows, tones: Sequence[str] = (), most: int | None = None) -> list[Block]:
    """At most `most` rows. Numbers are rounded, and set flush right."""
    noise = 1e-11 * max((abs(cell) for row in rows for cell in row if isinstance(cell, float)), default=0.0)

    def text(cell: Cell) -> str:
        if isinstance(cell, float):
            return wording.number(cell if abs(cell) > noise else 0.0)
        return "" if cell is None else wording.printable(str(cell))

    numeric = {name for row in rows for name, cell in zip(header, row) if isinstance(cell, (int, float))}
    cells = [[text(cell) for cell in row] for row in rows[:most]]
    blocks: list[Block] = [Table(list(header), cells, numeric, list(tones[:most]) or [""] * len(cells))]
    if len(cells) < len(rows):
        blocks.append(Paragraph(f"These are the first {len(cells)} of {len(rows):,} rows.", "more"))
    return blocks


def sense(force: float) -> str:
    return "tension" if force > 0 else "compression" if force < 0 else "zero"
