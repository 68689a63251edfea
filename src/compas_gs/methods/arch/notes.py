"""The warnings on an arch, and what its answer assumes."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from compas_gs import wording
from compas_gs.methods.arch.assessment import FRICTION, Assessment
from compas_gs.methods.arch.masonry import Masonry
from compas_gs.notes import Note


def remarks(masonry: Masonry, assessment: Assessment) -> Iterator[Note]:
    if masonry.swapped:
        yield Note("repair", "curves_swapped", "The intrados lies outside the extrados, so the two were swapped.")
    if assessment.verdict == "overturns":
        problem = "No line of thrust keeps both piers standing."
        yield Note("warning", "pier_overturns", f"{problem} Widen them, load them, or add a tie.")
    friction, least = assessment.given.friction, assessment.on_piers.get("least")
    if not friction:
        for problem in _sliding(assessment):
            yield Note("warning", "may_slide", f"{problem} Give the true coefficient as `friction`.")
    if least is not None and least.value is not None and not masonry.tied:
        pushes = least.line.forces[[1, -2]]
        if (np.abs(pushes[:, 0]) > (friction or FRICTION) * np.abs(pushes[:, 1])).any():
            problem = "A pier is taken as one block, but the least thrust would slide its top courses."
            yield Note("warning", "pier_slides", f"{problem} Bond them, or add a tie.")
    moved = [f"loads[{index}] at {wording.point(at.point)}" for index, at in enumerate(masonry.places) if at.moved]
    if moved:
        rule = "A load off the masonry acts where its line first meets it"
        yield Note("info", "load_moved", f"{rule}: {wording.series(moved, 4)}.")
    shared = [f"loads[{index}]" for index, at in enumerate(masonry.places) if len(at.blocks) > 1]
    if shared:
        rule = "A load on a joint is shared by the stones on both sides"
        yield Note("info", "load_on_joint", f"{rule}: {wording.series(shared, 4)}.")
    if friction:
        caution = "Where sliding governs, a line of thrust shows that the arch can stand, not that it will."
        yield Note("info", "sliding_uncertain", caution)
    if len(masonry.ring.intrados) < 13:
        yield Note("info", "few_joints", "Only the joints are checked, so a line may leave the arch between them.")
    yield Note("info", "assumptions", "The masonry takes no tension and does not crush. Loads are not factored.")


def _sliding(assessment: Assessment) -> Iterator[str]:
    """Where the usual friction would not be enough for an arch that is taken not to slide."""
    given, other = assessment.given, assessment.other
    if assessment.verdict == "may slide":
        when = " once the live load is off" if other.loaded.fits else ""
        yield f"Every line of thrust leaves a cone of friction of μ = {FRICTION:g}{when}, so the joints may slide."
        return
    limits = [(given.load_factor, other.load_factor, "a load factor of {}")]
    if given.tilts:
        limits.append((given.acceleration, other.acceleration, "{} g"))
    for hinging, sliding, phrase in limits:
        if sliding is not None and sliding < 0.999 * (math.inf if hinging is None else hinging):
            sooner = phrase.format(wording.number(sliding, 4))
            yield f"With a friction of μ = {FRICTION:g} it slides sooner, at {sooner}."
