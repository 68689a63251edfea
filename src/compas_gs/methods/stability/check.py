"""The modes of a stressed structure, its verdict, and its first-order response."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, sparse

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices, node_sums
from compas_gs.methods.stability.check_bound import Stiffness
from compas_gs.plain import Entry


class Mode(Protocol):
    @property
    def verdict(self) -> str: ...
    @property
    def stiffness(self) -> float: ...
    @property
    def displacements(self) -> Array: ...
    @property
    def product_forces(self) -> Array: ...


def _peak(values: ArrayLike) -> float:
    return float(np.abs(values).max(initial=0.0))


def rows_at(nodes: Indices, vectors: Array, shape: tuple[int, ...]) -> sparse.csr_matrix:
    """A row for each vector, which takes the moves of all nodes to its dot product with the move of its node."""
    columns = shape[1] * nodes[:, None] + np.arange(vectors.shape[1])
    starts = vectors.shape[1] * np.arange(len(nodes) + 1)
    return sparse.csr_matrix((vectors.ravel(), columns.ravel(), starts), (len(nodes), shape[0] * shape[1]))


def rows_across(bars: Indices, vectors: Array, shape: tuple[int, ...]) -> sparse.csr_matrix:
    """The same for the move of each bar's second node against its first."""
    return rows_at(bars[:, 1], vectors, shape) - rows_at(bars[:, 0], vectors, shape)


