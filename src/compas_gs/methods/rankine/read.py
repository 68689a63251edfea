"""Reads the source of `rankine` into a model with cells, where it has any."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, components, largest
from compas_gs.errors import InputError
from compas_gs.io.record import find_record
from compas_gs.io.sources import Loaded, interpreted, reading
from compas_gs.methods.rankine.operation import RankineOptions
from compas_gs.methods.rankine.schema import TowerFile
from compas_gs.methods.rankine.shapes import tower
from compas_gs.methods.shell.read import shell_data
from compas_gs.model.choices import Choices
from compas_gs.model.validate import validate
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.sheet import Item, Sheet, sides
from compas_gs.sketch.layers import picked_layers
from compas_gs.sketch.surfaces import visible, welded_faces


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
            has_record = not (sizes or choices.layers) and find_record(data)
            if sizes:
                data = {"plan": shell_data(data, items, notes).get("boundary", [])}
            elif not has_record and (cells := _cell_data(data, items, choices.tolerance, notes)):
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


def _cell_data(sheet: Sheet, items: list[Item], tolerance: float | None, notes: list[Note]) -> Entry | None:
    """A cell per polysurface, extrusion or mesh among the items, welded within the tolerance. None without any."""
    solids = [item for item in items if item.kind in ("mesh", "polysurface", "extrusion")]
    for number, item in enumerate(solids):
        if not item.faces:
            what = f"Cell {number}, a {item.kind} on layer {wording.quoted(item.layer)},"
            raise InputError("invalid_faces", f"{what} has a curved edge or a face with a hole. Make it a polyhedron.")
    if not solids:
        return None
    points, cells = welded_faces(solids, tolerance or sheet.tolerance, bool(tolerance))
    size, sums = largest(np.ptp(points, axis=0)), Counter()
    tolerance = tolerance or min(sheet.tolerance or 1e-6 * size, 1e-4 * size)
    for number, faces in enumerate(cells, 1):
        sums.update(dict.fromkeys(map(frozenset, faces), number))
    # Two faces of one cell border the same other cell, or both none, if these sums agree.
    cells = [
        _merged(points, faces, [sums[frozenset(face)] for face in faces], max(tolerance, 3e-7 * largest(points)))
        if item.kind == "mesh"
        else faces
        for item, faces in zip(solids, cells)
    ]
    others = sum(not item.is_ours for item in sheet.items) - len(solids)
    if others:
        ignored = f"Ignored {wording.count(others, 'object')}: no solid, hidden, or not on a chosen layer."
        notes.append(Note("ignored", "ignored_objects", ignored))
    data = {"nodes": points.tolist(), "cells": cells, "tolerance": tolerance}
    return {**data, "units": {"length": sheet.unit}} if sheet.unit else data


def _merged(points: Floats, faces: list[list[int]], neighbours: list[int], tolerance: float) -> list[list[int]]:
    """The faces, with those that lie side by side in one plane, and border the same cell, as one polygon."""
    owners: dict[frozenset[int], list[int]] = {}
    for index, face in enumerate(faces):
        for side in sides(face):
            owners.setdefault(frozenset(side), []).append(index)
    if any(len(pair) != 2 for pair in owners.values()):
        return faces

    def flush(one: int, other: int) -> bool:
        corners = points[faces[one] + faces[other]] - points[faces[one][0]]
        normal = np.linalg.svd(corners)[2][-1]
        return neighbours[one] == neighbours[other] and bool(np.ptp(corners @ normal) <= tolerance)

    links = np.array([pair for pair in owners.values() if flush(*pair)], int).reshape(-1, 2)
    groups = components(links[:, 0], links[:, 1], len(faces)).tolist()
    merged = []
    for group in dict.fromkeys(groups):
        rim = [side for side, (one, other) in owners.items() if (groups[one] == group) != (groups[other] == group)]
        merged += [ring] if (ring := _ring(rim)) else [face for face, own in zip(faces, groups) if own == group]
    return merged


def _ring(rim: list[frozenset[int]]) -> list[int]:
    """The corners in order, or none if the sides of the rim do not make one simple loop."""
    ring, left = list(rim[0]) if rim else [], rim[1:]
    while side := next((side for side in left if ring[-1] in side), None):
        left.remove(side)
        ring += side - {ring[-1]}
    return ring[:-1] if not left and len(set(ring)) == len(rim) else []
