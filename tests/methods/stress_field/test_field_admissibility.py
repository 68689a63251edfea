"""What a stress field's answer claims, against closed forms and against stresses that are summed at random points."""

import copy

import numpy as np
import pytest
from models.concrete import BEAM, BLOCK, BUILT, box
from models.parts import pairs, pin, roller, weights
from scipy.spatial import Delaunay

from compas_gs import CompasGSError, api
from compas_gs.core.regions import region
from compas_gs.methods.stress_field import check_block, check_wall
from compas_gs.methods.stress_field.block_search import BlockSearch
from compas_gs.methods.stress_field.wall_search import WallSearch
from compas_gs.model.parse import parse_model
from compas_gs.operation.study import Given

FC, FY = BEAM["fc"], BEAM["fy"]
STRENGTH = FC * BEAM["thickness"]
LEANING = [{"node": 2, "force": [-250, -1200]}, {"node": 3, "force": [250, -1200]}]
CROWDED = {
    "bearings": {
        **BEAM,
        "nodes": [[0.5, 0.1], [5.5, 0.1], [2.8, 3], [3.2, 3]],
        "bars": pairs("0-1 0-2 2-3 3-1"),
        "loads": LEANING,
        "outline": box(0, 0, 6, 3),
    },
    "struts": {
        **BEAM,
        "nodes": [[0.5, 0.1], [2.5, 0.1], [0.9, 3], [2.1, 3]],
        "bars": pairs("0-3 1-2 0-1 2-3"),
        "loads": weights([2, 3], 1200),
        "outline": box(0, 0, 3, 3),
    },
}
LINE = {
    **BEAM,
    "nodes": [[0.4, 0.1], [5.6, 0.1], [3, 3]],
    "loads": [],
    "outline": box(0, 0, 6, 3),
    "line_loads": [{"from": [0, 3], "to": [6, 3], "intensity": 300}],
}
BOTTLE = {
    **BEAM,
    "nodes": [[1, 0], [0.5, 1], [1.5, 1], [0.5, 3], [1.5, 3], [1, 4]],
    "bars": pairs("0-1 0-2 1-2 1-3 2-4 3-4 3-5 4-5"),
    "supports": [pin(0)],
    "loads": weights([5], 1500),
    "outline": box(0, 0, 2, 4),
}
SPANS = {
    **BEAM,
    "nodes": [[0, 0.1], [5, 0.1], [10, 0.1], [2.5, 1.9], [7.5, 1.9]],
    "bars": pairs("0-1 1-2 3-4 0-3 3-1 1-4 4-2"),
    "supports": [pin(0), roller(1), roller(2)],
    "loads": weights([3, 4], 1000),
    "outline": box(-0.4, 0, 10.4, 1.9),
}
CROSSED_BLOCK = {
    **BLOCK,
    "nodes": [[0.5, 1, 0.1], [2.5, 1, 0.1], [0.9, 1, 3], [2.1, 1, 3]],
    "bars": pairs("0-3 1-2 0-1 2-3"),
    "supports": BLOCK["supports"][:2],
    "loads": [{"node": node, "force": [0, 0, -1000]} for node in (2, 3)],
    "outline": box(0, 0, 3, 2),
    "thickness": 3,
}


def peak(field):
    """The greatest principal stress at random points of every piece."""
    bodies = [
        (np.vstack(entry.get("faces") or [entry["polygon"]]), entry["stress"], None) for entry in field["regions"]
    ]
    for entry in field["struts"]:
        if "faces" in entry:
            a, b, c, *_ = np.array(entry["faces"][0])
            bodies.append((np.vstack(entry["faces"]), entry["stress"], np.cross(b - a, c - a)))
        elif "node" not in entry:
            bodies.append((np.array(entry["polygon"]), entry["stress"], np.subtract(*entry["polygon"][1:3])))
    for entry in field["bearings"]:
        if "contact" in entry:
            bodies.append((np.vstack([entry["polygon"], entry["contact"]]), entry["stress"], np.array(entry["vector"])))
    bodies = [body for body in bodies if np.linalg.svd(body[0] - body[0].mean(axis=0))[1][-1] > 1e-3]
    random, identity = np.random.default_rng(0), np.eye(bodies[0][0].shape[1])
    points = np.vstack([random.dirichlet(np.ones(len(corners)), 300) @ corners for corners, _, _ in bodies])
    total = 0
    for corners, stress, way in bodies:
        middle = corners.mean(axis=0)
        core = Delaunay(np.vstack([corners + 1e-3 * (middle - corners), middle]), qhull_options="QJ")
        tensor = identity if way is None else np.outer(way, way) / (way @ way)
        total = total - stress * tensor * (core.find_simplex(points) >= 0)[:, None, None]
    return np.linalg.eigvalsh(total).max()


