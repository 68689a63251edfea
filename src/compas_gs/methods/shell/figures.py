"""The picture and the CAD objects of `shell`."""

from __future__ import annotations

from compas_gs.drawing import panels
from compas_gs.drawing.objects import bar_items, mesh_item
from compas_gs.drawing.shapes import Drawing
from compas_gs.methods.airy.figures import AiryFigures
from compas_gs.methods.shell.report import ShellReport
from compas_gs.methods.shell.result import Shell
from compas_gs.methods.truss.figures import SolutionFigures
from compas_gs.sheet import Sheet


class ShellFigures(SolutionFigures[Shell]):
    def drawing(self) -> Drawing:
        shell, report = self.result, ShellReport(self.result)
        painter = panels.bars_painter(shell.nodes, shell.bars, shell.forces, shell.faces, shell._supports)
        if shell._plan is None:
            plan = panels.bars_painter(shell.nodes[:, :2], shell.bars, shell.forces, (), shell._supports)
            shown = [("Net, axonometric", painter), ("Plan", plan)]
        else:
            of_plan = AiryFigures(shell._plan).panels("Plan, with the horizontal forces")
            shown = [("Shell, axonometric", painter), *of_plan]
        captions = [report.sensitivity(), *self.captions()]
        return panels.panel_plate(self.solution._loaded.title, report.headline(), shown, captions, False)

    def sheet(self) -> Sheet:
        shell = self.result
        items = [mesh_item(shell.nodes, shell.faces, "Shell")] if shell.faces else []
        items += bar_items(shell.nodes, shell.bars, shell.forces, "Shell bars")
        if shell._plan is not None:
            items += AiryFigures(shell._plan).row(with_equivalent=False)
        return Sheet(items, self.model.precision(), self.model.units.get("length"))
