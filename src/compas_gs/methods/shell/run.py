"""The steps of `shell`."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.errors import CompasGSError, EquilibriumError, InputError
from compas_gs.io.sources import Content, Loaded, reading
from compas_gs.methods.shell import usability
from compas_gs.methods.shell.brief import Brief, net_brief, plan_brief
from compas_gs.methods.shell.certify import checks
from compas_gs.methods.shell.finding import Found, find_net, find_shell
from compas_gs.methods.shell.operation import ShellOptions
from compas_gs.methods.shell.read import shell_data
from compas_gs.methods.shell.result import Request, Shell
from compas_gs.methods.shell.schema import ShellFile
from compas_gs.methods.shell.triangulate import usual_spacing
from compas_gs.methods.truss.result import Solution
from compas_gs.model.validate import validate
from compas_gs.notes import Note
from compas_gs.operation.declare import DECLARED
from compas_gs.plain import Entry
from compas_gs.sheet import Sheet
from compas_gs.sketch.surfaces import visible


def run_shell(source: object, options: ShellOptions) -> Shell:
    with reading(source, True, "shell") as content:
        request, notes = _request(content, options), content.notes
        data, lifts, tension = request
        if "force_densities" in data:
            if lifts or tension:
                raise InputError("invalid_option", "A net has no stress function to lift or to turn over.")
            found = find_net(brief := net_brief(data))
        else:
            brief = plan_brief(data, lifts, tension, notes)
            data = _completed(data, brief, notes)
            try:
                found = find_shell(brief, data)
            except EquilibriumError as error:
                message = "\n".join([error.message, *(note.message for note in notes if note.kind != "repair")])
                raise EquilibriumError(error.code, message, error.details) from None
    notes += [*usability.cautions(brief, found), *usability.approximations(brief, data)]
    notes.append(Note("info", "assumptions", usability.ASSUMPTIONS))
    result = Shell(
        _solution=Solution._of_state(Loaded(found.state.structure.model, notes, {}, content.path), found.state),
        faces=brief.faces,
        force_densities=found.densities,
        heights=None if brief.heights is None else brief.heights * found.scale,
        _scale=found.scale,
        _sensitivity=found.sensitivity,
        _mesh_move=_mesh_move(request._replace(data=data), found),
        _request=request,
        _blend=options.get("blend", 0.25),
    )
    return result._certified(checks(result, data, found.unloaded))


def _request(content: Content, options: ShellOptions) -> Request:
    """An option takes the place of the key of its name, and of the same option of an earlier result."""
    sheet = content.data
    data = shell_data(sheet, visible(sheet), content.notes) if isinstance(sheet, Sheet) else dict(sheet)
    earlier = {name: content.options.get(name) for name in ("lifts", "tension")}
    given = {**DECLARED["shell"].check(earlier), **options}
    if "preset" in given:
        data = {key: value for key, value in data.items() if key not in ("heights", "surface")}
    data.update({key: given[key] for key in given if key in ShellFile.__annotations__})
    if "sculpt" in given:
        data["sculpt"] = [{"at": [x, y], "radius": radius, "by": by} for x, y, radius, by in data["sculpt"]]
    return Request(validate(data, ShellFile), given.get("lifts", {}), given.get("tension", False))


def _completed(data: Entry, brief: Brief, notes: list[Note]) -> Entry:
    """The file with a load and a rise, where it needs them and has none."""
    sized = "heights" in data or "surface" in data
    stretched = sized and "rise" not in data and brief.fixed and np.ptp(brief.levels[brief.fixed]) > 0
    if not (data.keys() & {"area_load", "self_weight", "loads"} or stretched):
        data = {**data, "area_load": 1.0}
        message = "No load is given, so these are the forces under an area load of 1."
        notes.append(Note("warning", "unit_values", message))
    if "rise" not in data and not sized and (data.get("area_load") or data.get("self_weight") or brief.loads):
        data = {**data, "rise": float(np.ptp(brief.model.nodes, axis=0).min()) / 4}
        rise = wording.number(data["rise"])
        notes.append(Note("info", "default_rise", f"No rise is given, so it is a quarter of the width: {rise}."))
    return data


def _mesh_move(request: Request, found: Found) -> float | None:
    """How far the heights are from those on a coarser mesh. It is tried where tension and compression compete."""
    data, lifts, tension = request
    numbered = lifts or data.keys() & {"heights", "supports"} or any("node" in load for load in data.get("loads", []))
    if "boundary" not in data or numbered or found.sensitivity.forces < 1.5:
        return None
    spacing = data.get("spacing") or usual_spacing(shapely.Polygon(data["boundary"], data.get("holes", [])).area)
    with suppress(CompasGSError):
        other = find_shell(plan_brief({**data, "spacing": 1.25 * spacing}, {}, tension, []), data)
        return usability.mesh_move(found.state.frame.nodes, other.state.frame.nodes)
    return None
