"""A wall in standard form: the same numbers however it was placed, mirrored or numbered, and in any units.

The search for a field is local, so where it ends can depend on the last digit of its data. It therefore runs on the
standard form, rounded, and only its result is brought to the exact one.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from compas_gs.core.arrays import Floats, Ints, largest, norms, unit_rows
from compas_gs.methods.stress_field.bearings import Bearing
from compas_gs.methods.stress_field.field import Field, Web
from compas_gs.methods.stress_field.forms import Complex, as_complex, as_points
from compas_gs.methods.stress_field.wall import IDLE, Pocket, Steel, Stop, Trial, Wall, on_grid
from compas_gs.statics.state import State


class Standard:
    """Lengths are in units of 4 area / perimeter, from the centroid, with x along a longest side of the hull.

    Forces are shares of the sketch's greatest. Nodes are numbered by their places, and members by their nodes.
    """

    def __init__(
        self, state: State, area: shapely.Polygon, bearings: Sequence[Bearing], steel: Steel, width: float, cover: float
    ) -> None:
        """`width` is that of a unit force, 1 / (fc t)."""
        model, count = state.structure.model, len(state.forces)
        self._size, self._origin = 4 * area.area / area.length, shapely.get_coordinates(area.centroid)[0]
        self._peak, self._width, self._bars = largest(norms(state.pulls)), width, model.bars
        area = shapely.transform(area, lambda points: (points - self._origin) / self._size)
        nodes, pulls = as_complex(state.frame.nodes - self._origin) / self._size, as_complex(state.pulls) / self._peak
        at = np.array([entry.node for entry in (*model.loads, *model.supports)])
        self._axis, self._mirrored = _frame(area, nodes, nodes[at], pulls[count:])
        nodes, pulls = self._turned(nodes), self._turned(pulls)

        self._nodes = _by_place(nodes)
        places = np.argsort(self._nodes)
        ends, at = places[model.bars], places[at]
        roles = np.array(["load"] * len(model.loads) + ["pin" if s.type == "pin" else "roller" for s in model.supports])
        self._senses = np.append(np.where(ends[:, 0] < ends[:, 1], 1.0, -1.0), np.ones(len(at)))
        ends, outer = np.sort(ends, axis=1), on_grid(pulls[count:])
        bars, externals = np.lexsort(ends.T), np.lexsort((outer.real, outer.imag, roles, at))
        self._members = np.append(bars, count + externals)

        nodes, ends = nodes[self._nodes], ends[bars]
        spans = np.append(nodes[ends[:, 1]] - nodes[ends[:, 0]], pulls[count + externals])
        forces = np.append(state.forces / self._peak, np.abs(pulls[count:]))[self._members]
        forces[(np.abs(forces) < IDLE) & np.append(np.ones(count, bool), roles[externals] != "load")] = 0.0
        local = shapely.transform(area, lambda points: as_points(self._turned(as_complex(points))))
        lines = {new: self._local(steel.lines[old]) for new, old in enumerate(bars.tolist()) if old in steel.lines}
        self.wall = Wall(
            nodes=nodes,
            bars=ends,
            at=at[externals],
            roles=roles[externals],
            ways=as_complex(unit_rows(as_points(spans))),
            forces=forces,
            bearings=[self._bearing(bearings[index]) for index in externals],
            strengths=steel.strengths[self._members] * width / self._size,
            lines={bar: line[_by_place(line)] for bar, line in lines.items()},
            stops=sorted(map(self._stop, steel.stops), key=lambda stop: (stop.bar, stop.node)),
            hull=_corners(local.convex_hull),
            pockets=_pockets(local),
            cover=cover / self._size,
            loaded=self._peak * width / self._size,
        )

    def _turned(self, vectors: Complex) -> Complex:
        return (vectors / self._axis).conj() if self._mirrored else vectors / self._axis

    def _returned(self, vectors: Complex) -> Floats:
        return as_points((vectors.conj() if self._mirrored else vectors) * self._axis)

    def _local(self, points: Floats) -> Complex:
        return self._turned(as_complex(points - self._origin) / self._size)

    def _bearing(self, bearing: Bearing) -> Bearing:
        point, face = (as_points(self._local(points)) for points in (bearing.point, bearing.face))
        return Bearing(bearing.kind, point, face[::-1] if self._mirrored else face, bearing.plate / self._size)

    def _stop(self, stop: Stop) -> Stop:
        members, node = np.argsort(self._members).tolist(), int(np.argsort(self._nodes)[stop.node])
        point, outward = as_points(self._local(stop.point)), as_points(self._turned(as_complex(stop.outward)))
        holders, along = (tuple(sorted(members[old] for old in own)) for own in (stop.holders, stop.along))
        return Stop(members[stop.bar], node, point, outward, holders, along)

    def name(self, name: str) -> str:
        """Of a node, strut or tie, by the user's numbers."""
        kind, index = name.split()
        return f"{kind} {(self._nodes if kind == 'node' else self._members)[int(index)]}"

    def field(self, trial: Trial) -> Field:
        """In the user's terms, at the strength of the concrete."""
        factor = trial.scale / self.wall.loaded
        factor = 1.0 if abs(factor - 1) < 1e-12 else factor
        nodes, members, olds = np.argsort(self._nodes), np.argsort(self._members), self._members.tolist()
        faces = [
            [[(olds[member], sign * float(self._senses[olds[member]])) for member, sign in face] for face in own]
            for own in (trial.web.faces[node][:: -1 if self._mirrored else 1] for node in nodes)
        ]
        pulls = self._returned(as_complex(trial.pulls)[members] * self._senses) * self._peak * factor
        centres = self._returned(trial.centres[nodes]) * self._size + self._origin
        return Field(Web(self._bars, trial.web.signs[members], faces), centres, pulls, factor, self._width)


