"""The warnings on a vault, and what its answer assumes."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from compas_gs.methods.vault.gaussian import Gaussian
from compas_gs.methods.vault.stresses import Stresses
from compas_gs.notes import Note
from compas_gs.plain import Entry
from compas_gs.wording import number

_NO_PRESSURE = "The coefficients of the wind are given, but not its pressure, so the stresses have no wind."
NO_WIND = Note("warning", "no_wind", f"{_NO_PRESSURE} Give `wind`.")


def buckling_notes(data: Entry) -> Iterator[Note]:
    if "ends" not in data:
        problem = "The ends are taken as fixed. Pinned ones buckle sooner"
        yield Note("warning", "ends_assumed", f"{problem}; say which in 'ends'.")
    theory = "Buckling is elastic, in the plane of the span, of a perfect shape that does not shorten."
    yield Note("info", "upper_bound", f"{theory} It is an upper bound.")


def shell_notes(shape: Gaussian, stresses: Stresses, weight: float, crushes: bool) -> Iterator[Note]:
    if any(entry.stress > 0 for entry in stresses.entries):
        problem = "The shell has tension, so it cracks unless it is reinforced."
        yield Note("warning", "cracks", f"{problem} The stresses are those of the uncracked section.")
    if stresses.second_order is None:
        problem = "No state was found to second order: the vault is near or past buckling, or bends too far."
        yield Note("warning", "no_second_order", f"{problem} Its stresses may be far greater than these.")
    if shape.mean_rise < 5 * math.sqrt(shape.sections(np.array([0.5])).inertia[0] / (shape.width * shape.thickness)):
        problem = "The vault is so flat that it may snap through first, which is not checked."
        yield Note("warning", "snap_through", problem)
    if weight:
        yield Note("info", "self_weight", f"The shell weighs {number(weight, 4)} per unit of plan area, on average.")
    if crushes:
        yield Note("info", "crushes_first", "The material would crush before the vault buckles.")
    assumed = "The wave is taken to keep its shape. Local buckling of the shell is not checked."
    yield Note("info", "assumptions", assumed)
