"""A stress field in a block: each node is its Rankine force cell, at the scale that puts it at the strength.

The cell is taken convex, so that every force pushes on it and ties are anchored behind it. A convex cell is fixed by
the directions and areas of its faces (Minkowski's theorem), and is found as the one of greatest volume.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.optimize import minimize
from scipy.spatial import ConvexHull, HalfspaceIntersection

from compas_gs.concrete.sketch import on_their_lines
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.core.programs import least
from compas_gs.core.regions import clear_sides
from compas_gs.errors import InputError
from compas_gs.optimise.search import Space
from compas_gs.statics.state import State, checked_state

Cell = dict[tuple[int, float], Floats]
"""The corners of the face for each end of a member."""


class Block(NamedTuple):
    state: State
    cells: list[Cell]
    eccentricity: float
    """The furthest that the centre of a face is from the line of its member."""


def _faces(normals: Floats, levels: Floats) -> list[Floats]:
    corners = HalfspaceIntersection(np.column_stack([normals, -levels]), np.zeros(3)).intersections
    found = []
    for normal, level in zip(normals, levels):
        own = corners[np.abs(corners @ normal - level) < 1e-9]
        flat = (own - own.sum(axis=0) / max(len(own), 1)) @ np.linalg.svd(normal[None])[2][1:].T
        found.append(own[np.argsort(np.arctan2(flat[:, 1], flat[:, 0]))])
    return found


def _measure(face: Floats) -> tuple[float, Floats]:
    """Its area and its centre."""
    if len(face) < 3:
        return 0.0, face.sum(axis=0)
    areas = norms(np.cross(face[1:-1] - face[0], face[2:] - face[0])) / 2
    return float(areas.sum()), face[0] + areas @ (face[1:-1] + face[2:] - 2 * face[0]) / (3 * areas.sum() or 1.0)


def convex_cell(pushes: Floats) -> tuple[list[Floats], float]:
    """Faces whose areas are the forces, placed so that the lines through their centres pass near the origin.

    Forces that act one way share a face. Forces in one plane make a prism, whose two ends are free of stress.
    """
    units = unit_rows(pushes)
    firsts, owners = np.unique((units @ units.T > 1 - 1e-8).argmax(axis=1), return_inverse=True)
    joined = np.array([pushes[owners == face].sum(axis=0) for face in range(len(firsts))])
    _, values, right = np.linalg.svd(units)
    free = right[int((values > 1e-4).sum()) :] * norms(joined).mean()
    pushes = np.vstack([joined, free, -free])
    normals, shares = -unit_rows(pushes), norms(pushes) / norms(pushes).sum()

    def cost(levels: Floats) -> tuple[float, Floats]:
        areas = np.array([_measure(face)[0] for face in _faces(normals, levels)])
        return float(shares @ levels - np.log(areas @ levels) / 3), shares - areas / (areas @ levels)

    found: Any = minimize(
        cost, np.ones(len(shares)), jac=True, bounds=[(0.01, None)] * len(shares), options={"gtol": 1e-9, "ftol": 1e-15}
    )
    faces = _faces(normals, found.x)
    areas, centres = (np.array(part) for part in zip(*map(_measure, faces)))
    across, scale = np.eye(3) - normals[:, :, None] * normals[:, None], np.sqrt(norms(pushes).sum() / areas.sum())
    weighted = across * shares[:, None, None]
    shift = np.linalg.solve(weighted.sum(axis=0), np.einsum("fij,fj->i", weighted, centres))
    offsets = norms(np.einsum("fij,fj->fi", across, centres - shift))
    return [(faces[owner] - shift) * scale for owner in owners], scale * largest(offsets)


class BlockFitter:
    """The concrete stands on the plane z = 0, with a convex outline for its plan."""

    def __init__(self, state: State, plan: shapely.Polygon, height: float, strength: float) -> None:
        if plan.convex_hull.area > plan.area * (1 + 1e-9):
            raise InputError("invalid_outline", "A block needs a convex outline without openings.")
        normals, levels = clear_sides(plan, plan.centroid)
        self._normals = np.vstack([np.pad(normals, ((0, 0), (0, 1))), [[0, 0, 1], [0, 0, -1]]])
        self._levels, self._strength = np.append(levels, [0, -height]), strength
        self._model, self._first = on_their_lines(state.structure.model, state.externals[1]), state
        self._space, self._size = Space(self._model, {}, [None]), max(height, plan.length / 4)

    def _cells(self, state: State, factor: float) -> Block:
        model, count, scale = self._model, len(self._model.bars), np.sqrt(factor / self._strength)
        ends = [
            (node, bar, sign) for bar, pair in enumerate(model.bars.tolist()) for node, sign in zip(pair, (1.0, -1.0))
        ]
        ends += [(entry.node, member, 1.0) for member, entry in enumerate((*model.loads, *model.supports), count)]
        cells, worst = [], 0.0
        for node, point in enumerate(state.frame.nodes):
            own = [
                (member, sign)
                for at, member, sign in ends
                if at == node and norms(state.pulls[member]) > 1e-6 * largest(state.pulls)
            ]
            pushes = np.reshape([sign * state.pulls[member] for member, sign in own], (-1, 3))
            faces, offset = convex_cell(pushes) if own else ([], 0.0)
            cells.append({end: point + scale * face for end, face in zip(own, faces)})
            worst = max(worst, scale * offset)
        return Block(state, cells, worst)

    def fit(self, factor: float) -> tuple[Block | None, list[str]]:
        """Each node goes the least way along its line that brings its cell inside, until the forces stay the same."""
        state, ways, home = self._first, self._space.rules.ways.toarray(), self._first.frame.nodes
        for _ in range(60):
            block, nodes = self._cells(state, factor), state.frame.nodes.copy()
            for node, cell in enumerate(block.cells):
                corners = np.concatenate([*cell.values(), nodes[node][None]]) - nodes[node] + home[node]
                room, own = (corners @ self._normals.T).min(axis=0) - self._levels, ways[3 * node : 3 * node + 3]
                own = own[:, own.any(axis=0)]
                both = np.hstack([own, -own, np.zeros((3, 1))])
                move = least(
                    np.ones(both.shape[1]), (-self._normals @ both, room / self._size + 1e-9), None, (0, None)
                ).point
                if move is None:
                    return None, [f"node {node}"]
                nodes[node] = home[node] + self._size * both @ move
            if largest(nodes - state.frame.nodes) < 1e-7 * self._size:
                return block, []
            design = self._space.settled(nodes)
            if design is None or (np.sign(design.forces[0]) * self._first.forces).min() < -1e-6 * largest(
                design.forces
            ):
                break
            state = checked_state(replace(self._model, nodes=design.nodes), design.forces[0])
        moved = norms(state.frame.nodes - home)
        return None, [f"node {node}" for node in np.flatnonzero(moved >= 0.5 * moved.max())]

    def greatest_factor(self) -> tuple[Block | None, float]:
        """For loads that do not fit, by bisection."""
        low, high, best = 0.0, 1.0, None
        for _ in range(10):
            block = self.fit((low + high) / 2)[0]
            low, high, best = (low, (low + high) / 2, best) if block is None else ((low + high) / 2, high, block)
        return best, low


def hull_faces(points: Floats) -> list[list[int]]:
    """The triangles round a strut, between its two end faces."""
    return ConvexHull(points, qhull_options="QJ").simplices.tolist()
