"""What the reader of an edited or corrected form must be told."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import largest, norms
from compas_gs.errors import EquilibriumError
from compas_gs.methods.editing.tangles import Tangles
from compas_gs.methods.stability.modes import Mode, verdict
from compas_gs.notes import Note

UNSIZED = Note("warning", "unit_values", "No force has a size, so the forces are only in proportion.")
_FLAT = "The forces are many times the loads: the shape is nearly flat, and so is very sensitive. Give it more depth."
NEARLY_FLAT = Note("warning", "nearly_flat", _FLAT)


class MissedPoint(NamedTuple):
    """A point of the force diagram that cannot be where it was asked to be."""

    point: str
    asked: list[float]
    reached: list[float]
    distance: float


class Standing(NamedTuple):
    """Whether a form stands: a code for each verdict, a sentence that gives it, and any advice."""

    code: str
    headline: str
    advice: str = ""

    @property
    def note(self) -> Note:
        return Note("warning" if self.advice else "info", self.code, f"{self.headline} {self.advice}".strip())


def standing(modes: Sequence[Mode], buckling: Sequence[Mode]) -> Standing:
    """`modes` are those of the mechanisms, and `buckling` any elastic mode that is unstable."""
    word, advice = verdict(modes), "Run stability to see the mode."
    if word == "unstable":
        problem = f"Unstable: with pin joints, the forces buckle a mechanism of this form, {_moving(modes, word)}."
        return Standing(word, problem, f"It needs bracing or bending stiffness. {advice}")
    if buckling:
        problem = "Unstable with the given EA: the bars stretch enough to let this form buckle"
        return Standing("elastic_buckling", f"{problem}, {_moving(buckling, 'unstable')}.", advice)
    if word == "neutral":
        problem = f"Neutral: the forces give no stiffness to a mechanism of this form, {_moving(modes, word)}."
        return Standing(word, problem, f"It needs bracing. {advice}")
    if word == "stable":
        return Standing(word, "Stable in its plane: the forces stiffen every mechanism of this form.")
    return Standing(word, "Rigid in its plane: this form has no mechanism.")


def _moving(modes: Sequence[Mode], word: str) -> str:
    sizes = norms(next(mode for mode in modes if mode.verdict == word).displacements)
    return f"most of all at node {np.argmax(sizes > 0.999 * largest(sizes))}"


def prestressed(bars: Sequence[int]) -> Note:
    cause = "The bars' stiffness would give other forces, so these need prestress"
    return Note("warning", "needs_prestress", f"{cause}. It is now prescribed at {wording.named('bar', bars)}.")


def on_missed_points(missed: Sequence[MissedPoint], force: float) -> Iterator[Note]:
    """A miss of under a thousandth of the largest `force` is put down to rounding."""
    if not missed:
        return
    worst = max(missed, key=lambda point: point.distance)
    distance = wording.number(worst.distance, 2)
    if len(missed) == 1:
        problem = f"Point {worst.point} cannot be exactly at {wording.point(worst.asked)}."
        outcome = f"It is at the nearest reachable place found, {wording.point(worst.reached)}, {distance} away."
    else:
        problem = f"Points {wording.series(point.point for point in missed)} cannot all be exactly as asked."
        outcome = f"They are at the nearest reachable places found, at most {distance} away (point {worst.point})."
    yield Note("warning" if worst.distance > 1e-3 * force else "info", "missed_point", f"{problem} {outcome}")


def on_tangles(knots: Tangles) -> Iterator[Note]:
    parts = []
    if knots.crossings:
        parts.append(wording.series((f"bar {a} crosses bar {b}" for a, b in knots.crossings), 3))
    if knots.folds:
        parts.append(f"it folds over at {wording.named('node', knots.folds)}")
    if parts:
        yield Note("warning", "tangled", f"The form is tangled: {'; '.join(parts)}. Ask for less, or free other nodes.")


def conflict(unmet: list[str], release: list[str]) -> EquilibriumError:
    """From the words of the constraints that conflict, and of those among them whose release would be enough."""
    cause = f"These conflict: {wording.series(unmet)}." if unmet else "No form meets the constraints."
    remedy = "Release some."
    if len(unmet) == 1:
        cause, remedy = f"Found no form in equilibrium with {unmet[0]}.", "Ask for less, or free more nodes."
    elif release:
        remedy = f"Any one of these can be given up to meet the rest: {wording.series(release)}."
    details = {"conflict": unmet, "release": release}
    return EquilibriumError("conflict", f"{cause}\n{remedy} The model is unchanged.", details)
