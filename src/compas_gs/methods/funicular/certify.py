"""Hands a structure, as an answer gives it out, to the check of equilibrium."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import equilibrium


def structure_check(keys: Mapping[str, Any], limit: float = 1e-6) -> Check:
    externals = [*keys["loads"], *keys["reactions"]]
    at, vectors = ([entry[key] for entry in externals] for key in ("node", "force"))
    return equilibrium(keys["nodes"], keys["bars"], keys["forces"], at, vectors, limit)
