"""The answer of `solve` as JSON values."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from compas_gs.collector import collector_paused
from compas_gs.statics.state import State

if TYPE_CHECKING:
    from compas_gs.legacy.result import Solution


@collector_paused()
def answer(solution: Solution) -> dict[str, Any]:
    """docs/answers.md describes each key."""
    analysis, model = solution._analysis, solution._structure.model
    result: dict[str, Any] = {
        **structure_keys(solution._state),
        "self_stresses": solution.self_stresses,
        "mechanisms": solution.mechanisms,
        "determinacy": solution.determinacy._asdict(),
        "load_path": solution.load_path._asdict(),
        "residual": solution.residual,
        "certificate": [check.to_dict() for check in solution.certificate],
        "tolerance": solution._structure.frame.tolerance,
        "unit_values": analysis.unit_values,
        "independent": solution.independent and [dict(entry) for entry in solution.independent],
        "zero_members": [member._asdict() for member in solution.zero_members],
        "notes": [note._asdict() for note in solution.notes],
    }
    if solution._figure is not None:
        result.update(form_graph=solution.form_graph._asdict(), force_diagram=solution._figure.to_dict())
    if model.combinations or len(model.cases) > 1:
        result.update(case=solution.case, cases={name: _forces(state) for name, state in analysis.states.items()})
    if solution.envelope is not None:
        extremes = vars(solution.envelope).items()
        result["envelope"] = {
            key: list(value) if isinstance(value, list) else value.tolist() for key, value in extremes
        }
    if solution._settings.basis:
        result["self_stress_basis"] = solution.self_stress_basis
    if model.bar_lines is not None:
        lines = {"loads": [load.line for load in model.loads], "reactions": [item.line for item in model.supports]}
        result["lines"] = {"bars": list(model.bar_lines), **lines}
    optional = {"name": model.name, "units": dict(model.units), "plane": model.plane}
    optional["bar_names"] = model.bar_names and list(model.bar_names)
    return {**result, **{key: value for key, value in optional.items() if value}}


def structure_keys(state: State) -> dict[str, Any]:
    return {"nodes": state.frame.nodes.tolist(), "bars": state.frame.bars.tolist(), **_forces(state)}


def _forces(state: State) -> dict[str, Any]:
    model, (loads, reactions) = state.structure.model, state.externals
    return {
        "forces": state.forces.tolist(),
        "loads": [{"node": load.node, "force": force} for load, force in zip(model.loads, loads.tolist())],
        "reactions": [{"node": item.node, "force": force} for item, force in zip(model.supports, reactions.tolist())],
    }
