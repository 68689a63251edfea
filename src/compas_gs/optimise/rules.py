"""Where the nodes of a design may go."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, Sparse, largest, norms, unit_rows
from compas_gs.core.regions import clear_sides, region
from compas_gs.errors import InputError
from compas_gs.model.model import Model

SHORTEST = 0.01
"""No bar shrinks below this share of its first length, so that it keeps a direction."""


class Linear(NamedTuple):
    """`matrix @ coordinates + offsets`, with words for each row."""

    matrix: Sparse
    offsets: Floats
    words: list[str]


class Rules:
    def __init__(self, model: Model, design: Mapping[str, Any]) -> None:
        self.model, self.nodes = model, model.nodes
        ways: dict[int, Floats] = {}
        for entry in model.others["free"]:
            ways[entry["node"]] = (
                unit_rows(np.array([entry["along"]], float)) if "along" in entry else np.eye(model.dimension)
            )
        self.movable = sorted(ways)
        blocks = [ways.get(node, np.zeros((0, model.dimension))).T for node in range(len(model.nodes))]
        self.ways: Sparse = sparse.block_diag(blocks, "csr")
        """Takes the freedoms to the coordinates."""
        self.shortest: Floats = np.maximum(SHORTEST * model.lengths, design.get("min_length", 0.0))
        self.depth: float | None = design.get("depth")
        self.outline = region(design["within"], (), "outline") if "within" in design else None
        self.chords: Ints = np.reshape(
            [[chord[0], node, chord[-1]] for chord in design.get("straight", []) for node in chord[1:-1]], (-1, 3)
        ).astype(int)
        """Each is a node between two others."""
        if self.chords.max(initial=0) >= len(self.nodes):
            raise InputError(
                "bad_index", f"'straight' names node {self.chords.max()}, but the last is {len(self.nodes) - 1}."
            )
        if (norms(self.nodes[self.chords[:, 0]] - self.nodes[self.chords[:, 2]]) == 0).any():
            raise InputError(
                "invalid_value", "A chord of 'straight' starts and ends in one place. List it from end to end."
            )
        self._reflections: list[tuple[Ints, Floats, Floats]] = []
        self.mirrors = self._mirrors(design.get("symmetry", ""))
        self._require_possible()

    def _require_possible(self) -> None:
        model, held = self.model, np.setdiff1d(np.arange(len(self.nodes)), self.movable)
        for bar in np.flatnonzero(np.isin(model.bars, held).all(axis=1) & (model.lengths < self.shortest * (1 - 1e-9))):
            problem = f"Bar {bar} is only {model.lengths[bar]:.4g} long, and its nodes are fixed."
            raise InputError("invalid_value", f"{problem} Free one, or lower min_length.")
        level = np.flatnonzero(
            np.asarray(abs(self.ways[model.dimension - 1 :: model.dimension]).sum(axis=1)).ravel() == 0
        )
        if self.depth is not None and len(level) and np.ptp(self.nodes[level, -1]) > self.depth * (1 + 1e-9):
            problem = f"The nodes that cannot rise or fall are already {np.ptp(self.nodes[level, -1]):.4g} deep."
            raise InputError("invalid_value", f"{problem} Free some, or allow more depth.")

    def _mirrors(self, axes: str) -> Linear:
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
                odd = np.flatnonzero(
                    (np.take(partners, partners) != np.arange(count)) | (gaps > 0.5 * np.median(self.model.lengths))
                )
                if not len(odd):
                    break
            else:
                node = self.model.describe_node(int(odd[0]))  # pyright: ignore[reportPossiblyUnboundVariable]
                raise InputError(
                    "invalid_value",
                    f"For symmetry in {letter}, {node} has no mirror image within half a bar. Draw one.",
                )
            self._reflections.append((np.asarray(partners), signs, shift))
            swap = sparse.csr_matrix((np.ones(count), (np.arange(count), partners)))
            kept = np.repeat(np.arange(count) <= partners, dimension)
            rows.append((sparse.kron(swap, np.eye(dimension)) - sparse.diags(np.tile(signs, count))).tocsr()[kept])
            offsets.append(-np.tile(shift, count)[kept])
        return Linear(sparse.vstack(rows, "csr"), np.concatenate(offsets), [])

    def allowed(self, nodes: Floats) -> Floats:
        """The nodes, with those that are fixed or on a line put back there."""
        return self.nodes + (self.ways @ (self.ways.T @ (nodes - self.nodes).ravel())).reshape(nodes.shape)

    def images(self, node: int, point: Floats) -> dict[int, Floats]:
        """Where symmetry puts the partners of a node that is at a point."""
        found = {node: point}
        for partners, signs, shift in self._reflections:
            found = {**{int(partners[at]): place * signs + shift for at, place in found.items()}, **found}
        return found

    def collapsed(self, nodes: Floats) -> list[int]:
        """The bars that have shrunk as far as any may."""
        return np.flatnonzero(replace(self.model, nodes=nodes).lengths < 1.001 * SHORTEST * self.model.lengths).tolist()

    def fences(self, nodes: Floats) -> Linear:
        """Half-planes that keep each movable node in the outline. If that is not convex, they hold near these nodes."""
        rows, offsets, words = [sparse.csr_matrix((0, nodes.size))], [np.zeros(0)], []
        sides = {
            node: clear_sides(self.outline, shapely.Point(nodes[node, :2])) for node in self.movable if self.outline
        }
        for node, (normals, levels) in sides.items():
            columns = np.tile(node * nodes.shape[1] + np.arange(2), len(levels))
            rows.append(
                sparse.csr_matrix((normals.ravel(), columns, 2 * np.arange(len(levels) + 1)), (len(levels), nodes.size))
            )
            offsets.append(-levels)
            words += [f"the outline at node {node}"] * len(levels)
        return Linear(sparse.vstack(rows, "csr"), np.concatenate(offsets), words)

    def broken(self, nodes: Floats) -> str | None:
        """A rule that some nodes do not keep."""
        slack, bars = 1e-7 * largest(np.ptp(self.nodes, axis=0)), self.model.bars
        short = np.flatnonzero(
            norms(nodes[bars[:, 1]] - nodes[bars[:, 0]]) < self.shortest - np.minimum(slack, self.shortest / 2)
        )
        first, middle, last = nodes[self.chords.T]
        way = unit_rows(last - first)
        bent = norms(middle - first - way * np.einsum("ij,ij->i", middle - first, way)[:, None])
        outside = (
            self.outline is not None
            and shapely.distance(self.outline, shapely.points(nodes[self.movable, :2])).max(initial=0) > slack
        )
        faults = {
            f"the least length of {wording.named('bar', short.tolist())}": len(short),
            "the depth": self.depth is not None and np.ptp(nodes[:, -1]) > self.depth + slack,
            "the outline": outside,
            "the symmetry": largest(self.mirrors.matrix @ nodes.ravel() + self.mirrors.offsets) > slack,
            "a straight chord": largest(bent) > slack,
        }
        return next((words for words, fault in faults.items() if fault), None)
