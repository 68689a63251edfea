"""The search for the least volume, which keeps the best valid design that it meets."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple, Optional

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from compas_gs import progress, wording
from compas_gs.core.arrays import Floats, Sparse, adjacency, largest, unit_rows
from compas_gs.core.interior import minimise
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.methods.optimise.goal import Material, best_forces
from compas_gs.methods.optimise.outline import NO_FENCES, Fences
from compas_gs.methods.optimise.program import LoadPathProgram
from compas_gs.methods.optimise.rules import Limit, Rules
from compas_gs.model.model import Model
from compas_gs.model.schema import DesignEntry
from compas_gs.statics.state import Attempt
from compas_gs.statics.structure import Structure

FIRST_BARRIER = 0.03
STAGE = 120
PROBE = 80
"""The most steps in which a shaken optimum must prove to be a saddle."""


class Design(NamedTuple):
    """A shape in equilibrium."""

    nodes: Floats
    forces: Floats
    """A row for each load case."""
    volume: float

    @property
    def worst_forces(self) -> Floats:
        """Each bar's largest force in any case. Round-off is zero."""
        worst = self.forces[np.abs(self.forces).argmax(axis=0), np.arange(self.forces.shape[1])]
        return np.where(np.abs(worst) > 1e-6 * largest(worst), worst, 0.0)


class Run(NamedTuple):
    """How a search went."""

    start: Design | None
    """The first shape, brought into equilibrium if it was not. None if that failed."""
    end: Design
    converged: bool
    history: list[float]
    """The volume after each step."""
    active: list[Limit]


Judge = Callable[[Design], Optional[Floats]]
"""None for a design that is borne out as a local optimum. Otherwise nearby nodes that promise to do better."""
Start = tuple[Floats, Floats, float]
"""The nodes, the forces and the barrier with which a descent begins."""


