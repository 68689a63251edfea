"""Hands a funicular file, and its answer as it is given out, to the independent checks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import equilibrium
from compas_gs.core.arrays import norms
from compas_gs.methods.funicular import check, check_beam
from compas_gs.methods.funicular.polygon import Polygon
from compas_gs.plain import Entry


def structure_check(keys: Entry, limit: float = 1e-6) -> Check:
    """The equilibrium of the structure keys of an answer."""
    externals = [*keys["loads"], *keys["reactions"]]
    at, vectors = ([entry[key] for entry in externals] for key in ("node", "force"))
    return equilibrium(keys["nodes"], keys["bars"], keys["forces"], at, vectors, limit)


def funicular_checks(data: Entry, answer: Entry, polygons: Sequence[tuple[Polygon, Entry]]) -> Iterator[Check]:
    """Each of the polygons comes with the file that has its conditions."""
    loads, points = check.GivenLoads.of(data), np.array(answer["points"])
    for polygon, keys in polygons:
        shape = check.Shape(polygon.points, polygon.forces, polygon.reactions, polygon.peak, polygon.corner_of)
        yield from check.polygon(loads, shape, keys)
    yield structure_check(answer, check.limit_at(points, float(norms(np.diff(points, axis=0)).min())))
    yield check.resultant(loads, answer["resultant"], points)
    if "frame" in data:
        held = answer["redirected"] or answer
        yield check.inside(data["frame"], np.array(held["nodes"]), np.array(held["bars"]))
        if held is not answer:
            yield structure_check(held)
            yield check.same_actions(answer, held)


def beam_checks(data: Entry, answer: Entry) -> Iterator[Check]:
    yield from check_beam.beam(data, answer)
    yield check.resultant(check.GivenLoads.of(data), answer["resultant"], np.array(answer["stations"]))
