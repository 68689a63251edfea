"""A stress field in a block: each node is its Rankine force cell, at the scale that puts it at the strength.

The cell is taken convex, so that every force pushes on it and ties are anchored behind it. Each step holds the
shapes of the cells, and finds the nodes and forces nearest to the sketch that balance and bring the cells inside.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
import shapely

from compas_gs import progress
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.core.programs import nearest
from compas_gs.core.regions import clear_sides
from compas_gs.errors import InputError
from compas_gs.methods.stress_field.bearings import SHALLOW
from compas_gs.methods.stress_field.cells import Cell, convex_cell, cross
from compas_gs.methods.stress_field.field import in_order
from compas_gs.methods.stress_field.wall import IDLE, Steel
from compas_gs.statics.state import State

End = tuple[int, float]
"""A member, and the sign of its pull on the node."""
STEPS = 20
MARGIN = 2e-5
"""The steps aim this far inside the concrete, so that they get there long before they have ceased."""


class Entry(NamedTuple):
    """How an external force enters, as `bearings.Bearing` has it in the plane."""

    kind: Literal["surface", "embedded", "hanger"]
    point: Floats
    normal: Floats
    level: float
    """The plane `normal @ x = level` that it presses on, with the concrete on the side of the normal."""
    plate: float

    def contact(self, face: Floats, way: Floats) -> Floats:
        """The corners of a face, carried back along its force to that plane."""
        normal, level = (self.normal, self.level) if self.kind == "surface" else (way, way @ self.point)
        return face - np.outer((face @ normal - level) / (normal @ way), way)


class Prism:
    """Concrete that stands on the plane z = 0, with a convex outline for its plan: `normals @ x >= levels`."""

    def __init__(self, plan: shapely.Polygon, height: float) -> None:
        if plan.convex_hull.area > plan.area * (1 + 1e-7):
            raise InputError("invalid_outline", "A block needs a convex outline without openings.")
        normals, levels = clear_sides(shapely.Polygon(shapely.get_coordinates(plan.convex_hull)), plan.centroid)
        self.normals = np.vstack([np.pad(normals, ((0, 0), (0, 1))), [[0, 0, 1], [0, 0, -1]]])
        self.levels, self.size = np.append(levels, [0, -height]), max(height, plan.length / 4)

    def entry(self, point: Floats, force: Floats, slack: float, deep: bool, plate: float, hung: bool) -> Entry:
        """By the rule of `bearings.bearing`."""
        room, slopes = (self.normals @ point - self.levels).clip(0), self.normals @ unit_rows(force)
        lengths = room / np.abs(slopes).clip(1e-12)
        behind, ahead = (np.where(sign * slopes > 0.02, lengths, 1e3 * self.size) for sign in (1, -1))
        plane = int((behind - 1e-6 * self.size * slopes).argmin())
        facing = -self.normals @ self.normals[plane]
        across = room[plane] + (room[facing > 1e-6] / facing[facing > 1e-6]).min()
        deepest = SHALLOW * max(behind[plane] + ahead.min(), across) * (1 + 1e-4) if deep else 0.0
        depth = max(min(slack, ahead.min()), deepest)
        kind = "surface" if behind[plane] <= depth else "hanger" if hung else "embedded"
        return Entry(kind, point, self.normals[plane], float(self.levels[plane]), plate)


class Block(NamedTuple):
    """A field under `factor` times the loads, with its nodes at the `stress`."""

    nodes: Floats
    forces: Floats
    externals: Floats
    faces: list[dict[End, Floats]]
    """For each node."""
    shares: dict[End, float]
    factor: float
    stress: float
    eccentricity: float
    tight: list[str]
    """What holds it back."""

    def relieved(self, factor: float) -> Block:
        """The same shapes under another load, and so at another stress."""
        share = factor / self.factor
        return self._replace(
            forces=self.forces * share, externals=self.externals * share, factor=factor, stress=self.stress * share
        )


class _Limit(NamedTuple):
    """Functions that must be at least zero, and the piece that they hold back."""

    jacobian: Floats
    slack: Floats
    name: str = ""
    margin: float = 0.0


class BlockFitter:
    """The unknowns z are the nodes, over the block's size, and the bar and external forces, over the greatest."""

    def __init__(
        self, state: State, prism: Prism, entries: Sequence[Entry], steel: Steel, strength: float, ends: float
    ) -> None:
        """`ends` sets the shape of the nodes that are prisms, as in `convex_cell`."""
        self._caps = ends
        self._model, self._prism, self._entries, self._strength = state.structure.model, prism, entries, strength
        self._peak, self._steel, count = largest(norms(state.pulls)), steel, len(state.forces)
        self._origin = state.frame.nodes.mean(axis=0)
        parts = (
            (state.frame.nodes - self._origin) / prism.size,
            state.forces / self._peak,
            state.pulls[count:] / self._peak,
        )
        self._home, self._stops = (
            np.concatenate([part.ravel() for part in parts]),
            np.cumsum([part.size for part in parts]),
        )
        self._signs = np.sign(parts[1]) * (np.abs(parts[1]) > IDLE)
        self._at = [entry.node for entry in (*self._model.loads, *self._model.supports)]
        self._ends: list[list[End]] = [[] for _ in self._model.nodes]
        for bar, pair in enumerate(self._model.bars.tolist()):
            for node, sign in zip(pair, (1.0, -1.0)):
                self._ends[node].append((bar, sign))
        for member, node in enumerate(self._at, count):
            self._ends[node].append((member, 1.0))
        self._basis = self._split(np.eye(len(self._home)))
        self._cells: list[Cell | None] = [None] * len(self._ends)
        self._known: dict[bytes, Cell | None] = {}
        self._unit = strength * prism.size**2 / self._peak
        """The load factor at which the greatest force needs a face of the block's size squared."""
        self.blocked: list[str] = []
        """What was in the way of the last field that did not fit."""

    @property
    def has_prisms(self) -> bool:
        return any(cell is not None and cell.is_prism for cell in self._cells)

    def _split(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """Also for a matrix with a row for each unknown."""
        nodes, forces, externals = np.split(z, self._stops[:2])
        return nodes.reshape(-1, 3, *z.shape[1:]), forces, externals.reshape(-1, 3, *z.shape[1:])

    def _local(self, points: Floats) -> Floats:
        return (points - self._origin) / self._prism.size

    def _cell(self, node: int, pushes: Floats) -> Cell | None:
        """Each search starts from the forces of an earlier one, so cells are kept."""
        key = (pushes.round(12) + 0.0).tobytes()
        if key not in self._known:
            self._known[key] = convex_cell(pushes, self._cells[node], self._caps)
        return self._known[key]

    def _block(self, z: Floats, factor: float) -> Block | None:
        (nodes, forces, externals), bars = self._split(z), self._model.bars
        forces = forces * (np.abs(forces) > 0.1 * IDLE)
        pulls = np.vstack([unit_rows(nodes[bars[:, 1]] - nodes[bars[:, 0]]) * forces[:, None], externals])
        points, scale = nodes * self._prism.size + self._origin, np.sqrt(factor * self._peak / self._strength)
        faces, shares, worst = [], {}, 0.0
        for node, ends in enumerate(self._ends):
            own = [end for end in ends if norms(pulls[end[0]]) > 0.1 * IDLE]
            faces.append({})
            if len(own) > 1:
                cell = self._cell(node, np.array([sign * pulls[member] for member, sign in own]))
                if cell is None:
                    self.blocked = [f"node {node}"]
                    return None
                self._cells[node], worst = cell, max(worst, scale * cell.eccentricity)
                faces[node] = {end: points[node] + scale * face for end, face in zip(own, cell.faces)}
                shares.update(zip(own, cell.shares.tolist()))
        total = factor * self._peak
        return Block(points, forces * total, externals * total, faces, shares, factor, self._strength, worst, [])

    def _equations(self, z: Floats) -> tuple[Floats, Floats]:
        """Their Jacobian and their values: equilibrium, the lines of the external forces, and those of given steel."""
        (nodes, forces, externals), (of_nodes, of_forces, of_externals) = self._split(z), self._basis
        jacobian, sums, rows = np.zeros_like(of_nodes), np.zeros_like(nodes), []
        for bar, (first, second) in enumerate(self._model.bars.tolist()):
            span = nodes[second] - nodes[first]
            way, turn = unit_rows(span), (of_nodes[second] - of_nodes[first]) / max(float(norms(span)), 1e-9)
            rate = np.outer(way, of_forces[bar]) + forces[bar] * (turn - np.outer(way, way @ turn))
            for node, sign in ((first, 1), (second, -1)):
                jacobian[node] += sign * rate
                sums[node] += sign * forces[bar] * way
                if bar in self._steel.lines and self._signs[bar] > 0:
                    start, end = self._local(self._steel.lines[bar])
                    rows.append((_crossing(end - start) @ of_nodes[node], cross(end - start, nodes[node] - start)))
            if not self._signs[bar]:
                rows.append((of_forces[[bar]], forces[[bar]]))
        given, loads = self._split(self._home)[2], len(self._model.loads)
        for index, (node, entry, force, rate) in enumerate(zip(self._at, self._entries, externals, of_externals)):
            jacobian[node] += rate
            sums[node] += force
            arm = nodes[node] - self._local(entry.point)
            rows.append((_crossing(arm) @ rate - _crossing(force) @ of_nodes[node], cross(arm, force)))
            if index < loads or norms(given[index]) < IDLE:
                rows.append((rate, force - given[index] * (index < loads)))
            elif self._model.supports[index - loads].type != "pin":
                rows.append((_crossing(given[index]) @ rate, cross(given[index], force)))
        rows.append((jacobian.reshape(-1, len(z)), sums.ravel()))
        return np.vstack([rates for rates, _ in rows]), np.concatenate([values for _, values in rows])

    def _inequalities(self, z: Floats, block: Block) -> Iterator[_Limit]:
        prism, count = self._prism, len(block.forces)
        strengths = self._steel.strengths / (block.factor * self._peak)
        (nodes, forces, externals), (of_nodes, of_forces, of_externals) = self._split(z), self._basis
        for node, faces in enumerate(block.faces):
            slack = self._room(np.vstack([block.nodes[node], *faces.values()]))
            yield _Limit(prism.normals @ of_nodes[node], slack, f"node {node}", MARGIN if faces else 0.0)
        for bar, (first, second) in enumerate(self._model.bars.tolist()):
            name, sign = f"{'tie' if self._signs[bar] > 0 else 'strut'} {bar}", self._signs[bar]
            yield _Limit(sign * of_forces[[bar]], sign * forces[[bar]])
            if sign > 0 and np.isfinite(strengths[bar]):
                yield _Limit(-of_forces[[bar]], strengths[[bar]] - forces[[bar]], name)
            start, end = block.faces[first].get((bar, 1.0)), block.faces[second].get((bar, -1.0))
            if sign < 0 and start is not None and end is not None:
                way = unit_rows(nodes[[second]] - nodes[[first]])
                length = way @ (end[0] - start[0]) / prism.size
                yield _Limit(way @ (of_nodes[second] - of_nodes[first]), length - MARGIN, name, MARGIN)
        acting = np.append(self._signs > 0, norms(self._split(self._home)[2]) >= IDLE)
        for stop in self._steel.stops:
            if acting[stop.bar] and not acting[list(stop.holders)].any():
                sides = [face for (member, _), face in block.faces[stop.node].items() if member in stop.along]
                place = sides[0].mean(axis=0) if sides else block.nodes[stop.node]
                slack = stop.outward[None] @ (stop.point - place) / prism.size + 20 * MARGIN
                yield _Limit(-stop.outward[None] @ of_nodes[stop.node], slack, f"tie {stop.bar}", MARGIN)
        firsts = unit_rows(self._split(self._home)[2])
        for index, (node, entry, force, rate) in enumerate(zip(self._at, self._entries, externals, of_externals)):
            face, way, name = block.faces[node].get((count + index, 1.0)), unit_rows(force[None]), f"node {node}"
            yield _Limit(firsts[[index]] @ rate, firsts[[index]] @ force)
            if face is None:
                continue
            if np.isfinite(strengths[count + index]):
                yield _Limit(-way @ rate, strengths[[count + index]] - norms(force), name)
            if entry.kind == "surface":
                steep = entry.normal - 0.01 * way
                yield _Limit(steep @ rate, steep @ force, name)
            else:
                way_out = -way if entry.kind == "hanger" else way
                yield _Limit(way_out @ of_nodes[node], way_out @ (face[0] - entry.point) / prism.size, name, MARGIN)
            if entry.kind != "surface" or way[0] @ entry.normal > 1e-3:
                slack = self._contact_room(entry, face, way[0])
                yield _Limit(np.zeros((len(slack), len(z))), slack, name)

    def _room(self, corners: Floats) -> Floats:
        return ((corners @ self._prism.normals.T).min(axis=0) - self._prism.levels) / self._prism.size

    def _contact_room(self, entry: Entry, face: Floats, way: Floats) -> Floats:
        """A contact lies on the concrete and on its plate. It moves with no node, so this can only be so or not."""
        if entry.kind == "hanger":
            return np.array([entry.plate / 2 - largest(norms(face - face.mean(axis=0)))]) / self._prism.size
        contact, centre = entry.contact(face, way), entry.point
        if entry.kind == "surface":
            centre = centre - entry.normal * (entry.normal @ centre - entry.level)
        return np.append(self._room(contact), (entry.plate / 2 - largest(norms(contact - centre))) / self._prism.size)

    def fit(self, factor: float, start: Block | None = None) -> Block | None:
        """The field nearest to the sketch, or any that is near a `start`, if the steps settle on one."""
        z, tight, moved = self._home, [], np.inf
        if start is not None:
            forces = np.append(start.forces, start.externals) / (start.factor * self._peak)
            z = np.append(self._local(start.nodes), forces)
        weights = np.where(np.arange(len(z)) < self._stops[0], 1.0, 0.1)
        for count in range(STEPS):
            block = self._block(z, factor)
            if block is None:
                return None
            (jacobian, gaps), rows = self._equations(z), list(self._inequalities(z, block))
            rates, slack = np.vstack([row.jacobian for row in rows]), np.concatenate([row.slack for row in rows])
            counts, movable = [len(row.slack) for row in rows], rates.any(axis=1)
            names, margins = (np.repeat(part, counts) for part in zip(*((row.name, row.margin) for row in rows)))
            settled = largest(gaps) < 1e-9 and slack[movable].min() > -1e-9
            if settled or (slack[~movable] < -1e-9 - moved).any():
                self.blocked = in_order(names[~movable & (slack < -1e-9)])
                return None if self.blocked else block._replace(tight=tight)
            # At first the steps are drawn towards the sketch. Later ones only remove what is violated.
            target = self._home - z if start is None and count < 6 and moved > 1e-3 else 0 * z
            margins = margins * (1 if start is None else 10)
            margins = np.where(slack > 0, np.minimum(slack, margins), margins)
            step, binding = nearest(target, weights, (jacobian, -gaps), (-rates[movable], (slack - margins)[movable]))
            self.blocked = tight = in_order(names[movable][binding]) or tight
            if step is None or largest(step) > (10 if count < 8 else 2 * moved + 1e-3):
                return None
            z, moved = z + step, largest(step)
        return None

    def strongest(self, admits: Callable[[Block], bool]) -> Block | None:
        """By bisection on the logarithm of the load, between bounds that do not depend on its size."""
        low, high, best, blocked = np.log(1e-8 * self._unit), np.log(4 * self._unit), None, []
        middle = np.log(0.02 * self._unit)
        for step in range(16):
            progress.tell(step / 16, "Seeking the greatest load")
            block = self.fit(float(np.exp(middle)), best)
            if block is not None and admits(block):
                low, best = middle, block
            else:
                high, blocked = middle, self.blocked
            middle = (low + high) / 2
            if high - low < 3e-3:
                break
        self.blocked = blocked
        return None if best is None else best._replace(tight=blocked or best.tight)


def _crossing(vector: Floats) -> Floats:
    """The matrix of the cross product with a vector on the left."""
    x, y, z = vector
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
