"""Moves the nodes of a block until their cells lie in the concrete: under a given load, and under the greatest."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from compas_gs import progress
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.core.programs import nearest
from compas_gs.methods.stress_field.block import Block
from compas_gs.methods.stress_field.block_conditions import BlockConditions
from compas_gs.methods.stress_field.cells import Cell, convex_cell
from compas_gs.methods.stress_field.field import in_order, member_ends
from compas_gs.methods.stress_field.wall import IDLE

STEPS = 20


class BlockFitter:
    def __init__(self, conditions: BlockConditions, strength: float, ends: float) -> None:
        """`strength` is fc, and `ends` sets the shape of the nodes that are prisms, as in `convex_cell`."""
        self._conditions, self._strength, self._caps, model = conditions, strength, ends, conditions.model
        self._ends = member_ends(model.bars, conditions.at, len(model.nodes))
        self._cells: list[Cell | None] = [None] * len(self._ends)
        self._known: dict[bytes, Cell | None] = {}
        self.blocked: list[str] = []
        """What was in the way of the last field that did not fit."""

    @property
    def has_prisms(self) -> bool:
        return any(cell is not None and cell.is_prism for cell in self._cells)

    def _cell(self, node: int, pushes: Floats) -> Cell | None:
        """Each search starts from the forces of an earlier one, so cells are kept."""
        key = (pushes.round(12) + 0.0).tobytes()
        if key not in self._known:
            self._known[key] = convex_cell(pushes, self._cells[node], self._caps)
        return self._known[key]

    def _block(self, z: Floats, factor: float) -> Block | None:
        """The field at z. None if the forces on some node make no cell."""
        conditions, total = self._conditions, factor * self._conditions.peak
        (nodes, forces, externals), bars = conditions.split(z), conditions.model.bars
        forces = forces * (np.abs(forces) > 0.1 * IDLE)
        pulls = np.vstack([unit_rows(nodes[bars[:, 1]] - nodes[bars[:, 0]]) * forces[:, None], externals])
        points, scale = nodes * conditions.prism.size + conditions.origin, np.sqrt(total / self._strength)
        faces, shares, offset = [], {}, 0.0
        for node, ends in enumerate(self._ends):
            own = [end for end in ends if norms(pulls[end[0]]) > 0.1 * IDLE]
            faces.append({})
            if len(own) > 1:
                cell = self._cell(node, np.array([sign * pulls[member] for member, sign in own]))
                if cell is None:
                    self.blocked = [f"node {node}"]
                    return None
                self._cells[node], offset = cell, max(offset, scale * cell.eccentricity)
                faces[node] = {end: points[node] + scale * face for end, face in zip(own, cell.faces)}
                shares.update(zip(own, cell.shares.tolist()))
        return Block(points, forces * total, externals * total, faces, shares, factor, self._strength, offset, [])

    def fit(self, factor: float, start: Block | None = None) -> Block | None:
        """A field under `factor` times the loads: the nearest to the sketch, or any that is near a `start`.

        Each step holds the shapes of the cells and linearises the conditions. It is the solution d of the quadratic
        program: minimise Σ w (d − t)², with J d = −g for the equations and J d ≥ margin − h for the inequalities.
        The target t leads back to the sketch, or is zero.

        Returns
        -------
        None if the steps settle on no field. `blocked` then names what was in the way.
        """
        conditions = self._conditions
        z, critical, moved = conditions.start, [], np.inf
        if start is not None:
            forces = np.append(start.forces, start.externals) / (start.factor * conditions.peak)
            z = np.append(conditions.local(start.nodes), forces)
        weights = np.where(np.arange(len(z)) < conditions.model.nodes.size, 1.0, 0.1)
        for count in range(STEPS):
            block = self._block(z, factor)
            if block is None:
                return None
            (jacobian, residuals), rows = conditions.equations(z), list(conditions.inequalities(z, block))
            gradients, slack = np.vstack([row.jacobian for row in rows]), np.concatenate([row.slack for row in rows])
            counts, movable = [len(row.slack) for row in rows], gradients.any(axis=1)
            names, margins = (np.repeat(part, counts) for part in zip(*((row.name, row.margin) for row in rows)))
            settled = largest(residuals) < 1e-9 and slack[movable].min() > -1e-9
            if settled or (slack[~movable] < -1e-9 - moved).any():
                self.blocked = in_order(names[~movable & (slack < -1e-9)])
                return None if self.blocked else block._replace(critical=critical)
            # At first the steps are drawn towards the sketch. Later ones only remove what is violated.
            target = conditions.start - z if start is None and count < 6 and moved > 1e-3 else 0 * z
            margins = margins * (1 if start is None else 10)
            margins = np.where(slack > 0, np.minimum(slack, margins), margins)
            below = -gradients[movable], (slack - margins)[movable]
            step, binding = nearest(target, weights, (jacobian, -residuals), below)
            self.blocked = critical = in_order(names[movable][binding]) or critical
            if step is None or largest(step) > (10 if count < 8 else 2 * moved + 1e-3):
                return None
            z, moved = z + step, largest(step)
        return None

    def strongest(self, admits: Callable[[Block], bool]) -> Block | None:
        """The field under the greatest load that `admits` takes.

        It is found by bisection on the logarithm of the load, between bounds that do not depend on its size.
        """
        # The load factor at which the greatest force needs a face of the block's size squared.
        unit = self._strength * self._conditions.prism.size**2 / self._conditions.peak
        low, middle, high, best, blocked = np.log(1e-8 * unit), np.log(0.02 * unit), np.log(4 * unit), None, []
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
        return None if best is None else best._replace(critical=blocked or best.critical)
