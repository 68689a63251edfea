"""The result of `arch`, and its steps."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from compas_gs.certificate import Check
from compas_gs.colors import COMPRESSION, MOTION
from compas_gs.core.arrays import Floats
from compas_gs.drawing.scene import Construction, Scene
from compas_gs.errors import InputError
from compas_gs.legacy.study import Given, Rows, Study, chosen, given_by, table
from compas_gs.methods.arch import limit_scenes as arch_limits
from compas_gs.methods.arch import report as arch_report
from compas_gs.methods.arch import scenes as arches
from compas_gs.methods.arch.assessment import FRICTION, SIDES, assess
from compas_gs.methods.arch.certify import arch_checks
from compas_gs.methods.arch.masonry import Masonry
from compas_gs.methods.arch.pier import Base, tie_force
from compas_gs.methods.arch.read import arch_data
from compas_gs.methods.arch.ring import ring_of
from compas_gs.methods.arch.schema import ArchFile
from compas_gs.methods.arch.thrust import Fit, Limit, ThrustLine
from compas_gs.methods.funicular.run import one_row, with_loads
from compas_gs.report import Block


class Arch(Study):
    """A masonry arch that takes no tension and does not crush. A thrust is the horizontal force at its left end."""

    _key = arches.KEY

    def __init__(self, given: Given) -> None:
        super().__init__(given, "Arch")
        data, self._ring = given.data, ring_of(given.data, given.notes)
        self._masonry, self._tilted = Masonry(data, self._ring), data.get("tilt", False)
        self._found = found = assess(self._masonry, data.get("friction"), self._tilted)
        self._friction: float = data.get("friction", FRICTION)
        self.safe: bool = found.given.loaded.fits
        """Whether a line of thrust fits the ring, and its piers if it has any."""
        self.verdict: str = arch_report.verdict(found)
        """safe, may slide or needs its live load; or, if it is not safe, falls, slides or overturns."""
        lines = {name: limit.line for name, limit in found.thrusts.items() if limit.value is not None}
        self.least: ThrustLine | None = lines.get("least")
        self.greatest: ThrustLine | None = lines.get("greatest")
        """Of the ring alone. None if that is not safe, or if a straight line fits it, so that any thrust does."""
        self.min_thrust: float | None = self.least and self.least.thrust
        self.max_thrust: float | None = self.greatest and self.greatest.thrust
        self.geometric_safety_factor: float | None = found.share and 1 / found.share
        """The thickness of the ring over the least that would do. None if there is no least."""
        self.middle_third: bool = found.third.fits
        self.friction_holds: bool = (found.given if "friction" in data else found.other).loaded.fits
        collapse = found.given.collapse
        self.collapse: ThrustLine | None = None
        if collapse is not None and collapse.value is not None:
            self.collapse = self._in_ring(collapse.line)
        self.collapse_factor: float | None = found.given.collapse_factor
        """On the live load. None without one, or if no factor brings the arch down; 0 if it falls without."""
        shown = [line for line in (self.least, self.greatest, self.collapse) if line]
        self.residual: float = max(map(self._masonry.residual, shown), default=0.0)
        self.notes.extend(arch_report.remarks(self._masonry, found))

    def _checks(self) -> Iterable[Check]:
        return arch_checks(self._data, self._answer(), self._found)

    def _in_ring(self, line: ThrustLine) -> ThrustLine:
        """A line of the whole structure, without the bases of the piers."""
        return line if self._masonry.pier is None else line.at(slice(1, -1))

    def _named(self) -> list[arches.Named]:
        found = [("least thrust", self.least, COMPRESSION), ("greatest thrust", self.greatest, arches.GREATEST)]
        return [(name, line, color) for name, line, color in found if line] or [
            ("nearest line", self._found.ring.line, MOTION)
        ]

    def _bases(self) -> list[tuple[str, str, Base]]:
        lines = [(name, line) for name, line in (("least", self.least), ("greatest", self.greatest)) if line]
        return [
            (name, side, base)
            for name, line in lines
            for side, base in zip(("left", "right"), self._masonry.bases(line))
        ]

    def _entry(self, line: ThrustLine | None) -> dict[str, Any] | None:
        if line is None:
            return None
        return {
            "thrust": line.thrust,
            **{
                key: getattr(line, key).tolist() for key in ("points", "forces", "offsets", "normal", "shear", "angles")
            },
            "slides": np.flatnonzero(line.angles > math.degrees(math.atan(self._friction)) + 1e-6).tolist(),
            "hinges": [{**hinge._asdict(), "point": line.points[hinge.joint].tolist()} for hinge in line.hinges],
            "reactions": [{"force": line.forces[0].tolist()}, {"force": (0.0 - line.forces[-1]).tolist()}],
            **({"tie_force": tie_force(self._ring, line)} if self._masonry.tied else {}),
        }

    def _whole_entry(self, found: Fit | Limit) -> dict[str, Any]:
        """A line of the ring on its piers, and the mechanism that goes with it."""
        entry = self._entry(self._in_ring(found.line)) or {}
        if self._masonry.pier is not None:
            ends = zip(found.line.points[[0, -1]].tolist(), (found.line.forces[[0, -1]] * [[-1], [1]]).tolist())
            entry["bases"] = [{"point": point, "force": force} for point, force in ends]
            if self._masonry.tied:
                entry["tie_force"] = found.tie
        return entry if found.motion is None else {**entry, "mechanism": self._motion(found.motion)}

    def _motion(self, motion: Floats) -> list[list[float]]:
        return (motion / (np.abs(motion * [1, 1, self._ring.size]).max() or 1.0) + 0.0).tolist()

    def _tilt(self) -> dict[str, Any] | None:
        if not self._tilted:
            return None
        capacity = self._found.given
        size, side = capacity.acceleration, capacity.weaker_side
        return {
            "acceleration": size,
            "angle": None if size is None else math.degrees(math.atan(size)),
            "towards": side,
            **{name: capacity.tilts[name].value if capacity.tilts else 0.0 for name in SIDES},
            "lines": [
                {"towards": name, **self._whole_entry(limit)}
                for name, limit in capacity.tilts.items()
                if limit.value is not None
            ],
        }

    def _answer(self) -> dict[str, Any]:
        keys = ("safe", "verdict", "min_thrust", "max_thrust", "geometric_safety_factor", "middle_third")
        found, sides = self._found, {-1: "left", len(self._ring.intrados) - 1: "right"}
        loaded, collapse = found.given.loaded, found.given.collapse
        on_piers = dict(zip(("min_thrust", "max_thrust"), (limit.value for limit in found.on_piers.values())))
        return {
            **{key: getattr(self, key) for key in (*keys, "friction_holds", "collapse_factor", "residual")},
            "tilt": self._tilt(),
            "least": self._entry(self.least),
            "greatest": self._entry(self.greatest),
            "collapse": self._whole_entry(collapse) if collapse and self.collapse else None,
            "line": self._whole_entry(loaded) if loaded.fits else None,
            "mechanism": None if loaded.motion is None else self._motion(loaded.motion),
            "friction": self._friction,
            "piers": [{"line": name, "side": side, **base._asdict()} for name, side, base in self._bases()],
            "on_piers": on_piers or None,
            "placed": [
                {
                    "point": at.point.tolist(),
                    "voussoirs": [block for block in at.blocks if block not in sides],
                    "pier": next((sides[block] for block in at.blocks if block in sides), None),
                }
                for at in self._masonry.places
            ],
            **{key: points.tolist() for key, points in self._ring._asdict().items()},
        }

    def _summary(self) -> list[str]:
        return arch_report.summary(self._masonry, self._found, self._tilted)

    def _construction(self) -> tuple[str, Construction]:
        return self._title, arches.arch_steps(self._masonry, self._named(), self._units)

    def _scenes(self) -> list[Scene]:
        (form, force), masonry, unit = self._construction()[1].scenes, self._masonry, self._units.get("length", "")
        arches.draw_supports(form, masonry)
        for name, side, base in self._bases():
            start = getattr(self, name).points[0 if side == "left" else -1]
            color = COMPRESSION if name == "least" else arches.GREATEST
            form.during(0, layer="Piers").line([start, base.point], color, 1.0, dashed=True)
        cones = arches.cone_scene(self._ring, self._named(), self._friction)
        return [form, force, cones, *arch_limits.limit_scenes(masonry, self._found, unit)]

    def _rows(self) -> Rows:
        rows = [
            [name, joint, *values]
            for name, line, _ in self._named()
            for joint, values in enumerate(
                np.column_stack([line.points, line.offsets, line.normal, line.shear, line.angles]).tolist()
            )
        ]
        return [["line", "joint", "x", "y", "offset", "normal", "shear", "angle"], *rows]

    def _details(self, rows: int | None) -> list[Block]:
        cells = [
            [name, side, base.eccentricity, *base.stresses, base.cracked_stress, base.state]
            for name, side, base in self._bases()
        ]
        piers = table(["thrust", "pier", "eccentricity", "least stress", "greatest", "if cracked", ""], cells)
        return piers + (super()._details(None) if rows is None else [])


def _merge(options: dict[str, Any], data: dict[str, Any]) -> dict[str, Any]:
    data = with_loads(data, options)
    for name, keys in (("fill", ("level", "unit_weight")), ("pier", ("height", "width"))):
        if name in options:
            options[name] = dict(zip(keys, one_row(options, name)))
    merged = {**data, **options}
    if "preset" in options:
        return {key: value for key, value in merged.items() if key not in ("intrados", "extrados")}
    for key in merged.keys() & (("intrados", "extrados") if "preset" in merged else ("span", "rise", "thickness")):
        raise InputError("invalid_value", f"'{key}' does not belong here: give two curves, or a preset with its sizes.")
    return merged


def run_arch(source: Any, options: Mapping[str, Any]) -> Arch:
    asked = chosen(options)
    of_sheet = partial(arch_data, scale=asked.pop("scale", None), curves="preset" not in asked)
    with given_by(source, ArchFile, of_sheet, partial(_merge, asked)) as given:
        return Arch(given)
