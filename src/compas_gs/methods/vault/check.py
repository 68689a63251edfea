"""A vault again, from the user's file, as a frame of beam elements."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array
from compas_gs.methods.vault.check_frame import ArchFrame
from compas_gs.plain import Entry

ELEMENTS = 600
LIMIT = 0.01
"""Between two different divisions of the same arch."""


class GivenVault:
    """The sections are taken at the nodes and the middles of the elements, in turn."""

    def __init__(self, data: Entry) -> None:
        self.data, self.fixed, even = data, data.get("ends", "fixed") == "fixed", np.linspace(0, 1, ELEMENTS + 1)
        ends = even**2 / (even**2 + (1 - even) ** 2)
        self.shares = np.interp(np.arange(2 * ELEMENTS + 1) / 2, np.arange(ELEMENTS + 1), ends)
        self.shape, self.rise = 4 * self.shares * (1 - self.shares), float(data["rise"])
        if "EI" in data:
            self.flexural = np.full(ELEMENTS, float(data["EI"]))
            return
        if "crown" in data:
            y, rises = np.array(data["crown"], float).T + [[0], [data["rise"]]]
            y = y * data["width"] / np.ptp(y)
        else:
            y = np.linspace(0, data["width"], 201)
            rises = data["rise"] + data["wave"] * (np.sin(np.pi * y / data["width"]) ** 2 - 0.5)
        self.rises, self.rise = rises, float(np.average((rises[1:] + rises[:-1]) / 2, weights=np.diff(y)))
        cosines = np.cos(np.arctan(4 * self.rise / data["span"] * (1 - 2 * self.shares)))
        z = np.outer(self.shape * cosines, rises - self.rise)
        a, b, lengths = z[:, :-1], z[:, 1:], np.hypot(np.diff(y), np.diff(z))
        half, centres = data["thickness"] / 2 * np.diff(y) / lengths, np.average((a + b) / 2, 1, lengths)
        self.areas = data["thickness"] * lengths.sum(axis=1)
        self.inertias = self.areas * (np.average((a * a + a * b + b * b + half**2) / 3, 1, lengths) - centres**2)
        self.fibres = np.array([(np.maximum(a, b) + half).max(axis=1), (np.minimum(a, b) - half).min(axis=1)]) - centres
        self.heights = self.rise * self.shape + centres / cosines
        self.flexural = data["E"] * self.inertias[1::2]

    def buckling(self, load: float) -> Check:
        """Of the parabola under a uniform load, with an axis that does not stretch."""
        span = self.data["span"]
        nodes = np.column_stack([span * self.shares, self.rise * self.shape])[::2]
        steps = np.diff(nodes, axis=0)
        pushes = span**2 / (8 * self.rise) * np.hypot(*steps.T) / steps[:, 0]
        factor = ArchFrame(nodes, np.full(ELEMENTS, np.inf), self.flexural, self.fixed).buckling_factor(pushes)
        return Check("the buckling load", abs(load / factor - 1), LIMIT)

    def _fibre_stresses(self, wind: float, order: int) -> Array:
        """(2, nodes) in the top and the bottom fibre."""
        data, nodes = self.data, np.column_stack([self.data["span"] * self.shares, self.heights])[::2]
        frame = ArchFrame(nodes, data["E"] * self.areas[1::2], self.flexural, self.fixed)
        (dx, dz), left = np.diff(nodes, axis=0).T, self.shares[1::2] < 0.5
        pressures = wind * data["width"] * np.where(left, data.get("windward", 0.7), data.get("leeward", -1.0))
        weights = data.get("load", 0.0) * data["width"] * dx
        weights = weights + data.get("unit_weight", 0.0) * self.areas[1::2] * np.hypot(dx, dz)
        loads = np.column_stack([np.convolve(part, [0.5, 0.5]) for part in (pressures * dz, -pressures * dx - weights)])
        tensions, moments = frame.forces(loads)
        if order == 2:
            tensions, moments = frame.forces(loads, tensions)
        axial = np.interp(self.shares[::2], self.shares[1::2], tensions) / self.areas[::2]
        return axial - np.append(moments[0], moments[1, -1]) * self.fibres[:, ::2] / self.inertias[::2]

    def stresses(self, answer: Entry) -> Iterator[Check]:
        """Each listed stress is fibres at its place, and `stress` and `tension` are the worst of every case."""
        data, listed, claim = self.data, answer["stresses"], "the stresses"
        half = answer["load"] * data["span"] / 2
        funicular = -float(np.hypot(half, half * data["span"] / (4 * self.rises.min()))) / data["thickness"]
        worst = [funicular, 0.0]
        cases = {"dead": 0.0, **({"wind": data["wind"]} if "wind" in data else {})}
        for case, wind in cases.items():
            for order in sorted({1} | {entry["order"] for entry in listed if entry["case"] == case}):
                fibres = self._fibre_stresses(wind, order)
                entries = [entry for entry in listed if (entry["case"], entry["order"]) == (case, order)]
                yield _agree(claim, fibres, entries, self.shares[::2] * data["span"], LIMIT * order)
                if order == 1:
                    worst = [min(worst[0], fibres.min()), max(worst[1], fibres.max())]
        error = np.abs(np.subtract(worst, [answer["stress"], answer["tension"]])).max() / np.abs(worst).max()
        yield Check(claim, float(error), LIMIT)

    def total_load(self, loads: Array) -> Check:
        """The (n, 3) loads on the funiculars add up to the given load and the shell's weight."""
        data = self.data
        lengths = np.hypot(np.diff(self.shares[::2]) * data["span"], np.diff(self.shape[::2]) * self.rise)
        wanted = data.get("load", 0.0) * data["span"] * data["width"]
        wanted += data.get("unit_weight", 0.0) * float(self.areas[1::2] @ lengths)
        return Check("the loads", abs(float(loads[:, 2].sum()) / wanted + 1), 1e-3)

    def thrust_zone(self, load: float, x: Array, heights: Array, share: float) -> Check:
        """The line is a line of thrust through both springings, takes up this share of the wave, and none takes less.

        Each offset is monotonic in the thrust, so that a least share among its neighbours is the least of all.
        """
        data, span, (low, high) = self.data, self.data["span"], (self.rises.min(), self.rises.max())
        shape = 4 * x / span * (1 - x / span)
        z = (low + high) / 2 * shape
        middles, levels = (x[1:] + x[:-1]) / 2, (z[1:] + z[:-1]) / 2
        pressures = data["wind"] * np.where(middles < span / 2, data.get("windward", 0.7), data.get("leeward", -1.0))
        fx, fz = pressures * np.diff(z), -(pressures + load) * np.diff(x)
        pushed, lifted, turned = (np.cumsum(part) for part in (fx, fz, middles * fz - levels * fx))
        moments = (x[1:] * (lifted + turned[-1] / span - lifted[-1]) - turned)[:-1]
        pushed, inner = pushed[:-1], slice(1, -1)
        thrust = float((moments - pushed * heights[inner]) @ heights[inner] / (heights[inner] @ heights[inner]))

        def taken(trial: float) -> float:
            if (trial + pushed).min() <= 0:
                return np.inf
            return float(np.abs((moments / (trial + pushed) - z[inner]) / shape[inner]).max()) * 2 / (high - low)

        step, unit = 1e-3 * (abs(thrust) + np.abs(pushed).max()), max(share, 1.0)
        errors = [abs(taken(thrust) - share) / unit]
        if share * (high - low) < low + high:
            errors.append((share - min(taken(thrust - step), taken(thrust + step))) / unit)
        return Check("the thrust zone", float(np.max(errors)), 1e-3)


def _agree(claim: str, fibres: Array, entries: Sequence[Entry], x: Array, limit: float) -> Check:
    """The least and the greatest of the entries are those of the frame, and lie where it has them."""
    sizes = [entry["stress"] for entry in entries] or [np.nan]
    errors = [abs(min(sizes) - fibres.min()), abs(max(sizes) - fibres.max())]
    errors += [abs(np.interp(at["x"], x, fibres[int(at["face"] == "bottom")]) - at["stress"]) for at in entries]
    return Check(claim, float(np.max(errors) / np.abs(fibres).max()), limit)
