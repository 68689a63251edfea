"""A short, readable report as plain data, which a terminal or Rhino's command line can show."""

from __future__ import annotations

from typing import NamedTuple, Union

from compas_gs.plain import Json


class Paragraph(NamedTuple):
    """`tone` is title, the kind of a note, more (rows were left out), or empty for plain text."""

    text: str
    tone: str = ""


class Table(NamedTuple):
    """`numeric` columns are set flush right. `tones` has one entry per row: tension, compression, zero or external."""

    header: list[str]
    rows: list[list[str]]
    numeric: set[str]
    tones: list[str]

    def lines(self) -> list[str]:
        """The header and the rows, aligned, without the columns that are empty."""
        columns = [column for column in zip(self.header, *self.rows) if any(column[1:])]
        padded = [
            [(cell.rjust if column[0] in self.numeric else cell.ljust)(max(map(len, column))) for cell in column]
            for column in columns
        ]
        return ["  ".join(row).rstrip() for row in zip(*padded)]


Block = Union[Paragraph, Table]


def toned_lines(blocks: list[Block], more: str = "") -> list[tuple[str, str]]:
    """The report line by line, each with its tone. `more` says how this front end lists the rows left out."""
    lines: list[tuple[str, str]] = []
    for block in blocks:
        if isinstance(block, Paragraph):
            lines.append((f"{block.text} {more}".rstrip(), "") if block.tone == "more" else block)
        elif block.rows:
            if lines[-1:] != [("", "")]:
                lines.append(("", ""))
            lines += [*zip(block.lines(), ["title", *block.tones]), ("", "")]
    return lines


def as_text(blocks: list[Block], more: str = "") -> str:
    """The report without colour."""
    return "\n".join(line for line, _ in toned_lines(blocks, more)).rstrip()


def to_values(blocks: list[Block]) -> list[list[Json]]:
    """The report as JSON values."""
    return [
        [*block] if isinstance(block, Paragraph) else [*block[:2], sorted(block.numeric), block.tones]
        for block in blocks
    ]


def from_values(values: list[list[Json]]) -> list[Block]:
    """The reverse of `to_values`."""
    return [
        Paragraph(*entry) if len(entry) == 2 else Table(entry[0], entry[1], set(entry[2]), entry[3]) for entry in values
    ]
