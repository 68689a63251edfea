"""From the force diagram to the form. Each result is solved again by the dense solver."""

import copy

import numpy as np
import pytest
import shapely
from scipy.optimize import minimize
from structures import braced, check_laws, dense, parabola, random_truss, subdivided, transformed, triangle, warren

from compas_gs import EquilibriumError, InputError, api
from compas_gs.methods.editing import check as editing


def figure(solution):
    diagram = solution.to_dict()["force_diagram"]
    return dict(zip(diagram["labels"], diagram["points"]))


def with_zero_member():
    model = subdivided(triangle(), [0])
    return {**model, "bars": [*model["bars"], [2, 3]]}


def one_load():
    return {**warren(3), "loads": [{"node": 5, "force": [0.5, -3]}]}


@pytest.mark.parametrize("model", [triangle(), with_zero_member(), warren(5), *map(random_truss, range(10))])
@pytest.mark.parametrize("maxwell", [False, True])
def test_form_to_force_to_form_is_the_identity(model, maxwell):
    solution = api.solve(model, maxwell=maxwell)
    back = api.edit(solution, points=figure(solution))
    assert back.nodes == pytest.approx(solution.nodes, abs=1e-9)
    assert back.forces == pytest.approx(solution.forces, abs=1e-9)


@pytest.mark.parametrize(
    ("model", "moves"),
    [
        (triangle(), {2: [4, 5]}),
        (with_zero_member(), {2: [4, 1.5]}),
        (triangle(), {2: [4, -3]}),
        (warren(4), {5: [1, 1.2], 6: [3, 3], 7: [5, 3.4], 8: [7, 1.2]}),
        (one_load(), {4: [1.4, 2.4], 6: [4.5, 1.5]}),
    ],
    ids=["pin and roller", "zero member", "every sign changes", "diagonals change sign", "unloaded nodes"],
)
def test_the_force_diagram_of_another_form_gives_that_form(model, moves):
    solution = api.solve(model)
    other = solution.move(moves)
    found = api.edit(solution, points=figure(other))
    assert found.nodes == pytest.approx(other.nodes, abs=1e-7)
    assert found.forces == pytest.approx(dense(found.model)[0], abs=1e-8)


@pytest.mark.parametrize("seed", range(16))
def test_a_truss_may_be_reshaped_far_and_turned_upside_down(seed):
    solution, heights = api.solve(warren(5)), np.random.default_rng(seed).uniform(0.7, 5, 5) * (-1) ** seed
    other = solution.move({6 + index: [2 * index + 1, height] for index, height in enumerate(heights)})
    assert api.edit(solution, points=figure(other)).nodes == pytest.approx(other.nodes, abs=1e-6)


@pytest.mark.parametrize(("thrust", "factor"), [(15, 2), (60, 0.5), (-30, -1), (-3, -10), (-300, -0.1), (1, 30)])
def test_the_rise_of_an_arch_goes_as_one_over_its_thrust(thrust, factor):
    before = api.solve(api.example("arch"))
    after = api.edit(before, points={"G": (-thrust, -25)})
    assert after.nodes == pytest.approx(before.nodes * [1, factor])
    assert (after.freedom, after.free, figure(after)["G"]) == (0, [], pytest.approx([-thrust, -25]))


def test_a_chord_with_one_force():
    found = api.edit(api.example("gable"), target_forces=dict.fromkeys(range(6, 12), -60))
    assert dense(found.model)[0][6:12] == pytest.approx([-60] * 6)
    assert np.flatnonzero(found.moves.any(axis=1)).tolist() == [1, 2, 3, 4, 5]
    check_laws(found.to_dict())


@pytest.mark.parametrize(("scale", "shift"), [(1, (0, 0)), (1000, (4e6, -2e6))])
def test_targets_for_a_bar(scale, shift):
    model = transformed(triangle(), 0, scale, shift)
    for wish, height in (
        ({"target_forces": {0: 4}}, 6),
        ({"target_forces": {0: -4}}, -6),
        ({"lengths": {1: scale * 32**0.5}}, 4),
        ({"directions": {2: 30}}, 4 / 3**0.5),
    ):
        assert (api.edit(model, **wish).nodes[2] - shift) / scale == pytest.approx([4, height])