def given_to_checks(found):
    data = found.model
    search = WallSearch if found.bound == "lower" else BlockSearch
    area = region(data["outline"], data.get("openings", []), "outline")
    return search(Given(data, [], None), parse_model(data), area).checker.given


def warnings(found):
    return " ".join(note.message for note in found.notes if note.kind == "warning")


@pytest.mark.parametrize("given", [*CROWDED.values(), BLOCK, CROSSED_BLOCK], ids=[*CROWDED, "block", "crossed block"])
def test_stresses_add_up_to_no_more_than_the_strength(given):
    answer = api.stress_field(given).to_dict()
    assert answer["feasible"]
    assert peak(answer) <= FC * (1 + 1e-6)
    assert peak(answer["limit_field"]) == pytest.approx(FC, rel=1e-6)


@pytest.mark.parametrize("height", [0.5, 0.9, 1.7])
def test_a_load_inside_the_wall_stays_there_and_is_hung(height):
    found = api.stress_field({**BEAM, "nodes": [[0, 0.1], [4, 0.1], [2, height]]})
    for field, factor in ((found.to_dict(), 1), (found.limit_field, found.load_factor)):
        load = field["bearings"][0]
        assert "contact" not in load
        assert load["steel_area"] == pytest.approx(2000 * factor / FY)
        assert load["hanger"][0] == [2, height]
        assert load["hanger"][1][1] >= height - 1e-6


def test_a_load_inside_a_block_is_hung():
    found = api.stress_field({**BLOCK, "nodes": [*BLOCK["nodes"][:4], [1, 1, 1.2]]})
    assert found.bearings[0]["steel_area"] == pytest.approx(3000 / FY)


def test_without_its_hanger_a_load_has_only_the_depth_below_it():
    """The plastic section, as deep as the load is high."""
    given = {**BEAM, "nodes": [[0, 0], [4, 0], [1.5, 1]]}
    found = api.stress_field(given, reinforcement={0: 1.0})
    assert found.load_factor * 2000 == pytest.approx(
        np.roots([-15 / 128 / STRENGTH, 15 / 16, -STRENGTH / 4]).min(), 1e-4
    )
    assert api.stress_field(given, reinforcement={0: 1.0}, hangers={2: 1800 / FY}).load_factor == pytest.approx(0.9)


def test_the_capacity_with_given_steel_is_that_of_the_section():
    """The tie yields where it is drawn, against a stress block under the load's bearing."""
    found, tie = api.stress_field(BUILT), 0.0029 * FY
    moment = tie * (1.85 - tie / STRENGTH / 2)
    assert found.load_factor * 2000 == pytest.approx(np.roots([-15 / 128 / STRENGTH, 15 / 16, -moment]).min(), 1e-4)
    assert np.array(found.limit_field["ties"][0]["anchors"])[:, 1] == pytest.approx(0.15, abs=1e-6)
    assert (found.steel, warnings(found)) == ("given", "")
    assert "tie 0" in found.critical
    assert "With the steel given" in str(found)
    assert api.stress_field(found.model).load_factor == pytest.approx(found.load_factor)


def king_post(foot, dimension):
    """A hanger whose steel ends at 1.2 in a wall that is 2.5 high, over a chord at 0.15."""
    nodes = [[0.3, 0.15], [5.7, 0.15], [3, foot], [3, 1.2]]
    areas = [{"bar": 0, "area": 0.001}, {"bar": 1, "area": 0.004}]
    given = {"nodes": nodes, "bars": pairs("0-1 2-3 0-3 3-1"), "reinforcement": areas}
    given["hangers"] = [{"node": 2, "area": 0.004}]
    if dimension == 2:
        return {**BEAM, **given, "loads": weights([2], 300), "outline": box(0, 0, 6, 2.5)}
    given.update(nodes=[[x, 0.5, z] for x, z in nodes], loads=[{"node": 2, "force": [0, 0, -300]}])
    return {**BLOCK, **given, "supports": BLOCK["supports"][:2], "outline": box(0, 0, 6, 1), "thickness": 2.5}


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("foot", [0.0, 0.5])
def test_a_tie_does_not_grow_past_the_end_of_its_steel(foot, dimension):
    by_hand = 2 * 0.001 * FY * (1.2 - 0.15) / 2.7 / 300
    assert 0.97 * by_hand < api.stress_field(king_post(foot, dimension)).load_factor < 1.005 * by_hand


def test_the_check_finds_a_tie_past_the_end_of_its_steel():
    found = api.stress_field(king_post(0.5, 2))
    assert "past its drawn end" in " ".join(note.message for note in found.notes)
    lower = [end._replace(point=end.point - [0, 0.5]) for end in given_to_checks(found).ends]
    checks = check_wall.admissible(found.limit_field, given_to_checks(found)._replace(ends=lower), found.load_factor)
    assert [check.place for check in checks if not check.holds] == ["the end of tie 1"]


