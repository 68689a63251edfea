"""The words of `stress-field`."""

from __future__ import annotations

import numpy as np

from compas_gs import wording
from compas_gs.methods.stress_field.result import StressField
from compas_gs.operation.study_views import StudyReport
from compas_gs.operation.views import sense, table
from compas_gs.plain import Cell, Rows
from compas_gs.report import Block
from compas_gs.wording import number

_WALL = "A stress field is a safe lower bound on the collapse load, given enough ductility. It is not a code check."
_BLOCK = (
    "In a block, equilibrium is shown for the resultants, and not at every point: the transverse stress in the "
    "struts is not found. So the factor is no proven lower bound on the collapse load, and it relies on ductility "
    "and on steel against splitting. It is not a code check."
)


class StressFieldReport(StudyReport[StressField]):
    def summary(self) -> list[str]:
        result, where = self.result, wording.series(self.result.critical)
        name, bound = ("strut-and-tie model", _BLOCK) if result._is_block else ("stress field", _WALL)
        if not result.load_factor:
            return [f"Found no {name} that fits, even under slight loads. The search failed at {where}."]
        steel = "the steel given" if result.steel == "given" else "unlimited steel"
        limit = f"With {steel}, one fits at {rounded_down(result.load_factor)} times the loads"
        limit += f", held back by {where}." if result.critical else "."
        if result.solution is None:
            return [f"The best {name} that was found does not fit under these loads.", limit, bound]
        if result.steel == "given":
            return [f"The {name} fits, with the steel given.", limit, bound]
        lengths = result.solution._loaded.model.lengths
        volume = number(sum(tie["area"] * lengths[tie["bar"]] for tie in result.ties), 4)
        if result.ties or any("steel_area" in entry for entry in result.bearings):
            limit += " The steel listed is only enough for the loads as given:"
            limit += " give it as `reinforcement` for its capacity."
        return [f"The {name} fits. Its ties need a steel volume of {volume}.", limit, bound]

    def table(self) -> Rows:
        struts, ties = ({entry["bar"]: entry for entry in own} for own in (self.result.struts, self.result.ties))
        rows: list[list[Cell]] = []
        for bar, force in enumerate(self.result.forces or ()):
            strut = struts.get(bar, {})
            sizes = [strut.get(key) for key in ("width", "area", "stress")]
            rows.append([bar, sense(force), force, *sizes, ties.get(bar, {}).get("area"), strut.get("node")])
        return [["bar", "state", "force", "width", "strut area", "stress", "steel area", "within node"], *rows]

    def details(self, rows: int | None) -> list[Block]:
        """The short struts within nodes are listed only with all rows."""
        header, *bars = self.table()
        bars = [row for row in bars if row[-1] is None or rows is None]
        keys = ("member", "force", "width", "area", "steel_area")
        bearings = [[entry.get(key) for key in keys] for entry in self.result.bearings]
        return [
            *table(list(map(str, header)), bars, [str(row[1]) for row in bars], rows),
            *table(["bearing", *keys[1:4], "steel to hang it"], bearings, ["external"] * len(bearings), rows),
        ]


def rounded_down(factor: float) -> str:
    """A lower bound to four digits, which is still one."""
    last = 10 ** (np.floor(np.log10(factor or 1.0)) - 3)
    return number(float(np.floor(factor / last * (1 + 1e-6)) * last), 4)
