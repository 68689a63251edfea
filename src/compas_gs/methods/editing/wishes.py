"""Two-way editing and the correction of sketches: what the user asks for, as constraints on a `Reshaper`."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from compas_gs import limits, progress, wording
from compas_gs.core.arrays import Floats, Mask, largest, norms
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.methods.editing.form_search import FormSearch, can_meet
from compas_gs.methods.editing.reshape import Constraint, Reshaper
from compas_gs.model.model import Model, Prescribed
from compas_gs.model.parse import require_index
from compas_gs.planar.figure import Spaces
from compas_gs.statics.state import Attempt, pulls_of
from compas_gs.statics.structure import Structure

Pair = Sequence[float]


@dataclass(frozen=True)
class Wishes:
    """The options of `edit` and `correct`."""

    points: Mapping[str, Pair] = field(default_factory=dict)
    nodes: Mapping[str, Pair] = field(default_factory=dict)
    target_forces: Mapping[int, float] = field(default_factory=dict)
    lengths: Mapping[int, float] = field(default_factory=dict)
    directions: Mapping[int, float] = field(default_factory=dict)
    fixed: Sequence[int] = ()
    free: Sequence[int] = ()
    along: Mapping[str, Pair] = field(default_factory=dict)
    free_loads: bool = False


class Reshaping:
    """A structure whose `values` (one per member; `unknown` ones may change) are brought to meet the wishes."""

    def __init__(
        self,
        structure: Structure,
        spaces: Spaces,
        values: Floats,
        unknown: Mask,
        wishes: Wishes,
        origin: Floats,
    ) -> None:
        self._structure, self._spaces, self._model = structure, spaces, structure.model
        points = origin + spaces.dual.integrate(pulls_of(structure, structure.frame, values))
        # A correction minds only the nodes. An edit also keeps the rest of the force diagram as near as it can.
        self._reshaper = Reshaper(
            structure, spaces, values, points, 1.0 if wishes.points or wishes.target_forces else 1e-6
        )
        self.sets_forces = bool(wishes.points or wishes.target_forces)
        asked, holds = self._targets(wishes), [*self._holds(wishes), *self._sizes(wishes, values, unknown)]
        root = spaces.dual.root
        if not any(constraint.kind == "point" and constraint.number == root for constraint in asked):
            holds.append(Constraint("point", root, points[root].tolist(), ""))
        self.constraints = [*asked, *holds]
        search = FormSearch(self._reshaper, self._model.bars, asked, holds)
        found = search.best() if self.sets_forces else search.least_moved()
        if found is None:
            raise self._conflict(search.compromise)
        self._state = found
        nodes, self.points, self.values = self._reshaper.split(self._state)
        self.constraints = [
            constraint._replace(value=self.points[constraint.number].tolist())
            if constraint.kind == "point"
            else constraint
            for constraint in self.constraints
        ]
        lengths = norms(nodes[self._model.bars[:, 1]] - nodes[self._model.bars[:, 0]])
        if (lengths < 1e-4 * self._model.lengths).any():
            bar = int((lengths / self._model.lengths).argmin())
            problem = f"The constraints can only be met by shrinking bar {bar} to nothing."
            raise EquilibriumError("conflict", f"{problem} Ask for less, or give it a length. The model is unchanged.")
        self.nodes = np.where(
            np.abs(nodes - self._model.nodes) < 1e-10 * lengths.max(initial=1), self._model.nodes, nodes
        )

    def _targets(self, wishes: Wishes) -> list[Constraint]:
        found, bars = [], len(self._model.bars)
        for key, place in wishes.points.items():
            point = force_point(self._spaces, key)
            words = f"point {self._spaces.labels[point]} at {wording.point(place)}"
            found.append(Constraint("point", point, place, words))
        for key, place in wishes.nodes.items():
            node = require_index(key, len(self._model.nodes), "node")
            found.append(Constraint("node", node, place, f"node {node} at {wording.point(place)}"))
        for kind, targets in (
            ("force", wishes.target_forces),
            ("length", wishes.lengths),
            ("direction", wishes.directions),
        ):
            for bar, value in targets.items():
                if kind == "length" and value <= 0:
                    raise InputError("invalid_option", f"The length for bar {bar} is {value:g}. Give one above zero.")
                wanted = (
                    [math.cos(math.radians(value)), math.sin(math.radians(value))] if kind == "direction" else [value]
                )
                found.append(
                    Constraint(kind, require_index(bar, bars, "bar"), wanted, f"the {kind} {value:g} of bar {bar}")
                )
        return found

    def _holds(self, wishes: Wishes) -> list[Constraint]:
        """By default supports stay, and loaded nodes stay on their line of action. The model's `free` replaces that."""
        model, frame = self._model, self._structure.frame
        ways: dict[int, Pair | None] = {}
        if "free" in model.others:
            listed = {entry["node"]: entry.get("along") for entry in model.others["free"]}
            ways = {node: listed.get(node) for node in range(len(model.nodes)) if listed.get(node, True)}
        else:
            first = len(self._structure.support_of)
            lines = zip(frame.anchors[first:].tolist(), frame.directions[first:].tolist())
            ways = {node: line for node, line in reversed(list(lines)) if any(line)}
            ways.update(dict.fromkeys(support.node for support in model.supports))
        count = len(model.nodes)
        ways.update({require_index(key, count, "node"): line for key, line in wishes.along.items()})
        for node in (*wishes.free, *wishes.nodes):
            ways.pop(require_index(node, count, "node"), None)
        ways.update(dict.fromkeys(require_index(node, count, "node") for node in wishes.fixed))
        return [
            Constraint("line", node, [value / math.hypot(*line) for value in line], f"node {node} staying on its line")
            if line and any(line)
            else Constraint("node", node, model.nodes[node].tolist(), f"node {node} being fixed")
            for node, line in ways.items()
        ]

    def _sizes(self, wishes: Wishes, values: Floats, unknown: Mask) -> list[Constraint]:
        structure, found = self._structure, []
        kept = np.where(structure.is_load, ~unknown & ~(wishes.free_loads & (values != 0)), ~unknown)
        for member in np.flatnonzero(kept).tolist():
            if member not in wishes.target_forces:
                words = f"the given force of {self._model.describe(*structure.member(member))}"
                found.append(
                    Constraint("force" if structure.is_bar[member] else "size", member, [float(values[member])], words)
                )
        return found

    def _conflict(self, compromise: Floats) -> EquilibriumError:
        """The constraints that the least-squares compromise leaves unmet, and those whose release would be enough."""
        gaps, _, owners = self._reshaper.equations(compromise, self.constraints)
        unmet = np.bincount(owners + 1, gaps**2, len(self.constraints) + 1)[1:] * [
            bool(c.words) for c in self.constraints
        ]
        suspects = np.flatnonzero(unmet > 1e-4 * unmet.max()).tolist()
        words = [self.constraints[index].words for index in suspects]
        enough = []
        for count, index in enumerate(suspects[:8]):
            progress.tell(count / 8, "Finding what conflicts")
            if can_meet(self._reshaper, [*self.constraints[:index], *self.constraints[index + 1 :]]):
                enough.append(words[count])
        cause = f"These conflict: {wording.series(words)}." if words else "No form meets the constraints."
        remedy = (
            f"Any one of these can be given up to meet the rest: {wording.series(enough)}."
            if enough
            else "Release some."
        )
        if len(words) == 1:
            cause, remedy = f"Found no form in equilibrium with {words[0]}.", "Ask for less, or free more nodes."
        return EquilibriumError(
            "conflict", f"{cause}\n{remedy} The model is unchanged.", {"conflict": words, "release": enough}
        )

    @cached_property
    def freedoms(self) -> Floats:
        return self._reshaper.freedoms(self._state, self.constraints)

    def prescribe(self, bar: int) -> None:
        """Have the new model fix the size of its forces by this bar."""
        self._model = replace(self._model, prescribed=(Prescribed(bar, float(self.values[bar])),))

    def model(self, resize_loads: bool) -> Model:
        """The model with its new nodes, and with its loads at their new sizes if those were free."""
        model = replace(self._model, nodes=self.nodes)
        if resize_loads:
            vectors = self._structure.external_vectors(self._structure.frame, self.values)[0].tolist()
            loads = (load._replace(force=tuple(v), direction=None, case=None) for load, v in zip(model.loads, vectors))
            model = replace(model, loads=tuple(loads), combinations={})
        return replace(model, others={key: value for key, value in model.others.items() if key != "heights"})


def force_point(spaces: Spaces, name: str) -> int:
    """The number of a point of the force diagram, from its letter or its number."""
    if name in spaces.labels:
        return spaces.labels.index(name)
    if not str(name).isdecimal():
        known = wording.series(spaces.labels)
        raise InputError("bad_index", f"There is no force point {wording.quoted(name)}. They are {known}.")
    return require_index(name, spaces.dual.count, "force point")


def first_guess(structure: Structure, factors: dict[str, float] | None) -> tuple[Floats, Mask]:
    """Forces that nearly balance a sketch, and which are unknown. Without any given, the nearest to a self-stress."""
    given, unknown = structure.given(factors)
    if not unknown.all() and given.any():
        values = Attempt(structure, given, unknown).values
        if largest(values[unknown]) > 1e-9 * largest(given):
            return values, unknown
    matrix = structure.frame.matrix
    limits.require_within(max(matrix.shape) ** 2, limits.DENSE_ENTRIES / 4, "members times nodes")
    values = np.linalg.svd(matrix.toarray())[2][-1]
    if given.any():
        return np.where(unknown, values * largest(given) / largest(values), given), unknown
    chosen = int(np.abs(values).argmax())
    return values / values[chosen], np.arange(len(values)) != chosen