def test_the_length_that_a_given_hanger_needs_is_warned_of():
    found = api.stress_field({**BEAM, "nodes": [[0, 0.15], [4, 0.15], [2, 1]]}, reinforcement={0: 1e-3}, hangers={2: 1})
    (ends,) = [entry["hanger"] for entry in found.limit_field["bearings"] if "hanger" in entry]
    assert f"as long as the search made them: {ends[1][1] - ends[0][1]:.3g} for load 0" in str(found)


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_load_that_lacks_its_hanger_is_named(dimension):
    found = api.stress_field({**king_post(0.0, dimension), "hangers": []})
    assert "No hanger is given for load 0" in str(found)


@pytest.mark.parametrize("fc", [FC, 1000])
def test_a_block_claims_no_lower_bound(fc):
    found = api.stress_field({**BLOCK, "fc": fc, "nodes": [*BLOCK["nodes"][:4], [0.8, 0.9, 2]]})
    assert found.to_dict()["bound"] == "none"
    text = " ".join(str(found).split())
    assert "no proven lower bound" in text
    assert "stress field fits" not in text
    assert "at the load factor. The stresses are means" in text


def test_three_forces_in_a_plane_meet_in_the_node_of_a_block():
    nodes = [[0.5, 1, 0.3], [2.5, 1, 0.3], [1.2, 1, 3]]
    given = {"nodes": nodes, "bars": pairs("0-1 1-2 2-0"), "loads": CROSSED_BLOCK["loads"][:1]}
    for strut in api.stress_field({**CROSSED_BLOCK, **given}).limit_field["struts"]:
        start, end = np.array(strut["faces"])
        axis = np.cross(start[1] - start[0], start[2] - start[0])
        assert np.cross(end.mean(axis=0) - start.mean(axis=0), axis / np.linalg.norm(axis)) == pytest.approx(
            0, abs=1e-6
        )


def test_the_factor_says_that_its_steel_is_unlimited():
    found = api.stress_field(BEAM)
    assert found.steel == "unlimited"
    assert "With unlimited steel, one fits at 3.232 times" in str(found)
    listed = api.stress_field(BEAM, reinforcement={0: found.ties[0]["area"]})
    assert 1 - 1e-6 < listed.load_factor < 1.1
    assert "the search placed it" in warnings(listed)


def test_a_tie_without_steel_is_named():
    found = api.stress_field({**BEAM, "reinforcement": []})
    assert (found.feasible, found.load_factor, found.critical) == (False, 0, ["tie 0"])


def test_a_plate_bounds_its_bearing():
    found = api.stress_field(BEAM, plates={0: 0.2})
    assert found.load_factor == pytest.approx(0.2 * STRENGTH / 1250, rel=1e-5)
    assert (found.feasible, found.critical) == (False, ["node 0"])


def test_steel_and_plates_in_a_block():
    """Each tie takes P a / 4 z. The lever arm z is the height, less at most the sizes of two cells."""
    found = api.stress_field(BLOCK, reinforcement=dict.fromkeys(range(4), 100 / FY))
    assert 1.8 < found.load_factor * 3000 * 0.65 / 400 < 2
    found = api.stress_field(BLOCK, plates={4: 0.5})
    assert found.load_factor == pytest.approx(0.5**2 / 2 * FC / 3000, rel=5e-3)


@pytest.mark.parametrize(
    ("options", "code", "place"),
    [
        ({"reinforcement": {3: 1}}, "bad_index", "bar 3"),
        ({"reinforcement": {0: -1}}, "invalid_value", "reinforcement[0].area"),
        ({"plates": {0: 0}}, "invalid_value", "plates[0].width"),
        ({"hangers": {7: 1}}, "bad_index", "node 7"),
        ({"friction": -1}, "invalid_value", "friction"),
    ],
)
def test_bad_details_are_refused(options, code, place):
    with pytest.raises(CompasGSError) as caught:
        api.stress_field(BEAM, **options)
    assert (caught.value.code, place in caught.value.message) == (code, True)


def test_friction_beyond_the_coefficient_is_warned_of():
    arch = {**BEAM, "bars": pairs("0-2 2-1"), "supports": [pin(0), pin(1)], "nodes": [[0, 0], [4, 0], [2, 2]]}
    found = api.stress_field(arch)
    x, y = found.solution.reactions[0]
    assert found.bearings[1]["friction"] == pytest.approx(x / y)
    assert "reaction 0 and reaction 1 needs a coefficient of friction" in warnings(found)
    assert warnings(api.stress_field(arch, friction=3)) == ""


