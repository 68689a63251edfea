"""Reads an outline, with its openings, that is drawn beside a structure."""

from __future__ import annotations

from compas_gs.errors import InputError
from compas_gs.model.model import Model
from compas_gs.model.schema import Ring
from compas_gs.sheet import Sheet
from compas_gs.sketch.parts import Parts

OUTLINE_LAYERS = "outline|opening|concrete$"


def outline_of(drawn: Sheet, model: Model) -> tuple[Ring, list[Ring]]:
    """The largest closed curve and the others, as seen in the model's plane."""
    parts = Parts(drawn, {})
    items = parts.take("", "polyline", "curve")
    parts.project(model.plane, model.precision())
    rings = parts.outlines(items)
    if not rings:
        raise InputError("no_structure", "The layer of the outline has no curve. Draw it as a closed curve.")
    return rings[0], rings[1:]
