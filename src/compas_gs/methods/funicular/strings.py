"""Forces in a plane, their load line, and the strings of a funicular polygon."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Ints, Mask, cross, largest, norms, unit_rows
from compas_gs.plain import Entry

DOWN = np.array([0.0, -1.0])


class Forces(NamedTuple):
    """Forces in order, each with a point on its line of action."""

    points: Floats
    vectors: Floats

    @classmethod
    def joined(cls, *groups: Forces) -> Forces:
        return cls(*(np.concatenate([np.reshape(group[part], (-1, 2)) for group in groups]) for part in (0, 1)))

    @classmethod
    def downward(cls, x: Floats, y: Floats | float, sizes: Floats) -> Forces:
        return cls(np.column_stack([x, y + 0 * x]), sizes[:, None] * DOWN + 0.0)

    def pick(self, which: Ints | Mask | slice) -> Forces:
        return Forces(self.points[which], self.vectors[which])

    @property
    def acting(self) -> Forces:
        """Those that are not zero."""
        return self.pick(np.flatnonzero(self.vectors.any(axis=1)))

    def moments(self, about: Floats) -> Floats:
        """Of each force, anticlockwise."""
        return cross(self.points - about, self.vectors)

    @property
    def line(self) -> Floats:
        """The load line: the forces end to end, from the origin."""
        return np.concatenate([np.zeros((1, 2)), np.cumsum(self.vectors, axis=0)])

    @property
    def size(self) -> float:
        return float(norms(self.vectors).sum())

    @property
    def directions(self) -> Floats:
        """Unit vectors; down for a force of zero."""
        return np.where(self.vectors.any(axis=1, keepdims=True), unit_rows(self.vectors), DOWN)

    @property
    def parallel(self) -> bool:
        return largest(cross(self.directions, self.directions[:1])) < 1e-9


class Reduction(NamedTuple):
    """What forces amount to. `kind` is force, couple or equilibrium.

    `point` is on the line of a force, and `moment` is about the origin.
    """

    kind: str
    force: Floats
    point: Floats | None
    moment: float

    def entry(self) -> Entry:
        point = None if self.point is None else self.point.tolist()
        return {"kind": self.kind, "force": self.force.tolist(), "point": point, "moment": self.moment}


def reduced(forces: Forces) -> Reduction:
    """The resultant R = Σ Fᵢ, on the line of the points x at which Σ (pᵢ − x) × Fᵢ = 0; a couple if R is zero."""
    centre, total = forces.points.mean(axis=0), forces.vectors.sum(axis=0)
    moment = float(forces.moments(centre).sum())
    if norms(total) > 1e-12 * forces.size:
        point = centre + moment / norms(total) * unit_rows(total)[::-1] * [1, -1]
        return Reduction("force", total, point, moment + float(cross(centre, total)))
    if abs(moment) > forces.size * (1e-12 * largest(forces.points - centre) + 1e-15 * largest(forces.points)):
        return Reduction("couple", 0 * total, None, moment)
    return Reduction("equilibrium", 0 * total, None, 0.0)


def meet(point: Floats, direction: Floats, other: Floats, way: Floats) -> Floats | None:
    """Where two lines cross, unless they are parallel."""
    direction, way = unit_rows(direction), unit_rows(way)
    sine = float(cross(direction, way))
    return None if abs(sine) < 1e-9 else point + direction * cross(other - point, way) / sine


def corners(forces: Forces, pole: Floats, start: Floats) -> Floats:
    """Where the funicular polygon of a pole meets each line of action.

    String k carries the ray rₖ from the pole to the load line, and has about `start` the moment of the forces before
    it. So corner k is the point x on the line of force k at which (x − start) × rₖ = Σ (pᵢ − start) × Fᵢ, for i < k.

    Parameters
    ----------
    forces
        The n forces, in the order in which the polygon meets them.
    pole : (2,)
        With the load line starting at the origin.
    start : (2,)
        A point of the first string.

    Returns
    -------
    (n, 2), and NaN where a string is parallel to its force. If it lies along it, the corner is the force's own point.
    """
    rays, ways = (forces.line - pole)[:-1], forces.directions
    before = np.cumsum(forces.moments(start)) - forces.moments(start)
    gaps, sines = before - cross(forces.points - start, rays), cross(ways, rays)
    scale = largest(rays) + forces.size
    crossing, on_line = np.abs(sines) > 1e-11 * scale, np.abs(gaps) <= 1e-11 * scale * largest(forces.points - start)
    along = np.where(crossing, gaps / np.where(crossing, sines, 1.0), np.where(on_line, 0.0, np.nan))
    return forces.points + along[:, None] * ways


def trial_pole(forces: Forces, side: float = 1.0) -> Floats:
    """A pole whose rays cut the forces at good angles. For loads downwards, `side` 1 gives a hanging polygon."""
    line, ways = forces.line, forces.directions
    centre, reach = (line.min(axis=0) + line.max(axis=0)) / 2, 0.9 * largest(np.ptp(line, axis=0))
    main = ways[norms(forces.vectors).argmax()] if norms(line[-1]) < 0.2 * reach else line[-1]
    turns = np.radians([0, *(sign * angle for angle in range(15, 180, 15) for sign in (1, -1))])
    angles = np.arctan2(main[1], main[0]) + side * np.pi / 2 + turns
    poles = centre + reach * np.column_stack([np.cos(angles), np.sin(angles)])
    sines = np.abs(cross(unit_rows(line[None, :-1] - poles[:, None]), ways))
    sines = np.minimum(sines, np.abs(cross(unit_rows(line[None, 1:] - poles[:, None]), ways))).min(axis=1)
    return poles[np.minimum(sines, 0.6).argmax()]
