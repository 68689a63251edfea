"""What the result of `stability` is drawn as."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from compas_gs import wording
from compas_gs.colors import EXTERNAL, MOTION, color_of
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.drawing import panels
from compas_gs.drawing.objects import result_item
from compas_gs.drawing.panels import in_proportion
from compas_gs.drawing.shapes import Drawing
from compas_gs.legacy.figures import SolveFiles
from compas_gs.methods.stability import painters
from compas_gs.planar.minkowski import Minkowski
from compas_gs.sheet import Item, Sheet

if TYPE_CHECKING:
    from compas_gs.methods.stability.result import Stability


class StabilityFiles(SolveFiles):
    def __init__(self, result: Stability) -> None:
        super().__init__(result._solution)
        self._result, self._nodes = result, result._linkage.frame.nodes
        self._modes = result.modes or result.elastic_modes or []
        self._mode = self._modes[result._shown] if self._modes else None

    def _captions(self) -> list[str]:
        return [note.message for note in self._result.notes if note.kind in ("warning", "info")][:8]

    def _minkowski(self) -> Minkowski | None:
        solution = self._solution
        if solution._figure is None or not solution.forces.any():
            return None
        return Minkowski.of(solution._state, solution._figure.spaces, self._result._routes.points)

    def _planar_motion(self) -> Floats | None:
        """The mode that is shown, if the three graphical routes apply to it."""
        result, mode = self._result, self._mode
        if mode is None or self._solution._figure is None or not result.modes or len(result.bars) > 2000:
            return None
        return mode.displacements[:, :2] if largest(mode.displacements[:, 2:]) <= 1e-9 else None

    def _edges(self) -> painters.Edges:
        result, spaces = self._result, self._solution._planar().spaces
        colors = [color_of(force) for force in result.forces.tolist()] + [EXTERNAL] * len(spaces.anchors)
        nodes = [*result.bars.tolist(), *spaces.anchors[:, None].tolist()]
        return [(ends, nodes[member], colors[member]) for ends, member in zip(spaces.dual.ends, spaces.dual.members)]

    def _lifted(self, motion: Floats) -> Floats:
        return np.column_stack([self._result._routes.points, self._result._routes.increment(motion)])

    def _constructions(self, motion: Floats) -> list[tuple[str, panels.Painter]]:
        result = self._result
        shown = [("Williot diagram: each bar is square to its line", painters.williot_painter(motion, result.bars))]
        if result.forces.any():
            edges, lifted = self._edges(), self._lifted(motion)
            shown.append(("Force polygons, slid by the motion", painters.sliding_painter(lifted[:, :2], edges, motion)))
            shown.append(("Incremental Airy function over the force diagram", painters.lifted_painter(lifted, edges)))
        return shown

    def _construction_items(self, motion: Floats) -> Iterator[Item]:
        """The same three, in a row below the form, each as large as it."""
        nodes, figures = self._nodes[:, :2], {"Williot diagram": [(motion[ends], MOTION) for ends in self._result.bars]}
        if self._result.forces.any():
            edges, lifted = self._edges(), in_proportion(self._lifted(motion))
            figures["Sliding polygons"] = painters.slid_edges(lifted[:, :2], edges, motion)
            figures["Incremental Airy function"] = [(lifted[ends], color) for ends, _, color in edges]
        width = largest(np.ptp(nodes, axis=0))
        for column, (layer, lines) in enumerate(figures.items()):
            ends = np.array([line for line, _ in lines])
            ends *= width / (largest(np.ptp(ends[:, :, :2], axis=(0, 1))) or 1.0)
            ends[:, :, :2] += nodes.min(axis=0) + [1.3 * width * column, -1.6 * width] - ends[:, :, :2].min(axis=(0, 1))
            yield from (
                result_item("polyline", self._in_space(line), layer, color) for line, (_, color) in zip(ends, lines)
            )

    def drawing(self) -> Drawing:
        result, mode, bars = self._result, self._mode, self._result.bars
        held, small = sorted(set(result._linkage.frame.anchors.tolist())), len(bars) <= 2000
        if len(bars) <= panels.LABELLED:
            shown = [("Forces", panels.form_painter(self._subject(exact=False)))]
        else:
            shown = [("Forces", panels.bars_painter(result.nodes, bars, result.forces, (), held))]
        for index in [result._shown, *(i for i in range(min(len(self._modes), 6 * small)) if i != result._shown)][
            : 6 * bool(mode)
        ]:
            each = self._modes[index]
            stiffness = wording.number(each.stiffness * (each.verdict != "neutral"), 4)
            caption = f"{'Mode' if result.modes else 'Elastic mode'} {index}: {each.verdict}, stiffness {stiffness}"
            shown.append(
                (caption, painters.motion_painter(self._nodes, bars, each.displacements, held, result._animate))
            )
        if mode is not None and result.forces.any():
            minkowski, of = self._minkowski(), f"Mode {result._shown}"
            weighted = (
                (
                    f"{of}: T L θ² of each bar. Red stiffens, blue weakens",
                    panels.bars_painter(self._nodes, bars, mode.bar_stiffnesses),
                )
                if minkowski is None
                else (
                    f"{of}: rectangles T L, shaded by θ². Red stiffens, blue weakens",
                    painters.weighted_painter(minkowski, mode.rotations**2),
                )
            )
            product = painters.product_painter(self._nodes, bars, mode.product_forces, mode.bar_product_forces)
            shown[2:2] = [weighted, (f"{of}: product forces, with each bar's part", product)]
        if (motion := self._planar_motion()) is not None:
            shown += self._constructions(motion)
        if result.displacements is not None:
            caption = f"Response, not to scale: at most {wording.number(largest(norms(result.displacements)), 4)}"
            shown.append((caption, painters.motion_painter(self._nodes, bars, result.displacements, held, False)))
        title, labelled = self._solution._loaded.title, len(bars) <= panels.LABELLED
        return panels.panel_plate(title, result._summary(), shown, self._captions(), labelled)

    def _in_space(self, points: Floats) -> Floats:
        model = self._model
        if points.shape[1] == model.dimension:
            return model.in_space(points)
        return model.in_space(points[:, :2]) + points[:, 2:] * model.normal

    def sheet(self) -> Sheet:
        result, mode, sheet, nodes = self._result, self._mode, super().sheet(), self._nodes
        for layer, motion in (("Mode", mode and mode.displacements), ("Response", result.displacements)):
            if motion is not None:
                moved = self._in_space(nodes + painters.visible_step(nodes, result.bars, motion) * motion)
                sheet.items += [result_item("polyline", moved[ends], layer, MOTION) for ends in result.bars]
        if mode is None:
            return sheet
        width = largest(np.ptp(nodes, axis=0))
        scale, sizes = 0.15 * width / (largest(mode.product_forces) or 1.0), norms(mode.product_forces)
        for node in np.flatnonzero(sizes > 1e-9 * largest(sizes)):
            ends = self._in_space(nodes[node] + np.outer([0, scale], mode.product_forces[node]))
            sheet.items.append(replace(result_item("polyline", ends, "Product forces", EXTERNAL), arrow=1))
        if (motion := self._planar_motion()) is not None:
            sheet.items += self._construction_items(motion)
        minkowski = self._minkowski()
        if minkowski is not None:
            corners = minkowski.blended(painters.BLEND)
            corners[:, :, 1] += nodes[:, 1].max() - corners[:, :, 1].min() + 0.4 * width
            for ring, bar, area in zip(corners, minkowski.bars.tolist(), minkowski.areas.tolist()):
                weight = float(mode.rotations[bar] ** 2)
                color = color_of(area * (weight > 1e-9 * largest(mode.rotations) ** 2))
                points = self._in_space(ring[[0, 1, 2, 3, 0]])
                sheet.items.append(
                    result_item("polyline", points, "Minkowski sum", color, area=repr(area), weight=repr(weight))
                )
        return sheet

    def table(self) -> Iterator[list[Any]]:
        result, mode = self._result, self._mode
        columns = {} if mode is None else {"rotation": mode.rotations, "stiffness": mode.bar_stiffnesses}
        columns.update({} if result.force_changes is None else {"force_change": result.force_changes})
        for index, row in enumerate(super().table(), -1):
            yield [
                *row,
                *(
                    name if index < 0 else float(values[index]) if row[0] == "bar" else ""
                    for name, values in columns.items()
                ),
            ]