def test_the_freedom_that_remains():
    assert api.edit(triangle()).free == [{"node": 2, "along": [0, 1]}]
    assert api.edit(triangle(), free=[2]).free == [{"node": 2}]
    circle = api.edit(triangle(), free=[2], lengths={2: 5})
    assert (circle.freedom, circle.free[0]["along"]) == (1, pytest.approx([-0.6, 0.8]))
    assert api.edit(triangle(), along={2: (1, 0)}, nodes={1: (9, 0)}).free == [{"node": 2, "along": [1, 0]}]


def test_loads_change_only_if_they_are_freed():
    assert api.edit(triangle(), target_forces={0: 16}, fixed=[2], free_loads=True).loads[0] == pytest.approx([0, -24])


def test_an_indeterminate_truss_is_prescribed_to_keep_its_target():
    found = api.edit(api.example("three_bar_truss"), target_forces={1: 2}, fixed=[0, 1, 2, 3])
    assert api.solve(found.model).forces[1] == pytest.approx(2)
    assert any("prescribed" in note.message for note in found.notes)


def test_a_conflict_is_named_and_changes_nothing():
    model = triangle()
    before = copy.deepcopy(model)
    with pytest.raises(EquilibriumError) as caught:
        api.edit(model, target_forces={0: 4}, lengths={0: 8}, fixed=[2])
    assert caught.value.code == "conflict"
    assert {"the force 4 of bar 0", "node 2 being fixed"} <= set(caught.value.details["release"])
    assert model == before


@pytest.mark.parametrize("wish", [{"points": {"Z": (0, 0)}}, {"lengths": {0: -1}}, {"fixed": [7]}, {"lengths": {3: 1}}])
def test_bad_wishes(wish):
    with pytest.raises(InputError):
        api.edit(triangle(), **wish)


@pytest.mark.parametrize("seed", range(6))
def test_a_sketched_arch_moves_to_the_nearest_parabola(seed):
    model = parabola(8)
    true = np.array(model["nodes"])
    drawn = true[:, 1] + np.pad(np.random.default_rng(seed).normal(0, 0.15, 7), 1)
    found = api.correct({**model, "nodes": np.column_stack([true[:, 0], drawn]).tolist()})
    share = drawn @ true[:, 1] / (true[:, 1] @ true[:, 1])
    assert found.nodes == pytest.approx(true * [1, share], abs=1e-5)
    assert found.reactions[0] == pytest.approx([4 / share, 3.5], rel=1e-5)


def test_free_nodes_move_as_little_as_an_optimiser_can_make_them():
    model = {**parabola(3), "nodes": [[0, 0], [3, 3], [7, 2], [10, 0]]}

    def unfunicular(inner):
        spans = np.diff([[0, 0], inner[:2], inner[2:], [10, 0]], axis=0)
        return np.diff(spans[:, 1] / spans[:, 0], 2)

    drawn = np.array([3, 3, 7, 2.0])
    best = minimize(
        lambda x: ((x - drawn) ** 2).sum(), drawn, constraints={"type": "eq", "fun": unfunicular}, tol=1e-12
    )
    assert api.correct(model, free=[1, 2]).nodes[1:3].ravel() == pytest.approx(best.x, abs=1e-4)


def test_a_sound_structure_is_not_corrected():
    assert not api.correct(warren(4)).moves.any()


def test_an_edit_that_sets_no_force_leaves_the_elastic_forces():
    found = api.edit(braced(2), nodes={3: (3, 5)})
    assert "prescribed" not in found.model
    assert found.forces == pytest.approx(dense(found.model)[0])


def test_a_node_may_be_taken_through_the_flat_shape():
    before = api.solve(parabola(4))
    assert api.edit(before, nodes={2: (5, -2.5)}).nodes == pytest.approx(before.nodes * [1, -1])


