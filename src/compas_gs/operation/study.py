"""The base of a result whose input is a file of its own kind, and not a model of bars."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar, NamedTuple, Optional

from compas_gs import diagrams, wording
from compas_gs.core.arrays import Floats
from compas_gs.errors import InputError
from compas_gs.io.answers import shortened
from compas_gs.io.sources import reading
from compas_gs.model.model import FORMAT, Model
from compas_gs.model.parse import check_format, checked_plane
from compas_gs.model.validate import as_saved, validate
from compas_gs.notes import Note
from compas_gs.operation.result import Result
from compas_gs.plain import Entry, Json, copied
from compas_gs.planar.figure import ForceFigure, Spaces
from compas_gs.sheet import Sheet
from compas_gs.statics.state import completed_state


class Given(NamedTuple):
    """A checked file with the options put in, the notes on it, and where it came from."""

    data: Entry
    notes: list[Note]
    path: Path | None


@contextmanager
def given_by(
    source: object,
    operation: str,
    schema: type,
    options: Mapping[str, Json],
    of_sheet: Callable[[Sheet, list[Note]], Entry] | None,
    merge: Callable[[Entry, Entry], Entry] | None = None,
) -> Iterator[Given]:
    """Read a file, a dict, a result or a drawing, with the options put in. Within, an `InputError` names the file.

    An option takes the place of the key of its name, unless `merge(data, options)` says otherwise. That gets copies
    of both, with the keys under the names that format 1 saves.
    """
    with reading(source, True, operation) as (data, notes, path, _):
        if isinstance(data, Sheet):
            if of_sheet is None:
                raise InputError("wrong_kind", "This operation reads no drawing. Give a .json file, or options alone.")
            data = of_sheet(data, notes)
        check_format(data)
        data = dict(as_saved(data, schema))
        asked = {key: value for key, value in as_saved(options, schema).items() if value is not False or key in data}
        data = validate(merge(data, asked) if merge else {**data, **asked}, schema)
        checked_plane(data.get("plane"), 2)
        yield Given(data, notes, path)


@dataclass(frozen=True, eq=False, repr=False)
class Study(Result):
    """A result with a few sentences that sum it up, scenes, and a table."""

    _OPERATION: ClassVar[str]
    _UNTITLED: ClassVar[str] = ""
    """The title without a name or a file, if it is not that of the operation."""
    _given: Given

    @cached_property
    def _notes(self) -> list[Note]:
        return self._given.notes

    @property
    def model(self) -> Entry:
        """The file that gives this result again."""
        return {"format": FORMAT, **copied(self._given.data)}

    @cached_property
    def form(self) -> diagrams.FormDiagram:
        """The structure that the result holds, as a COMPAS graph with each bar's `force`."""
        model, forces = self._required_structure()
        return diagrams.FormDiagram.from_model(model.to_dict(), forces.tolist())

    @cached_property
    def force(self) -> diagrams.ForceDiagram:
        """Its force diagram, as a COMPAS graph. Only a 2D structure has one."""
        model, forces = self._required_structure()
        if model.dimension != 2:
            raise InputError("not_planar", "A 3D structure has forces, but no plane force diagram.")
        state = completed_state(model, forces)
        figure = ForceFigure.of(state, Spaces(state.structure))
        return diagrams.ForceDiagram.from_answer(figure.to_dict(), forces.tolist(), model.plane)

    def _structure(self) -> tuple[Model, Floats] | None:
        """The structure of bars that the result holds, if any, and their certified forces."""
        return None

    def _required_structure(self) -> tuple[Model, Floats]:
        found = self._structure()
        if found is None:
            raise InputError("no_structure", f"This result of {self._OPERATION} holds no structure of bars.")
        return found

    @property
    def _path(self) -> Optional[Path]:
        return self._given.path

    @property
    def _title(self) -> str:
        data, _, path = self._given
        untitled = self._UNTITLED or self._OPERATION.replace("-", " ").capitalize()
        return wording.printable(data.get("name") or (path.name if path else untitled))

    @property
    def _units(self) -> dict[str, str]:
        return self._given.data.get("units", {})

    def _closing_keys(self, answer: Entry) -> Entry:
        model, structure = self.model, self._structure()
        source: Entry = {"operation": self._OPERATION, "model": shortened(model, answer)}
        if structure is not None:
            source["structure"] = shortened(structure[0].to_dict(), answer)
            source.update(shortened({"forces": structure[1].tolist()}, answer))
        return {
            **{key: copied(model[key]) for key in ("name", "units", "plane") if key in model},
            "source": source,
        }
