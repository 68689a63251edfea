"""Hands each claim about an arch, with its line of thrust or its mechanism, to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats
from compas_gs.methods.arch import check as theorems
from compas_gs.methods.arch.assessment import SIDES, Assessment, Capacity
from compas_gs.methods.arch.check_loads import Blocks, GivenArch
from compas_gs.methods.arch.thrust import BRACKET, THICKEST, THINNEST, Fit, Limit

THICKNESS = "the geometric safety factor"


def arch_checks(data: Mapping[str, Any], answer: Mapping[str, Any], found: Assessment) -> Iterator[Check]:
    """`answer` is as it is given out."""
    given, friction = GivenArch(data, answer["intrados"], answer["extrados"], answer["placed"]), data.get("friction")
    ring, whole = given.blocks(), given.blocks(piers=True)
    if data.get("loads"):
        yield given.placement()
    yield from _capacity(whole, found.given, "")
    yield from _capacity(whole, found.other, "friction")
    yield from _fit("", ring, ring.dead + ring.live, friction, found.ring)
    for blocks, joint, thrusts in ((ring, 0, found.thrusts), (whole, 1, found.on_piers)):
        for (name, limit), sense in zip(thrusts.items(), (1.0, -1.0)):
            claim = f"the {name} thrust"
            yield from theorems.thrust(claim, blocks, friction, joint, sense, limit.value, _line(limit), limit.motion)
    third = given.blocks(band=1 / 3)
    yield from _fit("the middle third", third, third.dead + third.live, friction, found.third)
    yield from _thickness(given, answer["geometric_safety_factor"], found.around)
    for entry in answer["piers"]:
        shown = answer[entry["line"]]
        line = found.thrusts[entry["line"]].line
        base = theorems.Line(line.points, line.forces, shown.get("tie_force", 0.0))
        yield theorems.pier_base(whole, base, given.depth, entry)


def _line(found: Fit | Limit) -> theorems.Line:
    return theorems.Line(found.line.points, found.line.forces, found.tie)


def _fit(claim: str, blocks: Blocks, loads: Floats, friction: float | None, found: Fit) -> Iterator[Check]:
    if found.motion is None:
        yield theorems.stands(claim or "a line of thrust", blocks, loads, friction, _line(found))
    else:
        yield from theorems.falls(claim or "a mechanism", blocks, loads, friction, found.motion)


def _capacity(blocks: Blocks, found: Capacity, claim: str) -> Iterator[Check]:
    loads, friction = blocks.dead + blocks.live, found.friction

    def factor(name: str, fixed: Floats, growing: Floats, limit: Limit) -> Iterator[Check]:
        return theorems.factor(claim or name, blocks, friction, fixed, growing, limit.value, _line(limit), limit.motion)

    yield from _fit(claim, blocks, loads, friction, found.loaded)
    if found.unloaded is not None:
        yield from _fit(claim or "the collapse factor", blocks, blocks.dead, friction, found.unloaded)
    if found.collapse is not None:
        yield from factor("the collapse factor", blocks.dead, blocks.live, found.collapse)
    for side, limit in found.tilts.items():
        yield from factor("the tilt", loads, SIDES[side] * blocks.sideways, limit)


def _thickness(given: GivenArch, factor: float | None, around: Sequence[tuple[float, Fit]]) -> Iterator[Check]:
    """A ring a little thicker than the factor says holds a line, and one a little thinner is a mechanism."""
    if factor:
        wanted = [((1 + BRACKET) / factor, True), ((1 - BRACKET) / factor, False)]
    else:
        wanted = [(THINNEST, True) if factor is None else (THICKEST, False)]
    for (share, fits), (_, found) in zip(wanted, around):
        blocks = given.blocks(band=share, share=share)
        yield Check(THICKNESS, float(found.fits != fits), theorems.LIMIT)
        yield from _fit(THICKNESS, blocks, blocks.dead + blocks.live, None, found)