class Space:
    """The designs that a model stands for. `cases` are the factors of each load case to design for."""

    def __init__(self, model: Model, design: DesignEntry, cases: Sequence[dict[str, float] | None]) -> None:
        self.model, self.structure, self._made_from = model, Structure(model), (model, design, cases)
        self.rules, self.material = Rules(model, design), Material.of(design)
        self._unknown = ~self.structure.known
        self._given = np.array([self.structure.given(factors)[0] for factors in cases])
        if (self._unknown & self.structure.is_load).any() or not self._given.any() or not len(model.bars):
            raise InputError("missing_size", "A load path needs bars, and loads that all have a size. Give them one.")
        frame = self.structure.frame
        self._frame = frame.only(self._unknown)
        self._loads = np.array([frame.resultants(row).ravel() for row in self._given])
        self._guess = self._nearest_forces(self.structure)
        self._program = self._program_for(NO_FENCES, self._guess)

    def __reduce__(self) -> tuple[type[Space], tuple[object, ...]]:
        """Its factorisations cannot be sent to another process, so it is made again there."""
        return Space, self._made_from

    def _nearest_forces(self, structure: Structure) -> Floats:
        return np.array([Attempt(structure, row, self._unknown).values[: len(self.model.bars)] for row in self._given])

    def _program_for(self, fences: Fences, forces: Floats) -> LoadPathProgram:
        typical = max(float(np.abs(forces).mean()), 0.1 * largest(self._loads))
        return LoadPathProgram(self._frame, self._loads, self.rules, self.material, fences, typical)

    def _design(self, nodes: Floats, forces: Floats) -> Design:
        lengths = replace(self.model, nodes=nodes).lengths
        return Design(nodes, forces, float(self.material.areas(forces, lengths) @ lengths))

    def _balanced(self, z: Floats) -> Design | None:
        restored = self._program.restored(z)
        return None if restored is None else self._design(*self._program.unpack(restored))

    def settled(self, nodes: Floats, forces: Floats | None = None) -> Design | None:
        """The nearest shape in equilibrium that is symmetric and straight where it must be, with its best forces."""
        if forces is None:
            nodes = self.rules.allowed(nodes)
            if (replace(self.model, nodes=nodes).lengths < self.rules.shortest / 100).any():
                return None
            forces = self._nearest_forces(self.structure.moved(nodes))
        design = self._balanced(self._program.pack(nodes, forces))
        if design is not None and self.structure.moved(design.nodes).system(self._unknown).self_stresses:
            best = best_forces(self.structure.moved(design.nodes).frame, self._unknown, self._given, self.material)
            better = None if best is None else self._balanced(self._program.pack(design.nodes, best))
            design = better if better is not None and better.volume <= design.volume * (1 + 1e-9) else design
        return design

    def optimise(self, max_steps: int, judge: Judge) -> Run:
        """Descend by an interior point method from the model's shape, and from other starts where that fails.

        An optimum is shaken, since it may be a saddle point, and the descent goes on from any lower design.

        Parameters
        ----------
        max_steps
            Of all descents together.
        judge
            The independent test of a local optimum, which a design must pass to be called converged.

        Returns
        -------
        The run. If it did not converge, its end is the best design that it met that keeps the rules.
        """
        nodes, history = self.model.nodes, []
        settled = self.settled(nodes, self._guess)
        valid = [settled] if settled is not None and not self.rules.broken(settled.nodes) else []
        start = self._as_drawn() or settled
        if not self.rules.movable:
            end = self._best(valid, nodes)
            return Run(start, end, judge(end) is None, [], [])
        first, optimum, last = (nodes, self._guess) if settled is None else settled[:2], None, nodes
        shapes = _other_starts(self.rules, self._loads)
        others = ((shape, self._nearest_forces(self.structure.moved(shape)), FIRST_BARRIER) for shape in shapes)
        # A bar that has collapsed is often a dead end, which a higher barrier or another start steers clear of.
        own = [(*first, FIRST_BARRIER), (*first, 30 * FIRST_BARRIER)]
        for attempt in chain(others, own) if settled is None else chain(own, others):
            last, reached = self._descend(attempt, max_steps, valid, history, judge)
            if reached and (not optimum or reached[0].volume < optimum[0].volume * (1 - 1e-7)):
                optimum = reached
            is_enough = optimum and (not self.rules.collapsed(optimum[0].nodes) or len(history) > max_steps / 3)
            if is_enough or len(history) >= max_steps:
                break
        while optimum and (lower := self._shaken(optimum[0], max_steps, history)):
            valid.append(lower)
            optimum = self._descend((lower.nodes, lower.forces, 1e-4), max_steps, valid, history, judge)[1]
        end = self._best(valid, last)
        if not optimum or optimum[0].volume > end.volume * (1 + 1e-3):
            return Run(start, end, False, history, [])
        unmoved = valid[0] is settled and valid[0].volume <= optimum[0].volume * (1 + 1e-9) and judge(valid[0]) is None
        return Run(start, valid[0] if unmoved else optimum[0], True, history, optimum[1])

    def _shaken(self, design: Design, max_steps: int, history: list[float]) -> Design | None:
        """A lower design that the search reaches from just beside this one, as it does from a saddle point."""
        noise = np.random.default_rng(0).normal(size=design.nodes.shape)
        lengths = replace(self.model, nodes=design.nodes).lengths
        scales = np.full(len(noise), np.median(lengths))
        np.minimum.at(scales, self.model.bars.ravel(), lengths.repeat(2))
        beside = self.settled(self.rules.allowed(design.nodes + 2e-3 * scales[:, None] * noise), design.forces)
        if beside is None or not design.volume:
            return None
        visited, steps, probe = [design], [], min(PROBE, max_steps - len(history))
        self._descend((beside.nodes, beside.forces, 1e-5), probe, visited, steps, lambda _: None)
        lowest = min(visited, key=lambda other: other.volume)
        if lowest.volume > design.volume * (1 - 1e-4):
            return None
        history += steps
        return lowest

    def _as_drawn(self) -> Design | None:
        """The first shape with its best forces, if it is in equilibrium but not symmetric or straight."""
        if self.rules.broken(self.model.nodes) is None:
            return None
        forces = best_forces(self.structure.frame, self._unknown, self._given, self.material)
        return None if forces is None else self._design(self.model.nodes, forces)

    def _descend(
        self, start: Start, max_steps: int, valid: list[Design], history: list[float], judge: Judge
    ) -> tuple[Floats, tuple[Design, list[Limit]] | None]:
        """The last nodes, and the optimum with its active constraints if one was reached.

        The search goes in stages. Each scales the forces afresh, and fences an outline that is not convex near
        where the nodes now are. Where a bar can be fenced off in several ways, each must have gained nothing.
        """
        nodes, forces, barrier = start
        optimum, failures, best, turn = None, 0, np.inf, 0
        fences = self.rules.fences(nodes)
        while len(history) < max_steps and failures < 3 + fences.choices:
            program: LoadPathProgram = self._program_for(fences, forces)
            turn += 1

            def watch(z: Floats, share: float, program: LoadPathProgram = program) -> None:
                history.append(self._design(*program.unpack(z)).volume)
                progress.tell(share, f"Step {len(history)}: {wording.number(history[-1])}")

            point = program.pack(nodes, forces, 1.2 * barrier)
            outcome = minimise(program, point, min(max_steps - len(history), STAGE), watch, barrier)
            nodes, forces = program.unpack(outcome.point)
            design = self.settled(nodes, forces)
            barrier = min(FIRST_BARRIER, max(5 * outcome.barrier, 1e-4))
            if design is None or self.rules.broken(design.nodes):
                failures, fences = failures + 1, self.rules.fences(nodes, turn)
                continue
            valid.append(design)
            (nodes, forces), fences = design[:2], self.rules.fences(design.nodes, turn)
            stalled, best = design.volume > best * (1 - 1e-6), min(best, design.volume)
            failures = failures + 1 if stalled else 0
            if not (outcome.converged or stalled) or design.volume > best * (1 + 1e-6):
                continue
            if (better := judge(design)) is not None:
                fences = self.rules.fences(better, turn)
                continue
            binding = outcome.multipliers > np.maximum(program.values(outcome.point)[1], 1e-6)
            optimum = design, list(dict.fromkeys(limit for limit, binds in zip(program.limits, binding) if binds))
            fenced = fences.choices and any(limit.rule == "outline" for limit in optimum[1])
            if failures >= max(fences.choices, 1) or (outcome.exact and not fenced):
                break
        return nodes, optimum

    def _best(self, valid: list[Design], last: Floats) -> Design:
        if valid:
            return min(valid, key=lambda design: design.volume)
        rule = self.rules.broken(last) or self.rules.broken(self.model.nodes)
        problem = f"Found no shape in equilibrium{f' that keeps to {rule}' if rule else ''}"
        cases = " under all the load cases" if len(self._loads) > 1 else ""
        raise EquilibriumError("conflict", f"{problem}{cases}. Start nearer to one, free more nodes, or ease a rule.")


