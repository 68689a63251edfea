"""Writes a result, or the picture of a mechanism."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Union

from compas_gs.errors import CompasGSError, InputError
from compas_gs.io.files import write_atomically
from compas_gs.operation.answer import PICTURES, Answer, format_of
from compas_gs.operation.render import picture


def save(result: Union[Answer, CompasGSError], path: Union[str, os.PathLike[str]]) -> None:
    """Write a result, or draw the mechanism of an `EquilibriumError` as svg, png or pdf."""
    if not isinstance(result, CompasGSError):
        result.save(path)
        return
    kind, details = format_of(path), result.details
    if kind not in PICTURES or "displacements" not in details:
        raise InputError("unknown_format", f"Cannot write {path}: a failure has only the picture of its mechanism.")
    import numpy as np

    from compas_gs.drawing.mechanism import mechanism_plate
    from compas_gs.model.parse import parse_model

    model = parse_model(details["model"])
    loads = np.array([load["force"] for load in details["loads"]], float).reshape(-1, model.dimension)
    drawing = mechanism_plate(model, loads, np.array(details["displacements"]), result.message)
    write_atomically(Path(path), picture(drawing, kind))
