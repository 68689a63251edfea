"""Where a load acts on an arch, the tilt test, and the verdict on piers and sliding."""

import math

import numpy as np
import pytest
from funicular_files import load, strip
from masonry_oracles import block_limits

from compas_gs import InputError, api

# A semicircle of mean radius 1 about (0.925, 0), with t / R = 0.15.
SEMICIRCLE = {"preset": "round", "span": 1.85, "thickness": 0.15, "unit_weight": 1, "voussoirs": 18}
BARREL = {"preset": "round", "span": 4, "thickness": 0.32, "voussoirs": 30, "unit_weight": 18}


def polar(radius, degrees):
    """From the left springing, so that voussoir i runs from 10 i to 10 (i + 1) degrees."""
    return 0.925 - radius * math.cos(math.radians(degrees)), radius * math.sin(math.radians(degrees))


def joints_of(result):
    return {key: result.to_dict()[key] for key in ("intrados", "extrados")}


@pytest.mark.parametrize(
    ("point", "force", "stones"),
    [
        (polar(1, 135), (1, 0), [13]),
        (polar(1, 135), (-1, 0), [13]),
        (polar(1, 15), (0, -1), [1]),
        (polar(1, 15), (0, 1), [1]),
        (polar(1.075, 5), (0, -1), [0]),
        (polar(1.075, 85), (1, 0), [8]),
        (polar(0.925, 25), (0, -1), [2]),
        (polar(1.075, 90), (1, -1), [8, 9]),
        (polar(1, 0), (1, 0), [0]),
        ((polar(1.075, 45)[0], 3), (0, -1), [4]),
        ((polar(0.925, 45)[0], 0), (0, -1), [4]),
        (np.add(polar(1.075, 65), (-0.3, 0.6)), (1, -2), [6]),
        ((-2, polar(1.075, 35)[1]), (1, 0), [3]),
        ((4, polar(1.075, 35)[1]), (1, 0), [14]),
    ],
)
def test_a_load_acts_where_it_is_given(point, force, stones):
    fx, fy = np.divide(force, 500)
    found = api.arch({**SEMICIRCLE, "loads": [load(*point, fx, fy, kind="live")]})
    assert found.placed[0]["voussoirs"] == stones
    parts = [load(*point, fx / len(stones), fy / len(stones), kind="live") for _ in stones]
    wanted = block_limits({**joints_of(found), "unit_weight": 1, "loads": parts}, stones)
    assert {key: getattr(found, key) for key in wanted} == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("point", "force", "words"),
    [
        ((0.925, 0.5), (1, 0), "both sides"),
        ((0.2, 1.05), (1, 0), "sideways"),
        ((0.925, 1.5), (1, 0), "misses"),
        ((3, 1), (0, -1), "misses"),
    ],
)
def test_a_load_without_a_clear_place_is_refused(point, force, words):
    with pytest.raises(InputError, match=rf"(?=.*loads\[0\]).*{words}"):
        api.arch({**SEMICIRCLE, "loads": [load(*point, *force)]})


def test_fill_on_an_extrados_that_turns_back_is_refused():
    inner, outer = [[0, 0], [1, 0], [2, 0], [3, 0]], [[0, 1], [1.6, 1], [1.5, 2], [3, 2]]
    with pytest.raises(InputError, match=r"turns back|cross"):
        api.arch({"intrados": inner, "extrados": outer, "unit_weight": 1}, fill=(3, 1))


def test_a_semicircle_falls_at_0_144_g(tmp_path):
    found = api.arch(SEMICIRCLE, voussoirs=180, tilt=True)
    assert found.tilt["acceleration"] == pytest.approx(0.144, abs=5e-4)
    assert (found.tilt["left"], found.tilt["angle"]) == pytest.approx((found.tilt["right"], 8.2), rel=3e-3)
    found.save(tmp_path / "tilt.svg")
    assert "Tilt test" in (tmp_path / "tilt.svg").read_text(encoding="utf-8")


def test_an_arch_that_is_turned_by_its_tilt_is_at_its_limit():
    upright = api.arch({**SEMICIRCLE, "loads": [load(*polar(1, 55), 0, -0.01)]}, tilt=True)
    assert upright.tilt["towards"] == "right"
    for side, sense in (("right", -1), ("left", 1)):
        angle = sense * math.atan(upright.tilt[side])
        turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        joints = {key: points @ turn for key, points in joints_of(upright).items()}
        turned = api.arch({**joints, "unit_weight": 1, "loads": [load(*polar(1, 55) @ turn, 0, -0.01)]})
        assert turned.geometric_safety_factor == pytest.approx(1)


