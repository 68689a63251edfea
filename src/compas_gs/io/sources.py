"""From anything that can be given as a source to a model."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import ClassVar, NamedTuple

from compas_gs import wording
from compas_gs.errors import CompasGSError, InputError
from compas_gs.io import compas_json, json_text
from compas_gs.io.answers import answer_in, model_of_answer
from compas_gs.io.files import SUFFIXES, decode, naming, read_bytes
from compas_gs.io.record import Record, find_record
from compas_gs.model.choices import Choices, apply_to_model
from compas_gs.model.model import Model
from compas_gs.model.parse import parse_model
from compas_gs.model.schema import SheetFile
from compas_gs.model.validate import validate
from compas_gs.notes import Note
from compas_gs.plain import Entry, Json
from compas_gs.sheet import APART, Sheet


@dataclass(frozen=True)
class Loaded:
    """A model, and what there is to say about where it came from."""

    SAVED: ClassVar[tuple[str, ...]] = ("model", "notes", "options", "path")
    model: Model
    notes: list[Note] = field(default_factory=list)
    options: Entry = field(default_factory=dict)
    """The options with which a stored model was solved."""
    path: Path | None = None
    drawing: Sheet | None = None
    """What the model was read from, if that was a drawing."""

    @property
    def title(self) -> str:
        """The model's name, else its file's."""
        return wording.printable(self.model.name or (self.path.name if self.path else "Structure"))

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Add to a failure what was left out of the drawing, which is often its cause."""
        try:
            yield
        except CompasGSError as error:
            telling = [note.message for note in self.notes if note.kind in ("warning", "ignored")]
            if not telling:
                raise
            details = {**error.details, "notes": [note._asdict() for note in self.notes]}
            raise type(error)(error.code, "\n".join([error.message, *telling[:8]]), details) from None


class Upload(NamedTuple):
    """A file that was read elsewhere."""

    path: Path
    content: bytes


class Content(NamedTuple):
    """What a source holds, before it is interpreted."""

    data: Sheet | Mapping[str, Json]
    notes: list[Note]
    path: Path | None
    options: Entry
    """Those that came with an answer."""


@contextmanager
def reading(source: object, meshes: bool = False, operation: str = "") -> Iterator[Content]:
    """The content of a path, an upload, a dict, a result or COMPAS objects. Within, an `InputError` names the file.

    Of a result or a saved answer it is the structure, unless that came from this same `operation`.
    """
    notes = []
    if not isinstance(source, (str, os.PathLike, Upload)):
        yield _content(compas_json.as_data(source), meshes, operation, notes, None)
        return
    path = source.path if isinstance(source, Upload) else Path(source)
    with naming(path):
        content = source.content if isinstance(source, Upload) else read_bytes(path)
        yield _content(_parse(content, path.suffix.lower(), notes), meshes, operation, notes, path.absolute())


def load(source: object, options: Mapping[str, Json], meshes: bool = False, operation: str = "") -> Loaded:
    """The model of a source, under those of the `options` that are `Choices`.

    With `meshes`, a drawing that has one is read as faces and heights.
    """
    choices = Choices.among(options)
    with reading(source, meshes, operation) as content:
        if meshes and isinstance(content.data, Sheet) and not choices.layers:
            from compas_gs.sketch.surfaces import mesh_data, visible

            found = [item for item in visible(content.data) if item.kind == "mesh" and item.faces]
            if found and not find_record(content.data):
                content = content._replace(data=mesh_data(found, content.data.tolerance))
        return interpreted(content, choices)


def load_with_parts(
    source: object, options: Mapping[str, Json], layers: str, operation: str = ""
) -> tuple[Loaded, Sheet]:
    """The model of a source, and apart from it the user's objects on layers that match a pattern."""
    with reading(source, False, operation) as content:
        sheet, apart = content.data, Sheet([])
        if isinstance(sheet, Sheet):
            is_part = [not item.is_ours and bool(re.search(layers, item.layer, re.IGNORECASE)) for item in sheet.items]
            apart = replace(sheet, items=[item for item, part in zip(sheet.items, is_part) if part])
            # They keep their place in the file, so that the other lines keep their numbers.
            items = [
                replace(item, hidden=True, layer=APART) if part else item for item, part in zip(sheet.items, is_part)
            ]
            if find_record(replace(sheet, items=items)):
                items = [item for item in items if item.layer != APART]
            content = content._replace(data=replace(sheet, items=items))
        return interpreted(content, Choices.among(options)), apart


