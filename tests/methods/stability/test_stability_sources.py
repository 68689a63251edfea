"""`stability` of other results, and copies of its own."""

import pickle

import numpy as np
import pytest
from structures import braced, parabola

from compas_gs import api


def test_it_takes_the_case_of_a_solution():
    wind = api.solve(api.example("roof_cases"), case="wind")
    assert api.stability(wind).forces == pytest.approx(wind.forces)


def test_forces_from_force_densities_are_passed_on_without_a_warning():
    solved = api.solve({**braced(2), "prescribed": [{"bar": 0, "force": 7}]})
    lengths = np.linalg.norm(np.subtract(*solved.nodes[solved.bars.T]), axis=1)
    result = api.stability({**braced(2), "force_densities": (solved.forces / lengths).tolist()})
    again = api.solve(result)
    assert again.forces == pytest.approx(solved.forces)
    assert [note.code for note in again.notes] == ["forces_kept"]
    assert api.stability(result).model == result.model


@pytest.mark.parametrize("options", [{}, {"out_of_plane": True}])
def test_a_copy_has_the_matrices_and_the_routes(options):
    result = api.stability({**parabola(5), "EA": 1e5}, added_loads={2: (0.01, 0)}, **options)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.to_dict() == result.to_dict()
    assert np.array_equal(copy.stress_matrix.toarray(), result.stress_matrix.toarray())
    assert np.array_equal(copy.tangent_stiffness.toarray(), result.tangent_stiffness.toarray())
    for route in ("airy", "williot", "sliding"):
        assert np.array_equal(copy.mechanisms_by(route), result.mechanisms_by(route))
