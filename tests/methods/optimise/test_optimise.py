import math

import numpy as np
import pytest
import shapely
from models.economy import BRIDGE, PYRAMID, half_wheel, lenticular
from scipy.optimize import minimize_scalar
from structures import check_laws, random_truss, square, transformed, triangle

from compas_gs import CompasGSError, api
from compas_gs.io.sources import Loaded
from compas_gs.methods.optimise.brief import Brief
from compas_gs.model.parse import parse_model

APEX = {"free": [{"node": 2, "along": [0, 1]}]}
PLAIN = {key: value for key, value in BRIDGE.items() if key != "design"}


def tied_arch(panels):
    inner, arch = range(1, panels), [0, *range(panels + 1, 2 * panels), panels]
    return {
        "nodes": [[i, 0] for i in range(panels + 1)] + [[i, 1] for i in inner],
        "bars": [[i, i + 1] for i in range(panels)] + list(zip(arch, arch[1:])) + [[i, panels + i] for i in inner],
        "supports": [{"node": 0, "type": "pin"}, {"node": panels, "type": "roller", "direction": [0, 1]}],
        "loads": [{"node": i, "force": [0, -1]} for i in inner],
        "free": [{"node": panels + i, "along": [0, 1]} for i in inner],
    }


@pytest.mark.parametrize("panels", [3, 6, 40])
def test_an_untriangulated_start_out_of_equilibrium_reaches_the_closed_form(panels):
    """The load path is 2 H n + 2 Σ M / H, and Σ M = n (n² - 1) / 12."""
    found = api.optimise(tied_arch(panels))
    assert found.converged
    assert found.volume == pytest.approx(4 * panels * math.sqrt((panels**2 - 1) / 12))
    check_laws(found.to_dict())
    assert api.solve(found.model).forces == pytest.approx(found.forces)


@pytest.mark.parametrize("spokes", [4, 24])
def test_the_half_wheel_tends_to_pi(spokes):
    assert api.optimise(half_wheel(spokes)).volume == pytest.approx(50 * 2 * spokes * math.tan(math.pi / 2 / spokes))


def test_the_lens_has_idle_diagonals_and_parabolic_chords():
    found = api.optimise(lenticular())
    assert found.checks["idle_bars"] == list(range(23, 29))
    assert found.checks["mechanisms_without_them"] == 6
    assert found.nodes[1:8, 1] - found.nodes[9:, 1] == pytest.approx(
        [6 * i * (8 - i) / 16 for i in range(1, 8)], abs=1e-5
    )
    assert found.active == ["the depth"]


def test_a_rough_or_flat_start_is_no_obstacle():
    rough = {
        **tied_arch(6),
        "nodes": tied_arch(6)["nodes"][:7] + [[i + 1, y] for i, y in enumerate((1.5, 0.9, 0.6, 0.6, 1.5))],
    }
    assert api.optimise(rough).volume == pytest.approx(2 * 420**0.5)
    assert api.optimise(triangle(nodes=[[0, 0], [8, 0], [4, 0]], **APEX)).volume == pytest.approx(96 * 2**0.5)


def test_in_3d_the_apex_stays_on_its_side():
    found = api.optimise(PYRAMID)
    assert (found.volume, *found.nodes[4]) == pytest.approx((320, 0, 0, 4), abs=1e-4)


@pytest.mark.parametrize("options", [{"fc": 1}, {"fc": 3, "modulus": 40, "gyration": 0.5}])
def test_stresses_and_slenderness_against_a_line_search(options):
    def volume(height):
        length, stress = math.hypot(4, height), options["fc"]
        euler = math.pi**2 * options.get("modulus", math.inf) * (0.5 / length) ** 2
        return 8 * 24 / height / 3 + 2 * length * 6 * length / height * (1 / stress + 1 / euler)

    best, found = minimize_scalar(volume, bounds=(1, 9)), api.optimise(triangle(**APEX), fy=3, **options)
    assert (found.volume, found.nodes[2, 1]) == pytest.approx((best.fun, best.x), rel=1e-5)


def test_without_free_nodes_the_best_self_stress_is_chosen():
    found = api.optimise(api.example("three_bar_truss"))
    assert found.forces == pytest.approx([0, 10, 0], abs=1e-8)
    assert api.solve(found.model).forces == pytest.approx([0, 10, 0], abs=1e-8)


