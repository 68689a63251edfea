"""The steps of `airy`: from any of the four objects to the other three."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats
from compas_gs.core.liftings import Liftings
from compas_gs.core.polarity import polarity_matrix
from compas_gs.core.surface import Surface
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.io.sources import Loaded, load
from compas_gs.methods.airy.certify import checks
from compas_gs.methods.airy.lifting import default_heights, lift, relifted
from compas_gs.methods.airy.operation import AiryOptions
from compas_gs.methods.airy.polyhedra import airy_planes, force_polyhedron
from compas_gs.methods.airy.projective import Projection
from compas_gs.methods.airy.result import Airy, Liftable
from compas_gs.methods.truss.result import Solution
from compas_gs.methods.truss.run import settings_of, solved
from compas_gs.model.model import Model
from compas_gs.model.parse import parse_model
from compas_gs.notes import Note
from compas_gs.planar.figure import Spaces
from compas_gs.statics.analysis import Analysis, load_states
from compas_gs.statics.independent import holding
from compas_gs.statics.state import State


class _Lifted(NamedTuple):
    """A model with faces and heights, and the forces of their folds."""

    model: Model
    heights: Floats
    state: State
    spaces: Spaces
    liftings: Liftings


def run_airy(source: object, options: AiryOptions) -> Airy:
    loaded = load(source, options, meshes=True, operation="airy")
    model, polarity = loaded.model, polarity_matrix(options.get("quadric") or options.get("polarity", "paraboloid"))
    with loaded.explaining():
        if model.dimension != 2:
            raise InputError("not_planar", "A stress function needs a 2D structure, and this one has 3 coordinates.")
        if "faces" in model.others and not (model.loads or model.prescribed):
            solution, heights, liftable = _from_faces(loaded, options, polarity)
        else:
            solution, heights, liftable = _from_forces(loaded, options), None, None
    planes = airy_planes(solution._state, solution._planar().spaces, heights)
    result = Airy(solution, planes, polarity, options.get("blend", 0.25), liftable)
    return result._certified(checks(result, heights))


def _from_forces(loaded: Loaded, options: AiryOptions) -> Solution:
    """The solution of a form with loads or a prestress, transformed if that is asked for."""
    if "heights" in loaded.model.others:
        message = "'heights' give the forces, so they need 'faces', and no loads or prescribed."
        raise InputError("invalid_value", message)
    if options.get("start") == "force" or "lifts" in options:
        raise InputError("missing_key", "That option needs a model with 'faces', and without loads. Give a mesh.")
    solution = solved(loaded, settings_of(loaded, options))
    if "transform" not in options:
        return solution
    image = holding(*Projection(np.ravel(options["transform"]), solution.nodes).apply(solution._state))
    return solved(replace(loaded, model=image), solution._settings._replace(case=None))


def _from_faces(loaded: Loaded, options: AiryOptions, polarity: Floats) -> tuple[Solution, Floats, Liftable]:
    """The solution whose forces are the folds of a polyhedron, its heights, and how else it can be lifted."""
    model, notes, settings = loaded.model, list(loaded.notes), settings_of(loaded, options)._replace(case=None)
    load_states(model, options.get("case"))
    if options.get("start") == "force":
        model = _polar_model(_lifted(model, {}, notes), polarity)
    lifted = _lifted(model, options.get("lifts", {}), notes)
    if "transform" in options:
        projection = Projection(np.ravel(options["transform"]), lifted.state.frame.nodes)
        others = {**lifted.model.others, "heights": projection.heights(lifted.heights).tolist()}
        lifted = _lifted(replace(projection.with_nodes(lifted.model), others=others), {}, notes)
    model, heights, state, spaces, liftings = lifted
    analysis = Analysis(state.structure, None, False, state)
    solution = Solution._of(replace(loaded, model=model, notes=notes), settings, analysis, spaces)
    basis = liftings.basis() if settings.basis else None
    return solution, heights, Liftable(liftings.independent.tolist(), np.flatnonzero(liftings.alone).tolist(), basis)


def _lifted(model: Model, lifts: Mapping[int, float], notes: list[Note]) -> _Lifted:
    surface = Surface(model.nodes, model.others.get("faces", []), model.bars)
    liftings = Liftings.of(surface, model.precision())
    if "heights" in model.others:
        heights = np.array(model.others["heights"], float)
    else:
        heights = default_heights(surface, liftings)
        message = "No heights are given, so these are the forces of the lifting nearest to a dome."
        notes.append(Note("warning", "default_heights", message))
    heights = relifted(heights, liftings, dict(lifts)) if lifts else heights
    state, spaces = lift(model, surface, heights)
    if held := [support.node for support in state.structure.model.supports]:
        message = f"The boundary is not plane, so {wording.named('node', held)} need reactions"
        notes.append(Note("info", "uneven_boundary", f"{message}, the least that a hoop leaves."))
    model = replace(state.structure.model, others={**model.others, "heights": heights.tolist()})
    return _Lifted(model, heights, state, spaces, liftings)


def _polar_model(given: _Lifted, polarity: Floats) -> Model:
    """The form whose force polyhedron is the one given."""
    model, heights, state, spaces, _ = given
    vertices, faces = force_polyhedron(spaces, airy_planes(state, spaces, heights), polarity)
    if model.supports or not state.forces.all() or len(faces) != len(model.nodes):
        problem = "No form has this force polyhedron: it must be closed, with a kink along every edge"
        raise EquilibriumError("no_figure", f"{problem} and three edges or more at every vertex.")
    faces = [faces[0][::-1], *faces[1:]]  # With no direction of its own, its largest face is its underside.
    data = {"nodes": vertices[:, :2], "heights": vertices[:, 2], "faces": faces}
    return replace(parse_model(data), name=model.name, units=model.units)
