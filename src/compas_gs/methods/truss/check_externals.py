"""The external forces of an answer are the ones that were given."""

from __future__ import annotations

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array


def as_given(forces: Array, given: Array, sized: Array, slack: Array, scale: float, loads: int) -> Check:
    """The largest departure of a load or a reaction from what was given, over `scale`.

    Parameters
    ----------
    forces : (e, d)
        The `loads`, then the reactions.
    given : (e, d)
        Each force if it is `sized`, and otherwise its line of action. Zero for a pin.
    slack : (e,)
        The angle by which each line may have been drawn amiss.
    """
    if not len(forces):
        return Check("loads and supports", 0.0, 1e-6)
    forces = forces / scale
    lines = given / np.maximum(np.abs(given).max(axis=1, keepdims=True), 1e-300)
    squares = (lines**2).sum(axis=1, keepdims=True)
    along = np.where(squares > 0, lines * (forces * lines).sum(axis=1, keepdims=True) / squares.clip(1), forces)
    along[sized > 0] = given[sized > 0] / scale
    gaps = (np.linalg.norm(forces - along, axis=1) - slack * np.linalg.norm(forces, axis=1)).clip(0)
    worst = int(gaps.argmax())
    place = f"load {worst}" if worst < loads else f"reaction {worst - loads}"
    return Check("loads and supports", float(gaps[worst]), 1e-6, place)
