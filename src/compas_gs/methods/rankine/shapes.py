"""New stress functions from old: projective maps, the motion of a balanced tensegrity, and towers."""

from __future__ import annotations

import numpy as np
import shapely
from scipy import linalg

from compas_gs import limits
from compas_gs.core.arrays import Floats, Ints, largest, unit_rows
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.plain import Entry
from compas_gs.sheet import sides


def projected(numbers: Floats, nodes: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """The nodes (nodes, 3) and heights (nodes,) under the map w (x', 1) = H (x, 1). H has 12 or 16 numbers.

    Each height is divided by its w, so that the cells stay in hyperplanes. It is multiplied by the cube root of the
    determinant, so that a similarity leaves the forces as they are.
    """
    if len(numbers) not in (12, 16):
        raise InputError("invalid_option", "A transformation is 12 numbers (affine) or 16 (projective), row by row.")
    matrix = np.reshape([*numbers, 0, 0, 0, 1][:16], (4, 4)).astype(float)
    images = np.column_stack([nodes, np.ones(len(nodes))]) @ matrix.T
    weights = images[:, 3]
    if np.linalg.matrix_rank(matrix) < 4 or not (weights * weights.mean() > 1e-9 * weights.mean() ** 2).all():
        raise InputError("invalid_option", "The transformation flattens the structure, or sends a node to infinity.")
    scale = abs(np.linalg.det(matrix / weights.mean())) ** (1 / 3)
    return images[:, :3] / weights[:, None], heights * weights.mean() / weights * scale


def balanced(nodes: Floats, struts: Ints, heights: Floats, share: float) -> tuple[Floats, Floats]:
    """A share of the way along a strain that keeps each strut's length, with every force density as it was.

    The strain E has u · E u = 0 for the direction u of each of the (struts, 2), and the nodes are mapped by the root
    of I + t E. If the ties are springs of zero free length, that motion takes no work (Konstantatou 2019, 6.1.3).

    Returns
    -------
    The nodes (nodes, 3) and the heights (nodes,).
    """
    units = unit_rows(nodes[struts[:, 1]] - nodes[struts[:, 0]])
    free = linalg.null_space((units[:, :, None] * units[:, None]).reshape(-1, 9), 1e-7) if len(units) else np.eye(9)
    strain = (free @ (free.T @ [0.5, 0.3, 0.1, 0.3, 0.0, 0.2, 0.1, 0.2, -1.0])).reshape(3, 3)
    values, axes = np.linalg.eigh((strain + strain.T) / 2)
    if largest(values) < 1e-7:
        raise EquilibriumError("conflict", "There is no balanced motion: the struts lie in too many directions.")
    stretches, centre = np.sqrt(1 + 0.9 * share * values / largest(values)), nodes.mean(axis=0)
    return centre + (nodes - centre) @ (axes * stretches @ axes.T), heights * np.sqrt(stretches.prod())


def tower(plan: Floats, height: float, storeys: int, envelopes: int) -> Entry:
    """The nodes and cells of nested envelopes, each a smaller copy of the outer one (Konstantatou 2019, 6.1.4).

    They are sections of one 4D pyramid. The profile bulges, since a floor between plane walls would carry nothing.
    """
    outline = shapely.Polygon(plan).simplify(1e-9 * largest(np.ptp(plan, axis=0)))
    if not (isinstance(outline, shapely.Polygon) and outline.is_valid and outline.area):
        raise InputError("invalid_boundary", "The tower's outline crosses itself, or has no area. Redraw it.")
    if storeys < 1 or envelopes < 2:
        raise InputError("invalid_value", "A tower needs at least 1 storey and 2 envelopes.")
    if len(outline.exterior.coords) > 49:
        outline = shapely.Polygon(shapely.line_interpolate_point(outline.exterior, np.arange(24) / 24, normalized=True))
    plan, middle = np.array(outline.exterior.coords)[:-1], np.array(outline.centroid.coords[0])
    limits.require_within(4 * len(plan) * (storeys + 1) * envelopes, limits.MEMBERS / 10, "bars")
    count, levels = len(plan), np.linspace(0, 1, storeys + 1)
    rings = (plan - middle) * (1 + 0.5 * levels - 0.95 * levels**2)[:, None, None]
    outer = np.column_stack([rings.reshape(-1, 2), np.repeat((levels - 0.5) * height, count)])
    walls = [
        [a + k * count, b + k * count, b + (k + 1) * count, a + (k + 1) * count]
        for k in range(storeys)
        for a, b in sides(range(count))
    ]
    skin = [list(range(count))[::-1], *walls, list(range(storeys * count, len(outer)))]
    cells = []
    for first in range(0, (envelopes - 1) * len(outer), len(outer)):
        for ring in ([node + first for node in ring] for ring in skin):
            webs = [[b, a, a + len(outer), b + len(outer)] for a, b in sides(ring)]
            cells.append([ring, [node + len(outer) for node in ring[::-1]], *webs])
    cells.append([[node + (envelopes - 1) * len(outer) for node in ring] for ring in skin])
    nodes = np.concatenate([share * outer for share in np.linspace(1, 0.55, envelopes)])
    return {"nodes": (nodes + np.append(middle, height / 2)).tolist(), "cells": cells}
