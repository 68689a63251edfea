"""Meshes with a release of rhino3dm that has single precision only."""

from types import SimpleNamespace

import numpy as np
import pytest

from compas_gs import InputError
from compas_gs.io.rhino_mesh import add_vertices, read_vertices

CORNERS = np.array([[0, 0, 0], [10 / 3, 0, 0], [0, 2, 1]])


class SingleVertices(list):
    def Add(self, *point):
        self.append(SimpleNamespace(**dict(zip("XYZ", np.float32(point).tolist()))))


def test_they_come_back_to_seven_digits():
    mesh = SimpleNamespace(Vertices=SingleVertices())
    add_vertices(mesh, CORNERS.tolist())
    assert np.array([[point.X, point.Y, point.Z] for point in read_vertices(mesh)]) == pytest.approx(CORNERS, abs=1e-6)


def test_one_at_survey_coordinates_is_refused():
    mesh = SimpleNamespace(Vertices=SingleVertices())
    with pytest.raises(InputError, match="too far from the origin"):
        add_vertices(mesh, (CORNERS + 2.6e6).tolist())
    for point in CORNERS + 2.6e6:
        mesh.Vertices.Add(*point)
    with pytest.raises(InputError, match="too far from the origin"):
        read_vertices(mesh)