class Stressed:
    """Bars with their forces, on supports.

    Parameters
    ----------
    nodes, bars, forces : (n, d), (b, 2) and (b,)
    supports, reactions
        As in the model file, and a vector for each.
    tolerance
        How exactly the nodes were drawn.
    restrained
        If given, a plane structure is set in space, and only these nodes are held in its plane.
    """

    def __init__(
        self,
        nodes: ArrayLike,
        bars: ArrayLike,
        forces: ArrayLike,
        supports: Sequence[Entry],
        reactions: ArrayLike,
        tolerance: float,
        restrained: Sequence[int] | None = None,
    ) -> None:
        points = np.asarray(nodes, float)
        count, drawn = points.shape
        axes = np.eye(drawn if restrained is None else 3)
        self._nodes, self._bars = points @ axes[:drawn], np.asarray(bars, np.intp).reshape(-1, 2)
        spans = self._across(self._nodes)
        self._lengths = np.linalg.norm(spans, axis=1)
        self._units, self._densities = spans / self._lengths[:, None], np.asarray(forces, float) / self._lengths
        self._columns, self._is_loose, self._tolerance = np.zeros(count), not supports, tolerance
        self._used = np.bincount(self._bars.ravel(), minlength=count) > 0
        holds = [(node, axes[2]) for node in restrained or ()]
        holds += [(node, axis) for node in np.flatnonzero(~self._used) for axis in axes]
        for support, reaction in zip(supports, np.asarray(reactions, float)):
            lines = np.array([support["direction"]], float) if "direction" in support else np.eye(drawn)
            lines /= _peak(lines)
            lines /= np.linalg.norm(lines, axis=1, keepdims=True)
            holds += [(support["node"], line) for line in lines @ axes[:drawn]]
            if support["type"] == "column" and support.get("length"):
                self._columns[support["node"]] += reaction @ lines[0] / support["length"]
        self._held = np.array([node for node, _ in holds], np.intp)
        self._lines = np.reshape([line for _, line in holds], (-1, len(axes)))
        arms = [abs(support["length"]) for support in supports if support.get("length")]
        self._tilt = 10 * tolerance / min([self._lengths.min(initial=np.inf), *arms])
        """A generous bound on the angle by which the tolerance could turn a member."""

    def _across(self, values: Array) -> Array:
        return values[self._bars[:, 1]] - values[self._bars[:, 0]]

    def _on_nodes(self, pulls: Array) -> Array:
        return node_sums(self._bars.T.ravel(), np.concatenate([-pulls, pulls]), len(self._nodes))

    def _split(self, motion: Array) -> tuple[Array, Array]:
        """The lengthening (b,) of each bar, and how its ends move (b, d) square to it."""
        apart = self._across(motion)
        stretches = (apart * self._units).sum(axis=1)
        return stretches, apart - stretches[:, None] * self._units

    def _slip(self, motion: Array) -> float:
        return _peak((motion[self._held] * self._lines).sum(axis=1))

    @cached_property
    def _rigid(self) -> Array:
        """(f, r) the rigid motions of a structure without supports, as far as its restraints allow them."""
        if not self._is_loose or not self._used.any():
            return np.zeros((self._nodes.size, 0))
        arms = self._nodes - self._nodes[self._used].mean(axis=0)
        axes, arms = np.eye(arms.shape[1]), arms / _peak(arms[self._used])
        motions = [np.broadcast_to(axis, arms.shape) for axis in axes]
        motions += [np.outer(arms @ a, b) - np.outer(arms @ b, a) for i, a in enumerate(axes) for b in axes[:i]]
        basis = linalg.orth(np.reshape(np.array(motions) * self._used[:, None], (len(motions), -1)).T, 1e-12)
        slips = rows_at(self._held, self._lines, self._nodes.shape) @ basis
        eigenvalues, eigenvectors = np.linalg.eigh(slips.T @ slips)
        return basis @ eigenvectors[:, eigenvalues < 1e-10]

    def _stiffness(self, springs: ArrayLike, stressed: bool = True) -> Stiffness:
        stretch, dimension = rows_across(self._bars, self._units, self._nodes.shape), self._nodes.shape[1]
        geometric = sparse.csr_matrix((self._nodes.size, self._nodes.size))
        if stressed:
            weights = sparse.diags(self._densities)
            geometric = sparse.diags(np.repeat(self._columns, dimension)) - stretch.T @ weights @ stretch
            for axis in np.eye(dimension):
                step = rows_across(self._bars, np.broadcast_to(axis, self._units.shape), self._nodes.shape)
                geometric = geometric + step.T @ weights @ step
        every = np.concatenate([np.broadcast_to(springs, len(self._bars)), np.full(len(self._held), np.inf)])
        constraints = sparse.csr_matrix(sparse.vstack([stretch, rows_at(self._held, self._lines, self._nodes.shape)]))
        return Stiffness(geometric, constraints, every, self._rigid)

    def modes(self, modes: Sequence[Mode], stiffness: Array | None = None) -> Iterator[Check]:
        """Each mode is allowed, and has the product forces, stiffness and word that it claims.

        Without the (b,) EA of the bars, it must also stretch none.
        """
        claim, scale = "modes" if stiffness is None else "elastic modes", _peak([*self._densities, *self._columns])
        springs = np.zeros(len(self._bars)) if stiffness is None else stiffness / self._lengths
        for index, mode in enumerate(modes):
            motion, place = mode.displacements, f"mode {index}"
            (stretches, turns), size = self._split(motion), _peak(motion) or np.nan
            yield Check(claim, self._slip(motion) / size, 1e-7 + self._tilt, f"the supports in {place}")
            if stiffness is None:
                allowed = 10 * self._tolerance * float(np.linalg.norm(turns / self._lengths[:, None])) / size
                yield Check(claim, _peak(stretches) / size, 1e-7 + allowed, f"the bars' lengths in {place}")
            props = self._columns[:, None] * motion
            product = self._on_nodes(self._densities[:, None] * (turns if springs.any() else self._across(motion)))
            error = _peak(product + props - mode.product_forces) / size / (scale or 1.0)
            yield Check(claim, error, 1e-8, f"the product forces of {place}")
            terms = np.concatenate([self._densities * (turns**2).sum(axis=1), (props * motion).ravel()])
            gross, elastic = float(np.abs(terms).sum()), float(springs @ stretches**2)
            noise = 1e-10 * scale + 1e-25 * _peak(springs) + 1e-14 * float(springs @ np.abs(stretches))
            total = float(terms.sum()) + elastic
            error = max(abs(total - mode.stiffness) - noise, 0.0) / (gross + elastic or 1.0)
            yield Check(claim, error, 1e-8, f"the stiffness of {place}")
            fits = {"stable": total > 0, "unstable": total < 0}
            fits["neutral"] = abs(total) <= (1e-8 + self._tilt) * gross + noise
            yield Check(claim, float(not fits[mode.verdict]), 0.0, f"the verdict on {place}")
        if modes:
            flat = np.array([mode.displacements.ravel() for mode in modes])
            yield Check(claim, _peak(flat @ flat.T - np.eye(len(flat))), 1e-6, "the independence of the modes")

    def verdict(self, word: str, modes: Sequence[Mode], stiffness: Array | None = None) -> Check:
        """One mode shows that a structure is unstable. Every other word is also a claim about all other motions."""
        words, lowest = {mode.verdict for mode in modes}, min((mode.stiffness for mode in modes), default=0.0)
        springs = np.inf if stiffness is None else stiffness / self._lengths
        scale = _peak([*self._densities, *self._columns])
        if word == "rigid":
            holds = not modes and (not self._used.any() or self._stiffness(1.0, False).exceeds(1e-24, 1e-12))
        elif word == "stable":
            holds = words == {word} and self._stiffness(springs).exceeds(0.0, lowest)
        elif word == "neutral":
            doubt = 2 * abs(lowest) + (1e-7 + self._tilt) * scale
            holds = word in words and "unstable" not in words
            holds = holds and (not scale or self._stiffness(springs).exceeds(-2 * doubt, doubt))
        else:
            holds = word in words
        return Check("stability verdict" if stiffness is None else "elastic verdict", float(not holds), 0.0)

    def response(
        self, motion: Array, tensions: Array, changes: Array, loads: Array, stiffness: Array | None
    ) -> Iterator[Check]:
        """The displacements (n, d) fit the changes of length and of force (b,), and all balance the added loads."""
        stretches, turns = self._split(motion)
        elastic = 0.0 if stiffness is None else tensions * self._lengths / stiffness
        swings = self._densities[:, None] * turns
        force = max(_peak(tensions), _peak(loads), _peak(self._densities) * _peak(motion))
        size = max(_peak(motion), _peak(changes), _peak(elastic))
        if stiffness is not None:
            force = max(force, 1e-6 * _peak(changes) * float((stiffness / self._lengths).min(initial=np.inf)))
        force = force or 1.0
        if stiffness is None:
            carried = max(force, _peak(self._densities * self._lengths))
            size = max(size, 1e-5 * _peak(self._lengths) * _peak(loads) / carried)
        misfits = np.abs(stretches - changes - elastic) / (size or 1.0)
        yield Check("response", _peak(misfits), 1e-6, f"the length of bar {misfits.argmax() if misfits.size else 0}")
        yield Check("response", self._slip(motion) / (size or 1.0), 1e-7 + self._tilt, "the supports")
        residual = self._on_nodes(swings + tensions[:, None] * self._units) + self._columns[:, None] * motion - loads
        count, dimension = residual.shape
        squares = (self._lines[:, :, None] * self._lines[:, None]).reshape(-1, dimension**2)
        held = node_sums(self._held, squares, count).reshape(count, dimension, dimension)
        residual = (residual - np.einsum("nij,nj->ni", held @ np.linalg.pinv(held, 1e-14), residual)).ravel()
        residual = np.abs(residual - self._rigid @ (self._rigid.T @ residual)) / force
        limit = 1e-6 + self._tilt
        yield Check("response", _peak(residual), limit, f"the balance of node {residual.argmax() // dimension}")
