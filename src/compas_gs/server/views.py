"""What a request may ask to see of a result."""

from __future__ import annotations

import base64
import importlib
from collections.abc import Callable
from typing import Any

from compas_gs import report
from compas_gs.operation.answer import FORMATS
from compas_gs.operation.result import Result


def _deferred(module: str, name: str) -> Callable[[Result], Any]:
    """These need NumPy, which only the workers load."""
    return lambda result: getattr(importlib.import_module(f"compas_gs.server.{module}"), name)(result)


VIEWS: dict[str, Callable[[Result], Any]] = {
    "answer": lambda result: result.to_dict(),
    "model": lambda result: result.model,
    "sheet": lambda result: result._figures.sheet().to_dict(),
    "report": lambda result: report.to_values(result.report()),
    "full report": lambda result: report.to_values(result.report(None)),
    **{kind: lambda result, kind=kind: base64.b64encode(result._render(kind)).decode() for kind in FORMATS},
    **{f"studio.{name}": _deferred("studio_views", name) for name in ("figure", "details", "minkowski", "steps")},
    "studio.solids": _deferred("studio_solids", "solids"),
}
