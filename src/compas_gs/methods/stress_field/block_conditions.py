"""What makes a strut-and-tie model in a block admissible, with the Jacobians of those conditions.

The unknowns z are the nodes, over the block's size, and then the bar forces and the external forces, over the
sketch's greatest. The cell of a node is taken to move with it and to keep its shape.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.methods.stress_field.block import Block, BlockBearing, Prism
from compas_gs.methods.stress_field.cells import cross
from compas_gs.methods.stress_field.wall import IDLE, Steel
from compas_gs.statics.state import State

MARGIN = 2e-5
"""The steps aim this far inside the concrete, so that they get there long before they have ceased."""


class Inequality(NamedTuple):
    """Functions that must be at least zero, and the piece that they hold back."""

    jacobian: Floats
    slack: Floats
    name: str = ""
    margin: float = 0.0


class BlockConditions:
    """`start` is z for the sketch, in its elastic `state`."""

    def __init__(self, state: State, prism: Prism, bearings: Sequence[BlockBearing], steel: Steel) -> None:
        self.model, self.prism, self._bearings, self._steel = state.structure.model, prism, bearings, steel
        self.peak, self.origin = largest(norms(state.pulls)), state.frame.nodes.mean(axis=0)
        forces, self._externals = state.forces / self.peak, state.pulls[len(state.forces) :] / self.peak
        self.start = np.concatenate([self.local(state.frame.nodes).ravel(), forces, self._externals.ravel()])
        self._signs = np.sign(forces) * (np.abs(forces) > IDLE)
        self.at = [entry.node for entry in (*self.model.loads, *self.model.supports)]
        self._basis = self.split(np.eye(len(self.start)))

    def split(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """Into (nodes, 3), (bars,) and (externals, 3). Also for a matrix with a row for each unknown."""
        nodes, forces, externals = np.split(z, [self.model.nodes.size, self.model.nodes.size + len(self._signs)])
        return nodes.reshape(-1, 3, *z.shape[1:]), forces, externals.reshape(-1, 3, *z.shape[1:])

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) / self.prism.size

    def equations(self, z: Floats) -> tuple[Floats, Floats]:
        """The equations g(z) = 0.

        Each node is in equilibrium, Σ F u + Σ P = 0, with u the direction of a bar away from it. Each external force
        has no moment about the point where it is given. A load keeps its vector, a roller its direction, and an idle
        member has no force. The nodes of a tie stay on the axis of its given steel.

        Returns
        -------
        The Jacobian (equations, unknowns) and the residuals (equations,). Some equations repeat others.
        """
        (nodes, forces, externals), (d_nodes, d_forces, d_externals) = self.split(z), self._basis
        jacobian, residuals, rows = np.zeros_like(d_nodes), np.zeros_like(nodes), []
        for bar, (first, second) in enumerate(self.model.bars.tolist()):
            span = nodes[second] - nodes[first]
            way, turn = unit_rows(span), (d_nodes[second] - d_nodes[first]) / max(float(norms(span)), 1e-9)
            d_force = np.outer(way, d_forces[bar]) + forces[bar] * (turn - np.outer(way, way @ turn))
            for node, sign in ((first, 1), (second, -1)):
                jacobian[node] += sign * d_force
                residuals[node] += sign * forces[bar] * way
                if bar in self._steel.lines and self._signs[bar] > 0:
                    start, end = self.local(self._steel.lines[bar])
                    rows.append((_skew(end - start) @ d_nodes[node], cross(end - start, nodes[node] - start)))
            if not self._signs[bar]:
                rows.append((d_forces[[bar]], forces[[bar]]))
        given, loads = self._externals, len(self.model.loads)
        for index, (node, bearing, force, d_force) in enumerate(zip(self.at, self._bearings, externals, d_externals)):
            jacobian[node] += d_force
            residuals[node] += force
            arm = nodes[node] - self.local(bearing.point)
            rows.append((_skew(arm) @ d_force - _skew(force) @ d_nodes[node], cross(arm, force)))
            if index < loads or norms(given[index]) < IDLE:
                rows.append((d_force, force - given[index] if index < loads else force))
            elif self.model.supports[index - loads].type != "pin":
                rows.append((_skew(given[index]) @ d_force, cross(given[index], force)))
        rows.append((jacobian.reshape(-1, len(z)), residuals.ravel()))
        return np.vstack([part for part, _ in rows]), np.concatenate([values for _, values in rows])

    def inequalities(self, z: Floats, block: Block) -> Iterator[Inequality]:
        """The inequalities h(z) ≥ 0, for the cells of the `block` at z.

        Each cell lies in the concrete. Each force keeps its sense and is within the strength of its steel. A strut
        has some length between its faces, a node stays at the end of its steel, and each external force reaches its
        node from the side on which it is given.
        """
        prism, count = self.prism, len(block.forces)
        strengths = self._steel.strengths / (block.factor * self.peak)
        (nodes, forces, externals), (d_nodes, d_forces, d_externals) = self.split(z), self._basis
        for node, faces in enumerate(block.faces):
            slack = self._slack(np.vstack([block.nodes[node], *faces.values()]))
            yield Inequality(prism.normals @ d_nodes[node], slack, f"node {node}", MARGIN if faces else 0.0)
        for bar, (first, second) in enumerate(self.model.bars.tolist()):
            name, sign = f"{'tie' if self._signs[bar] > 0 else 'strut'} {bar}", self._signs[bar]
            yield Inequality(sign * d_forces[[bar]], sign * forces[[bar]])
            if sign > 0 and np.isfinite(strengths[bar]):
                yield Inequality(-d_forces[[bar]], strengths[[bar]] - forces[[bar]], name)
            start, end = block.faces[first].get((bar, 1.0)), block.faces[second].get((bar, -1.0))
            if sign < 0 and start is not None and end is not None:
                way = unit_rows(nodes[[second]] - nodes[[first]])
                length = way @ (end[0] - start[0]) / prism.size
                yield Inequality(way @ (d_nodes[second] - d_nodes[first]), length - MARGIN, name, MARGIN)
        acting = np.append(self._signs > 0, norms(self._externals) >= IDLE)
        for stop in self._steel.stops:
            if acting[stop.bar] and not acting[list(stop.holders)].any():
                sides = [face for (member, _), face in block.faces[stop.node].items() if member in stop.along]
                place = sides[0].mean(axis=0) if sides else block.nodes[stop.node]
                slack = stop.outward[None] @ (stop.point - place) / prism.size + 20 * MARGIN
                yield Inequality(-stop.outward[None] @ d_nodes[stop.node], slack, f"tie {stop.bar}", MARGIN)
        directions = unit_rows(self._externals)
        for index, (node, bearing, force, d_force) in enumerate(zip(self.at, self._bearings, externals, d_externals)):
            face, way, name = block.faces[node].get((count + index, 1.0)), unit_rows(force[None]), f"node {node}"
            yield Inequality(directions[[index]] @ d_force, directions[[index]] @ force)
            if face is None:
                continue
            if np.isfinite(strengths[count + index]):
                yield Inequality(-way @ d_force, strengths[[count + index]] - norms(force), name)
            if bearing.kind == "surface":
                steep = bearing.normal - 0.01 * way
                yield Inequality(steep @ d_force, steep @ force, name)
            else:
                way_out = -way if bearing.kind == "hanger" else way
                slack = way_out @ (face[0] - bearing.point) / prism.size
                yield Inequality(way_out @ d_nodes[node], slack, name, MARGIN)
            if bearing.kind != "surface" or way[0] @ bearing.normal > 1e-3:
                slack = self._contact_slack(bearing, face, way[0])
                yield Inequality(np.zeros((len(slack), len(z))), slack, name)

    def _slack(self, corners: Floats) -> Floats:
        """(sides,) how far the nearest corner is inside each side of the block, over its size."""
        return ((corners @ self.prism.normals.T).min(axis=0) - self.prism.levels) / self.prism.size

    def _contact_slack(self, bearing: BlockBearing, face: Floats, way: Floats) -> Floats:
        """A contact lies on the concrete and on its plate. It moves with no node, so this can only be so or not."""
        if bearing.kind == "hanger":
            return np.array([bearing.plate / 2 - largest(norms(face - face.mean(axis=0)))]) / self.prism.size
        contact, centre = bearing.contact(face, way), bearing.point
        if bearing.kind == "surface":
            centre = centre - bearing.normal * (bearing.normal @ centre - bearing.level)
        return np.append(self._slack(contact), (bearing.plate / 2 - largest(norms(contact - centre))) / self.prism.size)


def _skew(vector: Floats) -> Floats:
    """The matrix of the cross product with a vector on the left."""
    x, y, z = vector
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
