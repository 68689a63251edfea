"""The result of a call through the proxy."""

from __future__ import annotations

import base64
import copy
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Optional, Union

from compas_gs import diagrams
from compas_gs.io.answers import filled
from compas_gs.operation.answer import Answer
from compas_gs.plain import Entry, Json
from compas_gs.proxy._client import Client
from compas_gs.report import Block, Paragraph, from_values
from compas_gs.sheet import Sheet


class Call(NamedTuple):
    """An operation with its source and options, as the JSON that is sent."""

    client: Client
    operation: str
    request: str

    def fetch(self, *views: str) -> Entry:
        return self.client._operate(self.operation, self.request, views)


class RemoteResult(Answer):
    """An answer from the server. Each key of the answer is an attribute, such as `forces`.

    The server keeps nothing between calls, so a view that was not asked for at first is fetched by calling again.
    """

    _views: Entry
    _call: Call
    _file: Optional[Path]

    def __init__(self, views: Entry, call: Call, file: Optional[Path]) -> None:
        keys = {key: value for key, value in views["answer"].items() if not hasattr(RemoteResult, key)}
        vars(self).update(keys, _views=views, _call=call, _file=file)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A result cannot be changed.")

    @property
    def _path(self) -> Path | None:
        return self._file

    def _view(self, name: str) -> Json:
        if name not in self._views:
            self._views.update(self._call.fetch(name))
        return self._views[name]

    def to_dict(self) -> Entry:
        """The answer, as `--json` prints it."""
        return self._views["answer"]

    def report(self, rows: Optional[int] = 40) -> list[Block]:
        """The readable report. It has every row if `rows` is None, and otherwise at most 40 in a table."""
        return from_values(self._view("report" if rows is not None else "full report"))

    def _render(self, kind: str) -> bytes:
        return base64.b64decode(self._call.fetch(kind)[kind])

    @property
    def model(self) -> Entry:
        """The file that gives this result again."""
        return self._view("model")

    @cached_property
    def sheet(self) -> Sheet:
        """The objects that show the result in a CAD document."""
        return Sheet.from_dict(self._view("sheet"))

    @cached_property
    def form(self) -> Union[diagrams.FormDiagram, diagrams.Mesh]:
        """The structure as a COMPAS graph, with each bar's `force` if it was solved. That of a slab is a mesh."""
        answer = self.to_dict()
        source = filled(answer["source"], answer)
        if "operation" not in source and "structure" not in source:
            return diagrams.FormDiagram.from_model(source["model"])
        if "structure" not in source:
            return self._datastructure("form")
        forces = source.get("forces", answer.get("forces"))
        return diagrams.FormDiagram.from_model(filled(source["structure"], answer), forces)

    @cached_property
    def force(self) -> Union[diagrams.ForceDiagram, diagrams.VolMesh]:
        """The force diagram as a COMPAS graph, or the force cells of `rankine`."""
        answer = self.to_dict()
        if answer.get("force_diagram", {}).get("kind") not in ("cremona", "maxwell"):
            return self._datastructure("force")
        return diagrams.ForceDiagram.from_answer(answer["force_diagram"], answer.get("forces"), answer.get("plane"))

    def _datastructure(self, view: str) -> Json:
        import compas

        return compas.json_loads(self._view(view))

    def __repr__(self) -> str:
        answer = self.to_dict()
        counted = answer if "bars" in answer else answer.get("model", {})
        if "bars" in counted:
            return f"<Result: {len(counted['nodes'])} nodes, {len(counted['bars'])} bars>"
        return f"<Result: {[block.text for block in self.report() if isinstance(block, Paragraph)][1]}>"

    def __reduce__(self) -> tuple[Callable[..., object], tuple[Entry, Call, Path | None]]:
        return RemoteResult, (self._views, self._call, self._file)

    def __deepcopy__(self, memo: dict[int, object]) -> RemoteResult:
        return RemoteResult(copy.deepcopy(self._views, memo), self._call, self._file)

    def __jsondump__(self, minimal: bool = False) -> Entry:
        """For `compas.json_dump`: the answer, and the call that gives the other views."""
        data = {"answer": self.to_dict(), "operation": self._call.operation, "request": self._call.request}
        return {"dtype": "compas_gs.proxy/RemoteResult", "data": {**data, "file": self._file and str(self._file)}}

    @classmethod
    def __jsonload__(cls, data: Entry, guid: Optional[str] = None, name: Optional[str] = None) -> RemoteResult:
        call = Call(Client(), data["operation"], data["request"])
        return cls({"answer": data["answer"]}, call, data["file"] and Path(data["file"]))
