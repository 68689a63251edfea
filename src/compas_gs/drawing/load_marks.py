"""Marks that the constructions share: short numbers and free bodies."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from compas_gs import wording
from compas_gs.colors import INK, PAPER
from compas_gs.core.arrays import Floats
from compas_gs.drawing.scene import Scene

FEW = 12
"""The most loads that are labelled one by one."""


def short(value: float | Floats) -> str:
    return wording.number(float(value), 4)


def draw_free_body(scene: Scene, forces: Sequence[tuple[Floats, Floats, str, str]]) -> None:
    """Each force on a joint is given by the side on which it lies, its vector, its colour and its label."""
    for side, vector, color, text in forces:
        if vector.any():
            scene.force(np.zeros(2), vector, color, text, 46, 6 if vector @ side < 0 else -6)
        else:
            scene.force(np.zeros(2), side, color, text, 20, -6)
    scene.dot([0, 0], "", INK, PAPER, 4)
