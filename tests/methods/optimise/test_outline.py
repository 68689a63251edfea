"""Whole bars keep to an outline, and an answer says no more than its checks show."""

import math

import numpy as np
import pytest
import shapely
from harness.subjects.optimise import notched
from scipy.optimize import minimize_scalar
from structures import triangle

from compas_gs import EquilibriumError, api
from compas_gs.methods.optimise import check as checks
from compas_gs.methods.optimise.brief import brief_of, read_model
from compas_gs.methods.optimise.certify import problem_of
from compas_gs.methods.optimise.check_local import local_optimum

ELL = [[0, 0], [10, 0], [10, 4], [4, 4], [4, 10], [0, 10]]
BRACKET = {
    "nodes": [[0, 10], [4, 10], [10, 3], [1, 1], [3.5, 3.5]],
    "bars": [[0, 3], [0, 4], [1, 4], [3, 4], [2, 3], [2, 4]],
    "supports": [{"node": 0, "type": "pin"}, {"node": 1, "type": "pin"}],
    "loads": [{"node": 2, "force": [0, -1]}],
}
APEX = {"free": [{"node": 2, "along": [0, 1]}]}


def inside(region, nodes, bars):
    return region.buffer(1e-5).covers(shapely.MultiLineString(list(np.asarray(nodes)[bars])))


@pytest.mark.parametrize("knee", [[3.5, 3.5], [2, 3], [4, 4], [6, 6], [3, 8]])
def test_a_bracket_keeps_to_an_l_from_inside_or_outside(knee):
    model = {**BRACKET, "nodes": [*BRACKET["nodes"][:4], knee]}
    found = api.optimise(model, outline=ELL)
    assert found.converged
    assert inside(shapely.Polygon(ELL), found.nodes, found.bars)
    assert found.nodes[4] == pytest.approx([4, 4], abs=1e-4)


def test_a_bar_pivots_on_a_corner():
    """The left leg rests on the corner (2, 1), which keeps the apex below y = x / 2."""
    outline = [[0, -1], [9, -1], [9, 9], [2, 9], [2, 1], [1.5, 9], [0, 9]]
    found = api.optimise(triangle(nodes=[[0, 0], [8, 0], [5, 1]], free=[{"node": 2, "along": [0, 1]}]), outline=outline)
    assert (found.converged, found.nodes[2, 1]) == (True, pytest.approx(2.5))
    assert found.active == [f"the outline at bar {found.bars.tolist().index([2, 0])}"]
    model = triangle(nodes=[[0, 0], [8, 0], [5, 1]], loads=[{"node": 2, "force": [0, -12]}], free=[{"node": 2}])
    slid = api.optimise(model, outline=outline, min_length=3)
    best = minimize_scalar(
        lambda x: sum(api.solve({**model, "nodes": [[0, 0], [8, 0], [x, x / 2]]}).load_path), bounds=(2.7, 9)
    )
    assert slid.volume <= best.fun * (1 + 1e-6)
    assert inside(shapely.Polygon(outline), slid.nodes, slid.bars)


def test_a_hole_is_a_further_ring():
    """Each leg is a tangent to a polygon round the circle of radius 1/2 about (2, 2) or (6, 2)."""
    turns = np.arange(48) * np.pi / 24
    holes = [(np.column_stack([np.cos(turns), np.sin(turns)]) / 2 + [x, 2]).tolist() for x in (2, 6)]
    outline = [point for ring in ([[0, 0], [8, 0], [8, 9], [0, 9]], *holes) for point in (*ring, ring[0])]
    found = api.optimise(triangle(nodes=[[0, 0], [8, 0], [4, 1]], **APEX), outline=outline)
    assert found.nodes[2, 1] == pytest.approx(4 * math.tan(math.pi / 4 - math.asin(0.5 / 8**0.5)), rel=2e-3)
    assert api.optimise(found.model).volume == pytest.approx(found.volume)


def test_the_holes_of_a_drawn_outline_count(rhino):
    rhino.line((0, 0), (8, 0)).line((0, 0), (4, 1)).line((8, 0), (4, 1))
    rhino.line((-1, -1), (9, -1), (9, 9), (-1, 9), (-1, -1), layer="Outline")
    rhino.line((3, 2), (5, 2), (5, 6), (3, 6), (3, 2), layer="Openings")
    outline = read_model(rhino.save(), {}).model.others["design"]["within"]
    found = api.optimise(triangle(nodes=[[0, 0], [8, 0], [4, 1]], **APEX), outline=outline)
    assert found.nodes[2, 1] == pytest.approx(2)


def test_a_pocket_that_is_not_convex():
    hook = [[-1, -1], [9, -1], [9, 9], [7, 9], [7, 2], [3, 2], [3, 3], [6, 3], [6, 9], [-1, 9]]
    found = api.optimise(triangle(nodes=[[0, 0], [8, 0], [4, 1]], **APEX), outline=hook)
    assert (found.converged, found.nodes[2, 1]) == (True, pytest.approx(2))


