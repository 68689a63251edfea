"""Moves a stress field until it lies in the concrete: at the greatest load, and under the given one.

Moving a node's polygon is moving a plane of the Airy stress function. One run of the smooth program keeps the sign
of each bar and the order of the sides of each node. Its multipliers then tell which of these to change.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from compas_gs import progress
from compas_gs.core.arrays import Floats, norms
from compas_gs.methods.stress_field.clearance import Routes, crossings
from compas_gs.methods.stress_field.conditions import Conditions
from compas_gs.methods.stress_field.field import Face, Field, Web, in_order
from compas_gs.methods.stress_field.forms import Complex, as_complex
from compas_gs.methods.stress_field.lagrangian import Outcome, minimise
from compas_gs.methods.stress_field.standard import Standard
from compas_gs.methods.stress_field.wall import GRID, Trial

ROUNDS = 5
EXACT, SLACK = 1e-10, 2e-7
"""The violation of a condition that is aimed at, and that which is put up with."""
BINDING = 0.01
"""The least multiplier that counts: the relative gain in load, per unit that a condition is eased."""


class Run(NamedTuple):
    """Where one solution of the program ended."""

    trial: Trial
    feasible: bool
    multipliers: dict[str, float]
    """The sum for each piece, and for each sign, anchor and order."""
    routes: Routes
    outcome: Outcome

    @property
    def scale(self) -> float:
        return self.trial.scale if self.feasible else 0.0

    def binding(self, *kinds: str, threshold: float = BINDING) -> list[str]:
        return [name for name, size in self.multipliers.items() if name.startswith(kinds) and size > threshold]


def _run(program: Conditions, routes: Routes, outcome: Outcome, slack: float) -> Run:
    sums: dict[str, float] = defaultdict(float)
    for row in np.flatnonzero(outcome.multipliers < 0).tolist():
        for name in program.labels[row]:
            sums[name] -= float(outcome.multipliers[row])
    return Run(program.trial(outcome.point), outcome.violation < slack, dict(sums), routes, outcome)


class Fitter:
    def __init__(self, standard: Standard) -> None:
        self._standard, self._exact, self._wall = standard, standard.wall, standard.wall.rounded()
        self._crossings = crossings(self._wall)
        self._best: Run | None = None

    def _explore(self, trial: Trial, routes: Routes, rival: float = 0.0) -> Run:
        """The greatest scale on the rounded wall. The search is given up far below that of a `rival`."""
        program = Conditions(self._wall, trial, routes)
        program.min_scale = max(program.min_scale, rival / 4)
        run = _run(program, routes, minimise(program, GRID / 2, 10.0), 2 * GRID)
        if run.feasible or run.outcome.violation > 0.01 * run.trial.scale or 0.97 * run.trial.scale < rival:
            return run
        # Where many conditions bind at once, the last of the violation may go only under a slightly lesser load.
        program = Conditions(self._wall, run.trial._replace(scale=0.97 * run.trial.scale), routes, True)
        eased = minimise(program, GRID / 2, 10.0)
        return run._replace(trial=program.trial(eased.point), feasible=eased.violation < 2 * GRID)

    def _polish(self, run: Run, held: bool) -> Run:
        """The same field on the exact wall. If the scale is `held`, it is a little less, which leaves some slack."""
        trial = run.trial._replace(scale=run.trial.scale * (0.997 if held else 1.0))
        program = Conditions(self._exact, trial, run.routes, held)
        near = run.outcome._replace(multipliers=0 * run.outcome.multipliers) if held else run.outcome
        return _run(program, run.routes, minimise(program, EXACT, 10.0, near), SLACK)

    def _routes(self) -> Iterator[Routes]:
        """The shorter way round each opening that a bar is drawn through, and both ways in the two closest calls."""
        shorter = {key: 1.0 if lead > 0 else -1.0 for key, lead in self._crossings.items()}
        leads = {key: abs(lead) for key, lead in self._crossings.items() if abs(lead) < 0.45}
        close = sorted(leads, key=leads.__getitem__)
        for sides in product((1.0, -1.0), repeat=len(close[:2])):
            yield {**shorter, **dict(zip(close, sides))}

    def strongest(self) -> Iterator[tuple[Field, list[str]]]:
        """The fields that were found, the strongest first, each with the pieces that hold it back.

        The program of `Conditions` is solved from the sketch, for each route round the openings. Then, for some
        rounds, the signs or the orders whose multipliers are not zero are changed, and it is solved again. All that
        is on the rounded wall. Each result is at last made feasible on the exact one.
        """
        runs = [self._explore(self._wall.sketch, routes) for routes in self._routes()]
        run, turned, swapped = max(runs, key=lambda run: run.scale), set(), False
        self._best = run
        for step in range(ROUNDS):
            progress.tell((step + 1) / (ROUNDS + 2), "Seeking the greatest load")
            trial = self._signed(run, turned)
            if trial is None and not swapped:
                trial, swapped = self._reordered(run), True
            if trial is None:
                break
            start = trial._replace(scale=run.scale or self._wall.sketch.scale)
            runs.append(self._explore(start, run.routes, run.scale))
            if runs[-1].scale >= run.scale * (1 - 1e-4):
                run = runs[-1]
        for run in sorted((run for run in runs if run.feasible), key=lambda run: -run.scale):
            for held in (False, True):
                exact = self._polish(run, held)
                if exact.feasible and exact.scale > 0.99 * run.scale:
                    self._best = exact
                    yield self._field(exact.trial), self._critical(run)

    def _critical(self, run: Run) -> list[str]:
        """If the loads do not fit and an opening holds them back, the bars that are drawn through it are to blame."""
        threshold = BINDING if run.feasible else 0.2 * max(run.multipliers.values(), default=0.0)
        pockets = run.binding("pocket", threshold=threshold) if run.scale < self._wall.loaded else []
        drawn = {bar for bar, pocket in self._crossings if f"pocket {pocket}" in pockets and self._wall.forces[bar]}
        web = run.trial.web if run.feasible else self._wall.sketch.web
        names = [web.name(bar) for bar in drawn if web.signs[bar]]
        return in_order(map(self._standard.name, names or run.binding("node", "strut", "tie", threshold=threshold)))

    def blocked(self) -> list[str]:
        """What was in the way where no field was found, and the ties of the sketch that have no steel."""
        wall, count = self._wall, len(self._wall.bars)
        lacking = [f"tie {bar}" for bar in np.flatnonzero((wall.forces[:count] > 0) & (wall.strengths[:count] == 0))]
        nodes = [f"node {node}" for node, faces in enumerate(wall.sketch.web.faces) if faces]
        critical = [] if lacking or self._best is None else self._critical(self._best)
        return critical or in_order(map(self._standard.name, lacking or nodes))

    def nearest(self) -> Iterator[Field]:
        """Fields under the loads, at the strength of the concrete and near the sketch. Call `strongest` first."""
        assert self._best is not None
        best, scale, sketch = self._best, self._wall.loaded, self._wall.sketch
        for start, joints in ((sketch, True), (best.trial, True), (best.trial, False)):
            progress.tell((ROUNDS + 1) / (ROUNDS + 2), "Fitting the field to the loads")
            program = Conditions(self._exact, start._replace(scale=scale), best.routes, True, joints)
            outcome = minimise(program, EXACT, 1.5)
            if outcome.violation < SLACK:
                yield self._field(program.trial(outcome.point))

    def _field(self, trial: Trial) -> Field:
        """Without the members that carry nothing."""
        signs = trial.web.signs * (trial.sizes > 1e-8)
        return self._standard.field(_rewired(trial, signs, set()))

    def _signed(self, run: Run, turned: set[str]) -> Trial | None:
        """A bar whose force has fallen to zero takes the other sign, once. After that it is left out.

        Likewise the anchor of a tie that runs through a node goes to the other side. None if nothing changes.
        """
        trial, count = run.trial, len(run.trial.web.bars)
        signs, binding = trial.web.signs.copy(), set(run.binding("sign", "anchor"))
        may_change = np.append(np.ones(count, bool), self._wall.roles != "load") & (signs != 0)
        for member in np.flatnonzero((trial.sizes < 2 * GRID) & may_change).tolist():
            name = f"sign {member}"
            may = member < count and (signs[member] > 0 or self._wall.strengths[member] > 0)
            signs[member] *= -1 if may and name in binding - turned else 0
            turned.add(name)
        anchors = set()
        for name in run.binding("anchor"):
            node, index = map(int, name.split()[1:])
            key = f"anchor {node} {min(trial.web.faces[node][index])}"
            if key not in turned:
                turned.add(key)
                anchors.add((node, index))
        return _rewired(trial, signs, anchors) if anchors or (signs != trial.web.signs).any() else None

    def _reordered(self, run: Run) -> Trial | None:
        """An anchor changes places with a side whose direction it has reached. Two struts would cross if they did."""
        web, count = run.trial.web, len(run.trial.web.bars)
        faces, done = [list(own) for own in web.faces], set()

        def is_steel(face: Face) -> bool:
            member = face[0][0]
            return web.signs[member] > 0 if member < count else self._wall.bearings[member - count].kind == "hanger"

        for name in sorted(run.binding("order"), key=lambda name: -run.multipliers[name]):
            node, index = map(int, name.split()[1:])
            own, after = faces[node], (index + 1) % len(faces[node])
            if node not in done and (is_steel(own[index]) or is_steel(own[after])):
                own[index], own[after] = own[after], own[index]
                done.add(node)
        return _kept_in_place(run.trial, web._replace(faces=faces)) if done else None


def _rewired(trial: Trial, signs: Floats, anchors: set[tuple[int, int]]) -> Trial:
    """With other signs, and some anchors turned round. A side that changes goes where it keeps its node convex."""
    old, web, ways = trial.web, Web(trial.web.bars, signs, []), trial.ways
    for node, faces in enumerate(old.faces):
        kept, moved = [], []
        for index, face in enumerate(faces):
            same = [end for end in face if signs[end[0]] == old.signs[end[0]]]
            moved += [[end] for end in face if signs[end[0]] == -old.signs[end[0]]]
            if same and (node, index) in anchors:
                moved.append(same[::-1])
            elif same:
                (kept if same[0] == face[0] else moved).append(same)
        for face in moved:
            turns = [np.angle(as_complex(web.way(other, ways)) / as_complex(web.way(face, ways))) for other in kept]
            kept.insert(int(np.argmin(np.mod(turns, 2 * np.pi))) if kept else 0, face)
        web.faces.append(kept)
    return _kept_in_place(trial, web)


def _kept_in_place(trial: Trial, web: Web) -> Trial:
    """The field on another web, with the centre of each node's perimeter where it was."""

    def centre(polygon: Floats) -> Complex:
        sides = np.roll(polygon, -1, axis=0) - polygon
        weights = norms(sides) + 1e-300
        return as_complex(weights @ (polygon + sides / 2) / weights.sum())

    new = trial._replace(web=web, sizes=np.where(web.signs == trial.web.signs, trial.sizes, 0.0))
    shifts = [centre(before) - centre(after) for before, after in zip(trial.polygons, new.polygons)]
    return new._replace(centres=trial.centres + np.array(shifts))