def _other_starts(rules: Rules, loads: Floats) -> Iterator[Floats]:
    """A soap film over the free nodes and the supports, at the height that was drawn or at a likely one.

    These are for a drawing that is too rough or too flat. Along the resultant of the loads, the film solves the
    graph's Laplace equation, and its bulge Poisson's equation.

    Parameters
    ----------
    loads : (cases, nodes × dimension)

    Returns
    -------
    The nodes (nodes, dimension) of each shape in which no bar is too short.
    """
    model, count = rules.model, len(rules.nodes)
    free = np.isin(np.arange(count), rules.movable)
    joined = free | np.isin(np.arange(count), [support.node for support in model.supports])
    bars = model.bars[joined[model.bars].all(axis=1)]
    links: Sparse = adjacency(bars.ravel(), bars[:, ::-1].ravel(), count)
    laplacian = (sparse.diags(links @ np.ones(count) + 1e-6) - links)[free]
    down = unit_rows(loads.reshape(-1, model.dimension).sum(axis=0))
    down = down if down.any() else -np.eye(model.dimension)[-1]
    levels, film, bulge = rules.nodes @ down, rules.nodes @ down, np.zeros(count)
    film[free] -= spsolve(laplacian[:, free].tocsc(), laplacian @ (levels - levels.mean()))
    bulge[free] = np.asarray(spsolve(laplacian[:, free].tocsc(), np.ones(int(free.sum()))))
    drawn, likely = (levels - film) @ bulge / (bulge @ bulge) * bulge.max(), 0.3 * largest(np.ptp(rules.nodes, axis=0))
    sign = 1.0 if drawn > 1e-6 * likely else -1.0
    for base, height in ((film, drawn), (film, sign * likely), (levels, sign * likely), (levels, -sign * likely)):
        shape = rules.allowed(rules.nodes + np.outer(base - levels + height * bulge / bulge.max(), down))
        if (replace(model, nodes=shape).lengths > rules.shortest).all():
            yield shape
