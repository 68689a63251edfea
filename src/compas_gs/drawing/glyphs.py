"""What to show of a solved structure, and on which side of its node each external force goes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.colors import INK, color_of
from compas_gs.core.arrays import Floats, largest, norms, unit_rows
from compas_gs.model.model import Model
from compas_gs.plain import Entry
from compas_gs.planar.figure import ForceFigure


def tag_of(kind: str, number: int) -> str:
    """The label of a load or a reaction."""
    return f"F{number}" if kind == "load" else f"R{number}"


class Glyph(NamedTuple):
    """A load or a reaction."""

    kind: str
    number: int
    node: int
    vector: Floats
    side: Floats
    """The direction from the node, along the force's line, in which there is room for its arrow."""
    symbol: str | None
    """pin, roller or column."""
    base: Floats
    """The direction from the node in which the symbol lies."""

    @property
    def tag(self) -> str:
        return tag_of(self.kind, self.number)

    @property
    def size(self) -> float:
        return float(self.vector @ unit_rows(self.vector))


@dataclass(frozen=True, eq=False)
class Subject:
    """A structure with its forces. Those of zero members are exactly zero."""

    model: Model
    nodes: Floats
    forces: Floats
    loads: Floats
    reactions: Floats
    figure: ForceFigure | None = None
    labels: str = "numbers"
    """What bars are labelled with: numbers, forces or none."""

    solved: bool = True
    before: Floats | None = None
    """The nodes before they were moved."""
    free: Sequence[Entry] = ()
    """The nodes that could still move, as in the model file."""

    @classmethod
    def unsolved(cls, model: Model, loads: Floats | None = None, labels: str = "numbers") -> Subject:
        """A structure with only its loads: these, or else those that the model gives a size."""
        if loads is None:
            given = [load.force or [0.0] * model.dimension for load in model.loads]
            loads = np.reshape(given, (-1, model.dimension))
        reactions = np.zeros((len(model.supports), model.dimension))
        return cls(model, model.nodes, np.zeros(len(model.bars)), loads, reactions, None, labels, solved=False)

    def color(self, bar: int) -> str:
        return color_of(self.forces[bar]) if self.solved else INK

    def bar_label(self, bar: int) -> str:
        return wording.number(self.forces[bar], 3) if self.labels == "forces" and self.solved else str(bar)

    def glyphs(self) -> list[Glyph]:
        """The loads, then the reactions."""
        model, bars = self.model, self.model.bars
        units = unit_rows(self.nodes[bars[:, 1]] - self.nodes[bars[:, 0]])
        leaving: dict[int, list[Floats]] = {}
        if len(bars) <= 2000:
            for node, unit in zip(bars.T.ravel().tolist(), np.concatenate([units, -units])):
                leaving.setdefault(node, []).append(unit)
        up, right = np.eye(model.dimension)[[-1, 0]]
        footings = np.array([-up, up, -right, right])
        entries = [("load", *pair) for pair in enumerate(model.loads)]
        entries += [("reaction", *pair) for pair in enumerate(model.supports)]
        vectors = np.concatenate([self.loads, self.reactions])
        vectors = np.where(np.abs(vectors) > 1e-10 * largest(vectors), vectors, 0.0)
        rollers = Counter(support.node for support in model.supports if support.type == "roller")
        pinned = set()
        glyphs = []
        for index, ((kind, number, entry), vector) in enumerate(zip(entries, vectors)):
            line = unit_rows(np.array(entry.direction or vector, float))
            symbol = getattr(entry, "type", None)
            around = leaving.get(entry.node, [])
            if symbol == "pin":
                preferred = _clearest(footings, around, 0.75)
            elif self.figure is not None:
                preferred = self.figure.spaces.embedding.sides[index]
            else:
                preferred = unit_rows(np.array(entry.direction or entry.force)) * (entry.length or -1.0)
            side = line if line @ preferred > 1e-9 else -line
            side = base = _clearest(np.array([side, -side]), around, 0.9)
            if symbol == "roller" and rollers[entry.node] == model.dimension:
                symbol = None if entry.node in pinned else "pin"
                pinned.add(entry.node)
            if symbol == "pin":
                base = _clearest(footings, around, 0.75)
            glyphs.append(Glyph(kind, number, entry.node, vector, side, None if symbol == "leaf" else symbol, base))
        return glyphs


def _clearest(options: Floats, bars: list[Floats], limit: float) -> Floats:
    """The first direction whose cosine with each bar is within the limit, or else the one that comes nearest."""
    if not bars:
        return options[0]
    return options[int(np.maximum((np.array(bars) @ options.T).max(axis=0), limit).argmin())]


def line_weights(forces: Floats) -> Floats:
    """From 0 to 1, by the size of each force."""
    return np.abs(forces) / (largest(forces) or 1.0)


def flatten(points: Floats) -> Floats:
    """2D points as they are; 3D points in an axonometric view with z upwards."""
    if points.shape[-1] == 2:
        return points
    turn, tilt = np.radians(28), np.radians(24)
    right = [np.cos(turn), np.sin(turn), 0.0]
    up = [-np.sin(turn) * np.sin(tilt), np.cos(turn) * np.sin(tilt), np.cos(tilt)]
    return points @ np.array([right, up]).T


def on_page(direction: Floats) -> Floats:
    """A direction of the structure as a unit vector of the page."""
    flat = flatten(direction) * [1, -1]
    return unit_rows(flat) if norms(flat) > 1e-9 else np.array([0.0, 1.0])
