"""The steps of `stability`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from compas_gs.core.arrays import Floats
from compas_gs.errors import InputError
from compas_gs.io.sources import Loaded, load
from compas_gs.methods.stability import certify, notes, prestress
from compas_gs.methods.stability.linkage import Linkage
from compas_gs.methods.stability.modes import elastic_modes, rigid_bar_modes
from compas_gs.methods.stability.operation import StabilityOptions
from compas_gs.methods.stability.response import respond
from compas_gs.methods.stability.result import Stability
from compas_gs.methods.stability.spectrum import is_dense
from compas_gs.methods.truss.result import Solution
from compas_gs.methods.truss.run import settings_of
from compas_gs.model.model import Model
from compas_gs.model.parse import require_index


def run_stability(source: object, options: StabilityOptions) -> Stability:
    loaded = load(source, options, operation="stability")
    for number in [*options.get("restrained", ()), *options.get("added_loads", ())]:
        require_index(number, len(loaded.model.nodes), "node")
    for number in [*options.get("cables", ()), *options.get("length_changes", ())]:
        require_index(number, len(loaded.model.bars), "bar")
    with loaded.explaining():
        return _assessed(loaded, options)


def _assessed(loaded: Loaded, options: StabilityOptions) -> Stability:
    model, settings, restrained = loaded.model, settings_of(loaded, options), _restrained(loaded.model, options)
    cables, shown, search = options.get("cables", ()), options.get("mode", 0), None
    analysis = prestress.analysed(model, settings.case)
    linkage = Linkage(analysis.state, restrained)
    if options.get("search"):
        search, prestressed = prestress.searched(analysis, linkage, cables)
        if prestressed is not None:
            model = prestressed
            analysis = prestress.analysed(model, analysis.shown if len(analysis.states) > 1 else settings.case)
            linkage = Linkage(analysis.state, restrained)
        if search.outcome == "found" and not prestress.serves(linkage, analysis.state.forces, cables):
            search = prestress.Search("inconclusive")
    solution = Solution._of(replace(loaded, model=model), settings, analysis)

    forces, stiffness, count, elastic = solution.forces, model.stiffness, options.get("modes"), None
    lists_all = is_dense(linkage.allowed.shape[1], 0) and linkage.mechanisms <= 200
    modes = rigid_bar_modes(linkage, forces, max(count or (linkage.mechanisms if lists_all else 10), shown + 1))
    if stiffness is not None:
        elastic = elastic_modes(linkage, forces, stiffness, max(count or 3, shown + 1))
    require_index(shown, max(len(modes or elastic or ()), 1), "mode")
    remarks = [*notes.on_forces(forces, search, cables), *notes.on_verdict(analysis, linkage, modes, elastic)]

    disturbance, response = _disturbance(model, linkage, options), (None, None)
    if disturbance is not None:
        words = {mode.verdict for mode in (*modes, *(elastic or ()))}
        if "neutral" in words or disturbance[1][linkage.unused].any():
            remarks.append(notes.NO_RESPONSE)
        else:
            response = respond(linkage, forces, stiffness, *disturbance)
            remarks += notes.on_response(linkage, forces, *response, "unstable" in words)
    animate = options.get("animate", False)
    result = Stability(solution, modes, elastic, search, *response, restrained, remarks, shown, animate)
    return result._certified(certify.checks(result, disturbance))


def _restrained(model: Model, options: StabilityOptions) -> list[int] | None:
    """The nodes that are held in the plane, if the structure may leave it."""
    if not (options.get("out_of_plane") or options.get("restrained")):
        return None
    if model.dimension != 2:
        raise InputError("not_planar", "Only a 2D structure has a plane to leave. Give a 3D one supports instead.")
    return sorted(set(options.get("restrained") or [support.node for support in model.supports]))


def _disturbance(model: Model, linkage: Linkage, options: StabilityOptions) -> tuple[Floats, Floats] | None:
    """The change of each bar's length and the added load on each node, if a response is asked for."""
    stored, given = model.others.get("length_changes", ()), options.get("length_changes", {})
    if not (stored or given or options.get("added_loads")):
        return None
    changes, loads = np.zeros(len(model.bars)), np.zeros_like(linkage.frame.nodes)
    for entry in stored:
        changes[entry["bar"]] += entry["change"]
    changes[list(given)] = list(given.values())
    for node, force in options.get("added_loads", {}).items():
        if len(force) not in (model.dimension, loads.shape[1]):
            raise InputError("invalid_option", f"The added load on node {node} needs {loads.shape[1]} components.")
        loads[int(node), : len(force)] += force
    return changes, loads
