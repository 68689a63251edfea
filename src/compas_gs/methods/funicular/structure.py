"""A funicular polygon, or the struts and ties that redirect it, as a structure of bars on two pins."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Ints
from compas_gs.methods.funicular.polygon import Polygon
from compas_gs.model.model import Load, Model, Support
from compas_gs.plain import Entry


class Truss(NamedTuple):
    nodes: Floats
    bars: Ints
    forces: Floats
    loads: Floats
    """(n, 2) on each node."""
    pins: tuple[int, int]
    """The nodes at the first end and the last."""

    @classmethod
    def of(cls, polygon: Polygon) -> Truss:
        count = len(polygon.forces)
        return cls(polygon.points, np.arange(count)[:, None] + [0, 1], polygon.forces, polygon.loads, (0, count))

    def model(self, file: Entry) -> Model:
        """With the name, the units and the plane of a file."""
        loads = tuple(Load(node, tuple(force)) for node, force in enumerate(self.loads.tolist()) if any(force))
        header = {key: file[key] for key in ("name", "units", "plane") if key in file}
        return Model(self.nodes, self.bars, tuple(Support(node, "pin") for node in self.pins), loads, **header)
