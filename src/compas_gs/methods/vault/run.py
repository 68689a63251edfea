"""The steps of `vault`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_gs.certificate import Check
from compas_gs.errors import InputError
from compas_gs.methods.funicular.check import structure
from compas_gs.methods.vault import notes
from compas_gs.methods.vault.buckling import buckle
from compas_gs.methods.vault.check import GivenVault
from compas_gs.methods.vault.gaussian import Gaussian, Wind
from compas_gs.methods.vault.operation import VaultOptions
from compas_gs.methods.vault.result import Vault
from compas_gs.methods.vault.schema import VaultFile
from compas_gs.methods.vault.stresses import find_stresses
from compas_gs.model.validate import listed_names
from compas_gs.operation.study import Given, given_by
from compas_gs.plain import Entry

COEFFICIENTS = {"windward": 0.7, "leeward": -1.0}
_NAMES = listed_names(VaultFile)
_SECTION = ("width", "thickness", "wave", "crown", "E", "strength", "unit_weight", "wind", "strips", "segments")


def run_vault(source: object, options: VaultOptions) -> Vault:
    with given_by(source, "vault", VaultFile, options, None, _merge) as given:
        data, fixed = given.data, given.data.get("ends", "fixed") == "fixed"
        if "wind" not in data and data.keys() & COEFFICIENTS:
            given.notes.append(notes.NO_WIND)
        for key in ("load", "unit_weight", "wind"):
            if data.get(key) == 0:
                del data[key]
        for first, second in (("wave", "crown"), *(("EI", key) for key in (*_SECTION, *COEFFICIENTS))):
            if first in data and second in data:
                raise InputError("invalid_value", f"Give '{_NAMES[first]}' or '{_NAMES[second]}', not both.")
        given.notes.extend(notes.buckling_notes(data))
        if "EI" in data:
            flexural = float(data["EI"])
            buckling = buckle(data["span"], data["rise"], lambda shares: np.full(len(shares), flexural), fixed)
            result = Vault(given, buckling, None, None)
        else:
            result = _gaussian(given, fixed)
        return result._certified(_checks(data, result._answer(), result._wind))


def _merge(data: Entry, options: Entry) -> Entry:
    replaced = {"wave": "crown", "crown": "wave"}
    return {**{key: value for key, value in data.items() if replaced.get(key) not in options}, **options}


def _gaussian(given: Given, fixed: bool) -> Vault:
    data = given.data
    for keys in (("width",), ("thickness",), ("wave", "crown"), ("E",), ("load", "unit_weight")):
        if not data.keys() & keys:
            needed = " or ".join(f"`{_NAMES[key]}`" for key in keys)
            raise InputError("missing_key", f"A Gaussian vault needs {needed}. Add it, or give only `stiffness`.")
    shape = Gaussian.of(data)
    buckling = buckle(shape.span, shape.mean_rise, lambda at: data["E"] * shape.sections(at).inertia, fixed)
    weight = shape.weight(data.get("unit_weight", 0.0))
    load = data.get("load", 0.0) + weight
    pressures = [data.get("wind", 0.0) * data.get(key, usual) for key, usual in COEFFICIENTS.items()]
    stresses = find_stresses(data, shape, load, pressures, buckling.load <= load * shape.width)
    dead_stress = min(entry.stress for entry in stresses.entries if entry.order == 1 and entry.case != "wind")
    crushes = buckling.load * -dead_stress > data.get("strength", np.inf) * load * shape.width
    given.notes.extend(notes.shell_notes(shape, stresses, weight, crushes))
    return Vault(given, buckling, stresses, shape.under_wind(load, *pressures) if "wind" in data else None)


def _checks(data: Entry, answer: Entry, wind: Wind | None) -> Iterator[Check]:
    """`answer` is as it is given out."""
    given = GivenVault(data)
    if "EI" not in data:
        yield structure(answer)
        yield given.total_load(np.array([entry["force"] for entry in answer["loads"]]))
    yield given.buckling(answer["buckling_load"])
    if "EI" not in data:
        yield from given.stresses(answer)
    if wind is not None and wind.share is not None:
        yield given.thrust_zone(answer["load"], wind.axis[:, 0], wind.axis[:, 1] + wind.offsets, wind.share)
