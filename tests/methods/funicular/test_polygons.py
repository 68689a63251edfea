import numpy as np
import pytest
import rhino3dm
import shapely
from funicular_files import load, strip
from structures import check_laws

from compas_gs import CompasGSError, api

THREE = [load(2, 0, 0, -4), load(5, 0, 0, -6), load(8, 0, 0, -5)]
ENDS = [[0, 0], [10, 1]]


def cross(a, b):
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def test_the_resultant_of_parallel_forces_is_at_their_centroid():
    found = api.funicular({"loads": THREE})
    assert (found.kind, *found.force, found.point[0]) == ("force", 0, -15, pytest.approx(78 / 15))


@pytest.mark.parametrize(("offset", "kind", "moment"), [(3, "couple", 6), (0, "equilibrium", 0)])
def test_a_closed_load_line_is_a_couple_or_nothing(offset, kind, moment, tmp_path):
    found = api.funicular({"loads": [load(1, 0, 0, -2), load(1 + offset, 5, 0, 2)]})
    assert (found.kind, found.moment, found.point) == (kind, moment, None)
    found.save(tmp_path / "steps.html")
    assert kind in (tmp_path / "steps.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", range(25))
def test_a_random_funicular_is_found_again_from_shuffled_loads(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(2, 8))
    vectors = np.column_stack([random.uniform(-0.6, 0.6, count), -random.uniform(2, 5, count)])
    rays = np.array([14, -vectors[:, 1].sum() / 2]) + np.cumsum([[0, 0], *vectors], axis=0)
    points = np.cumsum([[0, 0], *(rays * random.uniform(0.1, 0.3, (count + 1, 1)))], axis=0) + random.normal(size=2)
    loads = [load(*(p - random.uniform(-0.2, 0.2) * v), *v) for p, v in zip(points[1:], vectors)]
    third = (points[count // 2] + points[count // 2 + 1]) / 2
    found = api.funicular({"loads": list(random.permutation(loads)), "through": [points[0], third, points[-1]]})
    assert found.points == pytest.approx(points)
    assert found.forces == pytest.approx(-np.linalg.norm(rays, axis=1))
    check_laws(api.solve(found.model).to_dict())
    assert api.solve(found.model).forces == pytest.approx(found.forces)


@pytest.mark.parametrize("sign", [1, -1])
def test_every_condition_gives_the_same_polygon(sign):
    given = {"loads": THREE, "through": ENDS}
    first = api.funicular(given, rise=2.5 * sign)
    steps = np.diff(first.points, axis=0)
    angles = np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))
    assert first.points[2] == pytest.approx([5, 0.5 + 2.5 * sign])
    assert first.reactions[0, 0] == pytest.approx(24 / 2.5 * sign)
    for option in (
        {"thrust": 24 / 2.5},
        {"pole": -first.reactions[0]},
        {"first_tangent": angles[0]},
        {"last_tangent": angles[-1]},
        {"largest_force": abs(first.forces).max()},
        {"length": np.linalg.norm(steps, axis=1).sum()},
    ):
        assert api.funicular(given, tension=sign < 0, **option).points == pytest.approx(first.points), option


def test_a_pole_that_misses_is_moved_and_keeps_its_thrust():
    found = api.funicular({"loads": THREE, "through": ENDS, "pole": [-10, 0]})
    assert found.reactions[0, 0] == pytest.approx(10)
    assert "moved" in found.notes[0].message


@pytest.mark.parametrize("through", [[[0, 0], [3, 2.25], [12, 0]], [[12, 0], [6, 3], [0, 0]]])
def test_a_uniform_load_gives_the_parabola(through):
    found = api.funicular({"line_loads": [strip(0, 12, 5)], "through": through})
    x, y = found.points.T
    assert y == pytest.approx(x * (12 - x) / 12)
    assert abs(found.reactions) == pytest.approx(30)
    assert found.largest_force == pytest.approx(30 * 2**0.5)
    (parabola,) = found.parabolas
    assert (*parabola.apex, *parabola.crown) == pytest.approx((6, 6, 6, 3))


def test_factors_and_tributary_widths():
    loads = {
        "line_loads": [strip(0, 8, 2, kind="dead"), strip(0, 8, 1)],
        "area_loads": [strip(0, 8, 0.5, width=4, kind="live")],
    }
    assert api.funicular(loads).force[1] == pytest.approx(-8 * (2.7 + 1 + 3))
    assert api.funicular(loads, factors=(1, 1)).force[1] == pytest.approx(-40)


def test_an_inclined_load_among_line_loads_stays_on_its_line():
    found = api.funicular(
        {"line_loads": [strip(0, 10, 2)], "loads": [load(2, 6, 3, -6)], "through": [[0, 0], [6, 3], [10, 0]]}
    )
    (corner,) = [entry["node"] for entry in found.to_dict()["loads"] if entry["force"][0]]
    assert cross(found.points[corner] - [2, 6], np.array([3, -6])) == pytest.approx(0, abs=1e-8)
    assert cross(np.array([10, 0]), found.reactions[1]) == pytest.approx(20 * 5 + 12 + 18)
    assert cross(np.array([4, -3]), found.reactions[1]) == pytest.approx(8 * 2)


def test_self_weight_tends_to_the_catenary():
    given = {"self_weight": 2, "factors": {"dead": 1}, "through": [[-5, 0], [5, 0]], "thrust": 6, "tension": True}
    shapes = (api.funicular(given, segments=count).points.T for count in (20, 200))
    coarse, fine = (abs(y - 3 * (np.cosh(x / 3) - np.cosh(5 / 3))).max() for x, y in shapes)
    assert fine < 3e-4
    assert coarse / fine == pytest.approx(100, rel=0.05)


