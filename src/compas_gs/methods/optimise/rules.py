"""Where the nodes of a design may go."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr
from scipy.spatial import KDTree

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, Mask, Sparse, largest, norms, unit_rows
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.methods.optimise.outline import NO_FENCES, Fences, Outline
from compas_gs.model.model import Model
from compas_gs.model.schema import DesignEntry

SHORTEST = 0.01
"""No bar shrinks below this share of its first length, so that it keeps a direction."""
ROUNDING = 2.0
"""Fixed nodes count as symmetric, or in line, within so many tolerances."""
_REMEDY = "Free or move the nodes, or give a larger `tolerance` if that is rounding."


class Limit(NamedTuple):
    """An inequality: its `rule` is outline, depth or min_length. It is on the `part`, node or bar, of this `number`."""

    rule: str
    part: str = ""
    number: int = 0


def _bends(nodes: Floats, triples: Ints) -> Floats:
    """How far the middle node of each triple (k, 3) is from the line through the other two."""
    first, middle, last = nodes[triples.T]
    way = unit_rows(last - first)
    return norms(middle - first - way * np.einsum("ij,ij->i", middle - first, way)[:, None])


class Rules:
    """The freedoms of a model's `free` nodes, and the rules of its `design`.

    A design's coordinates are the model's, plus `ways` times its freedoms. Rules that the fixed nodes alone break
    are refused here, but for an outline: the bars that they hold outside it are `stranded`.
    """

    def __init__(self, model: Model, design: DesignEntry) -> None:
        self.model, self.nodes = model, model.nodes
        ways = {
            entry["node"]: unit_rows(np.array([entry["along"]], float)) if "along" in entry else np.eye(model.dimension)
            for entry in model.others.get("free", ())
        }
        self.movable = sorted(ways)
        blocks = [ways.get(node, np.zeros((0, model.dimension))).T for node in range(len(model.nodes))]
        self.ways: Sparse = sparse.block_diag(blocks, "csr")
        """Takes the freedoms to the coordinates."""
        self.shortest: Floats = np.maximum(SHORTEST * model.lengths, design.get("min_length", 0.0))
        self.depth: float | None = design.get("depth")
        self._mobility = np.array([(block @ block.T)[:2, :2] for block in blocks])
        self.outline = Outline(design["within"]) if "within" in design else None
        self._slack = self._leeway = 1e-7 * largest(np.ptp(self.nodes, axis=0))
        self.stranded: list[int] = []
        """The bars that fixed nodes hold outside the outline."""
        self._fenced = model.bars
        if self.outline is not None:
            self._find_stranded(self.outline)
        triples = [triple for chord in design.get("straight", []) for triple in self._in_line(chord)]
        self.chords: Ints = np.reshape(triples, (-1, 3)).astype(int)
        """Each is a node, between the two others whose line it stays on."""
        self._reflections: list[tuple[Ints, Floats, Floats]] = []
        self.mirror_rows, self.mirror_gaps = self._mirrors(design.get("symmetry", ""))
        """`mirror_rows @ moves + mirror_gaps` is zero for the moves from the first nodes that make them symmetric."""
        self._require_possible()

    def _in_line(self, chord: Sequence[int]) -> list[list[int]]:
        """The triples that keep a chord straight. Its fixed nodes need be in line only within the tolerance."""
        if len(chord) < 3:
            return []
        if max(chord) >= len(self.nodes):
            raise InputError("bad_index", f"'straight' names node {max(chord)}, but the last is {len(self.nodes) - 1}.")
        fixed = [node for node in chord if node not in self.movable]
        first, *inner, last = fixed if len(fixed) > 2 else chord
        if (self.nodes[first] == self.nodes[last]).all():
            problem = "A chord of 'straight' starts and ends in one place."
            raise InputError("invalid_value", f"{problem} List it from end to end.")
        triples = [[first, node, last] for node in inner]
        if len(fixed) <= 2:
            return triples
        bends = _bends(self.nodes, np.array(triples))
        if bends.max() > self._slack + ROUNDING * self.model.precision():
            problem = f"Node {inner[bends.argmax()]} is {bends.max():.3g} off the straight chord {first}-{last}"
            raise EquilibriumError("conflict", f"{problem}, and all three are fixed. {_REMEDY}")
        return [[first, node, last] for node in chord if node not in fixed]

    def _find_stranded(self, outline: Outline) -> None:
        """What is fixed outside by no more than the tolerance counts as inside. Free nodes are always fenced."""
        bars, fixed = self.model.bars, np.abs(self._mobility).sum(axis=(1, 2))[self.model.bars] == 0
        held = np.flatnonzero(fixed.any(axis=1))
        parts = self.nodes[np.where(fixed, bars, bars[:, ::-1])[held], :2]
        stranded = outline.outside(parts, max(self._slack, 1.5 * self.model.precision()))
        if outline.outside(parts[~stranded], self._slack).any():
            self._leeway += 1.5 * self.model.precision()
        self.stranded = held[stranded].tolist()
        kept = np.delete(bars, np.union1d(held[stranded], np.flatnonzero(fixed.all(axis=1))), axis=0)
        alone = np.setdiff1d(self.movable, kept).astype(int)
        self._fenced = np.vstack([kept, np.column_stack([alone, alone])])

    def _is_still(self, axis: int) -> Mask:
        """The nodes that cannot move along an axis."""
        return np.asarray(abs(self.ways[axis :: self.model.dimension]).sum(axis=1)).ravel() == 0

    def _require_possible(self) -> None:
        model, held = self.model, np.setdiff1d(np.arange(len(self.nodes)), self.movable)
        for bar in np.flatnonzero(np.isin(model.bars, held).all(axis=1) & (model.lengths < self.shortest * (1 - 1e-9))):
            problem = f"Bar {bar} is only {model.lengths[bar]:.4g} long, and its nodes are fixed."
            raise InputError("invalid_value", f"{problem} Free one, or lower `min_length`.")
        level = np.flatnonzero(self._is_still(model.dimension - 1))
        if self.depth is not None and len(level) and np.ptp(self.nodes[level, -1]) > self.depth * (1 + 1e-9):
            problem = f"The nodes that cannot rise or fall are already {np.ptp(self.nodes[level, -1]):.4g} deep."
            raise InputError("invalid_value", f"{problem} Free some, or allow more depth.")

    def _mirrors(self, axes: str) -> tuple[Sparse, Floats]:
        """Each node and its nearest image about the middle stay images of each other."""
        (count, dimension), rows, offsets = self.nodes.shape, [sparse.csr_matrix((0, self.nodes.size))], [np.zeros(0)]
        held = [entry.node for entry in self.model.supports] or list(range(count))
        for letter in axes:
            axis = "xyz".index(letter)
            if axis >= dimension:
                raise InputError("invalid_value", "A plane structure has no symmetry in z. Give x or y.")
            signs = np.where(np.arange(dimension) == axis, -1.0, 1.0)
            for middle in ((part.min() + part.max()) / 2 for part in (self.nodes[:, axis], self.nodes[held, axis])):
                shift = (1 - signs) * middle
                gaps, partners = KDTree(self.nodes).query(self.nodes * signs + shift)
                odd = (np.take(partners, partners) != np.arange(count)) | (gaps > 0.5 * np.median(self.model.lengths))
                if not odd.any():
                    break
            else:
                node = self.model.describe_node(int(odd.argmax()))  # pyright: ignore[reportPossiblyUnboundVariable]
                problem = f"For symmetry in {letter}, {node} has no mirror image within half a bar."
                raise InputError("invalid_value", f"{problem} Draw one.")
            still = self._is_still(axis)
            # The axis is that of the fixed nodes. It passes exactly through one on it, which may hang from a free one.
            for pinned in (still & still[partners], still & (partners == np.arange(count))):
                if pinned.any():
                    shift = (1 - signs) * (self.nodes[pinned, axis].min() + self.nodes[pinned, axis].max()) / 2
            self._reflections.append((np.asarray(partners), signs, shift))
            swap = sparse.csr_matrix((np.ones(count), (np.arange(count), partners)))
            kept = np.repeat(np.arange(count) <= partners, dimension)
            rows.append((sparse.kron(swap, np.eye(dimension)) - sparse.diags(np.tile(signs, count))).tocsr()[kept])
            offsets.append(-np.tile(shift, count)[kept])
        matrix = sparse.vstack(rows, "csr")
        return self._reachable(matrix, matrix @ self.nodes.ravel() + np.concatenate(offsets))

    def _reachable(self, matrix: Sparse, gaps: Floats) -> tuple[Sparse, Floats]:
        """The rows of the symmetry, less the part of the gaps that no allowed move closes. That must be rounding."""
        closed = np.zeros(len(gaps))
        if gaps.any() and self.movable:
            jacobian = matrix @ self.ways
            closed = jacobian @ lsqr(jacobian, gaps, atol=1e-15, btol=1e-15, iter_lim=10 * jacobian.shape[1] + 100)[0]
        residuals = np.abs(gaps - closed)
        if largest(residuals) > self._slack + ROUNDING * self.model.precision():
            nodes = np.unique(matrix[int(residuals.argmax())].tocoo().col // self.model.dimension).tolist()
            problem = f"The symmetry is out by {residuals.max():.3g} at {wording.named('node', nodes)}"
            raise EquilibriumError("conflict", f"{problem}, and no allowed move mends that. {_REMEDY}")
        return matrix, closed

    def allowed(self, nodes: Floats) -> Floats:
        """The nodes, with those that are fixed or on a line put back there."""
        return self.nodes + (self.ways @ (self.ways.T @ (nodes - self.nodes).ravel())).reshape(nodes.shape)

    def images(self, node: int, point: Floats) -> dict[int, Floats]:
        """Where symmetry puts the partners of a node that is at a point."""
        places = {node: point}
        for partners, signs, shift in self._reflections:
            places = {**{int(partners[at]): place * signs + shift for at, place in places.items()}, **places}
        return places

    def collapsed(self, nodes: Floats) -> list[int]:
        """The bars that have shrunk as far as any may."""
        return np.flatnonzero(replace(self.model, nodes=nodes).lengths < 1.001 * SHORTEST * self.model.lengths).tolist()

    def fences(self, nodes: Floats, turn: int = 0) -> Fences:
        """What keeps the bars in the outline. If that is not convex, they hold near these nodes."""
        if self.outline is None or not len(self._fenced):
            return NO_FENCES
        return self.outline.fences(nodes[:, :2], self._fenced, self._mobility, self._leeway, turn)

    def leaves_outline(self, nodes: Floats) -> bool:
        return self.outline is not None and bool(self.outline.outside(nodes[self._fenced, :2], self._leeway).any())

    def broken(self, nodes: Floats) -> str | None:
        """A rule that some nodes do not keep."""
        slack, lengths = self._slack, replace(self.model, nodes=nodes).lengths
        short = np.flatnonzero(lengths < self.shortest - np.minimum(slack, self.shortest / 2))
        faults = {
            f"the least length of {wording.named('bar', short.tolist())}": len(short),
            "the depth": self.depth is not None and np.ptp(nodes[:, -1]) > self.depth + slack,
            "the outline": self.leaves_outline(nodes),
            "the symmetry": largest(self.mirror_rows @ (nodes - self.nodes).ravel() + self.mirror_gaps) > slack,
            "a straight chord": largest(_bends(nodes, self.chords)) > slack,
        }
        return next((words for words, fault in faults.items() if fault), None)