def interpreted(content: Content, choices: Choices) -> Loaded:
    """The model of a content."""
    found = _interpret(content.data, choices)
    options = found.options or content.options
    return replace(found, notes=content.notes + found.notes, options=options, path=content.path)


def _parse(content: bytes, suffix: str, notes: list[Note]) -> Json:
    """A drawing's objects, or a model file's content."""
    if suffix == ".3dm":
        from compas_gs.io.rhino_read import read_3dm

        return read_3dm(content)
    if suffix == ".dxf":
        from compas_gs.io.dxf_read import read_dxf

        return read_dxf(content)
    if suffix == ".ggb":
        from compas_gs.io.ggb_read import read_ggb

        return read_ggb(content)
    if suffix == ".obj":
        from compas_gs.io.obj import read_obj

        return read_obj(decode(content, notes))
    if suffix == ".json":
        return json_text.loads(decode(content, notes))
    raise InputError("wrong_kind", f"This kind of file is not read. These are: {wording.series(SUFFIXES)}.")


def _content(data: Json, meshes: bool, operation: str, notes: list[Note], path: Path | None) -> Content:
    answer = answer_in(data)
    data, options = (data, {}) if answer is None else model_of_answer(answer, operation, notes)
    return Content(data if isinstance(data, Sheet) else _of_json(data, meshes), notes, path, options)


def _of_json(data: Json, meshes: bool) -> Sheet | Mapping[str, Json]:
    if compas_json.is_compas(data):
        return compas_json.read_compas(data, meshes)
    if not isinstance(data, Mapping):
        raise InputError("wrong_kind", "This is not a model, which is an object with 'nodes' and 'bars'.")
    return Sheet.from_dict(validate(data, SheetFile)) if "items" in data and "nodes" not in data else data


def _interpret(content: Sheet | Mapping[str, Json], choices: Choices) -> Loaded:
    if not isinstance(content, Sheet):
        return Loaded(apply_to_model(parse_model(content), choices))
    record = None if choices.layers else find_record(content)
    if record is not None:
        return _of_record(record, content, choices)
    from compas_gs.sketch.interpret import interpret

    model, notes = interpret(content, choices)
    return Loaded(apply_to_model(model, choices.after_reading()), notes, drawing=content)


def _of_record(record: Record, sheet: Sheet, choices: Choices) -> Loaded:
    notes = []
    if record.others:
        others = wording.count(len(record.others), "object")
        message = f"Read what compas_gs stored in this file, and ignored {others} that it did not draw."
        remedy = "To read those instead, name their layer with `layers`."
        notes.append(Note("warning", "stored_model", f"{message} {remedy}"))
    stored = parse_model(record.model) if record.model else None
    if stored and not (record.edited or choices.forces or choices.force_densities or choices.scale):
        return Loaded(apply_to_model(stored, choices), notes, record.options)
    from compas_gs.sketch.interpret import interpret

    shown = Sheet([replace(item, hidden=False) for item in record.form], sheet.tolerance, sheet.unit)
    model, repairs = interpret(shown, replace(choices, all_pieces=True))
    if stored:
        combinations = {
            name: {case: factor for case, factor in factors.items() if case in model.cases}
            for name, factors in stored.combinations.items()
        }
        kept = {name: factors for name, factors in combinations.items() if factors}
        model = replace(model, name=stored.name, units={**stored.units, **model.units}, combinations=kept)
    if stored is None:
        lost = "The title dot, which held the model, is gone. The lines were read afresh, without any combinations."
        notes.append(Note("warning", "stored_model_lost", lost))
    elif record.edited:
        message = "The lines were edited after the model was stored, so they were read afresh."
        notes.append(Note("info", "stored_model_edited", message))
    return Loaded(apply_to_model(model, choices.after_reading()), notes + repairs, record.options)
