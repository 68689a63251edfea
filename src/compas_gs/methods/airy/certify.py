"""Hands the result of `airy` to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, equilibrium
from compas_gs.checks.members import members
from compas_gs.errors import EquilibriumError
from compas_gs.methods.airy import check
from compas_gs.methods.airy.result import Airy


def checks(result: Airy, heights: Array | None) -> Iterator[Check]:
    """`heights` are those of the nodes, where they were given."""
    yield from result._solution.certificate
    model, dual, nodes = result._state.structure.model, result._spaces.dual, result.nodes
    at = [item.node for item in (*model.loads, *model.supports)]
    ends, pulls = members(nodes, result.bars, result.forces, at, np.vstack([result.loads, result.reactions]))
    sides, owners = dual.ends.astype(np.intp), dual.members.astype(np.intp)
    yield from check.folds(nodes, ends, pulls, result.planes, (sides, owners))
    if heights is not None:
        has_polygons = any(len(face) > 3 for face in model.others.get("faces", ()))
        slack = 10 * model.precision() / float(model.lengths.min()) if has_polygons or result._state.shift else 0.0
        corners = ends[owners][:, [0, 0, 1, 1]].ravel(), sides[:, [0, 1, 0, 1]].ravel()
        yield check.heights(nodes, heights, result.planes, corners, slack)
    # A pole at infinity is refused when the polyhedron is asked for. The rest of the answer stands without it.
    with suppress(EquilibriumError):
        yield check.poles(result.planes, result._force_polyhedron.vertices, result._polarity)
    if len(result.bars):
        total = result._minkowski
        bars, pieces = result.bars.astype(np.intp), total.bars.astype(np.intp)
        yield check.rectangles(nodes, bars, result.forces, pieces, total.form + total.force, total.areas)
    if len(result.equivalent.bars) > len(result.bars):
        yield equilibrium(*result.equivalent, [], [], 1e-5)._replace(claim="equivalent truss")
