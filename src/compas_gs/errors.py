"""The errors that every front end reports."""

from __future__ import annotations

from compas_gs.plain import Entry


class CompasGSError(Exception):
    """A failure whose message names the cause, the place and the remedy.

    `code` is a stable word for programs, and `details` holds further facts as plain JSON values.
    """

    exit_status = 1

    def __init__(self, code: str, message: str, details: Entry | None = None) -> None:
        super().__init__(code, message, details)
        self.code = code
        self.message = message
        self.details = details or {}

    def __str__(self) -> str:
        return self.message

    def to_dict(self) -> Entry:
        """What `--json` prints."""
        return {"error": {"code": self.code, "message": self.message, **self.details}}


class InputError(CompasGSError):
    """The input cannot be read, or is invalid."""

    exit_status = 2


class EquilibriumError(CompasGSError):
    """The input is valid, but no equilibrium or no such figure exists."""

    exit_status = 3


class ServerError(CompasGSError):
    """The compute server cannot be reached, refused the call, or did not finish it."""
