"""The result of `shell`, and its steps."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import shapely

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.core.arrays import Floats, largest, norms
from compas_gs.core.kinks import kink_forces
from compas_gs.core.polarity import polarity_matrix
from compas_gs.drawing import panels
from compas_gs.drawing.objects import bar_items, mesh_item
from compas_gs.drawing.shapes import Drawing
from compas_gs.errors import CompasGSError, EquilibriumError, InputError
from compas_gs.io.sources import Loaded, reading
from compas_gs.legacy import report as text
from compas_gs.legacy.contents import Contents
from compas_gs.legacy.derived import Derived, as_mesh
from compas_gs.legacy.figures import SolveFiles
from compas_gs.legacy.result import Settings, Solution
from compas_gs.methods.airy.objects import stress_function_items
from compas_gs.methods.airy.result import Airy, AiryFiles
from compas_gs.methods.shell import check as checks
from compas_gs.methods.shell import usability
from compas_gs.methods.shell.analysis import Found, find_net, find_shell
from compas_gs.methods.shell.brief import Brief, net_brief, plan_brief
from compas_gs.methods.shell.heights import to_plane
from compas_gs.methods.shell.read import shell_data
from compas_gs.methods.shell.schema import ShellFile
from compas_gs.methods.shell.triangulate import usual_spacing
from compas_gs.model.validate import validate
from compas_gs.notes import Note
from compas_gs.planar.lifting import state_of
from compas_gs.planar.polyhedra import Polyhedron
from compas_gs.report import Block, Paragraph
from compas_gs.sheet import Sheet
from compas_gs.statics.analysis import Analysis

if TYPE_CHECKING:
    from compas.datastructures import Mesh


class _Asked(NamedTuple):
    """The shell file with the options and the defaults put in, and what else shapes the stress function."""

    data: dict[str, Any]
    lifts: Mapping[int, float]
    tension: bool


class Shell(Derived):
    """A shell or a net in equilibrium, with axial forces only."""

    def __init__(self, loaded: Loaded, asked: _Asked, brief: Brief, found: Found, blend: float) -> None:
        super().__init__(Solution.of_state(loaded, found.state, Settings()))
        self._asked, self._brief, self._found, self._blend = asked, brief, found, blend
        self.faces = brief.faces
        measured, remeshed = found.sensitivity, _remeshed(asked, found)
        self.sensitivity: dict[str, Any] = {
            "usable": not usability.faults(brief, found),
            **{key: getattr(measured, key) for key in ("tolerance", "move", "forces", "loads")},
            "mesh": remeshed,
        }
        """How far the shape moves when its input changes. docs/shells.md explains the keys."""
        self.force_densities: Floats = found.densities
        self.heights: Floats | None = None if brief.heights is None else brief.heights * found.scale
        """The stress function at each node, as scaled. None for a net."""

    @cached_property
    def mesh(self) -> Mesh:
        """The shell as a COMPAS mesh."""
        return as_mesh(Polyhedron(self.nodes, self.faces))

    @cached_property
    def airy(self) -> Airy | None:
        """The plan with its horizontal forces, as `airy` gives it. None for a net."""
        surface = self._brief.surface
        if surface is None or self.heights is None:
            return None
        forces, reactions = kink_forces(surface, surface.fit(self.heights)[0], self._brief.is_fixed)
        held = np.flatnonzero(norms(reactions) > 1e-9 * largest(forces))
        state, spaces = state_of(self._brief.model, surface, forces, held, reactions[held])
        loaded = replace(self._solution._loaded, model=state.structure.model)
        solution = Solution(loaded, Settings(), Analysis(state.structure, None, False, state), spaces)
        return Airy(solution, polarity_matrix("paraboloid"), self._blend, None, self.heights)

    def to_dict(self) -> dict[str, Any]:
        heights = {} if self.heights is None else {"heights": self.heights.tolist()}
        found = {"faces": self.faces, "force_densities": self.force_densities.tolist(), **heights}
        return {**self._answer(), **found, "sensitivity": self.sensitivity}

    def _checks(self) -> Iterator[Check]:
        yield from super()._checks()
        (data, lifts, tension), model = self._asked, self._solution._structure.model
        loaded, held = (np.array([entry.node for entry in entries], int) for entries in (model.loads, model.supports))
        answer = checks.Answer(
            self.nodes,
            self.bars.astype(np.intp),
            self.forces,
            self.force_densities,
            self.faces,
            loaded,
            self.loads,
            held,
        )
        yield from checks.loads(data, answer, data.get("area_load", 0.0))
        yield from checks.supports(data, answer)
        yield from checks.force_densities(data, answer)
        if self.heights is None:
            return
        wanted = None
        if "heights" in data and not data.get("sculpt"):
            wanted = np.array([lifts.get(node, height) for node, height in enumerate(data["heights"])], float)
            wanted = -wanted if tension else wanted
        yield from checks.plan(data, answer)
        yield from checks.stress_function(answer, self.heights, wanted)
        if "rise" in data and self._found.unloaded is not None:
            yield from checks.rise(answer, self._found.unloaded, data["rise"])

    def _summary(self) -> str:
        low, high = (wording.number(float(level), 4) for level in (self.nodes[:, 2].min(), self.nodes[:, 2].max()))
        thrust = wording.number(largest(norms(self.reactions[:, :2].round(9))), 4)
        verdict = "" if self.sensitivity["usable"] else "The shape is too sensitive to use. "
        return f"{verdict}Heights from {low} to {high}. {self._signs()} Largest horizontal reaction: {thrust}."

    def _sensitivity(self) -> str:
        measured, remeshed = self._found.sensitivity, self.sensitivity["mesh"]
        shares = (measured.forces * measured.size / 100, measured.loads * measured.size / 100)
        tolerance, move, forces, loads = (wording.number(value, 2) for value in (*measured[:2], *shares))
        found = (
            f"Sensitivity: a node moves by up to {move} if the given nodes are off by the tolerance of {tolerance}, "
            f"by {forces} if the forces are off by 1%, and by {loads} if the loads are."
        )
        if remeshed is None:
            return found
        found += f" With a spacing a quarter larger, the heights differ by up to {wording.number(remeshed, 2)}"
        if remeshed > usability.SPIKE * measured.size:
            found += ", so the shape is that of these bars, and not of a smooth shell"
        return found + "."

    def report(self, rows: int | None = 40) -> list[Block]:
        solution = self._solution
        heading = text.heading(solution._loaded.title, solution._structure.model)
        return [
            heading,
            Paragraph(self._summary()),
            Paragraph(self._sensitivity()),
            *text.forces(solution, rows and min(rows, 12)),
            *text.closing(solution, rows, self),
        ]

    def _contents(self) -> Contents:
        return _ShellFiles(self)


class _ShellFiles(SolveFiles):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell._solution)
        self._shell = shell

    def drawing(self) -> Drawing:
        shell = self._shell
        painter = panels.bars_painter(shell.nodes, shell.bars, shell.forces, shell.faces, shell._brief.fixed)
        shown = [("Shell, axonometric" if shell.airy else "Net, axonometric", painter)]
        if shell.airy is None:
            shown.append(
                ("Plan", panels.bars_painter(shell.nodes[:, :2], shell.bars, shell.forces, (), shell._brief.fixed))
            )
        else:
            stress, polar, minkowski, form, force = AiryFiles(shell.airy).panels()
            shown += [stress, polar, minkowski, ("Plan, with the horizontal forces", form[1]), force]
        captions = [shell._sensitivity(), *self._captions()]
        return panels.panel_plate(self._solution._loaded.title, shell._summary(), shown, captions, False)

    def sheet(self) -> Sheet:
        shell, airy = self._shell, self._shell.airy
        items = [mesh_item(shell.nodes, shell.faces, "Shell")] if shell.faces else []
        items += bar_items(shell.nodes, shell.bars, shell.forces, "Shell bars")
        if airy is not None:
            items += stress_function_items(shell._brief.model, airy._polyhedra, airy._minkowski, airy._blend, None)
        return Sheet(items, self._model.precision(), self._model.units.get("length"))


def run_shell(source: Any, given: Mapping[str, Any], lifts: Mapping[int, float], tension: bool, blend: float) -> Shell:
    """`given` holds the options that stand for keys of the shell file, and win over it."""
    with reading(source, meshes=True) as (content, notes, path, _):
        data = shell_data(content, notes) if isinstance(content, Sheet) else dict(content)
        if "preset" in given:
            data = {key: value for key, value in data.items() if key not in ("heights", "surface")}
        data = validate({**data, **given}, ShellFile)
        if "force_densities" in data:
            if lifts or tension:
                raise InputError("invalid_option", "A net has no stress function to lift or to turn over.")
            brief = net_brief(data)
            found = find_net(brief, np.asarray(brief.densities))
        else:
            brief = plan_brief(data, lifts, tension, notes)
            data = _completed(data, brief, notes)
            try:
                found = _find(brief, data)
            except EquilibriumError as error:
                message = "\n".join([error.message, *(note.message for note in notes if note.kind != "repair")])
                raise EquilibriumError(error.code, message, error.details) from None
    notes += [*usability.cautions(brief, found), *usability.approximations(brief, data)]
    notes.append(Note("info", "The shape is in equilibrium under these loads alone. Buckling is not checked."))
    loaded = Loaded(found.state.structure.model, notes, {}, path)
    return Shell(loaded, _Asked(data, lifts, tension), brief, found, blend)


def _completed(data: dict[str, Any], brief: Brief, notes: list[Note]) -> dict[str, Any]:
    """The file with a load and a rise, where it needs them and has none."""
    sized = "heights" in data or "surface" in data
    stretched = sized and "rise" not in data and brief.fixed and np.ptp(brief.levels[brief.fixed]) > 0
    if not (data.keys() & {"area_load", "self_weight", "loads"} or stretched):
        data = {**data, "area_load": 1.0}
        notes.append(Note("warning", "No load is given, so these are the forces under an area load of 1."))
    if "rise" not in data and not sized and (data.get("area_load") or data.get("self_weight") or brief.loads):
        data = {**data, "rise": float(np.ptp(brief.model.nodes, axis=0).min()) / 4}
        rise = wording.number(data["rise"])
        notes.append(Note("info", f"No rise is given, so it is a quarter of the width: {rise}."))
    return data


def _find(brief: Brief, data: dict[str, Any]) -> Found:
    if brief.heights is not None and largest(
        to_plane(brief.heights, brief.model.nodes, np.unique(brief.model.bars))
    ) <= 1e-9 * largest(brief.heights):
        problem = "No shape: the stress function is plane, so no bar has a force. Curve it, or take a --preset."
        raise EquilibriumError("singular", problem, {"nodes": np.flatnonzero(~brief.is_fixed).tolist()})
    return find_shell(brief, data.get("area_load", 0.0), data.get("self_weight", 0.0), data.get("rise"))


def _remeshed(asked: _Asked, found: Found) -> float | None:
    """How far the heights are from those on a coarser mesh. It is tried where tension and compression compete."""
    data = asked.data
    numbered = asked.lifts or data.keys() & {"heights", "supports"} or any("node" in e for e in data.get("loads", []))
    if "boundary" not in data or numbered or found.sensitivity.forces < 1.5:
        return None
    spacing = data.get("spacing") or usual_spacing(shapely.Polygon(data["boundary"], data.get("holes", [])).area)
    with suppress(CompasGSError):
        other = _find(plan_brief({**data, "spacing": 1.25 * spacing}, {}, asked.tension, []), data)
        return usability.mesh_move(found.state.structure.model.nodes, other.state.structure.model.nodes)
    return None
