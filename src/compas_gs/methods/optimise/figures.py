"""The pictures and the CAD objects of `optimise` and `explore`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from compas_gs.colors import INK, MOTION
from compas_gs.core.arrays import largest
from compas_gs.drawing.glyphs import flatten
from compas_gs.drawing.objects import bar_items, result_item, scene_items
from compas_gs.drawing.panels import Painter, panel_plate, pieces_painter
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.drawing.shapes import Drawing
from compas_gs.errors import CompasGSError
from compas_gs.methods.optimise import scenes
from compas_gs.methods.optimise.brief import Brief
from compas_gs.methods.optimise.mechanisms import shown_case
from compas_gs.methods.optimise.report import findings
from compas_gs.methods.optimise.result import Explored, Optimised
from compas_gs.methods.optimise.search import Design
from compas_gs.methods.truss.figures import SolutionFigures
from compas_gs.methods.truss.result import Solution
from compas_gs.sheet import Sheet
from compas_gs.wording import number


class OptimisedFigures(SolutionFigures[Optimised]):
    """The start, if there is one, and the end, each with its Minkowski sum."""

    def __init__(self, result: Optimised) -> None:
        super().__init__(result)
        self._designs = {"Start": result._run.start} if result._run.start else {}
        self._designs["Local optimum" if result.converged else "Best found"] = result._run.end

    def drawing(self) -> Drawing:
        result = self.result
        titled = {f"{name}: {number(design.volume)}": design for name, design in self._designs.items()}
        forms = panels_of(scenes.design_scenes(self.model, titled, result.loads))
        sums = panels_of(self._sums()) if self.model.dimension == 2 else list(self._solids())
        captions = [*findings(result), *self.captions()]
        return panel_plate(result._loaded.title, result._report.headline(), [*forms, *sums], captions, True, 2)

    def sheet(self) -> Sheet:
        sheet, model, start = super().sheet(), self.model, self.result._run.start
        for ends in start.nodes[model.bars] if start else ():
            sheet.items.append(result_item("polyline", model.in_space(ends), "Start", MOTION))
        if model.dimension == 2:
            below, size = Scene("", None, placed=True), largest(np.ptp(model.nodes, axis=0))
            below.label(model.nodes.min(axis=0) - [0.3 * size, 1.6 * size], "")
            below.label(model.nodes.min(axis=0) - [0.3 * size, 0.6 * size], "")
            sheet.items += scene_items([below, *self._sums()], model.plane)
        return sheet

    def _solutions(self) -> list[Solution]:
        result, start = self.result, self.result._run.start
        brief = Brief(replace(result._loaded, model=replace(self.model, prescribed=())), result._settings.case)
        return [Solution(*brief.solved(start)), result] if start else [result]

    def _sums(self) -> list[Scene]:
        sums = [solution._minkowski_sum() for solution in self._solutions()]
        return scenes.minkowski_scenes([f"{name}: Minkowski sum" for name in self._designs], sums)

    def _solids(self) -> Iterator[tuple[str, Painter]]:
        """Rankine's Minkowski sum where there is one, and otherwise prisms of the same volumes."""
        peak = max(largest(design.forces) for design in self._designs.values())
        for (name, design), solution in zip(self._designs.items(), self._solutions()):
            if painter := _rankine_painter(solution):
                yield f"{name}: Minkowski sum", painter
            else:
                prisms = scenes.square_prisms(self.model, design, peak)
                yield f"{name}: prisms of volume |F| L", pieces_painter(prisms, True)


def _rankine_painter(solution: Solution) -> Painter | None:
    from compas_gs.methods.rankine.figures import minkowski_painter
    from compas_gs.methods.rankine.operation import rankine

    with suppress(CompasGSError):
        if len(solution.bars) <= 100 and (reciprocal := rankine(solution.model, **shown_case(solution))._reciprocal):
            return minkowski_painter(reciprocal, scenes.BLEND)
    return None


class ExploredFigures(SolutionFigures[Explored]):
    def _shortlist(self) -> dict[str, Design]:
        scored = enumerate(zip(self.result.scores, self.result._shortlist))
        return {f"Design {index}: {score:.3f}": design for index, (score, design) in scored}

    def drawing(self) -> Drawing:
        """The contact sheet."""
        result, designs = self.result, {"Start: 1.000": self.result._start, **self._shortlist()}
        width, height = np.ptp(flatten(np.concatenate([design.nodes for design in designs.values()])), axis=0)
        row = float(np.clip(400 * height / (width or 1.0) + 60, 120, 400))
        shown = panels_of(scenes.design_scenes(self.model, designs))
        return panel_plate(result._loaded.title, result._report.headline(), shown, self.captions(), True, height=row)

    def sheet(self) -> Sheet:
        """The shortlist lies under the form, three to a row."""
        sheet, model = super().sheet(), self.model
        steps = 1.25 * np.ptp(np.concatenate(self.result.designs), axis=0) + 0.1 * np.ptp(model.nodes, axis=0).max()
        for index, (name, design) in enumerate(self._shortlist().items()):
            shift = np.pad([index % 3, -2 - index // 3], (0, model.dimension - 2)) * steps
            points = model.in_space(np.vstack([design.nodes, design.nodes.min(axis=0) - 0.08 * steps]) + shift)
            sheet.items += bar_items(points, model.bars, design.worst_forces, "Shortlist")
            sheet.items.append(replace(result_item("dot", points[-1:], "Shortlist", INK), name=name))
        return sheet
