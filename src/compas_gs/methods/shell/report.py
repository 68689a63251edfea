"""The report of `shell`."""

from __future__ import annotations

from collections.abc import Iterator

from compas_gs.core.arrays import largest, norms
from compas_gs.methods.shell.result import Shell
from compas_gs.methods.shell.usability import SPIKE
from compas_gs.methods.truss import report as text
from compas_gs.operation.views import Report
from compas_gs.plain import Cell
from compas_gs.report import Block, Paragraph
from compas_gs.wording import number


class ShellReport(Report[Shell]):
    def headline(self) -> str:
        shell = self.result
        low, high = (number(float(level), 4) for level in (shell.nodes[:, 2].min(), shell.nodes[:, 2].max()))
        thrust = number(largest(norms(shell.reactions[:, :2].round(9))), 4)
        verdict = "" if shell.sensitivity["usable"] else "The shape is too sensitive to use. "
        return f"{verdict}Heights from {low} to {high}. {text.signs(shell)} Largest horizontal reaction: {thrust}."

    def sensitivity(self) -> str:
        measured, mesh_move = self.result._sensitivity, self.result._mesh_move
        shares = (measured.forces * measured.size / 100, measured.loads * measured.size / 100)
        tolerance, move, forces, loads = (number(value, 2) for value in (measured.tolerance, measured.move, *shares))
        words = (
            f"Sensitivity: a node moves by up to {move} if the given nodes are off by the tolerance of {tolerance}, "
            f"by {forces} if the forces are off by 1%, and by {loads} if the loads are"
        )
        if mesh_move is not None:
            words += f". With a spacing a quarter larger, the heights differ by up to {number(mesh_move, 2)}"
            if mesh_move > SPIKE * measured.size:
                words += ", so the shape is that of these bars, and not of a smooth shell"
        return words + "."

    def blocks(self, rows: int | None) -> list[Block]:
        solution = self.result._solution
        heading = text.heading(solution._loaded.title, solution._structure.model)
        opening = [heading, Paragraph(self.headline()), Paragraph(self.sensitivity())]
        return [*opening, *text.forces(solution, rows and min(rows, 12)), *text.closing(solution, rows, self.result)]

    def table(self) -> Iterator[list[Cell]]:
        return text.member_table(self.result._solution)
