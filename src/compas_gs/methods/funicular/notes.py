"""The notes on a funicular and on a beam."""

from __future__ import annotations

from collections.abc import Iterator

from compas_gs import wording
from compas_gs.core.arrays import norms
from compas_gs.methods.funicular.beam import GYRATION, Beam
from compas_gs.methods.funicular.curve import Curve
from compas_gs.methods.funicular.loading import factors_of
from compas_gs.notes import Note
from compas_gs.plain import Entry

_MISSED = "The option takes the place of the middle point, which the funicular now misses."
MIDDLE_POINT = Note("warning", "middle_point_replaced", _MISSED)
_TOO_SHALLOW = "The redirected forces are many times the thrust, because struts and ties have too little depth."
SHALLOW = Note("warning", "shallow_redirection", f"{_TOO_SHALLOW} Widen the outline, or give less `cover`.")


def factor_notes(data: Entry) -> Iterator[Note]:
    kinds = {entry.get("kind") for key in ("loads", "line_loads", "area_loads") for entry in data.get(key, [])}
    factors = factors_of(data)
    if "self_weight" in data and factors["dead"]:
        kinds.add("dead")
    used = [f"{factor:g} on {kind} loads" for kind, factor in factors.items() if kind in kinds and factor != 1]
    if used:
        rest = " Loads without a kind are taken as they are." if None in kinds else ""
        yield Note("info", "factored_loads", f"These are design forces, with factors of {wording.series(used)}.{rest}")


def curve_notes(curve: Curve, data: Entry) -> Iterator[Note]:
    if not curve.runs_on:
        problem = "The polygon doubles back, or passes the third point only with the line of a segment."
        yield Note("warning", "doubles_back", f"{problem} It is a line of thrust, but no shape for an arch or a cable.")
    if curve.flat:
        problem = "The shape is nearly flat, so its forces are very sensitive."
        yield Note("warning", "nearly_flat", f"{problem} Give it more depth.")
    pole = -curve.polygon.reactions[0]
    if "pole" in data and norms(pole - data["pole"]) > 1e-6 * curve.polygon.peak:
        moved = f"it was moved along the load line to {wording.point(pole)}"
        yield Note("warning", "pole_moved", f"The funicular of that pole would miss the last point, so {moved}.")


def beam_notes(beam: Beam) -> Iterator[Note]:
    length = float(norms(beam.axis[1:] - beam.axis[:-1]).sum())
    if beam.moved > 1e-7 * length:
        how = f"Supports and hinges were moved by up to {wording.number(beam.moved, 2)}"
        yield Note("repair", "moved_onto_axis", f"{how} onto the axis, whose members are taken as straight.")
    if beam.degree:
        problem = f"The supports are indeterminate to degree {beam.degree}."
        how = "The closing string is placed by elasticity, for equal EI, no stretching and supports that do not settle."
        yield Note("warning", "settled_by_elasticity", f"{problem} {how}")
    if beam.movable:
        problem = "The supports hold these loads, but other loads could move the beam."
        yield Note("warning", "undriven_mechanism", problem)
    if beam.stretched_moment is not None:
        problem = "These moments may be far too small: a nearly straight member acts as a flat arch or a taut string."
        radius, moment = wording.number(GYRATION * length, 2), wording.number(beam.stretched_moment, 3)
        effect = f"If it stretches, with a radius of gyration of {radius}, they reach {moment}."
        yield Note("warning", "flat_arch", f"{problem} {effect} If it is meant to be straight, give more digits.")
