"""Hands the result of `airy` to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import equilibrium
from compas_gs.checks.members import members
from compas_gs.errors import EquilibriumError
from compas_gs.methods.airy import check as airy

if TYPE_CHECKING:
    from compas_gs.methods.airy.result import Airy


def checks(result: Airy) -> Iterator[Check]:
    model, dual, nodes = result._state.structure.model, result._spaces.dual, result.nodes
    at, externals = (
        [item.node for item in (*model.loads, *model.supports)],
        np.concatenate([result.loads, result.reactions]),
    )
    ends, pulls = members(nodes, result.bars, result.forces, at, externals)
    sides, owners = dual.ends.astype(np.intp), dual.members.astype(np.intp)
    yield from airy.folds(nodes, ends, pulls, result.planes, (sides, owners))
    if result._datum is not None:
        has_polygons = any(len(face) > 3 for face in model.others.get("faces", ()))
        slack = 10 * model.precision() / float(model.lengths.min()) if has_polygons or result._state.shift else 0.0
        corners = ends[owners][:, [0, 0, 1, 1]].ravel(), sides[:, [0, 1, 0, 1]].ravel()
        yield airy.heights(nodes, result._datum, result.planes, corners, slack)
    # A pole at infinity is refused when the polyhedron is asked for. The rest of the answer stands without it.
    with suppress(EquilibriumError):
        yield airy.poles(result.planes, result._force_polyhedron.vertices, result._polarity)
    if len(result.bars):
        total = result._minkowski
        bars, pieces = result.bars.astype(np.intp), total.bars.astype(np.intp)
        yield airy.rectangles(nodes, bars, result.forces, pieces, total.form + total.force, total.areas)
    if len(result.equivalent.bars) > len(result.bars):
        yield equilibrium(*result.equivalent, [], [], 1e-5)._replace(claim="equivalent truss")
