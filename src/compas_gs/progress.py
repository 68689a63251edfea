"""Lets a long operation tell whoever is listening how far it has come."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[float, str], None]
_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)


def tell(share: float, text: str) -> None:
    """`share` runs from 0 to 1."""
    listener = _LISTENER.get()
    if listener is not None:
        listener(share, text)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)
