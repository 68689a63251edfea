"""The least change of a form and its force diagram that keeps them reciprocal and meets some constraints.

The unknowns are the nodes x, the force points p, and one number q per member: a bar's force density, or the
size of a force along a fixed line. Each edge of the force diagram must be q times its bar, or its line. So
nothing is divided by a force, and zero members and changes of sign need no special care.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from compas_gs import limits, progress
from compas_gs.core.arrays import Floats, Ints, Sparse, largest, norms
from compas_gs.core.factor import AugmentedFactor
from compas_gs.planar.figure import Spaces
from compas_gs.statics.structure import Structure

EXACT = 1e-11


class Constraint(NamedTuple):
    """`kind` is node or point (at `value`), line (node along `value`), force, length, direction or size."""

    kind: str
    number: int
    value: Sequence[float]
    words: str


class Goal(NamedTuple):
    """The values that some unknowns should come near to."""

    places: Ints
    values: Floats

    def miss(self, state: Floats) -> float:
        return float(np.linalg.norm(state[self.places] - self.values))


class Reshaper:
    """The equations of reciprocity, and methods that solve them with constraints.

    For the edge from force point i to j, of the bar from node a to b, they are pⱼ − pᵢ = q (x_b − x_a). For an
    external force with the direction d they are pⱼ − pᵢ = q d. A state is the vector (x, p, q), in units of a typical
    bar and a typical force, about the centre of the form. `start` is that of the figures that are given.

    Parameters
    ----------
    values : (members,)
        The force in each member. They need not be in equilibrium.
    points : (spaces, 2)
        Cremona's force diagram.
    point_weight
        The weight of a force point's move in the norm that is minimised. That of a node's move is 1.
    """

    def __init__(
        self, structure: Structure, spaces: Spaces, values: Floats, points: Floats, point_weight: float
    ) -> None:
        frame, self._bars, self.structure = structure.frame, structure.frame.bars, structure
        self._centre, self._length = frame.nodes.mean(axis=0), frame.typical_length
        self._force = float(np.sqrt(np.mean(values**2))) or 1.0
        self._p, self._q = frame.nodes.size, frame.nodes.size + points.size
        densities = values / self._force
        densities[: len(self._bars)] *= self._length / frame.lengths[: len(self._bars)]
        nodes = (frame.nodes - self._centre) / self._length
        self.start = np.concatenate([nodes.ravel(), points.ravel() / self._force, densities])
        self._weights = np.repeat([1.0, point_weight, 1e-3 * point_weight], [self._p, points.size, frame.size])
        self._ends, members = spaces.dual.ends, spaces.dual.members
        self._edges = np.flatnonzero(members < len(self._bars))
        self._edge_bars = members[self._edges]
        # The figure has one edge for a pin, and the frame a member for each of its components.
        loads = len(structure.model.loads)
        owners = len(self._bars) + np.concatenate([loads + structure.support_of, np.arange(loads)])
        carried = sparse.csr_matrix((np.ones(len(members)), (members, np.arange(len(members)))))[owners].tocoo()
        self._lines, self._line_edges = carried.row + len(self._bars), carried.col
        self._directions = frame.directions[carried.row]

    def split(self, state: Floats) -> tuple[Floats, Floats, Floats]:
        """The nodes, the force points and the members' forces, in the model's units."""
        values = state[self._q :].copy()
        values[: len(self._bars)] *= norms(self.spans(state))
        return self.nodes(state) * self._length + self._centre, self.points(state) * self._force, values * self._force

    def equations(self, state: Floats, constraints: Sequence[Constraint]) -> tuple[Floats, Sparse, Ints]:
        """The equations at a state: two of reciprocity for each edge, and then those of the constraints.

        Returns
        -------
        The residuals (equations,); their sparse Jacobian (equations, unknowns); and the place of each equation's
        constraint in the list, which is -1 for reciprocity.
        """
        nodes, points, q = self.nodes(state), self.points(state), state[self._q :]
        (first, second), bars = self._bars[self._edge_bars].T, self._edge_bars
        spans = nodes[second] - nodes[first]
        gaps = points[self._ends[:, 1]] - points[self._ends[:, 0]]
        gaps[self._edges] -= q[bars, None] * spans
        np.subtract.at(gaps, self._line_edges, q[self._lines, None] * self._directions)
        every, axes = np.arange(len(gaps)), np.array([0, 1])
        blocks = [
            (every, self._p + 2 * self._ends[:, 1:] + axes, 1.0),
            (every, self._p + 2 * self._ends[:, :1] + axes, -1.0),
            (self._edges, 2 * second[:, None] + axes, -q[bars, None]),
            (self._edges, 2 * first[:, None] + axes, q[bars, None]),
            (self._edges, self._q + bars[:, None], -spans),
            (self._line_edges, self._q + self._lines[:, None], -self._directions),
        ]
        triples = (np.broadcast_arrays(2 * rows[:, None] + axes, *rest) for rows, *rest in blocks)
        flat = [[part.ravel() for part in triple] for triple in triples]
        residuals, owners, rows, columns, entries = gaps.ravel().tolist(), [-1] * gaps.size, [], [], []
        listed = state.tolist()
        for index, constraint in enumerate(constraints):
            for residual, places, derivatives in self._rows(listed, constraint):
                rows += [len(residuals)] * len(places)
                residuals.append(residual)
                owners.append(index)
                columns += places
                entries += derivatives
        row, column, entry = map(np.concatenate, zip(*flat, (rows, columns, entries)))
        jacobian = sparse.csc_matrix((entry, (row.astype(int), column.astype(int))), (len(residuals), len(state)))
        return np.array(residuals), jacobian, np.array(owners)

    def _rows(self, state: list[float], constraint: Constraint) -> list[tuple[float, list[int], list[float]]]:
        """The equations of a constraint: each with its residual, its unknowns, and its derivatives in those."""
        kind, number, value, _ = constraint
        if kind == "node":
            place = [(value[axis] - self._centre[axis]) / self._length for axis in (0, 1)]
            return [(state[at] - wanted, [at], [1.0]) for at, wanted in enumerate(place, 2 * number)]
        if kind in ("point", "size"):
            first = self._p + 2 * number if kind == "point" else self._q + number
            return [(state[at] - wanted / self._force, [at], [1.0]) for at, wanted in enumerate(value, first)]
        if kind == "line":
            x, y = (state[2 * number + i] - self.start[2 * number + i] for i in (0, 1))
            return [(x * value[1] - y * value[0], [2 * number, 2 * number + 1], [value[1], -value[0]])]
        first, second = (2 * int(node) for node in self._bars[number])
        places, (x, y) = [second, second + 1, first, first + 1], (state[second + i] - state[first + i] for i in (0, 1))
        if kind == "direction":
            return [(x * value[1] - y * value[0], places, [value[1], -value[0], -value[1], value[0]])]
        length, q = max(math.hypot(x, y), 1e-12), state[self._q + number]
        gradient = [x / length, y / length, -x / length, -y / length]
        if kind == "length":
            return [(length - value[0] / self._length, places, gradient)]
        derivatives = [*(q * part for part in gradient), length]
        return [(q * length - value[0] / self._force, [*places, self._q + number], derivatives)]

    def nodes(self, state: Floats) -> Floats:
        """(n, 2) a view of the nodes, in the working units."""
        return state[: self._p].reshape(-1, 2)

    def points(self, state: Floats) -> Floats:
        """(p, 2) a view of the force points."""
        return state[self._p : self._q].reshape(-1, 2)

    def densities(self, state: Floats) -> Floats:
        """(b,) a view of the bars' force densities."""
        return state[self._q : self._q + len(self._bars)]

    def spans(self, state: Floats) -> Floats:
        """(b, 2) each bar as a vector."""
        return np.diff(self.nodes(state)[self._bars], axis=1)[:, 0]

    def bar_edges(self, state: Floats) -> tuple[Ints, Floats]:
        """The edges of the force diagram that belong to bars: the bar of each, and its vector."""
        return self._edge_bars, np.diff(self.points(state)[self._ends[self._edges]], axis=1)[:, 0]

    def error(self, state: Floats, constraints: Sequence[Constraint]) -> float:
        """The largest residual, measured so that `EXACT` is within the reach of round-off."""
        return largest(self.equations(state, constraints)[0]) / self._coarseness(state)

    def _coarseness(self, state: Floats) -> float:
        """How much greater than usual the round-off is, in a form of very many bars."""
        return float(np.clip(1e-3 * largest(self.nodes(state)) * largest(self.densities(state)), 1, 1e3))

    def distance(self, state: Floats, other: Floats) -> float:
        return float(np.sqrt(self._weights @ (state - other) ** 2))

    def goal(self, points: Sequence[Constraint]) -> Goal:
        """To bring these force points near to their places; or without any, to keep the nodes near the start."""
        if not points:
            return Goal(np.arange(self._p), self.start[: self._p])
        places: Ints = np.array([[self._p + 2 * point.number + axis for axis in (0, 1)] for point in points])
        return Goal(places.ravel(), np.ravel([point.value for point in points]) / self._force)

    def staged(self, start: Floats, constraints: Sequence[Constraint], steps: int) -> Floats:
        """Continuation: the residuals are removed a sixth at a time."""
        residuals, state = self.equations(start, constraints)[0], start
        for stage in np.linspace(1, 0, 7)[1:-1]:
            state = self.newton(state, constraints, remaining=stage * residuals)
        return self.newton(state, constraints, steps, start)

    def newton(
        self,
        state: Floats,
        constraints: Sequence[Constraint],
        steps: int = 0,
        anchor: Floats | None = None,
        remaining: Floats | float = 0.0,
        weights: Floats | None = None,
    ) -> Floats:
        """Gauss-Newton steps. Each is the least change, in a weighted norm, that solves the linearised equations.

        Parameters
        ----------
        state, anchor : (unknowns,)
            The first `steps` measure the change from the anchor, and so draw the state towards it.
        remaining : (equations,)
            The residuals that are aimed at.
        weights : (unknowns,)
            Those of the norm, in place of the usual ones.

        Returns
        -------
        The last state, whether or not it meets the equations.
        """
        factor, last_error, anchor = None, np.inf, state if anchor is None else anchor
        for count in range(steps + 25):
            residuals, jacobian, _ = self.equations(state, constraints)
            error = largest(residuals - remaining) / self._coarseness(state)
            if count >= steps and (error <= EXACT / 10 or (count > steps + 5 and error > 0.9 * last_error)):
                break
            # Near the end the last factorisation serves again, for as long as it gains a digit at each step.
            if factor is None or count < steps or error > min(0.1 * last_error, 1e-3):
                factor = AugmentedFactor(jacobian, self._weights if weights is None else weights, 1e-8, broad=False)
            base = anchor - state if count < steps else np.zeros_like(state)
            step = base + factor.solve(remaining - residuals - jacobian @ base)
            state, last_error = state + step / max(largest(step) / (2 + largest(state)) * 4, 1.0), error
            steps = min(steps, count + 1) if largest(step) < 1e-9 else steps
        return state

    def weights_for(self, goal: Goal) -> Floats:
        """Weights under which all but the unknowns of a goal change almost freely."""
        weights = np.where(np.arange(len(self.start)) < self._q, 1e-5, 1e-6)
        weights[goal.places] = 1.0
        return weights

    def descend(
        self, state: Floats, constraints: Sequence[Constraint], goal: Goal, max_iterations: int
    ) -> tuple[Floats, bool]:
        """From a state that meets the constraints, the one nearest to the goal; and whether it was reached.

        This is gradient projection, with the step lengths of Barzilai & Borwein (1988). The other unknowns are
        weighted only within each step, so they do not bias where it ends.
        """
        weights, length, last = self.weights_for(goal), 1.0, None
        for count in range(max_iterations):
            progress.tell(count / max_iterations, "Reshaping the form")
            residuals, jacobian, _ = self.equations(state, constraints)
            descent, cost = np.zeros_like(state), goal.miss(state)
            descent[goal.places] = goal.values - state[goal.places]
            projection = AugmentedFactor(jacobian, weights, 1e-7, broad=False)
            step = descent + projection.solve(-residuals - jacobian @ descent, refine=True)
            size = largest(step[goal.places])
            if size <= 1e-10 * (self._coarseness(state) + cost):
                return state, True
            if last is not None:
                moved, turned = state - last[0], last[1] - step
                curvature = float(weights @ (moved * turned))
                length = float(np.clip(weights @ moved**2 / curvature, 0.01, 100)) if curvature > 0 else 1.0
            length = min(length, (2 + largest(state)) / 4 / largest(step))
            for _ in range(8):
                trial = self.newton(state + length * step, constraints, weights=weights)
                is_no_worse = goal.miss(trial) <= cost + EXACT * self._coarseness(trial)
                if is_no_worse and self.error(trial, constraints) <= EXACT:
                    break
                length /= 3
            else:
                return state, size <= 1e-6 * (1 + cost)
            state, last = trial, (state, step)
            if largest(self.nodes(state)) > 1e3 * (1 + largest(self.nodes(self.start))):
                break
        return state, False

    def is_held(self, state: Floats, constraints: Sequence[Constraint], goal: Goal) -> bool:
        """Whether the constraints leave the unknowns of a goal no small motion at all."""
        jacobian, trial = self.equations(state, constraints)[1], np.zeros_like(state)
        trial[goal.places] = np.random.default_rng(0).uniform(-1, 1, len(goal.places))
        projection = AugmentedFactor(jacobian, self.weights_for(goal), 1e-7, broad=False)
        return largest((trial - projection.solve(jacobian @ trial, True))[goal.places]) < 1e-7

    def freedoms(self, state: Floats, constraints: Sequence[Constraint]) -> Floats:
        """(n, 2, f) an orthonormal basis of the small motions of the nodes that keep everything met."""
        jacobian = self.equations(state, constraints)[1]
        limits.require_within(self._p * sum(jacobian.shape), limits.DENSE_ENTRIES, "nodes times unknowns")
        trials = np.eye(len(state), self._p)
        null = trials - AugmentedFactor(jacobian, None, 1e-9, broad=False).solve(jacobian @ trials)
        shares, basis = np.linalg.eigh(null[: self._p])
        return basis[:, shares > 1e-7].reshape(self._p // 2, 2, -1)
