"""The Airy stress function of a state: a plane over each space, and the two polyhedra that they make."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_gs.core.arrays import Floats, Ints, cross, largest, unit_rows
from compas_gs.core.polarity import graph_planes, poles
from compas_gs.planar.figure import Spaces
from compas_gs.statics.state import State


class Polyhedron(NamedTuple):
    vertices: Floats
    faces: list[list[int]]

    def to_dict(self) -> dict[str, list[list[float]] | list[list[int]]]:
        return {"vertices": self.vertices.tolist(), "faces": [list(face) for face in self.faces]}


def hinges(points: Floats, pulls: Floats) -> Floats:
    """For each force at a point, the plane (a, b, c) that is zero on its line and whose slope is its size."""
    return np.column_stack([pulls[:, 1], -pulls[:, 0], cross(pulls, points)])


def airy_planes(state: State, spaces: Spaces, heights: Floats | None = None) -> Floats:
    """The Airy stress function: the `hinges`, summed as the force diagram sums the forces (Maxwell 1870).

    Parameters
    ----------
    heights : (n,)
        Any one plane can be added to all. It is fitted to these; without them the first space is level at zero.

    Returns
    -------
    (spaces, 3): a, b and c of z = a x + b y + c.
    """
    frame = state.frame
    centre = frame.nodes.mean(axis=0)
    points = frame.nodes[np.concatenate([frame.bars[:, 0], spaces.anchors])] - centre
    planes = spaces.dual.integrate(hinges(points, state.pulls))
    if heights is not None:
        origins = spaces.embedding.layout.origins
        nodes, own = origins[origins >= 0], planes[spaces.embedding.spaces[origins >= 0]]
        rows = np.column_stack([frame.nodes[nodes] - centre, np.ones(len(nodes))])
        planes += np.linalg.lstsq(rows, heights[nodes] - np.einsum("ij,ij->i", rows, own), None)[0]
    planes[:, 2] -= planes[:, :2] @ centre
    return planes


def form_polyhedron(state: State, spaces: Spaces, planes: Floats) -> Polyhedron:
    """A face over each space. One between two external forces is cut off a little way along their lines."""
    embedding, bars = spaces.embedding, len(state.forces)
    layout, points = embedding.layout, spaces.points(state.frame.nodes)
    lines = unit_rows(state.pulls[bars:])
    lines = np.where(lines.any(axis=1, keepdims=True), lines, embedding.sides)
    lines *= np.where(np.einsum("ij,ij->i", lines, embedding.sides) < 0, -1, 1)[:, None]
    leaves = np.flatnonzero(layout.origins[1::2] < 0)
    tips = np.zeros((len(lines), 2))
    tips[layout.members[leaves] - bars] = points[layout.origins[2 * leaves]]
    corner_of = np.where(layout.origins < 0, len(points) + np.repeat(layout.members, 2) - bars, layout.origins)
    points = np.concatenate([points, tips + state.structure.line_length * lines])
    slack = 1e-5 * largest(planes[:, :2]) * largest(np.ptp(points, axis=0))
    vertices: list[list[float]] = []
    known: dict[int, list[int]] = {}

    def vertex(corner: int, space: int) -> int:
        """Faces share a vertex unless they step, as they do where an inner load is led out."""
        height = float(planes[space, :2] @ points[corner] + planes[space, 2])
        same = next((index for index in known.get(corner, ()) if abs(vertices[index][2] - height) <= slack), None)
        if same is None:
            known.setdefault(corner, []).append(same := len(vertices))
            vertices.append([*points[corner].tolist(), height])
        return same

    first_space = dict(zip(layout.origins.tolist(), embedding.spaces.tolist()))
    for node in range(len(state.frame.nodes)):
        vertex(node, first_space.get(node, 0))
    faces = []
    for walk in _walks(layout.origins, layout.following):
        corners = corner_of[walk].tolist()
        if layout.origins[walk[0]] < 0:
            corners.append(int(corner_of[walk[-1] ^ 1]))
        faces.append([vertex(corner, int(embedding.spaces[walk[0]])) for corner in corners])
    return Polyhedron(np.array(vertices), [face for face in faces if len(set(face)) > 2])


def _walks(origins: Ints, following: Ints) -> list[list[int]]:
    """The half-edges round each space: from one tip to the next, or else in a ring."""
    onward, starts = dict(enumerate(following.tolist())), origins.tolist()
    walks = []
    for first in [*np.flatnonzero(origins < 0).tolist(), *range(len(origins))]:
        walk, half = [], first
        while half in onward and (not walk or starts[half] >= 0):
            walk.append(half)
            half = onward.pop(half)
        if walk:
            walks.append(walk)
    return walks


def force_polyhedron(spaces: Spaces, planes: Floats, polarity: Floats) -> Polyhedron:
    """The polar of the form polyhedron: the pole of each plane, and a face for each node (Konstantatou 2019).

    Parameters
    ----------
    planes : (spaces, 3)
    polarity : (4, 4)
    """
    faces = [ring for ring in spaces.dual.rings() if len(set(ring)) > 2]
    return Polyhedron(poles(graph_planes(planes), polarity), faces)
