"""Modes, routes, the search and the response, against dense matrices and nonlinear equilibrium."""

from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import optimize
from stability_oracles import eigenvalues, elastic_eigenvalues, null_space, response
from structures import PIN, parabola, random_truss, transformed, triangle, warren

from compas_gs import EquilibriumError, InputError, api
from compas_gs.methods.stability import modes, prestress, spectrum


def net(seed, side=4, mixed=False, dimension=3):
    """A grid in equilibrium under random force densities and loads."""
    random, count = np.random.default_rng(seed), side * side
    nodes = [[i, j, np.sin(i + j) * (dimension == 3)] for i in range(side) for j in range(side)]
    bars = [
        [a, a + step] for a in range(count) for step in (1, side) if a + step < count and (step > 1 or (a + 1) % side)
    ]
    loads = random.normal(size=(count, 3)) * [0.2, 0.2, 0.5 * (dimension == 3)]
    shell = api.shell(
        {
            "nodes": nodes,
            "bars": bars,
            "force_densities": random.uniform(1, 2, len(bars))
            * np.where(random.random(len(bars)) < 0.3 * mixed, -0.7, 1),
            "supports": [{"node": node} for node in (0, side - 1, count - side, count - 1)],
            "loads": [{"node": node, "force": force} for node, force in enumerate(loads.tolist())],
        }
    )
    loads = [{**load, "force": load["force"][:dimension]} for load in shell.model["loads"]]
    return {**shell.model, "nodes": shell.nodes[:, :dimension].tolist(), "loads": loads}


def warnings(result):
    return " ".join(note.message for note in result.notes if note.kind == "warning")


def force_sparse(monkeypatch):
    """Returns the list to which each use of the sparse route adds an entry."""
    used, real = [], spectrum.lowest_sparse
    monkeypatch.setattr(spectrum, "DENSE", 0)
    monkeypatch.setattr(modes, "FEW", 0)
    monkeypatch.setattr(modes, "lowest_sparse", lambda *arguments: used.append(1) or real(*arguments))
    return used


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("sparse", [False, True])
def test_modes_against_a_dense_null_space(seed, sparse, monkeypatch):
    model = net(seed, 7, mixed=seed % 2, dimension=2 + (seed < 6))
    used = force_sparse(monkeypatch) if sparse else []
    result = api.stability(model, modes=2 if sparse else None)
    assert bool(used) == sparse
    expected = eigenvalues(model, result.forces)
    assert result.mechanisms == len(expected)
    assert [mode.stiffness for mode in result.modes] == pytest.approx(expected[: 2 if sparse else None], abs=1e-9)
    assert result.verdict == ("stable" if expected[0] > 0 else "unstable")
    for mode in result.modes:
        assert result.stress_matrix @ mode.displacements.ravel() == pytest.approx(mode.product_forces.ravel(), abs=1e-9)


def test_large_structures_set_their_rigid_motions_apart_too(monkeypatch):
    assert [mode.stiffness for mode in api.stability(api.example("jessen")).modes] == pytest.approx([20 / 3])
    free = {"nodes": [[i, 0] for i in range(12)], "bars": [[0, 11], *([i, i + 1] for i in range(11))], "EA": 1e6}
    free["prescribed"] = [{"bar": 1, "force": 5}]
    expected, used = api.stability(free, modes=2), force_sparse(monkeypatch)
    found = api.stability(free, modes=2)
    assert (len(used) > 1, found.verdict, found.rigid_motions) == (True, "stable", 3)
    for ours, theirs in zip(found.modes + found.elastic_modes, expected.modes + expected.elastic_modes):
        assert ours.stiffness == pytest.approx(theirs.stiffness)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("sparse", [False, True])
def test_elastic_modes_and_the_response_at_the_greatest_ratio_of_ea(seed, sparse, monkeypatch):
    random = np.random.default_rng(seed)
    model = net(seed, 3, seed % 2) if seed < 3 else random_truss(2 * seed, 9)
    model["EA"] = np.where(random.random(len(model["bars"])) < 0.7, 1e16, 1e4).tolist()
    changes, loads = np.eye(len(model["bars"]))[3] * 1e-3 * (seed % 2), np.zeros(np.shape(model["nodes"]))
    loads[[1, 4]] = 0.01
    used = force_sparse(monkeypatch) if sparse else []
    result = api.stability(model, modes=2, length_changes={3: changes[3]}, added_loads={1: loads[1], 4: loads[4]})
    assert bool(used) == sparse
    lowest = elastic_eigenvalues(model, result.forces, 2)
    assert [mode.stiffness for mode in result.elastic_modes] == pytest.approx(lowest, rel=1e-6)
    for found, exact in zip(
        (result.displacements, result.force_changes), response(model, result.forces, changes, loads)
    ):
        assert found == pytest.approx(exact, abs=1e-7 * np.abs(exact).max())


