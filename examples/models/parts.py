"""Short ways to write the entries of a model."""

from __future__ import annotations

from typing import Any

Examples = dict[str, tuple[dict[str, Any], str]]
"""By file name: the content, and a line about it."""


def pin(node: int) -> dict[str, Any]:
    return {"node": node, "type": "pin"}


def roller(node: int) -> dict[str, Any]:
    return {"node": node, "type": "roller", "direction": [0, 1]}


def weights(nodes: list[int], size: float, **more: str) -> list[dict[str, Any]]:
    return [{"node": node, "force": [0, -size], **more} for node in nodes]


def pairs(text: str) -> list[list[int]]:
    return [[int(node) for node in pair.split("-")] for pair in text.split()]
