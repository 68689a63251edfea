"""The steps of `edit` and `correct`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from compas_gs.core.arrays import Floats, Mask, largest, norms
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.io.sources import Loaded, load
from compas_gs.methods.editing import certify, constraints, form_starts, notes
from compas_gs.methods.editing.form_search import FormSearch
from compas_gs.methods.editing.operation import CorrectOptions, EditOptions
from compas_gs.methods.editing.reshape import Constraint, Reshaper
from compas_gs.methods.editing.result import Edited
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.modes import elastic_buckling, rigid_bar_modes, verdict
from compas_gs.methods.stability.routes import turned
from compas_gs.methods.truss.result import Settings, Solution
from compas_gs.methods.truss.run import settings_of, solved
from compas_gs.model.model import Model, Prescribed
from compas_gs.notes import Note
from compas_gs.operation.common import StructureOptions
from compas_gs.planar.figure import ForceFigure, Spaces
from compas_gs.statics.analysis import Analysis, load_states
from compas_gs.statics.independent import holding
from compas_gs.statics.state import pulls_of
from compas_gs.statics.structure import Structure


class _Start(NamedTuple):
    """The two figures from which a form is reshaped. `values` and `unknown` have an entry for each member."""

    structure: Structure
    spaces: Spaces
    values: Floats
    unknown: Mask
    origin: Floats
    """Of Cremona's force diagram."""


def run_edit(source: object, options: EditOptions) -> Edited:
    if not isinstance(source, Solution) or any(map(options.get, StructureOptions.__annotations__)):
        loaded = load(source, options)
        with loaded.explaining():
            source = solved(loaded, settings_of(loaded, options))
    state, figure, settings = source._state, source._planar(), source._settings
    if len(source._analysis.states) > 1:
        settings = settings._replace(case=source.case)
    origin = figure.points[figure.spaces.dual.root]
    origin = -turned(origin) if figure.perpendicular else origin
    start = _Start(state.structure, figure.spaces, state.values, state.unknown, origin)
    return _edited(source._loaded, settings, start, options)


def run_correct(source: object, options: CorrectOptions) -> Edited:
    loaded = load(source, options, meshes=True)
    model, settings = loaded.model, settings_of(loaded, options)
    with loaded.explaining():
        if model.dimension != 2:
            raise InputError("not_planar", "Only a 2D sketch can be corrected, and this one has 3 coordinates.")
        if not len(model.bars):
            raise InputError("no_structure", "The sketch has only external forces, so there is no shape to correct.")
        factors, *others = load_states(model, settings.case).values()
        if others:
            raise InputError("unknown_case", "A shape suits one set of loads. Name the case or combination in `case`.")
        structure = Structure(model)
        start = _Start(structure, Spaces(structure), *form_starts.first_guess(structure, factors), np.zeros(2))
        return _edited(loaded, settings, start, cast(EditOptions, options), is_sized=bool(structure.known.any()))


def _edited(loaded: Loaded, settings: Settings, start: _Start, options: EditOptions, is_sized: bool = True) -> Edited:
    """The form that meets the options, solved afresh. Unless it `is_sized`, its largest force is prescribed."""
    structure, spaces, given, remarks = start.structure, start.spaces, start.structure.model, loaded.notes
    factors = next(iter(load_states(given, settings.case).values()))
    sets_forces = bool(options.get("points") or options.get("target_forces"))
    reshaper, unknowns, met = _reshaped(start, options, sets_forces, settings.maxwell)
    nodes, points, values = reshaper.split(unknowns)
    model, forces = _moved(given, nodes), values[: len(given.bars)]
    if options.get("free_loads"):
        vectors = structure.external_vectors(structure.frame, values)[0].tolist()
        loads = (load._replace(force=tuple(v), direction=None, case=None) for load, v in zip(model.loads, vectors))
        model, settings = replace(model, loads=tuple(loads), combinations={}), settings._replace(case=None)
    prescribed = [item.bar for item in given.prescribed]
    if not is_sized:
        prescribed, remarks = [int(np.abs(forces).argmax())], [*remarks, notes.UNSIZED]
    model = replace(model, prescribed=tuple(Prescribed(bar, float(forces[bar])) for bar in prescribed))
    analysis, cautions = _analysed(model, settings.case, forces, sets_forces)

    state, points = analysis.state, turned(points) if settings.maxwell else points
    figure = ForceFigure.of(state, spaces, settings.maxwell)
    figure = replace(figure, points=figure.points + points[spaces.dual.root])
    places = {constraints.force_point(spaces, name): list(place) for name, place in options.get("points", {}).items()}
    missed = []
    for point, place in places.items():
        if (distance := float(np.hypot(*(points[point] - place)))) > 1e-10 * largest(figure.points):
            places[point] = (points[point] + 0.0).tolist()
            missed.append(notes.MissedPoint(spaces.labels[point], place, places[point], distance))

    linkage = Linkage(state)
    modes = rigid_bar_modes(linkage, state.forces, 10)
    buckling = [] if model.stiffness is None else elastic_buckling(linkage, state.forces, model.stiffness)
    loaded = replace(loaded, model=state.structure.model, notes=[*remarks, *cautions])
    standing = notes.standing(modes, buckling)
    result = Edited(loaded, settings, analysis, figure, verdict(modes), standing, missed, given, unknowns, met)
    return result._certified(certify.edit_checks(result, {**options, "points": places}, factors, modes, buckling))


