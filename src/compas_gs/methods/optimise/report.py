"""The reports of `optimise` and `explore`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import largest, norms
from compas_gs.methods.optimise.goal import Material
from compas_gs.methods.optimise.notes import in_words
from compas_gs.methods.optimise.result import Explored, Optimised
from compas_gs.methods.stability.report import with_bar_columns
from compas_gs.methods.truss.report import SolutionReport, heading
from compas_gs.operation.views import Report, checked, paragraphs, table
from compas_gs.plain import Cell
from compas_gs.report import Block, Paragraph
from compas_gs.wording import number


class OptimisedReport(SolutionReport[Optimised]):
    def headline(self) -> str:
        result, start = self.result, self.result.start_volume
        steps = wording.count(len(result._run.history), "step")
        if result._stranded:
            verdict = "Not converged: some bars are outside the outline."
        elif not result.converged:
            verdict = f"Not converged after {steps}."
        elif result._run.history:
            verdict = f"Converged after {steps} to a local optimum: another start may do better."
        else:
            verdict = "No node moves, and no other forces need less."
        change = f"to {number(result.volume)}"
        if start:
            change = f"from {number(start)} {change}, a ratio of {result.volume / start:.3f}"
        is_load_path = Material.of(result._loaded.model.others.get("design", {})) == Material()
        return f"The {'load path Σ |F| L' if is_load_path else 'volume'} went {change}. {verdict}"

    def blocks(self, rows: int | None) -> list[Block]:
        result, (title, *rest) = self.result, super().blocks(rows)
        moved = np.flatnonzero((result.nodes != result._before).any(axis=1)).tolist()
        cells = [[node, wording.point(result._before[node]), wording.point(result.nodes[node])] for node in moved]
        summary = map(Paragraph, [self.headline(), *findings(result)])
        return [title, *summary, *table(["node", "from", "to"], cells, most=rows), *rest]

    def table(self) -> Iterator[list[Cell]]:
        return with_bar_columns(super().table(), {"area": self.result.areas})


def findings(result: Optimised) -> Iterator[str]:
    """The sentences that follow the headline."""
    start, checks = result._run.start, result.checks
    if start is None:
        yield "The start was not in equilibrium."
    elif largest(start.nodes - result._before) > result._structure.frame.tolerance:
        yield "The start was not in equilibrium, so it is given as corrected."
    if result._broken:
        yield f"The start breaks {result._broken}."
    yield f"Active constraints: {in_words(result._run.active) or 'none'}."
    stiffened = f", and under these forces it is {checks['verdict']}" if result.mechanisms and checks["verdict"] else ""
    yield f"The design has {wording.count(result.mechanisms, 'mechanism')}{stiffened}."
    if checks["idle_bars"]:
        left = wording.count(checks["mechanisms_without_them"], "mechanism")
        yield f"Nothing is carried by {wording.named('bar', checks['idle_bars'])}. Without idle bars it has {left}."
    for name, factor in checks["load_factors"].items():
        if factor is None:
            share = "carries any amount"
        else:
            share = f"carries {number(factor, 3)} times it" if factor else "was found to carry none of it"
        yield f"Under {wording.quoted(name)}, which it was not designed for, it {share}."


class ExploredReport(Report[Explored]):
    def headline(self) -> str:
        scores = f"A score is the volume against the start's, and the best so far is {self.result.scores[0]:.3f}."
        return f"Generation {self.result.generation}. {scores}"

    def blocks(self, rows: int | None) -> list[Block]:
        result, (header, *designs) = self.result, self.table()
        advice = f"The forces, files and model are those of design {result._pick}. Name the parents to breed from next."
        return [
            heading(result._loaded.title, result._loaded.model),
            Paragraph(self.headline()),
            *table(list(map(str, header)), designs),
            Paragraph(f"Best scores so far: {wording.series(f'{score:.3f}' for score in result._best_scores[-12:])}."),
            Paragraph(advice),
            *checked(result.certificate),
            *paragraphs(result.notes),
        ]

    def table(self) -> Iterator[list[Cell]]:
        yield ["design", "score", "volume", "largest move"]
        for index, (score, design) in enumerate(zip(self.result.scores, self.result._shortlist)):
            yield [index, score, design.volume, largest(norms(design.nodes - self.result._start.nodes))]
