"""What a shell is asked to be: the shell file, checked and made ready for form finding."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, Mask, largest, norms
from compas_gs.core.surface import Surface
from compas_gs.errors import InputError
from compas_gs.methods.airy.lifting import warped_faces
from compas_gs.methods.shell import heights as stress
from compas_gs.methods.shell.schema import ShellFile
from compas_gs.methods.shell.triangulate import split_faces, triangulate
from compas_gs.model.model import Load, Model
from compas_gs.model.parse import parse_model
from compas_gs.model.validate import listed_names
from compas_gs.notes import Note
from compas_gs.plain import Entry

_SHARED = ("format", "name", "units", "tolerance", "bars")


@dataclass(frozen=True, eq=False)
class Brief:
    """A plan with its stress function, or else a net with its force densities."""

    model: Model
    """The nodes and bars: in plan, or in space for a net."""
    fixed: list[int]
    levels: Floats
    loads: tuple[Load, ...]
    faces: list[list[int]]
    surface: Surface | None = None
    heights: Floats | None = None
    densities: Floats | None = None

    @property
    def is_fixed(self) -> Mask:
        return np.isin(np.arange(len(self.levels)), self.fixed)


def net_brief(data: Entry) -> Brief:
    """Force densities given directly."""
    for key in {"heights", "preset", "surface", "sculpt", "rise", "boundary", "area_load", "self_weight"} & data.keys():
        name = listed_names(ShellFile)[key]
        raise InputError("invalid_value", f"A net with force_densities takes no '{name}'. Leave one of the two out.")
    model = parse_model({key: data[key] for key in (*_SHARED, "nodes", "faces") if key in data}, any_length=True)
    densities, count = np.array(data["force_densities"], float), len(model.bars)
    densities = np.repeat(densities, count) if len(densities) == 1 else densities
    if model.dimension != 3 or len(densities) != count:
        raise InputError("invalid_value", f"A net needs 3D nodes, and 1 or {count} force_densities: one per bar.")
    if not data.get("supports"):
        raise InputError("missing_key", "A net needs 'supports'. List the nodes that are fixed.")
    fixed, levels = _supports(data, model.nodes[:, :2], model.nodes[:, 2], [], [])
    return Brief(model, fixed, levels, _loads(data, model.nodes[:, :2]), data.get("faces", []), densities=densities)


def plan_brief(data: Entry, lifts: Mapping[int, float], tension: bool, notes: list[Note]) -> Brief:
    """Faces or an outline, with heights from the one source that is given."""
    if ("boundary" in data) == ("nodes" in data) or ("nodes" in data and "faces" not in data):
        raise InputError("missing_key", "A shell needs 'nodes' and 'faces', or an 'outline', or 'force_densities'.")
    if "boundary" in data:
        rings = [np.array(ring) for ring in (data["boundary"], *data.get("holes", []))]
        nodes, triangles = triangulate(rings, data.get("spacing"))
        data = {**data, "nodes": nodes.tolist(), "faces": triangles.tolist()}
    model = parse_model({key: data[key] for key in (*_SHARED, "nodes", "faces", "heights") if key in data})
    if model.dimension != 2:
        message = "The nodes of a shell are in plan, with 2 coordinates. For a net, give force_densities."
        raise InputError("invalid_value", message)
    faces, surface = data["faces"], Surface(model.nodes, data["faces"], model.bars)
    if len(data.keys() & {"heights", "preset", "surface"}) > 1:
        raise InputError("invalid_value", "Give only one of 'heights', 'preset' and 'surface'.")
    if "heights" in data:
        heights = np.array(data["heights"], float)
    elif "surface" in data:
        heights = stress.levelled(stress.draped(model.nodes, np.array(data["surface"])), surface)
    else:
        heights = stress.preset_heights(data.get("preset", "dome"), surface, "supports" not in data, notes)
    heights = stress.sculpted(heights, surface, data.get("sculpt", []))
    for node, height in lifts.items():
        heights[_node({"node": node}, model.nodes, "`lifts`")] = height
    heights = -heights if tension else heights
    warped = warped_faces(surface, heights, 0.0)[1]
    if len(warped):
        message = f"Split {wording.count(len(warped), 'face')} into triangles: the stress function warps them."
        notes.append(Note("repair", "split_faces", message))
        faces = split_faces(model.nodes, faces, warped)
        model = parse_model({**model.to_dict(), "faces": faces})
        surface = Surface(model.nodes, faces, model.bars)
    held = [] if "supports" in data else _held_loops(surface, heights)
    fixed, levels = _supports(data, model.nodes, np.zeros(len(heights)), held, surface.loops)
    loads = _loads(data, model.nodes)
    used = {*model.bars.ravel().tolist(), *fixed, *(load.node for load in loads)}
    if unused := [node for node in range(len(levels)) if node not in used]:
        message = f"No bar meets {wording.named('node', unused)}: held, with no force."
        notes.append(Note("ignored", "unused_nodes", message))
    return Brief(model, fixed + unused, levels, loads, faces, surface, heights)


def _held_loops(surface: Surface, heights: Floats) -> list[Ints]:
    """The outer boundary, and each opening whose edge is no oculus: not plane, or as low as the outer one."""
    if not surface.loops:
        raise InputError("missing_key", "The faces have no boundary to stand on. List the 'supports'.")
    outer, *holes = surface.loops

    def plane(loop: Ints) -> bool:
        return largest(stress.to_plane(heights, surface.nodes, loop)) <= 1e-9 * largest(heights)

    return [outer, *(hole for hole in holes if not plane(hole) or plane(np.concatenate([outer, hole])))]


def _node(entry: Entry, nodes: Floats, place: str) -> int:
    if ("node" in entry) == ("at" in entry):
        raise InputError("invalid_value", f"{place} needs either 'node', or 'at' for the node nearest to a point.")
    if entry.get("node", 0) > (last := len(nodes) - 1):
        raise InputError("bad_index", f"{place} names node {entry['node']}, but they are numbered 0 to {last}.")
    if "node" in entry:
        return entry["node"]
    gaps = norms(nodes - entry["at"])
    if gaps.min() > 3 * largest(np.ptp(nodes, axis=0)) / np.sqrt(len(nodes)):
        raise InputError("bad_index", f"{place} at {wording.point(entry['at'])} is not near any node. Move it.")
    return int(gaps.argmin())


def _supports(
    data: Entry, nodes: Floats, levels: Floats, loops: list[Ints], edges: list[Ints]
) -> tuple[list[int], Floats]:
    """The held nodes, and every node's height. `loops` are the boundaries that are held, and `edges` are all."""
    fixed, levels = [node for loop in loops for node in sorted(loop.tolist())], levels.copy()
    for index, entry in enumerate(data.get("supports", [])):
        fixed.append(_node(entry, nodes, f"supports[{index}]"))
        levels[fixed[-1]] = entry.get("height", levels[fixed[-1]])
    if len(set(fixed)) < len(fixed):
        twice = int(np.bincount(fixed).argmax())
        raise InputError("invalid_value", f"Node {twice} has more than one support. Keep one.")
    if "edge_heights" in data:
        explicit = [node for node, entry in zip(fixed[::-1], data.get("supports", [])[::-1]) if "height" in entry]
        others = np.setdiff1d(fixed, explicit).astype(int)
        levels[others] = stress.along_edges(nodes, edges, np.array(data["edge_heights"], float))[others]
    return fixed, levels


def _loads(data: Entry, nodes: Floats) -> tuple[Load, ...]:
    entries = enumerate(data.get("loads", []))
    return tuple(Load(_node(entry, nodes, f"loads[{index}]"), tuple(entry["force"])) for index, entry in entries)
