"""The words of an arch's report."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats
from compas_gs.methods.arch.assessment import FRICTION, Assessment
from compas_gs.methods.arch.masonry import Masonry
from compas_gs.methods.arch.pier import tie_force
from compas_gs.methods.arch.thrust import Limit
from compas_gs.notes import Note
from compas_gs.wording import number

_HEADLINES = {
    "falls": "Not safe: no line of thrust fits, and the loads drive a mechanism.",
    "slides": "Not safe: it slides, because no line of thrust stays within the cones of friction.",
    "overturns": "Not safe: a pier overturns. The ring would stand only on firm abutments.",
    "may slide": f"It stands only if no joint slides: every line of thrust needs more friction than μ = {FRICTION:g}.",
    "needs its live load": "It stands only while the live load is on it, and falls without.",
}
_STATES = {"compressed": "is all in compression", "cracked": "cracks", "overturns": "lifts, and the pier overturns"}


def verdict(found: Assessment) -> str:
    """safe, or a key of `_HEADLINES`."""
    given, other = found.given, found.other
    if given.loaded.motion is not None:
        if given.friction and other.loaded.fits:
            return "slides"
        return "overturns" if found.ring.fits and _turns_a_pier(given.loaded.motion) else "falls"
    if given.unloaded is not None and not given.unloaded.fits:
        return "needs its live load"
    holds = other.loaded.fits and (other.unloaded is None or other.unloaded.fits)
    return "safe" if holds else "may slide"


def _turns_a_pier(motion: Floats) -> bool:
    return bool(np.abs(motion[[0, -1], 2]).max() > 1e-9 * np.abs(motion[:, 2]).max())


def summary(masonry: Masonry, found: Assessment, tilt: bool) -> list[str]:
    """The first sentence is the verdict on the whole structure."""
    given, lines = found.given, [_headline(masonry, found)]
    if given.loaded.motion is not None:
        lines.append(f"It falls with {_giving(masonry, given.loaded.motion)}.")
    if found.thrusts and (verdict(found) != "safe" or _range(found.thrusts) != _range(found.on_piers or found.thrusts)):
        lines.append(f"On firm abutments, the thrust of the ring is {_range(found.thrusts)}.")
    whose = "The geometric safety factor" if masonry.pier is None else "The geometric safety factor of the ring alone"
    if found.share is None:
        margin = f"{whose} has no bound: the centre line is a line of thrust, or a straight one fits."
    else:
        margin = f"{whose} is {number(1 / found.share, 4)}."
    if not found.thrusts:
        lines.append(margin)
    else:
        lines.append(f"{margin} {'A' if found.third.fits else 'No'} line stays within the middle third.")
    if given.loaded.fits and (given.friction or found.other.loaded.fits):
        lines.append(f"A line stays within the cones of friction, for μ = {given.friction or FRICTION:g}.")
    lines += _extremes(masonry, found)
    lines += _live(masonry, found)
    if tilt:
        lines.append(_tilt(masonry, found))
    return lines


def _range(thrusts: dict[str, Limit]) -> str:
    low, high = ("no bound" if limit.value is None else number(limit.value) for limit in thrusts.values())
    return f"from {low} to {high}"


def _headline(masonry: Masonry, found: Assessment) -> str:
    if verdict(found) != "safe":
        return _HEADLINES[verdict(found)]
    if masonry.pier is None:
        return f"Safe: a line of thrust fits. The thrust is {_range(found.thrusts)}."
    extremes = found.thrusts.values()
    bases = [base for limit in extremes if limit.value is not None for base in masonry.bases(limit.line)]
    if any(base.state == "overturns" for base in bases):
        problem = "It can stand on its piers, but not on every line of the ring"
        return f"{problem}: some overturn a pier. The piers can take a thrust {_range(found.on_piers)}."
    return f"Safe, with its piers: a line of thrust fits down to their bases. The thrust is {_range(found.on_piers)}."


def _giving(masonry: Masonry, motion: Floats) -> str:
    """For example "hinges at joints 3, 12 and 21 and the base of the right pier"."""
    mechanism, count, parts = masonry.mechanism(motion), len(masonry.ring.intrados), []
    bases = {-1: "the base of the left pier", count: "the base of the right pier"}
    for how, joints in (("hinges", list(mechanism.hinges())), ("sliding", mechanism.slips())):
        numbers = [joint - (masonry.pier is not None) for joint in joints]
        inner, places = [joint for joint in numbers if joint not in bases], []
        if inner:
            places.append(wording.named("joint", inner))
        places += [bases[joint] for joint in numbers if joint in bases]
        if places:
            parts.append(f"{how} at {' and at '.join(places)}")
    return ", and ".join(parts) or "a joint pulled open"


def _extremes(masonry: Masonry, found: Assessment) -> Iterator[str]:
    lines = {name: limit.line for name, limit in found.thrusts.items() if limit.value is not None}
    for name, line in lines.items():
        hinges = wording.series(f"{joint} ({side})" for joint, side in line.hinges)
        tie = f" The tie takes {number(tie_force(masonry.ring, line))}." if masonry.tied else ""
        leaning = f"The force leans up to {line.angles.max():.1f}° on a joint."
        yield f"At the {name} thrust, the hinges are at joints {hinges}. {leaning}{tie}"
    for name, line in lines.items() if masonry.pier is not None else ():
        worst = max(masonry.bases(line), key=lambda base: (base.state == "overturns", base.stresses[1]))
        low, high = map(number, worst.stresses)
        yield f"At the {name} thrust, the base of a pier has stresses from {low} to {high}, and {_STATES[worst.state]}."


def _live(masonry: Masonry, found: Assessment) -> Iterator[str]:
    collapse = found.given.collapse
    if collapse is not None and collapse.motion is not None:
        times = number(collapse.line.factor, 4)
        yield f"It collapses at {times} times the live load, with {_giving(masonry, collapse.motion)}."
    elif collapse is not None:
        yield "No factor on the live load brings it down, short of crushing."
    elif found.given.unloaded is not None:
        yield "It does not stand without the live load."


def _tilt(masonry: Masonry, found: Assessment) -> str:
    given, side = found.given, found.given.weaker_side
    if not given.loaded.fits:
        return "It takes no tilt, because it does not stand upright."
    limit = None if side is None else given.tilts[side]
    if limit is None or limit.motion is None:
        return "No sideways acceleration brings it down, short of crushing."
    size, angle = number(limit.line.factor, 3), math.degrees(math.atan(limit.line.factor))
    return f"It falls to the {side} at {size} g, or a tilt of {angle:.1f}°, with {_giving(masonry, limit.motion)}."


def remarks(masonry: Masonry, found: Assessment) -> Iterator[Note]:
    """Warnings, and what the answer assumes."""
    given, other, remedy = found.given, found.other, "Give the true coefficient as friction."
    if verdict(found) == "overturns":
        yield Note("warning", "No line of thrust keeps both piers standing. Widen them, load them, or add a tie.")
    if not given.friction and given.loaded.fits and verdict(found) == "may slide":
        when = " once the live load is off" if other.loaded.fits else ""
        problem = f"Every line of thrust leaves a cone of friction of μ = {FRICTION:g}{when}, so the joints may slide."
        yield Note("warning", f"{problem} {remedy}")
    elif not given.friction:
        limits = [(given.collapse_factor, other.collapse_factor, "times the live load")]
        if given.tilts:
            limits.append((given.acceleration, other.acceleration, "g"))
        for hinging, sliding, unit in limits:
            if sliding is not None and sliding < 0.999 * (math.inf if hinging is None else hinging):
                problem = f"With a friction of μ = {FRICTION:g} it slides sooner, at {number(sliding, 4)} {unit}."
                yield Note("warning", f"{problem} {remedy}")
    least = found.on_piers.get("least")
    if least is not None and least.value is not None and not masonry.tied:
        pushes = least.line.forces[[1, -2]]
        if (np.abs(pushes[:, 0]) > (given.friction or FRICTION) * np.abs(pushes[:, 1])).any():
            problem = "A pier is taken as one block, but the least thrust would slide its top courses."
            yield Note("warning", f"{problem} Bond them, or add a tie.")
    moved = [f"loads[{index}] at {wording.point(at.point)}" for index, at in enumerate(masonry.places) if at.moved]
    if moved:
        yield Note("info", f"A load off the masonry acts where its line first meets it: {wording.series(moved, 4)}.")
    shared = [f"loads[{index}]" for index, at in enumerate(masonry.places) if len(at.blocks) > 1]
    if shared:
        yield Note("info", f"A load on a joint is shared by the stones on both sides: {wording.series(shared, 4)}.")
    if given.friction:
        yield Note("info", "Where sliding governs, a line of thrust shows that the arch can stand, not that it will.")
    if len(masonry.ring.intrados) < 13:
        yield Note("info", "Only the joints are checked, so a line may leave the arch between them.")
    yield Note("info", "The masonry takes no tension and does not crush. Loads are not factored.")
