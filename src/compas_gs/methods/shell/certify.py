"""Hands the result of `shell`, and the file that it answers, to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array
from compas_gs.methods.shell import check
from compas_gs.methods.shell.result import Shell
from compas_gs.plain import Entry


def checks(shell: Shell, data: Entry, unloaded: Array | None) -> Iterator[Check]:
    """`data` is the file with its defaults, and `unloaded` are the heights from which the rise is measured."""
    yield from shell._solution.certificate
    model, (_, lifts, tension) = shell._state.structure.model, shell._request
    loaded, held = (np.array([entry.node for entry in entries], int) for entries in (model.loads, model.supports))
    structure = shell.nodes, shell.bars.astype(np.intp), shell.forces, shell.force_densities, shell.faces
    answer = check.Answer(*structure, loaded, shell.loads, held)
    yield from check.loads(data, answer)
    yield from check.supports(data, answer)
    yield from check.force_densities(data, answer)
    if shell.heights is None:
        return
    wanted = None
    if "heights" in data and not data.get("sculpt"):
        wanted = np.array([lifts.get(node, height) for node, height in enumerate(data["heights"])], float)
        wanted = -wanted if tension else wanted
    yield from check.plan(data, answer)
    yield from check.stress_function(answer, shell.heights, wanted)
    if "rise" in data and unloaded is not None:
        yield from check.rise(answer, unloaded, data["rise"])
