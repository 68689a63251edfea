"""The colours of every picture and document."""

from __future__ import annotations

TENSION = "#c8202f"
COMPRESSION = "#1f5fbf"
EXTERNAL = "#1b873b"
ZERO = "#8f8f8f"
MOTION = "#e07b00"
INK = "#1c1c1c"
FAINT = "#6a6a6a"
PAPER = "#ffffff"
STONE = "#f1ece2"


def color_of(force: float) -> str:
    return TENSION if force > 0 else COMPRESSION if force < 0 else ZERO


def rgb(color: str) -> tuple[int, int, int]:
    """The channels of a colour written as #rrggbb."""
    return int(color[1:3], 16), int(color[3:5], 16), int(color[5:7], 16)
