"""The design loads of a funicular file: point, line and area loads with their factors, and self-weight."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats
from compas_gs.errors import InputError
from compas_gs.methods.funicular.strings import Forces
from compas_gs.plain import Entry

FACTORS = {"dead": 1.35, "live": 1.5}


def factors_of(data: Entry) -> dict[str | None, float]:
    """The factor on each kind of load. None stands for the loads that have no kind."""
    return {None: 1.0, **FACTORS, **data.get("factors", {})}


def with_loads(data: Entry, options: Entry) -> Entry:
    """The file with the loads of the options added. All the `LoadOptions` are taken out of the options."""
    options.pop("scale", None)
    kind = {"kind": options.pop("load_kind")} if "load_kind" in options else {}
    added = {"loads": [{"point": row[:2], "force": row[2:], **kind} for row in options.pop("point_loads", ())]}
    for key in ("line_loads", "area_loads"):
        added[key] = [{**dict(zip(("from", "to", "intensity", "width"), row)), **kind} for row in options.pop(key, ())]
    usable = {key: rows for key, rows in added.items() if rows and isinstance(data.get(key, []), (list, tuple))}
    return {**data, **{key: [*data.get(key, []), *rows] for key, rows in usable.items()}}


class Loading(NamedTuple):
    forces: Forces
    strips: Floats
    """(m, 3) from, to and the downward load per unit of x."""
    weight: float
    """Per unit of true length."""

    @classmethod
    def of(cls, data: Entry, factors: Mapping[str | None, float]) -> Loading:
        """`factors` are by kind, and None stands for loads that have none."""
        loads, strips = data.get("loads", []), []
        for key in ("line_loads", "area_loads"):
            for index, entry in enumerate(data.get(key, [])):
                if entry["from"] == entry["to"]:
                    raise InputError("invalid_value", f"{key}[{index}] has no length: 'from' and 'to' are the same.")
                size = entry["intensity"] * entry.get("width", 1.0) * factors[entry.get("kind")]
                if size:
                    strips.append([*sorted((entry["from"], entry["to"])), size])
        vectors = np.reshape([np.multiply(load["force"], factors[load.get("kind")]) for load in loads], (-1, 2))
        forces = Forces(np.reshape([load["point"] for load in loads], (-1, 2)).astype(float), vectors.astype(float))
        return cls(forces, np.reshape(strips, (-1, 3)).astype(float), data.get("self_weight", 0.0) * factors["dead"])

    @property
    def spread(self) -> bool:
        return bool(len(self.strips) or self.weight)

    def intensity(self, x: Floats) -> Floats:
        """The line load at each x."""
        start, end, size = self.strips.T
        return ((start < x[:, None]) & (x[:, None] < end)) @ size

    def concentrated(self) -> Forces:
        """The point loads, then each line load as its resultant, on the x axis."""
        start, end, size = self.strips.T
        return Forces.joined(self.forces, Forces.downward((start + end) / 2, 0.0, size * (end - start)))


def distinct(values: Floats, slack: float) -> Floats:
    """In rising order, without those that repeat the one before."""
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=-np.inf) > slack]


def divided(breaks: Floats, counts: Floats) -> Floats:
    """The breaks, with each interval cut into so many equal parts."""
    parts = [np.linspace(a, b, int(count), endpoint=False) for a, b, count in zip(breaks, breaks[1:], counts)]
    return np.concatenate([*parts, breaks[-1:]])
