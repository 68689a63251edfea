"""The result of `arch`, and its steps."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from compas_gs import wording
from compas_gs.api._funicular.run import one_row, with_loads
from compas_gs.api._shared.study import Given, Rows, Study, chosen, given_by, table
from compas_gs.colors import COMPRESSION, FAINT, INK, MOTION, TENSION
from compas_gs.core.factor import ill_conditioned
from compas_gs.drawing import arches
from compas_gs.drawing.scene import Construction, Scene
from compas_gs.errors import InputError
from compas_gs.funicular.loading import Loading
from compas_gs.funicular.pier import Base, Pier, tie_force
from compas_gs.funicular.ring import applied, fill_weight, ring_of
from compas_gs.funicular.thrust import Masonry, ThrustLine
from compas_gs.model.funicular_schema import ArchFile
from compas_gs.report import Block
from compas_gs.sketch.funiculars import arch_data
from compas_gs.wording import Note, number

FRICTION = 0.7
_SLACK = 1e-9


class Arch(Study):
    """A masonry arch that takes no tension and does not crush. A thrust is the horizontal force at its left end."""

    _key = arches.KEY

    def __init__(self, given: Given) -> None:
        super().__init__(given, "Arch")
        data, self._ring = given.data, ring_of(given.data, given.notes)
        masonry, limit = self._masonry(), data.get("friction")
        self._friction: float = limit or FRICTION
        self.least: ThrustLine | None = masonry.extreme("least", limit)[0]
        self.greatest: ThrustLine | None = masonry.extreme("greatest", limit)[0]
        """None if the arch is not safe, or if a straight line fits it, so that any thrust does."""
        self.safe: bool = self.least is not None or masonry.clearest(1.0, limit)[0] >= 0
        self.min_thrust: float | None = self.least and self.least.thrust
        self.max_thrust: float | None = self.greatest and self.greatest.thrust
        self._share, self._thinnest = masonry.thinnest()
        self.geometric_safety_factor: float | None = self._share and 1 / self._share
        """The thickness over the least that would do. None if there is no least."""
        self.middle_third: bool = masonry.clearest(1 / 3, limit)[0] >= -_SLACK
        self.friction_holds: bool = masonry.clearest(1.0, self._friction)[0] >= -_SLACK
        self._stands = self._has_live and masonry.clearest(1.0, limit, live=0.0)[0] >= -_SLACK
        self.collapse: ThrustLine | None = masonry.extreme("collapse", limit)[0] if self._stands else None
        self.collapse_factor: float | None = self.collapse and self.collapse.factor
        """On the live load. None without one, or if no factor brings the arch down; 0 if it falls without."""
        if self._has_live and not self._stands:
            self.collapse_factor = 0.0
        lines = [line for line in (self.least, self.greatest, self.collapse) if line]
        self.residual: float = max(map(masonry.residual, lines), default=0.0)
        if self.residual > 1e-6:
            raise ill_conditioned()
        self._remark(limit)

    def _masonry(self) -> Masonry:
        data, ring, depth = self._data, self._ring, self._data.get("depth", 1.0)
        dead, live = (Loading.of(data, {None: share, "dead": share, "live": 1 - share}) for share in (1.0, 0.0))
        self._loading, self._level = (
            Loading.of(data, dict.fromkeys((None, "dead", "live"), 1.0)),
            data.get("fill", {}).get("level"),
        )
        fill = 0.0 if self._level is None else depth * data["fill"]["unit_weight"] * fill_weight(ring, self._level)
        dead, live = applied(ring, dead) + fill, applied(ring, live)
        if "unit_weight" not in data:
            raise InputError("missing_key", "The arch needs the key 'unit_weight', the weight of its masonry. Add it.")
        if not (data["unit_weight"] or dead.any() or live.any()):
            raise InputError("no_structure", "The arch has no weight and no load. Give it a unit_weight above zero.")
        self._has_live = bool(live.any())
        return Masonry(ring, depth * data["unit_weight"], dead, live)

    def _remark(self, limit: float | None) -> None:
        if self.safe and not self.friction_holds:
            problem = f"Every line of thrust leaves a cone of friction of μ = {FRICTION:g}, so the joints may slide."
            self.notes.append(Note("warning", f"{problem} Give the true coefficient as friction."))
        for side in dict.fromkeys(
            side for line, side, base in self._bases() if (line, base.state) == ("least", "overturns")
        ):
            self.notes.append(
                Note("warning", f"The {side} pier overturns even under the least thrust. Widen it, or add a tie.")
            )
        if limit:
            caution = "Where sliding governs, a line of thrust shows that the arch can stand, not that it will."
            self.notes.append(Note("info", caution))
        if len(self._ring.intrados) < 13:
            self.notes.append(Note("info", "Only the joints are checked, so a line may leave the arch between them."))
        self.notes.append(Note("info", "The masonry takes no tension and does not crush. Loads are not factored."))

    def _named(self) -> list[arches.Named]:
        found = [("least thrust", self.least, COMPRESSION), ("greatest thrust", self.greatest, arches.GREATEST)]
        return [(name, line, color) for name, line, color in found if line] or [
            ("nearest line", self._thinnest, MOTION)
        ]

    def _pier(self) -> Pier | None:
        entry, data = self._data.get("pier"), self._data
        return entry and Pier(
            entry["height"], entry["width"], entry.get("unit_weight", data["unit_weight"]), data.get("depth", 1.0)
        )

    def _bases(self) -> list[tuple[str, str, Base]]:
        pier, tied = self._pier(), self._data.get("tie", False)
        lines = [(name, line) for name, line in (("least", self.least), ("greatest", self.greatest)) if line]
        ends = ("left", 0), ("right", -1)
        return [
            (name, side, pier.base(self._ring, line, end, tied)) for name, line in lines for side, end in ends if pier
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
            **({"tie_force": tie_force(line)} if self._data.get("tie") else {}),
        }

    def _answer(self) -> dict[str, Any]:
        keys = ("safe", "min_thrust", "max_thrust", "geometric_safety_factor", "middle_third", "friction_holds")
        return {
            **{key: getattr(self, key) for key in (*keys, "collapse_factor", "residual")},
            **{key: self._entry(getattr(self, key)) for key in ("least", "greatest", "collapse")},
            "friction": self._friction,
            "piers": [{"line": name, "side": side, **base._asdict()} for name, side, base in self._bases()],
            **{key: points.tolist() for key, points in self._ring._asdict().items()},
        }

    def _summary(self) -> list[str]:
        factor = self.geometric_safety_factor
        margin = (
            "has no bound: the centre line is a line of thrust, or a straight one fits"
            if factor is None
            else f"is {number(factor, 4)}"
        )
        if not self.safe:
            cause = "the cones of friction" if factor is None or factor >= 1 else "the masonry"
            return [
                f"Not safe: no line of thrust stays within {cause}.",
                f"The geometric safety factor {margin}.",
                *self._live(),
            ]
        low, high = ("no bound" if thrust is None else number(thrust) for thrust in (self.min_thrust, self.max_thrust))
        found = [
            (
                f"{'The ring is safe' if 'pier' in self._data else 'Safe'}: "
                f"a line of thrust fits. The thrust is from {low} to {high}."
            ),
            (
                f"The geometric safety factor {margin}. "
                f"{'A' if self.middle_third else 'No'} line stays within the middle third."
            ),
            (
                f"{'A' if self.friction_holds else 'No'} line stays within "
                f"the cones of friction, for μ = {self._friction:g}."
            ),
        ]
        for name, line, _ in self._named():
            hinges = wording.series(f"{joint} ({side})" for joint, side in line.hinges)
            tie = f" The tie takes {number(tie_force(line))}." * self._data.get("tie", False)
            found.append(
                f"At the {name}, the hinges are at joints {hinges}. "
                f"The force leans up to {line.angles.max():.1f}° on a joint.{tie}"
            )
        for name in ("least", "greatest"):
            bases = [base for line, _, base in self._bases() if line == name]
            if bases:
                worst = max(bases, key=lambda base: base.stresses[1])
                low, high = map(number, worst.stresses)
                state = {
                    "compressed": "is all in compression",
                    "cracked": "cracks",
                    "overturns": "lifts, and the pier overturns",
                }[worst.state]
                found.append(
                    f"At the {name} thrust, the base of a pier has stresses from {low} to {high}, and {state}."
                )
        return found + self._live()

    def _live(self) -> list[str]:
        if self.collapse is not None:
            joints = wording.named("joint", [hinge.joint for hinge in self.collapse.hinges])
            return [f"It collapses at {number(self.collapse.factor, 4)} times the live load, with hinges at {joints}."]
        outcome = (
            "No factor on the live load brings it down, short of crushing."
            if self._stands
            else "It does not stand without the live load."
        )
        return [outcome] * self._has_live

    def _construction(self) -> tuple[str, Construction]:
        return self._title, arches.arch_steps(self._ring, self._loading, self._level, self._named(), self._units)

    def _scenes(self) -> list[Scene]:
        (form, force), ring, pier = self._construction()[1].scenes, self._ring, self._pier()
        form.during(0, layer="Piers")
        if pier is not None:
            for end in (0, -1):
                form.ring(pier.outline(ring, end), INK, 1.0)
        for name, side, base in self._bases():
            line, end = getattr(self, name), 0 if side == "left" else -1
            form.line(
                [line.points[end], base.point], COMPRESSION if name == "least" else arches.GREATEST, 1.0, dashed=True
            )
        if self._data.get("tie"):
            form.during(0, layer="Tie").line(ring.thinned(0.0).intrados[[0, -1]], TENSION, 1.6, text="tie")
        limit = Scene("The thinnest arch that stands", self._units.get("length", ""))
        arches.draw_ring(limit, ring)
        if self.collapse is not None:
            limit.title = f"Collapse, at {number(self.collapse.factor, 4)} times the live load"
            arches.draw_loads(limit, ring, self._loading, None)
            arches.draw_line(limit, self.collapse, MOTION)
        elif self._share is not None and self._share < 8:
            thin = ring.thinned(self._share)
            limit.ring([*thin.intrados, *thin.extrados[::-1]], FAINT, 0.8, dashed=True)
            arches.draw_line(limit, self._thinnest._replace(offsets=self._thinnest.offsets / self._share), MOTION)
        else:
            limit.title = "The line nearest to the centre"
            arches.draw_line(limit, self._thinnest, MOTION, hinges=False)
        return [form, force, arches.cone_scene(ring, self._named(), self._friction), limit]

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
