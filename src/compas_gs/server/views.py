"""What a request may ask to see of a result."""

from __future__ import annotations

import base64
import importlib
from collections.abc import Callable
from functools import partial

from compas_gs import report
from compas_gs.errors import InputError
from compas_gs.operation.answer import FORMATS
from compas_gs.operation.result import Result
from compas_gs.plain import Json


def _deferred(module: str, name: str) -> Callable[[Result], Json]:
    """These need NumPy, which only the workers load."""
    return lambda result: getattr(importlib.import_module(f"compas_gs.server.{module}"), name)(result)


def _datastructure(result: Result, name: str) -> str:
    """The form or the force diagram, as the text of COMPAS JSON."""
    import compas

    if not hasattr(type(result), name):
        raise InputError("not_planar", "Only a solved structure has a force diagram.")
    return compas.json_dumps(getattr(result, name))


VIEWS: dict[str, Callable[[Result], Json]] = {
    "answer": lambda result: result.to_dict(),
    "model": lambda result: result.model,
    "sheet": lambda result: result._figures.sheet().to_dict(),
    **{name: partial(_datastructure, name=name) for name in ("form", "force")},
    "report": lambda result: report.to_values(result.report()),
    "full report": lambda result: report.to_values(result.report(None)),
    **{kind: lambda result, kind=kind: base64.b64encode(result._render(kind)).decode() for kind in FORMATS},
    **{f"studio.{name}": _deferred("studio_views", name) for name in ("figure", "details", "minkowski", "steps")},
    "studio.solids": _deferred("studio_solids", "solids"),
}
