"""The result of `stress-field`."""

from __future__ import annotations

from typing import Any

from compas_gs import wording
from compas_gs.api._shared.study import Given, Rows, Study, sense, table
from compas_gs.api._solve.answer import structure_keys
from compas_gs.api._solve.form import Form
from compas_gs.api._solve.solution import Settings, Solution
from compas_gs.io.sources import Loaded
from compas_gs.model.model import Model
from compas_gs.planar.editing import holding
from compas_gs.report import Block
from compas_gs.sheet import Item
from compas_gs.statics.state import State, checked_state
from compas_gs.wording import number

BOUND = "A stress field is a safe lower bound on the collapse load, given enough ductility. It is not a code check."


class StressField(Study):
    """The lists hold the entries of the answer. They are empty unless the field is `feasible`."""

    def __init__(self, loaded: Loaded) -> None:
        super().__init__(Given(loaded.model.to_dict(), list(loaded.notes), loaded.path), "Stress field")
        self._loaded, self._bound = loaded, BOUND
        self.feasible: bool = False
        self.load_factor: float | None = 0.0
        """The greatest at which a field was found to fit."""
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

    def _conclude(self, state: State) -> None:
        model = holding(state.structure.model, state.forces)
        self.solution = Solution.of_state(
            Loaded(model, path=self._source), checked_state(model, state.forces), Settings()
        )
        pulled = enumerate(state.forces.tolist())
        self.ties = [{"bar": bar, "area": force / self._data["fy"]} for bar, force in pulled if force > 0]

    def _answer(self) -> dict[str, Any]:
        found = {
            "feasible": self.feasible,
            "load_factor": self.load_factor,
            "critical": self.critical,
            "bound": "lower",
        }
        if self.solution is None:
            return found
        lists = {key: getattr(self, key) for key in ("struts", "ties", "regions", "bearings", "overlaps", "fans")}
        return {**found, **structure_keys(self.solution._state), **lists, "residual": self.solution.residual}

    def _summary(self) -> list[str]:
        where = wording.series(self.critical)
        factor = number(self.load_factor or 0.0, 4)
        if self.solution is not None:
            lengths = self.solution._loaded.model.lengths
            steel = number(sum(tie["area"] * lengths[tie["bar"]] for tie in self.ties), 4)
            limit = [
                f"It was found to fit up to {factor} times the loads"
                + f", held back by {where}" * bool(self.critical)
                + "."
            ]
            return [
                f"The stress field fits. Its ties need a steel volume of {steel}.",
                *limit * bool(self.load_factor),
                self._bound,
            ]
        if self.load_factor:
            return [
                f"The stress field does not fit. It does at {factor} times the loads.",
                f"The concrete runs out at {where}.",
                self._bound,
            ]
        return [
            f"Found no stress field that fits, even under slight loads. The search failed at {where}.",
            self._bound,
        ]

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


def member_name(model: Model, member: int) -> str:
    external = member - len(model.bars)
    return f"load {external}" if external < len(model.loads) else f"reaction {external - len(model.loads)}"