def test_a_flat_sketch_gets_a_warning():
    flat = {**parabola(4), "nodes": [[2.5 * i, 0.01 * (i == 2)] for i in range(5)]}
    assert any("nearly flat" in note.message for note in api.correct(flat).notes)


def test_a_sketch_without_bars_is_refused():
    with pytest.raises(InputError, match="no shape to correct"):
        api.correct({"nodes": [[0, 0]], "loads": [{"node": 0, "direction": [0, 1]}]})


def messages(result, kind="warning"):
    return " ".join(note.message for note in result.notes if note.kind == kind)


def hanging(model):
    return {**model, "nodes": (np.array(model["nodes"]) * [1, -1]).tolist()}


def test_every_form_comes_with_its_verdict():
    idle = {**triangle(), "nodes": [*triangle()["nodes"], [9, 2]], "bars": [*triangle()["bars"], [1, 3]]}
    for model, word in (
        (parabola(5), "unstable"),
        (hanging(parabola(5)), "stable"),
        (warren(3), "rigid"),
        (idle, "neutral"),
    ):
        for result in (api.correct(model), api.edit(model)):
            assert result.verdict == result.to_dict()["verdict"] == api.stability(result.model).verdict == word
            assert str(result).splitlines()[1].removeprefix("Warning: ").startswith(word.capitalize())
            assert (word.capitalize() in messages(result)) == (word in ("unstable", "neutral"))
            assert "compas-gs stability says" not in str(result)


def test_an_unstable_truss_is_said_to_be_so_in_its_picture(tmp_path):
    model = subdivided(warren(3), [3])
    model["nodes"][-1][1] += 0.2
    result = api.correct(model)
    result.save(tmp_path / "a.svg")
    assert (result.verdict, result.notes[0].message[:8]) == ("unstable", "Unstable")
    assert "Unstable: with pin joints" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_a_form_that_buckles_by_stretching_is_warned_of():
    result = api.edit({**parabola(2), "EA": 1e4}, nodes={1: (5, 0.1)})
    assert result.verdict == "rigid"
    assert "Unstable with the given EA" in str(result).splitlines()[1]


@pytest.mark.parametrize("bar", [0, 2, 6, 9])
@pytest.mark.parametrize("share", [1, 0.6])
def test_a_reversed_force_gives_the_mirrored_truss(bar, share):
    before = api.solve(warren(5))
    after = api.edit(before, target_forces={bar: -share * before.forces[bar]})
    lines = shapely.linestrings(after.nodes[after.bars])
    assert not shapely.crosses(lines[:, None], lines[None, :]).any()
    assert after.nodes == pytest.approx(before.nodes * [1, -1], abs=1e-9 if share == 1 else 1.9)


def test_an_arch_with_free_nodes_becomes_its_cable():
    before, free = api.solve(api.example("arch")), [1, 2, 3, 4, 5]
    for wish in ({"points": {"G": (30, -25)}}, {"target_forces": {0: -before.forces[0]}}):
        after = api.edit(before, free=free, **wish)
        assert (after.nodes, after.verdict) == (pytest.approx(before.nodes * [1, -1]), "stable")


def test_a_small_force_is_reversed_by_a_small_move():
    before = api.solve(warren(5))
    assert np.abs(api.edit(before, target_forces={13: -before.forces[13]}).moves).max() < 0.3


def test_a_tangle_that_was_asked_for_is_warned_of():
    assert "tangled" in messages(api.edit(warren(4), nodes={6: (3, -1)}))


