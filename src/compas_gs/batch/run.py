"""Runs one operation over many files, or over a sweep of its parameters."""

from __future__ import annotations

import hashlib
import itertools
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import NamedTuple, Optional, Union

from compas_gs import __version__, limits, progress, wording
from compas_gs.batch.rows import Row, apart, failure, scalars, write_summary
from compas_gs.errors import InputError
from compas_gs.io.answers import as_source
from compas_gs.io.files import SUFFIXES, check_target, naming, read_bytes, write_atomically
from compas_gs.methods.registry import OPERATIONS
from compas_gs.operation.answer import FORMATS
from compas_gs.operation.declare import Operation
from compas_gs.plain import Entry, Json

Place = Union[str, os.PathLike[str]]
_WAVE = 64
"""So many files are in memory at a time."""


class _Task(NamedTuple):
    command: str
    path: Path | None
    content: bytes
    options: Entry
    keys: Entry
    """Swept keys of the file."""
    kinds: Sequence[str]

    @property
    def key(self) -> str:
        about = json.dumps(
            [__version__, self.command, str(self.path), self.options, self.keys, self.kinds], sort_keys=True
        )
        return hashlib.sha256(about.encode() + self.content).hexdigest()


def batch(
    command: str,
    sources: Union[Iterable[Place], Place] = (),
    *,
    options: Optional[Mapping[str, object]] = None,
    sweep: Optional[Mapping[str, Sequence[Json]]] = None,
    summary: Optional[Place] = None,
    write: Sequence[str] = (),
    into: Optional[Place] = None,
    workers: Optional[int] = None,
    scheduler: Optional[str] = None,
) -> list[Row]:
    """Run a command on files and folders, once for each combination of the `sweep`. Returns a row for each run.

    Parameters
    ----------
    command
        The name of an operation.
    sources
        Files, and folders of them. A run that fails is a row with its error.
    options, sweep
        The operation's options, and lists of values for options or for keys of the files.
    summary
        A CSV file for the rows. With one, a batch that was stopped goes on where it was.
    write, into
        Formats, such as "svg", to write for each run, and the folder for them.
    workers, scheduler
        How many processes to use, or the address of a Dask cluster.
    """
    from compas_gs import parallel

    name = command.replace("_", "-")
    if name not in OPERATIONS:
        raise InputError(
            "usage", f"There is no command {wording.quoted(command)}. {wording.suggestion(name, OPERATIONS)}"
        )
    operation, target = OPERATIONS[name], Path(summary) if summary else None
    kinds = ["." + kind.lstrip(".") for kind in ([write] if isinstance(write, str) else write)]
    for kind in set(kinds) - set(FORMATS):
        raise InputError(
            "unknown_format", f"There is no format {wording.quoted(kind)}. {wording.suggestion(kind, FORMATS)}"
        )
    folder = Path(into or (target.with_suffix("") if target else "results"))
    paths = _files([sources] if isinstance(sources, (str, os.PathLike)) else list(sources), operation)
    runs = list(itertools.product(paths, _combinations(operation, sweep or {})))
    limits.require_within(len(runs), 100_000, "runs", "Split the batch.")
    fixed, stems = operation.check(options or {}, local=False), _stems(runs)
    _prepare(paths, target, [folder / (stem + kind) for stem in stems for kind in kinds])
    journal = target and target.with_name(target.name + ".unfinished")
    saved, rows = _read_journal(journal) if journal else {}, {}
    try:
        with (
            parallel.workers(min(workers or parallel.cores(), len(runs)), scheduler) as mapper,
            journal.open("a", encoding="utf-8") if journal else nullcontext() as log,
        ):
            for wave in range(0, len(runs), _WAVE):
                tasks = {}
                for index, (path, swept) in enumerate(runs[wave : wave + _WAVE], wave):
                    try:
                        task = _task(operation, path, fixed, swept, kinds)
                    except InputError as error:
                        rows[index] = failure(error)
                        continue
                    done = task.key in saved and all(
                        (folder / (stems[index] + kind)).exists() for kind in saved[task.key][1]
                    )
                    (rows if done else tasks)[index] = saved[task.key][0] if done else task
                numbers = list(tasks)
                for place, result in mapper(_run, list(tasks.values())):
                    index = numbers[place]
                    row, files = (failure(result), {}) if isinstance(result, Exception) else result
                    for kind, content in files.items():
                        write_atomically(folder / (stems[index] + kind), content)
                    rows[index] = row
                    if log and row.get("error") != "crashed":
                        print("\n" + json.dumps([tasks[index].key, row, list(files)]), file=log, flush=True)
                    progress.tell(len(rows) / len(runs), f"{len(rows)} of {len(runs)}")
    finally:
        found = [
            {"file": str(runs[index][0] or ""), **runs[index][1], **apart(rows[index], runs[index][1])}
            for index in sorted(rows)
        ]
        if target and found:
            write_summary(target, found)
    if journal:
        journal.unlink()
    return found


