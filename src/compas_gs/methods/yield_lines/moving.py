"""Moves the nodes of a yield line pattern: to the nearest compatible one, and on to the least load."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse

from compas_gs import progress
from compas_gs.core.arrays import Floats, Sparse, largest, norms
from compas_gs.core.programs import least
from compas_gs.errors import EquilibriumError
from compas_gs.methods.yield_lines.yielding import MISFIT, Mechanism, Pattern, Rows, liftings, weakest

_STEP = 1e-6


class Mover:
    """`ways` has a column for each freedom of the nodes. A move is in sizes of the slab.

    It works from the slab's middle, since survey coordinates leave too few digits for its small steps.
    """

    def __init__(self, pattern: Pattern, ways: Floats) -> None:
        self._pattern, self._origin, self._ways = pattern.centred(), pattern.origin, ways * pattern.size

    def collapse(self, nodes: Floats) -> Mechanism | None:
        """The least load factor of the pattern with these nodes, and its planes."""
        return self._collapse(nodes - self._origin)

    def nearest(self, nodes: Floats) -> Floats | None:
        """The nearest nodes at which the pattern has a mechanism that the loads work on."""
        start = nodes - self._origin
        found = self._nearest(start)
        return None if found is None else nodes + (found - start)

    def least_load(self, nodes: Floats) -> tuple[Floats, bool]:
        """The nodes of a least load factor, and whether the search converged."""
        start = nodes - self._origin
        found, converged = self._least_load(start)
        return nodes + (found - start), converged

    def locked(self, nodes: Floats, reach: float) -> Mechanism | None:
        """A mechanism that is weaker than any that fits, and has gaps that moves of this length could close.

        Rounding can lock some of a pattern's mechanisms and leave others. Returns its load factor and its planes.
        """
        rows, share = self._pattern.rows(nodes - self._origin), reach / self._pattern.size
        values = np.linalg.svd(rows.fit.toarray(), compute_uv=False) if rows.fit.shape[0] else np.zeros(0)
        if not ((values > MISFIT) & (values <= 2 * share)).any():
            return None
        found = weakest(rows, liftings(rows, 2 * share)[0])
        if found is None or largest(rows.fit @ found[1]) > share * largest(norms(found[1].reshape(-1, 3)[:, :2])):
            return None
        fitting = weakest(rows, liftings(rows)[0])
        return found if fitting is None or found[0] < (1 - max(10 * share, 1e-3)) * fitting[0] else None

    def unlocked(self, nodes: Floats, reach: float) -> Floats | None:
        """Nodes within a distance at which a `locked` mechanism fits, and lowers the load factor."""
        start, locked = nodes - self._origin, self.locked(nodes, reach) if self._ways.size else None
        found = None if locked is None else self._restored(start, locked[1], 0, 1.0, reach / self._pattern.size)
        if found is None:
            return None
        before, after = self._collapse(start), self._collapse(found)
        return nodes + (found - start) if after and (before is None or after[0] < before[0]) else None

    def _moved(self, nodes: Floats, move: Floats) -> Floats:
        return nodes + (self._ways @ move).reshape(nodes.shape)

    def _rates(self, nodes: Floats, measure: Callable[[Rows], Floats]) -> Floats:
        """The change of something with each freedom."""
        steps = np.eye(self._ways.shape[1]) * _STEP
        ahead, behind = (
            np.array([measure(self._pattern.rows(self._moved(nodes, way * step))) for step in steps]) for way in (1, -1)
        )
        return (ahead - behind).T / (2 * _STEP)

    def _restored(
        self, nodes: Floats, planes: Floats, nearest: int = 0, ease: float = 1e3, limit: float = np.inf
    ) -> Floats | None:
        """Gauss-Newton steps, of which the first so many seek the least move from the start.

        `ease` is how much more readily the planes change than the nodes. No freedom may move beyond `limit`.
        """
        move, planes = np.zeros(self._ways.shape[1]), planes / np.linalg.norm(planes)
        for step in range(nearest + 25):
            here = self._moved(nodes, move)
            if largest(move) > limit or not self._pattern.is_sound(here):
                return None
            fit = self._pattern.rows(here).fit
            if largest(fit @ planes) < 1e-12 and (step >= nearest or not move.any()):
                return here
            rates, base = self._rates(here, lambda rows, planes=planes: rows.fit @ planes), move * (step < nearest)
            matrix = np.block([[rates, ease * fit.toarray()], [np.zeros((1, len(move))), ease * planes[None]]])
            found = np.linalg.lstsq(matrix, np.append(rates @ base - fit @ planes, 0.0), 1e-11)[0]
            change = found[: len(move)] - base
            share = 0.1 / max(largest(change), 0.1)
            move, planes = move + share * change, planes + share * ease * found[len(move) :]
        return None

    def _nearest(self, nodes: Floats) -> Floats | None:
        starts = liftings(self._pattern.rows(nodes))[1] if self._ways.size else []
        trials = [self._restored(nodes, planes, 6) for planes in starts]
        if not any(trial is not None and self._collapse(trial) for trial in trials):
            trials = [self._restored(nodes, planes, 0, 0.3) for planes in self._loaded(nodes)]
        found = [trial for trial in trials if trial is not None and self._collapse(trial)]
        return min(found, key=lambda trial: float(np.linalg.norm(trial - nodes)), default=None)

    def _loaded(self, nodes: Floats) -> list[Floats]:
        """Planes that all slope alike, each the way that the loads turn its region about its supports."""
        rows = self._pattern.rows(nodes)
        fit = rows.fit.toarray()
        weighted = fit * np.where(np.count_nonzero(fit, axis=1) > 3, 1.0, 100.0)[:, None]
        planes = np.linalg.lstsq(weighted.T @ weighted, rows.external, None)[0].reshape(-1, 3)
        slopes = norms(planes[:, :2])
        return (
            [(planes / slopes.clip(1e-3 * slopes.max())[:, None]).ravel()] if self._ways.size and slopes.any() else []
        )

    def _collapse(self, nodes: Floats) -> Mechanism | None:
        rows = self._pattern.rows(nodes)
        return weakest(rows, liftings(rows)[0])

    def _least_load(self, nodes: Floats) -> tuple[Floats, bool]:
        """By a linear program at each step, within limits that shrink where a node swings to and fro."""
        found, count = self._collapse(nodes), self._ways.shape[1]
        reach, before = np.full(count, 0.04), np.zeros(count)
        for step in range(300):
            if found is None or not found[0] or reach.max() < 1e-6:
                return nodes, True
            (factor, planes), rows = found, self._pattern.rows(nodes)
            try:
                move, change, hope = self._plan(nodes, rows, planes, factor, reach)
            except EquilibriumError:
                reach = reach / 3
                continue
            if hope < 1e-10:
                return nodes, True
            trial = self._restored(self._moved(nodes, move), planes + change)
            better = None if trial is None else self._collapse(trial)
            if trial is None or better is None or better[0] >= factor * (1 - 0.05 * hope):
                reach = np.minimum(reach, largest(move) or np.inf) / 3
                continue
            reach = (reach * np.where(move * before < 0, 0.5, 1.3)).clip(1e-2 * reach.max(), 0.1)
            nodes, found, before = trial, better, move
            progress.tell(step / 300, f"Load factor {found[0]:.6g}")
        return nodes, False

    def _plan(
        self, nodes: Floats, rows: Rows, planes: Floats, factor: float, reach: Floats
    ) -> tuple[Floats, Floats, float]:
        """The best move and change of the planes, to first order, and the share of the load that they would save."""
        scale = largest(planes)

        def stacked(rows: Rows) -> Sparse:
            return sparse.vstack([rows.sagging / factor, rows.hogging / factor, rows.spread[None], rows.fit / scale])

        lines, whole = rows.sagging.shape[0], stacked(rows)
        rates = self._rates(nodes, lambda rows: stacked(rows) @ planes)
        works, owners = self._pattern.under_loads(nodes, planes, 2 * reach.max() * self._pattern.size)
        loads, ends = owners.shape[1], np.cumsum([len(reach), len(planes), lines])
        spend = sparse.vstack([-sparse.identity(lines)] * 2 + [sparse.csr_matrix((len(rates) - 2 * lines, lines))])
        gain = np.outer(np.arange(len(rates)) == 2 * lines, np.ones(loads))
        matrix: Sparse = sparse.bmat([[rates, whole * scale, spend, gain], [None, -works * scale, None, owners]], "csr")
        below = sparse.vstack([matrix[: 2 * lines], matrix[len(rates) :]], "csr")
        equal = matrix[2 * lines : len(rates)], np.append(1.0, np.zeros(rows.fit.shape[0]))
        costs = np.concatenate([np.zeros(ends[1]), np.ones(lines), np.zeros(loads)])
        bounds = [*zip(-reach, reach), *[(None, None)] * (len(costs) - len(reach))]
        found = least(costs, (below, np.zeros(2 * lines + owners.shape[0])), equal, bounds).point
        if found is None:
            return 0 * reach, 0 * planes, 0.0
        return found[: len(reach)], found[len(reach) :][: len(planes)] * scale - planes, 1 - float(costs @ found)
