"""The external forces and the steel of a stress field's input, as the searches take them."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from compas_gs.core.arrays import Floats, norms, unit_rows
from compas_gs.methods.stress_field.bearings import External
from compas_gs.methods.stress_field.read import KEYS, is_steel_given, sizes_in
from compas_gs.methods.stress_field.wall import Steel, Stop
from compas_gs.model.model import Model
from compas_gs.plain import Entry
from compas_gs.statics.state import State

CROSSING = 0.99
"""Lines cross if the cosine between them is less than this."""


class FieldInput:
    def __init__(self, data: Entry, sketch: Model, state: State, points: Floats, size: float) -> None:
        """`state` is that of the `sketch` with its fans, and `points` are where its loads are given."""
        self.data, self.sketch, self.state = data, sketch, state
        ties, hangers, plates = (sizes_in(data, key, sketch) for key in KEYS)
        self.ties = ties if is_steel_given(data) else None
        """The area of steel in each bar. None if the steel is to be sized, that of the hangers too."""
        self._fine = max(5e-3 * size, sketch.tolerance or 0.0)
        self.slack = self._fine + data.get("cover", 0.0)
        """A load that is this near the surface is on it."""
        nodes = [load.node for load in sketch.loads] + [-1] * (len(points) - len(sketch.loads))
        places = [(f"load {index}", node, points[index], node in plates) for index, node in enumerate(nodes)]
        for index, support in enumerate(sketch.supports):
            places.append((f"reaction {index}", support.node, sketch.nodes[support.node], True))
        self.externals: list[External] = []
        for (name, node, point, deep), force in zip(places, state.pulls[len(state.forces) :]):
            hanger = np.inf if self.ties is None else hangers.get(node, 0.0)
            self.externals.append(External(name, node, point, force, deep, plates.get(node, np.inf), hanger))

    def steel(self, kinds: list[str], depth: Callable[[Floats], float]) -> Steel:
        """Given steel stays where it is drawn, unless an end has less `depth` than the cover, or has none.

        Forces that hang at one node share its hanger by their sizes.
        """
        ties, sketch = self.ties, self.sketch
        areas = [np.inf if ties is None else ties.get(bar, 0.0) for bar in range(len(self.state.forces))]
        cut = (self.state.frame.bars[: len(sketch.bars)] != sketch.bars).any(axis=1)
        for bar in np.flatnonzero(cut & (self.state.forces[: len(cut)] < 0)) if ties else ():
            areas[bar] = 0.0  # Only a part of this strut is left under its number.
        hung = [external for external, kind in zip(self.externals, kinds) if kind == "hanger"]
        for external, kind in zip(self.externals, kinds):
            total = sum(float(norms(other.force)) for other in hung if other.node == external.node)
            share = float(norms(external.force)) / total if total and external.force.any() else 1.0
            areas.append(external.hanger * share if kind == "hanger" else np.inf)
        axes = {bar: sketch.nodes[sketch.bars[bar]] for bar, area in (ties or {}).items() if area}
        cover = max(self.data.get("cover", 0.0) * (1 - 1e-6), 0.2 * self._fine)
        lines = {bar: ends for bar, ends in axes.items() if min(map(depth, ends)) >= cover}
        stops = [self._stop(bar, end, lines) for bar in axes for end in (0, 1)]
        return Steel(np.array(areas) * self.data["fy"], lines, [stop for stop in stops if depth(stop.point) >= cover])

    def _stop(self, bar: int, end: int, lines: Mapping[int, Floats]) -> Stop:
        """The steel of a bar goes on past one of its ends through bars that are in line with it and have as much."""
        sketch, state, areas = self.sketch, self.state, self.ties or {}
        last, model = int(sketch.bars[bar, end]), state.structure.model
        outward = unit_rows(sketch.nodes[last] - sketch.nodes[sketch.bars[bar, 1 - end]])
        strong = sketch.bars[[other for other, area in areas.items() if area >= areas[bar] * (1 - 1e-6)]]
        while True:
            fars = strong[(strong == last).any(axis=1)].sum(axis=1) - last
            fars = fars[unit_rows(sketch.nodes[fars] - sketch.nodes[last]) @ outward > 0.9999]
            if not len(fars):
                break
            last = int(fars[0])
        node = int(model.bars[bar, np.argmax(state.frame.nodes[model.bars[bar]] @ outward)])
        ways = {other: ends[1] - ends[0] for other, ends in lines.items() if node in model.bars[other]}
        for member, entry in enumerate((*model.loads, *model.supports), len(model.bars)):
            if entry.node == node:
                ways[member] = state.pulls[member]
        holders = tuple(member for member, way in ways.items() if abs(unit_rows(way) @ outward) < CROSSING)
        along = tuple(member for member in ways if member >= len(model.bars) and member not in holders)
        return Stop(bar, node, sketch.nodes[last], outward, holders, along)