def test_bars_that_fixed_nodes_hold_outside_are_not_converged():
    box = [[3, 1], [5, 1], [5, 3.5], [3, 3.5]]
    found = api.optimise(triangle(**APEX), outline=box)
    assert (found.converged, found.nodes[2, 1]) == (False, pytest.approx(3.5))
    assert "bars 0, 1 and 2 outside the outline" in found.notes[0].message
    with pytest.raises(EquilibriumError, match="outside the outline"):
        api.explore(triangle(**APEX), outline=box)


def test_a_support_that_is_outside_by_less_than_the_tolerance_is_inside():
    outline = [[0.0004, 0], [8, 0.0003], [8, 9], [0, 9]]
    assert api.optimise(triangle(**APEX, tolerance=1e-3), outline=outline).converged


def test_every_explored_design_keeps_its_bars_inside():
    found = api.explore(BRACKET, outline=ELL, generations=3, size=12, rate=0.5)
    assert all(inside(shapely.Polygon(ELL), nodes, found.bars) for nodes in found.designs)
    assert len(found.designs) > 2


def test_fixing_a_node_frees_no_other():
    found = api.optimise(BRACKET, fixed=[4], outline=ELL)
    assert np.flatnonzero((found.nodes != BRACKET["nodes"]).any(axis=1)).tolist() == [3]


def test_a_stationary_point_that_is_no_minimum_is_left():
    """Moving the apex sideways takes its load towards a support, so the symmetric optimum is a saddle."""
    found = api.optimise(triangle(nodes=[[0, 0], [8, 0], [4, 32**0.5]], free=[{"node": 2}]), min_length=2)
    assert found.converged
    assert found.volume < 0.9 * 96 * 2**0.5


def brief(model):
    return brief_of(read_model(model, {}), {}, None)


@pytest.mark.parametrize("seed", range(2))
def test_the_derivatives_of_the_fences(seed):
    space = brief(notched(np.random.default_rng(seed))).space()
    fences, random = space.rules.fences(space.model.nodes), np.random.default_rng(seed)
    fences = fences._replace(ends=space.model.bars[-3:], corners=random.normal(size=(3, 2)))
    program = space._program_for(fences, space._guess)
    z, step = 0.1 * random.normal(size=len(program.costs)), 1e-6 * random.normal(size=len(program.costs))
    weights = [random.normal(size=len(values)) for values in program.values(z)]
    ahead, behind = (program.values(point)[1] for point in (z + step, z - step))
    assert (ahead - behind) / 2 == pytest.approx(program.jacobians(z)[1] @ step, abs=1e-11)
    ahead, behind = (sum(s.T @ w for s, w in zip(program.jacobians(point), weights)) for point in (z + step, z - step))
    assert (ahead - behind) / 2 == pytest.approx(program.hessian(z, *weights) @ step, abs=1e-11)


@pytest.mark.parametrize(
    ("claim", "change"),
    [
        ("fixed nodes", {"free": []}),
        ("fixed nodes", {"free": [{"node": 2, "along": [1, 1]}]}),
        ("least lengths", {"design": {"min_length": 7.5}}),
        ("depth", {"design": {"depth": 3}}),
        ("symmetry", {"design": {"symmetry": "y"}}),
        ("straight chords", {"design": {"straight": [[0, 2, 1]]}}),
        ("outline", {"design": {"within": [[0, 0], [8, 0], [8, 9], [3, 9], [2, 1], [1, 9], [0, 9]]}}),
        ("load path", {"design": {"compression_stress": 0.9, "tension_stress": 1}}),
        ("equilibrium", {"reactions": [(0, np.array([1.0, 0.0])), (1, np.array([0.0, 1.0]))]}),
    ],
)
def test_the_checks_find_each_broken_rule(claim, change):
    found = api.optimise(triangle(**APEX))
    problem = problem_of(brief(triangle(**APEX)))._replace(**change)
    every = [*checks.rules(problem, found.nodes), *checks.volume(problem, *found._run.end)]
    assert {check.claim for check in every if not check.holds} == {claim}


@pytest.mark.parametrize(
    ("height", "design", "holds"),
    [
        (32**0.5, {}, True),
        (5.5, {}, False),
        (3, {"depth": 3}, True),
        (3, {"depth": 3.1}, False),
        (7, {"min_length": 65**0.5}, True),
        (2, {"within": [[0, 0], [8, 0], [8, 9], [3, 9], [2, 1], [1, 9], [0, 9]]}, True),
        (1.9, {"within": [[0, 0], [8, 0], [8, 9], [3, 9], [2, 1], [1, 9], [0, 9]]}, False),
    ],
)
def test_the_check_of_a_local_optimum_against_the_closed_form(height, design, holds):
    """The load path of the triangle is in proportion to 32 / h + h."""
    problem = problem_of(brief(triangle(**APEX)))._replace(design=design)
    solved = api.solve(triangle(nodes=[[0, 0], [8, 0], [4, height]]))
    assert local_optimum(problem, solved.nodes, solved.forces[None])[0].holds == holds
