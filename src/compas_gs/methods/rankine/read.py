"""Reads the source of `rankine` into a model with cells, where it has any."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from compas_gs.io.record import find_record
from compas_gs.io.sources import Loaded, reading
from compas_gs.legacy.read import read
from compas_gs.methods.rankine import shapes
from compas_gs.methods.rankine.schema import TowerFile
from compas_gs.methods.rankine.solids import cell_data
from compas_gs.methods.shell.read import shell_data
from compas_gs.model.parse import parse_model
from compas_gs.model.validate import validate
from compas_gs.sheet import Sheet


def read_cells(source: Any, tolerance: float | None, tower: Mapping[str, Any]) -> Loaded:
    """A drawing's solids, a COMPAS VolMesh, the cells of a tower, or else what `solve` reads."""
    if hasattr(source, "to_vertices_and_cells"):
        source = dict(zip(("nodes", "cells"), source.to_vertices_and_cells()))
    with reading(source, meshes=True) as (content, notes, path, _):
        if isinstance(content, Sheet):
            sheet, content = content, None
            if tower:
                content = {"plan": shell_data(sheet, notes).get("boundary", [])}
            elif not find_record(sheet):
                content = cell_data(sheet, tolerance, notes)
        if content is not None and (tower or "plan" in content):
            data = validate({**content, **tower}, TowerFile)
            cells = shapes.tower(np.array(data["plan"]), data["height"], data["storeys"], data.get("envelopes", 2))
            content = {**{key: data[key] for key in data.keys() & {"name", "units"}}, **cells}
        if content is not None and "cells" in content:
            return Loaded(parse_model({**content, **({"tolerance": tolerance} if tolerance else {})}), notes, {}, path)
    return read(source, tolerance=tolerance)
