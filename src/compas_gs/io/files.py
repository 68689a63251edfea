"""Reading and writing whole files safely."""

from __future__ import annotations

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from compas_gs import limits, wording
from compas_gs.errors import InputError
from compas_gs.notes import Note

SUFFIXES = (".json", ".3dm", ".obj", ".dxf", ".ggb")
"""The kinds of file that are read."""

_MARKS = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)}


@contextmanager
def naming(path: Path | None) -> Iterator[None]:
    """Start the message of an `InputError` with the file that it is about."""
    try:
        yield
    except InputError as error:
        if path is None:
            raise
        raise InputError(error.code, f"{wording.printable(str(path))}: {error.message}", error.details) from None


def read_bytes(path: Path) -> bytes:
    """The content of a regular, non-empty file within the size limit."""
    try:
        if not path.is_file():
            problem = "It is not a file." if path.exists() else "There is no such file."
            raise InputError("unreadable", f"{problem} Check the path.")
        limits.require_within(path.stat().st_size, limits.FILE_BYTES, "bytes")
        content = path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError("unreadable", f"It cannot be read: {getattr(error, 'strerror', error)}.") from None
    if not content:
        raise InputError("unreadable", "The file is empty. Save or export it again.")
    return content


def decode(content: bytes, notes: list[Note]) -> str:
    """Text in UTF-8, UTF-16 or UTF-32, with any line ends. Other bytes, which only names hold, are read as Western."""
    encoding = next((name for name, marks in _MARKS.items() if content.startswith(marks)), None)
    if encoding is None and content[:2].count(0) == 1:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError("unreadable", f"The text breaks off at byte {error.start}. Save it again.") from None
        text = content.decode("cp1252", errors="replace")
        message = "The file is not Unicode, so names may be misread. Save it as UTF-8."
        notes.append(Note("warning", "not_unicode", message))
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError("wrong_kind", "It is not a text file. Check that its extension is the right one.")
    if not text.strip():
        raise InputError("unreadable", "The file is empty. Save or export it again.")
    return text


def check_target(path: Path, source: Path | None) -> None:
    """Refuse a path that is the input, or where no file can be."""
    try:
        if source is not None and path.exists() and source.exists() and path.samefile(source):
            raise InputError("overwrites_input", f"{path} is the input. Choose another name for the output.")
        if path.is_dir() or not path.resolve().parent.is_dir():
            problem = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
            raise InputError("unwritable", f"Cannot write {path}: {problem}. Choose another path.")
    except (OSError, ValueError) as error:
        raise InputError("unwritable", f"Cannot write {path}: {getattr(error, 'strerror', error)}.") from None


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the target, then swap, so that a failure leaves any old file whole."""
    target = path.resolve()
    draft = target.with_name(f".compas-gs-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise InputError("unwritable", f"Cannot write {path}: {error.strerror or error}.") from None
    finally:
        draft.unlink(missing_ok=True)