def _reshaped(
    start: _Start, options: EditOptions, sets_forces: bool, perpendicular: bool
) -> tuple[Reshaper, Floats, Sequence[Constraint]]:
    """The equations, the unknowns that meet them, and their constraints."""
    structure, spaces, values, unknown, origin = start
    points, root = origin + spaces.dual.integrate(pulls_of(structure, structure.frame, values)), spaces.dual.root
    # A correction minds only the nodes. An edit also keeps the rest of the force diagram as near as it can.
    reshaper = Reshaper(structure, spaces, values, points, 1.0 if sets_forces else 1e-6)
    targets = list(constraints.targets(structure.model, spaces, options, perpendicular))
    holds = [*constraints.held_nodes(structure, options), *constraints.held_forces(structure, values, unknown, options)]
    if not any(target.kind == "point" and target.number == root for target in targets):
        holds.append(Constraint("point", root, points[root].tolist(), ""))
    search = FormSearch(reshaper, targets, holds)
    unknowns = search.best() if sets_forces else search.least_moved()
    if unknowns is None:
        raise notes.conflict(*search.conflicts())
    return reshaper, unknowns, [*targets, *holds]


def _moved(model: Model, nodes: Floats) -> Model:
    """The model at new nodes. Those that moved only by round-off stay."""
    lengths = replace(model, nodes=nodes).lengths
    if (lengths < 1e-4 * model.lengths).any():
        problem = f"The constraints can only be met by shrinking bar {(lengths / model.lengths).argmin()} to nothing."
        raise EquilibriumError("conflict", f"{problem} Ask for less, or give it a length. The model is unchanged.")
    others = model.others.copy()
    others.pop("heights", None)
    unmoved = np.abs(nodes - model.nodes) < 1e-10 * lengths.max(initial=1)
    return replace(model, nodes=np.where(unmoved, model.nodes, nodes), others=others)


def _analysed(model: Model, case: str | None, forces: Floats, sets_forces: bool) -> tuple[Analysis, list[Note]]:
    """The analysis of the new form, which is prestressed if it would not have the `forces` that an edit sets."""
    analysis, cautions = Analysis.of(model, case), []
    if not sets_forces and analysis.structure.model is model:
        forces = analysis.state.forces
    if largest(analysis.state.forces - forces) > 1e-7 * largest(forces):
        model = holding(model, forces)
        analysis = Analysis.of(model, case)
        cautions.append(notes.prestressed([item.bar for item in model.prescribed]))
    total_load = norms(analysis.state.externals[0]).sum()
    if total_load and not model.prescribed and largest(forces) > 10 * total_load:
        cautions.append(notes.NEARLY_FLAT)
    if largest(analysis.state.forces - forces) > 1e-5 * largest(forces) or analysis.structure.model is not model:
        problem = "The constraints lead to a shape that is too near a mechanism to hold its forces."
        raise EquilibriumError("conflict", f"{problem} Ask for less. The model is unchanged.")
    return analysis, cautions
