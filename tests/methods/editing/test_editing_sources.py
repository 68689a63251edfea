"""What `edit` and `correct` start from, and the options with which they read it."""

import pickle

import pytest
from structures import braced, parabola, triangle

from compas_gs import InputError, api


def test_an_edit_of_an_edit_keeps_the_letters_and_the_origin():
    first = api.edit(api.example("arch"), points={"A": (1, 2), "G": (-14, -23)})
    second = api.edit(first, points={"G": (-19, -23)})
    before, after = (result.to_dict()["force_diagram"] for result in (first, second))
    assert after["labels"] == before["labels"]
    assert after["points"][after["labels"].index("A")] == pytest.approx([1, 2])
    assert not second.missed_points


def test_a_moved_edit_is_a_plain_solution():
    assert type(api.edit(triangle()).move({2: (4, 4)})) is api.Solution


def test_a_solution_that_is_read_again_keeps_its_case():
    wind = api.solve(api.example("roof_cases"), case="wind")
    edited = api.edit(wind, tolerance=1e-4)
    assert (edited.case, edited.model["tolerance"]) == ("wind", 1e-4)
    assert edited.forces == pytest.approx(wind.forces)


@pytest.mark.parametrize("operation", [api.edit, api.correct])
def test_the_reading_options_apply_to_a_solution(operation):
    assert operation(api.solve(braced(2)), bar_forces={0: 3}).forces[0] == pytest.approx(3)
    roof = api.solve(api.example("roof_cases"))
    doubled = operation(roof, combinations={"gale": {"wind": 2}}, case="gale")
    assert doubled.forces == pytest.approx(2 * roof.cases["wind"])
    with pytest.raises(InputError, match="lines of a drawing"):
        operation(roof, layers=["Roof"])


def test_each_verdict_has_its_code():
    results = [api.edit(source) for source in (triangle(), api.example("arch"), api.example("hanging_cable"))]
    assert [result._remarks[0].code for result in results] == ["rigid", "unstable", "stable"]


def test_a_copy_finds_the_same_freedoms():
    result = api.edit(parabola(6), nodes={2: (2, 3)}, free_loads=True)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.freedom > 0
    assert (copy.freedom, copy.free) == (result.freedom, result.free)
