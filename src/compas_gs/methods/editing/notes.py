"""What the reader of an edited or corrected form must be told."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import largest, norms
from compas_gs.methods.editing.tangles import Tangles
from compas_gs.methods.stability.modes import Mode, verdict
from compas_gs.notes import Note


class MissedPoint(NamedTuple):
    """A point of the force diagram that cannot be where it was asked to be."""

    point: str
    asked: list[float]
    reached: list[float]
    distance: float


def stability_note(modes: Sequence[Mode], buckling: Sequence[Mode]) -> Note:
    """`modes` are those of the mechanisms, and `buckling` any elastic mode that is unstable."""
    word = verdict(modes)
    if word == "unstable":
        problem = f"Unstable: with pin joints, the forces buckle a mechanism of this form, {_moving(modes, word)}."
        return Note("warning", f"{problem} It needs bracing or bending stiffness. Run stability to see the mode.")
    if buckling:
        problem = "Unstable with the given EA: the bars stretch enough to let this form buckle"
        return Note("warning", f"{problem}, {_moving(buckling, 'unstable')}. Run stability to see the mode.")
    if word == "neutral":
        problem = f"Neutral: the forces give no stiffness to a mechanism of this form, {_moving(modes, word)}."
        return Note("warning", f"{problem} It needs bracing. Run stability to see the mode.")
    if word == "stable":
        return Note("info", "Stable in its plane: the forces stiffen every mechanism of this form.")
    return Note("info", "Rigid in its plane: this form has no mechanism.")


def _moving(modes: Sequence[Mode], word: str) -> str:
    sizes = norms(next(mode for mode in modes if mode.verdict == word).displacements)
    return f"most of all at node {np.argmax(sizes > 0.999 * largest(sizes))}"


def missed_note(missed: Sequence[MissedPoint], force: float) -> Note:
    """A miss of under a thousandth of the largest `force` is put down to rounding."""
    worst = max(missed, key=lambda point: point.distance)
    distance = wording.number(worst.distance, 2)
    if len(missed) == 1:
        problem = f"Point {worst.point} cannot be exactly at {wording.point(worst.asked)}."
        outcome = f"It is at the nearest reachable place found, {wording.point(worst.reached)}, {distance} away."
    else:
        problem = f"Points {wording.series(point.point for point in missed)} cannot all be exactly as asked."
        outcome = f"They are at the nearest reachable places found, at most {distance} away (point {worst.point})."
    return Note("warning" if worst.distance > 1e-3 * force else "info", f"{problem} {outcome}")


def tangle_notes(knots: Tangles) -> Iterator[Note]:
    parts = []
    if knots.crossings:
        parts.append(f"{wording.series((f'bar {a} crosses bar {b}' for a, b in knots.crossings), 3)}")
    if knots.folds:
        parts.append(f"it folds over at {wording.named('node', knots.folds)}")
    if parts:
        yield Note("warning", f"The form is tangled: {'; '.join(parts)}. Ask for less, or free other nodes.")
