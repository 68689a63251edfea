"""The sensitivity of a shape against finite differences, and the checks against wrong answers."""

import numpy as np
import pytest
from harness.subjects.shells import lifted, net

from compas_gs import api
from compas_gs.methods.shell import certify, sensitivity
from compas_gs.methods.shell import check as checks
from compas_gs.methods.shell.force_density import Net

ELL = [[0, 0], [12, 0], [12, 5], [6, 5], [6, 10], [0, 10]]


def warned(shell):
    return [note.message for note in shell.notes if note.kind == "warning"]


@pytest.mark.parametrize("spacing", [2, 3, 4, 5, 6, 7])
def test_a_spiky_shape_says_so_first(spacing):
    shell = api.shell(api.example("court_oculus"), spacing=spacing)
    assert not shell.to_dict()["sensitivity"]["usable"]
    assert "too sensitive" in warned(shell)[0]
    assert shell.report()[1].text.startswith("The shape is too sensitive")


@pytest.mark.parametrize("spacing", [2, 0.7, 0.3])
@pytest.mark.parametrize("tension", [False, True])
def test_with_forces_of_one_sign_a_shape_moves_as_much_as_its_forces_change(spacing, tension):
    shell = api.shell({"outline": ELL}, spacing=spacing, area_load=1, tension=tension)
    assert not warned(shell)
    assert [shell.sensitivity[key] for key in ("forces", "loads")] == pytest.approx([1, 1], abs=0.1)


def test_a_coarse_tolerance_makes_a_sound_shape_doubtful():
    given = {"outline": ELL, "spacing": 0.5, "area_load": 1}
    assert "the tolerance" in warned(api.shell({**given, "tolerance": 0.05}))[0]


@pytest.mark.parametrize("seed", range(2))
def test_the_move_is_that_of_the_worst_change_of_the_nodes(seed):
    drawn = lifted(np.random.default_rng(seed))
    given = {key: drawn[key] for key in ("nodes", "faces", "heights", "supports")}
    given["loads"] = [{"node": node, "force": [0, 0, -9]} for node in range(len(given["nodes"]))]
    shell, nodes, step = api.shell({**given, "tolerance": 1e-3}), np.array(given["nodes"]), 1e-6
    held = len(given["supports"])

    def rate(**change):
        return (api.shell({**given, **change}).nodes - shell.nodes)[held:, 2] / step

    plan = np.array([rate(nodes=nodes + step * unit.reshape(-1, 2)) for unit in np.eye(nodes.size)])
    levels = [
        rate(supports=[{**entry, "height": entry["height"] + step * (entry is own)} for entry in given["supports"]])
        for own in given["supports"]
    ]
    worst = np.hypot(plan[::2], plan[1::2]).sum(axis=0) + np.abs(levels).sum(axis=0)
    assert shell.sensitivity["move"] == pytest.approx(1e-3 * worst.max(), rel=1e-3)


@pytest.mark.parametrize("spacing", [3, 5, 9])
def test_the_estimate_for_large_shells_is_near_the_exact_sum(spacing, monkeypatch):
    found = []
    for limit in (0, 10_000):
        monkeypatch.setattr(sensitivity, "EXACT", limit)
        measured = api.shell(api.example("court_oculus"), spacing=spacing).sensitivity
        found.append(np.array([measured[key] for key in ("move", "forces", "loads")]))
    assert (found[0] / found[1]).min() > 0.6
    assert (found[0] / found[1]).max() < 1 + 1e-6


def test_a_net_whose_forces_nearly_cancel_is_not_usable():
    line = {
        "nodes": [[0, 0, 0], [1, 0, 0], [2, 0, 0]],
        "bars": [[0, 1], [1, 2]],
        "supports": [{"node": 0}, {"node": 2}],
    }
    assert [api.shell({**line, "force_densities": [1, q]}).sensitivity["usable"] for q in (2, -0.95)] == [True, False]


def test_what_the_mesh_changes_is_said():
    load = {"at": [9, 7], "force": [0, 0, -5]}
    assert "moves loads[0] by" in warned(api.shell({"outline": ELL, "spacing": 1, "loads": [load], "area_load": 1}))[0]
    circle = [[10 * np.cos(turn), 10 * np.sin(turn)] for turn in np.arange(90) * np.pi / 45]
    assert "less than drawn" in warned(api.shell({"outline": circle, "spacing": 8, "area_load": 1}))[0]


def failed(shell, **data):
    held = np.isin(np.arange(len(shell.nodes)), shell._supports)
    unloaded = Net(shell.bars, shell.force_densities, held).shape(shell.nodes, 0 * shell.nodes)[:, 2]
    return {
        check.claim for check in certify.checks(shell, {**shell._request.data, **data}, unloaded) if not check.holds
    }


def test_the_checks_find_an_answer_to_another_question():
    given = {**lifted(np.random.default_rng(0)), "area_load": 1, "self_weight": 0.5, "rise": 2}
    first, *others = given["supports"]
    assert not failed(api.shell(given))
    for claim, change in (
        ("loads", {"area_load": 1.01}),
        ("loads", {"self_weight": 0.51}),
        ("loads", {"loads": [{**load, "node": 1} for load in given["loads"]]}),
        ("rise", {"rise": 2.01}),
        ("supports", {"supports": others}),
        ("supports", {"supports": [{**first, "height": 3}, *others]}),
        ("plan", {"nodes": np.add(given["nodes"], 0.01)}),
        ("stress function", {"heights": np.negative(given["heights"])}),
    ):
        assert claim in failed(api.shell(given), **change)
    assert failed(api.shell({"outline": ELL, "area_load": 1}), boundary=[*ELL, [-3, 5]]) == {"plan"}
    assert failed(api.shell(net(np.random.default_rng(0))), force_densities=[1.0]) == {"force densities"}


def test_the_checks_find_forces_and_shares_that_are_wrong():
    shell = api.shell({"outline": ELL, "spacing": 2, "area_load": 1})
    count = len(shell.nodes)
    parts = shell.nodes, shell.bars, shell.forces, shell.force_densities, shell.faces
    even = checks.Answer(*parts, np.arange(count), np.tile(shell.loads.mean(axis=0), (count, 1)), np.arange(3))
    assert not all(check.holds for check in checks.loads({"area_load": 1.0}, even))
    bumped = shell.heights * (1 + 0.01 * (np.arange(count) == count - 1))
    assert not all(check.holds for check in checks.stress_function(even, bumped, None))
