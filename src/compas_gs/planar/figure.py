"""Cremona's force diagram of a solved 2D structure, with Bow's notation."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice, product
from string import ascii_uppercase

import numpy as np

from compas_gs.core.arrays import Floats, largest
from compas_gs.core.embedding import Embedding, embed
from compas_gs.core.reciprocal import Dual
from compas_gs.errors import EquilibriumError
from compas_gs.plain import Entry
from compas_gs.statics.state import State
from compas_gs.statics.structure import Structure


class Spaces:
    """The spaces of a structure and the edges between them: all of its force diagram that forces do not change.

    The members here are the bars, the loads, then one reaction per support.
    """

    SAVED = ("structure", "embedding")

    def __init__(self, structure: Structure, embedding: Embedding | None = None) -> None:
        self.structure = structure
        model, frame = structure.model, structure.frame
        reactions = len(structure.support_of)
        firsts = np.unique(structure.support_of, return_index=True)[1]
        lines = np.concatenate([np.arange(reactions, len(frame.anchors)), firsts])
        sides = line_sides(structure)[lines]
        sides[len(model.loads) :][[support.type == "pin" for support in model.supports]] = 0.0, -1.0
        self.anchors = frame.anchors[lines]
        self.embedding = embedding or embed(frame.nodes, frame.bars, self.anchors, sides)
        self.dual = Dual(self.embedding, len(model.bars) + len(model.loads))
        self._centre = frame.nodes.mean(axis=0)
        self._sizes = len(model.nodes), len(model.bars), len(model.loads)

    def member(self, index: int) -> tuple[str, int]:
        """The kind of a member, and its number among those of its kind."""
        _, bars, loads = self._sizes
        if index < bars:
            return "bar", index
        return ("load", index - bars) if index < bars + loads else ("reaction", index - bars - loads)

    @cached_property
    def load_line(self) -> list[int]:
        """The edges of the external forces, clockwise round each piece of the structure."""
        layout, spaces, dual = self.embedding.layout, self.embedding.spaces, self.dual
        leaves = np.flatnonzero(layout.origins[1::2] < 0)
        leaves = leaves[np.argsort(layout.members[leaves])]
        edges = dual.edge_of[leaves].tolist()
        starts, ends = spaces[2 * leaves].tolist(), spaces[2 * leaves + 1].tolist()
        leaving: dict[int, list[int]] = {}
        for leaf in reversed(range(len(leaves))):
            leaving.setdefault(starts[leaf], []).append(leaf)
        order = []
        for space in (dual.root, *starts):
            while leaving.get(space):
                order.append(leaving[space].pop())
                space = ends[order[-1]]
        return [edges[leaf] for leaf in order]

    @cached_property
    def labels(self) -> list[str]:
        """Bow's letters: capitals for the outer spaces, clockwise, and small letters for the rest, from the left."""
        layout, spaces = self.embedding.layout, self.embedding.spaces
        outer = list(dict.fromkeys([*self.dual.ends[self.load_line, 0].tolist(), *self.embedding.outer.tolist()]))
        real = layout.origins >= 0
        sums = np.bincount(spaces[real], layout.points[layout.origins[real], 0], self.dual.count)
        across = np.argsort(sums / np.bincount(spaces[real], minlength=self.dual.count).clip(1), kind="stable")
        inner = across[~np.isin(across, outer)].tolist()
        labels = [""] * self.dual.count
        for group, alphabet in ((outer, ascii_uppercase), (inner, ascii_uppercase.lower())):
            words = ("".join(word) for size in count(1) for word in product(alphabet, repeat=size))
            for space, word in zip(group, islice(words, len(group))):
                labels[space] = word
        return labels

    @cached_property
    def pairs(self) -> dict[tuple[str, int], str]:
        """Each member's name in Bow's notation, such as "A-b". One that is cut by crossings has that of one piece."""
        edges = [*reversed(range(len(self.dual.members))), *self.load_line]
        members, ends = self.dual.members[edges].tolist(), self.dual.ends[edges].tolist()
        return {self.member(member): "-".join(self.labels[end] for end in pair) for member, pair in zip(members, ends)}

    def points(self, nodes: Floats) -> Floats:
        """The nodes, followed by Bow's extra nodes."""
        extra = self.embedding.layout.points[len(nodes) :]
        return np.concatenate([nodes, extra + self._centre])

    def to_dict(self) -> Entry:
        nodes, bars, _ = self._sizes
        ends, members = self.dual.ends.tolist(), self.dual.members.tolist()
        split = int(np.searchsorted(self.dual.members, bars))
        edges = [{"ends": pair, "bar": bar} for pair, bar in zip(ends[:split], members)]
        for pair, (kind, number) in zip(ends[split:], map(self.member, members[split:])):
            edges.append({"ends": pair, kind: number})
        return {
            "labels": list(self.labels),
            "edges": edges,
            "polygons": self.dual.polygons(nodes),
            "load_line": list(self.load_line),
        }


@dataclass(frozen=True, eq=False)
class ForceFigure:
    """A force diagram: the spaces, and a point for each."""

    spaces: Spaces
    points: Floats
    perpendicular: bool
    """True for Maxwell's figure, whose edges are at right angles to their members."""

    @classmethod
    def of(cls, state: State, spaces: Spaces, perpendicular: bool = False) -> ForceFigure:
        """The reciprocal figure: the points of two spaces differ by the force of the member between them.

        Cremona's (1872) has each edge parallel to its member, and Maxwell's (1864) is that turned clockwise by a right
        angle. The points are (spaces, 2). Raises `EquilibriumError` if a polygon does not close.
        """
        dual, steps = spaces.dual, state.pulls
        points = dual.integrate(steps)
        drawn = points.take(dual.ends[:, 1], axis=0) - points.take(dual.ends[:, 0], axis=0)
        if not largest(drawn - steps.take(dual.members, axis=0)) <= 1e-6 * largest(steps):
            raise EquilibriumError("no_figure", "The force diagram does not close. Please report this model.")
        return cls(spaces, points[:, ::-1] * [1, -1] + 0.0 if perpendicular else points, perpendicular)

    def to_dict(self) -> Entry:
        kind = "maxwell" if self.perpendicular else "cremona"
        return {"kind": kind, "points": self.points.tolist(), **self.spaces.to_dict()}


def line_sides(structure: Structure) -> Floats:
    """The side of its node on which each external line is shown: as drawn, or else where it pushes from."""
    drawn = np.isfinite(structure.drawn)
    return structure.frame.directions * np.where(drawn, np.sign(structure.drawn), -1.0)[:, None]
