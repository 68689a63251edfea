"""Grasshopper's archives: a tree of chunks and items, deflated in a `.ghuser` and as XML in a `.ghx`."""

from __future__ import annotations

import base64
import struct
import uuid
import zlib
from collections.abc import Sequence
from typing import NamedTuple, Union
from xml.etree import ElementTree

BOOL, INT, SINGLE, DATE, GUID, STRING, BYTES, POINT = 1, 3, 5, 8, 9, 10, 20, 30
POINTF, RECTANGLEF, COLOR, BITMAP, VERSION = 31, 35, 36, 37, 80
_NUMBERS = {BOOL: "<?", INT: "<i", POINTF: "<2f", RECTANGLEF: "<4f"}
_XML: dict[int, tuple[str, Sequence[str]]] = {
    BOOL: ("gh_bool", ()),
    INT: ("gh_int32", ()),
    SINGLE: ("gh_single", ()),
    DATE: ("gh_date", ()),
    GUID: ("gh_guid", ()),
    STRING: ("gh_string", ()),
    POINT: ("gh_drawing_point", "XY"),
    POINTF: ("gh_drawing_pointf", "XY"),
    RECTANGLEF: ("gh_drawing_rectanglef", "XYWH"),
    COLOR: ("gh_drawing_color", ["ARGB"]),
    BITMAP: ("gh_drawing_bitmap", ["bitmap"]),
    VERSION: ("gh_version", ["Major", "Minor", "Revision"]),
}
Value = Union[bool, int, float, str, bytes, uuid.UUID, tuple[float, ...]]


class Entry(NamedTuple):
    """An item of a chunk. `slot` tells items of one name apart, and is -1 for a single one."""

    name: str
    kind: int
    value: Value
    slot: int = -1


class Chunk(NamedTuple):
    name: str
    entries: Sequence[Entry] = ()
    chunks: Sequence[Chunk] = ()
    slot: int = -1


def encode(chunk: Chunk) -> bytes:
    """The binary form: raw deflate of the tree, little-endian."""
    deflate = zlib.compressobj(wbits=-15)
    return deflate.compress(_chunk_bytes(chunk)) + deflate.flush()


def _chunk_bytes(chunk: Chunk) -> bytes:
    parts = [_string_bytes(chunk.name), struct.pack("<3i", chunk.slot, len(chunk.entries), len(chunk.chunks))]
    for name, kind, value, slot in chunk.entries:
        parts += [_string_bytes(name), struct.pack("<2i", slot, kind)]
        if kind in _NUMBERS:
            parts.append(struct.pack(_NUMBERS[kind], *(value if isinstance(value, tuple) else [value])))
        elif isinstance(value, bytes):
            parts += [struct.pack("<i", len(value)), value]
        else:
            parts.append(value.bytes_le if isinstance(value, uuid.UUID) else _string_bytes(str(value)))
    return b"".join([*parts, *map(_chunk_bytes, chunk.chunks)])


def _string_bytes(text: str) -> bytes:
    content, length = text.encode(), bytearray()
    size = len(content)
    while size > 127:
        length.append(size & 127 | 128)
        size >>= 7
    return bytes([*length, size]) + content


def to_xml(root: Chunk) -> bytes:
    """The form of a `.ghx` file."""
    element = _element("Archive", root)
    ElementTree.indent(element)
    return b'<?xml version="1.0" encoding="utf-8" standalone="yes"?>\n' + ElementTree.tostring(element) + b"\n"


def _element(tag: str, chunk: Chunk) -> ElementTree.Element:
    element = ElementTree.Element(tag, _named(chunk))
    if chunk.entries:
        items = ElementTree.SubElement(element, "items", count=str(len(chunk.entries)))
        for entry in chunk.entries:
            kind, parts = _XML[entry.kind]
            item = ElementTree.SubElement(items, "item", _named(entry), type_name=kind, type_code=str(entry.kind))
            value = base64.b64encode(entry.value).decode() if isinstance(entry.value, bytes) else entry.value
            if not parts:
                item.text = str(value).lower() if entry.kind == BOOL else str(value)
            for part, piece in zip(parts, value if isinstance(value, tuple) else [value]):
                ElementTree.SubElement(item, part).text = str(piece)
    if chunk.chunks:
        chunks = ElementTree.SubElement(element, "chunks", count=str(len(chunk.chunks)))
        chunks.extend([_element("chunk", child) for child in chunk.chunks])
    return element


def _named(node: Chunk | Entry) -> dict[str, str]:
    return {"name": node.name, **({"index": str(node.slot)} if node.slot >= 0 else {})}
