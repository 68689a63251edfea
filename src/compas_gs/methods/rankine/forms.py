"""The forms of some force cells: a node in each, and a bar square to each face that two of them share."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.linalg import SuperLU, splu

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, Sparse, components, largest, listed, norms, sum_rows, unit_rows
from compas_gs.errors import EquilibriumError
from compas_gs.methods.rankine.cells import Complex, corners_of
from compas_gs.methods.rankine.polytope import require_flat_cells
from compas_gs.methods.rankine.reciprocal import Reciprocal, balanced_state
from compas_gs.model.model import Load, Model
from compas_gs.notes import Note
from compas_gs.statics.state import completed_state


@dataclass(frozen=True, eq=False)
class Forms:
    """Every form of a force diagram: the node coordinates x with B x = 0.

    B takes them to the two parts of each bar that lie in its face, and A to the part along the face's normal. That is
    the bar's length, which counts as positive if it is in compression.

    Attributes
    ----------
    bars : (bars, 2)
        The cells on the two sides of each shared face.
    axes : (bars, 3, 3)
        Those of each face as columns. The first is its normal, out of the first cell.
    centres : (cells, 3)
    slack
        The angle by which the precision of the drawing may turn a face.
    """

    bars: Ints
    axes: Floats
    centres: Floats
    slack: float

    @staticmethod
    def of(cells: Complex, tolerance: float) -> Forms:
        axes, spreads, _ = cells.faces.planes(cells.nodes)
        axes[np.einsum("ij,ij->i", axes[:, :, 0], cells.areas) < 0, :, 0] *= -1
        slack = min(max(2 * tolerance / float(spreads[:, 1].min() or np.inf), 1e-9), 0.01)
        centres = corners_of(cells.cells).centres(cells.nodes)
        return Forms(cells.between[cells.shared], axes[cells.shared], centres, slack)

    def _rows(self, axis: int) -> Sparse:
        """Takes the nodes to the part of each bar along one axis of its face."""
        vectors, shape = self.axes[:, :, axis], (len(self.bars), self.centres.size)
        places = np.repeat(np.arange(len(vectors)), 6), (3 * self.bars[:, :, None] + np.arange(3)).ravel()
        return sparse.csr_matrix((np.hstack([-vectors, vectors]).ravel(), places), shape=shape)

    @cached_property
    def _matrices(self) -> tuple[Sparse, Sparse]:
        """A and B."""
        return self._rows(0), sparse.csr_matrix(sparse.vstack([self._rows(1), self._rows(2)]))

    @cached_property
    def _pieces(self) -> Ints:
        return components(self.bars[:, 0], self.bars[:, 1], len(self.centres))

    @cached_property
    def _lu(self) -> SuperLU:
        (along, across), held = self._matrices, np.zeros(len(self.centres))
        held[np.unique(self._pieces, return_index=True)[1]] = 1.0
        matrix = along.T @ along + 1e7 * (across.T @ across) + sparse.diags(np.repeat(held, 3))
        return splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})

    def _nearest(self, lengths: Floats) -> Floats:
        """The x that minimises |A x − lengths|² + 1e7 |B x|². Each repeat gains about seven digits of B x = 0."""
        along = self._matrices[0]
        for _ in range(2):
            lengths = along @ self._lu.solve(along.T @ lengths)
        return self._lu.solve(along.T @ lengths)

    def _evenness(self, nodes: Floats, signed: bool) -> float:
        """The shortest bar over the longest, or -1 if the bars are not square to their faces."""
        lengths, misses = (matrix @ nodes for matrix in self._matrices)
        if not ((np.abs(misses) <= self.slack * np.tile(np.abs(lengths), 2)).all() and largest(lengths) > 1e-3):
            return -1.0
        return float((lengths if signed else np.abs(lengths)).min() / largest(lengths))

    def _most_even(self) -> Floats:
        """The lengths A x of the linear program: maximise t, with t ≤ A x ≤ 1 and |B x| ≤ slack / 100."""
        (along, across), ones = self._matrices, np.ones((len(self.bars), 1))
        constraints = sparse.bmat([[along, None], [-along, ones], [across, None], [-across, None]])
        upper_bounds = np.repeat([1.0, 0.0, self.slack / 100], [len(ones), len(ones), 4 * len(ones)])
        optimum = linprog(np.append(np.zeros(self.centres.size), -1), constraints, upper_bounds, bounds=(None, None))
        return along @ optimum.x[:-1] if optimum.success else ones[:, 0]

    def best(self) -> Floats:
        """(cells, 3) a form in compression with even bars if there is one, and else one with ties too."""
        if not len(self.bars):
            return self.centres
        form = self._nearest(np.ones(len(self.bars)))
        if self._evenness(form, True) < 0.25:
            forms = [form, self._nearest(self._most_even())]
            form = max(forms, key=lambda nodes: self._evenness(nodes, True))
            if self._evenness(form, True) < 1e-4:
                forms += map(self._nearest, np.random.default_rng(0).choice([-1.0, 1.0], (24, len(self.bars))))
                form = max(forms, key=lambda nodes: self._evenness(nodes, False))
        lengths = np.abs(self._matrices[0] @ form)
        if self._evenness(form, False) < 1e-4:
            bars = wording.named("bar", np.flatnonzero(lengths <= max(1e-4 * lengths.max(), 1e-3)).tolist())
            raise EquilibriumError("no_figure", f"No form: to be square to their faces, {bars} could have no length.")
        spacing = np.mean(norms(self.centres[self.bars[:, 1]] - self.centres[self.bars[:, 0]])) or 1.0
        nodes, sizes = form.reshape(-1, 3) * spacing / lengths.mean(), np.bincount(self._pieces)
        return nodes + (sum_rows(self._pieces, self.centres - nodes, len(sizes)) / sizes[:, None])[self._pieces]

    @cached_property
    def freedoms(self) -> int | None:
        """The nullity of B, less the translations of each piece. None beyond 500 cells."""
        if len(self.centres) > 500:
            return None
        values = np.linalg.svd(self._matrices[1].toarray(), compute_uv=False) if len(self.bars) else np.zeros(0)
        return self.centres.size - int((values > self.slack).sum()) - 3 * len(set(self._pieces.tolist()))


def form_of(model: Model, cells: Complex, forms: Forms, tension: bool, notes: list[Note]) -> Reciprocal:
    """A node for each cell, a bar for each shared face, and a load for each outer face, with its area as the force.

    With heights, the cells are a stress function, and the nodes are the gradients of its hyperplanes.
    """
    if "heights" in model.others:
        heights = np.array(model.others["heights"], float)
        nodes = require_flat_cells(corners_of(cells.cells), cells.nodes, heights, model.precision(), len(cells.cells))
    else:
        nodes = forms.best()
    spans = nodes[forms.bars[:, 1]] - nodes[forms.bars[:, 0]]
    if short := np.flatnonzero(norms(spans) <= 1e-9 * largest(spans)).tolist():
        bars = wording.named("bar", short)
        raise EquilibriumError("no_figure", f"No form: the stress function gives {bars} no length.")
    along, outer = np.einsum("ij,ij->i", cells.areas[cells.shared], unit_rows(spans)), cells.outer
    sign = 1 if tension else -1
    if len(along) and along.max() < 0:
        sign = -sign
    if len(np.unique(forms.bars, axis=0)) < len(forms.bars):
        message = "Some cells share several faces, so several bars join their nodes and share the force."
        notes.append(Note("warning", "twin_bars", message))
    if model.loads or model.supports or model.prescribed:
        message = "The cells give all the forces, so the model's loads, supports and prestress are ignored."
        notes.append(Note("warning", "loads_ignored", message))
    if "heights" not in model.others and (along < 0).any():
        kind, others = ("tension", "struts") if tension else ("compression", "ties")
        bars = wording.named("bar", np.flatnonzero(along < 0).tolist())
        message = f"No form of these cells is in {kind} only. This one has {others}: {bars}."
        notes.append(Note("warning", "mixed_signs", message))
    pushes = zip(cells.between[outer, 0].tolist(), (sign * cells.areas[outer] + 0.0).tolist())
    loads = tuple(Load(node, tuple(force)) for node, force in pushes)
    units = {kind: unit for kind, unit in model.units.items() if kind == "force"}
    form = Model(nodes, forms.bars, loads=loads, name=model.name, units=units)
    state, slack = balanced_state(form, sign * along, min(10 * forms.slack, 0.05))
    if state.shift:
        state = completed_state(replace(form, nodes=state.frame.nodes), state.forces)
    rings = [list(cells.faces.rings[face])[::sign] for face in listed(np.concatenate([cells.shared, outer]))]
    return Reciprocal(state, cells.nodes, rings, slack)
