"""The result of a call through the proxy."""

from __future__ import annotations

import base64
import copy
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from compas_gs.errors import InputError
from compas_gs.operation.answer import Answer
from compas_gs.report import Block, from_values
from compas_gs.sheet import Sheet

if TYPE_CHECKING:
    from compas_gs.diagrams import ForceDiagram, FormDiagram


class RemoteResult(Answer):
    """An answer from the server. Each key of the answer is an attribute, such as `forces`.

    The server keeps nothing between calls, so a view that was not asked for at first is fetched by calling again.
    """

    def __init__(self, views: dict[str, Any], fetch: Callable[[str], dict[str, Any]], source: Path | None) -> None:
        self._views, self._fetch, self._source = views, fetch, source

    @property
    def _path(self) -> Path | None:
        return self._source

    def _view(self, name: str) -> Any:
        if name not in self._views:
            self._views.update(self._fetch(name))
        return self._views[name]

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and name in self._view("answer"):
            return self._view("answer")[name]
        raise AttributeError(f"The answer has no '{name}'.")

    def __deepcopy__(self, memo: dict[int, Any]) -> RemoteResult:
        return RemoteResult(copy.deepcopy(self._views, memo), self._fetch, self._source)

    def to_dict(self) -> dict[str, Any]:
        return self._view("answer")

    def report(self, rows: int | None = 40) -> list[Block]:
        return from_values(self._view("report" if rows is not None else "full report"))

    def _render(self, kind: str) -> bytes:
        return base64.b64decode(self._fetch(kind)[kind])

    @property
    def model(self) -> dict[str, Any]:
        """The model file of what was solved."""
        return self._view("model")

    @cached_property
    def sheet(self) -> Sheet:
        """The objects that show the result in a CAD document."""
        return Sheet.from_dict(self._view("sheet"))

    @cached_property
    def form(self) -> FormDiagram:
        """The form diagram as a COMPAS graph, with each bar's `force` if it was solved."""
        from compas_gs.diagrams import FormDiagram

        return FormDiagram.from_model(self.model, self.to_dict().get("forces"))

    @cached_property
    def force(self) -> ForceDiagram:
        """The force diagram as a COMPAS graph."""
        from compas_gs.diagrams import ForceDiagram

        if "force_diagram" not in self.to_dict():
            raise InputError("not_planar", "Only a solved 2D structure has a plane force diagram.")
        return ForceDiagram.from_answer(self.to_dict()["force_diagram"])

    def __repr__(self) -> str:
        model = self.model
        if "bars" not in model:
            return f"<Result: {self.report()[1][0]}>"
        return f"<Result: {len(model['nodes'])} nodes, {len(model['bars'])} bars>"
