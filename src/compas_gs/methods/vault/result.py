"""The result of `vault`."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Optional

import numpy as np

from compas_gs.core.arrays import Floats, Ints
from compas_gs.methods.truss.result import structure_keys
from compas_gs.methods.vault.buckling import Buckling
from compas_gs.methods.vault.gaussian import Gaussian, Mesh, Wind
from compas_gs.methods.vault.stresses import Stresses
from compas_gs.model.model import Load, Model, Support
from compas_gs.operation.study import Study
from compas_gs.plain import Entry
from compas_gs.statics.state import State, checked_state


@dataclass(frozen=True, eq=False, repr=False)
class Vault(Study):
    """One wave of Dieste's vault, or a parabolic arch of a given EI. What an arch has no value for is None.

    Attributes
    ----------
    buckling_load, buckling_pressure
        Per unit of span, for the whole width; and per unit of plan area.
    ends
        fixed or pinned.
    chi, gamma, nu
        Larsen's (2017) q l³ / EI at the springing; l / 4f; and I at the crown over I there, by Dieste's formula.
    load
        The dead load per unit of plan area, with the mean weight of the shell.
    buckling_factor
        The buckling load over the dead load. It is an upper bound, and leaves out the wind.
    stress, tension
        The greatest compression, which is negative, and the greatest tension or 0. Both have bending and wind.
    stress_at, tension_at
        Their `x`, `face` and `case`.
    second_order
        The `stress` and the `tension` on the deflected shape. None near or past buckling.
    stresses
        The least and the greatest of each case and order.
    stress_factor
        fc over the greatest compression, to first order.
    springing_angle
        The slope of the mean parabola there, in degrees.
    developed_width
        The length of the wave at the crown.
    inertia_crown, inertia_crown_formula, inertia_support
        The second moment of area at the crown, the same by Dieste's formula, and that at the springing.
    thrust_zone, middle_third, within_wave
        With wind: the share of the wave's depth that the lines of thrust take up, and whether it is at most 1/3, or 1.
    nodes, bars, forces : (nodes, 3), (bars, 2) and (bars,)
        The funiculars. Tension is positive.
    """

    _OPERATION: ClassVar[str] = "vault"
    _buckling: Buckling
    _stresses: Optional[Stresses]
    _wind: Optional[Wind]
    buckling_load: float = field(init=False)
    ends: str = field(init=False)
    chi: float = field(init=False)
    gamma: float = field(init=False)
    buckling_factor: Optional[float] = field(default=None, init=False)
    buckling_pressure: Optional[float] = field(default=None, init=False)
    load: Optional[float] = field(default=None, init=False)
    stress: Optional[float] = field(default=None, init=False)
    tension: Optional[float] = field(default=None, init=False)
    stress_at: Optional[Entry] = field(default=None, init=False)
    tension_at: Optional[Entry] = field(default=None, init=False)
    second_order: Optional[dict[str, float]] = field(default=None, init=False)
    stresses: Optional[list[Entry]] = field(default=None, init=False)
    stress_factor: Optional[float] = field(default=None, init=False)
    springing_angle: Optional[float] = field(default=None, init=False)
    developed_width: Optional[float] = field(default=None, init=False)
    inertia_crown: Optional[float] = field(default=None, init=False)
    inertia_crown_formula: Optional[float] = field(default=None, init=False)
    inertia_support: Optional[float] = field(default=None, init=False)
    nu: Optional[float] = field(default=None, init=False)
    thrust_zone: Optional[float] = field(default=None, init=False)
    middle_third: Optional[bool] = field(default=None, init=False)
    within_wave: Optional[bool] = field(default=None, init=False)
    nodes: Optional[Floats] = field(default=None, init=False)
    bars: Optional[Ints] = field(default=None, init=False)
    forces: Optional[Floats] = field(default=None, init=False)

    def __post_init__(self) -> None:
        self._set(**self._quantities())
        if self._stresses is not None:
            self._set(nodes=self._mesh.nodes, bars=self._mesh.bars, forces=self._mesh.forces)

    @property
    def faces(self) -> Optional[list[list[int]]]:
        """The four nodes of each face of the shell."""
        return self._stresses and self._mesh.faces.tolist()

    @property
    def loads(self) -> Optional[list[Entry]]:
        """The `node` and the `force` of each load on the funiculars."""
        return self._stresses and structure_keys(self._state)["loads"]

    @property
    def reactions(self) -> Optional[list[Entry]]:
        """The same for the two ends of each funicular."""
        return self._stresses and structure_keys(self._state)["reactions"]

    @property
    def residual(self) -> Optional[float]:
        """The largest force out of balance at a node, over the largest force."""
        return self._stresses and self._state.residual

    @cached_property
    def _shape(self) -> Gaussian:
        return Gaussian.of(self._given.data)

    @cached_property
    def _dead_load(self) -> float:
        return self._given.data.get("load", 0.0) + self._shape.weight(self._given.data.get("unit_weight", 0.0))

    @cached_property
    def _mesh(self) -> Mesh:
        data = self._given.data
        return self._shape.mesh(self._dead_load, data.get("strips", 16), data.get("segments", 30))

    @cached_property
    def _state(self) -> State:
        mesh, name = self._mesh, self._given.data.get("name")
        pins = tuple(Support(node, "pin") for node in mesh.ends.tolist())
        loads = tuple(Load(node, (0.0, 0.0, -size)) for node, size in enumerate(mesh.weights.tolist()))
        return checked_state(Model(mesh.nodes, mesh.bars, pins, loads, name=name, units=self._units), mesh.forces)

    def _structure(self) -> tuple[Model, Floats] | None:
        return self._stresses and (self._state.structure.model, self._state.forces)

    def _answer(self) -> Entry:
        if self._stresses is None:
            return self._quantities()
        return {**self._quantities(), **structure_keys(self._state), "faces": self.faces, "residual": self.residual}

    def _quantities(self) -> Entry:
        """The keys of the answer, but for those of the funiculars."""
        data, stresses, wind = self._given.data, self._stresses, self._wind
        if stresses is None:
            return self._buckling_keys(data["rise"], data["EI"], data.get("load"))
        shape, sections = self._shape, self._shape.sections(np.array([0.0, 0.5]))
        (support, crown), compression, tension = sections.inertia.tolist(), stresses.compression, stresses.tension
        keys = {
            **self._buckling_keys(shape.mean_rise, data["E"] * support, self._dead_load * shape.width),
            "buckling_pressure": self._buckling.load / shape.width,
            "load": self._dead_load,
            "stress": compression.stress,
            "tension": 0.0 if tension is None else tension.stress,
            "stress_at": compression.place(),
            "tension_at": tension and tension.place(),
            "second_order": stresses.second_order,
            "stresses": [entry._asdict() for entry in stresses.entries],
            "stress_factor": data["strength"] / -compression.stress if "strength" in data else None,
            "springing_angle": math.degrees(math.atan(4 * shape.mean_rise / shape.span)),
            "developed_width": float(sections.length[1]),
            "inertia_crown": crown,
            "inertia_crown_formula": shape.dieste_inertia(0.5),
            "inertia_support": support,
            "nu": shape.dieste_inertia(0.5) / shape.dieste_inertia(0.0),
        }
        if wind is not None:
            share = math.inf if wind.share is None else wind.share
            keys.update(thrust_zone=wind.share, middle_third=share <= 1 / 3, within_wave=share <= 1)
        return keys

    def _buckling_keys(self, rise: float, stiffness: float, line_load: float | None) -> Entry:
        data, load = self._given.data, self._buckling.load
        chi, gamma = load * data["span"] ** 3 / stiffness, data["span"] / (4 * rise)
        keys = {"buckling_load": load, "ends": data.get("ends", "fixed"), "chi": chi, "gamma": gamma}
        return keys if line_load is None else {**keys, "buckling_factor": load / line_load}
