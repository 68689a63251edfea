"""Hands each claim about an arch, with its line of thrust or its mechanism, to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats, Ints
from compas_gs.methods.arch import check as theorems
from compas_gs.methods.arch.assessment import SIDES, Assessment, Capacity
from compas_gs.methods.arch.check_loads import Blocks, GivenArch
from compas_gs.methods.arch.thrust import BRACKET, THICKEST, THINNEST, Fit, Limit, ThrustLine
from compas_gs.methods.funicular.polygon import Truss
from compas_gs.plain import Entry

THICKNESS = "the geometric safety factor"


def arch_checks(given: GivenArch, answer: Entry, assessment: Assessment) -> Iterator[Check]:
    """`answer` is as it is given out."""
    ring, whole = given.blocks(), given.blocks(piers=True)
    if given.data.get("loads"):
        yield given.placement()
    yield from _capacity(whole, assessment.given, "")
    yield from _capacity(whole._replace(friction=assessment.other.friction), assessment.other, "friction")
    yield from _fit("", ring, ring.dead + ring.live, assessment.ring)
    for blocks, joint, thrusts in ((ring, 0, assessment.thrusts), (whole, 1, assessment.on_piers)):
        for (name, limit), sense in zip(thrusts.items(), (1.0, -1.0)):
            claim = f"the {name} thrust"
            yield from theorems.thrust(claim, blocks, joint, sense, limit.value, _line(limit), limit.motion)
    third = given.blocks(band=1 / 3)
    yield from _fit("the middle third", third, third.dead + third.live, assessment.third)
    yield from _thickness(given, answer["geometric_safety_factor"], assessment.around)
    for entry in answer["piers"]:
        shown = answer[entry["line"]]
        line = assessment.thrusts[entry["line"]].line
        base = theorems.Line(line.points, line.forces, shown.get("tie_force", 0.0))
        yield theorems.pier_base(whole, base, given.depth, entry)


def polygon_check(given: GivenArch, line: ThrustLine, polygon: Truss, node_of: Ints) -> Check:
    """Of the structure that stands for a line of the ring."""
    passing = theorems.Line(line.points, line.forces)
    return theorems.polygon(given.blocks(), passing, polygon.nodes, polygon.forces, node_of.astype(np.intp))


def _line(state: Fit | Limit) -> theorems.Line:
    return theorems.Line(state.line.points, state.line.forces, state.tie)


def _fit(claim: str, blocks: Blocks, loads: Floats, state: Fit) -> Iterator[Check]:
    if state.motion is None:
        yield theorems.stands(claim or "a line of thrust", blocks, loads, _line(state))
    else:
        yield from theorems.falls(claim or "a mechanism", blocks, loads, state.motion)


def _capacity(blocks: Blocks, capacity: Capacity, claim: str) -> Iterator[Check]:
    loads = blocks.dead + blocks.live

    def factor(name: str, fixed: Floats, growing: Floats, limit: Limit) -> Iterator[Check]:
        return theorems.factor(claim or name, blocks, fixed, growing, limit.value, _line(limit), limit.motion)

    yield from _fit(claim, blocks, loads, capacity.loaded)
    if capacity.unloaded is not None:
        yield from _fit(claim or "the load factor", blocks, blocks.dead, capacity.unloaded)
    if capacity.collapse is not None:
        yield from factor("the load factor", blocks.dead, blocks.live, capacity.collapse)
    for side, limit in capacity.tilts.items():
        yield from factor("the tilt", loads, SIDES[side] * blocks.sideways, limit)


def _thickness(given: GivenArch, factor: float | None, around: Sequence[tuple[float, Fit]]) -> Iterator[Check]:
    """A ring a little thicker than the factor says holds a line, and one a little thinner is a mechanism."""
    if factor:
        wanted = [((1 + BRACKET) / factor, True), ((1 - BRACKET) / factor, False)]
    else:
        wanted = [(THINNEST, True) if factor is None else (THICKEST, False)]
    for (share, fits), (_, state) in zip(wanted, around):
        blocks = given.blocks(band=share, share=share)._replace(friction=None)
        yield Check(THICKNESS, float(state.fits != fits), theorems.LIMIT)
        yield from _fit(THICKNESS, blocks, blocks.dead + blocks.live, state)
