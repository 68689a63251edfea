"""Hands an edited form, and what was asked of it, to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from compas_gs.certificate import Check
from compas_gs.methods.editing import check
from compas_gs.methods.editing.result import Edited
from compas_gs.methods.stability.certify import stressed
from compas_gs.methods.stability.modes import Mode
from compas_gs.methods.truss.certify import checks
from compas_gs.plain import Entry


def edit_checks(
    result: Edited, options: Entry, factors: Mapping[str, float] | None, modes: Sequence[Mode], buckling: Sequence[Mode]
) -> Iterator[Check]:
    """`options["points"]` has, by number, the places that the answer claims. `factors` are those of the load cases."""
    given, structure = result._given.to_dict(), stressed(result)
    yield from checks(result._analysis, result._figure)
    yield from check.targets(given, options, result.nodes, result.forces, result._planar().points)
    yield from check.constraints(given, options, factors, result.nodes, result.forces, result.loads)
    yield check.movement(given, result.nodes, result.moves)
    yield from structure.modes(modes)
    yield from structure.modes(buckling, result._given.stiffness)
    yield structure.verdict(result.verdict, modes)