def test_a_load_on_a_support_goes_straight_into_it():
    plain = api.funicular({"loads": THREE, "through": ENDS}, first_tangent=40)
    found = api.funicular({"loads": [*THREE, load(0, 3, 0, -7)], "through": ENDS}, first_tangent=40)
    assert found.points == pytest.approx(plain.points)
    assert found.reactions - plain.reactions == pytest.approx(np.array([[0, 7], [0, 0]]))


def test_the_family_is_larsens_table_1():
    family = api.funicular(api.example("suspension_bridge")).to_dict()["alternatives"]
    assert [entry["load_path"] for entry in family] == pytest.approx([651, 680, 837, 1473], rel=0.03)


def test_a_redirected_line_stays_in_the_frame_with_the_same_reactions():
    found = api.funicular(api.example("portal_frame"))
    truss, frame = api.solve(found.model), shapely.Polygon(found._given.data["frame"]).buffer(1e-6)
    assert shapely.covers(frame, shapely.linestrings(truss.nodes[truss.bars])).all()
    assert truss.reactions == pytest.approx(found.reactions)
    assert truss.forces == pytest.approx(found.solution.forces)
    outer = [force for force, ends in zip(truss.forces, truss.nodes[truss.bars]) if not ends[:, 0].any()]
    assert outer == [pytest.approx(20 * 6 / 5.4 * 4 / 1.4 - 20)]


def test_a_line_that_fits_is_not_redirected():
    found = api.funicular({"loads": THREE, "through": ENDS, "rise": 2, "outline": [[0, 0], [10, 0], [10, 5], [0, 5]]})
    assert found.to_dict()["redirected"] is None


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"through": [[0, 0], [5, 0.5], [10, 1]]}, "points_in_line"),
        ({"through": ENDS, "rise": 0}, "points_in_line"),
        ({"through": ENDS, "largest_force": 5}, "out_of_reach"),
        ({"through": ENDS, "length": 9}, "out_of_reach"),
        ({"through": [[0, 0], [3, 2], [7, 0]]}, "out_of_reach"),
        ({"through": [[0, 0], [12, 2], [10, 0]]}, "out_of_reach"),
        ({"through": [[0, 0], [0, 5]], "thrust": 2}, "out_of_reach"),
        ({"through": ENDS}, "missing_key"),
        ({"through": ENDS, "rise": 1, "thrust": 2}, "invalid_value"),
        ({"through": [[1, 1], [1, 1]], "thrust": 2}, "invalid_value"),
        ({"thrust": 2}, "missing_key"),
        ({"through": ENDS, "rise": 2, "loads": []}, "no_structure"),
        ({"through": ENDS, "rise": 2, "outline": [[0, 0], [10, 5], [10, 0], [0, 5]]}, "invalid_outline"),
        ({"loads": [{"point": [0, 0], "force": [0, 1], "knid": "dead"}]}, "unknown_key"),
    ],
)
def test_refusals(keys, code):
    with pytest.raises(CompasGSError) as caught:
        api.funicular({"loads": THREE, **keys})
    assert caught.value.code == code


def test_a_drawing_in_the_front_view(rhino):
    rhino.place = lambda x, y: (x + 100, 7, y)
    rhino.file.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Meters
    rhino.line((4, 6), (4, 4), layer="Loads::Live", name="10 kN").line((0, 7), (8, 7), layer="Loads", name="500 N/m")
    found = api.funicular(rhino.pin((8, 0), "Default").pin((0, 0), "Default").pin((4, 2), "Default").save())
    assert found.reactions[0] == pytest.approx([(30 + 4) / 2, 9.5])
    assert found.model["plane"]["origin"] == [0, 7, 0]


def test_a_chain_with_a_given_tangent_is_the_catenary():
    found = api.funicular(through=[(0, 0), (10, 0)], self_weight=1, factors=(1, 1), first_tangent=45, segments=200)
    assert found.reactions[0] == pytest.approx(5 / np.arcsinh(1), rel=1e-4)


def test_opposed_loads_on_one_line_are_no_force_in_the_polygon():
    plain = api.funicular({"loads": THREE, "through": ENDS}, largest_force=15)
    found = api.funicular({"loads": [load(5, 1, 0, 99), load(5, 2, 0, -99), *THREE], "through": ENDS}, largest_force=15)
    assert found.points == pytest.approx(plain.points)


def test_a_string_without_force_does_not_pass_for_the_third_point():
    found = api.funicular({"loads": [load(5, 3, 1, 3), load(3, 1, 3, -3)], "through": [[0, 0], [4, -2], [10, 2]]})
    assert abs(cross(np.diff(found.points, axis=0), [4, -2] - found.points[:-1])).min() == pytest.approx(0, abs=1e-9)


def test_flat_inclined_loads_find_their_places_among_line_loads():
    loads = [load(47.75, -40.21, -18.24, -1.99), load(52.45, -41.32, 13.47, -0.28), load(40.79, -28.79, 0, -5.03)]
    loads.append(load(60.78, -46, 3.49, -0.68))
    given = {"loads": loads, "line_loads": [strip(23.14, 54.51, 0.89)], "through": [[23.14, -44], [54.51, -45.83]]}
    found = api.funicular(given, thrust=44.54)
    assert found.forces.max() < 0
    assert np.diff(found.points[:, 0]).min() > 0