@pytest.mark.parametrize("maxwell", [False, True])
@pytest.mark.parametrize(("thrust", "off"), [(15, 1e-8), (15, 1e-3), (15, 15), (-15, 15), (30, -40)])
def test_a_pole_goes_to_the_nearest_point_of_its_line(thrust, off, maxwell):
    before = api.solve(api.example("arch"), maxwell=maxwell)
    asked, reached = ([y, thrust] if maxwell else [-thrust, y] for y in (off - 25, -25))
    after = api.edit(before, points={"G": asked})
    (missed,) = after.to_dict()["missed_points"]
    assert after.nodes == pytest.approx(before.nodes * [1, 30 / thrust])
    assert figure(after)["G"] == pytest.approx(reached) == missed["reached"]
    assert (missed["point"], missed["distance"]) == ("G", pytest.approx(abs(off), rel=1e-3))
    assert "nearest reachable place" in messages(after, "warning" if abs(off) > 1 else "info")


def test_a_point_goes_to_the_nearest_point_of_a_curve():
    """With the apex on a circle round a support, the inner point of the diagram is (8 - x) (x / y, 1) times -1.5."""
    before, angles = api.solve(triangle()), np.linspace(0.1, 1.5, 200_001)
    x, y = 5 * np.cos(angles), 5 * np.sin(angles)
    curve, asked = -1.5 * (8 - x)[:, None] * np.column_stack([x / y, np.ones(len(x))]), np.array([-4, -7.0])
    after = api.edit(before, points={"a": asked}, free=[2], lengths={2: 5})
    assert figure(after)["a"] == pytest.approx(curve[np.hypot(*(curve - asked).T).argmin()], abs=1e-4)


@pytest.mark.parametrize("decimals", [8, 3])
def test_a_rounded_force_diagram_gives_its_form(decimals):
    solution = api.solve(warren(5))
    other = solution.move({6 + i: [2 * i + 1, height] for i, height in enumerate([1.3, 2.1, 2.9, 2.2, 1.7])})
    found = api.edit(solution, points={name: np.round(at, decimals) for name, at in figure(other).items()})
    assert found.nodes == pytest.approx(other.nodes, abs=10.0 ** (1 - decimals))
    assert "nearest reachable places" in str(found)


@pytest.mark.parametrize("seed", range(8))
def test_a_very_rough_sketch_moves_to_the_nearest_parabola(seed):
    true = np.array(parabola(12)["nodes"])
    drawn = true[:, 1] + np.pad(np.random.default_rng(seed).normal(0, 1, 11), 1)
    found = api.correct({**parabola(12), "nodes": np.column_stack([true[:, 0], drawn]).tolist()})
    assert found.nodes == pytest.approx(true * [1, drawn @ true[:, 1] / (true[:, 1] @ true[:, 1])], abs=1e-6)


def test_each_check_of_an_edit_fails_on_a_spoiled_answer():
    wishes = {"target_forces": {0: 4}, "lengths": {1: 52**0.5}, "directions": {0: 0}, "nodes": {"1": (8, 0)}}
    result, model = api.edit(triangle(), **wishes), triangle(prescribed=[{"bar": 2, "force": -(52**0.5)}])
    points = np.array(list(figure(result).values()))
    asked = {**wishes, "points": {1: points[1]}, "fixed": [], "free": [], "along": {}, "free_loads": False}

    def failed(nodes=0.0, forces=0.0, loads=0.0, shift=0.0):
        nodes, forces = result.nodes + nodes, result.forces + forces
        checks = [
            *editing.targets(model, asked, nodes, forces, points + shift),
            editing.movement(model, nodes, result.moves),
        ]
        checks += editing.constraints(model, asked, None, nodes, forces, result.loads + loads)
        return {f"{check.claim}: {check.place}" for check in checks if not check.holds}

    step = np.eye(3)[:, :, None] * 1e-3
    assert failed() == set()
    assert failed(nodes=step[0] * [0, 1]) == {"constraints: node 0", "moves: node 0", "targets: the direction of bar 0"}
    assert failed(nodes=step[2] * [1, 0]) == {"constraints: node 2", "moves: node 2", "targets: the length of bar 1"}
    assert "targets: node 1" in failed(nodes=step[1] * [1, 0])
    assert failed(forces=1e-3) == {"targets: the force of bar 0", "constraints: the force of bar 2"}
    assert failed(loads=1e-3, shift=1e-3) == {"constraints: load 0", "targets: force point 1"}
