"""Hands the result of `rankine` to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.members import members
from compas_gs.methods.rankine import check
from compas_gs.methods.rankine.result import Rankine


def checks(result: Rankine) -> Iterator[Check]:
    yield from result._solution.certificate
    model, diagram = result._state.structure.model, result.force_diagram
    at, points = [item.node for item in (*model.loads, *model.supports)], np.array(diagram["points"])
    ends, pulls = members(result.nodes, result.bars, result.forces, at, np.vstack([result.loads, result.reactions]))
    if result._reciprocal is None:
        firsts = {"bar": 0, "load": len(result.bars), "reaction": len(result.bars) + len(result.loads)}
        owners = [first + edge[kind] for edge in diagram["edges"] for kind, first in firsts.items() if kind in edge]
        pairs = np.array([edge["ends"] for edge in diagram["edges"]], np.intp)
        yield check.edges(ends, pulls, points, pairs, np.array(owners, np.intp))
        return
    faces = [face["corners"] for face in diagram["faces"]]
    yield check.areas(ends, pulls, points, faces, result._reciprocal.slack)
    # Where loads stand for spokes, the spoke of a node without a load has a face of no area, which is not listed.
    has_outer_apex = result.heights is not None and len(result.heights) > len(result.nodes)
    yield check.cells(ends, faces, set(range(len(result.nodes))) - set(at) if has_outer_apex else ())
