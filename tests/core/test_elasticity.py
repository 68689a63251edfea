"""Elastic forces over the whole range of EA, by every route, against exact arithmetic."""

from fractions import Fraction

import numpy as np
import pytest
from exact import exact_forces
from structures import (
    PIN,
    braced,
    on_soft_legs,
    random_truss,
    subdivided,
    transformed,
    with_slack_chains,
    with_uneven_stiffness,
)

from compas_gs import EquilibriumError, api
from compas_gs.core import system
from compas_gs.core.compensated import dot_rows, two_sum
from compas_gs.core.frame import Frame
from compas_gs.core.ordering import nested_dissection

DECADES = [0, 3, 6, 9, 11.99]


def route_of(solution):
    return type(solution._state.system._elastic.route).__name__.removesuffix("Route").lower()


def agrees(model, route, like=None, slack=1e-8):
    solution, wanted = api.solve(model), exact_forces(like or model)
    assert route_of(solution) == route
    assert solution.forces[: len(wanted)] == pytest.approx(wanted, abs=slack * np.abs(wanted).max())
    assert "compatibility" in [check.claim for check in solution.certificate]
    return solution


def loaded_truss(seed, dimension):
    model = random_truss(seed, 11, dimension)
    return {**model, "loads": [{"node": node, "force": [1.0] * dimension} for node in range(11)]}


@pytest.fixture(params=["mixed", "stiffness"])
def route(request, monkeypatch):
    if request.param == "stiffness":
        monkeypatch.setattr(Frame, "is_broad", True)
        monkeypatch.setattr(system, "BALANCES", ())
    return request.param


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("decades", DECADES)
def test_any_spread_of_stiffness(route, dimension, decades):
    for seed in range(4):
        agrees(with_uneven_stiffness(loaded_truss(seed, dimension), np.random.default_rng(seed), decades), route)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("decades", DECADES)
def test_a_stiff_truss_that_soft_legs_let_move_far(route, dimension, decades):
    agrees(on_soft_legs(loaded_truss(2, dimension), decades), route)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("decades", DECADES)
def test_fewer_members_than_equations(dimension, decades):
    model = on_soft_legs(loaded_truss(1, dimension), decades)
    agrees(with_slack_chains(model, 30), "force", model)


@pytest.mark.parametrize("decades", DECADES)
@pytest.mark.parametrize("decimals", [15, 9, 3])
def test_nodes_in_the_middle_of_stiff_bars_change_nothing(decades, decimals):
    whole = on_soft_legs(transformed(braced(3), 0.4), decades)
    split = subdivided(whole, [4, 5, 9])
    split.update(EA=whole["EA"] + whole["EA"][:3], nodes=np.round(split["nodes"], decimals))
    agrees(split, "mixed", whole, max(1e-7, 3 * 10.0**-decimals))


def test_a_girder_on_a_rope_by_the_force_method():
    """The rope takes δ / (δ₁ + L / EA), with the girder's deflections from its own forces by virtual work."""
    girder = {**braced(10), "EA": 1e6}
    alone, unit = api.solve(girder), api.solve({**girder, "loads": [{"node": 11, "force": [0, -1]}]})
    flexibility = np.linalg.norm(np.diff(alone.nodes[alone.bars], axis=1)[:, 0], axis=1) / 1e6
    rope = (alone.forces * unit.forces) @ flexibility / (unit.forces**2 @ flexibility + 4 / 3e3)
    hung = {
        **girder,
        "nodes": [*girder["nodes"], [15, 6]],
        "bars": [*girder["bars"], [11, 22]],
        "supports": [*girder["supports"], {"node": 22, **PIN}],
        "EA": [1e6] * len(girder["bars"]) + [3e3],
    }
    assert api.solve(hung).forces == pytest.approx([*(alone.forces - rope * unit.forces), rope], abs=1e-9)


@pytest.mark.parametrize("decades", [4, 11.99])
def test_a_long_girder_on_soft_legs_carries_its_loads_as_on_rigid_ones(decades):
    model = braced(600)
    rigid = api.solve(model).forces
    soft = api.solve(on_soft_legs(model, decades))
    assert route_of(soft) == "mixed"
    assert soft.forces[: len(rigid)] == pytest.approx(rigid, abs=1e-8 * np.abs(rigid).max())


@pytest.mark.parametrize(("decades", "route"), [(4, "stiffness"), (11.99, None)])
def test_a_broad_truss_on_soft_legs_carries_its_loads_as_on_rigid_ones(decades, route):
    model = {**random_truss(3, count=600), "EA": 1}
    rigid = api.solve(model).forces
    soft = api.solve(on_soft_legs(model, decades))
    assert route in (None, route_of(soft))
    assert soft.forces[: len(rigid)] == pytest.approx(rigid, abs=1e-8 * np.abs(rigid).max())


def test_a_route_that_does_not_converge_gives_way_to_the_next(monkeypatch):
    monkeypatch.setattr(Frame, "is_broad", True)
    solve = system.StiffnessRoute.solve
    monkeypatch.setattr(system.StiffnessRoute, "solve", lambda *given: tuple(3 * part for part in solve(*given)))
    agrees(braced(3), "mixed")
    monkeypatch.setattr(system, "BALANCES", ())
    with pytest.raises(EquilibriumError, match="ill-conditioned"):
        api.solve(braced(3))


def test_dot_products_survive_cancellation():
    random = np.random.default_rng(0)
    starts, ends = random.normal(size=(2, 50, 2))
    first, second = (1e12 * points[:, ::-1] * [1, -1] for points in (starts, ends))
    exact = np.vectorize(Fraction, [object])
    wanted = ((exact(ends) - exact(starts)) * (exact(second) - exact(first))).sum(axis=1).astype(float)
    assert dot_rows(two_sum(ends, -starts), two_sum(second, -first)) == pytest.approx(wanted, abs=1e-17)


def test_the_separator_of_a_grid_comes_last():
    nodes = np.array(list(np.ndindex(41, 30)), float)
    bars = np.argwhere(np.triu(np.abs(nodes[:, None] - nodes).sum(axis=2) == 1))
    slender, order = nested_dissection(nodes, bars)
    assert not slender
    assert sorted(order) == list(range(nodes.size))
    assert len(set(nodes[order[-60::2] // 2, 0])) == 1
    assert nested_dissection(np.array(braced(400)["nodes"]), np.array(braced(400)["bars"])).slender


@pytest.mark.parametrize("held", [2, 1])
def test_a_broad_rounded_truss_with_nodes_in_the_middle_of_bars(held):
    """On one pin it can also turn as a whole, so that straightening the bars is not all there is to do."""
    nodes = np.array(list(np.ndindex(26, 26)))
    bars = np.argwhere(np.isin((nodes - nodes[:, None]) @ [100, 1], [1, 100, 101])).tolist()
    whole = {
        "nodes": nodes.tolist(),
        "bars": bars,
        "supports": [{"node": node, **PIN} for node in (0, 25)[:held]],
        "loads": [{"node": 675, "force": [1, 1]}],
    }
    split = transformed(subdivided(whole, range(0, 100, 5)), 0.3)
    solution, wanted = api.solve({**split, "nodes": np.round(split["nodes"], 4)}), api.solve(whole).forces
    assert route_of(solution) == "stiffness"
    assert solution.forces[: len(bars)] == pytest.approx(wanted, abs=1e-3 * np.abs(wanted).max())
