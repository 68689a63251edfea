"""Messages, put for someone at a command line."""

from __future__ import annotations

from compas_gs.errors import CompasGSError
from compas_gs.operation.spelling import respelled

MORE = "Use --all to list all."


def with_flags(text: str, operation: str) -> str:
    """The text with the options that it names as flags."""
    return respelled(text, lambda option, value: f"{option.flag} {value}".rstrip(), operation)


def reworded(error: CompasGSError, operation: str) -> CompasGSError:
    """The error with flags, and with how to see a mechanism."""
    hint = "\nRun with -o mechanism.svg to see the motion." if "displacements" in error.details else ""
    return type(error)(error.code, with_flags(error.message, operation) + hint, error.details)
