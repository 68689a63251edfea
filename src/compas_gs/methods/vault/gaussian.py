"""Dieste's Gaussian vault: a row of parabolas whose rise follows a wave (Larsen 2017, 1.4)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Ints, cross, largest, norms
from compas_gs.errors import InputError
from compas_gs.methods.funicular.strings import Forces
from compas_gs.plain import Entry


class Wind(NamedTuple):
    """The line of thrust that keeps nearest to the middle of the wave, with the wind from the left."""

    axis: Floats
    depths: Floats
    """Of the wave, at each point of the axis."""
    offsets: Floats
    """Of the line, upwards from the axis."""
    share: float | None
    """Of the wave's depth that the lines for both winds take up, at worst. None if there is no wave, or no line."""


class Sections(NamedTuple):
    """Of the wave, at some places along the span."""

    length: Floats
    """Developed."""
    inertia: Floats
    height: Floats
    """Of the centroid, above the springings."""
    top: Floats
    bottom: Floats
    """The furthest fibres, upwards from the centroid."""


class Mesh(NamedTuple):
    """A row of funiculars, each with its nodes in order along the span."""

    nodes: Floats
    bars: Ints
    forces: Floats
    faces: Ints
    weights: Floats
    """On each node."""
    ends: Ints
    """The nodes at the springings."""


