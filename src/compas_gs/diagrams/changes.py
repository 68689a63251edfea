"""What a transformation, or the loss of a node, does to all that a form diagram holds."""

from __future__ import annotations

import copy
import math

from compas_gs.diagrams.affine import SLACK, WORLD, Affine, Vector, tidied
from compas_gs.diagrams.tables import AXES, Tables, vectors, without_node
from compas_gs.errors import InputError
from compas_gs.plain import Entry


def transform(tables: Tables, motion: Affine) -> None:
    """Move the nodes, and all that goes with them. What is refused changes nothing.

    A 2D form takes its frame along, so that its model keeps its coordinates in a new `plane`. One that ends in the XY
    plane has the coordinates of its nodes, unless its `design` is tied to axes that this would turn.
    """
    placed = {kind: tables.placed(kind) for kind in tables.kinds()}
    before = tables.frame(without_node(entry) for entries in placed.values() for _, entry in entries)
    dimension = 3 if before is None else 2
    image = motion.after(before or WORLD)
    stretch = image.mean_stretch(dimension)
    after = WORLD
    if before is not None and (not _is_in_xy(image) or _broken_rule(tables.attributes, image, 2)):
        after = image.frame()
    in_model = after.inverse().after(image)
    if rule := _broken_rule(tables.attributes, in_model, dimension):
        problem = f"The form's {rule} is tied to axes that this transformation does not keep."
        raise InputError("invalid_value", f"{problem} Remove it from the form's attributes, and give it afterwards.")
    keys = _moved_keys(tables.attributes, in_model, dimension)

    is_xy, axes = before is not None and after is WORLD, Affine.of_plane(tables.attributes.pop(AXES, None))
    tables.attributes.update(keys if after is WORLD else {**keys, AXES: after.plane()})
    for node, point in zip(tables.nodes.values(), tables.points()):
        x, y, z = motion.point(point)
        node.update(x=x, y=y, z=0.0 if is_xy else z)
    for kind, entries in placed.items():
        tables.replace(kind, [(node, _moved_entry(own, motion, axes, 2 if is_xy else 3)) for node, own in entries])
    keeps_forces = in_model.keeps_angles(dimension)
    for _, _, bar in tables.bars():
        if not keeps_forces:
            bar.pop("force", None)
        if "force_density" in (bar.get("prescribed") or ()):
            bar["prescribed"] = {"force_density": bar["prescribed"]["force_density"] / stretch}


def _is_in_xy(image: Affine) -> bool:
    size = max(math.hypot(*image.origin), math.hypot(*image.axes[0]))
    return not (image.mixes(0, 2) or image.mixes(1, 2)) and abs(image.origin[2]) <= 1e-3 * SLACK * size


def _broken_rule(keys: Entry, motion: Affine, dimension: int) -> str | None:
    """The name of a key that cannot be written in the new coordinates, if there is one."""
    design, axes, last = keys.get("design", {}), range(dimension), dimension - 1
    mirrored = ["xyz".index(letter) for letter in design.get("symmetry", "")]
    if any(motion.mixes(i, j) or motion.mixes(j, i) for i in mirrored if i < dimension for j in axes):
        return "symmetry"
    tilts = any(motion.mixes(axis, last) for axis in axes)
    if "depth" in design and tilts:
        return "depth"
    if dimension == 3:
        # In 3D an outline is a plan, and that of a block stands on z = 0.
        leans = motion.mixes(2, 0) or motion.mixes(2, 1)
        lifts = motion.axes[2][2] <= 0 or abs(motion.origin[2]) > SLACK * motion.axes[2][2]
        if (design.keys() & {"within", "outline"} and leans) or ("outline" in keys and (leans or tilts or lifts)):
            return "outline"
    return None


def _moved_entry(entry: Entry, motion: Affine, axes: Affine, components: int) -> Entry:
    """A support, load or freedom. A vector with two components is along the `axes` of the form's plane."""
    moved = dict(entry)
    for key, given in vectors(entry).items():
        vector = axes.vector(given) if len(given) == 2 else given
        moved[key] = motion.turned(vector)[:components]
        if "length" in entry:
            moved["length"] = entry["length"] * motion.stretch(vector)
    return moved


def _moved_keys(attributes: Entry, motion: Affine, dimension: int) -> Entry:
    """Those keys of a model that hold places and lengths, under a map of the model's coordinates."""
    stretch, rise = motion.mean_stretch(dimension), abs(motion.axes[dimension - 1][dimension - 1])
    factors = {"heights": stretch, "force_densities": 1 / stretch}
    keys = {key: [value * factors[key] for value in attributes[key]] for key in factors.keys() & attributes}
    nested = ("outline", "openings", "line_loads", "length_changes", "design", "exploration")
    keys = {**keys, **{key: copy.deepcopy(attributes[key]) for key in nested if key in attributes}}
    design, exploration = keys.get("design", {}), keys.get("exploration", {})

    def moved(point: Vector) -> list[float]:
        image = motion.point(point)[: len(point)]
        return tidied(image, math.hypot(*image) + math.hypot(*motion.origin))

    designs = [nodes for generation in exploration.get("generations", ()) for nodes in generation["designs"]]
    outlines = [keys.get("outline"), *keys.get("openings", ()), design.get("within"), design.get("outline")]
    for points in filter(None, [*outlines, exploration.get("start"), *designs]):
        points[:] = map(moved, points)
    for load in keys.get("line_loads", ()):
        load["intensity"] /= motion.stretch([b - a for a, b in zip(load["from"], load["to"])])
        load.update({end: moved(load[end]) for end in ("from", "to")})
        direction = motion.turned(load.get("direction", [0, -1]))[:2]
        if "direction" in load or direction != [0, -1]:
            load["direction"] = direction
    for change in keys.get("length_changes", ()):
        change["change"] *= stretch
    for key, factor in (("depth", rise), ("min_length", stretch)):
        if key in design:
            design[key] = tidied([design[key] * factor], design[key] * factor)[0]
    if "tolerance" in attributes:
        keys["tolerance"] = attributes["tolerance"] * max(map(motion.stretch, WORLD.axes[:dimension]))
    if dimension == 3 and attributes.keys() >= {"outline", "thickness"}:
        keys["thickness"] = attributes["thickness"] * rise
    return keys


def forget_node(keys: Entry, gone: int) -> None:
    """Take a node, by its place, out of those keys of a model that number the nodes."""

    def loops(given: list[list[int]]) -> list[list[int]]:
        return [[node - 1 if node > gone else node for node in loop] for loop in given if gone not in loop]

    if "faces" in keys:
        keys["faces"] = loops(keys["faces"])
    if "cells" in keys:
        keys["cells"] = [loops(cell) for cell in keys["cells"] if not any(gone in face for face in cell)]
    if "heights" in keys:
        keys["heights"] = [height for node, height in enumerate(keys["heights"]) if node != gone]
    if "straight" in keys.get("design", ()):
        chords = loops([[node for node in chord if node != gone] for chord in keys["design"]["straight"]])
        keys["design"]["straight"] = [chord for chord in chords if len(chord) > 2]
    for key in keys.keys() & {"hangers", "plates"}:
        keys[key] = [entry for entry in keys[key] if entry["node"] != gone]
    for entry in (*keys.get("hangers", ()), *keys.get("plates", ()), *keys.get("line_loads", ())):
        if entry.get("node") == gone:
            del entry["node"]
        elif entry.get("node", 0) > gone:
            entry["node"] -= 1
    keys.pop("exploration", None)