def test_the_tie_over_a_middle_support_is_kept_or_warned_of():
    elastic = api.solve(SPANS).forces[2]
    found = api.stress_field(SPANS)
    assert found.solution.forces[2] > 0.5 * elastic > 0
    assert "needs tie 2" in warnings(api.stress_field(SPANS, reinforcement={0: 0.004, 1: 0.004}))


def test_the_bearings_govern_a_line_loaded_beam():
    assert api.stress_field(LINE).load_factor == pytest.approx(2 * 0.8 * STRENGTH / 1800, rel=1e-4)


def test_a_lintel_under_a_line_load_is_warned_of():
    assert "lintel" in warnings(api.stress_field({**LINE, "openings": [box(2.9, 2, 3.1, 2.7)]}))


@pytest.mark.parametrize("load", [15, 1500, 4500, 1e6])
def test_a_bottle_strut_takes_the_whole_width_whatever_its_load(load):
    found = api.stress_field({**BOTTLE, "loads": weights([5], load)})
    assert found.load_factor * load == pytest.approx(2 * STRENGTH, rel=1e-3)


def test_a_nudge_does_not_decide_the_way_round_an_opening():
    given = {**BEAM, "openings": [box(0.5, 0.8, 1, 1.2)]}
    factors = [api.stress_field({**given, "fc": FC * (1 + nudge)}).load_factor for nudge in (0, 1e-9, -1e-9, 3e-9)]
    assert factors == pytest.approx([factors[0]] * 4, rel=1e-6)


def moved(entry, key, shift):
    entry[key] = (np.array(entry[key]) + shift).tolist()


@pytest.fixture(scope="module")
def built():
    return api.stress_field({**BUILT, "openings": [box(1.5, 0.5, 2, 0.8)]})


@pytest.mark.parametrize(
    ("claim", "corrupt"),
    [
        ("equilibrium", lambda field: moved(field["struts"][0], "polygon", [0.001, 0])),
        ("equilibrium", lambda field: field["ties"][0].update(area=field["ties"][0]["area"] * 0.999)),
        ("equilibrium", lambda field: field["regions"][0]["polygon"].reverse()),
        ("equilibrium", lambda field: field["struts"].pop()),
        ("loads", lambda field: moved(field["bearings"][0], "vector", [0, 1])),
        ("loads", lambda field: moved(field["bearings"][1], "contact", [0.2, 0])),
        ("containment", lambda field: moved(field["regions"][0], "polygon", [0, -0.1])),
        ("containment", lambda field: moved(field["ties"][0], "anchors", [0, 0.5])),
        ("strength", lambda field: field["struts"][0].update(stress=-1.001 * FC)),
        ("strength", lambda field: field["struts"].append(field["struts"][0])),
        ("steel", lambda field: field["ties"][0].update(area=0.003)),
        ("steel", lambda field: moved(field["ties"][0], "anchors", [0, -0.01])),
    ],
)
def test_the_check_finds_a_corrupted_wall(built, claim, corrupt):
    field = copy.deepcopy(built.limit_field)
    corrupt(field)
    checks = check_wall.admissible(field, given_to_checks(built), built.load_factor)
    assert claim in {check.claim for check in checks if not check.holds}


def test_the_check_adds_the_stresses_of_crossing_struts():
    """Two struts at an angle a make σ (1 + cos a)."""
    upright = np.array(box(-1, -5, 1, 5), float)
    turned = upright @ [[np.cos(1), np.sin(1)], [-np.sin(1), np.cos(1)]]
    struts = [{"bar": bar, "polygon": corners, "stress": -1.0} for bar, corners in enumerate([upright, turned])]
    pieces = check_wall.pieces_of({"regions": [], "bearings": [], "struts": struts})
    assert check_wall.overlaps(pieces, 10) == [([0, 1], pytest.approx(1 + np.cos(1)))]


def test_the_check_finds_a_corrupted_block():
    found = api.stress_field(BLOCK)

    def failed(corrupt):
        field = copy.deepcopy(found.to_dict())
        corrupt(field)
        checks = [
            *check_block.admissible(field, given_to_checks(found), 1.0),
            *check_block.faces(field, field["forces"], given_to_checks(found)),
        ]
        return {check.claim for check in checks if not check.holds}

    assert failed(lambda field: None) == set()
    assert failed(lambda field: field["struts"].append(field["struts"][0])) == {"strength"}
    assert failed(lambda field: field["ties"].pop()) == {"equilibrium"}
    assert "containment" in failed(lambda field: moved(field["bearings"][0], "contact", [0, 0, 0.01]))
    assert "loads" in failed(lambda field: field["bearings"].pop(0))