def test_the_bending_of_a_long_truss_is_not_taken_for_its_rounded_hinge():
    model = warren(300)
    model["nodes"] += [[1.001, 3.0], [1.0, 4.0]]
    model["bars"] += [[301, 601], [601, 602], [602, 0], [602, 302]]
    result = api.stability({**model, "loads": [], "tolerance": 0.002})
    assert result.mechanisms == 1
    assert np.abs(result.modes[0].displacements[601, 0]) > 0.9


def test_rigid_bars_of_a_long_truss_do_not_give():
    model = warren(400)
    result = api.stability(model, added_loads={200: (0, -1)})
    assert result.displacements == pytest.approx(0, abs=1e-12)
    pushed = api.solve({**model, "loads": [{"node": 200, "force": [0, -1]}]})
    assert result.force_changes == pytest.approx(pushed.forces, abs=1e-6)


def test_the_search_sees_the_gentle_mode_of_a_long_string():
    model = {"nodes": [[i, 0] for i in range(61)], "bars": [[i, i + 1] for i in range(60)], "tolerance": 0.001}
    result = api.stability({**model, "supports": [{"node": 0, **PIN}, {"node": 60, **PIN}]}, search=True)
    assert (result.search.outcome, result.verdict) == ("found", "stable")


@pytest.mark.parametrize("sign", [1, -1])
def test_a_long_string_has_the_modes_of_a_string(sign):
    count = 1000
    model = {"nodes": [[i, 0] for i in range(count + 1)], "bars": [[i, i + 1] for i in range(count)]}
    model.update(supports=[{"node": 0, **PIN}, {"node": count, **PIN}], prescribed=[{"bar": 0, "force": sign}])
    expected = np.sort(sign * 4 * np.sin(np.arange(1, count) * np.pi / count / 2) ** 2)[:10]
    result = api.stability(model)
    assert [mode.stiffness for mode in result.modes] == pytest.approx(expected, rel=1e-6)
    assert result.verdict == ("stable" if sign > 0 else "unstable")


def test_the_answer_does_not_depend_on_place_or_angle():
    moved = api.stability(transformed(parabola(6), 0.7, 1000, (3e6, -1e6)))
    assert [1000 * mode.stiffness for mode in moved.modes] == pytest.approx(
        [m.stiffness for m in api.stability(parabola(6)).modes]
    )


def pendant():
    """A truss with an idle bar hanging from it."""
    model = triangle()
    return {**model, "nodes": [*model["nodes"], [9, 2]], "bars": [*model["bars"], [1, 3]]}


PLANE = [api.solve(api.example(name)).model for name in ("geiger_dome", "crossed_dome", "pendulum", "thrust_line")]


@pytest.mark.parametrize(
    "model", [*PLANE, pendant(), warren(3), random_truss(1), *(net(s, 4, s % 2, 2) for s in range(5))]
)
@pytest.mark.parametrize("route", ["airy", "williot", "sliding"])
def test_each_graphical_route_gives_the_null_space(model, route):
    expected = null_space(model)
    found = api.stability(model).mechanisms_by(route).reshape(-1, len(expected)).T
    assert found @ found.T == pytest.approx(expected @ expected.T, abs=1e-8)


def test_the_incremental_airy_function_is_plane_over_each_polygon():
    result = api.stability(api.example("geiger_dome"))
    motion, routes = result.modes[0].displacements, result._routes
    diagram = api.solve(api.example("geiger_dome")).to_dict()["force_diagram"]
    for (x, y), polygon in zip(motion, diagram["polygons"]):
        corners = sorted({end for edge in polygon for end in diagram["edges"][edge]["ends"]})
        assert np.ptp(routes.increment(motion)[corners] - routes.points[corners] @ [y, -x]) < 1e-9


def unbalance(model, forces, moved, changes=0.0):
    """What the bars exert on the nodes, with exact geometry."""
    bars, nodes = np.array(model["bars"]), np.array(model["nodes"], float)
    before, spans = (np.diff(points[bars], axis=1)[:, 0] for points in (nodes, moved))
    start, lengths = np.linalg.norm(before, axis=1), np.linalg.norm(spans, axis=1)
    pulls = spans * ((forces + model["EA"] * (lengths - start - changes) / start) / lengths)[:, None]
    total = np.zeros_like(nodes)
    np.add.at(total, bars[:, 0], pulls)
    np.add.at(total, bars[:, 1], -pulls)
    return total


