"""A solved structure as CAD objects, in the place and plane of its drawing."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from compas_gs import wording
from compas_gs.colors import COMPRESSION, EXTERNAL, INK, TENSION, ZERO, color_of
from compas_gs.core.arrays import Floats, largest, unit_rows
from compas_gs.drawing import symbols
from compas_gs.drawing.glyphs import Glyph, Subject, line_weights
from compas_gs.model.model import Load, Model, Support
from compas_gs.sheet import FORCES, RESULTS, ROOT, Item

BAR_LAYERS = {TENSION: "::Tension", COMPRESSION: "::Compression", ZERO: "::Zero"}
LABELS = f"{RESULTS}::Labels"
LABELLED = 2000


class Draftsman:
    """Draws one subject. `given` is the model before any unit values were put in.

    User text `compas_gs` says whether an object's `force` was "given" or "found". Only a given one is input
    when the lines are read again.
    """

    def __init__(self, subject: Subject, given: Model, line_length: float) -> None:
        self._subject, self._model, self._length, self._solved = subject, subject.model, line_length, subject.solved
        self.given = given
        self._labelled = subject.labels != "none" and len(subject.forces) <= LABELLED

    def _item(self, kind: str, points: Floats, layer: str, color: str, **more: object) -> Item:
        placed = self._model.in_space(np.reshape(points, (-1, self._model.dimension)))
        item = Item(kind, [(x, y, z) for x, y, z in placed.tolist()], layer, color=color)
        vars(item).update(more)
        item.text.setdefault(ROOT, "found")
        return item

    def _label(self, text: str, point: Floats, color: str) -> list[Item]:
        return [self._item("dot", point, LABELS, color, name=text)] if self._labelled else []

    def form(self) -> Iterator[Item]:
        """The bars, then the loads and the supports."""
        yield from self._bars()
        entries = (*self._model.loads, *self._model.supports)
        for glyph, entry in zip(self._subject.glyphs(), entries):
            yield from self._external(glyph, entry)

    def _bars(self) -> Iterator[Item]:
        subject, model = self._subject, self._model
        chosen = {item.bar: item for item in self.given.prescribed}
        weights = np.round(0.18 + 1.0 * line_weights(subject.forces), 2).tolist()
        for bar, (force, ends) in enumerate(zip(subject.forces.tolist(), model.nodes[model.bars])):
            text = {"member": f"bar {bar}", **({"force": repr(force)} if self._solved else {})}
            if bar in chosen:
                key = "force" if chosen[bar].force is not None else "force_density"
                text.update({ROOT: "given", key: repr(getattr(chosen[bar], key))})
            if model.stiffness is not None:
                text["EA"] = repr(float(model.stiffness[bar]))
            color, name = subject.color(bar), model.bar_names[bar] if model.bar_names else ""
            layer = f"{ROOT}::Bars{BAR_LAYERS.get(color, '')}"
            yield self._item("polyline", ends, layer, color, name=name, text=text, weight=weights[bar])
            yield from self._label(subject.bar_label(bar), ends.mean(axis=0), color)

    def _external(self, glyph: Glyph, entry: Load | Support) -> Iterator[Item]:
        node, name = self._model.nodes[entry.node], entry.name or ""
        text = {"member": f"{glyph.kind} {glyph.number}"}
        if glyph.symbol:
            size = 0.2 * self._length
            across = np.roll(glyph.base, 1) if len(node) == 3 else glyph.base[::-1] * [1, -1]
            across = unit_rows(across - glyph.base * (across @ glyph.base))
            for stroke in symbols.support_strokes(glyph.symbol, node, size * glyph.base, size * across):
                yield self._item("polyline", stroke, f"{RESULTS}::Symbols", INK)
        own = unit_rows(np.array(entry.direction or entry.force or glyph.vector, float))
        line = own if own.any() else -np.eye(len(node))[-1]
        arm = line * entry.length if entry.length else line * self._length * (1 if line @ glyph.side > 0 else -1)
        pull = float(glyph.vector @ unit_rows(arm))
        if self._solved:
            text["force"] = f"{pull + 0.0:+}"
        if isinstance(entry, Support) and entry.type == "pin":
            text.update({"force": repr(glyph.size), "vector": str(glyph.vector.tolist())} if self._solved else {})
            yield self._item("point", node, f"{ROOT}::Supports", EXTERNAL, name=name, text=text)
            layer, text = f"{RESULTS}::Reactions", dict(text)
        else:
            layer = self._describe(glyph, entry, arm, text)
        if glyph.size or not layer.startswith(RESULTS):
            sense = -pull if pull else float(line @ -arm)
            ends, arrow = np.array([node + arm, node]), 1 if sense > 0 else -1
            yield self._item("polyline", ends, layer, EXTERNAL, name=name, text=text, arrow=arrow)
        if glyph.size:
            yield from self._label(f"{glyph.tag} = {wording.number(glyph.size, 3)}", node + arm, EXTERNAL)

    def _describe(self, glyph: Glyph, entry: Load | Support, arm: Floats, text: dict[str, str]) -> str:
        """Add to a line's user text what is needed to read it again; returns its layer."""
        if isinstance(entry, Support):
            text["type"] = entry.type
            if entry.force is not None:
                along = float(unit_rows(np.array(entry.direction)) @ unit_rows(arm))
                text.update({ROOT: "given", "force": f"{entry.force * along:+}"})
            return f"{ROOT}::External forces" if entry.type == "leaf" else f"{ROOT}::Supports"
        if not self.given.loads:
            return f"{ROOT}::External forces"
        if entry.case:
            text["case"] = entry.case
        force = self.given.loads[glyph.number].force
        if force is not None:
            if "force" in text and (len(self.given.cases) > 1 or self.given.combinations):
                text["factored"] = text["force"]
            text.update({ROOT: "given", "force": f"{float(np.array(force) @ unit_rows(arm)) + 0.0:+}"})
        return f"{ROOT}::Loads"

    def forces(self, scale: float | None) -> Iterator[Item]:
        """The force diagram, to the right of the form. `scale` is force per unit of length; None picks one."""
        subject, figure, nodes = self._subject, self._subject.figure, self._model.nodes
        if figure is None:
            return
        spaces = figure.spaces
        extent = largest(np.ptp(nodes, axis=0)) or 4 * self._length
        scale = scale or round_up(largest(np.ptp(figure.points, axis=0)) / (0.8 * extent))
        points = figure.points / scale
        middle = (nodes[:, 1].max() + nodes[:, 1].min() - points[:, 1].max() - points[:, 1].min()) / 2
        points += [nodes[:, 0].max() + 2 * self._length + 0.1 * extent - points[:, 0].min(), middle]
        origin = self._model.in_space(points[:1] - figure.points[:1] / scale)[0].tolist()
        sizes = [glyph.size for glyph in subject.glyphs()]
        for member, ends in zip(spaces.dual.members.tolist(), points[spaces.dual.ends]):
            kind, number = spaces.member(member)
            force = float(subject.forces[number]) if kind == "bar" else sizes[member - len(subject.forces)]
            if force and (ends[0] != ends[1]).any():
                color, text = color_of(force) if kind == "bar" else EXTERNAL, {"member": f"{kind} {number}"}
                text["force"] = repr(force)
                yield self._item("polyline", ends, FORCES, color, text=text, arrow=int(kind != "bar"), weight=0.25)
                if kind == "bar":
                    yield from self._label(subject.bar_label(number), ends.mean(axis=0), color)
        for letter, point in zip(spaces.labels, points):
            yield from self._label(letter, point, INK)
        units = self._model.units
        caption = f"1 {units.get('length', 'unit')} = {wording.number(scale)} {units.get('force', '')}".strip()
        corner = points.min(axis=0) - [0, 0.08 * extent]
        text = {"scale": repr(scale), "origin": str(origin)}
        yield self._item("dot", corner, FORCES, INK, name=f"Scale: {caption}", text=text)

    def title(self, text: str) -> Item:
        """The dot above the form, which also carries the stored model."""
        corner = self._model.nodes.min(axis=0)
        corner[-1] = self._model.nodes[:, -1].max() + 1.6 * self._length
        return self._item("dot", corner, f"{RESULTS}::Title", INK, name=text)


def round_up(value: float) -> float:
    """The next of 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value or 1.0))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= value)
