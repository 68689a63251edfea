"""Forces and counts against a dense solver and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from structures import (
    PIN,
    braced,
    check_laws,
    dense,
    lattice,
    parabola,
    random_truss,
    subdivided,
    transformed,
    triangle,
    warren,
)

from compas_gs import EquilibriumError, api
from compas_gs.core import rank
from compas_gs.core.factor import AugmentedFactor
from compas_gs.core.frame import Frame
from compas_gs.core.routes import StiffnessRoute

seeds = st.integers(0, 10**6)


def agrees_with_dense(model, given=None, slack=1e-8):
    forces, self_stresses, mechanisms = dense(model)
    if forces is None:
        with pytest.raises(EquilibriumError, match="mechanism"):
            api.solve(given or model)
        return
    solution = api.solve(given or model)
    assert (solution.self_stresses, solution.mechanisms) == (self_stresses, mechanisms)
    assert solution.forces == pytest.approx(forces, abs=slack * max(np.abs(forces).max(), 1))
    check_laws(solution.to_dict(), 1e-8)


@given(seeds, st.sampled_from([2, 3]))
def test_random_trusses(seed, dimension):
    agrees_with_dense(random_truss(seed, dimension=dimension))


@given(seeds, st.floats(0, 7), st.integers(-9, 9), st.floats(-1e5, 1e5))
def test_rotation_scaling_and_renumbering_change_no_force(seed, angle, power, shift):
    model = random_truss(seed)
    moved = transformed(model, angle, 10.0**power, (shift * 10.0**power, 0))
    random = np.random.default_rng(seed)
    new, order = random.permutation(len(model["nodes"])), random.permutation(len(model["bars"]))
    renumbered = {
        "nodes": np.array(moved["nodes"])[np.argsort(new)],
        "bars": new[np.array(model["bars"])[order]][:, ::-1],
        "EA": np.array(model["EA"])[order],
        **{key: [{**entry, "node": new[entry["node"]]} for entry in moved[key]] for key in ("supports", "loads")},
    }
    before, after = api.solve(model), api.solve(renumbered)
    assert after.forces == pytest.approx(before.forces[order], abs=1e-6 * max(np.abs(before.forces).max(), 1))
    assert after.form_graph == before.form_graph
    check_laws(after.to_dict())


@given(seeds, st.sampled_from([(2, 4), (3, 3), (4, 4), (2, 2, 3)]))
def test_small_lattices(seed, shape):
    agrees_with_dense(lattice(seed, shape))


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5, 6, 8, 9])
def test_large_lattices_take_the_sparse_route(seed, monkeypatch):
    model, judged, judge = lattice(seed, (13, 12) if seed % 4 else (5, 5, 5)), [], rank._judge
    monkeypatch.setattr(rank, "_judge", lambda frame, space: judged.append(space.shape) or judge(frame, space))
    agrees_with_dense(model)
    assert judged, "no null vector was searched for"
    assert all(columns < rows for rows, columns in judged), "a dense SVD was taken"


@pytest.mark.parametrize("seed", range(1, 25))
def test_rounded_lattices_count_as_the_exact_ones(seed):
    model = lattice(seed, (4, 3) if seed % 6 else (13, 12))
    rough = transformed(model, seed)
    agrees_with_dense(model, {**rough, "nodes": np.round(rough["nodes"], 5), "tolerance": 1e-5}, 1e-3)
    agrees_with_dense(model, transformed(model, seed, 1000, (2.6e9, 1.2e9)), 1e-6)


def test_a_broad_truss_goes_through_its_stiffness_matrix():
    model = random_truss(3, count=540)
    agrees_with_dense(model)
    assert isinstance(api.solve(model)._state.system._elastic.route, StiffnessRoute)


def test_a_slender_truss_has_no_mechanism_and_exact_chord_forces():
    panels = 5000
    solution = api.solve({**warren(panels), "tolerance": 1e-3})
    index = np.arange(panels)
    moments = panels / 2 * (2 * index + 1) - index * (index + 1)
    assert solution.forces[:panels] == pytest.approx(moments / 2, rel=1e-10)
    assert (solution.self_stresses, solution.mechanisms) == (0, 0)


def test_a_long_braced_girder_shares_shear_equally_between_its_diagonals():
    solution = api.solve(braced(1500))
    diagonals = solution.forces[1501:].reshape(-1, 4)[100, 1:3]
    assert (diagonals[1] - diagonals[0]) * 2 / np.hypot(3, 2) == pytest.approx(750 - 100.5, rel=1e-6)
    assert solution.self_stresses == 1500


@pytest.mark.parametrize("tolerance", [{}, {"tolerance": 1e-3}])
def test_huge_chord_forces_do_not_hide_a_missing_diagonal(tolerance):
    model = warren(3000)
    del model["bars"][5999 + 3002]
    with pytest.raises(EquilibriumError, match="mechanism"):
        api.solve({**model, **tolerance})


def test_hundreds_of_two_valent_nodes():
    whole = braced(150)
    solution = api.solve(transformed(subdivided(whole, range(151, 451)), 0.4))
    assert (solution.self_stresses, solution.mechanisms) == (150, 300)
    assert solution.forces[: len(whole["bars"])] == pytest.approx(api.solve(whole).forces, abs=1e-5)


@pytest.mark.parametrize("segments", [7, 30, 100])
def test_a_rounded_funicular_keeps_its_true_thrust(segments):
    model = parabola(segments, 3, tolerance=1e-3)
    solution = api.solve(model)
    assert solution.reactions[0, 0] == pytest.approx(segments / 2, rel=1e-3)
    assert np.linalg.norm(solution.nodes - model["nodes"], axis=1).max() <= 1e-3
    assert solution.form_graph == (1, 0)
    check_laws(solution.to_dict())


def test_with_too_fine_a_tolerance_the_rounded_funicular_is_a_near_miss():
    with pytest.raises(EquilibriumError, match=r"near miss.*raise the tolerance"):
        api.solve(parabola(7, 3, tolerance=1e-6))


def test_the_tolerance_decides_whether_a_shallow_arch_is_a_mechanism():
    model = triangle(nodes=[[0, 0], [8, 0], [4, 0.001]])
    assert api.solve(model).forces[0] == pytest.approx(24000)
    assert "near miss" in api.solve({**model, "tolerance": 1e-4}).notes[0].message
    with pytest.raises(EquilibriumError, match="lower the tolerance"):
        api.solve({**model, "tolerance": 0.002})


def test_a_kink_within_the_tolerance_does_not_make_a_tie_determinate():
    model = {
        "nodes": [[0, 0], [1, 0.0004], [4, 0]],
        "bars": [[0, 1], [1, 2]],
        "supports": [{"node": 0, **PIN}, {"node": 2, **PIN}],
        "loads": [{"node": 1, "force": [8, 0]}],
        "tolerance": 1e-3,
    }
    assert api.solve(model).forces == pytest.approx([6, -2], rel=1e-3)


@pytest.mark.parametrize("size", [1e-200, 1e-30, 1e50])
def test_extreme_loads(size):
    solution = api.solve(triangle(loads=[{"node": 2, "force": [0, -12 * size]}]))
    assert solution.forces / size == pytest.approx([8, -10, -10])


def test_the_derivatives_of_a_frame_match_finite_differences():
    random = np.random.default_rng(0)
    bars, directions = np.array([[0, 1], [2, 1], [3, 0]]), np.array([[0.6, 0.8, 0.0], [0.0, 0.0, 1.0]])
    frame = Frame(random.normal(size=(4, 3)), bars, np.array([1, 3]), directions, np.array([2.0, np.inf]), 1.0)
    move, forces, motion = random.normal(size=(6, 3)), random.normal(size=5), random.normal(size=12)
    change = (frame.moved(1e-6 * move).matrix - frame.moved(-1e-6 * move).matrix).toarray() / 2e-6
    assert frame.matrix_change(move).toarray() == pytest.approx(change, abs=1e-7)
    assert frame.resultant_gradient(forces) @ move.ravel() == pytest.approx(change @ forces, abs=1e-7)
    assert frame.stretch_gradient(motion) @ move.ravel() == pytest.approx(change.T @ motion, abs=1e-7)


@pytest.mark.parametrize("count", [30, 100_000])
def test_a_null_vector_is_noticed_however_thinly_it_is_spread(count):
    """A straight chain between two supports has one self-stress, of the same force in every bar."""
    nodes = np.column_stack([np.arange(count + 1.0), np.zeros(count + 1)])
    chain = np.column_stack([np.arange(count), np.arange(1, count + 1)])
    frame = Frame(nodes, chain, np.array([0, count]), np.eye(2)[[0, 0]], np.full(2, np.inf), 1e-9)
    assert rank.instability(frame, AugmentedFactor(frame.matrix.T).solve) == np.inf