@pytest.mark.parametrize("seed", range(4))
def test_the_tangent_stiffness_and_the_response_against_exact_geometry(seed):
    model, changes = {**net(seed), "EA": 50.0}, 1e-6 * (np.arange(24) == 7)
    result = api.stability(model, length_changes={7: 1e-6}, added_loads={5: (0, 2e-6, -1e-6)})
    nodes, step = result.nodes, 1e-6 * np.random.default_rng(seed).normal(size=(16, 3))
    slope = (unbalance(model, result.forces, nodes - step) - unbalance(model, result.forces, nodes + step)) / 2
    assert result.tangent_stiffness @ step.ravel() == pytest.approx(slope.ravel(), abs=1e-11)
    free = np.setdiff1d(range(16), [0, 3, 12, 15])
    rows = (3 * free[:, None] + [0, 1, 2]).ravel()
    lowest = np.linalg.eigvalsh(result.tangent_stiffness.toarray()[np.ix_(rows, rows)])[:3]
    assert [mode.stiffness for mode in result.elastic_modes] == pytest.approx(lowest)
    left = unbalance(model, result.forces, nodes + result.displacements, changes) - unbalance(
        model, result.forces, nodes
    )
    left[5] += [0, 2e-6, -1e-6]
    assert left[free] == pytest.approx(0, abs=1e-9)


def test_the_response_of_rigid_bars_against_the_least_potential_energy():
    result = api.stability(api.example("hanging_cable"), length_changes={0: -1e-4}, added_loads={2: (1e-4, 0)})
    lengths = np.array([5**0.5 - 1e-4, 2, 5**0.5])

    def equations(unknowns):
        spans = np.diff([[0, 0], unknowns[:2], unknowns[2:4], [6, 0]], axis=0)
        pulls = spans * (unknowns[4:] / lengths)[:, None]
        return [*(np.diff(pulls, axis=0) + np.array([[0, -1], [1e-4, -1]])).ravel(), *(np.hypot(*spans.T) - lengths)]

    exact = optimize.fsolve(equations, [2, -1, 4, -1, *result.forces], xtol=1e-12)
    assert result.displacements[1:3].ravel() == pytest.approx(exact[:4] - [2, -1, 4, -1], abs=1e-7)
    assert result.force_changes == pytest.approx(exact[4:] - result.forces, abs=2e-7)


def test_redundant_bars_need_ea_to_change_length():
    model = api.solve(api.example("three_bar_truss")).model
    model.pop("EA", None)
    with pytest.raises(EquilibriumError, match="Give the model EA"):
        api.stability(model, length_changes={1: -0.001})
    assert api.stability({**model, "EA": 1e5}, length_changes={1: -0.001}).force_changes[1] > 0
    assert api.stability(model, added_loads={model["loads"][0]["node"]: (0, -1)}).force_changes == pytest.approx(
        api.solve(model).forces / 10
    )


def test_a_shallow_arch_snaps_if_its_bars_are_soft():
    model = {**parabola(2), "nodes": [[0, 0], [5, 0.1], [10, 0]], "tolerance": 1e-6}
    assert not warnings(api.stability({**model, "EA": 1e7}))
    soft = api.stability({**model, "EA": 1e4})
    assert (soft.verdict, soft.elastic_modes[0].verdict) == ("rigid", "unstable")
    assert "With the given EA the structure is unstable" in warnings(soft)


def strings(count):
    """Separate two-bar strings between pins: one mechanism and one self-stress each."""
    return {
        "nodes": [[x, y] for y in range(count) for x in (0, 1, 3)],
        "bars": [[3 * y + x, 3 * y + x + 1] for y in range(count) for x in (0, 1)],
        "supports": [{"node": 3 * y + x, **PIN} for y in range(count) for x in (0, 2)],
    }


def test_no_force_is_said_and_is_not_stable():
    result = api.stability(strings(2), added_loads={1: (0, 1)})
    assert (result.verdict, result.forces.any(), result.displacements) == ("neutral", False, None)
    assert "carries no force" in warnings(result)
    assert "carries no force" in warnings(api.stability(triangle(loads=[])))


@pytest.mark.parametrize("count", [1, 3, 12])
def test_the_search_combines_self_stresses(count):
    result = api.stability({**strings(count), "prescribed": [{"bar": 0, "force": -5}]}, search=True)
    assert (result.search.outcome, result.verdict, result.forces.max()) == ("found", "stable", pytest.approx(5))
    assert eigenvalues(result.model, api.solve(result.model).forces).min() > 0


