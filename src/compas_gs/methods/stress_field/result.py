"""The result of `stress-field`."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import equilibrium
from compas_gs.io.sources import Loaded
from compas_gs.legacy.answer import structure_keys
from compas_gs.legacy.form import Form
from compas_gs.legacy.result import Settings, Solution
from compas_gs.legacy.study import Given, Rows, Study, sense, table
from compas_gs.methods.stress_field import check
from compas_gs.methods.stress_field.notes import anchored, cut_ties, hangers, placed, sliding, unhung
from compas_gs.report import Block
from compas_gs.sheet import Item
from compas_gs.statics.independent import holding
from compas_gs.statics.state import State, checked_state
from compas_gs.wording import number

BOUND = "A stress field is a safe lower bound on the collapse load, given enough ductility. It is not a code check."
FRICTION = 0.5
FITS = 1 - 1e-7
"""The least load factor at which the loads fit. The rest is round-off."""
Lists = dict[str, list[dict[str, Any]]]
"""A field as the answer gives it: its `struts`, `ties`, `regions` and `bearings`."""


class StressField(Study):
    """The lists hold the entries of the answer. They are empty unless the field is `feasible`."""

    _bound = BOUND
    _kind = "lower"
    """What kind of bound on the collapse load the factor is."""
    _subject = "stress field"
    _given: check.Given
    _first: State
    """The elastic state of the sketch."""

    def __init__(self, loaded: Loaded) -> None:
        super().__init__(Given(loaded.model.to_dict(), list(loaded.notes), loaded.path), "Stress field")
        self._loaded = loaded
        self.feasible: bool = False
        self.load_factor: float = 0.0
        """The greatest at which a field was found to fit, with the `steel`."""
        self.steel: str = "given" if self._data.keys() & {"reinforcement", "hangers"} else "unlimited"
        """Whether the load factor is for the steel that was "given", or for "unlimited" steel."""
        self.limit_field: Lists = {}
        """The field under `load_factor` times the loads."""
        self.critical: list[str] = []
        """The nodes, struts and ties that hold that factor back."""
        self.solution: Solution | None = None
        """The strut-and-tie model of the resultants, as `solve` gives a structure."""
        self.struts: list[dict[str, Any]] = []
        self.ties: list[dict[str, Any]] = []
        self.regions: list[dict[str, Any]] = []
        self.bearings: list[dict[str, Any]] = []
        self.overlaps: list[dict[str, Any]] = []
        self.fans: list[dict[str, Any]] = []

    def _conclude(self, state: State, lists: Lists) -> None:
        """Take the field under the loads, and its resultants."""
        model = holding(state.structure.model, state.forces)
        self.solution = Solution.of_state(
            Loaded(model, path=self._source), checked_state(model, state.forces), Settings()
        )
        self.feasible = True
        self.struts, self.ties, self.regions, self.bearings = (
            lists[key] for key in ("struts", "ties", "regions", "bearings")
        )

    def _fields(self) -> list[tuple[Lists, float]]:
        """Each field of the answer, with its factor on the loads."""
        lists = {"struts": self.struts, "ties": self.ties, "regions": self.regions, "bearings": self.bearings}
        found = [(lists, 1.0)] if self.feasible else []
        return [*found, (self.limit_field, self.load_factor)] if self.limit_field else found

    def _warn(self, kinds: list[str]) -> None:
        """`kinds` say how each external force enters."""
        names = list(self._given.forces)
        fields, drawn = self._fields(), len(self._loaded.model.bars)
        self.notes.extend(sliding(fields, self._data.get("friction", FRICTION)))
        self.notes.extend(cut_ties(fields, self._first.forces[:drawn] / self._data["fy"]))
        self.notes.extend(hangers(fields, self.steel == "given"))
        self.notes.extend(unhung(names, kinds, self.feasible))
        self.notes.extend(placed(fields, self._given.steel or {}))
        self.notes.extend(anchored(fields, self._given))

    @abstractmethod
    def _field_checks(self) -> Iterator[Check]: ...

    def _checks(self) -> Iterator[Check]:
        """Where no field was found, only the sketch is drawn, and nothing is claimed but its equilibrium."""
        if self.solution is not None or not self.limit_field:
            state = self._first if self.solution is None else self.solution._state
            model, vectors = state.structure.model, np.concatenate(state.externals)
            at = [entry.node for entry in (*model.loads, *model.supports)]
            yield equilibrium(state.frame.nodes, model.bars, state.forces, at, vectors)
        yield from self._field_checks()

    def _answer(self) -> dict[str, Any]:
        found = {
            "feasible": self.feasible,
            "load_factor": self.load_factor,
            "steel": self.steel,
            "critical": self.critical,
            "bound": self._kind,
            "limit_field": self.limit_field,
        }
        if self.solution is None:
            return found
        lists = {key: getattr(self, key) for key in ("struts", "ties", "regions", "bearings", "overlaps", "fans")}
        return {**found, **structure_keys(self.solution._state), **lists, "residual": self.solution.residual}

    def _summary(self) -> list[str]:
        where, factor = wording.series(self.critical), rounded_down(self.load_factor)
        steel = "the steel given" if self.steel == "given" else "unlimited steel"
        name = self._subject
        if not self.load_factor:
            return [f"Found no {name} that fits, even under slight loads. The search failed at {where}."]
        limit = f"With {steel}, one fits at {factor} times the loads"
        limit += f", held back by {where}." if self.critical else "."
        if self.solution is None:
            return [f"The best {name} that was found does not fit under these loads.", limit, self._bound]
        if self.steel == "given":
            return [f"The {name} fits, with the steel given.", limit, self._bound]
        lengths = self.solution._loaded.model.lengths
        volume = number(sum(tie["area"] * lengths[tie["bar"]] for tie in self.ties), 4)
        sized = f"The {name} fits. Its ties need a steel volume of {volume}."
        if self.ties or any("steel_area" in entry for entry in self.bearings):
            limit += " The steel listed is only enough for the loads as given: give it with --steel for its capacity."
        return [sized, limit, self._bound]

    def _rows(self) -> Rows:
        struts, ties = ({entry["bar"]: entry for entry in entries} for entries in (self.struts, self.ties))
        rows: list[list[Any]] = [
            ["bar", "state", "force", "width", "strut area", "stress", "steel area", "within node"]
        ]
        for bar, force in enumerate([] if self.solution is None else self.solution.forces.tolist()):
            strut = struts.get(bar, {})
            sizes = [strut.get(key) for key in ("width", "area", "stress")]
            rows.append([bar, sense(force), force, *sizes, ties.get(bar, {}).get("area"), strut.get("node")])
        return rows

    def _details(self, rows: int | None) -> list[Block]:
        header, *body = self._rows()
        body = [row for row in body if row[-1] is None or rows is None]
        cells = [
            [entry["member"], entry["force"], entry.get("width"), entry["area"], entry.get("steel_area")]
            for entry in self.bearings
        ]
        bearings = table(
            ["bearing", "force", "width", "area", "steel to hang it"], cells, ["external"] * len(cells), rows
        )
        return [*table(header, body, [row[1] for row in body], rows), *bearings]

    def _items(self) -> list[Item]:
        """The sketch stays the form diagram, so that it can be changed and fitted again."""
        return [*Form(self._loaded)._contents().sheet().items, *super()._items()]


def rounded_down(factor: float) -> str:
    """A lower bound to four digits, which is still one."""
    last = 10 ** (np.floor(np.log10(factor or 1.0)) - 3)
    return number(float(np.floor(factor / last * (1 + 1e-6)) * last), 4)