def test_the_tilt_of_an_arch_that_falls_or_cannot():
    assert api.arch(SEMICIRCLE, thickness=0.05, tilt=True).tilt["acceleration"] == 0
    assert api.arch(preset="segmental", span=4, rise=0.1, thickness=0.5, unit_weight=1, tilt=True).tilt["angle"] is None
    assert api.arch(SEMICIRCLE).tilt is None


def test_an_arch_whose_piers_overturn_is_not_safe(tmp_path):
    found = api.arch(BARREL, pier=(2.5, 0.5), point_loads=[(1, 3, 0, -1)], load_kind="live")
    assert (found.safe, found.verdict, found.load_factor) == (False, "overturns", 0)
    assert found.report()[1].text.startswith("Not safe")
    found.save(tmp_path / "arch.svg")
    assert "Safe" not in (tmp_path / "arch.svg").read_text(encoding="utf-8")
    assert api.arch(BARREL, pier=(2.5, 0.5), tie=True).safe


def test_a_pier_is_just_wide_enough_when_the_least_thrust_reaches_its_toe():
    line = api.arch(BARREL).least
    (thrust, weight), lever = line.forces[0], -line.points[0, 0]
    width = np.roots([18 * 2.5 / 2, weight, -weight * lever - thrust * 2.5]).max()
    assert [api.arch(BARREL, pier=(2.5, share * width)).safe for share in (0.97, 1.001)] == [False, True]
    narrow = api.arch(BARREL, pier=(2.5, 1.02 * width))
    assert narrow.on_piers["max_thrust"] < narrow.max_thrust
    assert narrow.report()[1].text.startswith("It can stand")


def test_a_load_on_a_pier_holds_it_down():
    found = api.arch(BARREL, pier=(2.5, 0.6), point_loads=[(-0.3, -1, 0, -40), (4.3, -1, 0, -40)])
    assert [entry["pier"] for entry in found.placed] == ["left", "right"]
    assert (found.safe, api.arch(BARREL, pier=(2.5, 0.6)).safe) == (True, False)


def test_sliding_is_never_passed_over():
    pushed = {**SEMICIRCLE, "thickness": 1.2, "loads": [load(*polar(1.5, 5), -2.5, 0)]}
    assert (api.arch(pushed).verdict, api.arch(pushed, friction=0.7).verdict) == ("may slide", "slides")
    assert not api.arch(pushed).report()[1].text.startswith("Safe")
    assert any("slides sooner" in note.message for note in api.arch(SEMICIRCLE, thickness=1.2, tilt=True).notes)


def test_a_light_pier_slides_on_its_base():
    squat = {**BARREL, "pier": {"height": 0.1, "width": 3, "unit_weight": 0}, "preset": "segmental", "rise": 0.5}
    assert (api.arch(squat, friction=0.7).verdict, api.arch(squat, friction=0.7, tie=True).safe) == ("slides", True)


def test_an_arch_that_needs_its_live_load_says_so():
    found = api.arch(
        {
            **SEMICIRCLE,
            "thickness": 0.09,
            "line_loads": [strip(-0.09, 0.15, 0.3, kind="live"), strip(1.7, 1.94, 0.3, kind="live")],
        }
    )
    assert (found.safe, found.verdict, found.load_factor) == (True, "needs its live load", 0)


def test_a_batch_row_gives_the_verdict_on_the_piers():
    rows = api.batch("arch", [api.example("barrel_vault")], options={"pier": (2.5, 0.5), "tilt": True}, workers=1)
    (row,) = rows
    assert (row["safe"], row["verdict"], row["tilt.acceleration"]) == (False, "overturns", 0)


def test_a_line_load_may_end_at_the_rounded_end_of_the_ring():
    given = {"preset": "segmental", "span": 8, "rise": 1.9, "thickness": 0.5, "unit_weight": 20}
    reach = 0.5 * 4 / ((4**2 + 1.9**2) / 3.8)
    exact, rounded = (api.arch(given, line_loads=[(-end, 8 + end, 5)]) for end in (reach, 0.39))
    assert rounded.min_thrust == pytest.approx(exact.min_thrust)
    with pytest.raises(InputError, match="runs beyond"):
        api.arch(given, line_loads=[(-0.45, 8, 5)])
