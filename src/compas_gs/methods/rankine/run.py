"""The steps of `rankine`: from cells, bars, a stress function or force cells to the reciprocal pair."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import largest, norms
from compas_gs.errors import InputError
from compas_gs.io.sources import Loaded
from compas_gs.methods.rankine.cells import Complex, planarised
from compas_gs.methods.rankine.certify import checks
from compas_gs.methods.rankine.forms import Forms, form_of
from compas_gs.methods.rankine.from_form import lifting_of, unit_self_stress
from compas_gs.methods.rankine.lifted import Lifted, along_motion, realised
from compas_gs.methods.rankine.operation import RankineOptions
from compas_gs.methods.rankine.read import read_cells
from compas_gs.methods.rankine.result import Rankine, StressFunction
from compas_gs.methods.truss.result import Settings, Solution
from compas_gs.methods.truss.run import settings_of
from compas_gs.model.model import Model, Prescribed
from compas_gs.model.parse import check_geometry, require_index
from compas_gs.notes import Note
from compas_gs.statics.analysis import Analysis, load_states
from compas_gs.statics.independent import holding
from compas_gs.statics.remarks import remarks
from compas_gs.statics.state import State


def run_rankine(source: object, options: RankineOptions) -> Rankine:
    loaded = read_cells(source, options)
    with loaded.explaining():
        result = _result(loaded, options)
    return result._certified(checks(result))


def _result(loaded: Loaded, options: RankineOptions) -> Rankine:
    notes, case, blend = list(loaded.notes), settings_of(loaded, options).case, options.get("blend", 0.2)
    model = _moved(loaded.model, options)
    load_states(model, case)
    model, cells = _with_cells(model, options, notes)
    lifted, forms, coned, stages = None, None, None, []
    if options.get("start") == "force":
        if cells is None or options.keys() & {"lifts", "transform", "motion"}:
            message = "`start='force'` needs cells, and takes no `lifts`, `transform` or `motion`."
            raise InputError("invalid_option", message)
        forms = Forms.of(cells, model.precision())
        reciprocal = form_of(model, cells, forms, options.get("tension", False), notes)
    else:
        analysis = _analysis(model, case, notes)
        model, lifted, coned = lifting_of(model, cells, analysis and analysis.state, options, notes)
        if lifted is None:
            analysis = analysis or unit_self_stress(model, notes)
            given = Loaded(analysis.structure.model, notes, {}, loaded.path)
            shown = analysis.shown if case or len(analysis.states) > 1 else None
            alone = Analysis(analysis.structure, shown, False, analysis.state)
            return Rankine(Solution._of(given, Settings(shown), alone), None, None, None, coned, [], blend)
        reciprocal = realised(model, lifted)
    if (misfit := reciprocal.misfit()) > 1e-6:
        problem = f"The cells are not quite exact: the areas miss the forces by up to {misfit:.1g} of the largest."
        notes.append(Note("warning", "inexact_cells", f"{problem} The form was adjusted until its forces balance."))
    if lifted is not None and "motion" in options:
        start, model = lifted, reciprocal.state.structure.model
        for share in (0.0, options["motion"] / 2, options["motion"]):
            lifted = along_motion(start, share)
            reciprocal = realised(model, lifted)
            stages.append((share, reciprocal))
    solution = Solution._of_state(Loaded(_model_of(reciprocal.state), notes, {}, loaded.path), reciprocal.state)
    function = lifted and _stress_function(lifted, options.get("basis", False))
    return Rankine(solution, reciprocal, function, forms, coned, stages, blend)


def _moved(model: Model, options: RankineOptions) -> Model:
    if model.dimension != 3:
        raise InputError("wrong_kind", "A Rankine diagram needs a 3D structure. For a 2D one, use solve or airy.")
    nodes = model.nodes.copy()
    for node, position in options.get("nodes", {}).items():
        if len(position) != 3:
            raise InputError("bad_index", "`nodes` needs a node and three coordinates.")
        nodes[require_index(node, len(nodes), "node")] = position
    check_geometry(model := replace(model, nodes=nodes))
    return model


def _with_cells(model: Model, options: RankineOptions, notes: list[Note]) -> tuple[Model, Complex | None]:
    """The model, planarised if that is asked for, and its cells, which have plane faces and no gap."""
    if "cells" not in model.others:
        return model, None
    cells = Complex(model.nodes, model.others["cells"])
    if options.get("planarise") and largest(cells.faces.planes(model.nodes)[2][:, 0]) > model.round_off:
        moves = norms((nodes := planarised(cells)) - model.nodes)
        moved = f"{wording.count(int((moves > 1e-9 * moves.max()).sum()), 'node')}, by at most {moves.max():.3g}"
        notes.append(Note("warning", "planarised", f"To make the faces plane, moved {moved} (node {moves.argmax()})."))
        model, cells = replace(model, nodes=nodes), Complex(nodes, cells.cells)
    cells.require_plane_faces(model.precision())
    cells.require_no_gap()
    return model, cells


def _analysis(model: Model, case: str | None, notes: list[Note]) -> Analysis | None:
    """That of `solve`, if loads or a prestress give the forces."""
    if not (model.loads or model.prescribed):
        return None
    if "heights" in model.others:
        raise InputError("invalid_value", "'heights' give the forces, so the model takes no loads or prescribed.")
    analysis = Analysis.of(model, case)
    notes += remarks(analysis)
    return analysis


def _model_of(state: State) -> Model:
    """A model that gives these forces again: by its heights, or else by prescribing bars."""
    model = state.structure.model
    if "heights" in model.others or model.prescribed:
        return model
    if len(model.bars) <= 600:
        return holding(model, state.forces)
    return replace(model, prescribed=tuple(map(Prescribed, range(len(model.bars)), state.forces.tolist())))


def _stress_function(lifted: Lifted, with_basis: bool) -> StressFunction:
    polytope, heights = lifted.polytope, lifted.heights
    corners = polytope.groups.corners[np.cumsum(polytope.groups.sizes) - 1]
    return StressFunction(
        nodes=polytope.nodes,
        bars=polytope.bars,
        cells=polytope.complex.cells,
        heights=heights,
        forces=lifted.forces,
        force_heights=np.einsum("ij,ij->i", polytope.points(heights), polytope.nodes[corners]) - heights[corners],
        real=lifted.real,
        counts=polytope.counts,
        independent=polytope.liftings.independent,
        basis=polytope.liftings.basis() if with_basis else None,
    )
