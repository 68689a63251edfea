"""Reads a sketch with its concrete."""

from __future__ import annotations

from compas_gs.operation.common import Table
from compas_gs.plain import Entry


def strips(rows: Table) -> list[Entry]:
    """The rows of the option `line_loads`, as a file has them."""
    return [{"from": row[:2], "to": row[2:4], "intensity": row[4]} for row in rows]
