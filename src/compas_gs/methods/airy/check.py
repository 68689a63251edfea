"""An Airy stress function, and the figures that follow from it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from compas_gs.certificate import Check
from compas_gs.checks.equilibrium import Array, Indices


def _size(nodes: Array) -> float:
    """The extent, with room for the round-off of coordinates far from the origin."""
    return float(np.ptp(nodes, axis=0).max() + 1e-8 * np.abs(nodes).max()) or 1.0


def _heights(planes: Array, points: Array) -> Array:
    return (planes[:, :2] * points).sum(axis=1) + planes[:, 2]


def folds(nodes: Array, ends: Indices, pulls: Array, planes: Array, edges: tuple[Indices, Indices]) -> Iterator[Check]:
    """The planes on the two sides of each member meet along it, and their change of slope is its force.

    Parameters
    ----------
    ends : (m, 2)
        The nodes of each bar, and twice the node of each load and reaction.
    pulls : (m, 2)
        The force of each on its first node.
    planes : (spaces, 3)
        (a, b, c) of z = a x + b y + c.
    edges : (e, 2) and (e,)
        The two spaces beside each piece of a member, clockwise round its first node, and that member.
    """
    (sides, members), force = edges, float(np.abs(pulls).max(initial=0.0)) or 1.0
    if not len(pulls):
        return
    steps = planes[sides[:, 1]] - planes[sides[:, 0]]
    kinks = np.abs(steps[:, :2] - pulls[members, ::-1] * [1, -1]).max(axis=1) / force
    gaps = np.maximum(*(np.abs(_heights(steps, nodes[end])) for end in ends[members].T)) / force / _size(nodes)
    for errors in (kinks, gaps):
        worst = np.where(np.bincount(members, minlength=len(pulls)) > 0, 0.0, np.inf)
        np.maximum.at(worst, members, errors)
        first, second = ends[worst.argmax()]
        place = f"bar {worst.argmax()}" if first != second else f"an external force on node {first}"
        yield Check("stress function", float(worst.max()), 2e-6, place)


def heights(nodes: Array, wanted: Array, planes: Array, corners: tuple[Indices, Indices], slack: float) -> Check:
    """The planes pass through the heights (n,) of the nodes. `corners` pairs nodes with the spaces round them.

    `slack` is the relative error that the precision of the drawing allows.
    """
    at, spaces = corners
    scale = float(np.abs(planes[:, :2]).max()) * _size(nodes) + 1e-8 * float(np.abs(wanted).max()) or 1.0
    errors = np.abs(_heights(planes[spaces], nodes[at]) - wanted[at]) / scale
    return Check("heights", float(errors.max()), 1e-6 + slack, f"node {at[errors.argmax()]}")


def poles(planes: Array, points: Array, matrix: Array) -> Check:
    """Each point (p, 3) is the pole of its plane (p, 3): the matrix takes it to a multiple of (a, b, -1, c)."""
    wanted, points = np.insert(planes, 2, -1.0, axis=1), np.insert(points, 3, 1.0, axis=1)
    images, sizes = points @ matrix.T, np.abs(points) @ np.abs(matrix).T
    images, wanted = (rows / np.linalg.norm(rows, axis=1, keepdims=True) for rows in (images, wanted))
    errors = np.abs(images - wanted * np.sign((images * wanted).sum(axis=1, keepdims=True))).max(axis=1)
    cancelled = np.linalg.norm(sizes, axis=1) / np.linalg.norm(points @ matrix.T, axis=1)
    return Check("polar", float((errors / cancelled).max()), 1e-8, f"plane {errors.argmax()}")


def conjugate(vertices: Array, faces: Sequence[Sequence[int]], points: Array, matrix: Array) -> Check:
    """Each point (f, 3) is the pole of its face: the face's vertices (v, 3) lie in the plane that it maps to."""
    owners, corners = np.repeat(np.arange(len(faces)), [len(face) for face in faces]), np.concatenate(list(faces))
    planes = (np.insert(points, 3, 1.0, axis=1) @ matrix.T)[owners]
    offsets = ((planes[:, :3] * vertices[corners]).sum(axis=1) + planes[:, 3]) / np.linalg.norm(planes[:, :3], axis=1)
    errors = np.abs(offsets) / _size(vertices)
    return Check("polar", float(errors.max()), 1e-5, f"face {owners[errors.argmax()]}")


def rectangles(nodes: Array, bars: Indices, forces: Array, owners: Indices, corners: Array, areas: Array) -> Check:
    """The rectangles (r, 4, 2) of the Minkowski sum have their signed areas (r,), and those of a bar add up to T L."""
    lengths = np.hypot(*(nodes[bars[:, 1]] - nodes[bars[:, 0]]).T)
    along, across = corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0]
    drawn = np.abs(along[:, 0] * across[:, 1] - along[:, 1] * across[:, 0])
    errors = np.abs(np.bincount(owners, areas, len(bars)) - forces * lengths)
    np.maximum.at(errors, owners, np.abs(drawn - np.abs(areas)))
    # A corner is a node plus a force point, so the larger of the two sets its round-off.
    reach, force = float(np.abs(corners).max()), float(np.abs(forces).max())
    scale = force * _size(nodes) + 1e-9 * reach * (force + _size(nodes)) or 1.0
    return Check("Minkowski sum", float(errors.max()) / scale, 1e-5, f"bar {errors.argmax()}")
