"""The tolerance that the digits give, and the warning that forces depend on it."""

import re

import numpy as np
import pytest
from structures import PIN, braced, parabola, random_truss, subdivided, transformed, triangle, warren

from compas_gs import EquilibriumError, api
from compas_gs.model.digits import pitch

CAMBERED = {**warren(12), "nodes": [[2.125 * x, 1.05 * y + 0.025 * (x % 5)] for x, y in warren(12)["nodes"]]}


def tolerance(model):
    return api.solve(model).to_dict()["tolerance"]


def warnings(model, **options):
    return " ".join(note.message for note in api.solve(model, **options).notes if note.kind == "warning")


def two_bars(middle, end, **more):
    return {
        "nodes": [[0, 0], middle, end],
        "bars": [[0, 1], [1, 2]],
        "supports": [{"node": 0, **PIN}, {"node": 2, **PIN}],
        "loads": [{"node": 1, "force": [0, -1]}],
        **more,
    }


@pytest.mark.parametrize(("scale", "decimals"), [(1, 2), (1, 3), (1, 5), (1000, 0), (1000, -1), (0.001, 6)])
@pytest.mark.parametrize("shift", [0, 2_600_000])
def test_the_tolerance_is_the_last_digit(scale, decimals, shift):
    model = transformed(warren(8), 0.3, scale, (shift * scale, 0))
    assert tolerance({**model, "nodes": np.round(model["nodes"], decimals)}) == pytest.approx(10.0**-decimals)


def test_significant_digits_count_by_the_largest_numbers():
    points = np.array([[float(f"{value:.5g}") for value in row] for row in np.array([[1, 40], [50, 2], [70, 8]]) / 3])
    assert pitch(points, 1e-10) == pytest.approx(1e-3)
    assert pitch(np.array([[123.45, 3.333], [1.234, 0.002]]), 1e-10) == pytest.approx(1e-3)


@pytest.mark.parametrize(
    "model", [triangle(), warren(2000), transformed(warren(40), scale=0.625), CAMBERED, random_truss(1)]
)
def test_chosen_numbers_and_long_ones_are_exact(model):
    assert tolerance(model) < 1e-5


@pytest.mark.parametrize("seed", range(20))
def test_a_rounded_straight_chord_is_a_mechanism(seed):
    random = np.random.default_rng(seed)
    end = random.uniform([5, 0.5], [20, 8])
    unit, decimals = [(1, 3), (1, 4), (1000, 0), (100, 1)][seed % 4]
    points = np.round(unit * np.array([random.uniform(0.2, 0.8) * end, end]), decimals).tolist()
    with pytest.raises(EquilibriumError, match="drives a mechanism"):
        api.solve(two_bars(*points))


@pytest.mark.parametrize(("segments", "decimals"), [(6, 2), (6, 3), (7, 3), (13, 4), (30, 3), (90, 3)])
def test_a_rounded_parabola_is_funicular(segments, decimals):
    solution = api.solve(parabola(segments, decimals))
    assert solution.reactions[0, 0] == pytest.approx(segments / 2, rel=10.0**-decimals)


ROUNDINGS = {
    "two nodes with all their digits": lambda nodes: np.vstack([nodes[:2], nodes[2:-1].round(3), nodes[-1:]]),
    "shifted": lambda nodes: nodes.round(3) + 100 / 3,
    "single precision": lambda nodes: nodes.round(3).astype(np.float32).astype(float),
    "sixteenths of an inch": lambda nodes: (nodes * 39.37 * 16).round() / 16,
    "five millimetres": lambda nodes: (nodes * 200).round() * 5,
}


@pytest.mark.parametrize("rounded", ROUNDINGS.values(), ids=ROUNDINGS)
def test_other_ways_of_rounding(rounded):
    model = parabola(13)
    solution = api.solve({**model, "nodes": rounded(1.37 * np.array(model["nodes"]))})
    assert solution.reactions[0, 0] == pytest.approx(6.5, rel=5e-3)


@pytest.mark.parametrize(("half", "sag"), [(50, 0.1), (5, 0.01), (3, 0.1)])
def test_a_typed_sag_is_exact(half, sag):
    solution = api.solve(two_bars([half, -sag], [2 * half, 0]))
    assert solution.forces == pytest.approx([np.hypot(half, sag) / (2 * sag)] * 2)


@pytest.mark.parametrize("more", [{}, {"tolerance": 1e-4}])
def test_a_slight_kink_that_unloads_a_redundant_bar_is_named(more):
    model = subdivided(transformed(braced(2), 0.3, 0.7), [4])
    model = {**model, "nodes": np.round(model["nodes"], 2)}
    assert re.search(r"nearly in line at node 6.*tolerance of 0\.0", warnings({**model, **more}))
    assert "nearly in line" not in warnings(model, tolerance=0.01)


