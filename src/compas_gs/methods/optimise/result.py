"""The results of `optimise` and `explore`."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Optional

import numpy as np

from compas_gs.core.arrays import Floats
from compas_gs.methods.optimise.mechanisms import mechanisms_without, verdict_on
from compas_gs.methods.optimise.notes import in_words
from compas_gs.methods.optimise.search import Design, Run
from compas_gs.methods.truss.result import Solution
from compas_gs.operation.result import frozen
from compas_gs.plain import Entry


@dataclass(frozen=True, eq=False, repr=False)
class Optimised(Solution):
    """The solution at a local minimum of the volume. With no strengths given, the volume is Σ |F| L.

    Attributes
    ----------
    areas : (bars,)
        The least that carries each bar's worst force.
    """

    areas: Floats
    _run: Run
    _before: Floats
    """The nodes as they were given."""
    _stranded: list[int]
    """The bars that fixed nodes hold outside the outline."""
    _broken: Optional[str]
    """A rule that the start does not keep."""
    _load_factors: dict[str, Optional[float]]

    @property
    def converged(self) -> bool:
        """Whether it keeps every rule, and no small move lowers the volume. A distant design may still do better."""
        return self._run.converged

    @property
    def volume(self) -> float:
        """The sum of each bar's area times its length."""
        return self._run.end.volume

    @property
    def start_volume(self) -> Optional[float]:
        """Of the first shape, or of the nearest one that is in equilibrium."""
        return self._run.start and self._run.start.volume

    @property
    def active(self) -> list[str]:
        """The constraints that hold the optimum back."""
        return [in_words([limit]) for limit in self._run.active]

    @property
    def checks(self) -> Entry:
        """The mechanisms, with and without the idle bars, whether the forces stiffen them, and the other cases."""
        return copy.deepcopy(self._checks)

    @cached_property
    def _checks(self) -> Entry:
        return {
            "verdict": verdict_on(self),
            "idle_bars": np.flatnonzero(self.areas == 0).tolist(),
            "mechanisms_without_them": mechanisms_without(self, self.areas == 0),
            "load_factors": self._load_factors,
        }

    def _answer(self) -> Entry:
        start, history = self._run.start, list(self._run.history)
        drawn = start and {"nodes": start.nodes.tolist(), "forces": start.forces[0].tolist(), "volume": start.volume}
        search = {
            "converged": self.converged,
            "iterations": len(history),
            "volume": self.volume,
            "ratio": start and (self.volume / start.volume if start.volume else 1.0),
            "start": drawn,
            "history": history,
            "active": self.active,
            "areas": self.areas.tolist(),
        }
        return {**super()._answer(), "optimisation": search, "checks": self.checks}


@dataclass(frozen=True, eq=False, repr=False)
class Explored(Solution):
    """The best design of the last generation, or the one picked, with the shortlist that it is from."""

    _start: Design
    _shortlist: list[Design]
    _pick: int
    _best_scores: list[float]
    """That of each generation."""

    @property
    def generation(self) -> int:
        """How many have been bred."""
        return len(self._best_scores)

    @property
    def designs(self) -> list[Floats]:
        """The nodes of each design of the shortlist, the best first."""
        return [frozen(design.nodes) for design in self._shortlist]

    @property
    def scores(self) -> list[float]:
        """The volume of each over that of the start."""
        return [design.volume / self._start.volume for design in self._shortlist]

    def _answer(self) -> Entry:
        exploration = {
            "generation": self.generation,
            "picked": self._pick,
            "score": self.scores[self._pick],
            "start_volume": self._start.volume,
            "best_scores": list(self._best_scores),
            "shortlist": [
                {"nodes": design.nodes.tolist(), "forces": design.worst_forces.tolist(), "score": score}
                for design, score in zip(self._shortlist, self.scores)
            ],
        }
        return {**super()._answer(), "exploration": exploration}
