"""Moves a stress field until it lies in the concrete.

Moving a node's polygon is moving a plane of the Airy stress function. The unknowns are where each polygon is and
the force in each member. The corners of nodes and struts are linear in these, and the conditions are bilinear: each
member joins the middles of its sides in the direction of its force, and each external force keeps its line.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from compas_gs.concrete import bearings
from compas_gs.concrete.field import Field, Web, circumcentre, triangles
from compas_gs.concrete.resultants import strays
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.core.bilinear import BilinearProgram, Functions
from compas_gs.core.interior import minimise
from compas_gs.core.regions import clear_sides
from compas_gs.statics.state import State

ROUNDS = 8
LARGEST = 1e3
"""The search for the greatest load factor ends at this many times the one that it starts from."""


class Fit(NamedTuple):
    """`field` is under the loads if they fit, else under the greatest factor that does, and None if none does."""

    field: Field | None
    factor: float
    tight: list[str]
    """The pieces that hold that factor back."""


class Fitter:
    def __init__(self, state: State, points: Floats, area: shapely.Polygon, width: float, cover: float) -> None:
        """`points` are on the lines of the external forces, and `width` is that of a unit force."""
        self._state, self._area, self._cover = state, area, cover
        low, high = np.reshape(area.bounds, (2, 2))
        self._size, self._origin = largest(high - low), (low + high) / 2
        self._convex = area.convex_hull.area <= area.area * (1 + 1e-9)
        self._first = Field(Web.of(state, points), state.frame.nodes, state.pulls, 1.0, width)
        self._faces = [bearings.face(*pair, area) for pair in zip(points, state.pulls[len(state.forces) :])]

    def fit(self) -> Fit:
        first, depth = self._first, float(np.ptp(np.reshape(self._area.bounds, (2, 2)), axis=0).min())
        modest = 0.04 * depth / (first.width * largest(norms(first.pulls)))
        fitted = self._search(first, False)[0] if modest > 0.02 else None
        strongest, tight = self._search(first.scaled(modest), True)
        if strongest is None or (fitted is not None and strongest.factor < 1):
            slight = (self._search(first.scaled(share * modest), False)[0] for share in (1.0, 0.2))
            strongest, tight = self._climb(fitted or next(filter(None, slight), None))
        if strongest is None:
            return Fit(None, 0.0, self._blocked(first.scaled(1e-2 * modest)))
        if fitted is None and strongest.factor >= 1:
            fitted = self._search(strongest.scaled(1.0), False)[0] or self._descend(strongest)
        return Fit(fitted or strongest, strongest.factor, tight)

    def _climb(self, field: Field | None) -> tuple[Field | None, list[str]]:
        """From a field that fits to the strongest, in steps where one search does not get there."""
        ratio = 2.0
        for _ in range(9 if field else 0):
            assert field is not None
            strongest, tight = self._search(field, True) if ratio == 2 else (None, [])
            if strongest is not None and strongest.factor >= field.factor:
                return strongest, tight
            stronger = self._search(field.scaled(field.factor * ratio), False)[0]
            field, ratio = (field, ratio**0.5) if stronger is None else (stronger, ratio)
        return field, []

    def _descend(self, field: Field) -> Field | None:
        """From a stronger field down to the loads, in steps."""
        for factor in np.geomspace(field.factor, 1.0, 6)[1:]:
            field = self._search(field.scaled(float(factor)), False)[0] or field
        return field if field.factor == 1 else None

    def _blocked(self, field: Field) -> list[str]:
        """What is outside however slight the load: bars that are not merely on the edge, else nodes held there."""
        loose, pieces = self._area.buffer(1e-3 * self._size), field.pieces
        names = [
            name for name in self._outside(field) if not loose.covers(shapely.MultiPoint(pieces[name]).convex_hull)
        ]
        model = self._state.structure.model
        for entry, force in zip((*model.loads, *model.supports), field.pulls[len(model.bars) :]):
            line = field.centres[entry.node] + np.outer([-1, 1], unit_rows(force)) * self._size
            names += [f"node {entry.node}"] * bool(
                force.any() and not self._area.buffer(-1e-3 * self._size).intersects(shapely.LineString(line))
            )
        return list(dict.fromkeys(names)) or self._outside(field) or list(pieces)

    def _outside(self, field: Field) -> list[str]:
        loose = self._area.buffer(1e-6 * self._size)
        return [
            name for name, corners in field.pieces.items() if not loose.covers(shapely.MultiPoint(corners).convex_hull)
        ]

    def _search(self, field: Field, strongest: bool) -> tuple[Field | None, list[str]]:
        """Each round fixes the order of the sides, and the way past each opening, as the last one left them."""
        best, tight, tracked, score, failures = None, [], set(), np.inf, 0
        for _ in range(ROUNDS):
            field = field._replace(web=field.web.ordered(field.pulls))
            field, value, binding = self._round(field, strongest, tracked)
            if value is None:
                failures += 1
                if self._convex or failures > 3 or best is not None or not np.isfinite(field.centres).all():
                    break
                continue
            if _convex_nodes(field) and not self._outside(field):
                astray = strays(field, self._area)
                if not astray:
                    settled = self._convex or value > score - 1e-6 * abs(score)
                    best, tight, score = (field, binding, value) if value < score else (best, tight, score)
                    if settled:
                        break
                elif astray <= tracked and self._convex:
                    break
                tracked |= astray
        return best, tight

    def _round(self, field: Field, strongest: bool, tracked: set[int]) -> tuple[Field, float | None, list[str]]:
        """The field, its cost if it meets every condition, and the pieces that touch the edge of the concrete."""
        web, size, peak, now = field.web, self._size, largest(norms(field.pulls)), field.polygons
        corners = [(node, list(triangle)) for node in sorted(tracked) for triangle in triangles(now[node])]
        meeting = np.reshape([circumcentre(now[node][triangle]) for node, triangle in corners], (-1, 2))
        sketch, places = (
            (points - self._origin) / size for points in (self._first.centres, np.vstack([field.centres, meeting]))
        )
        moves = norms(places[: len(sketch)] - sketch) ** 2 + 0.01
        start = np.concatenate([places.ravel(), field.pulls.ravel() / peak, moves, [1.0]])
        *variables, one = np.eye(len(start) + 1)
        ends = np.cumsum([places.size, field.pulls.size, len(moves)])
        placed, pulls, spent, (factor,) = np.split(np.array(variables), ends)
        placed, pulls = placed.reshape(-1, 2, len(one)), pulls.reshape(-1, 2, len(one))
        polygons = web.polygons(placed[: len(sketch)], pulls, field.width * peak / size)
        equal, above, sides = Functions(len(one)), Functions(len(one)), web.sides(polygons)
        self._balance(field, peak, polygons, pulls, factor, one, equal, above)

        def inside(name: str, points: Floats, shape: Floats, margin: float = 0.0) -> None:
            normals, levels = clear_sides(self._area, shapely.MultiPoint(shape))
            rows = (
                np.einsum("sa,paz->psz", normals, points)
                + np.outer(normals @ self._origin - levels - margin, one) / size
            )
            above.affine(rows, name)

        for (name, points), shape in zip(web.pieces(polygons).items(), field.pieces.values()):
            if not self._convex or name.startswith("node") or (name.startswith("tie") and self._cover):
                inside(name, points, shape, self._cover * name.startswith("tie"))
        for member, face in enumerate(self._faces, len(web.bars)):
            node, _, side = sides.get((member, 1.0), (0, 0, None))
            if face is not None and side is not None:
                along = pulls[member] * peak / max(float(norms(field.pulls[member])), 0.01 * peak)
                for corner in side:
                    left, right = ((face - self._origin) / size)[:, :, None] * one - corner
                    above.dot(along, np.stack([left[1], -left[0]]), 1e-7 * one, f"node {node}")
                    above.dot(along, np.stack([-right[1], right[0]]), 1e-7 * one, f"node {node}")
        for (node, triangle), centre in zip(corners, placed[len(sketch) :]):
            first, *others = polygons[node][triangle]
            for other in others:
                equal.dot((other - first) * size / largest(np.ptp(now[node], axis=0)), centre - (other + first) / 2)
            inside(f"node {node}", centre[None], now[node])
        for centre, place, bound in zip(placed, sketch[:, :, None] * one, spent):
            above.dot(place - centre, centre - place, bound)
        if strongest:
            above.affine(np.array([factor - 1e-3 * one, LARGEST * one - factor]))
        else:
            equal.affine(factor - one)
        costs = 1e-4 * spent.sum(axis=0) - factor / 10 if strongest else 10 * spent.sum(axis=0)
        kinds = np.searchsorted(ends, np.arange(len(start)), "right")
        anchor, reach = np.array([[10.0, 0.0 if strongest else 1e3, 0, 0], [0.1, 5.0 if strongest else 0.5, 10, 5]])[
            :, kinds
        ]
        program = BilinearProgram(costs[:-1], anchor, reach, equal, above)
        outcome = minimise(program, start, 150, lambda *_: None, 0.01)
        point = program.polished(outcome.point)
        z, (gaps, room) = np.append(point, 1.0), program.values(point)
        found = field._replace(
            centres=placed[: len(sketch)] @ z * size + self._origin,
            pulls=pulls @ z * peak,
            factor=field.factor * float(z[-2]) if strongest else field.factor,
        )
        sound = largest(gaps) < 1e-9 and room.min() > -8e-7
        binding = [
            words for words, price, free in zip(above.words, outcome.prices, room) if words and price > max(free, 1e-5)
        ]
        return (
            found,
            (-found.factor if strongest else float(costs @ z)) if sound else None,
            list(dict.fromkeys(binding)),
        )

    def _balance(
        self,
        field: Field,
        peak: float,
        polygons: list[Floats],
        pulls: Floats,
        factor: Floats,
        one: Floats,
        equal: Functions,
        above: Functions,
    ) -> None:
        web, model = field.web, self._state.structure.model
        middles = {end: corners.mean(axis=0) for end, (_, _, corners) in web.sides(polygons).items()}
        for faces in filter(None, web.faces):
            equal.affine(np.sum([sign * pulls[member] for face in faces for member, sign in face], axis=0))
            for face in faces:
                if len(face) == 2 and face[0][0] < len(web.bars):
                    equal.cross(pulls[face[0][0]], pulls[face[1][0]])
        lines = ((web.points - self._origin) / self._size)[:, :, None] * one
        for member, pull in enumerate(pulls):
            external, was = member - len(web.bars), field.pulls[member] / peak
            if (member, 1.0) not in middles:
                equal.affine(pull)
            elif external < 0:
                span = middles[member, -1.0] - middles[member, 1.0]
                equal.cross(span, pull / max(float(norms(was)), 0.01))
                above.affine(
                    web.ways[member] @ span - 1e-4 * one, f"{'tie' if web.signs[member] > 0 else 'strut'} {member}"
                )
                above.affine(web.signs[member] * web.ways[member] @ pull - 1e-5 * factor)
            elif external >= len(model.loads) and model.supports[external - len(model.loads)].type == "pin":
                equal.cross(middles[member, 1.0] - lines[external], pull / max(float(norms(was)), 0.01))
            else:
                across = unit_rows(self._first.pulls[member])[::-1] * [1, -1]
                equal.affine(across @ (middles[member, 1.0] - lines[external]))
                equal.affine(pull - was[:, None] * factor if external < len(model.loads) else across @ pull)


def _convex_nodes(field: Field) -> bool:
    return all(
        shapely.MultiPoint(corners).convex_hull.length >= shapely.LineString([*corners, corners[0]]).length * (1 - 1e-7)
        for corners in field.polygons
        if len(corners) > 3
    )
