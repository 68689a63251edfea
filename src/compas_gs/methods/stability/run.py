"""The steps of `stability`, and what the reader must be told."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.errors import InputError
from compas_gs.io.sources import Loaded
from compas_gs.legacy.result import Settings, Solution
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.modes import elastic_modes, rigid_bar_modes, verdict
from compas_gs.methods.stability.prestress import (
    analysed,
    coarse_verdict,
    serves,
    slack_cables,
    with_prestress,
    without_densities,
)
from compas_gs.methods.stability.response import respond
from compas_gs.methods.stability.result import Stability
from compas_gs.methods.stability.search import Search, find_prestress
from compas_gs.methods.stability.spectrum import is_dense
from compas_gs.model.parse import require_index
from compas_gs.notes import Note
from compas_gs.planar.figure import Spaces
from compas_gs.statics.analysis import Analysis
from compas_gs.statics.independent import holding, self_stress_basis
from compas_gs.statics.remarks import UNDRIVEN, UNLOADED

_SEARCHED = {
    "found": Note("warning", "These forces include the prestress that the search found. The model now prescribes it."),
    "none": Note("warning", "The search found no self-stress that makes it stable, with any named cables taut."),
    "needless": Note("info", "There was no need to search: the forces serve as they are."),
    "inconclusive": Note(
        "warning", "The search is inconclusive: it found no stabilising self-stress, nor ruled one out."
    ),
}


class Questions(NamedTuple):
    """The options of `stability`."""

    out_of_plane: bool
    restrained: Sequence[int]
    search: bool
    cables: Sequence[int]
    length_changes: Mapping[int, float]
    added_loads: Mapping[str, Sequence[float]]
    modes: int | None
    mode: int
    animate: bool


def run_stability(loaded: Loaded, settings: Settings, asked: Questions) -> Stability:
    model, restrained, found = loaded.model, None, None
    for number in [*asked.restrained, *asked.added_loads]:
        require_index(number, len(model.nodes), "node")
    for number in [*asked.cables, *asked.length_changes]:
        require_index(number, len(model.bars), "bar")
    if asked.out_of_plane or asked.restrained:
        if model.dimension != 2:
            raise InputError("not_planar", "Only a 2D structure has a plane to leave. Give a 3D one supports instead.")
        restrained = sorted(set(asked.restrained or [support.node for support in model.supports]))
    analysis = analysed(model, settings.case)
    linkage = Linkage(analysis.state, restrained)
    if asked.search and serves(linkage, analysis.state.forces, asked.cables):
        found = Search("needless")
    elif asked.search:
        state, states = analysis.state, self_stress_basis(analysis.structure)[1][:, : len(model.bars)]
        found = find_prestress(linkage, states, asked.cables, state.forces if state.externals[0].any() else None)
        forces = None if found.forces is None else with_prestress(linkage, state, found.forces, asked.cables)
        if forces is not None:
            model = holding(without_densities(analysis.structure.model), forces)
            analysis = analysed(model, analysis.shown if len(analysis.states) > 1 else settings.case)
            linkage = Linkage(analysis.state, restrained)
        if found.outcome == "found" and not serves(linkage, analysis.state.forces, asked.cables):
            found = Search("inconclusive")
    spaces = Spaces(analysis.structure) if model.dimension == 2 else None
    solution = Solution(replace(loaded, model=model), settings, analysis, spaces)
    every = is_dense(linkage.allowed.shape[1], 0) and linkage.mechanisms <= 200
    count = asked.modes or (linkage.mechanisms if every else 10)
    modes = rigid_bar_modes(linkage, solution.forces, max(count, asked.mode + 1))
    elastic = None
    if model.stiffness is not None:
        elastic = elastic_modes(linkage, solution.forces, model.stiffness, max(asked.modes or 3, asked.mode + 1))
    require_index(asked.mode or 0, max(len(modes or elastic or ()), 1), "mode")
    result = Stability(solution, linkage, modes, elastic, found, asked.mode, asked.animate)
    notes = [*_remarks(result, analysis, linkage, restrained, asked), *_respond(result, linkage, asked)]
    kept = (note for note in solution.notes if note != UNLOADED and UNDRIVEN not in note.message)
    result.notes = sorted([*notes, *kept], key=lambda note: note.kind != "warning")
    return result


def _remarks(
    result: Stability, analysis: Analysis, linkage: Linkage, restrained: list[int] | None, asked: Questions
) -> Iterator[Note]:
    model, found = analysis.structure.model, result.search
    if found is not None:
        yield _SEARCHED[found.outcome]
    if not result.forces.any():
        more = "" if asked.search else ", or try --search"
        yield Note(
            "warning", f"The structure carries no force, so nothing stiffens it. Give loads or a prestress{more}."
        )
    slack = slack_cables(result.forces, asked.cables)
    if slack:
        yield Note("warning", f"Not in tension: {wording.named('cable', slack)}. The verdict takes cables as bars.")
    if result.elastic_modes and verdict(result.elastic_modes) == "unstable" != result.verdict:
        yield Note("warning", "With the given EA the structure is unstable: the bars stretch enough to let it buckle.")
    if linkage.rigid.size and result.loads.any():
        yield Note("warning", "It has no supports, so whether its loads turn it over as a whole is not checked.")
    if result.verdict in ("rigid", "stable"):
        word, tolerance = coarse_verdict(analysis, restrained) or ("", 0.0)
        if word in ("neutral", "unstable"):
            problem = f"A near miss: if the nodes are only as exact as {tolerance:.2g}, the structure is {word}."
            yield Note("warning", f"{problem} Give the --tolerance of the drawing.")
    for index, support in enumerate(model.supports):
        if support.type == "column" and not support.length and result.reactions[index].any():
            yield Note(
                "warning", f"Support {index} is a column without a length, so its leaning is left out. Give one."
            )
    if len(analysis.states) > 1:
        cases = {
            name: verdict(rigid_bar_modes(Linkage(state, restrained), state.forces, 1))
            for name, state in analysis.states.items()
        }
        others = [f"{word} under {wording.quoted(name)}" for name, word in cases.items() if word != result.verdict]
        rest = f"It is {wording.series(others)}." if others else "It is the same under the other cases."
        yield Note("warning" if others else "info", f"The verdict is for {wording.quoted(analysis.shown)}. {rest}")
    if restrained is not None:
        yield Note("info", f"Held in the plane: {wording.named('node', restrained) if restrained else 'no node'}.")
    elif model.dimension == 2:
        yield Note("info", "Only motion in the plane is checked. Add --out-of-plane for the rest.")
    yield Note("info", "Loads keep their size and direction. The buckling of a bar between its ends is not checked.")


def _respond(result: Stability, linkage: Linkage, asked: Questions) -> Iterator[Note]:
    """Sets the result's response, if one is asked for and there is one."""
    model = result._solution._structure.model
    changes, loads = np.zeros(len(model.bars)), np.zeros_like(linkage.frame.nodes)
    for entry in model.others.get("length_changes", ()):
        changes[entry["bar"]] += entry["change"]
    changes[list(asked.length_changes)] = list(asked.length_changes.values())
    for node, force in asked.added_loads.items():
        if len(force) not in (model.dimension, loads.shape[1]):
            raise InputError("invalid_option", f"The added load on node {node} needs {loads.shape[1]} components.")
        loads[int(node), : len(force)] += force
    if not (model.others.get("length_changes") or asked.length_changes or asked.added_loads):
        return
    words = {mode.verdict for mode in (*result.modes, *(result.elastic_modes or ()))}
    if "neutral" in words or loads[linkage.unused].any():
        yield Note("warning", "There is no response to give: a mechanism has no stiffness, so it can move freely.")
        return
    result.displacements, result.force_changes = respond(linkage, result.forces, model.stiffness, changes, loads)
    result._disturbance = changes, loads
    after = result.forces + result.force_changes
    slack = np.flatnonzero((result.forces > 1e-9 * largest(after)) & (after < 0)).tolist()
    if slack:
        yield Note(
            "warning", f"The response takes the tension out of {wording.named('bar', slack)}. A cable goes slack."
        )
    if "unstable" in words:
        yield Note("warning", "The response is an equilibrium, but an unstable one: the structure will not stay there.")
    if _turning(linkage, result.displacements) > 0.1:
        yield Note("warning", "The response is of first order, and these displacements are too large for it.")


def _turning(linkage: Linkage, motion: Floats) -> float:
    return largest(norms(linkage.apart(motion)) / linkage.lengths)
