"""The view for the studio's orbiting panes. It is not public, and changes with the page."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from compas_gs.colors import FAINT, color_of
from compas_gs.core.arrays import Floats
from compas_gs.operation.result import Result
from compas_gs.plain import Entry
from compas_gs.sheet import RESULTS


def _solid(
    name: str, points: Floats, faces: Iterable[Iterable[int]], lines: Iterable[object] = (), **more: object
) -> Entry:
    return {
        "name": name,
        "points": points.tolist(),
        "faces": [[list(face), FAINT] for face in faces],
        "lines": list(lines),
        **more,
    }


def solids(result: Result) -> list[Entry]:
    """Things to look round. A stress function has heights in its own unit, and `handles`: nodes to lift."""
    from compas_gs.methods.airy.result import Airy
    from compas_gs.methods.shell.result import Shell

    if not isinstance(result, (Airy, Shell)):
        return _layers(result)
    lines = [[ends, color_of(force)] for ends, force in zip(result.bars.tolist(), result.forces.tolist())]
    if isinstance(result, Airy):
        form, force = result._form_polyhedron, result._force_polyhedron
        free = [] if result._liftable is None else result._liftable.independent
        found = [_solid("Stress function", form.vertices, form.faces, lines, heights=True, handles=free)]
        return [
            *found,
            _solid("Force polyhedron", force.vertices, force.faces, heights=True),
            _solid("Form", np.pad(result.nodes, ((0, 0), (0, 1))), [], lines),
        ]
    shell = _solid("Shell", result.nodes, result.faces, lines)
    if result.heights is None:
        return [shell]
    lifted = np.column_stack([result.nodes[:, :2], result.heights / result._scale])
    free = np.delete(np.arange(len(lifted)), result._supports).tolist()
    return [_solid("Stress function", lifted, result.faces, lines, heights=True, handles=free), shell]


def _layers(result: Result) -> list[Entry]:
    """What a result draws in CAD: the form, and then each layer of results."""
    groups: dict[str, Entry] = {}
    for item in result._figures.sheet().items:
        name = item.layer.rpartition("::")[2] if item.is_below(RESULTS) else "Form"
        if item.kind in ("mesh", "polyline") and name not in ("Symbols", "Reactions"):
            group = groups.setdefault(name, _solid(name, np.zeros((0, 3)), []))
            start = len(group["points"])
            group["points"] += item.points
            group["faces"] += [[[start + corner for corner in face], item.color] for face in item.faces]
            if item.kind == "polyline":
                group["lines"].append([list(range(start, len(group["points"]))), item.color])
    return sorted(groups.values(), key=lambda group: (group["name"] != "Form", not group["faces"]))
