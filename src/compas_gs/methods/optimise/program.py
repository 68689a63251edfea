"""The least volume as a smooth program in the nodes and the force densities together.

A bar with the force density q and the squared length s has the load path |q| s, and equilibrium is bilinear in
the densities and the nodes. So every derivative is exact, and a structure needs no triangles to stay in equilibrium
(Larsen 2017, 2.2). Each bar has a volume of its own, which must cover its force of either sign in each case.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse

from compas_gs.core.arrays import Floats, Ints, Sparse, largest, norms
from compas_gs.core.factor import AugmentedFactor
from compas_gs.core.frame import Frame
from compas_gs.methods.optimise.goal import Material
from compas_gs.methods.optimise.outline import Fences
from compas_gs.methods.optimise.rules import Limit, Rules
from compas_gs.methods.stability.linkage import incidence


def _rows(vectors: Floats) -> Sparse:
    """Takes a flat array of vectors to the dot product of each with its own row."""
    starts = np.arange(len(vectors) + 1) * vectors.shape[1]
    return sparse.csr_matrix((vectors.ravel(), np.arange(vectors.size), starts), (len(vectors), vectors.size))


def _scaled(weights: Floats, matrix: Sparse) -> Sparse:
    """Each row of a CSR matrix times its weight."""
    entries = matrix.data * np.repeat(weights, np.diff(matrix.indptr))
    return sparse.csr_matrix((entries, matrix.indices, matrix.indptr), matrix.shape)


def _vectors_between(pairs: Ints, count: int, dimension: int) -> Sparse:
    """Takes flat coordinates to the vector from the first node of each pair to the second."""
    return sparse.kron(incidence(pairs, count), sparse.identity(dimension), "csr")


def _numbers(pairs: Ints, bars: Ints) -> list[int]:
    """The bar between each pair of nodes."""
    known = {frozenset(bar): index for index, bar in enumerate(bars.tolist())} if len(pairs) else {}
    return [known[frozenset(pair)] for pair in pairs.tolist()]


class _Parts(NamedTuple):
    """Where each kind of variable is."""

    freedoms: slice
    places: slice
    floor: slice
    densities: slice
    volumes: slice


class LoadPathProgram:
    """Minimise Σ v, the sum of the bars' volumes.

    The equations are equilibrium in each case, Σ q (xⱼ − xᵢ) + load = 0 in each direction that no support holds; that
    each node of a straight chord is at its place along it; and symmetry. The inequalities are the outline, the depth,
    the least lengths, and for each bar and case v ≥ q s and v ≥ −(fy / fc) q s (1 + softening s).

    The variables are the freedoms, a place along its chord for each straight node, the level of the underside, the
    force densities of each case, and the volumes. Lengths and forces are in typical ones.

    Parameters
    ----------
    frame
        The bars, and the lines of the unknown reactions.
    loads : (cases, nodes × dimension)
    force
        A typical one.
    """

    def __init__(
        self, frame: Frame, loads: Floats, rules: Rules, material: Material, fences: Fences, force: float
    ) -> None:
        (count, dimension), bars, cases = frame.nodes.shape, len(frame.bars), len(loads)
        self._rules, self._length, self._force, self._dimension = rules, frame.typical_length, force, dimension
        sizes = [rules.ways.shape[1], len(rules.chords), 0 if rules.depth is None else 1, cases * bars, bars]
        self._parts = _Parts(*(slice(end - size, end) for size, end in zip(sizes, np.cumsum(sizes).tolist())))
        unit: Sparse = sparse.identity(sum(sizes), format="csr")
        freedoms, self._places, floor, densities, volumes = (unit[part] for part in self._parts)
        self._densities = [densities[case * bars : (case + 1) * bars] for case in range(cases)]
        self._centre = frame.nodes.mean(axis=0)
        self._start = ((frame.nodes - self._centre) / self._length).ravel()
        self._moves = (rules.ways @ freedoms).tocsr()
        self._apart = _vectors_between(frame.bars, count, dimension)
        self._stretch = (self._apart @ self._moves).tocsr()
        lines = {node: frame.directions[frame.anchors == node] for node in set(frame.anchors.tolist())}
        held = {node: linalg.null_space(own, 1e-9).T for node, own in lines.items()}
        loose = sparse.block_diag([held.get(node, np.eye(dimension)) for node in range(count)], "csr")
        self._gather, self._loads = (-loose @ self._apart.T).tocsr(), (loose @ loads.T).T / force
        self._offset, self._chord = (_vectors_between(rules.chords[:, [0, end]], count, dimension) for end in (1, 2))
        self._ratio, self._softening = material.tension / material.compression, material.softening * self._length**2
        self._volumes, self._shortest = volumes, rules.shortest / self._length
        self._changing = np.flatnonzero(_rows(np.ones((bars, dimension))) @ abs(self._stretch) @ np.ones(sum(sizes)))
        self._mirrors = (rules.mirror_rows @ self._moves).tocsr(), rules.mirror_gaps / self._length
        limits = [self._fence(fences, frame.nodes)]
        self.limits = [Limit("outline", "node", node) for node in fences.nodes.tolist()]
        """What each inequality stands for, but for the last ones, which are on the volumes."""
        if rules.depth is not None:
            upward = slice(dimension - 1, None, dimension)
            above = self._moves[upward] - sparse.vstack([floor] * count)
            # The margin leaves room inside where fixed nodes use up the whole depth.
            ceiling = rules.depth * (1 + 1e-8) / self._length
            limits += [(above, self._start[upward]), (-above, ceiling - self._start[upward])]
            self.limits += [Limit("depth")] * 2 * count
        self._bounds = sparse.vstack([rows for rows, _ in limits], "csr"), np.concatenate([rest for _, rest in limits])
        self.limits += [Limit("outline", "bar", bar) for bar in _numbers(fences.ends, frame.bars)]
        self.limits += [Limit("min_length", "bar", bar) for bar in self._changing.tolist()]
        self.costs: Floats = volumes.T @ np.ones(bars)
        self.proximal_weights: Floats = freedoms.T @ np.full(sizes[0], 10 / max(largest(self._start), 1.0) ** 2)

    def _linear(self, rows: Sparse, offsets: Floats) -> tuple[Sparse, Floats]:
        """`rows @ coordinates + offsets`, as rows on the variables with their offsets."""
        return (rows @ self._moves).tocsr(), (rows @ self._rules.nodes.ravel() + offsets) / self._length

    def _fence(self, fences: Fences, nodes: Floats) -> tuple[Sparse, Floats]:
        """The rows of the half-planes. It also keeps the x and y of each line's ends, from the corner beside it."""
        unit: Sparse = sparse.identity(nodes.size, format="csr")
        self._arms = [
            self._linear(unit[self._dimension * ends + axis], -fences.corners[:, axis])
            for ends in fences.ends.T
            for axis in (0, 1)
        ]
        self._arm_weights = self._length / norms(nodes[fences.ends[:, 1]] - nodes[fences.ends[:, 0]])
        plan = unit[(self._dimension * fences.nodes[:, None] + [0, 1]).ravel()]
        return self._linear(_rows(fences.normals) @ plan, -fences.levels)

    def _spans(self, z: Floats) -> Floats:
        return (self._apart @ self._start + self._stretch @ z).reshape(-1, self._dimension)

    def _needs(self, squares: Floats) -> Floats:
        """(3, 2, b) the volume per force density for a tie and for a strut, and its two derivatives in s."""
        soft, one = self._softening, np.ones(len(squares))
        struts = squares * (1 + soft * squares), 1 + 2 * soft * squares, 2 * soft * one
        return np.stack([[squares, one, 0 * one], -self._ratio * np.array(struts)], axis=1)

    def _q(self, z: Floats) -> Floats:
        return z[self._parts.densities].reshape(len(self._loads), -1)

    def pack(self, nodes: Floats, forces: Floats, spare: float = 0.0) -> Floats:
        """The variables of a state, with each volume so much more than it needs to be."""
        z, rules = np.zeros(len(self.costs)), self._rules
        z[self._parts.freedoms] = rules.ways.T @ (nodes - rules.nodes).ravel() / self._length
        first, middle, last = nodes[rules.chords.T]
        z[self._parts.places] = np.einsum("ij,ij->i", middle - first, last - first) / norms(last - first) ** 2
        underside = (nodes[:, -1].min() + nodes[:, -1].max() - (rules.depth or 0.0)) / 2
        z[self._parts.floor] = (underside - self._centre[-1]) / self._length
        lengths = norms(self._spans(z))
        z[self._parts.densities] = (forces / self._force / lengths).ravel()
        z[self._parts.volumes] = (self._q(z)[:, None] * self._needs(lengths**2)[0]).max(axis=(0, 1)) + spare
        return z

    def unpack(self, z: Floats) -> tuple[Floats, Floats]:
        """The nodes, and the forces of each case."""
        nodes = self._rules.nodes + self._length * (self._moves @ z).reshape(-1, self._dimension)
        return nodes, self._q(z) * norms(self._spans(z)) * self._force

    def values(self, z: Floats) -> tuple[Floats, Floats]:
        """The residuals of the equations, and the values of the inequalities, which must not be negative."""
        spans, q, points = self._spans(z), self._q(z), self._start + self._moves @ z
        lengths = norms(spans)
        balance = (self._gather @ (q[:, :, None] * spans).reshape(len(q), -1).T).T + self._loads
        bent = self._offset @ points - np.repeat(z[self._parts.places], self._dimension) * (self._chord @ points)
        covered = z[self._parts.volumes] - q[:, None] * self._needs(lengths**2)[0]
        long = 1 - (self._shortest / lengths)[self._changing]
        mirrored, fenced = (rows @ z + rest for rows, rest in (self._mirrors, self._bounds))
        if len(self._arm_weights):
            ax, ay, bx, by = (rows @ z + rest for rows, rest in self._arms)
            fenced = np.append(fenced, self._arm_weights * (bx * ay - by * ax))
        return np.concatenate([balance.ravel(), bent, mirrored]), np.concatenate([fenced, long, covered.ravel()])

    def _equation_jacobian(self, z: Floats) -> Sparse:
        spans, dimension = _rows(self._spans(z)).T, self._dimension
        rows = [
            self._gather @ (_scaled(np.repeat(q, dimension), self._stretch) + spans @ picked)
            for q, picked in zip(self._q(z), self._densities)
        ]
        if self._chord.shape[0]:
            chords = _rows((self._chord @ (self._start + self._moves @ z)).reshape(-1, dimension)).T
            turning = self._offset - _scaled(np.repeat(z[self._parts.places], dimension), self._chord)
            rows.append(turning @ self._moves - chords @ self._places)
        return sparse.vstack([*rows, self._mirrors[0]], "csr")

    def jacobians(self, z: Floats) -> tuple[Sparse, Sparse]:
        """Those of the equations and of the inequalities."""
        spans = self._spans(z)
        squares, growth = norms(spans) ** 2, (_rows(2 * spans) @ self._stretch).tocsr()
        need, rate, _ = self._needs(squares)
        rows = [self._bounds[0]]
        if len(self._arm_weights):
            ax, ay, bx, by = (self._arm_weights * (arm @ z + rest) for arm, rest in self._arms)
            rows.append(sum(_scaled(rate, arm) for rate, (arm, _) in zip((-by, bx, ay, -ax), self._arms)))
        rows.append(_scaled(self._shortest / 2 / squares**1.5, growth)[self._changing])
        for q, picked in zip(self._q(z), self._densities):
            rows += [self._volumes - _scaled(need[way], picked) - _scaled(q * rate[way], growth) for way in (0, 1)]
        return self._equation_jacobian(z), sparse.vstack(rows, "csr")

    def hessian(self, z: Floats, on_equations: Floats, on_inequalities: Floats) -> Sparse:
        """That of the sum of the equations and the inequalities, each times its multiplier."""
        spans, q, dimension = self._spans(z), self._q(z), self._dimension
        squares, growth = norms(spans) ** 2, (_rows(2 * spans) @ self._stretch).tocsr()
        _, rate, bend = self._needs(squares)
        sizes = [len(self._bounds[1]), len(self._arm_weights), len(self._changing)]
        _, on_corners, on_lengths, on_volumes = np.split(on_inequalities, np.cumsum(sizes))
        on_volumes, short = on_volumes.reshape(len(q), 2, -1), np.zeros(len(squares))
        short[self._changing] = on_lengths * self._shortest[self._changing]
        first = short / 2 / squares**1.5 - (on_volumes * q[:, None] * rate).sum(axis=(0, 1))
        second = -0.75 * short / squares**2.5 - (on_volumes * q[:, None] * bend).sum(axis=(0, 1))
        half = self._stretch.T @ _scaled(np.repeat(first, dimension), self._stretch)
        half = half + growth.T @ _scaled(second / 2, growth)
        balances = on_equations[: self._loads.size].reshape(len(q), -1)
        for picked, balance, weights in zip(self._densities, balances, on_volumes):
            pulls = (self._gather.T @ balance).reshape(spans.shape) - 2 * spans * (weights * rate).sum(axis=0)[:, None]
            half = half + picked.T @ (_rows(pulls) @ self._stretch)
        if self._chord.shape[0]:
            weights = on_equations[self._loads.size :][: self._chord.shape[0]].reshape(-1, dimension)
            half = half - self._places.T @ _rows(weights) @ self._chord @ self._moves
        if len(on_corners):
            (ax, ay, bx, by), weights = (arm for arm, _ in self._arms), on_corners * self._arm_weights
            half = half + bx.T @ _scaled(weights, ay) - by.T @ _scaled(weights, ax)
        return half + half.T

    def metric(self, z: Floats) -> Sparse:
        """The change of each bar against its own length, and of its force."""
        squares, weights = norms(self._spans(z)) ** 2, np.full(len(z), 1e-3 / len(z))
        weights[self._parts.places], weights[self._parts.densities] = 1.0, np.tile(squares, len(self._loads))
        return self._stretch.T @ _scaled(np.repeat(1 / squares, self._dimension), self._stretch) + sparse.diags(weights)

    def max_step(self, z: Floats, step: Floats) -> float:
        """No bar changes by more than part of its own length at once, so that no node jumps over another."""
        change = norms((self._stretch @ step).reshape(-1, self._dimension)) / norms(self._spans(z))
        return 0.6 / max(largest(change), 0.6)

    def restored(self, z: Floats, steps: int = 30) -> Floats | None:
        """The nearest point that meets the equations, moving the forces for choice and the nodes if need be."""
        weights = np.full(len(z), 1e-4)
        weights[self._parts.freedoms] = 1.0
        for _ in range(steps):
            residuals = self.values(z)[0]
            if largest(residuals) <= 1e-13 * max(largest(self._q(z)) * largest(self._start), 1.0):
                return z
            factor = AugmentedFactor(self._equation_jacobian(z), weights, 1e-10, broad=False)
            step = factor.solve(-residuals, refine=True)
            if not largest(step) < 1e12:
                return None
            z = z + step * self.max_step(z, step)
        return z if largest(self.values(z)[0]) < 1e-9 * largest(self._loads) else None
