"""What `optimise` and `explore` start from, and the names of their rules."""

import numpy as np
import pytest
from structures import braced, triangle

from compas_gs import api

OUTLINE = [[0, 0], [8, 0], [8, 4], [0, 4]]


def test_former_and_present_names_give_one_answer_and_one_file():
    present = api.optimise(triangle(), free=[2], outline=OUTLINE, fy=3, fc=2)
    former = api.optimise(triangle(), free=[2], within=OUTLINE, tension_stress=3, compression_stress=2)
    in_file = api.optimise(triangle(design={"outline": OUTLINE, "fy": 3, "fc": 2}), free=[2])
    assert present.to_dict() == former.to_dict() == in_file.to_dict()
    assert present.model["design"] == {"within": OUTLINE, "tension_stress": 3, "compression_stress": 2}


def test_the_active_constraints_are_named_singly_and_grouped_in_the_report():
    result = api.optimise(triangle(nodes=[[0, 0], [8, 0], [4, 8]]), along={2: (0, 1)}, min_length=8)
    assert result.active == ["the least length of bar 1", "the least length of bar 2"]
    assert "Active constraints: the least length of bars 1 and 2." in str(result)


def test_a_solution_is_optimised_for_its_case():
    roof, options = api.example("roof_cases"), {"free": [1], "iterations": 5}
    chained, direct = api.optimise(api.solve(roof, case="wind"), **options), api.optimise(roof, case="wind", **options)
    assert (chained.case, chained.volume, chained.checks) == ("wind", direct.volume, direct.checks)


@pytest.mark.parametrize("options", [{"bar_forces": {0: 3}}, {"force_densities": {0: 3}}])
def test_prescribed_forces_are_set_aside_with_a_note(options):
    assert "prescribed_set_aside" in [note.code for note in api.optimise(braced(2), iterations=1, **options).notes]


def test_an_exploration_goes_on_from_its_result_and_from_its_saved_answer(tmp_path):
    first, both = (api.explore(api.example("bridge"), size=6, generations=count) for count in (1, 2))
    first.save(tmp_path / "first.json")
    for source in (first, tmp_path / "first.json"):
        second = api.explore(source)
        assert second.generation == 2
        assert np.array_equal(second.designs, both.designs)


def test_the_fingerprints_of_a_saved_exploration_are_those_of_format_1():
    state = api.explore(api.example("bridge"), size=6).model["exploration"]
    assert (state["problem"], state["asked"]) == ("4bd7016798fb0c1e", "[null, [], null, null, null]")