def test_every_constraint_holds_together():
    outline = [[0, 0], [24, 0], [24, 9], [13, 9], [12, 4.9], [11, 9], [0, 9]]
    found = api.optimise(PLAIN, outline=outline, depth=4.5, symmetry="x", straight=[[7, 8, 9]], min_length=3.5)
    nodes = found.nodes
    assert found.converged
    assert shapely.Polygon(outline).buffer(1e-6).covers(shapely.MultiLineString(list(nodes[found.bars])))
    assert np.ptp(nodes[:, 1]) == pytest.approx(4.5)
    assert nodes[7:] == pytest.approx(nodes[:6:-1] * [-1, 1] + [24, 0])
    assert np.linalg.det(nodes[[8, 9]] - nodes[7]) == pytest.approx(0, abs=1e-7)
    assert np.linalg.norm(np.diff(nodes[found.bars], axis=1), axis=2).min() > 3.5 - 1e-6


def test_a_node_stops_at_an_outline_that_is_not_convex():
    found = api.optimise(triangle(**APEX), outline=[[0, 0], [8, 0], [8, 9], [4, 3.5], [0, 9]])
    assert found.nodes[2] == pytest.approx([4, 3.5], abs=1e-5)
    assert found.active == ["the outline at node 2"]


def test_several_cases_and_the_check_of_the_others():
    loads = [{"node": 2, "force": [0, -12], "case": "snow"}, {"node": 2, "force": [20, 0], "case": "wind"}]
    model = triangle(loads=loads, combinations={"S": {"snow": 1}, "W": {"wind": 1}}, **APEX)

    def volume(height):
        solved = api.solve({**model, "nodes": [[0, 0], [8, 0], [4, height]]})
        return np.abs([solved.cases["S"], solved.cases["W"]]).max(axis=0) @ [8, *[math.hypot(4, height)] * 2]

    assert api.optimise(model).volume == pytest.approx(
        minimize_scalar(volume, bounds=(1, 6), options={"xatol": 1e-8}).fun, rel=1e-6
    )
    alone = api.optimise(model, case="S")
    assert alone.checks["load_factors"]["W"] == pytest.approx(3 * 2**0.5 / 10, rel=1e-4)


def test_a_run_cut_short_gives_a_valid_design_and_says_so():
    found = api.optimise(half_wheel(30), iterations=4)
    assert not found.converged
    assert "did not converge" in found.notes[0].message
    assert found.volume < found.start_volume
    check_laws(found.to_dict())


def test_the_optimum_does_not_depend_on_place_or_scale():
    model = transformed(triangle(free=[{"node": 2}]), 0.0, 1e3, (4e6, 5e6))
    assert api.optimise(model).volume == pytest.approx(1e3 * api.optimise(triangle(free=[{"node": 2}])).volume)


@pytest.mark.parametrize("seed", range(4))
def test_the_derivatives_are_those_of_the_functions(seed):
    model = {**random_truss(seed, 6, 2 + seed % 2), "free": [{"node": node} for node in (3, 4, 5)]}
    model["design"] = {
        "straight": [[3, 4, 5]],
        "depth": 50,
        "tension_stress": 2,
        "compression_stress": 1,
        "modulus": 9,
        "gyration": 1,
    }
    program, random = Brief(Loaded(parse_model(model)), None).space()._program, np.random.default_rng(seed)
    z, step = 0.1 * random.normal(size=len(program.costs)), 1e-6 * random.normal(size=len(program.costs))
    weights = [random.normal(size=len(values)) for values in program.values(z)]
    for ahead, behind, slopes in zip(program.values(z + step), program.values(z - step), program.jacobians(z)):
        assert (ahead - behind) / 2 == pytest.approx(slopes @ step, abs=1e-11)
    ahead, behind = (sum(s.T @ w for s, w in zip(program.jacobians(point), weights)) for point in (z + step, z - step))
    assert (ahead - behind) / 2 == pytest.approx(program.hessian(z, *weights) @ step, abs=1e-11)


@pytest.mark.parametrize(
    ("model", "options", "code"),
    [
        (square(free=[], loads=[{"node": 2, "force": [1, 0]}]), {}, "conflict"),
        (triangle(loads=[]), {}, "missing_size"),
        (triangle(), {"free": [7]}, "bad_index"),
        (triangle(), {"depth": 1}, "invalid_value"),
        (triangle(**APEX), {"modulus": 1}, "missing_key"),
        (triangle(**APEX), {"outline": [(5, 0), (6, 0), (6, 1)]}, "conflict"),
    ],
)
def test_refusals(model, options, code):
    with pytest.raises(CompasGSError) as caught:
        api.optimise(model, **options)
    assert caught.value.code == code


def test_loads_that_leave_their_lines_are_reported():
    def warned(**free):
        found = api.optimise(api.example("warren"), depth=4, iterations=10, **free)
        return any("left their lines" in note.message for note in found.notes)

    assert (warned(free=[5]), warned(along={5: [0, 1]})) == (True, False)
