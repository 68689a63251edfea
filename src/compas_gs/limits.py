"""The sizes beyond which input is refused. docs/limits.md lists them for users."""

from __future__ import annotations

from compas_gs.errors import InputError

FILE_BYTES = 256 * 2**20
UNZIPPED_BYTES = 32 * 2**20
MEMBERS = 500_000
JSON_DEPTH = 64
BLOCK_DEPTH = 32
NUMBER = 1e60
STIFFNESS_RATIO = 1e12
LOAD_STATES = 1_000
CROSSINGS = 2_000_000
DENSE_ENTRIES = 40_000_000


def require_within(count: float, limit: float, what: str, remedy: str = "Split the model into parts.") -> None:
    """Refuse a `count` of `what` that exceeds its limit."""
    if count > limit:
        raise InputError("too_large", f"Too many {what}: {count:,.0f}, where the limit is {limit:,.0f}. {remedy}")
