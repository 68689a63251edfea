"""What `stress-field` reads, and what other operations get from its result."""

import pickle

import numpy as np
import pytest
from models.concrete import BEAM, BLOCK, FAN, box
from models.parts import pairs, weights

from compas_gs import InputError, api
from compas_gs.methods.stress_field.search import Search

BRACED = {
    **BEAM,
    "nodes": [[0, 0], [6, 0], [2, 2], [4, 2]],
    "bars": pairs("0-3 1-2 0-1 2-3 0-2 1-3"),
    "loads": weights([2, 3], 300),
    "outline": box(-0.4, 0, 6.4, 2),
}
CASES = {
    **BEAM,
    "loads": [{"node": 2, "force": [0, -500], "case": "dead"}, {"node": 2, "force": [0, -300], "case": "live"}],
    "combinations": {"ULS": {"dead": 1.35, "live": 1.5}, "SLS": {"dead": 1, "live": 1}},
}


@pytest.mark.parametrize("given", [BRACED, FAN, BLOCK], ids=["braced", "fan", "block"])
def test_others_get_the_resultants_and_it_gets_its_sketch(given, tmp_path):
    found = api.stress_field(given)
    found.save(tmp_path / "answer.json")
    assert isinstance(found.solution, api.Solution)
    assert found.solution.certificate
    assert found.form.number_of_edges() == len(found.bars)
    for source in (found, tmp_path / "answer.json"):
        solved = api.solve(source)
        assert solved.nodes.tolist() == found.nodes
        assert solved.forces == pytest.approx(found.forces, abs=1e-6 * np.abs(found.forces).max())
        again = api.stress_field(source)
        assert (again.model, again.load_factor, again.notes) == (found.model, found.load_factor, found.notes)


def test_a_result_keeps_its_load_case_for_itself():
    found = api.stress_field(CASES, case="ULS")
    assert [load["force"][1] for load in found.loads] == [-675, -450]
    assert api.stress_field(found).loads == found.loads
    assert api.stress_field(found, case="SLS").loads[0]["force"] == [0, -500]
    assert api.solve(found).loads[:, 1].tolist() == [-675, -450]
    with pytest.raises(InputError, match="`case`"):
        api.stress_field(CASES)


def test_a_field_that_does_not_fit_holds_no_structure():
    found = api.stress_field(BEAM, fc=1000)
    assert (found.solution, found.nodes, found.forces, found.reactions, found.residual) == (None,) * 5
    with pytest.raises(InputError, match="holds no structure"):
        api.solve(found)
    assert api.stress_field(found, fc=BEAM["fc"]).feasible


def test_each_way_to_prescribe_a_force_is_honoured():
    expected = api.stress_field(BRACED, forces={0: -200})
    assert "prescribed_start" in [note.code for note in expected.notes]
    assert expected.forces != pytest.approx(api.stress_field(BRACED).forces, abs=1)
    for options in ({"bar_forces": {0: -200}}, {"force_densities": {0: -200 / np.hypot(4, 2)}}):
        assert api.stress_field(BRACED, **options).forces == pytest.approx(expected.forces, abs=1e-3)


def test_all_pieces_of_a_drawing_can_be_kept(rhino):
    rhino.line((-1, 0), (9, 0), (9, 3), (-1, 3), (-1, 0), layer="Concrete")
    rhino.line((7.5, 2.5), (8.5, 2.5), (8, 2.8), (7.5, 2.5))
    drawing, concrete = rhino.frame().supports().load().save(), {"thickness": 0.2, "fc": 300, "fy": 4e4}
    counts = [len(api.stress_field(drawing, all_pieces=keep, **concrete).model["bars"]) for keep in (False, True)]
    assert counts[1] == counts[0] + 3


@pytest.mark.parametrize("given", [FAN, {**BEAM, "reinforcement": []}, {**BLOCK, "fc": 1000}])
def test_a_copy_does_not_search_again(given, monkeypatch):
    found = api.stress_field(given)
    monkeypatch.delattr(Search, "__init__")
    again = pickle.loads(pickle.dumps(found))
    assert (again.to_dict(), again._repr_svg_()) == (found.to_dict(), found._repr_svg_())


def test_a_line_load_that_replaces_the_files_is_warned_of():
    first = api.stress_field(api.example("deep_beam"), line_loads=[(0.5, 2, 2.5, 2, 300)])
    for intensity, warned in ((300, False), (10, True)):
        again = api.stress_field(first, line_loads=[(0.5, 2, 2.5, 2, intensity)])
        assert ("load_replaced" in [note.code for note in again.notes]) == warned


def test_optimise_says_that_it_does_not_keep_to_the_concrete():
    [note] = [note for note in api.optimise(api.example("deep_beam"), fy=1).notes if note.code == "keys_not_used"]
    assert "(outline and fc)" in note.message
