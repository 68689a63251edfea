"""Reads the source of `rankine` into a model with cells, where it has any."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from compas_gs.io.record import find_record
from compas_gs.io.sources import Loaded, interpreted, reading
from compas_gs.methods.rankine.operation import RankineOptions
from compas_gs.methods.rankine.schema import TowerFile
from compas_gs.methods.rankine.shapes import tower
from compas_gs.methods.rankine.solids import cell_data
from compas_gs.methods.shell.read import shell_data
from compas_gs.model.choices import Choices
from compas_gs.model.validate import validate
from compas_gs.sheet import Item, Sheet
from compas_gs.sketch.layers import picked_layers
from compas_gs.sketch.surfaces import visible


def read_cells(source: object, options: RankineOptions) -> Loaded:
    """A drawing's solids, a COMPAS VolMesh, the cells of a tower, or else what `solve` reads."""
    if to_cells := getattr(source, "to_vertices_and_cells", None):
        source = dict(zip(("nodes", "cells"), to_cells()))
    choices = Choices.among(options)
    sizes = {name: value for name, value in options.items() if name in ("height", "storeys", "envelopes")}
    with reading(source, True, "rankine") as content:
        data, notes = content.data, content.notes
        if isinstance(data, Sheet):
            items = _chosen(data, choices.layers) if choices.layers else visible(data)
            if sizes:
                data = {"plan": shell_data(data, items, notes).get("boundary", [])}
            elif (choices.layers or not find_record(data)) and (
                cells := cell_data(data, items, choices.tolerance, notes)
            ):
                data = cells
            else:
                return interpreted(content, choices)
            choices = replace(choices, layers=())
        if sizes or "plan" in data or ("outline" in data and "nodes" not in data):
            given = validate({**data, **sizes}, TowerFile)
            data = tower(np.array(given["plan"]), given["height"], given["storeys"], given.get("envelopes", 2))
            data.update({key: given[key] for key in given.keys() & {"name", "units"}})
        if choices.tolerance and "cells" in data:
            data = {**data, "tolerance": choices.tolerance}
        return interpreted(content._replace(data=data), choices)


def _chosen(sheet: Sheet, layers: Sequence[str]) -> list[Item]:
    """The user's objects on these layers. Hidden ones count only if all are."""
    picked = picked_layers(sheet.items, layers)
    items = [item for item in sheet.items if item.layer in picked and not item.is_ours]
    return [item for item in items if not item.hidden] or items
