"""The words and the table of an arch."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats
from compas_gs.methods.arch.assessment import FRICTION, Assessment
from compas_gs.methods.arch.masonry import Masonry
from compas_gs.methods.arch.pier import tie_force
from compas_gs.methods.arch.result import Arch
from compas_gs.methods.arch.thrust import Limit
from compas_gs.operation.study_views import StudyReport
from compas_gs.operation.views import table
from compas_gs.plain import Cell, Rows
from compas_gs.report import Block
from compas_gs.wording import number

_HEADLINES = {
    "falls": "Not safe: no line of thrust fits, and the loads drive a mechanism.",
    "slides": "Not safe: it slides, because no line of thrust stays within the cones of friction.",
    "overturns": "Not safe: a pier overturns. The ring would stand only on firm abutments.",
    "may slide": f"It stands only if no joint slides: every line of thrust needs more friction than μ = {FRICTION:g}.",
    "needs its live load": "It stands only while the live load is on it, and falls without.",
}
_STATES = {"compressed": "is all in compression", "cracked": "cracks", "overturns": "lifts, and the pier overturns"}


class ArchReport(StudyReport[Arch]):
    def summary(self) -> list[str]:
        """The first sentence is the verdict on the whole structure."""
        result, masonry, assessment = self.result, self.result._masonry, self.result._assessment
        given, thrusts, lines = assessment.given, assessment.thrusts, [_headline(masonry, assessment)]
        if given.loaded.motion is not None:
            lines.append(f"It falls with {_giving(masonry, given.loaded.motion)}.")
        if thrusts and (assessment.verdict != "safe" or _range(thrusts) != _range(assessment.on_piers or thrusts)):
            lines.append(f"On firm abutments, the thrust of the ring is {_range(thrusts)}.")
        alone = "" if masonry.pier is None else " of the ring alone"
        if result.geometric_safety_factor is None:
            margin = "has no bound: the centre line is a line of thrust, or a straight one fits"
        else:
            margin = f"is {number(result.geometric_safety_factor, 4)}"
        third = f" {'A' if result.middle_third else 'No'} line stays within the middle third." if thrusts else ""
        lines.append(f"The geometric safety factor{alone} {margin}.{third}")
        if result.safe and result.friction_holds:
            lines.append(f"A line stays within the cones of friction, for μ = {result.friction:g}.")
        lines += _extremes(masonry, assessment)
        lines += _live(masonry, assessment)
        if result._given.data.get("tilt"):
            lines.append(_tilt(masonry, assessment))
        return lines

    def table(self) -> Rows:
        rows: list[list[Cell]] = [["line", "joint", "x", "y", "offset", "normal", "shear", "angle"]]
        for name, line in self.result._assessment.shown.items():
            columns = np.column_stack([line.points, line.offsets, line.normal, line.shear, line.angles])
            rows += [[name, joint, *values] for joint, values in enumerate(columns.tolist())]
        return rows

    def details(self, rows: int | None) -> list[Block]:
        cells = [
            [base["line"], base["side"], base["eccentricity"], *base["stresses"], base["cracked_stress"], base["state"]]
            for base in self.result.piers
        ]
        piers = table(["thrust", "pier", "eccentricity", "least stress", "greatest", "if cracked", ""], cells)
        return piers + super().details(None) if rows is None else piers


def _range(thrusts: dict[str, Limit]) -> str:
    low, high = ("no bound" if limit.value is None else number(limit.value) for limit in thrusts.values())
    return f"from {low} to {high}"


def _headline(masonry: Masonry, assessment: Assessment) -> str:
    if assessment.verdict != "safe":
        return _HEADLINES[assessment.verdict]
    if masonry.pier is None:
        return f"Safe: a line of thrust fits. The thrust is {_range(assessment.thrusts)}."
    taken = _range(assessment.on_piers)
    if any(base.state == "overturns" for line in assessment.lines.values() for base in masonry.bases(line)):
        problem = "It can stand on its piers, but not on every line of the ring"
        return f"{problem}: some overturn a pier. The piers can take a thrust {taken}."
    return f"Safe, with its piers: a line of thrust fits down to their bases. The thrust is {taken}."


def _giving(masonry: Masonry, motion: Floats) -> str:
    """For example "hinges at joints 3, 12 and 21 and the base of the right pier"."""
    mechanism, count, parts = masonry.mechanism(motion), len(masonry.ring.intrados), []
    bases = {-1: "the base of the left pier", count: "the base of the right pier"}
    for how, joints in (("hinges", list(mechanism.hinges())), ("sliding", mechanism.slips())):
        numbers = [joint - 1 for joint in joints] if masonry.pier else joints
        inner = [joint for joint in numbers if joint not in bases]
        places = [wording.named("joint", inner)] if inner else []
        places += [bases[joint] for joint in numbers if joint in bases]
        if places:
            parts.append(f"{how} at {' and at '.join(places)}")
    return ", and ".join(parts) or "a joint pulled open"


def _extremes(masonry: Masonry, assessment: Assessment) -> Iterator[str]:
    lines = assessment.lines
    for name, line in lines.items():
        hinges = wording.series(f"{joint} ({side})" for joint, side in line.hinges)
        tie = f" The tie takes {number(tie_force(masonry.ring, line))}." if masonry.tied else ""
        leaning = f"The force leans up to {line.angles.max():.1f}° on a joint."
        yield f"At the {name} thrust, the hinges are at joints {hinges}. {leaning}{tie}"
    for name, line in lines.items() if masonry.pier is not None else ():
        worst = max(masonry.bases(line), key=lambda base: (base.state == "overturns", base.stresses[1]))
        low, high = map(number, worst.stresses)
        yield f"At the {name} thrust, the base of a pier has stresses from {low} to {high}, and {_STATES[worst.state]}."


def _live(masonry: Masonry, assessment: Assessment) -> Iterator[str]:
    collapse = assessment.given.collapse
    if collapse is not None and collapse.motion is not None:
        factor = number(collapse.line.factor, 4)
        yield f"It collapses at a load factor of {factor} on the live load, with {_giving(masonry, collapse.motion)}."
    elif collapse is not None:
        yield "No load factor on the live load brings it down, short of crushing."
    elif assessment.given.unloaded is not None:
        yield "It does not stand without the live load."


def _tilt(masonry: Masonry, assessment: Assessment) -> str:
    given, side = assessment.given, assessment.given.weaker_side
    if not given.loaded.fits:
        return "It takes no tilt, because it does not stand upright."
    limit = None if side is None else given.tilts[side]
    if limit is None or limit.motion is None:
        return "No sideways acceleration brings it down, short of crushing."
    size, angle = number(limit.line.factor, 3), math.degrees(math.atan(limit.line.factor))
    return f"It falls to the {side} at {size} g, or a tilt of {angle:.1f}°, with {_giving(masonry, limit.motion)}."
