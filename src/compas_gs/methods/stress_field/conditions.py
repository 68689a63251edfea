"""What makes a plane stress field admissible, as a program for `lagrangian`.

Each node is in equilibrium and convex. Each bar joins the middles of its two sides, at right angles to them. Each
external force keeps its line and its face. Every piece lies in the concrete, and no two lie on one another.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from compas_gs.core.arrays import Floats, Ints
from compas_gs.methods.stress_field.bearings import Bearing
from compas_gs.methods.stress_field.clearance import Clearance, Routes, Shape
from compas_gs.methods.stress_field.field import circumcentre, triangles
from compas_gs.methods.stress_field.forms import Complex, Forms, as_complex, as_points, dot
from compas_gs.methods.stress_field.lagrangian import Functions
from compas_gs.methods.stress_field.wall import Stop, Trial, Wall

SHORTEST = 1e-4
Label = tuple[str, ...]


class Condition(NamedTuple):
    """The function first · (second − third) − level, of three forms. It is at least zero, or `equal` to zero.

    With a `weight`, it is a term of the cost instead.
    """

    first: int
    second: int
    third: int
    level: float = 0.0
    equal: bool = False
    weight: float = 0.0


class _Side(NamedTuple):
    """The forms of one side of a node."""

    node: int
    corners: list[int]
    middle: int
    way: int
    push: Complex


def _steel(name: str, ends: list[int], axes: list[int]) -> Shape:
    return Shape(name, ends, axes, [ends[at] for at in (1, 0, 0, 0)], solid=False)


class Conditions:
    """The program for the greatest scale or, if the scale is `held`, for the field that is nearest to the sketch.

    The scale is the width of a unit force, so it is in proportion to the load factor, and the cost is −μ = −log(scale).
    Squares of the distances from the sketch's lines and from its elastic forces are added: in full if the scale is
    held, and otherwise a thousandth of them. `labels` name the pieces that each function holds back.

    Parameters
    ----------
    trial
        The start. Its signs, and the order of the sides of its nodes, stay as they are.
    routes
        The way round each opening that a bar is drawn through.
    joints
        Whether the resultants must also meet inside the concrete, and in the order of their bars.
    """

    def __init__(self, wall: Wall, trial: Trial, routes: Routes, held: bool = False, joints: bool = False) -> None:
        self._wall, self._web, self._count = wall, trial.web, len(trial.web.bars)
        used, acting = np.array([bool(faces) for faces in trial.web.faces]), trial.web.signs != 0
        bars, sketch = np.ones(self._count, bool), wall.sketch
        turns, grows = np.append(bars, wall.roles == "pin"), np.append(bars, wall.roles != "load")
        angles, sizes = np.where(turns, trial.angles, sketch.angles), np.where(grows, trial.sizes, sketch.sizes)
        self._trial = trial = trial._replace(angles=angles, sizes=sizes)
        free = np.concatenate([used, used, acting & turns, acting & grows, [not held]])
        self._forms = forms = Forms(len(used), len(acting), trial.variables, free)
        self.min_scale = 2e-3 * wall.sketch.scale
        """The scale below which the search is given up."""
        self.start = trial.variables[free]
        self.costs, self.metric = np.zeros(len(self.start)), np.ones(len(self.start))
        self.metric[2 * used.sum() :] = 0.25
        if not held:
            self.costs[-1], self.metric[-1] = -1.0, 0.05
        self._fixed: list[tuple[Condition, Label]] = []
        self._sides: dict[tuple[int, float], _Side] = {}
        self._polygons: dict[int, list[int]] = {}
        self._shapes: list[Shape] = []
        self._inside: list[tuple[int, float, str]] = []
        self._contacts: list[tuple[Bearing, _Side, list[int]]] = []
        self._joints: dict[int, int] = {}
        """For each side of a node, by its first corner: the point in which its resultant meets others."""
        self._axes = [[forms.add(turn * way) for turn in (1, 1j, -1, -1j)] for way in forms.directions]
        """For each member: the forms of its direction, turned anticlockwise by 0, 1, 2 and 3 right angles."""
        self._unit = [forms.constant(1), forms.constant(1j)]
        for node in np.flatnonzero(used).tolist():
            self._node(node, joints)
        for member in np.flatnonzero(acting).tolist():
            if member < self._count:
                self._bar(member, 1.0 if held else 1e-3)
            else:
                self._external(member, wall.bearings[member - self._count])
        for stop in wall.stops:
            self._stop(stop)
        self._clearance = Clearance(wall, forms, self._shapes, routes)
        self._inward = 1j * np.exp(1j * np.angle(np.roll(wall.hull, -1) - wall.hull))
        self._planes = [forms.constant(normal) for normal in self._inward]
        self._table, self.labels = np.zeros((0, 6)), []
        self._triples, self._constants = np.zeros((3, 0), int), np.array([row for row, _ in self._fixed], float)

    def _require(self, first: int, second: int, third: int = 0, *label: str, **more: float) -> None:
        self._fixed.append((Condition(first, second, third, **more), label))  # pyright: ignore[reportArgumentType]

    def _node(self, node: int, joints: bool) -> None:
        """Its forces sum to zero, so its polygon closes. Its sides keep their order, so that stays convex."""
        forms, web, faces, name = self._forms, self._web, self._web.faces[node], f"node {node}"
        forces, widths = (
            np.array([sum(sign * web.signs[member] * basis[member] for member, sign in face) for face in faces])
            for basis in (forms.forces, forms.widths)
        )
        total = forms.add(forces.sum(axis=0))
        for axis in self._unit:
            self._require(axis, total, equal=True)
        offsets = -1j * (np.cumsum(widths, axis=0) - widths)
        points = forms.centres[node] + offsets - offsets.mean(axis=0)
        corners = self._polygons[node] = [forms.add(point) for point in points]
        turns = [0 if face[0][1] * web.signs[face[0][0]] > 0 else 2 for face in faces]
        ways, lefts, normals = (
            [self._axes[face[0][0]][(turn + more) % 4] for face, turn in zip(faces, turns)] for more in range(3)
        )
        angles = np.angle(as_complex([web.way(face, self._trial.ways) for face in faces]))
        for index, face in enumerate(faces):
            after = (index + 1) % len(faces)
            middle = forms.add(points[index] - 0.5j * widths[index])
            side = _Side(node, [corners[index], corners[after]], middle, ways[index], widths[index])
            self._sides.update(dict.fromkeys(face, side))
            for member, _ in face[1:]:
                self._require(lefts[index], self._axes[member][0], equal=True)
            if len(face) > 1 and face[0][0] < self._count:
                self._require(ways[index], forms.add(forces[index]), 0, f"anchor {node} {index}")
            if len(faces) > 2 and (angles[after] - angles[index] + 0.5) % (2 * np.pi) < 3.0:
                self._require(lefts[index], ways[after], 0, f"order {node} {index}")
            if joints:
                self._joints[corners[index]] = forms.add(forms.centres[node])
        axes, bases = (normals, corners) if len(faces) > 2 else (normals + lefts, corners + corners)
        self._shapes.append(Shape(name, corners, axes, bases, frozenset([node])))
        self._inside += [(corner, 0.0, name) for corner in corners]

    def _size(self, member: int, name: str) -> int:
        """The force keeps its sign, and is within the strength of its steel. Returns its form."""
        forms, along, strength = self._forms, self._axes[member][0], float(self._wall.strengths[member])
        force = forms.add(forms.forces[member])
        self._require(along, force, 0, f"sign {member}")
        if self._web.signs[member] > 0 and np.isfinite(strength):
            self._require(along, 0, forms.add(forms.widths[member] / strength), name, level=-1.0)
        return force

    def _bar(self, bar: int, weight: float) -> None:
        """The middles of its two sides are on one axis, and in order. Given steel fixes that axis."""
        forms, wall, axes, name = self._forms, self._wall, self._axes[bar], self._web.name(bar)
        first, second = self._sides[bar, 1.0], self._sides[bar, -1.0]
        self._require(axes[1], second.middle, first.middle, equal=True)
        self._require(axes[0], second.middle, first.middle, name, level=SHORTEST)
        force, sketch = self._size(bar, name), wall.sketch
        elastic = float(sketch.sizes[bar] * sketch.web.signs[bar] * self._web.signs[bar])
        self._require(axes[0], force, level=elastic, equal=True, weight=0.3 * weight)
        is_tie, drawn = self._web.signs[bar] > 0, sketch.centres[self._web.bars[bar]]
        placed = is_tie and bar in wall.lines
        start, end = wall.lines[bar] if placed else drawn
        across = 1j * (end - start) / abs(end - start)
        normal, level = forms.constant(across), float(dot(across, start))
        for side in (first, second):
            self._require(normal, side.middle, level=level, equal=True, weight=0.0 if placed else weight)
        if is_tie:
            ends = [first.middle, second.middle]
            self._shapes.append(_steel(name, ends, axes)._replace(margin=wall.cover, bar=bar))
            self._inside += [(end, wall.cover, name) for end in ends if wall.cover]
        else:
            nodes = frozenset([first.node, second.node])
            corners = first.corners + second.corners
            self._shapes.append(Shape(name, corners, axes, [corners[at] for at in (2, 1, 0, 0)], nodes, bar=bar))

    def _stop(self, stop: Stop) -> None:
        """A bar that has no fixed line, as a strut has none, does not hold a node."""
        forms, signs = self._forms, self._web.signs
        if signs[stop.bar] <= 0 or any(signs[member] > 0 for member in stop.holders):
            return
        sides = [self._sides[member, 1.0].middle for member in stop.along if signs[member]]
        place = sides[0] if sides else forms.add(forms.centres[stop.node])
        outward, end = (forms.constant(as_complex(vector)) for vector in (stop.outward, stop.point))
        self._require(outward, end, place, self._web.name(stop.bar), level=-SHORTEST)

    def _external(self, member: int, bearing: Bearing) -> None:
        """Its line passes through its point, and it reaches its side within its face of the concrete or its plate."""
        forms, axes, side = self._forms, self._axes[member], self._sides[member, 1.0]
        name, point, face = f"node {side.node}", forms.constant(as_complex(bearing.point)), as_complex(bearing.face)
        self._require(axes[1], side.middle, point, equal=True)
        self._size(member, name)
        if bearing.kind == "surface":
            self._require(axes[1], forms.constant(face[0]), side.corners[0], name)
            self._require(axes[1], side.corners[1], forms.constant(face[-1]), name)
            for span in filter(None, np.diff(face)):
                self._require(axes[0], forms.constant(1j * span / abs(span)), 0, name, level=0.01)
        else:
            self._require(axes[2 if bearing.kind == "hanger" else 0], side.middle, point, name)
            if np.isfinite(bearing.plate):
                self._require(axes[0], 0, forms.add(side.push / bearing.plate), name, level=-1.0)
        if bearing.kind == "hanger":
            self._shapes.append(_steel(name, [side.middle, forms.constant(face[0])], axes))
            return
        ends = [forms.add(forms[point]), forms.add(forms[point])]
        self._contacts.append((bearing, side, ends))
        surface = shapely.LineString(bearing.face) if bearing.kind == "surface" else None
        normals, bases = [axes[at] for at in (0, 1, 3)], [side.corners[at] for at in (0, 0, 1)]
        self._shapes.append(Shape(name, side.corners + ends, normals, bases, frozenset([side.node]), face=surface))
        self._inside += [(end, 0.0, name) for end in ends if surface is None]

    def _follow_contacts(self, values: Complex) -> None:
        """The far corners of each bearing's strut keep their middle, and their ratio to the width."""
        for bearing, side, ends in self._contacts:
            way, width = values[side.way], max(abs(values[side.corners[1]] - values[side.corners[0]]), 1e-6)
            middle = as_complex(bearing.point)
            corners = as_points(middle + np.array([0.5j, -0.5j]) * way * width)
            contact = as_complex(bearing.contact(corners, as_points(way))[[0, -1]])
            half = (contact[0] - contact[1]) / (2 * way * width) * side.push
            for end, sign in zip(ends, (1, -1)):
                form = contact.mean() * self._forms.one + sign * half
                if np.abs(form - self._forms[end]).max() > 1e-9:
                    self._forms[end] = form

    def _follow_joints(self, values: Complex) -> None:
        """Each point in which three resultants meet keeps its place relative to the longest side of its triangle."""
        forms = self._forms
        for corners in self._polygons.values():
            polygon = as_points(values[corners])
            for triangle in triangles(polygon):
                sides = list(zip(triangle, (*triangle[1:], triangle[0])))
                a, b = (corners[end] for end in max(sides, key=lambda s: np.hypot(*(polygon[s[0]] - polygon[s[1]]))))
                ratio = (as_complex(circumcentre(polygon[list(triangle)])) - values[a]) / (values[b] - values[a])
                for first, second in sides:
                    if (first + 1) % len(corners) == second:
                        forms[self._joints[corners[first]]] = (1 - ratio) * forms[a] + ratio * forms[b]

    def _joint_rows(self) -> list[tuple[Condition, Label]]:
        joint = {end: self._joints[side.corners[0]] for end, side in self._sides.items()}
        bars = np.flatnonzero(self._web.signs[: self._count]).tolist()
        return [(Condition(self._axes[bar][0], joint[bar, -1.0], joint[bar, 1.0], 10 * SHORTEST), ()) for bar in bars]

    def renew(self, x: Floats, settled: bool) -> Functions:
        """The fixed conditions, and those for the sides of the hull and the pairs of shapes that are near at x."""
        values = self._forms.at(x)
        self._follow_contacts(values)
        if self._joints and not settled:
            self._follow_joints(values)
        values, rows = self._forms.at(x), self._joint_rows() if self._joints else []
        inside = self._inside + [(joint, 0.0, "") for joint in self._joints.values()]
        levels = dot(self._inward, self._wall.hull) + np.array([margin for _, margin, _ in inside])[:, None]
        slack = dot(self._inward, values[[point for point, _, _ in inside], None]) - levels
        for at, plane in np.argwhere(slack < slack.min(axis=1, keepdims=True).clip(max=0.0) + 0.3).tolist():
            rows.append((Condition(self._planes[plane], inside[at][0], 0, levels[at, plane]), (inside[at][2],)))
        gaps = self._clearance.gaps(values, settled)
        apart = np.array([(gap.normal, 0, gap.base, gap.margin, 0, 0) for gap in gaps], float).reshape(-1, 6)
        apart = np.repeat(apart, np.array([len(gap.corners) for gap in gaps], int), axis=0)
        apart[:, 1] = [corner for gap in gaps for corner in gap.corners]
        self._table = np.vstack([self._constants, np.array([row for row, _ in rows], float).reshape(-1, 6), apart])
        self.labels = [label for _, label in self._fixed + rows] + [gap.names for gap in gaps for _ in gap.corners]
        self._triples = self._table[:, :3].T.astype(np.int64)
        first, second, third = self._triples
        keys = (((first << 18) + second) << 18) + third
        keys[: len(self._fixed)] = -1 - np.arange(len(self._fixed))
        return Functions(keys, self._table[:, 5], self._table[:, 4] > 0)

    def values(self, x: Floats) -> Floats:
        return self._forms.values(x, self._triples) - self._table[:, 3]

    def derivatives(self, x: Floats, rows: Ints, multipliers: Floats) -> tuple[Floats, Floats]:
        return self._forms.derivatives(x, self._triples[:, rows], multipliers)

    def trial(self, x: Floats) -> Trial:
        return self._trial.at(self._forms.whole(x))

    def is_hopeless(self, x: Floats) -> bool:
        """Whether the field has shrunk to nothing, or its forces have grown without bound."""
        trial = self.trial(x)
        return bool(self.costs[-1] and trial.scale < self.min_scale) or trial.sizes.max() > 1e3