@pytest.mark.parametrize("panels", [60, 300])
def test_a_kink_in_the_chord_of_a_long_truss_is_straightened_but_carries_no_load(panels):
    whole = transformed(warren(panels), 0.3, 1.37)
    split = subdivided(whole, [panels // 2, panels // 3])
    split["nodes"] = np.round(split["nodes"], 3)
    wanted = api.solve(whole).forces
    assert api.solve(split).forces[:-2] == pytest.approx(wanted, abs=1e-3 * np.abs(wanted).max())
    with pytest.raises(EquilibriumError, match="mechanism"):
        api.solve({**split, "loads": [*split["loads"], {"node": 2 * panels + 1, "force": [0, -3]}]})


def test_a_drawing_takes_its_last_digit_too(tmp_path):
    nodes = np.array(parabola(90, 3)["nodes"])
    tips = np.concatenate([nodes[1:-1] + [0, 1], nodes[[0, 0, -1, -1]] + [[-1, 0], [0, -1], [1, 0], [0, -1]]])
    lines = [(i, i + 1) for i in range(90)] + list(zip([*range(1, 90), 0, 0, 90, 90], range(91, 184)))
    text = "".join(f"v {x:.3f} {y:.3f} 0\n" for x, y in [*nodes, *tips])
    (tmp_path / "arch.obj").write_text(text + "".join(f"l {a + 1} {b + 1}\n" for a, b in lines))
    assert api.form(tmp_path / "arch.obj").model["tolerance"] == pytest.approx(1e-3)


def test_the_change_of_force_is_that_of_the_closed_form():
    """F = L / 2h, and the rise h changes by the move of the apex and that of the supports."""
    state = api.solve(two_bars([5, 0.03], [10, 0], tolerance=1e-3))._state
    found = state.sensitivity(1e-3, 0.01)
    assert found.node == 1
    assert found.change == pytest.approx(5 / (2 * 0.03) * 2e-3 / 0.03, rel=1e-2)


@pytest.mark.parametrize("seed", range(6))
def test_the_change_of_force_is_that_of_finite_differences(seed):
    model, step = {**random_truss(seed, 8, 2 + seed % 2), "tolerance": 1e-9}, 1e-6
    solution = api.solve(model)
    found = solution._state.sensitivity(1e-3, 1e-9)
    slopes = [
        [solution.move({node: point + step * axis}).forces[found.bar] for axis in np.eye(len(point))]
        for node, point in enumerate(solution.nodes)
    ]
    sizes = np.linalg.norm(slopes - solution.forces[found.bar], axis=1) / step
    assert found.change == pytest.approx(1e-3 * min(sizes.sum(), 2 * np.linalg.norm(sizes)), rel=1e-2)


@pytest.mark.parametrize(
    "model",
    [
        two_bars([3.333, 1.263], [10, 3.7]),
        two_bars([1.67, 0.62], [5, 1.85]),
        transformed(two_bars([3.333, 1.233], [10, 3.7]), 0.3),
    ],
)
def test_a_nearly_straight_chord_is_flagged_whatever_its_digits(model):
    assert re.search("depend strongly.*near a mechanism.*node 1|near miss.*mechanism", warnings(model))


def test_a_stiff_chord_over_a_soft_prop_is_flagged():
    """It is far from a mechanism, but a kink of a millimetre would let the chord take the load from the prop."""
    model = two_bars([5, 0], [10, 0], tolerance=1e-3)
    model.update(nodes=[*model["nodes"], [5, -3]], bars=[*model["bars"], [1, 3]])
    model["supports"].append({"node": 3, **PIN})
    assert warnings(model) == ""
    assert "depend strongly" in warnings({**model, "EA": [1e4, 1e4, 1]})


def test_every_load_case_is_looked_at():
    model = two_bars([5, 0.03], [10, 0], tolerance=1e-3, combinations={"none": {"snow": 0}})
    model["loads"][0]["case"] = "snow"
    assert "under 'snow'" in warnings(model)


@pytest.mark.parametrize("model", [triangle(), warren(300), braced(40), two_bars([5, 0.4], [10, 0])])
def test_sound_trusses_rounded_to_millimetres_are_not_flagged(model):
    turned = transformed(model, 0.2)
    assert warnings(model) == warnings({**turned, "nodes": np.round(turned["nodes"], 3)}) == ""
