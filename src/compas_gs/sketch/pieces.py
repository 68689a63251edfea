"""Tells the structure from what is drawn beside it, and catches lines that only just fail to meet."""

from __future__ import annotations

import re

import numpy as np
from scipy.spatial import KDTree

from compas_gs import wording
from compas_gs.core.arrays import Floats, Ints, Mask, components, listed, norms
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.sketch.layers import ASIDE, role_of
from compas_gs.sketch.lines import Lines, Network
from compas_gs.sketch.proximity import contacts

NEAR_MISS = 0.02
"""A gap below this part of a line's length is a slip of the mouse, not a design."""


def structural_edges(network: Network, free: Mask, marked: Ints, notes: list[Note]) -> Mask:
    """The edges of the pieces that are structure. `free` nodes end leaves; `marked` ones carry a load or support.

    Marked pieces are structure, and then no others are. Failing that, those with three leaves or more are,
    and failing that, the largest.
    """
    edges, points = network.edges, network.points
    of_node = components(edges[:, 0], edges[:, 1], len(points))
    of_edge, total = of_node[edges[:, 0]], of_node.max() + 1
    sizes, leaves = np.bincount(of_edge, minlength=total), np.bincount(of_node[free], minlength=total)
    keep = np.zeros(total, bool)
    keep[of_node[marked]] = True
    if not keep.any():
        candidates = np.flatnonzero(leaves >= 3)
        # A scale bar has many leaves too, but its joints are in one line.
        keep[[piece for piece in candidates if not _in_line(points[(of_node == piece) & ~free])]] = True
        if not keep.any():
            triangulated = sizes >= 2 * np.bincount(of_node) - 2
            keep[np.lexsort((sizes, triangulated, (leaves >= 2) & (sizes > 1), leaves >= 3))[-1]] = True
    for piece in np.flatnonzero(~keep & (sizes > 0))[:1000].tolist():
        left_out = wording.named("line", np.unique(network.lines[of_edge == piece]).tolist())
        where = wording.point(points[of_node == piece][0])
        message = f"Ignored {left_out} at {where}: not joined to the structure, and with no load or support."
        notes.append(Note("warning" if leaves[piece] >= 3 else "ignored", "separate_piece", message))
    return keep[of_edge]


def _in_line(points: Floats) -> bool:
    values = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return len(points) < 3 or bool(values[1] <= 1e-6 * values[0])


def check_gaps(network: Network, kept: Mask, free: Mask, lines: Lines, tolerance: float, notes: list[Note]) -> None:
    """Refuse a free end that nearly meets the structure: it would pass for a support, or its bar be lost."""
    edges, points = network.edges, network.points
    lengths = norms(points[edges[:, 1]] - points[edges[:, 0]])
    shortest = np.full(len(points), np.inf)
    np.minimum.at(shortest, edges, lengths[:, None])
    nodes = np.flatnonzero(np.isfinite(shortest))
    near = contacts(points[nodes], points[edges[kept]], NEAR_MISS * shortest[nodes])
    node, edge = nodes[near.points], np.flatnonzero(kept)[near.segments]
    neighbours = np.concatenate([edges @ [len(points), 1], edges @ [1, len(points)]])
    beside = np.isin(node[:, None] * len(points) + edges[edge], neighbours).any(axis=1)
    at_end = (near.along == 0) | (near.along == 1)
    # An edge that starts at a neighbour is near whenever the angle between them is small.
    real = (edges[edge] != node[:, None]).all(axis=1) & (~beside | at_end | free[node])
    usual = np.median(lengths[kept]) if kept.any() else 0.0
    for short in listed(np.flatnonzero(kept & (lengths < NEAR_MISS * usual))[:20]):
        where = f"{wording.point(points[edges[short, 0]])} is only {lengths[short]:.3g} long"
        message = f"The bar at {where}. Check that its two nodes are not meant to be one."
        notes.append(Note("warning", "short_bar", message))
    seen: set[int] = set()
    for index in np.flatnonzero(real)[np.argsort(~free[node[real]], kind="stable")][:1000].tolist():
        here, gap, other = int(node[index]), near.gaps[index], network.lines[edge[index]]
        if free[here]:
            line = int(network.lines[(edges == here).any(axis=1)][0])
            problem = f"The end of line {line} at {wording.point(points[here])} misses line {other} by {gap:.3g}"
            remedy = "Snap it to its node or raise the tolerance."
            if_force = f"If {lines.describe(line)} is an external force, put it on a layer named loads or supports."
            raise InputError("gap", f"{problem}, and the tolerance is {tolerance:.3g}. {remedy} {if_force}")
        if here not in seen:
            seen.update([here, *edges[edge[index]].tolist()])
            problem = f"The node at {wording.point(points[here])} is only {gap:.3g} from line {other}"
            message = f"{problem}, but is not joined to it: the tolerance is {tolerance:.3g}."
            notes.append(Note("warning", "gap", message))


def check_left_out(lines: Lines, nodes: Floats, tolerance: float, notes: list[Note]) -> None:
    """Warn of visible lines on other layers that look like members: between two nodes, or sized and on one."""
    unread = np.flatnonzero((lines.roles == "") & (lines.lengths > tolerance))
    touching = (np.reshape(KDTree(nodes).query(lines.ends[unread].reshape(-1, 3))[0], (-1, 2)) <= tolerance).sum(1)
    by_layer: dict[str, list[int]] = {}
    for line, ends in zip(listed(unread[touching > 0]), touching[touching > 0]):
        item = lines.item(line)
        if not item.hidden and role_of(item.layer) != ASIDE and (ends == 2 or re.search(r"\d\s*[kM]?N\b", item.name)):
            by_layer.setdefault(item.layer, []).append(line)
    for layer, found in by_layer.items():
        problem = f"The layer {wording.quoted(layer)} is not read, yet has {wording.named('line', found)} on the nodes"
        message = f"{problem}. To include it, rename it, or list every layer to read with `layers`."
        notes.append(Note("warning", "unread_layer", message))
