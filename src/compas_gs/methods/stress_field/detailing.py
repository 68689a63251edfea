"""The reinforcement and the bearing plates that a structure is known to have."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from compas_gs.errors import InputError
from compas_gs.model.model import Model
from compas_gs.plain import Entry

KEYS = {"reinforcement": ("bar", "area"), "hangers": ("node", "area"), "plates": ("node", "width")}
"""The lists of the model file, each with the two keys of its entries."""


def is_steel_given(data: Entry) -> bool:
    """Otherwise the steel is to be sized."""
    return "reinforcement" in data or "hangers" in data


class Detailing(NamedTuple):
    ties: Mapping[int, float] | None
    """The area of steel in each bar. None if the steel is to be sized, that of the hangers too."""
    hangers: Mapping[int, float]
    plates: Mapping[int, float]

    @classmethod
    def of(cls, model: Model, data: Entry) -> Detailing:
        acted_on, found = {entry.node for entry in (*model.loads, *model.supports)}, {}
        for key, (kind, size) in KEYS.items():
            sizes = found[key] = {}
            for at, entry in enumerate(data.get(key, ())):
                place, index = f"{key}[{at}]", entry[kind]
                count = len(model.bars if kind == "bar" else model.nodes)
                if index >= count:
                    problem = f"{place} names {kind} {index}, but they are numbered 0 to {count - 1}."
                    raise InputError("bad_index", f"{problem} Correct it.")
                if index in sizes:
                    raise InputError("invalid_value", f"{place} names {kind} {index} again. Give it one {size}.")
                if kind == "node" and index not in acted_on:
                    problem = f"{place} names node {index}, which has no point load and no support."
                    raise InputError("invalid_value", f"{problem} Name one that has.")
                sizes[index] = float(entry[size])
        return cls(found["reinforcement"] if is_steel_given(data) else None, found["hangers"], found["plates"])

    def tie(self, bar: int) -> float:
        return np.inf if self.ties is None else self.ties.get(bar, 0.0)

    def hanger(self, node: int | None) -> float:
        """None stands for a part of a line load."""
        return np.inf if self.ties is None else self.hangers.get(-1 if node is None else node, 0.0)

    def plate(self, node: int | None) -> float:
        return self.plates.get(-1 if node is None else node, np.inf)
