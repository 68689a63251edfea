"""The stresses of a Gaussian vault in each case of load, and the words for them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from compas_gs.methods.vault.bending import Rib, Stress
from compas_gs.methods.vault.gaussian import Gaussian
from compas_gs.notes import Note
from compas_gs.wording import number

_CASES = {"dead": "under the dead load", "wind": "with wind"}


class Stresses:
    """To first order; and to second, if the vault does not buckle and every case has such a state."""

    def __init__(
        self, data: Mapping[str, Any], shape: Gaussian, load: float, pressures: Sequence[float], buckles: bool
    ) -> None:
        rib = Rib(shape, data["E"], data.get("ends", "fixed") == "fixed")
        cases = {"dead": (0.0, 0.0), **({"wind": pressures} if "wind" in data else {})}
        loads = [rib.loads(data.get("load", 0.0), data.get("unit_weight", 0.0), *pair) for pair in cases.values()]
        self._span, self._strength, self._buckles = shape.span, data.get("strength", math.inf), buckles
        self.x, self.fibres = rib.x, [rib.stresses(case) for case in loads]
        self.entries = [Stress(-shape.stress(load), 0.0, "both", "funiculars", 1)]
        for case, fibres in zip(cases, self.fibres):
            self.entries += rib.extremes(fibres, case, 1)
        self.compression = min(self.entries, key=lambda entry: entry.stress)
        greatest = max(self.entries, key=lambda entry: entry.stress)
        self.tension = greatest if greatest.stress > 0 else None
        self.under_dead_load = min(entry.stress for entry in self.entries if entry.case != "wind")
        self.second_order: dict[str, float] | None = None
        second = [] if buckles else [fibres for case in loads if (fibres := rib.second_order(case)) is not None]
        if len(second) == len(cases):
            found = [entry for case, fibres in zip(cases, second) for entry in rib.extremes(fibres, case, 2)]
            sizes = [entry.stress for entry in (self.entries[0], *found)]
            self.entries, self.second_order = self.entries + found, {"stress": min(sizes), "tension": max(*sizes, 0.0)}

    def keys(self) -> dict[str, Any]:
        """Its part of the answer."""
        places = {"stress_at": self.compression, "tension_at": self.tension}
        return {
            "stress": self.compression.stress,
            "tension": 0.0 if self.tension is None else self.tension.stress,
            **{key: at and {"x": at.x, "face": at.face, "case": at.case} for key, at in places.items()},
            "second_order": self.second_order,
            "stresses": [entry._asdict() for entry in self.entries],
            "stress_factor": self._strength / -self.compression.stress if self._strength < math.inf else None,
        }

    def _where(self, worst: Stress) -> str:
        if worst.case == "funiculars":
            return "at the springing of the flattest funicular"
        end = "a" if worst.case == "dead" else "the windward" if 2 * worst.x <= self._span else "the leeward"
        distance = min(worst.x, self._span - worst.x)
        place = f"{number(distance, 3)} from {end} springing" if distance else f"at {end} springing"
        fibre = "through the section" if worst.face == "both" else f"in the {worst.face} fibre"
        return f"{_CASES[worst.case]}, {fibre} {place}"

    def sentences(self) -> Iterator[str]:
        """A failure comes first."""
        strength, second, size = self._strength, self.second_order, -self.compression.stress
        if self._buckles:
            yield "Not safe: it buckles under its dead load."
        elif size > strength:
            yield f"Not safe: a compression of {number(size, 4)} exceeds the strength of {number(strength)}."
        elif second is not None and -second["stress"] > strength:
            yield f"Not safe: to second order, the compression exceeds the strength of {number(strength)}."
        for word, worst in (("compression", self.compression), ("tension", self.tension)):
            if worst is None:
                yield f"There is no {word}."
            else:
                yield f"The greatest {word} is a stress of {number(worst.stress, 4)}, {self._where(worst)}."
        if strength < math.inf:
            yield f"The strength is {number(strength / size, 4)} times the greatest compression."
        if second is not None:
            low, high = (number(value, 4) for value in second.values())
            yield f"To second order, on the deflected shape, the stresses reach {low} and {high}."

    def warnings(self) -> Iterator[Note]:
        if self.tension is not None or (self.second_order or {}).get("tension"):
            problem = "The shell has tension, so it cracks unless it is reinforced."
            yield Note("warning", f"{problem} The stresses are those of the uncracked section.")
        if self.second_order is None:
            problem = "No state was found to second order: the vault is near or past buckling, or bends too far."
            yield Note("warning", f"{problem} Its stresses may be far greater than these.")
