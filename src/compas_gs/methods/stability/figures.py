"""The picture and the CAD objects of `stability`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from compas_gs import wording
from compas_gs.colors import EXTERNAL, MOTION, color_of
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.drawing import panels
from compas_gs.drawing.mechanism import visible_step
from compas_gs.drawing.objects import result_item
from compas_gs.drawing.shapes import Drawing
from compas_gs.methods.stability import painters
from compas_gs.methods.stability.modes import Mode
from compas_gs.methods.stability.report import stiffness_text
from compas_gs.methods.stability.result import Stability
from compas_gs.methods.truss.figures import SolutionFigures
from compas_gs.planar.minkowski import Minkowski
from compas_gs.sheet import Item, Sheet

SMALL = 2000
"""The most bars for which several modes, and the graphical routes, are drawn."""
Panel = tuple[str, panels.Painter]


class StabilityFigures(SolutionFigures[Stability]):
    def __init__(self, result: Stability) -> None:
        super().__init__(result)
        self._nodes, self._modes = result._linkage.frame.nodes, result.modes or result.elastic_modes or []
        self._mode = self._modes[result._shown] if self._modes else None

    def drawing(self) -> Drawing:
        result, bars = self.result, self.result.bars
        held, labelled = sorted(set(result._linkage.frame.anchors.tolist())), len(bars) <= panels.LABELLED
        if labelled:
            shown = [("Forces", panels.form_painter(self.subject(exact=False)))]
        else:
            shown = [("Forces", panels.bars_painter(result.nodes, bars, result.forces, (), held))]
        others = [index for index in range(len(self._modes)) if index != result._shown and len(bars) <= SMALL]
        for index in [result._shown, *others[:5]] if self._modes else ():
            mode, name = self._modes[index], "Mode" if result.modes else "Elastic mode"
            painter = painters.motion_painter(self._nodes, bars, mode.displacements, held, result._animate)
            shown.append((f"{name} {index}: {mode.verdict}, stiffness {stiffness_text(mode, 4)}", painter))
            if index == result._shown and result.forces.any():
                shown += self._weighted(mode, f"Mode {index}")
        if (motion := self._planar_motion()) is not None:
            shown += self._constructions(motion)
        if result.displacements is not None:
            caption = f"Response, not to scale: at most {wording.number(largest(norms(result.displacements)), 4)}"
            shown.append((caption, painters.motion_painter(self._nodes, bars, result.displacements, held, False)))
        captions = [note.message for note in result.notes if note.kind in ("warning", "info")][:8]
        return panels.panel_plate(self.solution._loaded.title, result._report.headline(), shown, captions, labelled)

    def sheet(self) -> Sheet:
        result, mode, sheet, nodes = self.result, self._mode, super().sheet(), self._nodes
        for layer, motion in (("Mode", mode and mode.displacements), ("Response", result.displacements)):
            if motion is not None:
                moved = self.model.in_space(nodes + visible_step(nodes, result.bars, motion) * motion)
                sheet.items += [result_item("polyline", moved[ends], layer, MOTION) for ends in result.bars]
        if mode is None:
            return sheet
        width = largest(np.ptp(nodes, axis=0))
        scale, sizes = 0.15 * width / (largest(mode.product_forces) or 1.0), norms(mode.product_forces)
        for node in np.flatnonzero(sizes > 1e-9 * largest(sizes)):
            ends = self.model.in_space(nodes[node] + np.outer([0, scale], mode.product_forces[node]))
            sheet.items.append(replace(result_item("polyline", ends, "Product forces", EXTERNAL), arrow=1))
        if (motion := self._planar_motion()) is not None:
            sheet.items += self._construction_items(motion, width)
        if (minkowski := self._minkowski()) is not None:
            corners = minkowski.blended(painters.BLEND)
            corners[:, :, 1] += nodes[:, 1].max() - corners[:, :, 1].min() + 0.4 * width
            for ring, bar, area in zip(corners, minkowski.bars.tolist(), minkowski.areas.tolist()):
                weight, points = float(mode.rotations[bar] ** 2), self.model.in_space(ring[[0, 1, 2, 3, 0]])
                color = color_of(area if weight > 1e-9 * largest(mode.rotations) ** 2 else 0.0)
                values = {"area": repr(area), "weight": repr(weight)}
                sheet.items.append(result_item("polyline", points, "Minkowski sum", color, **values))
        return sheet

    def _minkowski(self) -> Minkowski | None:
        solution = self.solution
        if solution._figure is None or not solution.forces.any():
            return None
        return Minkowski.of(solution._state, solution._figure.spaces, self.result._routes.points)

    def _weighted(self, mode: Mode, name: str) -> Iterator[Panel]:
        """Where a mode's stiffness comes from."""
        nodes, bars, key = self._nodes, self.result.bars, "Red stiffens, blue weakens"
        if (minkowski := self._minkowski()) is None:
            yield f"{name}: T L θ² of each bar. {key}", panels.bars_painter(nodes, bars, mode.bar_stiffnesses)
        else:
            rectangles = painters.weighted_painter(minkowski, mode.rotations**2)
            yield f"{name}: rectangles T L, shaded by θ². {key}", rectangles
        product = painters.product_painter(nodes, bars, mode.product_forces, mode.bar_product_forces)
        yield f"{name}: product forces, with each bar's part", product

    def _planar_motion(self) -> Floats | None:
        """The mode that is shown, if the three graphical routes apply to it."""
        result, mode = self.result, self._mode
        if mode is None or self.solution._figure is None or not result.modes or len(result.bars) > SMALL:
            return None
        return mode.displacements[:, :2] if largest(mode.displacements[:, 2:]) <= 1e-9 else None

    def _lifted(self, motion: Floats) -> tuple[Floats, painters.Edges]:
        """Maxwell's force diagram, with the incremental Airy function for heights: its points, and its edges."""
        result, spaces = self.result, self.solution._planar().spaces
        colors = [color_of(force) for force in result.forces.tolist()] + [EXTERNAL] * len(spaces.anchors)
        nodes = [*result.bars.tolist(), *spaces.anchors[:, None].tolist()]
        edges = [(ends, nodes[member], colors[member]) for ends, member in zip(spaces.dual.ends, spaces.dual.members)]
        return np.column_stack([result._routes.points, result._routes.increment(motion)]), edges

    def _constructions(self, motion: Floats) -> Iterator[Panel]:
        yield "Williot diagram: each bar is square to its line", painters.williot_painter(motion, self.result.bars)
        if self.result.forces.any():
            points, edges = self._lifted(motion)
            yield "Force polygons, slid by the motion", painters.sliding_painter(points[:, :2], edges, motion)
            yield "Incremental Airy function over the force diagram", painters.lifted_painter(points, edges)

    def _construction_items(self, motion: Floats, width: float) -> Iterator[Item]:
        """The same three, in a row below the form, each as wide as it."""
        nodes, figures = self._nodes[:, :2], {"Williot diagram": [(motion[ends], MOTION) for ends in self.result.bars]}
        if self.result.forces.any():
            points, edges = self._lifted(motion)
            points = panels.in_proportion(points)
            figures["Sliding polygons"] = painters.slid_edges(points[:, :2], edges, motion)
            figures["Incremental Airy function"] = [(points[ends], color) for ends, _, color in edges]
        for column, (layer, lines) in enumerate(figures.items()):
            ends = np.array([line for line, _ in lines])
            ends *= width / (largest(np.ptp(ends[:, :, :2], axis=(0, 1))) or 1.0)
            ends[:, :, :2] += nodes.min(axis=0) + [1.3 * width * column, -1.6 * width] - ends[:, :, :2].min(axis=(0, 1))
            for line, (_, color) in zip(ends, lines):
                yield result_item("polyline", self.model.in_space(line), layer, color)
