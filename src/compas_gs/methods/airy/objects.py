"""Polyhedra and Minkowski sums as CAD objects, in a row behind the form."""

from __future__ import annotations

import numpy as np

from compas_gs.colors import INK, color_of
from compas_gs.core.arrays import Floats, largest
from compas_gs.drawing.objects import bar_items, mesh_item, result_item
from compas_gs.drawing.panels import in_proportion
from compas_gs.methods.airy.equivalent import Equivalent
from compas_gs.model.model import Model
from compas_gs.planar.minkowski import Minkowski
from compas_gs.planar.polyhedra import Polyhedron
from compas_gs.sheet import Item


def stress_function_items(
    model: Model,
    polyhedra: tuple[Polyhedron, Polyhedron],
    minkowski: Minkowski,
    blend: float,
    equivalent: Equivalent | None,
) -> list[Item]:
    """Each object is as wide as the form, with its name in front. The polyhedra stand on the form's plane."""
    width = largest(np.ptp(model.nodes, axis=0)) or 1.0
    corner = np.array([model.nodes[:, 0].min(), model.nodes[:, 1].max() + 0.6 * width])
    items: list[Item] = []

    def placed(points: Floats, name: str) -> Floats:
        nonlocal corner
        items.append(result_item("dot", model.in_space(corner[None]), name, INK))
        items[-1].name, low = name, points.min(axis=0)
        points = (points - low) * width / (largest(np.ptp(points[:, :2], axis=0)) or 1.0)
        found = model.in_space(points[:, :2] + corner) + points[:, 2:].sum(axis=1, keepdims=True) * model.normal
        corner = corner + np.array([1.2 * width, 0])
        return found

    for name, polyhedron in zip(("Stress function", "Force polyhedron"), polyhedra):
        if polyhedron.faces:
            items.append(mesh_item(placed(in_proportion(polyhedron.vertices), name), polyhedron.faces, name))
    if len(minkowski.bars):
        rectangles = placed(minkowski.blended(blend).reshape(-1, 2), "Minkowski sum").reshape(-1, 4, 3)
        for corners, area in zip(rectangles, minkowski.areas.tolist()):
            if area:
                items.append(
                    result_item("polyline", corners[[0, 1, 2, 3, 0]], "Minkowski sum", color_of(area), area=repr(area))
                )
    if equivalent is not None and len(equivalent.bars) > len(model.bars):
        points = placed(equivalent.nodes, "Equivalent truss")
        items += bar_items(points, equivalent.bars, equivalent.forces, "Equivalent truss")
    return items
