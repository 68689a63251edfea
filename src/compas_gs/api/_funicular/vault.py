"""The result of `vault`, and its steps."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from compas_gs.api._shared.study import Given, Rows, Study, chosen, given_by
from compas_gs.api._solve.answer import structure_keys
from compas_gs.colors import COMPRESSION, FAINT, INK, MOTION
from compas_gs.core.arrays import Floats
from compas_gs.drawing.arches import STONE
from compas_gs.drawing.objects import bar_items, mesh_item
from compas_gs.drawing.panels import Painter, bars_painter, tint
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_items import scene_items
from compas_gs.errors import InputError
from compas_gs.funicular.buckling import buckle
from compas_gs.funicular.vault import Gaussian, Wind
from compas_gs.model.funicular_schema import VaultFile
from compas_gs.model.model import Load, Model, Support
from compas_gs.report import Block
from compas_gs.sheet import Item
from compas_gs.statics.state import checked_state
from compas_gs.wording import Note, number

WINDWARD, LEEWARD = 0.7, -1.0
_SECTION = (
    "width",
    "thickness",
    "wave",
    "crown",
    "E",
    "strength",
    "unit_weight",
    "wind",
    "windward",
    "leeward",
    "strips",
    "segments",
)


class Vault(Study):
    """A parabolic arch of a given EI, and its buckling load."""

    _key = (("funicular", COMPRESSION), ("buckling mode, or thrust zone", MOTION))

    def __init__(self, given: Given) -> None:
        super().__init__(given, "Vault")
        self._span, self._rise, self._ends = given.data["span"], self._axis_rise(), given.data.get("ends", "fixed")
        if not 1e-3 <= self._rise / self._span <= 10:
            raise InputError("invalid_value", "The rise must be from a thousandth of the span to ten times it.")
        self._buckling = buckle(self._span, self._rise, self._stiffness, self._ends == "fixed")
        self.buckling_load: float = self._buckling.load
        """Per unit of span."""
        if "ends" not in given.data:
            self.notes.append(
                Note("warning", "The ends are taken as fixed. Pinned ones buckle sooner; say which in 'ends'.")
            )
        limits = (
            "Buckling is elastic, in the plane of the span, of a perfect "
            "shape that does not shorten. It is an upper bound."
        )
        self.notes.append(Note("info", limits))

    def _axis_rise(self) -> float:
        return self._data["rise"]

    def _stiffness(self, shares: Floats) -> Floats:
        return np.full(len(shares), float(self._data["EI"]))

    def _answer(self) -> dict[str, Any]:
        least = float(self._stiffness(np.zeros(1))[0])
        loaded = {"buckling_factor": self.buckling_load / self._data["load"]} if "load" in self._data else {}
        return {
            "buckling_load": self.buckling_load,
            "ends": self._ends,
            "chi": self.buckling_load * self._span**3 / least,
            "gamma": self._span / (4 * self._rise),
            **loaded,
        }

    def _summary(self) -> list[str]:
        answer = self._answer()
        times = (
            f", which is {number(answer['buckling_factor'], 4)} times its load" if "buckling_factor" in answer else ""
        )
        return [
            f"With {self._ends} ends it buckles at {number(self.buckling_load, 4)} per unit of span{times}.",
            (
                f"χ = q l³ / EI = {number(answer['chi'], 4)}, for the whole span and "
                f"EI at the springing; γ = {number(answer['gamma'], 4)}."
            ),
        ]

    def _scenes(self) -> list[Scene]:
        scene, (_, axis, mode) = Scene("Buckling mode", self._units.get("length", ""), placed=True), self._buckling
        scene.line(axis, COMPRESSION, 2.0)
        scene.line(axis + 0.035 * self._span * mode, MOTION, 1.6)
        for point, outward in zip(axis[[0, -1]], axis[[0, -1]] - axis[[1, -2]]):
            scene.support(point, *(("fixed", outward) if self._ends == "fixed" else ("pin",)))
        return [scene]

    def _rows(self) -> Rows:
        return [
            ["quantity", "value"],
            *([key, value] for key, value in self._answer().items() if not isinstance(value, (list, dict))),
        ]

    def _details(self, rows: int | None) -> list[Block]:
        return []


class GaussianVault(Vault):
    """One wave of Dieste's vault. Its `buckling_load` is for the whole width."""

    def __init__(self, given: Given) -> None:
        data = given.data
        for keys in (("width",), ("thickness",), ("wave", "crown"), ("E",), ("load", "unit_weight")):
            if not data.keys() & keys:
                needed = "' or '".join(keys)
                raise InputError(
                    "missing_key", f"A Gaussian vault needs the key '{needed}'. Add it, or give only 'EI'."
                )
        self._shape = shape = Gaussian.of(data)
        super().__init__(given)
        weight = data.get("unit_weight", 0.0) * shape.thickness * shape.surface() / (shape.span * shape.width)
        self.load: float = data.get("load", 0.0) + weight
        """Per unit of plan area."""
        self.stress: float = -shape.stress(self.load)
        """The largest compression."""
        grid, self.bars, self.forces, loads = shape.mesh(self.load, data.get("strips", 16), data.get("segments", 30))
        self.nodes: Floats = grid.reshape(-1, 3)
        numbers = np.arange(len(self.nodes)).reshape(grid.shape[:2])
        corners = numbers[:-1, :-1], numbers[:-1, 1:], numbers[1:, 1:], numbers[1:, :-1]
        self.faces: list[list[int]] = np.stack(corners, axis=2).reshape(-1, 4).tolist()
        pins = tuple(Support(node, "pin") for node in numbers[:, [0, -1]].ravel().tolist())
        weights = tuple(Load(node, (0.0, 0.0, -size)) for node, size in enumerate(loads.tolist()))
        self._state = checked_state(Model(self.nodes, self.bars, pins, weights), self.forces)
        pressures = (
            data.get("wind", 0.0) * data.get(key, usual)
            for key, usual in (("windward", WINDWARD), ("leeward", LEEWARD))
        )
        self._wind: Wind | None = shape.under_wind(self.load, *pressures) if "wind" in data else None
        if weight:
            self.notes.append(
                Note("info", f"The shell weighs {number(weight, 4)} per unit of plan area, spread evenly.")
            )
        if self._rise < 5 * math.sqrt(shape.section(np.array([0.5]))[1][0] / (shape.width * shape.thickness)):
            self.notes.append(
                Note("warning", "The vault is so flat that it may snap through first, which is not checked.")
            )
        if self.buckling_load * -self.stress > data.get("strength", math.inf) * self.load * shape.width:
            self.notes.append(Note("info", "The material would crush before the vault buckles."))
        self.notes.append(
            Note("info", "The wave is taken to keep its shape. Local buckling of the shell is not checked.")
        )

    def _axis_rise(self) -> float:
        return self._shape.mean_rise

    def _stiffness(self, shares: Floats) -> Floats:
        return self._data["E"] * self._shape.section(shares)[1]

    def _facts(self) -> dict[str, Any]:
        shape, wind = self._shape, self._wind
        (support, crown), formula = shape.section(np.array([0.0, 0.5]))[1].tolist(), shape.dieste_inertia(0.5)
        found = {
            **super()._answer(),
            "buckling_factor": self.buckling_load / (self.load * shape.width),
            "buckling_pressure": self.buckling_load / shape.width,
            "load": self.load,
            "stress": self.stress,
            "stress_factor": self._data["strength"] / -self.stress if "strength" in self._data else None,
            "springing_angle": math.degrees(math.atan(4 * self._rise / self._span)),
            "developed_width": float(shape.section(np.array([0.5]))[0][0]),
            "inertia_crown": crown,
            "inertia_crown_formula": formula,
            "inertia_support": support,
            "nu": formula / shape.dieste_inertia(0.0),
        }
        if wind is not None:
            fits = {
                key: wind.share is not None and wind.share <= most
                for key, most in (("middle_third", 1 / 3), ("within_wave", 1))
            }
            found.update(thrust_zone=wind.share, **fits)
        return found

    def _answer(self) -> dict[str, Any]:
        return {**self._facts(), **structure_keys(self._state), "faces": self.faces, "residual": self._state.residual}

    def _summary(self) -> list[str]:
        facts = {key: number(value, 4) if isinstance(value, float) else value for key, value in self._facts().items()}
        margin = f" The strength is {facts['stress_factor']} times that." if facts["stress_factor"] else ""
        found = [
            (
                "With {ends} ends it buckles at {buckling_factor} times its load: "
                "{buckling_pressure} against {load} per unit of plan area."
            ),
            "The greatest compression is a stress of {stress}, at the springing of the flattest funicular." + margin,
            (
                "At the crown the wave is {developed_width} long, and I is {inertia_crown}, "
                "or {inertia_crown_formula} by Dieste's formula."
            ),
            (
                "At the springing I is {inertia_support} and the slope {springing_angle}°. "
                "So γ = {gamma}, ν = {nu} and χ = {chi}."
            ),
        ]
        if self._wind is not None:
            where = (
                "in the middle third"
                if facts["middle_third"]
                else "in the wave, but not in its middle third"
                if facts["within_wave"]
                else "outside the wave"
            )
            taken = " It takes up {thrust_zone} of the wave's depth." if facts["thrust_zone"] else ""
            found.append(f"Under wind the thrust zone lies {where}.{taken}")
        return [line.format(**facts) for line in found]

    def _scenes(self) -> list[Scene]:
        shape, unit = self._shape, self._units.get("length", "")
        section = Scene("Section at the crown", unit)
        section.line(np.column_stack([shape.across, shape.rises]), INK, 3.0)
        for third in (1 / 3, 2 / 3):
            section.line(
                np.column_stack([[0, shape.width], [shape.rises.min() + third * shape.wave] * 2]),
                FAINT,
                0.6,
                dashed=True,
            )
        scenes = [section, *super()._scenes()]
        if self._wind is not None:
            zone, (axis, depths, offsets, _) = Scene("Thrust zone under wind, and the middle third", unit), self._wind
            raised = [axis + np.outer(lift, [0, 1]) for lift in (depths / 2, -depths / 2, depths / 6, -depths / 6)]
            zone.ring([*raised[0], *raised[1][::-1]], INK, 0.8, fill=STONE)
            lines = [axis + np.outer(bound([offsets, offsets[::-1]], axis=0), [0, 1]) for bound in (np.max, np.min)]
            zone.ring([*lines[0], *lines[1][::-1]], MOTION, 0.8, fill=tint(MOTION, 0.5))
            for edge in raised[2:]:
                zone.line(edge, FAINT, 0.6, dashed=True)
            scenes.append(zone)
        return scenes

    def _panels(self) -> list[tuple[str, Painter]]:
        return [
            ("Funiculars, axonometric", bars_painter(self.nodes, self.bars, self.forces, self.faces, weight=0.4)),
            *super()._panels(),
        ]

    def _items(self) -> list[Item]:
        """The diagrams lie on the ground, in front of the vault."""
        section, mode, *rest = self._scenes()
        ground = {"origin": [0, -3 * self._rise - 0.1 * self._span, 0], "xaxis": [1, 0, 0], "yaxis": [0, 1, 0]}
        shell = [
            mesh_item(self.nodes, self.faces, "Vault"),
            *bar_items(self.nodes, self.bars, self.forces, "Funiculars"),
        ]
        return shell + scene_items([mode, section, *rest], ground)


def run_vault(source: Any, options: Mapping[str, Any]) -> Vault:
    keys = {{"stiffness": "EI", "modulus": "E"}.get(key, key): value for key, value in chosen(options).items()}
    replaced = {"wave": "crown", "crown": "wave"}

    def merge(data: dict[str, Any]) -> dict[str, Any]:
        return {**{key: value for key, value in data.items() if replaced.get(key) not in keys}, **keys}

    with given_by(source, VaultFile, None, merge) as given:
        data = given.data
        for key in [key for key in ("load", "unit_weight", "wind") if data.get(key) == 0]:
            del data[key]
        for first, second in (("wave", "crown"), *(("EI", key) for key in _SECTION)):
            if first in data and second in data:
                raise InputError("invalid_value", f"Give '{first}' or '{second}', not both.")
        return Vault(given) if "EI" in data else GaussianVault(given)
