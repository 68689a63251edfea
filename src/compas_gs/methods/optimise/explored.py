"""The result of `explore`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.colors import INK
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.drawing.glyphs import flatten
from compas_gs.drawing.objects import bar_items, result_item
from compas_gs.drawing.panels import panel_plate
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.drawing.shapes import Drawing
from compas_gs.legacy.contents import Contents
from compas_gs.legacy.figures import SolveFiles
from compas_gs.legacy.report import checked, heading, paragraphs
from compas_gs.legacy.result import Solution
from compas_gs.legacy.study import table
from compas_gs.methods.optimise import check as checks
from compas_gs.methods.optimise import scenes as designs
from compas_gs.methods.optimise.brief import Brief
from compas_gs.methods.optimise.certify import problem_of
from compas_gs.methods.optimise.search import Design
from compas_gs.report import Block, Paragraph
from compas_gs.sheet import Sheet


class Explored(Solution):
    """The best design of the last generation, or the one picked, with the shortlist that it is from."""

    def __init__(self, brief: Brief, state: dict[str, Any], start: Design, listed: list[Design], pick: int) -> None:
        super().__init__(*brief.solved(listed[pick], exploration=state))
        self._start, self._listed, self._pick, self._history = start, listed, pick, state["generations"]
        self._brief = brief
        self.generation: int = len(self._history)
        self.designs: list[Floats] = [design.nodes for design in listed]
        """The nodes of each design of the shortlist, the best first."""
        self.scores: list[float] = [design.volume / start.volume for design in listed]
        """The volume of each over that of the start."""

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        problem = problem_of(self._brief)
        yield from checks.rules(problem, self.nodes)
        for design, score in zip([self._start, *self._listed], [1.0, *self.scores]):
            yield from checks.rules(problem, design.nodes)
            yield from checks.volume(problem, design.nodes, design.forces, score * self._start.volume)

    def to_dict(self) -> dict[str, Any]:
        shortlist = [
            {"nodes": design.nodes.tolist(), "forces": designs.shown_forces(design.forces).tolist(), "score": score}
            for design, score in zip(self._listed, self.scores)
        ]
        history = [entry["scores"][0] for entry in self._history]
        found = {"generation": self.generation, "picked": self._pick, "score": self.scores[self._pick]}
        return {
            **super().to_dict(),
            "exploration": {
                **found,
                "start_volume": self._start.volume,
                "best_scores": history,
                "shortlist": shortlist,
            },
        }

    def _headline(self) -> str:
        return (
            f"Generation {self.generation}. A score is the volume against the start's, "
            f"and the best so far is {self.scores[0]:.3f}."
        )

    def _rows(self) -> list[list[Any]]:
        moves = (largest(norms(nodes - self._start.nodes)) for nodes in self.designs)
        return [
            [index, score, design.volume, move]
            for index, (score, design, move) in enumerate(zip(self.scores, self._listed, moves))
        ]

    def report(self, rows: int | None = 40) -> list[Block]:
        best = (format(entry["scores"][0], ".3f") for entry in self._history[-12:])
        advice = f"The forces, files and model are those of design {self._pick}. Name the parents to breed from next."
        return [
            heading(self._loaded.title, self._loaded.model),
            Paragraph(self._headline()),
            *table(_HEADER, self._rows()),
            Paragraph(f"Best scores so far: {wording.series(best)}."),
            Paragraph(advice),
            *checked(self),
            *paragraphs(self.notes),
        ]

    def _contents(self) -> Contents:
        return _ExploredFiles(self)


_HEADER = ["design", "score", "volume", "largest move"]


class _ExploredFiles(SolveFiles):
    def __init__(self, result: Explored) -> None:
        super().__init__(result)
        self._result = result
        self._named = [
            (f"Design {index}: {score:.3f}", design)
            for index, (score, design) in enumerate(zip(result.scores, result._listed))
        ]

    def drawing(self) -> Drawing:
        """The contact sheet."""
        result = self._result
        named = [("Start: 1.000", result._start), *self._named]
        peak = max(largest(design.forces) for _, design in named)
        scenes = [designs.design_scene(name, self._model, *design[:2], peak) for name, design in named]
        designs.at_one_scale(scenes)
        width, height = np.ptp(flatten(np.concatenate([design.nodes for _, design in named])), axis=0)
        row = float(np.clip(400 * height / (width or 1.0) + 60, 120, 400))
        return panel_plate(
            result._loaded.title, result._headline(), panels_of(scenes), self._captions(), True, height=row
        )

    def sheet(self) -> Sheet:
        """The shortlist lies under the form, three to a row."""
        sheet, model = super().sheet(), self._model
        steps = 1.25 * np.ptp(np.concatenate(self._result.designs), axis=0) + 0.1 * np.ptp(model.nodes, axis=0).max()
        for index, (name, design) in enumerate(self._named):
            shift = np.pad([index % 3, -2 - index // 3], (0, model.dimension - 2)) * steps
            points = model.in_space(np.vstack([design.nodes, design.nodes.min(axis=0) - 0.08 * steps]) + shift)
            sheet.items += bar_items(points, model.bars, designs.shown_forces(design.forces), "Shortlist")
            sheet.items.append(result_item("dot", points[-1:], "Shortlist", INK))
            sheet.items[-1].name = name
        return sheet

    def table(self) -> Iterator[list[Any]]:
        yield from (_HEADER, *self._result._rows())