class Gaussian(NamedTuple):
    span: float
    thickness: float
    across: Floats
    """Places across the width."""
    rises: Floats
    """At the crown, for each of them."""

    @classmethod
    def of(cls, data: Entry) -> Gaussian:
        """The wave is one cosine of the given height, or else the points of `crown`, above the mean `rise`."""
        if "crown" in data:
            places, heights = np.array(data["crown"], float).T
            if np.diff(places).min() <= 0 or abs(np.ptp(places) - data["width"]) > 1e-3 * data["width"]:
                raise InputError("invalid_value", "The points of 'crown' must run across the whole width, in order.")
            places = (places - places[0]) / np.ptp(places) * data["width"]
            across = np.unique(np.concatenate([places, np.linspace(0, data["width"], 241)]))
            waves = np.interp(across, places, heights)
        else:
            across = np.linspace(0, data["width"], 241)
            waves = -data["wave"] / 2 * np.cos(2 * np.pi * across / data["width"])
        if (data["rise"] + waves).min() <= 1e-6 * data["rise"]:
            problem = f"The wave reaches {-waves.min():g} below a rise of {data['rise']:g}, so its trough has no rise."
            raise InputError("invalid_value", f"{problem} Give a smaller wave or a larger rise.")
        return cls(data["span"], data["thickness"], across, data["rise"] + waves)

    @property
    def width(self) -> float:
        return float(self.across[-1])

    @property
    def wave(self) -> float:
        return float(np.ptp(self.rises))

    @property
    def mean_rise(self) -> float:
        return float((self.rises[1:] + self.rises[:-1]) @ np.diff(self.across)) / (2 * self.width)

    def sections(self, shares: Floats) -> Sections:
        """The sections at right angles to the axis, each as thin rectangles between the places across.

        Parameters
        ----------
        shares : (n,)
            Of the span.

        Returns
        -------
        Arrays of (n,). The second moment of area is about the level axis through the centroid.
        """
        secants = np.hypot(1, 4 * self.mean_rise / self.span * (1 - 2 * shares))
        heights = np.outer(4 * shares * (1 - shares) / secants, self.rises)
        widths, climbs, middles = np.diff(self.across), np.diff(heights), (heights[:, 1:] + heights[:, :-1]) / 2
        lengths = np.hypot(widths, climbs)
        centroids = (middles * lengths).sum(axis=1) / lengths.sum(axis=1)
        levers, depths = middles - centroids[:, None], self.thickness * widths / lengths
        inertias = self.thickness * ((levers**2 + (climbs**2 + depths**2) / 12) * lengths).sum(axis=1)
        reach = (np.abs(climbs) + depths) / 2
        top, bottom = (levers + reach).max(axis=1), (levers - reach).min(axis=1)
        return Sections(lengths.sum(axis=1), inertias, centroids * secants, top, bottom)

    def dieste_inertia(self, share: float) -> float:
        """Larsen's eq. 5, in which h is the height of the wave from trough to crest."""
        length, height = self.sections(np.array([share])).length[0], 4 * share * (1 - share) * self.wave
        return float(length * self.thickness * height**2 / 8 + self.width * self.thickness**3 / 12)

    def weight(self, unit_weight: float) -> float:
        """Of the shell, per unit of plan area, on average."""
        if not unit_weight:
            return 0.0
        shares = (np.arange(200) + 0.5) / 200
        slopes = 4 * self.mean_rise / self.span * (1 - 2 * shares)
        surface = self.span * float((self.sections(shares).length * np.hypot(1, slopes)).mean())
        return unit_weight * self.thickness * surface / (self.span * self.width)

    def stress(self, load: float) -> float:
        """Without bending, at the springing of the flattest funicular. `load` is per unit of plan area."""
        return load * self.span / 2 * float(np.hypot(1, self.span / (4 * self.rises.min()))) / self.thickness

    def mesh(self, load: float, strips: int, segments: int) -> Mesh:
        """Each parabola of rise f carries its strip of width b alone, with the thrust q b l² / 8f."""
        y, shares = np.linspace(0, self.width, strips + 1), np.linspace(0, 1, segments + 1)
        rises = np.interp(y, self.across, self.rises)
        heights = np.outer(rises, 4 * shares * (1 - shares))
        nodes = np.stack(np.broadcast_arrays(self.span * shares, y[:, None], heights), 2)
        widths, lengths = (np.convolve(np.diff(axis), [0.5, 0.5]) for axis in (y, self.span * shares))
        thrusts = load * widths * self.span**2 / (8 * rises)
        forces = -thrusts[:, None] * norms(np.diff(nodes, axis=1)) / (self.span / segments)
        numbers = np.arange(nodes[..., 0].size).reshape(strips + 1, -1)
        bars = np.column_stack([numbers[:, :-1].ravel(), numbers[:, 1:].ravel()])
        faces = np.stack([numbers[:-1, :-1], numbers[:-1, 1:], numbers[1:, 1:], numbers[1:, :-1]], axis=2)
        weights, ends = load * np.outer(widths, lengths).ravel(), numbers[:, [0, -1]].ravel()
        return Mesh(nodes.reshape(-1, 3), bars, forces.ravel(), faces.reshape(-1, 4), weights, ends)

    def under_wind(self, load: float, windward: float, leeward: float) -> Wind:
        """Of the lines of thrust through both springings, that whose greatest offset over the wave's depth is least.

        Parameters
        ----------
        load
            Downward, per unit of plan area.
        windward, leeward
            The pressures at right angles to the two halves. Suction is negative.
        """
        from scipy.optimize import OptimizeResult, minimize_scalar

        shares = np.linspace(0, 1, 121)
        shape, rise = 4 * shares * (1 - shares), float(self.rises.min() + self.rises.max()) / 2
        axis, depths = np.column_stack([self.span * shares, rise * shape]), self.wave * shape
        steps, middles = np.diff(axis, axis=0), (axis[1:] + axis[:-1]) / 2
        pressures = np.where(middles[:, :1] < self.span / 2, windward, leeward)
        forces = Forces(middles, pressures * steps[:, ::-1] * [1, -1] - load * np.outer(steps[:, 0], [0, 1]))
        lift, turned = forces.moments(axis[-1]).sum() / self.span, np.cumsum([0.0, *forces.moments(axis[0])])

        def offsets(thrust: float) -> Floats:
            rays = forces.line + [thrust, lift]
            return (cross(axis, rays) - turned) / rays[:, 0]

        usual, lowest = forces.size * self.span / (8 * rise), -float(forces.line[:, 0].min())
        optimum: OptimizeResult = minimize_scalar(  # pyright: ignore[reportAssignmentType]
            lambda thrust: largest(offsets(thrust)[1:-1] / shape[1:-1]),
            bounds=(lowest + 1e-6 * usual, lowest + 3 * (usual + forces.size)),
            options={"xatol": 1e-10 * usual},
        )
        share = 2 * float(optimum.fun) / self.wave if self.wave > 1e-9 * rise else None
        return Wind(axis, depths, offsets(optimum.x), share)
