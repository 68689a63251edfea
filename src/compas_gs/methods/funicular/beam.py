"""The reactions and bending moments of a beam or frame, given as one chain of straight pieces."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, largest, norms, unit_rows
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.methods.funicular.axis import Axis, default_axis, straightened
from compas_gs.methods.funicular.loading import Loading, distinct, divided
from compas_gs.methods.funicular.strings import Forces
from compas_gs.plain import Entry

GYRATION = 1 / 300
"""The radius of gyration of a slender beam, over its length. It decides only a warning."""


class Beam(NamedTuple):
    axis: Floats
    loads: Forces
    """In order along the axis, with each line load in pieces."""
    supports: Forces
    """The reactions, in the file's order."""
    couples: Floats
    """The anticlockwise moment of each support."""
    order: Ints
    """The supports along the axis."""
    points: Floats
    """(m, 3, 2) the start, middle and end of each short piece of the axis."""
    moments: Floats
    """(m, 3) the bending moment there. Sagging is positive, going along the axis from left to right."""
    degree: int
    """Of indeterminacy."""
    residual: float
    moved: float
    """How far a support or a hinge was moved, to lie on the axis."""
    movable: bool
    """Whether other loads could move it."""
    stretched_moment: float | None
    """The greatest size of a moment if the axis stretches, where that changes the moments much."""

    def extreme(self, sign: float) -> tuple[float, Floats]:
        """The greatest moment of one sign and its place, from the parabola over each piece."""
        start, middle, end = (sign * self.moments).T
        slope, bend = 4 * middle - 3 * start - end, 2 * (start - 2 * middle + end)
        curved = bend < -1e-12 * largest(self.moments)
        share = np.where(curved, (-slope / np.where(curved, 2 * bend, 1.0)).clip(0, 1), end > start)
        values = start + share * (slope + share * bend)
        best = int(values.argmax())
        first, _, last = self.points[best]
        return sign * float(values[best]), first + share[best] * (last - first)


def _unknowns(supports: Sequence[Entry]) -> tuple[Ints, Floats]:
    """For each reaction component: its support, and its force and couple."""
    rows = []
    for index, support in enumerate(supports):
        sliding = support["type"] in ("roller", "column")
        if not any(support.get("direction", [0, 1])) or ("direction" in support and not sliding):
            problem = "has a direction of zero" if sliding else f"is {support['type']}, which has no direction"
            raise InputError("invalid_value", f"supports[{index}] {problem}. Leave the key out.")
        line = [[*unit_rows(np.array(support.get("direction", [0, 1]), float)), 0]]
        rows += [(index, row) for row in (line if sliding else np.eye(3)[: 3 if support["type"] == "fixed" else 2])]
    return np.array([index for index, _ in rows]), np.array([row for _, row in rows], float)


