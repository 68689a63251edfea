"""No equilibrium exists if the loads do work on a motion that strains no bar and moves no support."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from compas_gs.certificate import Check
from compas_gs.plain import Entry


def driven_mechanism(model: Entry, loads: list[Entry], motion: list[list[float]], slack: float) -> Iterator[Check]:
    """By virtual work, no forces balance the loads p if a motion u has Aᵀ u = 0 and p · u > 0.

    Parameters
    ----------
    model, loads
        A model file, and the `node` and `force` of each load.
    motion : (n, d)
    slack
        The angle by which the bars may have been drawn amiss.
    """
    nodes, moves = np.array(model["nodes"], float), np.array(motion, float) / np.abs(motion).max()
    first, second = np.array(model["bars"], int).reshape(-1, 2).T
    spans = nodes[second] - nodes[first]
    strains = [np.abs((spans * (moves[second] - moves[first])).sum(axis=1)) / np.linalg.norm(spans, axis=1)]
    for support in model.get("supports", []):
        lines = np.array([support["direction"]], float) if "direction" in support else np.eye(nodes.shape[1])
        strains.append(np.abs(lines @ moves[support["node"]]) / np.linalg.norm(lines, axis=1))
    yield Check("mechanism", float(np.concatenate(strains).max(initial=0.0)), 1e-6 + slack * np.sqrt(len(nodes)))
    work = sum(float(moves[load["node"]] @ load["force"]) for load in loads)
    yield Check("work of the loads", 0.0 if work > 0 else 1.0, 0.5)
