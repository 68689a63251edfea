"""The examples of McRobie, Millar & Baker (2021), each over a range of proportions."""

import json
from itertools import product

import numpy as np
import pytest

from compas_gs import api


def example(name, **changes):
    return {**json.loads(api.example(name).read_text()), **changes}


def dome(name, s, h, q):
    return api.stability(example(name, nodes=[[0, 0], [s, h], [s, -h], [s + q, h], [s + q, -h], [2 * s + q, 0]]))


@pytest.mark.parametrize("length", [0.01, 2, 3000, -2])
def test_pendulum(length):
    result = api.stability(example("pendulum", nodes=[[0, 0], [0, -length]]), out_of_plane=True)
    assert [mode.stiffness for mode in result.modes] == pytest.approx([10 / length] * 2)
    assert result.verdict == ("stable" if length > 0 else "unstable")


@pytest.mark.parametrize(("s", "h", "q"), list(product([0.5, 2, 7], [0.3, 3], [1, 6])))
def test_geiger_dome_equation_3_5(s, h, q):
    result = dome("geiger_dome", s, h, q)
    (mode,) = result.modes
    assert mode.stiffness == pytest.approx(-result.forces[6] * (2 * s + q) * (2 * s / q) * mode.rotations[0] ** 2)
    assert np.abs(mode.rotations[7] / mode.rotations[0]) == pytest.approx(2 * s / q)
    assert result.verdict == "stable"


@pytest.mark.parametrize(("alpha", "beta"), list(product([10, 30, 44, 45, 46, 70], [20, 45, 60])))
def test_crossed_dome_equation_3_8(alpha, beta):
    a, b = np.radians([alpha, beta])
    result = dome("crossed_dome", 1 / np.tan(a), 1, 2 / np.tan(b))
    (mode,) = result.modes
    expected = 4 * 10 * np.cos(a + b) * np.sin(a) / (np.cos(a) * np.cos(b))
    assert mode.stiffness / mode.displacements[1:3, 1].mean() ** 2 == pytest.approx(expected, abs=1e-9)
    assert result.verdict == ("stable" if alpha + beta < 90 else "unstable" if alpha + beta > 90 else "neutral")


@pytest.mark.parametrize(("side", "tension"), list(product([0.5, 2, 900], [3, -0.2])))
def test_cross_braced_square_equation_4_1(side, tension):
    nodes = [[0, 0], [side, 0], [side, side], [0, side]]
    model = example("braced_square", nodes=nodes, prescribed=[{"bar": 0, "force": tension}])
    result = api.stability(model, restrained=[0, 1, 3])
    assert [mode.stiffness for mode in result.modes] == pytest.approx([tension / side])
    assert (result.rigid_motions, api.stability(model).verdict) == (3, "rigid")
    free = api.stability(model, out_of_plane=True)
    assert (free.rigid_motions, [mode.stiffness for mode in free.modes]) == (6, pytest.approx([4 * tension / side]))


@pytest.mark.parametrize(("top", "foot"), list(product([0.5, 2], [-3, -0.1, 0, 0.3])))
def test_clothes_prop(top, foot):
    result = api.stability(example("clothes_prop", nodes=[[-3, 0], [3, 0], [0, foot], [0, top]]), out_of_plane=True)
    assert result.modes[0].stiffness == pytest.approx(1 / top - 1 / (top - foot), abs=1e-12)
    assert result.verdict == ("stable" if foot < 0 else "unstable" if foot else "neutral")


@pytest.mark.parametrize(("reach", "tip", "jack"), list(product([1, 5], [0, 1], [0.5, 4])))
def test_a_cantilever_is_neutral_under_a_weight_and_stable_under_a_jack(reach, tip, jack):
    nodes = [[0, 0], [0, 1], [reach, tip]]
    assert api.stability(example("cantilever", nodes=nodes), out_of_plane=True).verdict == "neutral"
    pulled = api.stability(example("cantilever_jack", nodes=[*nodes, [reach, tip - jack]]), out_of_plane=True)
    assert [mode.stiffness for mode in pulled.modes] == pytest.approx([2 / jack])


@pytest.mark.parametrize(("radius", "top"), list(product([10, 40], [3, 10])))
def test_the_stadium_subframe_is_a_pendulum_that_spins_freely(radius, top):
    model = example("stadium_subframe", nodes=[[0, 0], [radius, top], [radius, -top / 2]])
    (mode,) = api.stability(model).modes
    assert mode.stiffness / mode.rotations[0] ** 2 == pytest.approx(600 * radius)
    assert [mode.verdict for mode in api.stability(model, out_of_plane=True).modes] == ["neutral", "stable", "stable"]


@pytest.mark.parametrize("size", [0.1, 1, 500])
def test_only_the_cables_of_jessens_icosahedron_turn(size):
    result = api.stability(example("jessen", nodes=size * np.array(example("jessen")["nodes"])))
    (mode,) = result.modes
    assert (result.verdict, result.rigid_motions, (result.forces < 0).sum()) == ("stable", 6, 6)
    assert mode.rotations[result.forces < 0] == pytest.approx(0, abs=1e-9)
    assert mode.stiffness == pytest.approx(20 / 3 / size)


@pytest.mark.parametrize(("sag", "weight"), list(product([0.2, 1, 80], [1, 30])))
def test_hanging_cable(sag, weight):
    loads = [{"node": node, "force": [0, -weight]} for node in (1, 2)]
    result = api.stability(
        example("hanging_cable", nodes=sag * np.array(example("hanging_cable")["nodes"]), loads=loads)
    )
    (mode,) = result.modes
    step = mode.displacements[1, 0]
    assert mode.displacements[1:3].ravel() / step == pytest.approx([1, 2, 1, -2])
    assert mode.stiffness / step**2 == pytest.approx(26 * weight / sag)
    assert mode.product_forces[1:3].ravel() / step == pytest.approx(np.array([1, 6, 1, -6]) * weight / sag)
    assert mode.bar_product_forces[:2].ravel() / step == pytest.approx(np.array([1, 2, 0, -4]) * weight / sag)
    assert mode.bar_stiffnesses / mode.stiffness == pytest.approx(np.array([5, 16, 5]) / 26)
    assert result.displacements[1:3].ravel() == pytest.approx(np.array([-3, 7, -3, 6]) * 0.01 * 5**0.5 / 13)