def find_beam(data: Entry, loading: Loading) -> Beam:
    """The reactions and the bending moments of the beam of a file, by the force method.

    The reactions balance the loads, and leave no moment at a hinge. Those that this leaves open minimise ∫ M² ds,
    which is the complementary energy for equal EI (Castigliano's theorem of least work), and after that ∫ N² ds.
    """
    feet = np.array([entry["point"] for entry in data["supports"]], float)
    hinges = np.reshape(data.get("hinges", []), (-1, 2))
    corners = np.array(data["axis"], float) if "axis" in data else default_axis(np.concatenate([feet, hinges]), loading)
    corners = corners[norms(np.diff(corners, axis=0, prepend=np.inf)) > 1e-12 * largest(np.ptp(corners, axis=0))]
    if len(corners) < 2:
        raise InputError("no_structure", "The beam has no length. Move a load or a support, or give its 'axis'.")
    axis = Axis(straightened(corners if corners[0, 0] <= corners[-1, 0] else corners[::-1]))
    held = np.array([axis.station(point, f"supports[{index}]") for index, point in enumerate(feet)])
    hinged = np.array([axis.station(point, f"hinges[{index}]") for index, point in enumerate(hinges)])
    given, joints = np.concatenate([feet, hinges]), axis.at(np.concatenate([held, hinged]))
    joints = np.where(norms(joints - given)[:, None] <= 1e-12 * axis.length, given, joints)
    feet, hinges, moved = joints[: len(feet)], joints[len(feet) :], largest(norms(joints - given))
    for index, entry in enumerate(data["supports"]):
        if entry["type"] == "fixed" and (np.abs(hinged - held[index]) < 1e-6 * axis.length).any():
            raise InputError("invalid_value", f"supports[{index}] is fixed, and has a hinge on it. Make it a pin.")
    loads, loaded, cuts = _place(loading, axis, np.concatenate([held, hinged]))
    owners, units = _unknowns(data["supports"])
    units[:, 2] *= axis.length
    # One column for each reaction component, and a last one for the loads.
    actions = Forces.joined(Forces(feet[owners], units[:, :2]), loads)
    columns = np.concatenate([np.arange(len(owners)), np.full(len(loaded), len(owners))])
    origin, stations = axis.corners[0], np.concatenate([held[owners], loaded])
    wrenches = np.column_stack([actions.vectors, actions.moments(origin) + np.pad(units[:, 2], (0, len(loaded)))])

    def section(before: Floats, points: Floats) -> Floats:
        """(s, 3, columns) the force and the sagging moment at points, of all that acts before these stations."""
        behind = stations < before[:, None]
        sums = np.stack([behind[:, columns == c] @ wrenches[columns == c] for c in range(len(owners) + 1)], axis=2)
        arms = points - origin
        sums[:, 2] = (arms[:, :1] * sums[:, 1] - arms[:, 1:] * sums[:, 0] - sums[:, 2]) / axis.length
        return sums

    slack = 1e-9 * axis.length
    samples = np.column_stack([cuts[:-2:2], cuts[1::2], cuts[2::2]])
    inner = section((samples + [slack, 0, -slack]).ravel(), axis.at(samples.ravel()))
    equations = np.vstack([section(np.array([np.inf]), axis.corners[-1:])[0], section(hinged - slack, hinges)[:, 2]])
    # Simpson's rule is exact here, since a reaction's moment is linear over a piece and the loads' is a parabola.
    roots = np.sqrt(np.outer(samples[:, 2] - samples[:, 0], [1, 4, 1]) / axis.length).reshape(-1, 1)
    tangents = np.repeat(unit_rows(axis.at(samples[:, 2]) - axis.at(samples[:, 0])), 3, axis=0)
    bending, stretching = inner[:, 2] * roots, np.einsum("sj,sjc->sc", tangents, inner[:, :2]) * roots
    sizes, rank = _solve(equations, bending, stretching)
    residual = largest(equations @ sizes) / loads.size
    if residual > 1e-9:
        counts = f"{wording.count(len(owners), 'reaction component')} for {len(equations)} conditions"
        problem = f"No equilibrium: the supports let the loads move the beam. It has {counts}."
        raise EquilibriumError("no_equilibrium", f"{problem} Add a support, turn a roller or remove a hinge.")
    degree, rigid, stretched = len(owners) - rank, inner[:, 2] @ sizes, None
    if degree:
        elastic = inner[:, 2] @ _solve(equations, np.vstack([bending, GYRATION * stretching]), stretching)[0]
        if largest(elastic - rigid) > max(0.1 * largest(rigid), 2e-3 * loads.size):
            stretched = largest(elastic) * axis.length
    reactions = np.array([sizes[:-1][owners == index] @ units[owners == index] for index in range(len(feet))])
    reactions[np.abs(reactions) < 1e-12 * loads.size * np.array([1, 1, axis.length])] = 0.0
    moments = rigid.reshape(-1, 3) * axis.length
    moments[np.abs(moments) < 1e-11 * loads.size * axis.length] = 0.0
    supports, order = Forces(feet, reactions[:, :2]), np.argsort(held, kind="stable")
    couples, points, movable = reactions[:, 2], axis.at(samples), rank < len(equations)
    return Beam(
        axis.corners, loads, supports, couples, order, points, moments, degree, residual, moved, movable, stretched
    )


def _place(loading: Loading, axis: Axis, joints: Floats) -> tuple[Forces, Floats, Floats]:
    """The loads in order, their stations, and an even number of cuts between each two places where something acts."""
    forces = loading.forces.acting
    loaded = np.array([axis.loaded_station(*line) for line in zip(forces.points, forces.directions)])
    edges, x = loading.strips[:, :2].ravel(), axis.corners[:, 0]
    overrun = largest(edges.clip(x[0], x[-1]) - edges)
    if len(edges) and (np.diff(x).min() < -1e-9 * axis.length or overrun > 1e-9 * axis.length):
        raise InputError("invalid_value", "A line load needs an axis under all of it, that does not turn back in x.")
    marked = np.concatenate([axis.stations, joints, loaded, np.interp(edges, x, axis.stations)])
    breaks = distinct(marked, 1e-8 * axis.length)
    cuts = divided(breaks, 2 * np.ceil(8 * loading.spread * np.diff(breaks) / axis.length).clip(1))
    loaded, middles = breaks[np.abs(loaded[:, None] - breaks).argmin(axis=1)], (cuts[1:] + cuts[:-1]) / 2
    places = axis.at(middles)
    sizes = loading.intensity(places[:, 0]) * np.diff(axis.at(cuts)[:, 0]) + loading.weight * np.diff(cuts)
    pieces = Forces.downward(places[:, 0], places[:, 1], sizes).pick(sizes != 0)
    stations = np.concatenate([loaded, middles[sizes != 0]])
    if not len(stations):
        raise InputError("no_structure", "No load acts on the beam. Give loads or line_loads.")
    order = np.argsort(stations, kind="stable")
    return Forces.joined(forces, pieces).pick(order), stations[order], cuts


def _solve(equations: Floats, bending: Floats, stretching: Floats) -> tuple[Floats, int]:
    """Minimise |equations x|; among those x, |bending x|; and among those, |stretching x|.

    Parameters
    ----------
    equations, bending, stretching : (rows, components + 1)
        A column for each reaction component, and a last one for the loads.

    Returns
    -------
    x, whose last entry is 1, and the rank of the equations.
    """
    sizes = np.eye(equations.shape[1])[-1]
    free, ranks = np.eye(len(sizes))[:, :-1], []
    for rows in (equations, bending, stretching):
        left, values, right = np.linalg.svd(rows @ free, full_matrices=len(rows) < free.shape[1])
        rank = int((values > 1e-9).sum())
        sizes = sizes - free @ right[:rank].T @ (left[:, :rank].T @ (rows @ sizes) / values[:rank])
        free = free @ right[rank:].T
        ranks.append(rank)
        if not free.size:
            break
    return sizes, ranks[0]