def test_the_search_keeps_cables_in_tension():
    steep = {**api.solve(api.example("crossed_dome")).model, "prescribed": []}
    steep["nodes"] = [[0, 0], [1, 2], [1, -2], [3, 2], [3, -2], [4, 0]]
    assert api.stability(steep, search=True).forces[0] < 0
    result = api.stability(steep, search=True, cables=[0, 1])
    assert (result.search.outcome, result.verdict) == ("none", "neutral")


def test_the_search_adds_to_loads_and_knows_a_finite_mechanism():
    model = {**strings(2), "loads": [{"node": 1, "force": [3, 0]}]}
    assert api.stability(model).verdict == "neutral"
    result = api.stability(model, search=True, cables=range(4))
    assert (result.verdict, result.forces[0] - result.forces[1]) == ("stable", pytest.approx(3))
    assert result.forces.min() > 0
    swinging = {**strings(1), "nodes": [*strings(1)["nodes"], [0, 1]], "bars": [[0, 1], [1, 2], [0, 3]]}
    assert api.stability(swinging, search=True).search.outcome == "none"


def test_the_search_says_when_it_is_inconclusive(monkeypatch):
    monkeypatch.setattr(prestress, "ROUNDS", 0)
    assert "inconclusive" in warnings(api.stability(strings(2), search=True))


def test_an_animated_svg(tmp_path):
    api.stability(api.example("geiger_dome"), animate=True).save(tmp_path / "a.svg")
    frames = [part.get("values").split(";") for part in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}animate")]
    assert len(frames) == 9
    assert sum(there != back for there, back, _ in frames) == 8


@pytest.mark.parametrize(
    "options",
    [
        {"mode": 1},
        {"modes": 1.5},
        {"cables": [9]},
        {"restrained": [9]},
        {"added_loads": {1: (0, 0, 1)}},
        {"added_loads": {"a": (0, 1)}},
    ],
)
def test_bad_options(options):
    with pytest.raises(InputError):
        api.stability(api.example("pendulum"), **options)


def test_a_hinged_column_leans_as_a_bar_does():
    column = {"node": 0, "type": "column", "direction": [0, 1], "length": -1}
    model = {"nodes": [[0, 0], [0, 4]], "bars": [[0, 1]], "supports": [column, {"node": 1, **PIN}]}
    model.update(loads=[{"node": 0, "force": [0, -10]}], prescribed=[{"bar": 0, "force": 2}])
    result = api.stability(model)
    assert (result.verdict, result.modes[0].stiffness) == ("unstable", pytest.approx(2 / 4 - 8 / 1))
    del column["length"]
    assert "column without a length" in warnings(api.stability(model))


def test_a_rounded_hinge_is_not_rigid_in_silence():
    model = {**strings(1), "nodes": [[0, 0], [2, 1.333], [3, 2]]}
    assert api.stability(model).verdict == "neutral"
    assert "A near miss: if the nodes" in warnings(api.stability(model, tolerance=1e-6))
    assert api.stability(parabola(4), tolerance=0.25).verdict == "unstable"


def test_rounded_force_densities_balance_within_a_tolerance():
    model = net(0)
    rounded = api.stability({**model, "nodes": np.round(model["nodes"], 4)}, tolerance=0.001)
    assert rounded.modes[0].stiffness == pytest.approx(api.stability(model).modes[0].stiffness, rel=0.01)


def test_the_search_counts_on_the_stiffness_that_loads_give():
    model = {**strings(1), "nodes": [*strings(1)["nodes"], [0, -1]], "bars": [[0, 1], [1, 2], [0, 3]]}
    model["loads"] = [{"node": 3, "force": [0, -1]}]
    result = api.stability(model, search=True)
    assert (result.search.outcome, result.verdict) == ("found", "stable")
    assert api.stability(result.model, search=True).search.outcome == "needless"


def test_other_load_cases_and_slackened_cables_get_a_warning():
    loads = [{"node": 1, "force": [0, 3], "case": "wind"}, {"node": 1, "force": [0, -5], "case": "dead"}]
    pendulum = {**api.solve(api.example("pendulum")).model, "loads": loads}
    assert "unstable under 'wind'" in warnings(api.stability(pendulum))
    taut = {**strings(1), "EA": 1e4, "prescribed": [{"bar": 0, "force": 10}]}
    assert "tension out of bars 0 and 1" in warnings(api.stability(taut, length_changes={0: 0.02}))
