"""The result of `arch`."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Optional

import numpy as np

from compas_gs.core.arrays import Floats, largest
from compas_gs.methods.arch.assessment import SIDES, Assessment
from compas_gs.methods.arch.masonry import Masonry
from compas_gs.methods.arch.pier import tie_force
from compas_gs.methods.arch.thrust import Fit, Limit, ThrustLine
from compas_gs.methods.funicular.polygon import Truss
from compas_gs.model.model import Model
from compas_gs.operation.result import frozen
from compas_gs.operation.study import Study
from compas_gs.plain import Entry


@dataclass(frozen=True, eq=False, repr=False)
class Arch(Study):
    """A masonry arch that takes no tension and does not crush. A thrust is the horizontal force at its left end.

    If it is safe, its structure is the line of least thrust, as a funicular polygon through the lines of the loads.

    Attributes
    ----------
    safe
        Whether a line of thrust fits the ring, and its piers if it has any.
    verdict
        safe, may slide or needs its live load; or, if it is not safe, falls, slides or overturns.
    least, greatest
        The lines of least and of greatest thrust in the ring alone. None if that is not safe, or if there is no
        bound, as when a straight line fits the ring, so that any thrust does.
    min_thrust, max_thrust
        Their thrusts.
    geometric_safety_factor
        The thickness of the ring over the least that would do. None if there is no least.
    middle_third
        Whether some line stays within the middle third of the ring.
    friction, friction_holds
        The coefficient that the joints are checked against, and whether some line stays within its cones.
    load_factor, collapse_factor
        On the live load, at collapse. None without one, or if no factor is enough; 0 if it falls without.
    """

    _OPERATION: ClassVar[str] = "arch"
    _assessment: Assessment
    _polygon: Optional[Truss]
    safe: bool = field(init=False)
    verdict: str = field(init=False)
    least: Optional[ThrustLine] = field(init=False)
    greatest: Optional[ThrustLine] = field(init=False)
    min_thrust: Optional[float] = field(init=False)
    max_thrust: Optional[float] = field(init=False)
    geometric_safety_factor: Optional[float] = field(init=False)
    middle_third: bool = field(init=False)
    friction: float = field(init=False)
    friction_holds: bool = field(init=False)
    load_factor: Optional[float] = field(init=False)
    collapse_factor: Optional[float] = field(init=False)

    def __post_init__(self) -> None:
        assessment, given, share = self._assessment, self._assessment.given, self._assessment.share
        self._set(safe=given.loaded.fits, verdict=assessment.verdict)
        least, greatest = assessment.lines.get("least"), assessment.lines.get("greatest")
        self._set(least=least, min_thrust=least and least.thrust)
        self._set(greatest=greatest, max_thrust=greatest and greatest.thrust)
        self._set(geometric_safety_factor=share and 1 / share, middle_third=assessment.third.fits)
        with_friction = given if given.friction else assessment.other
        self._set(friction=with_friction.friction, friction_holds=with_friction.loaded.fits)
        self._set(load_factor=given.load_factor, collapse_factor=given.load_factor)

    @property
    def collapse(self) -> Optional[ThrustLine]:
        """The line in the ring at the load factor."""
        limit = self._assessment.given.collapse
        return None if limit is None or limit.value is None else frozen(self._in_ring(limit.line))

    @property
    def residual(self) -> float:
        """The largest force out of balance on a voussoir, over the largest force, in these three lines."""
        shown = [line for line in (self.least, self.greatest, self.collapse) if line]
        return max(map(self._masonry.residual, shown), default=0.0)

    @property
    def line(self) -> Optional[Entry]:
        """The line of thrust that shows the arch to be safe."""
        return self._whole_entry(self._assessment.given.loaded) if self.safe else None

    @property
    def mechanism(self) -> Optional[list[list[float]]]:
        """The motion that shows it not to be: each block's velocity at the start of the intrados, and its rotation."""
        return self._scaled(self._assessment.given.loaded.motion)

    @property
    def tilt(self) -> Optional[Entry]:
        """The `acceleration` in g and the `angle` at which it falls, if the tilt test was asked for."""
        if not self._given.data.get("tilt"):
            return None
        capacity = self._assessment.given
        acceleration, tilts = capacity.acceleration, capacity.tilts
        bounded = {side: limit for side, limit in tilts.items() if limit.value is not None}
        return {
            "acceleration": acceleration,
            "angle": None if acceleration is None else math.degrees(math.atan(acceleration)),
            "towards": capacity.weaker_side,
            **{side: tilts[side].value if tilts else 0.0 for side in SIDES},
            "lines": [{"towards": side, **self._whole_entry(limit)} for side, limit in bounded.items()],
        }

    @property
    def piers(self) -> list[Entry]:
        """The force and the stresses at the base of each pier, under the least and the greatest thrust."""
        return [
            {"line": name, "side": side, **base._asdict()}
            for name, line in self._assessment.lines.items()
            for side, base in zip(("left", "right"), self._masonry.bases(line))
        ]

    @property
    def on_piers(self) -> Optional[dict[str, Optional[float]]]:
        """The `min_thrust` and `max_thrust` that the piers allow, if it stands on any."""
        values = (limit.value for limit in self._assessment.on_piers.values())
        return dict(zip(("min_thrust", "max_thrust"), values)) or None

    @property
    def placed(self) -> list[Entry]:
        """The `point`, the `voussoirs` and the `pier` at which each point load acts."""
        return self._masonry.placed()

    @property
    def intrados(self) -> list[list[float]]:
        """The inner end of each joint, from left to right."""
        return self._masonry.ring.intrados.tolist()

    @property
    def extrados(self) -> list[list[float]]:
        """The outer end of each joint."""
        return self._masonry.ring.extrados.tolist()

    @cached_property
    def _masonry(self) -> Masonry:
        return Masonry(self._given.data)

    def _structure(self) -> tuple[Model, Floats] | None:
        return self._polygon and (self._polygon.model(self._given.data), self._polygon.forces)

    def _answer(self) -> Entry:
        collapse = self._assessment.given.collapse
        keys = (
            "safe", "verdict", "min_thrust", "max_thrust", "geometric_safety_factor", "middle_third", "friction_holds",
            "load_factor", "collapse_factor", "residual", "tilt", "line", "mechanism", "friction", "piers", "on_piers",
            "placed", "intrados", "extrados",
        )  # fmt: skip
        return {
            **{key: getattr(self, key) for key in keys},
            "least": self.least and self._entry(self.least),
            "greatest": self.greatest and self._entry(self.greatest),
            "collapse": self._whole_entry(collapse) if collapse and self.collapse else None,
        }

    def _in_ring(self, line: ThrustLine) -> ThrustLine:
        """A line of the whole structure, without the bases of the piers."""
        return line if self._masonry.pier is None else line.at(slice(1, -1))

    def _entry(self, line: ThrustLine) -> Entry:
        arrays = ("points", "forces", "offsets", "normal", "shear", "angles")
        reactions = zip(line.points[[0, -1]].tolist(), (line.forces[0].tolist(), (0.0 - line.forces[-1]).tolist()))
        entry = {
            "thrust": line.thrust,
            **{key: getattr(line, key).tolist() for key in arrays},
            "slides": np.flatnonzero(line.angles > math.degrees(math.atan(self.friction)) + 1e-6).tolist(),
            "hinges": [{**hinge._asdict(), "point": line.points[hinge.joint].tolist()} for hinge in line.hinges],
            "reactions": [{"point": point, "force": force} for point, force in reactions],
        }
        return {**entry, "tie_force": tie_force(self._masonry.ring, line)} if self._masonry.tied else entry

    def _whole_entry(self, state: Fit | Limit) -> Entry:
        """A line of the ring on its piers, and the mechanism that goes with it."""
        entry = self._entry(self._in_ring(state.line))
        if self._masonry.pier is not None:
            ends = zip(state.line.points[[0, -1]].tolist(), (state.line.forces[[0, -1]] * [[-1], [1]]).tolist())
            entry["bases"] = [{"point": point, "force": force} for point, force in ends]
            if self._masonry.tied:
                entry["tie_force"] = state.tie
        return entry if state.motion is None else {**entry, "mechanism": self._scaled(state.motion)}

    def _scaled(self, motion: Floats | None) -> list[list[float]] | None:
        if motion is None:
            return None
        return (motion / (largest(motion * [1, 1, self._masonry.ring.size]) or 1.0) + 0.0).tolist()
