"""The stresses in one wave of a Gaussian vault, in each case of load, as an elastic rib along its line of centroids.

The force and the moment at the first end are found by the force method: they close the gap that bending and axial
strain would open at the last end. To second order, the axial force also acts on the turned axis.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, cross, largest, norms
from compas_gs.methods.vault.gaussian import Gaussian
from compas_gs.plain import Entry

PIECES = 1000


class Stress(NamedTuple):
    """Tension is positive. With wind from the left, `x` is from the left end; wind from the right mirrors it."""

    stress: float
    x: float
    face: str
    """top or bottom; or both, without bending."""
    case: str
    """dead, wind (with the dead load) or funiculars."""
    order: int

    def place(self) -> Entry:
        return {"x": self.x, "face": self.face, "case": self.case}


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


class Rib:
    """Its pieces shorten towards the ends, where the wave dies out."""

    def __init__(self, shape: Gaussian, modulus: float, fixed: bool) -> None:
        shares = (1 - np.cos(np.linspace(0, np.pi, PIECES + 1))) / 2
        self._sections, self._modulus, self._width = shape.sections(shares), modulus, shape.width
        self.x = shape.span * shares
        self._axis = np.column_stack([self.x, self._sections.height])
        self._steps = np.diff(self._axis, axis=0)
        self._lengths, self._tangents = norms(self._steps), np.gradient(self._axis, shares, axis=0, edge_order=2)
        self._tangents /= norms(self._tangents)[:, None]
        self._areas = shape.thickness * self._sections.length
        self._weights, self._fixed = np.convolve(self._lengths, [0.5, 0.5]), fixed

    def loads(self, plan: float, unit_weight: float, windward: float, leeward: float) -> Floats:
        """(pieces, 2) from a load per unit of plan area, the shell's weight where it lies, and two pressures."""
        pressures = self._width * np.repeat([windward, leeward], PIECES // 2)[:, None]
        weights = plan * self._width * self._steps[:, 0] + unit_weight * _means(self._areas) * self._lengths
        return pressures * self._steps[:, ::-1] * [1, -1] - np.outer(weights, [0, 1])

    def stresses(self, loads: Floats) -> Floats:
        """(2, pieces + 1) in the top and the bottom fibre."""
        return self._fibres(*self._closed(*self._released(loads))[:2])

    def second_order(self, loads: Floats) -> Floats | None:
        """The same, by adding the moment of the axial force on the last deflection. None if that does not converge."""
        released = self._released(loads)
        axial, _, turns = self._closed(*released)
        pushes = _means(axial) * self._lengths
        for _ in range(400):
            before = turns
            axial, moments, turns = self._closed(released[0], released[1] + _sums(pushes * _means(turns)))
            if not largest(turns) < 0.3:
                break
            if largest(turns - before) <= 1e-8 * largest(turns):
                return self._fibres(axial, moments)
        return None

    def _released(self, loads: Floats) -> tuple[Floats, Floats]:
        """The tension and the sagging moment if the first end were free."""
        passed = _sums(loads)
        return -np.einsum("ia,ia->i", passed, self._tangents), _sums(cross(self._steps, _means(passed)))

    def _fibres(self, axial: Floats, moments: Floats) -> Floats:
        sections = self._sections
        return axial / self._areas - moments / sections.inertia * np.array([sections.top, sections.bottom])

    def _closed(self, axial: Floats, moments: Floats) -> tuple[Floats, Floats, Floats]:
        """Add the force and the moment at the first end that close the gap at the last, by virtual work.

        With m and n from a unit of each, the flexibility is ∫ (m mᵀ / EI + n nᵀ / EA) ds, and the gap is
        ∫ (m M / EI + n N / EA) ds. Between pins, statics gives the vertical force, and only the thrust is redundant.

        Parameters
        ----------
        axial, moments : (pieces + 1,)
            N and M, with the first end free.

        Returns
        -------
        The tension, the sagging moment and the rotation at each station, each (pieces + 1,).
        """
        (x, z), span = self._axis.T, self.x[-1]
        unit_moments = np.array([-z, x, np.full(len(x), span)])
        unit_axial = np.array([*-self._tangents.T, np.zeros(len(x))])
        bend, stretch = 1 / (self._modulus * self._sections.inertia), 1 / (self._modulus * self._areas)
        curved, strained = unit_moments * bend * self._weights, unit_axial * stretch * self._weights
        flexibility = curved @ unit_moments.T + strained @ unit_axial.T
        gaps = curved @ moments + strained @ axial
        if self._fixed:
            ends, first_turn = np.linalg.solve(flexibility, -gaps), 0.0
        else:
            lift = -moments[-1] / span
            ends = np.array([-(gaps[0] + flexibility[0, 1] * lift) / flexibility[0, 0], lift, 0.0])
            left = flexibility @ ends + gaps
            first_turn = (left[1] - left[2]) / span
        moments = moments + ends @ unit_moments
        turns = first_turn + _sums(_means(moments * bend) * self._lengths)
        return axial + ends @ unit_axial, moments, turns

    def extremes(self, stresses: Floats, case: str, order: int) -> list[Stress]:
        """The least and the greatest. Of places that are alike, the first is named."""
        extremes = []
        for sense in (-1, 1):
            worst = sense * stresses >= (sense * stresses).max() - 1e-7 * largest(stresses)
            station = int(worst.any(axis=0).argmax())
            face = "both" if worst[:, station].all() else "top" if worst[0, station] else "bottom"
            extremes.append(Stress(sense * float((sense * stresses).max()), float(self.x[station]), face, case, order))
        return extremes


def _means(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2


def _sums(values: Floats) -> Floats:
    return np.concatenate([np.zeros_like(values[:1]), np.cumsum(values, axis=0)])
