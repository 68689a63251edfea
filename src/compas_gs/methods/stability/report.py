"""The report of `stability`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.methods.stability.modes import Mode, verdict
from compas_gs.methods.stability.result import Stability
from compas_gs.methods.truss import report as text
from compas_gs.operation.views import Report, checked, paragraphs
from compas_gs.plain import Cell
from compas_gs.report import Block, Paragraph, Table

_MEANINGS = {
    "rigid": "Rigid: it has no mechanism",
    "stable": "Stable: the forces stiffen every mechanism",
    "neutral": "Neutral: the forces give a mechanism no stiffness",
    "unstable": "Unstable: the forces buckle a mechanism",
}


class StabilityReport(Report[Stability]):
    def headline(self) -> str:
        result = self.result
        is_idle = result.modes and not result.forces.any()
        meaning = "Neutral: it carries no force" if is_idle else _MEANINGS[result.verdict]
        parts = [f"{meaning}."]
        if result.mechanisms:
            parts.append(f"{wording.count(result.mechanisms, 'mechanism')}.")
        if result.rigid_motions:
            parts.append(f"Set apart: {wording.count(result.rigid_motions, 'rigid motion')}.")
        if result.elastic_modes and verdict(result.elastic_modes) == "unstable" != result.verdict:
            parts[0] = f"With EA it is unstable. With rigid bars it would be {meaning.lower()}."
        elif result.elastic_modes:
            parts.append(f"With EA it is {verdict(result.elastic_modes)}.")
        return " ".join(parts)

    def blocks(self, rows: int | None) -> list[Block]:
        result, solution = self.result, self.result._solution
        blocks: list[Block] = [text.heading(solution._loaded.title, solution._structure.model)]
        blocks.append(Paragraph(self.headline()))
        for name, modes in (("mode", result.modes), ("elastic mode", result.elastic_modes or [])):
            if cells := [[str(index), *_cells(mode)] for index, mode in enumerate(modes[:rows])]:
                header = [name, "stiffness", "verdict", "stiffened most by", "weakened most by"]
                blocks.append(Table(header, cells, {name, "stiffness"}, [""] * len(cells)))
        if result.displacements is not None and result.force_changes is not None:
            sizes = norms(result.displacements)
            moved = np.sort(np.argsort(-sizes)[: np.count_nonzero(sizes > 1e-9 * largest(sizes))][:rows])
            cells = [[str(node), wording.vector(result.displacements[node])] for node in moved]
            blocks.append(Table(["node", "displacement"], cells, {"node"}, [""] * len(cells)))
            for bar in np.argsort(-np.abs(result.force_changes))[:1]:
                change = wording.number(float(result.force_changes[bar].round(9)))
                blocks.append(Paragraph(f"The largest change of force is {change}, in bar {bar}."))
        return [*blocks, *text.forces(solution, rows), *checked(result.certificate), *paragraphs(result.notes)]

    def table(self) -> Iterator[list[Cell]]:
        result, columns = self.result, {}
        if modes := result.modes or result.elastic_modes:
            columns.update(rotation=modes[result._shown].rotations, stiffness=modes[result._shown].bar_stiffnesses)
        if result.force_changes is not None:
            columns.update(force_change=result.force_changes)
        return with_bar_columns(text.member_table(result._solution), columns)


def with_bar_columns(table: Iterator[list[Cell]], columns: dict[str, Floats]) -> Iterator[list[Cell]]:
    """A table of members, with further columns that have a value for each bar."""
    yield [*next(table), *columns]
    for bar, row in enumerate(table):
        yield [*row, *(float(values[bar]) if row[0] == "bar" else "" for values in columns.values())]


def stiffness_text(mode: Mode, digits: int = 5) -> str:
    return wording.number(0.0 if mode.verdict == "neutral" else mode.stiffness, digits)


def _cells(mode: Mode) -> Iterator[str]:
    """Its stiffness and verdict; the bars, up to three, that add most to it; and those that take most away."""
    yield from (stiffness_text(mode), mode.verdict)
    for shares in (mode.bar_stiffnesses, -mode.bar_stiffnesses):
        order = np.argsort(-(shares / (largest(shares) or 1.0)).round(9), kind="stable")[:3].tolist()
        bars = [bar for bar in order if shares[bar] > 1e-9 * largest(shares) + 1e-20]
        yield wording.named("bar", bars) if bars else ""
