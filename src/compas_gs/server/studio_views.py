"""The views that only the studio's page asks for. They are not public, and change with it."""

from __future__ import annotations

import numpy as np

from compas_gs.core.arrays import largest, norms, unit_rows
from compas_gs.errors import InputError
from compas_gs.methods.editing.result import Edited
from compas_gs.methods.truss import report as text
from compas_gs.methods.truss.result import Solution
from compas_gs.operation.result import Result
from compas_gs.plain import Entry


def _solution(result: Result) -> Solution:
    if not isinstance(result, Solution):
        raise InputError("bad_request", "This view is one of a solved structure.")
    return result


def figure(result: Result) -> Entry:
    """Only what each step of a drag needs. An edge is its two points and its member: bars, loads, then reactions.

    An edited form has `remarks`: its stability first, and then any on points that only came near, and on tangles.
    """
    solution = _solution(result)
    forces = np.where(np.abs(solution.forces) > 1e-9 * largest(solution._state.values), solution.forces, 0.0)
    found = {"nodes": solution.nodes, "forces": forces, "loads": solution.loads, "reactions": solution.reactions}
    found.update(points=np.zeros((0, 2)), edges=np.zeros((0, 3)))
    if solution._figure is not None:
        dual = solution._figure.spaces.dual
        found.update(points=solution._figure.points, edges=np.column_stack([dual.ends, dual.members]))
    remarks = [note._asdict() for note in solution._remarks] if isinstance(solution, Edited) else []
    return {**{key: value.tolist() for key, value in found.items()}, "remarks": remarks}


def details(result: Result) -> Entry:
    """What is shown once a drag has ended."""
    solution = _solution(result)
    spaces = solution._figure and solution._figure.spaces
    return {
        "summary": f"{solution.determinacy.statement} {text.shown_case(solution)}".strip(),
        "notes": [note._asdict() for note in solution.notes],
        "selfStresses": solution.self_stresses,
        "independent": [entry["bar"] for entry in solution.independent or () if "bar" in entry],
        "loadPath": sum(solution.load_path),
        "letters": spaces.labels if spaces else [],
        "spots": _spots(solution) if spaces and spaces.embedding.as_drawn and len(solution.bars) <= 150 else [],
    }


def _spots(solution: Solution) -> list[list[float]]:
    """Where each space's letter goes: a point, and a direction in which to step aside from it."""
    spaces = solution._planar().spaces
    embedding, points, found = spaces.embedding, spaces.points(solution.nodes), []
    starts = embedding.layout.origins
    ends = starts[np.arange(len(starts)) ^ 1]
    for space in range(spaces.dual.count):
        own = embedding.spaces == space
        first, second = (points[nodes[own & (starts >= 0) & (ends >= 0)]] for nodes in (starts, ends))
        if not len(first):
            node = int(np.maximum(starts, ends)[own][0]) if own.any() else 0
            found.append([*points[node].tolist(), *unit_rows(points[node] - points.mean(axis=0)).tolist()])
        elif space in embedding.outer:
            side = int(norms(first + second - (first + second).mean(axis=0)).argmin())
            found.append(
                [*((first + second)[side] / 2).tolist(), *(unit_rows(second - first)[side, ::-1] * [-1, 1]).tolist()]
            )
        else:
            lengths = norms(second - first)
            found.append([*((first + second).T @ lengths / (2 * lengths.sum())).tolist(), 0.0, 0.0])
    return found


def minkowski(result: Result) -> Entry:
    """The corners of each rectangle at the form and at the force diagram. A blend lies on the line between."""
    total = getattr(result, "_minkowski", None)
    if total is None:
        raise InputError("bad_request", "This view is one of airy.")
    return {"form": total.blended(0).tolist(), "force": total.blended(1).tolist(), "areas": total.areas.tolist()}


def steps(result: Result) -> list[dict[str, str]]:
    from compas_gs.drawing.scene_plate import step_plates
    from compas_gs.drawing.svg import to_svg

    return [{"sentence": plate.title, "svg": to_svg(plate)} for plate in step_plates(*result._figures.steps())]
