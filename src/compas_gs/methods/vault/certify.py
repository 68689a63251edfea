"""Hands a vault file, and its answer as it is given out, to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_gs.certificate import Check
from compas_gs.methods.funicular.certify import structure_check
from compas_gs.methods.vault.check import GivenVault
from compas_gs.methods.vault.gaussian import Wind
from compas_gs.plain import Entry


def vault_checks(data: Entry, answer: Entry, wind: Wind | None) -> Iterator[Check]:
    given = GivenVault(data)
    if "EI" not in data:
        yield structure_check(answer)
        yield given.total_load(np.array([entry["force"] for entry in answer["loads"]]))
    yield given.buckling(answer["buckling_load"])
    if "EI" not in data:
        yield from given.stresses(answer)
    if wind is not None and wind.share is not None:
        yield given.thrust_zone(answer["load"], wind.axis[:, 0], wind.axis[:, 1] + wind.offsets, wind.share)
