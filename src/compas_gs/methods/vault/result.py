"""The result of `vault`, and its steps."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from compas_gs.certificate import Check
from compas_gs.colors import COMPRESSION, MOTION, TENSION
from compas_gs.core.arrays import Floats
from compas_gs.drawing.objects import bar_items, mesh_item
from compas_gs.drawing.panels import Painter, bars_painter
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_items import scene_items
from compas_gs.errors import InputError
from compas_gs.legacy.answer import structure_keys
from compas_gs.legacy.study import Given, Rows, Study, chosen, given_by
from compas_gs.methods.funicular.certify import structure_check
from compas_gs.methods.vault import scenes as vaults
from compas_gs.methods.vault.buckling import buckle
from compas_gs.methods.vault.check import GivenVault
from compas_gs.methods.vault.gaussian import Gaussian, Wind
from compas_gs.methods.vault.schema import VaultFile
from compas_gs.methods.vault.stresses import Stresses
from compas_gs.model.model import Load, Model, Support
from compas_gs.notes import Note
from compas_gs.report import Block
from compas_gs.sheet import Item
from compas_gs.statics.state import checked_state
from compas_gs.wording import number

COEFFICIENTS = {"windward": 0.7, "leeward": -1.0}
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

    def _checks(self) -> Iterator[Check]:
        yield GivenVault(self._data).buckling(self.buckling_load)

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
        failure = ["Not safe: it buckles under its load."] if answer.get("buckling_factor", math.inf) <= 1 else []
        return [
            *failure,
            f"With {self._ends} ends it buckles at {number(self.buckling_load, 4)} per unit of span{times}.",
            (
                f"χ = q l³ / EI = {number(answer['chi'], 4)}, for the whole span and "
                f"EI at the springing; γ = {number(answer['gamma'], 4)}."
            ),
        ]

    def _scenes(self) -> list[Scene]:
        return [vaults.mode_scene(self._buckling, self._ends == "fixed", self._units.get("length", ""))]

    def _rows(self) -> Rows:
        return [
            ["quantity", "value"],
            *([key, value] for key, value in self._answer().items() if not isinstance(value, (list, dict))),
        ]

    def _details(self, rows: int | None) -> list[Block]:
        return []


class GaussianVault(Vault):
    """One wave of Dieste's vault. Its `buckling_load` is for the whole width."""

    _key = (("funicular, compression", COMPRESSION), ("tension", TENSION), ("buckling mode, or thrust zone", MOTION))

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
        grid, self.bars, self.forces, loads = shape.mesh(self.load, data.get("strips", 16), data.get("segments", 30))
        self.nodes: Floats = grid.reshape(-1, 3)
        numbers = np.arange(len(self.nodes)).reshape(grid.shape[:2])
        corners = numbers[:-1, :-1], numbers[:-1, 1:], numbers[1:, 1:], numbers[1:, :-1]
        self.faces: list[list[int]] = np.stack(corners, axis=2).reshape(-1, 4).tolist()
        pins = tuple(Support(node, "pin") for node in numbers[:, [0, -1]].ravel().tolist())
        weights = tuple(Load(node, (0.0, 0.0, -size)) for node, size in enumerate(loads.tolist()))
        self._state = checked_state(Model(self.nodes, self.bars, pins, weights), self.forces)
        pressures = [data.get("wind", 0.0) * data.get(key, usual) for key, usual in COEFFICIENTS.items()]
        self._wind: Wind | None = shape.under_wind(self.load, *pressures) if "wind" in data else None
        self._stresses = Stresses(data, shape, self.load, pressures, self.buckling_load <= self.load * shape.width)
        self.stress: float = self._stresses.compression.stress
        """The greatest compression, with bending and wind. It is negative."""
        self.notes.extend(self._remarks(weight))

    def _remarks(self, weight: float) -> Iterator[Note]:
        shape, strength = self._shape, self._data.get("strength", math.inf)
        yield from self._stresses.warnings()
        if self._rise < 5 * math.sqrt(shape.sections(np.array([0.5])).inertia[0] / (shape.width * shape.thickness)):
            yield Note("warning", "The vault is so flat that it may snap through first, which is not checked.")
        if weight:
            yield Note("info", f"The shell weighs {number(weight, 4)} per unit of plan area, on average.")
        if self.buckling_load * -self._stresses.under_dead_load > strength * self.load * shape.width:
            yield Note("info", "The material would crush before the vault buckles.")
        yield Note("info", "The wave is taken to keep its shape. Local buckling of the shell is not checked.")

    def _checks(self) -> Iterator[Check]:
        given, answer, wind = GivenVault(self._data), self._answer(), self._wind
        yield structure_check(answer)
        yield given.total_load(np.array([entry["force"] for entry in answer["loads"]]))
        yield given.buckling(self.buckling_load)
        yield from given.stresses(answer)
        if wind is not None and wind.share is not None:
            yield given.thrust_zone(self.load, wind.axis[:, 0], wind.axis[:, 1] + wind.offsets, wind.share)

    def _axis_rise(self) -> float:
        return self._shape.mean_rise

    def _stiffness(self, shares: Floats) -> Floats:
        return self._data["E"] * self._shape.sections(shares).inertia

    def _facts(self) -> dict[str, Any]:
        shape, wind = self._shape, self._wind
        (support, crown), formula = shape.sections(np.array([0.0, 0.5])).inertia.tolist(), shape.dieste_inertia(0.5)
        found = {
            **super()._answer(),
            "buckling_factor": self.buckling_load / (self.load * shape.width),
            "buckling_pressure": self.buckling_load / shape.width,
            "load": self.load,
            **self._stresses.keys(),
            "springing_angle": math.degrees(math.atan(4 * self._rise / self._span)),
            "developed_width": float(shape.sections(np.array([0.5])).length[0]),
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
        found = [
            *self._stresses.sentences(),
            (
                "With {ends} ends it buckles at {buckling_factor} times its dead load: "
                "{buckling_pressure} against {load} per unit of plan area."
            ),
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
        unit, stresses = self._units.get("length", ""), self._stresses
        worst = [entry for entry in (stresses.compression, stresses.tension) if entry is not None]
        scenes = [vaults.section_scene(self._shape, unit), *super()._scenes()]
        scenes.append(vaults.stress_scene(stresses.x, np.concatenate(stresses.fibres), worst))
        return scenes if self._wind is None else [*scenes, vaults.zone_scene(self._wind, unit)]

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
        if "wind" not in data and "EI" not in data and data.keys() & COEFFICIENTS:
            problem = "The coefficients of the wind are given, but not its pressure, so the stresses have no wind."
            given.notes.append(Note("warning", f"{problem} Add 'wind'."))
        for key in [key for key in ("load", "unit_weight", "wind") if data.get(key) == 0]:
            del data[key]
        for first, second in (("wave", "crown"), *(("EI", key) for key in _SECTION)):
            if first in data and second in data:
                raise InputError("invalid_value", f"Give '{first}' or '{second}', not both.")
        return Vault(given) if "EI" in data else GaussianVault(given)
