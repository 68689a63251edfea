"""The report of `edit` and `correct`."""

from __future__ import annotations

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import largest, norms
from compas_gs.methods.editing.result import Edited
from compas_gs.methods.truss.report import SolutionReport
from compas_gs.operation.views import paragraphs
from compas_gs.report import Block, Paragraph, Table


class EditedReport(SolutionReport[Edited]):
    def headline(self) -> str:
        return self.result._standing.headline

    def blocks(self, rows: int | None) -> list[Block]:
        result, (heading, *rest) = self.result, super().blocks(rows)
        moved, before = np.flatnonzero(result.moves.any(axis=1))[:rows].tolist(), result._given.nodes
        cells = [[str(node), wording.point(before[node]), wording.point(result.nodes[node])] for node in moved]
        moves, early = Table(["node", "from", "to"], cells, {"node"}, [""] * len(cells)), paragraphs(result._remarks)
        return [heading, *early, Paragraph(summary(result)), moves, *(block for block in rest if block not in early)]


def summary(result: Edited) -> str:
    moved, free = wording.count(int(result.moves.any(axis=1).sum()), "node").capitalize(), result.free
    left = f"{wording.count(result.freedom, 'freedom').capitalize()} left"
    where = f", at {wording.named('node', [entry['node'] for entry in free])}." if free else "."
    return f"{moved} moved, by at most {wording.number(largest(norms(result.moves)), 3)}. {left}{where}"
