"""Each check of `stability` fails on an answer that was spoiled."""

import numpy as np
import pytest
from structures import PIN, parabola, square, subdivided, warren

from compas_gs import api
from compas_gs.methods.stability.check import Stressed


def stressed(result, forces=None):
    forces = result.forces if forces is None else forces
    return Stressed(result.nodes, result.bars, forces, result.model.get("supports", []), result.reactions, 1e-9)


def failed(checks):
    return " ".join(check.place for check in checks if not check.holds)


def test_the_answer_names_its_claims():
    result = api.stability({**parabola(5), "EA": 1e5}, added_loads={2: (0.01, 0)})
    claims = {check["claim"] for check in result.to_dict()["certificate"]}
    assert {"equilibrium", "modes", "stability verdict", "elastic modes", "elastic verdict", "response"} <= claims
    assert "Checked independently" in str(result)


def test_a_spoiled_mode_fails():
    result = api.stability(parabola(5))
    structure, mode, nudge = stressed(result), result.modes[0], np.eye(6)[:, :, None] * [1e-4, 0]
    assert not failed(structure.modes(result.modes))
    for change, place in (
        ({"displacements": mode.displacements + nudge[2]}, "lengths"),
        ({"displacements": mode.displacements + 1e-4}, "supports"),
        ({"product_forces": mode.product_forces * 1.0001}, "product forces"),
        ({"stiffness": mode.stiffness * 1.0001}, "stiffness"),
        ({"verdict": "stable"}, "verdict"),
        ({"verdict": "neutral"}, "verdict"),
    ):
        assert place in failed(structure.modes([mode._replace(**change)]))
    assert "independence" in failed(structure.modes([mode, mode]))


@pytest.mark.parametrize("panels", [3, 3000])
def test_stable_and_rigid_are_claims_about_the_modes_that_are_not_listed(panels):
    """One hinge is in the tie and one in the strut. The long truss bends too easily for a penalty to tell."""
    both = api.stability(subdivided(warren(panels), [1, panels]))
    worst, best = both.modes
    assert (worst.verdict, best.verdict) == ("unstable", "stable")
    assert stressed(both).verdict("unstable", [worst]).holds
    assert not stressed(both).verdict("stable", [best]).holds
    assert not stressed(both).verdict("neutral", [best._replace(verdict="neutral", stiffness=0.0)]).holds
    assert not stressed(both).verdict("rigid", []).holds
    assert api.stability(subdivided(warren(panels), [1])).verdict == "stable"
    assert api.stability(warren(panels)).verdict == "rigid"


def test_a_mechanism_of_a_structure_without_supports_is_not_a_rigid_motion():
    loose = api.stability(square(supports=[], loads=[]))
    assert not stressed(loose).verdict("rigid", []).holds
    assert api.stability(square(supports=[], loads=[], bars=[*square()["bars"], [0, 2]])).verdict == "rigid"


def test_an_elastic_mode_that_is_left_out_fails():
    soft = api.stability({**parabola(2), "nodes": [[0, 0], [5, 0.1], [10, 0]], "EA": 1e4})
    assert [mode.verdict for mode in soft.elastic_modes] == ["unstable", "stable"]
    assert not stressed(soft).verdict("stable", soft.elastic_modes[1:], np.full(2, 1e4)).holds


@pytest.mark.parametrize("stiffness", [None, 1e3])
def test_a_spoiled_response_fails(stiffness):
    model = {"nodes": [[0, 0], [2, -1], [4, -1], [6, 0]], "bars": [[0, 1], [1, 2], [2, 3]]}
    model.update(
        supports=[{"node": 0, **PIN}, {"node": 3, **PIN}], loads=[{"node": n, "force": [0, -1]} for n in (1, 2)]
    )
    result = api.stability({**model, "EA": stiffness} if stiffness else model, length_changes={0: 0.01})
    given = np.array([0.01, 0, 0]), np.zeros((4, 2)), stiffness and np.full(3, stiffness)
    moves, tensions, structure = result.displacements, result.force_changes, stressed(result)
    assert not failed(structure.response(moves, tensions, *given))
    assert "length of bar" in failed(structure.response(moves * 1.001, tensions, *given))
    assert "balance" in failed(structure.response(moves, tensions * 1.01, *given))
