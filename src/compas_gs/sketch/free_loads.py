"""Reads the size that is written on a load that is drawn on no node."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.core.arrays import norms
from compas_gs.sheet import Item
from compas_gs.sketch.parts import Parts
from compas_gs.sketch.sizes import NEWTONS, Size, written_sizes

_PER_LENGTH = re.compile(r"\s*/\s*(mm|cm|m|ft|in)\b(?![²2^])")
_METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "km": 1e3, "in": 0.0254, "ft": 0.3048}


def written_size(
    parts: Parts, item: Item, units: dict[str, str], others: Sequence[Item] = ()
) -> tuple[Size, str | None] | None:
    """The size on a load or on a dot beside it, in the drawing's units, and whether it is per unit of length.

    A dot belongs to the nearest of the loads. The first unit of force that is met becomes the drawing's.
    """
    points, loads = parts.flat(item), [item, *others]
    place = f"the load at {wording.point(points[-1])}"
    reach = max(0.5 * float(norms(np.ptp(points, axis=0))), 100 * parts.tolerance)
    found = _size(item, place)
    for dot in () if found else parts.dots:
        at = shapely.Point(parts.flat(dot)[0])
        gaps = [shapely.MultiPoint(parts.flat(load)).convex_hull.distance(at) for load in loads]
        if gaps[0] <= min(reach, *gaps):
            found = found or _size(dot, place)
    if found is None:
        return None
    size, per = found
    value = size.value * (NEWTONS[size.unit] / NEWTONS[units.setdefault("force", size.unit)] if size.unit else 1.0)
    return size._replace(value=value * (_METRES[units.get("length", per)] / _METRES[per] if per else 1.0)), per


def _size(item: Item, place: str) -> tuple[Size, str | None] | None:
    """What is written on an object, and the unit of length that it is per."""
    per = next(filter(None, map(_PER_LENGTH.search, [item.name, *item.text.values()])), None)
    text = {key: _PER_LENGTH.sub("", value) for key, value in item.text.items()}
    sizes = written_sizes(replace(item, name=_PER_LENGTH.sub("", item.name), text=text), place)
    return (sizes[0][1], per and per[1]) if sizes else None
