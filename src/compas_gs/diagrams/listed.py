"""A form's `attributes`, in which the supports, loads and freedoms of its nodes can be read and edited as lists."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, MutableMapping
from functools import wraps
from typing import TypeVar

from compas_gs.diagrams.tables import AXES, ON_NODES, ORDER, Placed, Tables, without_node
from compas_gs.plain import Entry, Json

Class = TypeVar("Class", bound=type)


class Attributes(MutableMapping[str, Json]):
    """The keys of the model that are not on edges."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    def __getitem__(self, key: str) -> Json:
        if key in ON_NODES and key in self._tables.kinds():
            return _Entries(self._tables, key)
        return self._tables.attributes[key]

    def __setitem__(self, key: str, value: Json) -> None:
        if key in ON_NODES:
            self._tables.replace(key, _placed(value))
        else:
            self._tables.attributes[key] = value

    def __delitem__(self, key: str) -> None:
        if key in self._tables.kinds():
            self._tables.remove(key)
        else:
            del self._tables.attributes[key]

    def setdefault(self, key: str, default: Json = None) -> Json:
        if key not in self:
            self[key] = default
        return self[key]

    def __iter__(self) -> Iterator[str]:
        others = [key for key in self._tables.attributes if key not in (ORDER, AXES, *ON_NODES)]
        return iter(others + self._tables.kinds())

    def __len__(self) -> int:
        return len(list(iter(self)))

    def copy(self) -> Entry:
        return dict(self)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[type, tuple[Entry]]:
        return dict, (dict(self),)


def _writing_through(*names: str) -> Callable[[Class], Class]:
    """Make these methods of a list or a dict start from `_read` and end with `_write`."""

    def through(method: Callable[..., object]) -> Callable[..., object]:
        @wraps(method)
        def change(self: _Entry | _Entries, *arguments: object, **keywords: object) -> object:
            self._read()
            outcome = method(self, *arguments, **keywords)
            self._write()
            return outcome

        return change

    def decorate(cls: Class) -> Class:
        for name in ("__setitem__", "__delitem__", "clear", "pop", *names):
            setattr(cls, name, through(getattr(cls, name)))
        return cls

    return decorate


@_writing_through("__ior__", "popitem", "setdefault", "update")
class _Entry(dict[str, Json]):
    """One entry of a node, with its `node`."""

    def __init__(self, tables: Tables, kind: str, node: Hashable, own: Entry) -> None:
        self.tables, self.kind, self.node, self.own = tables, kind, node, own
        self._read()

    def _read(self) -> None:
        dict.clear(self)
        dict.update(self, self.own, node=self.node)

    def _write(self) -> None:
        self.own.clear()
        self.own.update({key: value for key, value in self.items() if key != "node"})
        if self.get("node", self.node) != self.node:
            self.node = self["node"]
            placed = self.tables.placed(self.kind)
            self.tables.replace(self.kind, [(self.node if own is self.own else node, own) for node, own in placed])

    def __reduce__(self) -> tuple[type, tuple[Entry]]:
        return dict, (dict(self),)


@_writing_through("__iadd__", "__imul__", "extend", "insert", "remove", "reverse", "sort")
class _Entries(list[Entry]):
    """The entries of one kind, in the order of the model."""

    def __init__(self, tables: Tables, kind: str) -> None:
        self.tables, self.kind = tables, kind
        self._read()

    def _read(self) -> None:
        list.__init__(self, [_Entry(self.tables, self.kind, *placed) for placed in self.tables.placed(self.kind)])

    def _write(self) -> None:
        self.tables.replace(self.kind, _placed(self))
        self._read()

    def append(self, entry: Entry) -> None:
        own = without_node(entry)
        self.tables.add(self.kind, [(entry["node"], own)])
        super().append(_Entry(self.tables, self.kind, entry["node"], own))

    def __reduce__(self) -> tuple[type, tuple[list[Entry]]]:
        return list, (list(self),)


def _placed(entries: Iterable[Entry]) -> list[Placed]:
    return [(entry["node"], entry.own if isinstance(entry, _Entry) else without_node(entry)) for entry in entries]
