"""The steps of `polar`."""

from __future__ import annotations

import numpy as np

from compas_gs import diagrams
from compas_gs.certificate import certified
from compas_gs.core.arrays import Floats, largest
from compas_gs.core.polarity import poles
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.methods.airy.check import conjugate


def polar_mesh(mesh: diagrams.Mesh, matrix: Floats) -> diagrams.Mesh:
    """The pole of each face of a closed mesh, with a face for each of its vertices. `matrix` is the (4, 4) polarity."""
    if not mesh.number_of_faces() or not mesh.is_closed():
        raise InputError("invalid_faces", "Only a closed mesh has a polar. Close its boundary with a face.")
    vertices, rings = mesh.to_vertices_and_faces()
    vertices, number, planes = np.array(vertices, float), {face: index for index, face in enumerate(mesh.faces())}, []
    for face, ring in zip(number, rings):
        centre = vertices[ring].mean(axis=0)
        offsets = vertices[ring] - centre
        normal = np.linalg.svd(offsets)[2][-1]
        if largest(offsets @ normal) > 1e-6 * largest(offsets):
            raise EquilibriumError("warped_face", f"No polar: face {face} is not plane. Split it into triangles.")
        planes.append([*normal, -normal @ centre])
    points = poles(np.array(planes), matrix)
    certified([conjugate(vertices, rings, points, matrix)])
    faces = [[number[face] for face in mesh.vertex_faces(vertex, ordered=True)] for vertex in mesh.vertices()]
    return diagrams.Mesh.from_vertices_and_faces(points.tolist(), faces)
