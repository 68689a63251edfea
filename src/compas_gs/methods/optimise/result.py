"""The result of `optimise`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.colors import MOTION
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.drawing.objects import result_item
from compas_gs.drawing.panels import Painter, panel_plate
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_items import scene_items
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.drawing.shapes import Drawing
from compas_gs.drawing.solids import pieces_painter
from compas_gs.errors import CompasGSError
from compas_gs.legacy.contents import Contents
from compas_gs.legacy.figures import SolveFiles
from compas_gs.legacy.result import Solution
from compas_gs.legacy.study import table
from compas_gs.methods.optimise import scenes as designs
from compas_gs.methods.optimise.brief import Brief
from compas_gs.methods.optimise.certify import nodal_loads, problem_of
from compas_gs.methods.optimise.check import carried, volume
from compas_gs.methods.optimise.check import rules as kept_rules
from compas_gs.methods.optimise.check_local import local_optimum
from compas_gs.methods.optimise.goal import Material, load_factor
from compas_gs.methods.optimise.rules import Rules
from compas_gs.methods.optimise.search import Design
from compas_gs.notes import Note
from compas_gs.report import Block, Paragraph
from compas_gs.sheet import Sheet
from compas_gs.statics.analysis import load_states
from compas_gs.statics.counts import count
from compas_gs.statics.structure import Structure
from compas_gs.wording import number

CHECKED = 1500
"""The most bars for which the stability of the mechanisms is found."""


class Optimised(Solution):
    """The solution at a local minimum of the volume. With no stresses given, the volume is Σ |F| L."""

    def __init__(self, brief: Brief, iterations: int) -> None:
        space = brief.space()
        self._brief, self._material, self._problem = brief, space.material, problem_of(brief)
        self._stranded, self._judged = space.rules.stranded, dict[bytes, tuple[Check, Floats]]()
        with brief.loaded.explaining():
            run = space.optimise(iterations, self._better)
        self._run = run = run._replace(converged=run.converged and not self._stranded)
        loaded, settings, analysis, spaces = brief.solved(run.end)
        if self._stranded:
            problem = f"Fixed nodes hold {wording.named('bar', self._stranded)} outside the outline"
            remedy = "Free their nodes, or widen the outline."
            loaded.notes.insert(0, Note("warning", f"{problem}, so the search did not converge. {remedy}"))
        elif not run.converged:
            problem = f"The search did not converge in {wording.count(run.iterations, 'step')}."
            loaded.notes.insert(
                0, Note("warning", f"{problem} This is its best valid design. Run it again on this one.")
            )
        loaded.notes[:0] = _cautions(space.rules, run.end.nodes)
        self._broken = run.start and space.rules.broken(run.start.nodes)
        super().__init__(loaded, settings, analysis, spaces)
        self.converged: bool = run.converged
        """Whether it keeps every rule, and no small move lowers the volume. A distant design may still do better."""
        self.volume: float = run.end.volume
        self.start_volume: float | None = run.start and run.start.volume
        """Of the first shape, or of the nearest one that is in equilibrium."""
        self.active: list[str] = run.active
        """The constraints that hold the optimum back."""
        self.areas: Floats = space.material.areas(run.end.forces, loaded.model.lengths)
        self.areas[self.areas < 1e-6 * largest(self.areas)] = 0.0

    def _optimality(self, design: Design) -> tuple[Check, Floats]:
        key = design.nodes.tobytes() + design.forces.tobytes()
        if key not in self._judged:
            self._judged[key] = local_optimum(self._problem, design.nodes, design.forces)
        return self._judged[key]

    def _better(self, design: Design) -> Floats | None:
        check, nodes = self._optimality(design)
        return None if check.holds else nodes

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        problem, run = self._problem, self._run
        yield from kept_rules(problem, self.nodes, self._stranded)
        yield from volume(problem, self.nodes, run.end.forces, self.volume, self.areas)
        if run.start:
            yield from volume(problem, *run.start)
        if self.converged:
            yield self._optimality(run.end)[0]
        states = load_states(self._loaded.model, None)
        for name, found in self._other_cases.items():
            if found and found[0] >= 5e-7:
                loads = found[0] * nodal_loads(self._loaded.model, states[name])
                yield from carried(problem, self.nodes, self.areas, found[1], loads)

    @cached_property
    def _other_cases(self) -> dict[str, tuple[float, Floats] | None]:
        """The load factor and the forces of each case that was not designed for."""
        model = replace(self._loaded.model, prescribed=())
        states = load_states(model, None)
        others = {name: own for name, own in states.items() if name not in self._brief.cases and len(states) > 1}
        if not others:
            return {}
        structure = Structure(model)
        return {
            name: load_factor(structure.frame, ~structure.known, structure.given(own)[0], self.areas, self._material)
            for name, own in others.items()
        }

    @cached_property
    def checks(self) -> dict[str, Any]:
        """The mechanisms, with and without the idle bars, whether the forces stiffen them, and the other cases."""
        from compas_gs.methods.stability.operation import stability

        model, idle, verdict = replace(self._loaded.model, prescribed=()), self.areas == 0, None
        touched = np.isin(np.arange(len(model.nodes)), model.bars[~idle])
        bare = replace(model, bars=model.bars[~idle], stiffness=None, bar_names=None, bar_lines=None)
        loose = (
            count(Structure(bare)).mechanisms - model.dimension * int((~touched).sum())
            if idle.any()
            else self.mechanisms
        )
        with suppress(CompasGSError):
            verdict = (
                "rigid"
                if not self.mechanisms
                else stability(self.model, case=self._case()).verdict
                if len(idle) <= CHECKED
                else None
            )
        cases = {name: found and round(found[0], 6) + 0.0 for name, found in self._other_cases.items()}
        idle_bars = np.flatnonzero(idle).tolist()
        return {
            "verdict": verdict,
            "idle_bars": idle_bars,
            "mechanisms_without_them": max(loose, 0),
            "load_factors": cases,
        }

    def _case(self) -> str | None:
        return self.case if len(load_states(self._loaded.model, None)) > 1 else None

    def to_dict(self) -> dict[str, Any]:
        run, start = self._run, self._run.start
        search = {
            "converged": self.converged,
            "iterations": run.iterations,
            "volume": self.volume,
            "ratio": start and (self.volume / start.volume if start.volume else 1.0),
            "start": start
            and {"nodes": start.nodes.tolist(), "forces": start.forces[0].tolist(), "volume": start.volume},
            "history": run.history,
            "active": self.active,
            "areas": self.areas.tolist(),
        }
        return {**super().to_dict(), "optimisation": search, "checks": self.checks}

    def _summary(self) -> list[str]:
        run, checks, what = self._run, self.checks, measure(self._material)
        steps = wording.count(run.iterations, "step")
        if self._stranded:
            verdict = "Not converged: some bars are outside the outline."
        elif not run.converged:
            verdict = f"Not converged after {steps}."
        elif run.iterations:
            verdict = f"Converged after {steps} to a local optimum: another start may do better."
        else:
            verdict = "No node moves, and no other forces need less."
        change = (
            f"from {number(run.start.volume)} to {number(self.volume)}, a ratio of {self.volume / run.start.volume:.3f}"
            if run.start and run.start.volume
            else f"to {number(self.volume)}"
        )
        found = [f"The {what} went {change}. {verdict}"]
        if (
            run.start is None
            or largest(run.start.nodes - self._brief.loaded.model.nodes) > self._structure.frame.tolerance
        ):
            corrected = ", so it is given as corrected" if run.start else ""
            found.append(f"The start was not in equilibrium{corrected}.")
        if self._broken:
            found.append(f"The start breaks {self._broken}.")
        groups: dict[str, list[str]] = {}
        for words in self.active:
            kind, _, index = words.rpartition(" ") if words[-1].isdigit() else (words, "", "")
            groups.setdefault(kind, []).append(index)
        active = "; ".join(wording.named(kind, indices).strip() for kind, indices in groups.items())
        found.append(f"Active constraints: {active or 'none'}.")
        stiffened = (
            f", and under these forces it is {checks['verdict']}" if self.mechanisms and checks["verdict"] else ""
        )
        found.append(f"The design has {wording.count(self.mechanisms, 'mechanism')}{stiffened}.")
        if checks["idle_bars"]:
            left = wording.count(checks["mechanisms_without_them"], "mechanism")
            found.append(
                f"Nothing is carried by {wording.named('bar', checks['idle_bars'])}. Without idle bars it has {left}."
            )
        for name, factor in checks["load_factors"].items():
            share = (
                "was found to carry none of it"
                if factor == 0
                else "carries any amount"
                if factor is None
                else f"carries {number(factor, 3)} times it"
            )
            found.append(f"Under {wording.quoted(name)}, which it was not designed for, it {share}.")
        return found

    def report(self, rows: int | None = 40) -> list[Block]:
        (heading, *rest), before = super().report(rows), self._brief.loaded.model.nodes
        moved = np.flatnonzero((self.nodes != before).any(axis=1)).tolist()
        cells = [[node, wording.point(before[node]), wording.point(self.nodes[node])] for node in moved]
        return [heading, *map(Paragraph, self._summary()), *table(["node", "from", "to"], cells, most=rows), *rest]

    def _contents(self) -> Contents:
        return _OptimisedFiles(self)


def _cautions(rules: Rules, nodes: Floats) -> Iterator[Note]:
    if not rules.movable:
        yield Note("warning", "No node may move, so only the forces are chosen. Name some with --free or --along.")
    if rules.collapsed(nodes):
        problem = f"The optimum would shrink {wording.named('bar', rules.collapsed(nodes))} to nothing."
        yield Note("warning", f"{problem} Join their nodes, or give a min_length. Another start may also do better.")
    moves, loads = nodes - rules.model.nodes, rules.model.loads
    ways = unit_rows(np.reshape([load.force or load.direction or () for load in loads], (-1, nodes.shape[1])))
    slack = 1e-4 * largest(np.ptp(nodes, axis=0))
    aside = [
        load.node
        for load, way in zip(loads, ways)
        if way.any() and norms(moves[load.node] - way * (way @ moves[load.node])) > slack
    ]
    if aside:
        problem = f"The loads on {wording.named('node', dict.fromkeys(aside))} have left their lines of action."
        yield Note("warning", f"{problem} Part of the saving comes from that. Keep them there with --along.")
    along = {load.node for load in loads if norms(moves[load.node]) > slack}.difference(aside)
    if along:
        moved = f"The loads on {wording.named('node', sorted(along))} have moved along their lines of action"
        yield Note("info", f"{moved}, since those nodes are free. Keep them in place with --fix.")


def measure(material: Material) -> str:
    return "load path Σ |F| L" if material == Material() else "volume"


class _OptimisedFiles(SolveFiles):
    def __init__(self, result: Optimised) -> None:
        super().__init__(result)
        run, self._result = result._run, result
        self._named: list[tuple[str, Design]] = [("Start", run.start)] if run.start else []
        self._named.append(("Local optimum" if run.converged else "Best found", run.end))
        self._peak = max(largest(design.forces) for _, design in self._named)

    def _solutions(self) -> list[Solution]:
        return [Solution(*self._result._brief.solved(design)) for _, design in self._named[:-1]] + [self._result]

    def _sums(self) -> list[Scene]:
        sums = [solution._minkowski_sum() for solution in self._solutions()]
        return designs.minkowski_scenes([f"{name}: Minkowski sum" for name, _ in self._named], sums)

    def _solids(self) -> Iterator[tuple[str, Painter]]:
        """Rankine's Minkowski sum where there is one, and otherwise prisms of the same volumes."""
        from compas_gs.methods.rankine.figures import minkowski_painter
        from compas_gs.methods.rankine.operation import rankine

        for (name, design), solution in zip(self._named, self._solutions()):
            panel = (
                f"{name}: prisms of volume |F| L",
                pieces_painter(designs.square_prisms(self._model, *design[:2], self._peak), True),
            )
            with suppress(CompasGSError):
                found = rankine(solution.model, case=self._result._case())._found if len(solution.bars) <= 100 else None
                panel = (
                    (f"{name}: Minkowski sum", minkowski_painter(found, designs.BLEND))
                    if found and found.reciprocal
                    else panel
                )
            yield panel

    def drawing(self) -> Drawing:
        result = self._result
        forms = [
            designs.design_scene(f"{name}: {number(design.volume)}", self._model, *design[:2], self._peak, result.loads)
            for name, design in self._named
        ]
        designs.at_one_scale(forms)
        sums = panels_of(self._sums()) if self._model.dimension == 2 else list(self._solids())
        headline, *rest = result._summary()
        return panel_plate(
            result._loaded.title, headline, [*panels_of(forms), *sums], [*rest, *self._captions()], True, 2
        )

    def sheet(self) -> Sheet:
        sheet, model = super().sheet(), self._model
        for ends in self._named[0][1].nodes[model.bars] if len(self._named) > 1 else ():
            sheet.items.append(result_item("polyline", model.in_space(ends), "Start", MOTION))
        if model.dimension == 2:
            below = Scene("", None, placed=True)
            size = largest(np.ptp(model.nodes, axis=0))
            below.label(model.nodes.min(axis=0) - [0.3 * size, 1.6 * size], "")
            below.label(model.nodes.min(axis=0) - [0.3 * size, 0.6 * size], "")
            sheet.items += scene_items([below, *self._sums()], model.plane)
        return sheet

    def table(self) -> Iterator[list[Any]]:
        header, *rows = super().table()
        yield [*header, "area"]
        yield from ([*row, float(self._result.areas[row[1]]) if row[0] == "bar" else ""] for row in rows)
