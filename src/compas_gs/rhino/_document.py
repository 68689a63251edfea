"""What the plug-in needs of a document, and a `.3dm` file that offers it without Rhino."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from compas_gs.errors import InputError
from compas_gs.io.files import check_target, naming, read_bytes, write_atomically
from compas_gs.sheet import Item, Sheet


class Document(Protocol):
    @property
    def path(self) -> Path | None:
        """The file that it came from."""
        ...

    def objects(self) -> dict[str, list[Item]]:
        """The items of each object, by its id, in the order in which the objects were made."""
        ...

    def blank(self) -> Sheet:
        """A sheet with no items, and the document's tolerance and unit."""
        ...

    def replace(self, old: Sequence[str], new: Sequence[Item]) -> None:
        """Delete some objects and add others, as one step of undo."""
        ...


class FileDocument:
    """A `.3dm` file, edited in memory through rhino3dm."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        try:
            from compas_gs.io import rhino_read, rhino_write
        except ImportError:
            raise InputError("unreadable", "Opening a file needs the whole of compas_gs, outside Rhino.") from None

        self._reading, self._writing = rhino_read, rhino_write
        self.path = Path(path).absolute()
        with naming(Path(path)):
            self._file = rhino_read.open_3dm(read_bytes(self.path))

    def objects(self) -> dict[str, list[Item]]:
        reader = self._reading.Reader(self._file)
        return {str(entry.Attributes.Id): items for entry in self._file.Objects if (items := list(reader.items(entry)))}

    def blank(self) -> Sheet:
        return self._reading.blank_sheet(self._file)

    def replace(self, old: Sequence[str], new: Sequence[Item]) -> None:
        for key in old:
            self._file.Objects.Delete(key)
        writer = self._writing.Writer(self._file)
        for item in new:
            writer.add(item)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the document to another file."""
        check_target(Path(path), self.path)
        write_atomically(Path(path), self._writing.encode(self._file))
