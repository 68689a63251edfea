"""The words and the table of a vault."""

from __future__ import annotations

import math
from collections.abc import Iterator

from compas_gs.methods.vault.result import Vault
from compas_gs.methods.vault.stresses import Stress, Stresses
from compas_gs.operation.study_views import StudyReport
from compas_gs.plain import Rows
from compas_gs.report import Block
from compas_gs.wording import number

_CASES = {"dead": "under the dead load", "wind": "with wind"}


class VaultReport(StudyReport[Vault]):
    def summary(self) -> list[str]:
        """A failure comes first."""
        result = self.result
        buckles = result.buckling_factor is not None and result.buckling_factor <= 1
        lines = self._arch(buckles) if result._stresses is None else self._shell(result._stresses, buckles)
        values = {key: number(value, 4) for key, value in vars(result).items() if isinstance(value, float)}
        return [line.format(ends=result.ends, **values) for line in lines]

    def _arch(self, buckles: bool) -> Iterator[str]:
        if buckles:
            yield "Not safe: it buckles under its load."
        times = "" if self.result.buckling_factor is None else ", which is {buckling_factor} times its load"
        yield "With {ends} ends it buckles at {buckling_load} per unit of span" + times + "."
        yield "χ = q l³ / EI = {chi}, for the whole span and EI at the springing; γ = {gamma}."

    def _shell(self, stresses: Stresses, buckles: bool) -> Iterator[str]:
        result, second, size = self.result, stresses.second_order, -stresses.compression.stress
        fc = result._given.data.get("strength", math.inf)
        if buckles:
            yield "Not safe: it buckles under its dead load."
        elif size > fc:
            yield f"Not safe: a compression of {number(size, 4)} exceeds the strength, fc = {number(fc)}."
        elif second is not None and -second["stress"] > fc:
            yield f"Not safe: to second order, the compression exceeds the strength, fc = {number(fc)}."
        for word, worst in (("compression", stresses.compression), ("tension", stresses.tension)):
            if worst is None:
                yield f"There is no {word}."
            else:
                yield f"The greatest {word} is a stress of {number(worst.stress, 4)}, {self._where(worst)}."
        if fc < math.inf:
            yield "The strength is {stress_factor} times the greatest compression."
        if second is not None:
            low, high = (number(value, 4) for value in second.values())
            yield f"To second order, on the deflected shape, the stresses reach {low} and {high}."
        loads = "{buckling_pressure} against {load} per unit of plan area"
        yield "With {ends} ends it buckles at {buckling_factor} times its dead load: " + loads + "."
        inertia = "I is {inertia_crown}, or {inertia_crown_formula} by Dieste's formula"
        yield "At the crown the wave is {developed_width} long, and " + inertia + "."
        ratios = "So γ = {gamma}, ν = {nu} and χ = {chi}."
        yield "At the springing I is {inertia_support} and the slope {springing_angle}°. " + ratios
        if result._wind is not None:
            wave = "in the wave, but not in its middle third" if result.within_wave else "outside the wave"
            taken = "" if result.thrust_zone is None else " It takes up {thrust_zone} of the wave's depth."
            yield f"Under wind the thrust zone lies {'in the middle third' if result.middle_third else wave}.{taken}"

    def _where(self, worst: Stress) -> str:
        if worst.case == "funiculars":
            return "at the springing of the flattest funicular"
        span = self.result._given.data["span"]
        end = "a" if worst.case == "dead" else "the windward" if 2 * worst.x <= span else "the leeward"
        distance = min(worst.x, span - worst.x)
        place = f"{number(distance, 3)} from {end} springing" if distance else f"at {end} springing"
        fibre = "through the section" if worst.face == "both" else f"in the {worst.face} fibre"
        return f"{_CASES[worst.case]}, {fibre} {place}"

    def table(self) -> Rows:
        answer = self.result._answer().items()
        return [["quantity", "value"], *([key, value] for key, value in answer if not isinstance(value, (list, dict)))]

    def details(self, rows: int | None) -> list[Block]:
        return []
