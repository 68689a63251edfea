"""What a request may ask to see of a result."""

from __future__ import annotations

import base64
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from compas_gs import report
from compas_gs.api._output import Computed
from compas_gs.api._result import FORMATS

if TYPE_CHECKING:
    from types import ModuleType


def _studio() -> ModuleType:
    from compas_gs.server import studio_views

    return studio_views


VIEWS: dict[str, Callable[[Computed], Any]] = {
    "answer": lambda result: result.to_dict(),
    "model": lambda result: result._contents().model(),
    "sheet": lambda result: result._contents().sheet().to_dict(),
    "report": lambda result: report.to_values(result.report()),
    "full report": lambda result: report.to_values(result.report(None)),
    **{kind: lambda result, kind=kind: base64.b64encode(result._render(kind)).decode() for kind in FORMATS},
    **{
        f"studio.{name}": lambda result, name=name: getattr(_studio(), name)(result)
        for name in ("figure", "details", "minkowski", "steps", "solids")
    },
}
