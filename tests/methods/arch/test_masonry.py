import math

import numpy as np
import pytest
from funicular_files import load, strip

from compas_gs import InputError, api

ROUND = {"preset": "round", "span": 1.8, "thickness": 0.2, "unit_weight": 1}


def flat(depth=0.5, **more):
    x = np.linspace(0, 4, 9)
    return {
        "intrados": np.column_stack([x, 0 * x]),
        "extrados": np.column_stack([x, 0 * x + depth]),
        "unit_weight": 2,
        **more,
    }


def test_a_semicircle_needs_a_thickness_of_0_1075_radii():
    assert 0.2 / api.arch(ROUND, voussoirs=180).geometric_safety_factor == pytest.approx(0.1075, abs=5e-5)
    for thickness, safe in ((0.1073, False), (0.1077, True)):
        assert api.arch(ROUND, span=2 - thickness, thickness=thickness, voussoirs=180).safe is safe


def test_the_least_thrust_is_that_of_the_worst_hinge():
    """With a hinge at the top of the crown, the thrust that holds a sector about its lower inner corner."""
    angles, inner, outer = np.radians(np.linspace(1, 90, 2000)), 0.9, 1.1
    moments = inner * np.sin(angles) * angles * (outer**2 - inner**2) / 2 - (outer**3 - inner**3) / 3 * (
        1 - np.cos(angles)
    )
    found = api.arch(ROUND, voussoirs=360)
    assert found.min_thrust == pytest.approx((moments / (outer - inner * np.cos(angles))).max(), rel=1e-4)
    assert [side for _, side in found.least.hinges] == ["intrados", "extrados", "intrados"]


def test_a_flat_arch_has_a_least_thrust_and_no_greatest():
    found = api.arch(flat())
    assert (found.safe, found.min_thrust, found.max_thrust) == (True, pytest.approx(4), None)
    assert found.geometric_safety_factor is None
    assert api.arch(flat(friction=0.25)).min_thrust == pytest.approx(8)
    assert api.arch(flat(fill={"level": 1.5, "unit_weight": 1}, depth=0.5)).min_thrust == pytest.approx(8)
    assert api.arch(flat(line_loads=[strip(0, 4, 1)])).min_thrust == pytest.approx(8)


def test_the_load_factor_is_where_safety_ends():
    def loaded(size):
        return api.arch({**ROUND, "loads": [load(0.5, 2, 0, -size, kind="live")]})

    found = loaded(0.01)
    limit = 0.01 * found.load_factor
    assert (loaded(0.999 * limit).safe, loaded(1.001 * limit).safe) == (True, False)
    assert loaded(limit).geometric_safety_factor == pytest.approx(1, abs=1e-5)
    assert len(found.collapse.hinges) == 4


def test_the_middle_third_goes_with_a_factor_of_three():
    for rise in (1.0, 2.5, 4.0):
        found = api.arch(preset="segmental", span=10, rise=rise, thickness=0.5, unit_weight=20)
        assert found.middle_third == (found.geometric_safety_factor > 3)


def test_a_pier_and_a_tie():
    found = api.arch(flat(), pier=(3, 1)).to_dict()
    weight, moment = 2 + 6, 4 * 3 - 2 * 0.5
    assert [base["stresses"] for base in found["piers"]] == [
        pytest.approx([-weight - 6 * moment, -weight + 6 * moment])
    ] * 2
    assert found["piers"][0]["state"] == "overturns"
    tied = api.arch(flat(), pier=(3, 1), tie=True).to_dict()
    assert tied["least"]["tie_force"] == pytest.approx(4)
    assert tied["piers"][1]["force"] == pytest.approx([0, -8])


@pytest.mark.parametrize(("preset", "rise"), [("segmental", 1), ("pointed", 3), ("parabolic", 2), ("round", 2)])
def test_a_preset_has_its_sizes_and_can_be_read_backwards_far_away(preset, rise):
    found = api.arch(preset=preset, span=4, rise=rise, thickness=0.4, unit_weight=1)
    inner, outer = (np.array(found.to_dict()[key]) for key in ("intrados", "extrados"))
    assert np.ptp(inner, axis=0) == pytest.approx([4, rise])
    again = api.arch({"intrados": outer[::-1] * 1e3 + 5e6, "extrados": inner[::-1] * 1e3 + 5e6, "unit_weight": 1e-6})
    assert (again.min_thrust, again.geometric_safety_factor) == pytest.approx(
        (found.min_thrust, found.geometric_safety_factor)
    )


