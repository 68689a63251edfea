"""A checked, immutable model."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import EPSILON, Floats, Ints, largest, norms
from compas_gs.model.digits import rounding
from compas_gs.model.schema import MethodKeys
from compas_gs.plain import Entry, copied

FORMAT = 1
DEFAULT_CASE = "default"
Vector = tuple[float, ...]


class Support(NamedTuple):
    """A pin, or a force of unknown size along a line: a roller, a hinged column, or a leaf of a drawing."""

    node: int
    type: str
    direction: Vector | None = None
    length: float | None = None
    """How far along `direction` its drawn line, or the column, reaches. Negative is the other way."""
    force: float | None = None
    """A prescribed reaction, along `direction`."""
    name: str | None = None
    line: int | None = None
    """Its line's number in the drawing."""


class Load(NamedTuple):
    """A force on a node, or only its direction if the size is not given."""

    node: int
    force: Vector | None = None
    direction: Vector | None = None
    case: str | None = None
    length: float | None = None
    name: str | None = None
    line: int | None = None


class Prescribed(NamedTuple):
    """A bar chosen as an independent edge."""

    bar: int
    force: float | None = None
    force_density: float | None = None


@dataclass(frozen=True, eq=False)
class Model:
    """A pin-jointed structure with its supports and loads."""

    nodes: Floats
    bars: Ints
    supports: tuple[Support, ...] = ()
    loads: tuple[Load, ...] = ()
    prescribed: tuple[Prescribed, ...] = ()
    stiffness: Floats | None = None
    """EA per bar; equal if None."""
    tolerance: float | None = None
    combinations: dict[str, dict[str, float]] = field(default_factory=dict)
    name: str | None = None
    units: dict[str, str] = field(default_factory=dict)
    bar_names: tuple[str, ...] | None = None
    plane: dict[str, list[float]] | None = None
    """Where a 2D model lies in the space of its drawing."""
    others: MethodKeys = field(default_factory=MethodKeys)
    """Keys that other commands use, kept as they came."""
    bar_lines: tuple[int, ...] | None = None
    """The number in the drawing of the line of each bar."""

    @property
    def dimension(self) -> int:
        return self.nodes.shape[1]

    @property
    def lengths(self) -> Floats:
        return norms(self.nodes.take(self.bars[:, 1], axis=0) - self.nodes.take(self.bars[:, 0], axis=0))

    @property
    def round_off(self) -> float:
        """The precision of the coordinates as floating-point numbers."""
        return 4 * EPSILON * largest(self.nodes)

    @property
    def cases(self) -> list[str]:
        """The load cases, in order of appearance."""
        return list(dict.fromkeys(load.case or DEFAULT_CASE for load in self.loads))

    @cached_property
    def rounding(self) -> float:
        """The last digit of the coordinates if they look rounded, and otherwise zero."""
        return rounding(self.nodes, self.lengths)

    def precision(self) -> float:
        """The tolerance in force: as stated, or else the last digit, and at least a millionth of a typical bar."""
        if self.tolerance is not None:
            return max(self.tolerance, self.round_off)
        lengths = self.lengths
        usual = min(1e-6 * float(np.median(lengths)), 1e-3 * float(lengths.min())) if len(lengths) else 0.0
        return max(usual, self.rounding, self.round_off)

    def in_space(self, points: Floats) -> Floats:
        """Points of the model, as (n, 3) points in the space of its drawing."""
        return in_space(points, self.plane)

    @property
    def normal(self) -> Floats:
        """The direction out of a 2D model's plane, in the space of its drawing."""
        return np.array([0.0, 0.0, 1.0]) if self.plane is None else np.cross(self.plane["xaxis"], self.plane["yaxis"])

    def describe_node(self, node: int) -> str:
        return f"node {node} {wording.point(self.nodes[node])}"

    def describe(self, kind: str, index: int, axis: int | None = None) -> str:
        """A member as a message names it, such as "bar 3 (line 9)". `kind` is bar, load or reaction."""
        if kind == "bar":
            line = self.bar_lines[index] if self.bar_lines else None
        else:
            line = (self.loads if kind == "load" else self.supports)[index].line
        name = f"{kind} {index}" if axis is None else f"{kind} {index} in {'xyz'[axis]}"
        return name if line is None else f"{name} (line {line})"

    def to_dict(self, without: Collection[str] = ()) -> Entry:
        """The model file. Its nodes, bars and loads are None if they are among the keys to do `without`."""
        stiffness = None if self.stiffness is None else self.stiffness.tolist()
        optional = {
            "name": self.name,
            "units": self.units,
            "nodes": None if "nodes" in without else self.nodes.tolist(),
            "bars": None if "bars" in without else self.bars.tolist(),
            "bar_names": self.bar_names and list(self.bar_names),
            "supports": [_entry(support) for support in self.supports],
            "loads": None if "loads" in without else [_entry(load) for load in self.loads],
            "combinations": self.combinations,
            "prescribed": [_entry(item) for item in self.prescribed],
            "EA": stiffness[0] if stiffness and len(set(stiffness)) == 1 else stiffness,
            "tolerance": self.tolerance,
            "plane": self.plane,
        }
        given = {key: value for key, value in optional.items() if value or value == 0 or key in ("bars", *without)}
        for key in given.keys() & {"units", "combinations", "plane"}:
            given[key] = copied(given[key])
        return {"format": FORMAT, **given, **{key: copied(value) for key, value in self.others.items()}}


def in_space(points: Floats, plane: Mapping[str, list[float]] | None) -> Floats:
    """Points of a plane, as (n, 3) points in space. A third coordinate is along its normal."""
    if plane is None:
        return points @ np.eye(points.shape[1], 3)
    axes = np.array([plane["xaxis"], plane["yaxis"], np.cross(plane["xaxis"], plane["yaxis"])])
    return np.array(plane["origin"]) + points @ axes[: points.shape[1]]


def _entry(item: Support | Load | Prescribed) -> Entry:
    given = {key: value for key, value in item._asdict().items() if value is not None and key != "line"}
    return {key: list(value) if isinstance(value, tuple) else value for key, value in given.items()}