def _by_place(points: Complex) -> Ints:
    return np.argsort(on_grid(points), kind="stable")


def _frame(area: shapely.Polygon, nodes: Complex, points: Complex, forces: Complex) -> tuple[complex, bool]:
    """The x axis, and whether y is reversed: the choice that puts the rounded data first in dictionary order."""
    hull, outline = _corners(area.convex_hull), as_complex(shapely.get_coordinates(area))
    sides = np.roll(hull, -1) - hull
    longest = sides[np.abs(sides) > np.abs(sides).max() * (1 - 1e-6)]

    def data(frame: tuple[complex, bool]) -> list[list[float]]:
        parts = (on_grid(part / frame[0]) for part in (nodes, outline, points + forces))
        return [as_points(np.unique(part.conj() if frame[1] else part)).ravel().tolist() for part in parts]

    return min(((sign * side / abs(side), sign < 0) for side in longest for sign in (1, -1)), key=data)


def _corners(polygon: shapely.Geometry) -> Complex:
    """Of a polygon's outer ring, anticlockwise from the leftmost, without those that lie on a straight side."""
    ring = shapely.get_exterior_ring(polygon)
    points = as_complex(shapely.get_coordinates(ring)[:-1])[:: 1 if shapely.is_ccw(ring) else -1]
    points = points[np.abs(points - np.roll(points, 1)) > 1e-9]
    points = points[np.abs(np.angle((np.roll(points, -1) - points) / (points - np.roll(points, 1)))) > 1e-7]
    return np.roll(points, -_by_place(points)[0])


def _pockets(area: shapely.Polygon) -> list[Pocket]:
    """The openings and notches. Slivers that round-off leaves along the hull are cut away."""
    pockets, whole = [], area.convex_hull.buffer(-1e-7, join_style="mitre").difference(area)
    for part in shapely.get_parts(whole):
        if part.area > 1e-7 * part.length:
            ring, hull = _corners(part), _corners(part.convex_hull)
            sides = np.column_stack([ring, np.roll(ring, -1)])
            real = shapely.distance(shapely.points(as_points(sides.mean(axis=1))), area) < 1e-8
            pockets.append(Pocket(ring, hull, [hull] if len(hull) == len(ring) else list(sides[real])))
    return [pockets[index] for index in _by_place(np.array([pocket.ring.mean() for pocket in pockets], complex))]