def test_drawn_arcs_are_the_preset():
    drawn = api.arch(api.example("stone_arch"), unit_weight=22)
    preset = api.arch(
        {"loads": [load(2, 2.12, 0, -10, kind="live")]},
        preset="segmental",
        span=8,
        rise=2,
        thickness=0.5,
        unit_weight=22,
    )
    assert (drawn.min_thrust, drawn.load_factor) == pytest.approx((preset.min_thrust, preset.load_factor), rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"extrados": [[x, 0.5 - 0.2 * x] for x in np.linspace(0, 4, 9)]}, "crossed_curves"),
        ({"extrados": flat()["extrados"][::-1]}, "crossed_curves"),
        ({"extrados": flat()["extrados"][:5]}, "invalid_value"),
        ({"loads": [load(9, 0, 0, -1)]}, "load_off_structure"),
        ({"unit_weight": 0}, "no_structure"),
        ({"preset": "round"}, "invalid_value"),
    ],
)
def test_refusals(keys, code):
    with pytest.raises(InputError) as caught:
        api.arch(flat(**keys))
    assert caught.value.code == code


@pytest.mark.parametrize(("ends", "factor"), [("pinned", 4 * math.pi**2), ("fixed", 80.763)])
def test_a_shallow_arch_buckles_as_a_column_in_its_second_mode(ends, factor):
    assert api.vault(span=10, rise=0.02, stiffness=7, ends=ends).buckling_load == pytest.approx(
        factor * 7 * 8 * 0.02 / 1e4, rel=1e-3
    )


def beam_elements(span, rise, stiffness, count=120):
    """The buckling load of a fixed parabola, by cubic frame elements."""
    shares = (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2
    steps = np.diff(np.column_stack([span * shares, 4 * rise * shares * (1 - shares)]), axis=0)
    elastic, geometric = np.zeros((2, 3 * count + 3, 3 * count + 3))
    for index, ((dx, dy), ei) in enumerate(zip(steps, stiffness((shares[1:] + shares[:-1]) / 2))):
        n = math.hypot(dx, dy)
        turn = np.kron(np.eye(2), [[dx / n, dy / n, 0], [-dy / n, dx / n, 0], [0, 0, n]])
        across, along, at = turn[[1, 2, 4, 5]], turn[3] - turn[0], slice(3 * index, 3 * index + 6)
        bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * ei / n**3
        softening = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / (30 * n)
        elastic[at, at] += across.T @ bending @ across + 1e10 / n * np.outer(along, along)
        geometric[at, at] += across.T @ softening @ across * span**2 / (8 * rise) * n / dx
    return 1 / np.linalg.eigvals(np.linalg.solve(elastic[3:-3, 3:-3], geometric[3:-3, 3:-3])).real.max()


def test_the_vault_against_beam_elements_and_closed_forms():
    vault = api.vault(api.example("gaussian_vault"))
    answer = vault.to_dict()
    frame = beam_elements(30, 3.4, lambda shares: vault.model["E"] * vault._shape.sections(shares).inertia)
    assert vault.buckling_load == pytest.approx(frame, rel=2e-3)
    assert answer["inertia_crown"] == pytest.approx(answer["inertia_crown_formula"], rel=0.02)
    assert -answer["stresses"][0]["stress"] == pytest.approx(math.hypot(52.5, 3.5 * 900 / (8 * 3.17)) / 0.13)
    assert sum(entry["force"][2] for entry in answer["reactions"]) == pytest.approx(3.5 * 120)
    assert (answer["middle_third"], answer["within_wave"]) == (False, True)


def test_a_shallow_vault_under_opposite_winds_has_the_moment_of_two_beams():
    given = {"span": 100, "rise": 1, "width": 1, "thickness": 0.1, "wave": 0.5, "E": 1, "area_load": 1}
    wind = api.vault({**given, "wind": 0.1, "windward": 1, "leeward": -1})._wind
    assert wind.offsets[30] == pytest.approx(0.1 * 100**2 / 32 / (100**2 / 8), rel=0.02)


def test_no_wave_is_a_plain_arch():
    plain = api.vault(span=30, rise=3.4, stiffness=7e6 * 4 * 0.13**3 / 12, ends="fixed")
    assert api.vault(api.example("gaussian_vault"), wave=0).buckling_load == pytest.approx(plain.buckling_load)


def test_each_key_of_an_answer_is_an_attribute():
    vault = api.vault(api.example("gaussian_vault"))
    assert (vault.chi, hasattr(vault, "no_such_key")) == (vault.to_dict()["chi"], False)


def test_an_option_that_displaces_a_third_point_is_reported():
    assert "middle point" in api.funicular(api.example("three_points"), rise=2).notes[0].message


@pytest.mark.parametrize(
    ("operation", "name", "meant"),
    [("solve", "slab", "yield-lines"), ("arch", "fink", "solve"), ("stability", "dome", "shell")],
)
def test_a_file_for_another_command_is_known(operation, name, meant):
    with pytest.raises(InputError, match=f"a file for {meant}"):
        getattr(api, operation)(api.example(name))
