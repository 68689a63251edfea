"""Moves the nodes of a yield line pattern: to the nearest compatible one, and on to the least load."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from scipy import sparse

from compas_gs import progress
from compas_gs.core.arrays import Floats, Sparse, cross, largest, norms, unit_rows
from compas_gs.core.programs import linear_program
from compas_gs.errors import EquilibriumError
from compas_gs.methods.yield_lines.slab import Slab
from compas_gs.methods.yield_lines.yielding import MISFIT, Matrices, Mechanism, Pattern, liftings, weakest
from compas_gs.model.parse import require_index
from compas_gs.plain import Entry

_STEP = 1e-6


def freedoms(slab: Slab, free: list[Entry] | None) -> tuple[Floats, list[int]]:
    """How the nodes may move. None frees every node that can be.

    The slab keeps its shape and its supports: a node on an edge or a support stays on it, and a corner stays.

    Returns
    -------
    A basis (2 nodes, freedoms) of the moves, and those of the `free` nodes that may not move.
    """
    firm = {node: [] for node in range(len(slab.nodes))}
    for side in slab.firm_sides:
        for node in side:
            firm[node].append(side)
    columns, stuck, used = [], [], {node for face in slab.faces for node in face}
    entries = {node: {} for node in sorted(used)} if free is None else {entry["node"]: entry for entry in free}
    for node, entry in entries.items():
        ways = [unit_rows(slab.nodes[b] - slab.nodes[a]) for a, b in firm[require_index(node, len(firm), "node")]]
        ways += [unit_rows(np.array(entry["along"], float))] if "along" in entry else []
        sides = set(map(frozenset, firm[node]))
        straight = not ways or largest(cross(np.array(ways), ways[0])) < 1e-5
        passing = len(set(map(slab.supported.get, sides))) < 2 and len(sides) != 1
        on_column = norms(slab.columns - slab.nodes[node]).min(initial=np.inf) <= slab.tolerance
        if straight and passing and node in used and not on_column:
            columns += [np.outer(np.arange(len(slab.nodes)) == node, way).ravel() for way in ways[:1] or np.eye(2)]
        else:
            stuck.append(node)
    return np.reshape(columns, (-1, slab.nodes.size)).T, stuck


class Mover:
    """Moves nodes (nodes, 2) along a `basis` of their `freedoms`. A move is in sizes of the slab.

    It works from the slab's middle, since survey coordinates leave too few digits for its small steps.
    """

    def __init__(self, pattern: Pattern, basis: Floats) -> None:
        self._pattern, self._origin, self._basis = pattern.centred(), pattern.origin, basis * pattern.size

    def collapse(self, nodes: Floats) -> Mechanism | None:
        """The weakest mechanism of the pattern with these nodes."""
        return self._collapse(nodes - self._origin)

    def nearest(self, nodes: Floats) -> Floats | None:
        """The nearest nodes that were found at which the pattern has a mechanism that the loads work on.

        The search starts from the planes that are nearest to a mechanism and, failing those, from `_loaded` ones.
        """
        start = nodes - self._origin
        guesses = liftings(self._pattern.matrices(start))[1] if self._basis.size else []
        trials = self._working(self._restored(start, planes, 6) for planes in guesses)
        trials = trials or self._working(self._restored(start, planes, 0, 0.3) for planes in self._loaded(start))
        return nodes + (min(trials, key=lambda trial: float(np.linalg.norm(trial - start))) - start) if trials else None

    def least_load(self, nodes: Floats) -> tuple[Floats, bool]:
        """The nodes of a local minimum of the load factor, and whether the search converged."""
        start = nodes - self._origin
        end, converged = self._least_load(start)
        return nodes + (end - start), converged

    def locked(self, nodes: Floats, reach: float) -> Mechanism | None:
        """A mechanism that is weaker than any that fits, and has gaps that moves of this length could close.

        Rounding can lock some of a pattern's mechanisms and leave others.
        """
        matrices, share = self._pattern.matrices(nodes - self._origin), reach / self._pattern.size
        gaps = matrices.compatibility
        values = np.linalg.svd(gaps.toarray(), compute_uv=False) if gaps.shape[0] else np.zeros(0)
        near = weakest(matrices, 2 * share) if ((values > MISFIT) & (values <= 2 * share)).any() else None
        if near is None or largest(gaps @ near.planes) > share * largest(norms(near.planes.reshape(-1, 3)[:, :2])):
            return None
        exact = weakest(matrices)
        return near if exact is None or near.load_factor < (1 - max(10 * share, 1e-3)) * exact.load_factor else None

    def unlocked(self, nodes: Floats, reach: float) -> Floats | None:
        """Nodes within a distance at which a `locked` mechanism fits, and lowers the load factor."""
        start, locked = nodes - self._origin, self.locked(nodes, reach) if self._basis.size else None
        end = None if locked is None else self._restored(start, locked.planes, 0, 1.0, reach / self._pattern.size)
        if end is None:
            return None
        before, after = self._collapse(start), self._collapse(end)
        return nodes + (end - start) if after and (before is None or after.load_factor < before.load_factor) else None

    def _collapse(self, nodes: Floats) -> Mechanism | None:
        return weakest(self._pattern.matrices(nodes))

    def _working(self, trials: Iterable[Floats | None]) -> list[Floats]:
        return [trial for trial in trials if trial is not None and self._collapse(trial)]

    def _moved(self, nodes: Floats, move: Floats) -> Floats:
        return nodes + (self._basis @ move).reshape(nodes.shape)

    def _jacobian(self, nodes: Floats, matrix: Callable[[Matrices], Sparse], planes: Floats) -> Floats:
        """(rows, freedoms) that of a matrix times the planes, with respect to the move, by central differences."""
        steps = np.eye(self._basis.shape[1]) * _STEP
        ahead, behind = (
            np.array([matrix(self._pattern.matrices(self._moved(nodes, sign * step))) @ planes for step in steps])
            for sign in (1, -1)
        )
        return (ahead - behind).T / (2 * _STEP)

    def _restored(
        self, nodes: Floats, planes: Floats, nearest: int = 0, ease: float = 1e3, limit: float = np.inf
    ) -> Floats | None:
        """Solve C(nodes) planes = 0 for the nodes and the planes together, by Gauss-Newton steps of least norm.

        C is the compatibility matrix. Each step of the planes is at right angles to them, so they cannot vanish.

        Parameters
        ----------
        planes : (3 faces,)
            A guess at the mechanism.
        nearest
            The first so many steps seek the least move from the start, and not the least step.
        ease
            How much more readily the planes change than the nodes.
        limit
            No freedom may move further.

        Returns
        -------
        The nodes, or None if the steps do not converge on a sound pattern.
        """
        move, planes = np.zeros(self._basis.shape[1]), planes / np.linalg.norm(planes)
        for count in range(nearest + 25):
            here = self._moved(nodes, move)
            if largest(move) > limit or not self._pattern.is_sound(here):
                return None
            compatibility = self._pattern.matrices(here).compatibility
            residuals = compatibility @ planes
            if largest(residuals) < 1e-12 and (count >= nearest or not move.any()):
                return here
            jacobian = self._jacobian(here, lambda matrices: matrices.compatibility, planes)
            system = [[jacobian, ease * compatibility.toarray()], [np.zeros((1, len(move))), ease * planes[None]]]
            base = move if count < nearest else 0 * move
            solution = np.linalg.lstsq(np.block(system), np.append(jacobian @ base - residuals, 0.0), 1e-11)[0]
            step = solution[: len(move)] - base
            damping = 0.1 / max(largest(step), 0.1)
            move, planes = move + damping * step, planes + damping * ease * solution[len(move) :]
        return None

    def _loaded(self, nodes: Floats) -> Iterator[Floats]:
        """Planes that all slope alike, each the way that the loads turn its region about its supports."""
        matrices = self._pattern.matrices(nodes)
        dense = matrices.compatibility.toarray()
        weighted = dense * np.where(np.count_nonzero(dense, axis=1) > 3, 1.0, 100.0)[:, None]
        planes = np.linalg.lstsq(weighted.T @ weighted, matrices.external, None)[0].reshape(-1, 3)
        slopes = norms(planes[:, :2])
        if self._basis.size and slopes.any():
            yield (planes / slopes.clip(1e-3 * slopes.max())[:, None]).ravel()

    def _least_load(self, nodes: Floats) -> tuple[Floats, bool]:
        """Sequential linear programming, with a move limit for each freedom that shrinks where it swings to and fro.

        After each step the pattern is made compatible again. The step is taken if the load factor then falls by a
        twentieth of what was predicted.
        """
        current, count = self._collapse(nodes), self._basis.shape[1]
        limits, before = np.full(count, 0.04), np.zeros(count)
        for step in range(300):
            if current is None or not current.load_factor or limits.max() < 1e-6:
                return nodes, True
            try:
                move, change, predicted = self._linearised(nodes, current, limits)
            except EquilibriumError:
                limits = limits / 3
                continue
            if predicted < 1e-10:
                return nodes, True
            trial = self._restored(self._moved(nodes, move), current.planes + change)
            better = None if trial is None else self._collapse(trial)
            if trial is None or better is None or better.load_factor >= current.load_factor * (1 - 0.05 * predicted):
                limits = np.minimum(limits, largest(move) or np.inf) / 3
                continue
            limits = (limits * np.where(move * before < 0, 0.5, 1.3)).clip(1e-2 * limits.max(), 0.1)
            nodes, current, before = trial, better, move
            progress.tell(step / 300, f"Load factor {current.load_factor:.6g}")
        return nodes, False

    def _linearised(self, nodes: Floats, current: Mechanism, limits: Floats) -> tuple[Floats, Floats, float]:
        """The linear program of `weakest`, with the move of the nodes as a further unknown, to first order.

        Its unknowns are the move, the planes, the work in each line and the work of each concentrated load.

        Returns
        -------
        The move (freedoms,) within its `limits`, the change (3 faces,) of the planes, and the predicted share of the
        load factor that they save.
        """
        (factor, planes), scale, lines = current, largest(current.planes), len(self._pattern.lines)

        def stacked(matrices: Matrices) -> Sparse:
            gaps, sagging, hogging, _, distributed = matrices
            return sparse.vstack([sagging / factor, hogging / factor, distributed[None], gaps / scale])

        whole, jacobian = stacked(self._pattern.matrices(nodes)), self._jacobian(nodes, stacked, planes)
        works, owners = self._pattern.under_loads(nodes, planes, 2 * limits.max() * self._pattern.size)
        rows, loads = len(jacobian), owners.shape[1]
        internal = sparse.vstack([-sparse.identity(lines)] * 2 + [sparse.csr_matrix((rows - 2 * lines, lines))])
        external = np.outer(np.arange(rows) == 2 * lines, np.ones(loads))
        blocks = [[jacobian, whole * scale, internal, external], [None, -works * scale, None, owners]]
        matrix: Sparse = sparse.bmat(blocks, "csr")
        below = sparse.vstack([matrix[: 2 * lines], matrix[rows:]], "csr"), np.zeros(2 * lines + owners.shape[0])
        equal = matrix[2 * lines : rows], np.append(1.0, np.zeros(rows - 2 * lines - 1))
        costs = np.concatenate([np.zeros(len(limits) + len(planes)), np.ones(lines), np.zeros(loads)])
        bounds = [*zip(-limits, limits), *[(None, None)] * (len(costs) - len(limits))]
        optimum = linear_program(costs, below, equal, bounds).point
        if optimum is None:
            return 0 * limits, 0 * planes, 0.0
        move, scaled, _ = np.split(optimum, [len(limits), len(limits) + len(planes)])
        return move, scaled * scale - planes, 1 - float(costs @ optimum)
