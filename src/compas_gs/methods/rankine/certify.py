"""Hands the result of `rankine` to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.members import members
from compas_gs.methods.rankine import check as rankine

if TYPE_CHECKING:
    from compas_gs.methods.rankine.result import Rankine


def checks(result: Rankine) -> Iterator[Check]:
    found, diagram = result._found, result.force_diagram
    model, points = found.state.structure.model, np.array(diagram["points"])
    at, externals = (
        [item.node for item in (*model.loads, *model.supports)],
        np.concatenate([result.loads, result.reactions]),
    )
    ends, pulls = members(result.nodes, result.bars, result.forces, at, externals)
    if diagram["kind"] == "vector":
        firsts = {"bar": 0, "load": len(result.bars), "reaction": len(result.bars) + len(result.loads)}
        owners = [first + edge[kind] for edge in diagram["edges"] for kind, first in firsts.items() if kind in edge]
        pairs = np.array([edge["ends"] for edge in diagram["edges"]], np.intp)
        yield rankine.edges(ends, pulls, points, pairs, np.array(owners, np.intp))
        return
    faces = [face["corners"] for face in diagram["faces"]]
    yield from rankine.areas(ends, pulls, points, faces, found.slack)
    # Where loads stand for spokes, the spoke of a node without a load has a face of no area, which is not listed.
    unloaded = set(range(len(result.nodes))) - set(at) if found.lifted and found.lifted.external else ()
    yield rankine.cells(ends, faces, unloaded)
