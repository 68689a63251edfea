"""What every operation returns: frozen data, which knows where its words and pictures are."""

from __future__ import annotations

import importlib
import sys
from abc import abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Optional, TypeVar, cast

from compas_gs.certificate import Check, certified
from compas_gs.collector import collector_paused
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.operation.answer import Answer
from compas_gs.operation.render import rendered
from compas_gs.operation.views import Figures, Report
from compas_gs.plain import Entry, Json
from compas_gs.report import Block

Self = TypeVar("Self", bound="Result")
_FORMAT = 1


@dataclass(frozen=True, eq=False, repr=False)
class Result(Answer):
    """The answer of an operation. It cannot be changed, and can be copied, pickled and saved as COMPAS JSON.

    Attributes
    ----------
    certificate
        The claims of the answer that were checked by code that shares nothing with the solver.
    """

    _KEPT: ClassVar[tuple[str, ...]] = ("certificate",)
    """What is saved besides the arguments of the class."""
    certificate: tuple[Check, ...] = field(default=(), init=False)

    def __post_init__(self) -> None:
        self._set(**vars(self))

    def _set(self, **fields: Json) -> None:
        """Fill fields while the result is being made. Its arrays are read-only."""
        for name, value in fields.items():
            vars(self)[name] = value if name.startswith("_") else frozen(value)

    def _certified(self: Self, checks: Iterable[Check]) -> Self:
        """The result with these checks as its certificate. Raises `EquilibriumError` unless they all hold."""
        self._set(certificate=certified(checks))
        return self

    @property
    def notes(self) -> list[Note]:
        """What there is to know before trusting the numbers: warnings, and how the input was taken."""
        return list(self._notes)

    @cached_property
    def _notes(self) -> list[Note]:
        return []

    @property
    @abstractmethod
    def model(self) -> Entry:
        """The file that gives this result again."""

    @abstractmethod
    def _answer(self) -> Entry:
        """The keys of the answer that are the method's own."""

    @abstractmethod
    def _closing_keys(self, answer: Entry) -> Entry:
        """The answer's `name`, `units` and `plane`, and its `source`, which `io.answers` describes."""

    @collector_paused()
    def to_dict(self) -> Entry:
        """The answer, as `--json` prints it."""
        checks, notes = [check.to_dict() for check in self.certificate], [note._asdict() for note in self.notes]
        answer = self._answer()
        return {**answer, "certificate": checks, "notes": notes, **self._closing_keys(answer)}

    def report(self, rows: Optional[int] = 40) -> list[Block]:
        """The readable report, with at most `rows` rows in a table. `str(result)` is its text."""
        return self._report.blocks(rows)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._report.headline()}>"

    @property
    def _report(self) -> Report[object]:
        return self._view("report", "Report")

    @property
    def _figures(self) -> Figures[object]:
        return self._view("figures", "Figures")

    def _view(self, module: str, suffix: str) -> Json:
        """The views import the result, so the result finds them by name."""
        package = sys.modules[type(self).__module__].__package__
        return getattr(importlib.import_module(f"{package}.{module}"), type(self).__name__ + suffix)(self)

    def _render(self, kind: str) -> bytes:
        if kind == ".csv":
            from compas_gs.io.tables import to_csv

            return to_csv(self._report.table())
        if kind in (".json", ".model.json"):
            from compas_gs.io.json_text import dumps

            return dumps(self.to_dict() if kind == ".json" else self.model).encode()
        return rendered(self._figures, kind)

    def __reduce__(self) -> tuple[Callable[..., object], tuple[type, list[Entry]]]:
        from compas_gs.operation import saved

        return saved.decode, (type(self), saved.encode(self))

    def __jsondump__(self, minimal: bool = False) -> Entry:
        """For `compas.json_dump`. It has the answer for other programs, and the fields for `compas.json_load`."""
        from compas_gs.operation import saved

        table = saved.encode(self)
        data = {"format": _FORMAT, "answer": self.to_dict(), "records": table, "digest": saved.digest(table)}
        return {"dtype": f"compas_gs.api/{type(self).__name__}", "data": data}

    @classmethod
    def __jsonload__(cls: type[Self], data: Entry, guid: Optional[str] = None, name: Optional[str] = None) -> Self:
        from compas_gs.operation import saved

        if data.get("format") != _FORMAT:
            raise InputError("unknown_format", "This result was saved by a later release. Upgrade compas_gs.")
        if data.get("digest") != saved.digest(data.get("records", [])):
            problem = "This result was changed after it was saved, so its certificate no longer holds."
            raise InputError("invalid_compas", f"{problem} Change the model, and run the operation again.")
        return cast(Self, saved.decode(cls, data["records"]))


def frozen(value: Json) -> Json:
    """The value with its arrays as views that cannot be written to: also those of a record, or of a list of records."""
    if getattr(value, "ndim", 0) and hasattr(value, "flags"):
        view = value.view()
        view.flags.writeable = False
        return view
    if isinstance(value, list) and value and hasattr(value[0], "_fields"):
        return [frozen(record) for record in value]
    if isinstance(value, Note) or not hasattr(type(value), "_fields"):
        return value
    return type(value)(*map(frozen, value))
