"""The rows of a batch's summary."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from compas_gs.errors import CompasGSError
from compas_gs.io.files import write_atomically
from compas_gs.plain import Entry, Json

Row = Entry


def apart(row: Row, swept: Mapping[str, Json]) -> Row:
    return {f"answer.{key}" if key in swept else key: value for key, value in row.items()}


def scalars(answer: Mapping[str, Json], prefix: str) -> Iterator[tuple[str, Json]]:
    for key, value in answer.items():
        if (
            isinstance(value, dict)
            and not prefix
            and key not in ("force_diagram", "model", "settings", "plane", "source")
        ):
            yield from scalars(value, f"{key}.")
        elif not isinstance(value, (list, dict)) and key != "statement":
            yield prefix + key, value


def failure(error: Exception) -> Row:
    if isinstance(error, CompasGSError):
        return {"status": "failed", "error": error.code, "message": error.message}
    return {"status": "failed", "error": "internal", "message": f"{type(error).__name__}: {error}"}


def write_summary(path: Path, rows: Sequence[Row]) -> None:
    from compas_gs.io.tables import to_csv

    header = list(dict.fromkeys(key for row in rows for key in row))
    write_atomically(path, to_csv([header, *([row.get(key) for key in header] for row in rows)]))
