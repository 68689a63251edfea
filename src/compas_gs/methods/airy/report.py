"""The report of `airy`."""

from __future__ import annotations

from collections.abc import Iterator

from compas_gs import wording
from compas_gs.methods.airy.result import Airy
from compas_gs.methods.truss import report as text
from compas_gs.operation.views import Report
from compas_gs.plain import Cell
from compas_gs.report import Block, Paragraph, Table


class AiryReport(Report[Airy]):
    def headline(self) -> str:
        return f"{text.sizes(self.result)}, {wording.count(len(self.result.planes), 'plane')}"

    def blocks(self, rows: int | None) -> list[Block]:
        airy, solution = self.result, self.result._solution
        blocks: list[Block] = [text.heading(solution._loaded.title, solution._structure.model)]
        if airy._liftable is not None:
            chosen, alone = map(wording.series, airy._liftable[:2])
            sentences = f"{liftings(airy)}Heights can be chosen at: {chosen}. Can be lifted alone: {alone}."
            blocks.append(Paragraph(sentences))
        planes = zip(airy._spaces.labels, airy.planes[:rows].round(12))
        cells = [[label, *map(wording.number, plane)] for label, plane in planes]
        table = Table(["z = ax + by + c", "a", "b", "c"], cells, set("abc"), [""] * len(cells))
        return [*blocks, *text.forces(solution, rows), table, *text.closing(solution, rows, airy)]

    def table(self) -> Iterator[list[Cell]]:
        return text.member_table(self.result._solution)


def liftings(airy: Airy) -> str:
    """A sentence that counts them and a space, if the model has faces."""
    return "" if airy.liftings is None else wording.count(airy.liftings, "independent lifting").capitalize() + ". "
