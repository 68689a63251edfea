"""The result of `stability`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats, Sparse, largest, norms
from compas_gs.errors import InputError
from compas_gs.legacy import report as text
from compas_gs.legacy.contents import Contents
from compas_gs.legacy.derived import Derived
from compas_gs.legacy.result import Solution
from compas_gs.methods.stability.certify import stressed
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.modes import Mode, verdict
from compas_gs.methods.stability.routes import Routes
from compas_gs.methods.stability.search import Search
from compas_gs.report import Block, Paragraph, Table

_MEANINGS = {
    "rigid": "Rigid: it has no mechanism",
    "stable": "Stable: the forces stiffen every mechanism",
    "neutral": "Neutral: the forces give a mechanism no stiffness",
    "unstable": "Unstable: the forces buckle a mechanism",
}


class Stability(Derived):
    """The mechanisms of a structure, and the stiffness that its forces give them."""

    def __init__(
        self,
        solution: Solution,
        linkage: Linkage,
        modes: list[Mode],
        elastic: list[Mode] | None,
        search: Search | None,
        shown: int,
        animate: bool,
    ) -> None:
        super().__init__(solution)
        self._linkage, self._shown, self._animate = linkage, shown, animate
        self.verdict, self.rigid_motions = verdict(modes), linkage.rigid.shape[1]
        self.modes, self.elastic_modes, self.search = modes, elastic, search
        self.displacements: Floats | None = None
        self.force_changes: Floats | None = None
        self._disturbance: tuple[Floats, Floats] | None = None
        """The changes of length and the added loads to which those are the response."""

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        structure, stiffness = (
            stressed(self._solution, self._linkage.restrained),
            self._solution._structure.model.stiffness,
        )
        yield from structure.modes(self.modes)
        yield structure.verdict(self.verdict, self.modes)
        if self.elastic_modes:
            yield from structure.modes(self.elastic_modes, stiffness)
            yield structure.verdict(verdict(self.elastic_modes), self.elastic_modes, stiffness)
        if self._disturbance and self.displacements is not None and self.force_changes is not None:
            yield from structure.response(self.displacements, self.force_changes, *self._disturbance, stiffness)

    @property
    def mechanisms(self) -> int:
        """How many there are, besides the rigid motions that are set apart."""
        return self._linkage.mechanisms

    @cached_property
    def stress_matrix(self) -> Sparse:
        """Guest's S, for the displacements of all nodes."""
        return self._linkage.stress_matrix(self.forces)

    @cached_property
    def tangent_stiffness(self) -> Sparse:
        """K = A Ĝ Aᵀ + S, for the displacements of all nodes. It needs the model's EA."""
        stiffness = self._solution._structure.model.stiffness
        if stiffness is None:
            raise InputError("missing_key", "The tangent stiffness needs 'EA'. Add it to the model.")
        return self._linkage.tangent_stiffness(self.forces, stiffness)

    @cached_property
    def _routes(self) -> Routes:
        return Routes(self._solution._state, self._solution._planar().spaces)

    def mechanisms_by(self, route: str) -> Floats:
        """(m, n, 2) a basis of the mechanisms in the plane, by the route "airy", "williot" or "sliding"."""
        if route not in ("airy", "williot", "sliding"):
            raise InputError("invalid_option", f"The route is {wording.quoted(route)}. Give airy, williot or sliding.")
        return getattr(self._routes, route)()

    def to_dict(self) -> dict[str, Any]:
        counts = {"verdict": self.verdict, "mechanisms": self.mechanisms, "rigid_motions": self.rigid_motions}
        answer = {**self._answer(), **counts, "modes": [_plain(mode) for mode in self.modes]}
        if self.elastic_modes is not None:
            answer["elastic_modes"] = [_plain(mode) for mode in self.elastic_modes]
        if self.search is not None:
            answer["search"] = _plain(self.search)
        if self.displacements is not None and self.force_changes is not None:
            answer.update(displacements=self.displacements.tolist(), force_changes=self.force_changes.tolist())
        return answer

    def _summary(self) -> str:
        meaning = _MEANINGS[self.verdict] if self.forces.any() or not self.modes else "Neutral: it carries no force"
        parts = [f"{meaning}."]
        if self.mechanisms:
            parts.append(f"{wording.count(self.mechanisms, 'mechanism')}.")
        if self.rigid_motions:
            parts.append(f"Set apart: {wording.count(self.rigid_motions, 'rigid motion')}.")
        if self.elastic_modes and verdict(self.elastic_modes) == "unstable" != self.verdict:
            parts = [
                f"With EA it is unstable. With rigid bars it would be {meaning[0].lower()}{meaning[1:]}.",
                *parts[1:],
            ]
        elif self.elastic_modes:
            parts.append(f"With EA it is {verdict(self.elastic_modes)}.")
        return " ".join(parts)

    def report(self, rows: int | None = 40) -> list[Block]:
        solution = self._solution
        blocks: list[Block] = [
            text.heading(solution._loaded.title, solution._structure.model),
            Paragraph(self._summary()),
        ]
        for name, modes in (("mode", self.modes), ("elastic mode", self.elastic_modes or [])):
            cells = [
                [
                    str(index),
                    wording.number(mode.stiffness * (mode.verdict != "neutral")),
                    mode.verdict,
                    *_culprits(mode),
                ]
                for index, mode in enumerate(modes[:rows])
            ]
            header = [name, "stiffness", "verdict", "stiffened most by", "weakened most by"]
            blocks += [Table(header, cells, {name, "stiffness"}, [""] * len(cells))] * bool(cells)
        if self.displacements is not None and self.force_changes is not None:
            sizes = norms(self.displacements)
            moved = np.sort(np.argsort(-sizes)[: np.count_nonzero(sizes > 1e-9 * largest(sizes))][:rows])
            cells = [[str(node), wording.vector(self.displacements[node])] for node in moved]
            blocks.append(Table(["node", "displacement"], cells, {"node"}, [""] * len(cells)))
            for bar in np.argsort(-np.abs(self.force_changes))[:1]:
                change = wording.number(float(self.force_changes[bar].round(9)))
                blocks.append(Paragraph(f"The largest change of force is {change}, in bar {bar}."))
        return [*blocks, *text.forces(solution, rows), *text.checked(self), *text.paragraphs(self.notes)]

    def _contents(self) -> Contents:
        from compas_gs.methods.stability.figures import StabilityFiles

        return StabilityFiles(self)


def _plain(record: Mode | Search) -> dict[str, Any]:
    return {key: value.tolist() if isinstance(value, np.ndarray) else value for key, value in record._asdict().items()}


def _culprits(mode: Mode) -> list[str]:
    """The bars, up to three, that add most to a mode's stiffness; and those that take most away."""
    found = []
    for shares in (mode.bar_stiffnesses, -mode.bar_stiffnesses):
        order = np.argsort(-(shares / (largest(shares) or 1.0)).round(9), kind="stable")[:3].tolist()
        bars = [bar for bar in order if shares[bar] > 1e-9 * largest(shares) + 1e-20]
        found.append(wording.named("bar", bars) if bars else "")
    return found
