"""Reads Grasshopper's binary archives. The product only writes them."""

import io
import struct
import uuid
import zlib

from compas_gs.errors import InputError
from compas_gs.plugin import archive
from compas_gs.plugin.archive import _NUMBERS, BITMAP, BYTES, GUID, STRING, Entry

MOST_BYTES, MOST_LEVELS = 64 * 2**20, 32


class Chunk(archive.Chunk):
    def value(self, name: str):
        return next(entry.value for entry in self.entries if entry.name == name)

    def children(self, name: str):
        return [chunk for chunk in self.chunks if chunk.name == name]


def decode(content: bytes) -> Chunk:
    """The reverse of `archive.encode`."""
    try:
        inflate = zlib.decompressobj(-15)
        stream = io.BytesIO(inflate.decompress(content, MOST_BYTES))
        if not inflate.eof:
            raise ValueError("it is cut short, or too large")
        return _Reader(stream).chunk(0)
    except (zlib.error, ValueError) as error:
        raise InputError("unreadable", f"This is not a Grasshopper archive: {error}.") from None


class _Reader:
    def __init__(self, stream: io.BytesIO) -> None:
        self._stream = stream

    def _take(self, size: int) -> bytes:
        content = self._stream.read(size) if 0 <= size <= MOST_BYTES else b""
        if len(content) != size:
            raise ValueError(f"it ends at byte {self._stream.tell()}")
        return content

    def _numbers(self, layout: str) -> tuple[int, ...]:
        return struct.unpack(layout, self._take(struct.calcsize(layout)))

    def _string(self) -> str:
        size = 0
        for shift in range(0, 35, 7):
            byte = self._take(1)[0]
            size |= (byte & 127) << shift
            if byte < 128:
                break
        return self._take(size).decode()

    def _entry(self) -> Entry:
        name, (slot, kind) = self._string(), self._numbers("<2i")
        if kind in _NUMBERS:
            values = self._numbers(_NUMBERS[kind])
            return Entry(name, kind, values[0] if len(values) == 1 else values, slot)
        if kind in (BYTES, BITMAP):
            return Entry(name, kind, self._take(*self._numbers("<i")), slot)
        if kind not in (GUID, STRING):
            raise ValueError(f"an item has the unknown type {kind}")
        return Entry(name, kind, uuid.UUID(bytes_le=self._take(16)) if kind == GUID else self._string(), slot)

    def chunk(self, level: int) -> Chunk:
        if level > MOST_LEVELS:
            raise ValueError("it is nested too deeply")
        name, (slot, entry_count, chunk_count) = self._string(), self._numbers("<3i")
        entries = [self._entry() for _ in range(entry_count)]
        return Chunk(name, entries, [self.chunk(level + 1) for _ in range(chunk_count)], slot)