def _files(sources: Sequence[Place], operation: Operation) -> list[Path | None]:
    found: list[Path | None] = []
    for source in map(Path, sources):
        inside = (
            (path for path in source.iterdir() if path.suffix.lower() in SUFFIXES and not path.name.startswith("."))
            if source.is_dir()
            else [source]
        )
        found += sorted(inside)
    if not found and (sources or not operation.standalone):
        raise InputError(
            "unreadable", f"There are no files to run. Give some, or a folder with {wording.series(SUFFIXES)} files."
        )
    return list(dict.fromkeys(found)) or [None]


def _combinations(operation: Operation, sweep: Mapping[str, Sequence[Json]]) -> Iterator[Entry]:
    names, known = [name.replace("-", "_") for name in sweep], operation.accepted
    for name, values in zip(names, sweep.values()):
        if isinstance(values, str) or not len(values):
            raise InputError("invalid_option", f"The sweep of {wording.quoted(name)} needs a list of values.")
        for value in values if name in known else ():
            operation.check({name: value}, local=False)
    plain = ([value.tolist() if hasattr(value, "tolist") else value for value in values] for values in sweep.values())
    return (dict(zip(names, values)) for values in itertools.islice(itertools.product(*plain), 100_001))


def _stems(runs: Sequence[tuple[Path | None, Entry]]) -> list[str]:
    """A name for the files of each run, which no other has."""
    stems: dict[str, str] = {}
    for path, swept in runs:
        words = [path.stem if path else "run", *(f"{name}={value}" for name, value in swept.items())]
        stem = re.sub(r"[^\w=.,+-]+", "_", "_".join(words))[:150]
        stem = stem if stem.lower() not in stems else f"{stem}~{len(stems)}"
        stems[stem.lower()] = stem
    return list(stems.values())


def _prepare(paths: Sequence[Path | None], summary: Path | None, outputs: Sequence[Path]) -> None:
    inputs = {path.resolve() for path in paths if path}
    for path in (*outputs, summary):
        if path and path.resolve() in inputs:
            raise InputError("overwrites_input", f"{path} is an input. Choose another folder or name for the output.")
    if summary:
        if summary.suffix.lower() != ".csv":
            raise InputError("unknown_format", f"The summary {summary} needs the extension .csv.")
        check_target(summary, None)
    for path in outputs[:1]:
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
        check_target(path, None)


def _read_journal(path: Path) -> dict[str, tuple[Row, list[str]]]:
    """A line that a kill cut short is passed over."""
    found = {}
    for line in path.read_text(encoding="utf-8", errors="replace").splitlines() if path.exists() else ():
        with suppress(ValueError, TypeError):
            key, row, kinds = json.loads(line)
            found[key] = dict(row), list(kinds)
    return found


def _task(operation: Operation, path: Path | None, fixed: Row, swept: Row, kinds: Sequence[str]) -> _Task:
    known = operation.accepted
    options = {**fixed, **operation.check({key: value for key, value in swept.items() if key in known})}
    with naming(path):
        content = read_bytes(path) if path else b""
    return _Task(
        operation.name, path, content, options, {key: value for key, value in swept.items() if key not in known}, kinds
    )


def _run(task: _Task) -> tuple[Row, dict[str, bytes]]:
    from compas_gs.io.sources import Upload, reading
    from compas_gs.model.schema import ModelFile
    from compas_gs.model.validate import as_saved
    from compas_gs.operation.wrong_file import schemas

    source: object = task.path and Upload(task.path, task.content)
    if task.keys:
        with reading(source or {}, operation=task.command) as (data, _, _, remembered):
            if not isinstance(data, Mapping):
                raise InputError(
                    "invalid_option",
                    f"{task.command} has no option {wording.series(task.keys)}, and a drawing has no keys.",
                )
        schema = dict(schemas({task.command: OPERATIONS[task.command].package})).get(task.command, ModelFile)
        keys = as_saved(task.keys, schema)
        for key in keys.keys() & as_saved(task.options, schema).keys():
            raise InputError("invalid_option", f"The key '{key}' is swept, and set by an option too. Keep one.")
        source = as_source({**as_saved(data, schema), **keys}, remembered)
    alone = {"workers": 1} if task.command == "explore" else {}
    with progress.listening(None):
        result = OPERATIONS[task.command].run(source, **task.options, **alone)
    answer = result.to_dict()
    warnings = " ".join(note["message"] for note in answer.get("notes", []) if note["kind"] == "warning")
    row: Row = {"status": "ok", "error": "", "message": warnings, **dict(scalars(answer, ""))}
    if answer.get("forces"):
        row.update(least_force=min(answer["forces"]), greatest_force=max(answer["forces"]))
    return row, {kind: result._render(kind) for kind in task.kinds}
