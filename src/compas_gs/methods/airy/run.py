"""The steps of `airy`: from any of the four objects to the other three."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from compas_gs import wording
from compas_gs.certificate import certified
from compas_gs.core.arrays import Floats, largest
from compas_gs.core.liftings import Liftings
from compas_gs.core.polarity import poles
from compas_gs.core.surface import Surface
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.io.sources import Loaded
from compas_gs.legacy.derived import as_mesh
from compas_gs.legacy.result import Settings, Solution
from compas_gs.methods.airy.check import conjugate
from compas_gs.methods.airy.projective import Projection
from compas_gs.methods.airy.result import Airy
from compas_gs.model.model import Model
from compas_gs.model.parse import parse_model
from compas_gs.notes import Note
from compas_gs.planar.lifting import default_heights, lift, relifted
from compas_gs.planar.polyhedra import Polyhedron
from compas_gs.statics.analysis import Analysis
from compas_gs.statics.independent import holding

if TYPE_CHECKING:
    from compas.datastructures import Mesh


def run_airy(
    loaded: Loaded,
    settings: Settings,
    polarity: Floats,
    blend: float,
    from_force: bool,
    lifts: dict[int, float],
    transform: Sequence[float] | None,
) -> Airy:
    model = loaded.model
    if model.dimension != 2:
        raise InputError("not_planar", "A stress function needs a 2D structure, and this one has 3 coordinates.")
    if "heights" not in model.others and (model.loads or model.prescribed or "faces" not in model.others):
        if from_force or lifts:
            raise InputError("missing_key", "That option needs a model with 'faces', and without loads. Give a mesh.")
        solution = Solution.of(loaded, settings)
        if transform is not None:
            image = holding(*Projection(transform, solution.nodes).apply(solution._state))
            solution = Solution.of(replace(loaded, model=image), settings._replace(case=None))
        return Airy(solution, polarity, blend)
    if "faces" not in model.others or model.loads or model.prescribed:
        raise InputError(
            "invalid_value", "'heights' give the forces, so they need 'faces', and no loads or prescribed."
        )
    if from_force:
        given = _lifted(loaded, settings, polarity, blend, {})
        loaded = replace(given._solution._loaded, model=_polar_model(given, model))
    airy = _lifted(loaded, settings, polarity, blend, lifts)
    if transform is None:
        return airy
    model = airy._solution._loaded.model
    projection = Projection(transform, airy.nodes)
    others = {**model.others, "heights": projection.heights(np.array(model.others["heights"])).tolist()}
    model = replace(projection.with_nodes(model), others=others)
    return _lifted(replace(airy._solution._loaded, model=model), settings, polarity, blend, {})


def _lifted(loaded: Loaded, settings: Settings, polarity: Floats, blend: float, lifts: dict[int, float]) -> Airy:
    model, notes = loaded.model, list(loaded.notes)
    surface = Surface(model.nodes, model.others["faces"], model.bars)
    liftings = Liftings.of(surface, model.precision())
    if "heights" in model.others:
        heights = np.array(model.others["heights"], float)
    else:
        heights = default_heights(surface, liftings)
        notes.append(Note("warning", "No heights are given, so these are the forces of the lifting nearest to a dome."))
    heights = relifted(heights, liftings, lifts) if lifts else heights
    state, spaces = lift(model, surface, heights)
    if state.structure.model.supports:
        held = wording.named("node", [support.node for support in state.structure.model.supports])
        notes.append(
            Note("info", f"The boundary is not plane, so {held} need reactions, the least that a hoop leaves.")
        )
    model = replace(state.structure.model, others={**model.others, "heights": heights.tolist()})
    settings = settings._replace(case=None)
    analysis = Analysis(state.structure, None, False, state)
    return Airy(
        Solution(replace(loaded, model=model, notes=notes), settings, analysis, spaces),
        polarity,
        blend,
        liftings,
        heights,
    )


def _polar_model(given: Airy, model: Model) -> Model:
    """The form whose force polyhedron is the one given."""
    vertices, faces = given._polyhedra[1]
    if len(given.reactions) or not given.forces.all() or len(faces) != len(given.nodes):
        problem = "No form has this force polyhedron: it must be closed, with a kink along every edge"
        raise EquilibriumError("no_figure", f"{problem} and three edges or more at every vertex.")
    faces = [faces[0][::-1], *faces[1:]]  # With no direction of its own, its largest face is its underside.
    data = {"nodes": vertices[:, :2], "heights": vertices[:, 2], "faces": faces}
    return replace(parse_model(data), name=model.name, units=model.units)


def polar_mesh(mesh: Mesh, matrix: Floats) -> Mesh:
    """A vertex for each face of a closed mesh, and a face for each vertex."""
    graph: Any = mesh
    if not graph.number_of_faces() or not graph.is_closed():
        raise InputError("invalid_faces", "Only a closed mesh has a polar. Close its boundary with a face.")
    number, planes = {face: index for index, face in enumerate(graph.faces())}, []
    for face in number:
        points = np.array(graph.face_coordinates(face), float)
        offsets = points - points.mean(axis=0)
        normal = np.linalg.svd(offsets)[2][-1]
        if largest(offsets @ normal) > 1e-6 * largest(offsets):
            raise EquilibriumError("warped_face", f"No polar: face {face} is not plane. Split it into triangles.")
        planes.append([*normal, -normal @ points.mean(axis=0)])
    faces = [[number[face] for face in graph.vertex_faces(vertex, ordered=True)] for vertex in graph.vertices()]
    points, index = poles(np.array(planes), matrix), {vertex: place for place, vertex in enumerate(graph.vertices())}
    rings = [[index[vertex] for vertex in graph.face_vertices(face)] for face in number]
    certified([conjugate(np.array(graph.vertices_attributes("xyz"), float), rings, points, matrix)])
    return as_mesh(Polyhedron(points, faces))
