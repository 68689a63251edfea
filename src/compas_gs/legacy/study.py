"""What the results that are shown as scenes have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from compas_gs import wording
from compas_gs.drawing.panels import Painter, panel_plate
from compas_gs.drawing.plate import FORCE_KEY, Key
from compas_gs.drawing.scene import Scene
from compas_gs.drawing.scene_items import scene_items
from compas_gs.drawing.scene_plate import panels_of
from compas_gs.drawing.shapes import Drawing
from compas_gs.errors import InputError
from compas_gs.io.sources import reading
from compas_gs.legacy.report import checked, paragraphs
from compas_gs.model.model import FORMAT
from compas_gs.model.parse import check_format, checked_plane
from compas_gs.model.validate import validate
from compas_gs.notes import Note
from compas_gs.legacy.output import Computed
from compas_gs.legacy.contents import Contents
from compas_gs.report import Block, Paragraph, Table
from compas_gs.sheet import Item, Sheet

Rows = Sequence[Sequence[Any]]


class Given(NamedTuple):
    """A checked file with the options put in, the notes on it so far, and where it came from."""

    data: dict[str, Any]
    notes: list[Note]
    path: Path | None


@contextmanager
def given_by(
    source: Any,
    schema: Any,
    of_sheet: Callable[[Sheet, list[Note]], dict[str, Any]] | None,
    merge: Callable[[dict[str, Any]], dict[str, Any]],
) -> Iterator[Given]:
    """Read a file, a dict or a drawing, and `merge` the options into it. Within, an `InputError` names the file."""
    with reading(source, meshes=True) as (content, notes, path, _):
        if not isinstance(content, Sheet):
            data = dict(content)
        elif of_sheet is None:
            raise InputError("wrong_kind", "This command reads no drawing. Give a .json file, or its options alone.")
        else:
            data = of_sheet(content, notes)
        check_format(data)
        data = validate(merge(data), schema)
        checked_plane(data.get("plane"), 2)
        yield Given(data, notes, path)


def chosen(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given."""
    return {key: value for key, value in options.items() if value is not None and value is not False and value != []}


def table(header: Sequence[str], rows: Rows, tones: Sequence[str] = (), most: int | None = None) -> list[Block]:
    """Numbers are rounded, and set flush right."""
    noise = 1e-11 * max((abs(cell) for row in rows for cell in row if isinstance(cell, float)), default=0.0)

    def text(cell: Any) -> str:
        if isinstance(cell, float):
            return wording.number(cell if abs(cell) > noise else 0.0)
        return "" if cell is None else wording.printable(str(cell))

    numeric = {name for row in rows for name, cell in zip(header, row) if isinstance(cell, (int, float))}
    cells = [[text(cell) for cell in row] for row in rows[:most]]
    blocks: list[Block] = [Table(list(header), cells, numeric, list(tones[:most]) or [""] * len(cells))]
    more = Paragraph(f"These are the first {len(cells)} of {len(rows):,} rows. Use --all to list them.")
    return blocks + [more] * (len(cells) < len(rows))


def sense(force: float) -> str:
    return "tension" if force > 0 else "compression" if force < 0 else "zero"


class Study(Computed):
    """A result with a few sentences that sum it up, scenes, and a table."""

    _key: Key = FORCE_KEY

    def __init__(self, given: Given, title: str) -> None:
        self._data, self.notes, self._source = given
        self._title = wording.printable(self._data.get("name") or (given.path.name if given.path else title))
        self._units: dict[str, str] = dict(self._data.get("units", {}))

    @property
    def model(self) -> dict[str, Any]:
        """The file that gives this result again."""
        return {"format": FORMAT, **self._data}

    @abstractmethod
    def _answer(self) -> dict[str, Any]: ...

    @abstractmethod
    def _summary(self) -> list[str]:
        """The first sentence is the headline."""

    @abstractmethod
    def _scenes(self) -> list[Scene]: ...

    @abstractmethod
    def _rows(self) -> Rows:
        """The table of the CSV file, with its header."""

    def _details(self, rows: int | None) -> list[Block]:
        header, *body = self._rows()
        return table(header, body, most=rows)

    def _panels(self) -> list[tuple[str, Painter]]:
        return panels_of(self._scenes())

    def _items(self) -> list[Item]:
        return scene_items(self._scenes(), self._data.get("plane"))

    def to_dict(self) -> dict[str, Any]:
        named = {key: self._data[key] for key in ("name", "units", "plane") if key in self._data}
        checks, notes = [check.to_dict() for check in self.certificate], [note._asdict() for note in self.notes]
        return {**self._answer(), "certificate": checks, "notes": notes, **named}

    def report(self, rows: int | None = 40) -> list[Block]:
        units = "".join(f", {kind}s in {wording.printable(unit)}" for kind, unit in self._units.items())
        summary = map(Paragraph, self._summary())
        closing = [*checked(self), *paragraphs(self.notes)]
        return [Paragraph(self._title + units, "title"), *summary, *self._details(rows), *closing]

    def _contents(self) -> Contents:
        return _StudyFiles(self)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """Each key of the answer is an attribute too."""
            if name.startswith("_") or hasattr(type(self), name) or name not in (answer := self._answer()):
                raise AttributeError(f"The result has no '{name}'.")
            return answer[name]

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._summary()[0]}>"


class _StudyFiles(NamedTuple):
    study: Study

    def drawing(self) -> Drawing:
        study, panels = self.study, self.study._panels()
        headline, *rest = study._summary()
        captions = [*rest, *(f"Warning: {note.message}" for note in study.notes if note.kind == "warning")]
        return panel_plate(study._title, headline, panels, captions, True, 2 if len(panels) == 4 else 3, study._key)

    def sheet(self) -> Sheet:
        return Sheet(self.study._items(), None, self.study._units.get("length"))

    def table(self) -> Iterable[Sequence[Any]]:
        return self.study._rows()

    def model(self) -> dict[str, Any]:
        return self.study.model
