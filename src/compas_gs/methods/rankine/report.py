"""The report of `rankine`."""

from __future__ import annotations

from collections.abc import Iterator

from compas_gs import wording
from compas_gs.methods.rankine.result import Rankine
from compas_gs.methods.truss import report as text
from compas_gs.operation.views import Report
from compas_gs.plain import Cell
from compas_gs.report import Block, Paragraph


class RankineReport(Report[Rankine]):
    def headline(self) -> str:
        result, parts = self.result, [text.signs(self.result)]
        if result.counts and result.liftings is not None:
            sizes = ", ".join(f"{size} {name}" for name, size in result.counts.items())
            liftings = wording.count(result.liftings, "independent lifting")
            parts.append(f"The stress function has {sizes}, and {liftings}.")
        if result.freedoms is not None:
            parts.append(f"The form has {wording.count(result.freedoms, 'freedom')}, its scale included.")
        return " ".join(parts)

    def blocks(self, rows: int | None) -> list[Block]:
        solution = self.result._solution
        opening = [text.heading(solution._loaded.title, solution._structure.model), Paragraph(self.headline())]
        return [*opening, *text.forces(solution, rows), *text.closing(solution, rows, self.result)]

    def table(self) -> Iterator[list[Cell]]:
        return text.member_table(self.result._solution)
