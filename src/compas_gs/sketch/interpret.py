"""The steps from a sheet to a model."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from compas_gs import limits, wording
from compas_gs.core.arrays import EPSILON, Ints, Mask, largest, listed, norms
from compas_gs.errors import InputError
from compas_gs.model.choices import Choices
from compas_gs.model.digits import rounding
from compas_gs.model.model import Model, Support
from compas_gs.model.parse import check_geometry
from compas_gs.notes import KINDS, Note
from compas_gs.sheet import Sheet
from compas_gs.sketch.attach import Attached, attach
from compas_gs.sketch.forces import Leaf, Sizer, sizes_from_dots, without_doubles
from compas_gs.sketch.layers import BAR, EXTERNAL, LOAD, SUPPORT, select
from compas_gs.sketch.lines import Lines, Network, join
from compas_gs.sketch.pieces import check_gaps, check_left_out, structural_edges
from compas_gs.sketch.plane import check_flatness, find_plane, plane_entry
from compas_gs.sketch.sizes import written_sizes

NOTES_OF_A_KIND = 200


def interpret(sheet: Sheet, choices: Choices) -> tuple[Model, list[Note]]:
    """The model that a drawing shows, and a note of everything that was repaired or ignored."""
    notes: list[Note] = []
    roles = select(sheet.items, choices.layers, notes)
    for item, role in zip(sheet.items, roles):
        if role and item.kind != "polyline" and not (item.points and (np.abs(item.points) <= limits.NUMBER).all()):
            raise InputError("invalid_value", f"A {item.kind} on the layer {wording.quoted(item.layer)} is not finite.")
    lines = Lines(sheet.items, roles)
    tolerance = _tolerance(sheet, choices, lines, notes)
    attached = attach(lines, roles, tolerance, notes)
    network = join(lines, np.flatnonzero(lines.roles == BAR), attached.points, tolerance, notes)
    is_bar, leaves = _sort_edges(network, lines, attached, choices, tolerance, notes)

    used = np.unique(np.concatenate([network.edges[is_bar].ravel(), [leaf.node for leaf in leaves]])).astype(int)
    if not len(used):
        message = f"No line is left once ends within {tolerance:.3g} are joined. Give a smaller `tolerance`."
        raise InputError("no_structure", message)
    number = np.full(len(network.points), -1)
    number[used] = np.arange(len(used))
    points, bars = network.points[used], number[network.edges[is_bar]]
    leaves = [leaf._replace(node=int(number[leaf.node])) for leaf in leaves]
    roots = points[[leaf.node for leaf in leaves]]
    arms = np.stack([roots, roots + np.reshape([leaf.arm for leaf in leaves], (-1, 3))], axis=1)

    sizer = Sizer(lines, choices.forces, choices.force_densities, choices.scale, notes)
    dots = [item for item, role in zip(sheet.items, roles) if role == "dot"]
    leaf_lines = np.array([leaf.line for leaf in leaves], int)
    sizer.dots = sizes_from_dots(dots, leaves, arms, points[bars], tolerance, notes)
    last_digit = rounding(points, norms(points[bars[:, 1]] - points[bars[:, 0]]))
    plane = find_plane(np.concatenate([points, arms[:, 1]]), tolerance)
    if not choices.layers:
        check_left_out(lines, points, tolerance, notes)
    if plane is None:
        check_flatness(np.concatenate([points, arms[:, 1]]), tolerance, notes)
    else:
        points = (points - plane[0]) @ plane[1:].T
        leaves = [leaf._replace(arm=plane[1:] @ leaf.arm) for leaf in leaves]
    loads, supports = sizer.externals(leaves, bool(attached.pins))
    pinned = zip(attached.pins, network.stops[len(attached.lines) :])
    pins = [Support(int(number[node]), "pin", name=sheet.items[pin].name or None) for pin, node in pinned]
    bars_of = _bars_of_lines(network, is_bar, set(leaf_lines.tolist()))
    _check_choices(choices, lines, leaf_lines, bars_of)
    bar_lines = network.lines[is_bar].tolist()
    names = tuple(lines.item(line).name for line in bar_lines)
    prescribed = sizer.prescribed(bars_of)
    model = Model(
        nodes=points + 0.0,
        bars=bars,
        supports=tuple(without_doubles(pins + supports, tolerance, notes)),
        loads=tuple(without_doubles(loads, tolerance, notes)),
        prescribed=tuple(prescribed),
        stiffness=sizer.stiffness(bar_lines),
        tolerance=tolerance if choices.tolerance is not None else max(tolerance, last_digit),
        units={key: unit for key, unit in (("length", sheet.unit), ("force", sizer.unit)) if unit},
        bar_names=names if any(names) else None,
        plane=plane_entry(plane),
        bar_lines=tuple(bar_lines),
    )
    check_geometry(model)
    return model, _shortened(notes)


def _tolerance(sheet: Sheet, choices: Choices, lines: Lines, notes: list[Note]) -> float:
    """The user's, else the document's, else a thousandth of a typical line."""
    members = (lines.roles == BAR) & (lines.lengths > 0)
    if not members.any():
        found = " ".join(note.message for note in notes[:5])
        message = f"The drawing has no lines to take as bars. {found} Draw the structure with straight lines"
        raise InputError("no_structure", " ".join(message.split()) + ", or choose its layer with `layers`.")
    lengths = lines.lengths[members]
    typical = float(np.median(lengths[lengths >= 1e-6 * lengths.mean()]))
    tolerance = choices.tolerance
    if tolerance is None:
        tolerance = sheet.tolerance or 1e-3 * typical
        if tolerance > 0.05 * typical:
            message = f"The document's tolerance of {tolerance:.3g} is too coarse, and not used."
            notes.append(Note("warning", "coarse_tolerance", message))
            tolerance = 1e-3 * typical
    if tolerance >= lengths.max():
        raise InputError("coarse_tolerance", f"No line is longer than the tolerance of {tolerance:.3g}. Lower it.")
    return max(tolerance, 8 * EPSILON * largest(lines.ends[members]))


def _sort_edges(
    network: Network, lines: Lines, attached: Attached, choices: Choices, tolerance: float, notes: list[Note]
) -> tuple[Mask, list[Leaf]]:
    """Which edges are bars, and all the external lines in file order."""
    edges = network.edges
    free = np.bincount(np.concatenate([edges.ravel(), network.stops]), minlength=len(network.points)) == 1
    dangling = free[edges].any(axis=1)
    chosen = [edge for line in (*choices.forces, *choices.force_densities) for edge in network.parts.get(line, [])]
    stubs = listed(np.flatnonzero(dangling & ~free[edges].all(axis=1)))
    sized = [edge for edge in stubs if written_sizes(lines.item(network.lines[edge]), f"line {network.lines[edge]}")]
    marked = edges[:, 0] if choices.all_pieces else np.concatenate([network.stops, edges[chosen + sized, 0]])
    kept = structural_edges(network, free, marked, notes)
    check_gaps(network, kept, free, lines, tolerance, notes)
    leaves = [
        Leaf(line, node, lines.ends[line, 1 - end] - lines.ends[line, end], end == 0, str(lines.roles[line]))
        for line, end, node in zip(attached.lines.tolist(), attached.ends.tolist(), network.stops.tolist())
    ]
    restraints = 2 * len(attached.pins) + sum(leaf.role == SUPPORT for leaf in leaves)
    supported = restraints > 0
    for edge in np.flatnonzero(kept & dangling).tolist():
        line, (first, second) = int(network.lines[edge]), edges[edge].tolist()
        if free[first] and free[second]:
            raise InputError("no_structure", f"Nothing meets {lines.describe(line)}. Draw bars that meet at nodes.")
        overshoots, outward = len(network.parts[line]) > 1, bool(free[second])
        node, tip = (first, second) if outward else (second, first)
        if overshoots and supported:
            message = f"Trimmed line {line}, which runs on to {wording.point(network.points[tip])}."
            notes.append(Note("repair", "trimmed", message))
            continue
        free_end = f"Line {line} ends freely at {wording.point(network.points[tip])}"
        if edge not in chosen + sized and restraints >= 3 and any(leaf.role == LOAD for leaf in leaves):
            remedy = "Snap it to its node or remove it. If it is a load or a support, put it on their layer."
            raise InputError("gap", f"{free_end}, though loads and supports have their own layers. {remedy}")
        if overshoots or (supported and edge not in chosen + sized and attached.lines.size):
            message = f"{free_end}, so it is taken as an external force. Remove it if it is none."
            notes.append(Note("warning", "free_end", message))
        drawn = (lines.ends[line, 1] - lines.ends[line, 0]) * (1 if outward else -1)
        arm = network.points[tip] - network.points[node] if overshoots else drawn
        leaves.append(Leaf(line, node, arm, outward, EXTERNAL))
    return kept & ~dangling, sorted(leaves, key=lambda leaf: leaf.line)


def _bars_of_lines(network: Network, is_bar: Mask, leaves: set[int]) -> dict[int, list[int]]:
    number, real = (np.cumsum(is_bar) - 1).tolist(), is_bar.tolist()
    bars = {line: [number[edge] for edge in edges if real[edge]] for line, edges in network.parts.items()}
    return {line: found for line, found in bars.items() if found and line not in leaves}


def _check_choices(choices: Choices, lines: Lines, leaves: Ints, bars_of: Mapping[int, list[int]]) -> None:
    for line in (*choices.forces, *choices.force_densities):
        if line >= len(lines):
            raise InputError("bad_index", f"There is no line {line}: the lines are numbered 0 to {len(lines) - 1}.")
        if line not in bars_of and (leaves == line).sum() != 1:
            problem = f"A force is set for {lines.describe(line)}, which is not one member of the structure."
            raise InputError("bad_index", f"{problem} Solve without it to see the number of each member's line.")


def _shortened(notes: list[Note]) -> list[Note]:
    """Without repeats, and with a count in place of a flood."""
    result = []
    for kind in KINDS:
        same = [note for note in dict.fromkeys(notes) if note.kind == kind]
        result += same[:NOTES_OF_A_KIND]
        if len(same) > NOTES_OF_A_KIND:
            result.append(Note(kind, "more_notes", "There are more notes of this kind than can be listed."))
    return result
