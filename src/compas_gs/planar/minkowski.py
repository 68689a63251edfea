"""The Minkowski sum of the form and Maxwell's force diagram: a rectangle of area |T| L on each bar."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Ints, largest, norms
from compas_gs.planar.figure import Spaces
from compas_gs.statics.state import State


class Minkowski(NamedTuple):
    """One rectangle per bar, or per piece of a bar that is crossed. Each corner is a node plus a force point."""

    bars: Ints
    form: Floats
    """(r, 4, 2) the node in each corner."""
    force: Floats
    """(r, 4, 2) the force point in each corner."""
    areas: Floats
    """T L of each piece. They add up to the load path in tension less that in compression."""

    @classmethod
    def of(cls, state: State, spaces: Spaces, slopes: Floats) -> Minkowski:
        """The rectangle on a bar has the bar's ends, each plus the two force points beside it (Konstantatou 2019).

        Parameters
        ----------
        slopes : (spaces, 2)
            The gradient of the stress function over each space: the points of Maxwell's figure.
        """
        layout, points = spaces.embedding.layout, spaces.points(state.frame.nodes)
        edges = np.flatnonzero(layout.members < len(state.forces))
        bars, ends = layout.members[edges], layout.origins.reshape(-1, 2)[edges]
        # Extra nodes are put back on their bars, so that the pieces of a bar add up to it exactly.
        roots, units = state.frame.nodes[state.frame.bars[bars, :1]], state.frame.units[bars, None]
        form = roots + ((points[ends[:, [0, 1, 1, 0]]] - roots) * units).sum(axis=2, keepdims=True) * units
        force = slopes[spaces.embedding.spaces.reshape(-1, 2)[edges][:, [0, 0, 1, 1]]]
        # Either sign gives a Minkowski sum. This one moves the rectangles apart, so that fewer overlap.
        centres = form.mean(axis=1) - state.frame.nodes.mean(axis=0), force.mean(axis=1)
        sign = 1 if (centres[0] * (centres[1] - centres[1].sum(axis=0) / max(len(bars), 1))).sum() >= 0 else -1
        return cls(bars, form, sign * force, state.forces[bars] * norms(form[:, 1] - form[:, 0]))

    def blended(self, blend: float) -> Floats:
        """The corners on the way from the form (0) to a force diagram of the same size (1)."""
        if len(self.bars) == 0:
            return self.form
        form, force = (points.reshape(-1, 2) for points in (self.form, self.force))
        scale = largest(np.ptp(form, axis=0)) / (largest(np.ptp(force, axis=0)) or 1.0)
        return (1 - blend) * self.form + blend * (scale * (self.force - force.mean(axis=0)) + form.mean(axis=0))
