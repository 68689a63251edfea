"""The external forces of an answer are the ones that were given."""

from __future__ import annotations

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array


def as_given(found: Array, wanted: Array, sized: Array, slack: Array, scale: float, loads: int) -> Check:
    """The largest departure of a load or a reaction from what was asked, over `scale`.

    Parameters
    ----------
    found : (e, d)
        The `loads`, then the reactions.
    wanted : (e, d)
        Each force if it is `sized`, and otherwise its line of action. Zero for a pin.
    slack : (e,)
        The angle by which each line may have been drawn amiss.
    """
    if not len(found):
        return Check("loads and supports", 0.0, 1e-6)
    found = found / scale
    lines = wanted / np.maximum(np.abs(wanted).max(axis=1, keepdims=True), 1e-300)
    squares = (lines**2).sum(axis=1, keepdims=True)
    along = np.where(squares > 0, lines * (found * lines).sum(axis=1, keepdims=True) / squares.clip(1), found)
    along[sized > 0] = wanted[sized > 0] / scale
    gaps = (np.linalg.norm(found - along, axis=1) - slack * np.linalg.norm(found, axis=1)).clip(0)
    worst = int(gaps.argmax())
    place = f"load {worst}" if worst < loads else f"reaction {worst - loads}"
    return Check("loads and supports", float(gaps[worst]), 1e-6, place)
