"""Lines, meshes and bars of a result as CAD objects."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from compas_gs.colors import FAINT, color_of
from compas_gs.core.arrays import Floats, Ints
from compas_gs.sheet import RESULTS, ROOT, Item


def result_item(kind: str, points: Floats, layer: str, color: str, **text: str) -> Item:
    corners = [(x, y, z) for x, y, z in points.tolist()]
    return Item(kind, corners, f"{RESULTS}::{layer}", text={ROOT: "found", **text}, color=color)


def mesh_item(points: Floats, faces: Sequence[Sequence[int]], layer: str, color: str = FAINT) -> Item:
    return replace(result_item("mesh", points, layer, color), faces=[list(face) for face in faces])


def bar_items(points: Floats, bars: Ints, forces: Floats, layer: str) -> list[Item]:
    return [
        result_item("polyline", points[ends], layer, color_of(force), force=repr(force))
        for ends, force in zip(bars, forces.tolist())
    ]
