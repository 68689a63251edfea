"""The stresses of a Gaussian vault in each case of load."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats
from compas_gs.methods.vault.bending import Rib, Stress
from compas_gs.methods.vault.gaussian import Gaussian
from compas_gs.plain import Entry


class Stresses(NamedTuple):
    x: Floats
    fibres: Floats
    """(2 cases, stations) to first order, in the top and the bottom fibre of each case."""
    entries: list[Stress]
    """That of the funiculars, and then the least and the greatest of each order and case."""

    @property
    def compression(self) -> Stress:
        """The greatest, to first order."""
        return min((entry for entry in self.entries if entry.order == 1), key=lambda entry: entry.stress)

    @property
    def tension(self) -> Stress | None:
        greatest = max((entry for entry in self.entries if entry.order == 1), key=lambda entry: entry.stress)
        return greatest if greatest.stress > 0 else None

    @property
    def under_dead_load(self) -> float:
        return min(entry.stress for entry in self.entries if entry.order == 1 and entry.case != "wind")

    @property
    def second_order(self) -> dict[str, float] | None:
        sizes = [entry.stress for entry in self.entries if entry.order == 2]
        return {"stress": min(self.entries[0].stress, *sizes), "tension": max(*sizes, 0.0)} if sizes else None


def find_stresses(data: Entry, shape: Gaussian, load: float, pressures: Sequence[float], buckles: bool) -> Stresses:
    """To first order; and to second, unless the vault `buckles` or some case has no such state.

    Parameters
    ----------
    load
        Per unit of plan area, with the mean weight of the shell.
    pressures : (2,)
        Of the wind, on the windward half and the leeward.
    """
    rib = Rib(shape, data["E"], data.get("ends", "fixed") == "fixed")
    cases = {"dead": (0.0, 0.0), "wind": pressures} if "wind" in data else {"dead": (0.0, 0.0)}
    loads = [rib.loads(data.get("load", 0.0), data.get("unit_weight", 0.0), *pair) for pair in cases.values()]
    first, entries = [rib.stresses(case) for case in loads], [Stress(-shape.stress(load), 0.0, "both", "funiculars", 1)]
    second = [] if buckles else [fibres for case in loads if (fibres := rib.second_order(case)) is not None]
    for order, states in enumerate((first, second), 1):
        if len(states) == len(cases):
            entries += [entry for case, fibres in zip(cases, states) for entry in rib.extremes(fibres, case, order)]
    return Stresses(rib.x, np.concatenate(first), entries)
