import math
import pickle

import compas
import numpy as np
import pytest
from models.concrete import box, edges, fan

from compas_gs import InputError, api
from compas_gs.methods.yield_lines import check as checks
from compas_gs.methods.yield_lines.moving import Mover
from compas_gs.methods.yield_lines.schema import SlabFile
from compas_gs.model.validate import validate

UNIT = {"sagging_moment": 1, "hogging_moment": 1, "area_load": 1}
ALL = "0-1 1-2 2-3 3-0"


def square(kind="simple", **more):
    faces = [[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]
    return {"nodes": [*box(0, 0, 4, 4), [2, 2]], "faces": faces, "edges": edges(ALL, kind), **UNIT, **more}


def roof(length, ridge=((0.5, 0.5), (1.5, 0.5)), **more):
    faces = [[0, 1, 5, 4], [1, 2, 5], [2, 3, 4, 5], [3, 0, 4]]
    return {"nodes": [*box(0, 0, length, 1), *ridge], "faces": faces, "edges": edges(ALL, "simple"), **UNIT, **more}


def least_roof(ratio):
    return 24 / (math.sqrt(3 + ratio**2) - ratio) ** 2


@pytest.mark.parametrize(("kind", "load"), [("simple", 24), ("clamped", 48)])
def test_squares(kind, load):
    answer = api.yield_lines(square(kind)).to_dict()
    assert (answer["load_factor"], answer["freedoms"], answer["external_work"]) == pytest.approx((load / 16, 1, 16 / 3))
    assert [line["rotation"] for line in answer["lines"] if line["kind"] == "sagging"] == pytest.approx([0.5**0.5] * 4)
    moved = api.yield_lines(square(kind, nodes=[*box(0, 0, 4, 4), [1, 2.5]], free=[{"node": 4}]))
    assert (moved.load_factor, *moved.nodes[4]) == pytest.approx((load / 16, 2, 2), rel=1e-3)


@pytest.mark.parametrize("length", [1.7, 3])
def test_rectangles_and_the_affine_rule(length):
    assert api.yield_lines(roof(length), optimise=True).load_factor == pytest.approx(least_roof(1 / length))
    found = api.yield_lines(roof(length, sagging_moment=[0.4, 1]), optimise=True)
    assert found.load_factor == pytest.approx(least_roof(math.sqrt(0.4) / length))
    turned = api.yield_lines(roof(length, sagging_moment=[1, 0.4], angle=90), optimise=True)
    assert turned.load_factor == pytest.approx(found.load_factor)


def strip(*cuts, **more):
    held = [{"from": [0, 0], "to": [0, 1], "type": "clamped"}, {"from": [6, 0], "to": [6, 1], "type": "simple"}]
    return {"outline": box(0, 0, 6, 1), "lines": [[[x, 0], [x, 1]] for x in cuts], "edges": held, **UNIT, **more}


def test_a_propped_strip():
    found = api.yield_lines(strip(2), optimise=True)
    assert found.load_factor == pytest.approx(2 * (1 + 2**0.5) ** 2 / 36)


def test_of_several_freedoms_the_weakest_is_taken():
    found = api.yield_lines(strip(1, 3.5, 5))
    assert found.freedoms == 3
    assert found.load_factor == pytest.approx(min(api.yield_lines(strip(x)).load_factor for x in (1, 3.5, 5)))


def test_a_free_edge():
    """Johansen's Y pattern on a square: the work equation in the height y of its fork."""
    y = np.linspace(0.3, 0.95, 20001)
    held = [{"from": a, "to": b, "type": "simple"} for a, b in (([0, 1], [0, 0]), ([0, 0], [1, 0]), ([1, 0], [1, 1]))]
    given = {
        "outline": box(0, 0, 1, 1),
        "lines": [[[0, 0], [0.5, 0.4], [1, 0]], [[0.5, 0.4], [0.5, 1]]],
        "edges": held,
        **UNIT,
    }
    assert api.yield_lines(given, optimise=True).load_factor == pytest.approx(((4 + 1 / y) / (1 / 2 - y / 6)).min())


@pytest.mark.parametrize("sides", [6, 90])
def test_a_fan_tends_to_two_pi(sides):
    assert api.yield_lines(fan(sides)).load_factor * 100 == pytest.approx(2 * sides * math.tan(math.pi / sides) * 50)


def test_columns_point_loads_line_loads_and_openings():
    folded = {"outline": box(0, 0, 4, 4), "lines": [[[2, 0], [2, 4]]], "columns": box(0, 0, 4, 4), **UNIT}
    assert api.yield_lines(folded).load_factor == pytest.approx(8 / 16)
    assert api.yield_lines(
        square(area_load=0, loads=[{"point": [1, 2], "force": [0, 0, -1]}])
    ).load_factor == pytest.approx(16)
    assert api.yield_lines(square(area_load=0), line_loads=[(0, 1, 4, 1, 1)]).load_factor == pytest.approx(8 / 1.5)
    assert api.yield_lines(square(openings=[box(1, 1, 3, 3)])).load_factor == pytest.approx(4 / (16 / 3 - 8 / 3))


def test_an_incompatible_pattern_is_offered_the_nearest():
    skew = roof(2, [(0.5, 0.4), (1.5, 0.6)])
    answer = api.yield_lines(skew).to_dict()
    assert (answer["compatible"], "load_factor" in answer) == (False, False)
    assert np.array(answer["nearest"]["nodes"][4:]) == pytest.approx(np.array([[0.5, 0.5], [1.5, 0.5]]), abs=1e-6)
    assert answer["nearest"]["load_factor"] == pytest.approx(14.4)
    assert api.yield_lines(skew, tolerance=0.06).load_factor == pytest.approx(14.4)


@pytest.mark.parametrize("seed", range(5))
def test_the_load_does_not_depend_on_place_turn_or_scale(seed):
    random, given = np.random.default_rng(seed), roof(2)
    angle, scale = random.uniform(0, 6), 10 ** random.uniform(-3, 4)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    nodes = scale * (np.array(given["nodes"]) @ turn + 1e4) * [1, (-1) ** seed]
    assert api.yield_lines({**given, "nodes": nodes, "area_load": scale**-2}).load_factor == pytest.approx(14.4)


def test_a_slab_that_is_not_held_has_no_strength():
    found = api.yield_lines(square(edges=edges("0-1", "simple")))
    assert found.load_factor == pytest.approx(0)
    assert found.notes[0].code == "not_held"


def test_a_drawing(rhino):
    rhino.line(*box(0, 0, 4, 4), (0, 0), layer="Clamped edges").line((0, 0), (4, 4)).line((4, 0), (0.0003, 4))
    found = api.yield_lines(rhino.save(), **UNIT)
    assert found.load_factor == pytest.approx(3, rel=1e-3)
    assert "upper bound" in str(found)


@pytest.mark.parametrize(
    ("given", "code"),
    [
        (strip(2, outline=[[0, 0], [6, 1], [6, 0], [0, 1]]), "invalid_outline"),
        (strip(lines=[[[2, 0], [2, 0.7]]]), "gap"),
        (square(loads=[{"point": [5, 1], "force": [0, 0, -1]}]), "load_off_structure"),
        (square(openings=[box(1, 1, 3, 3)], loads=[{"node": 4, "force": [0, 0, -1]}]), "load_off_structure"),
        (square(sagging_moment=0), "invalid_value"),
        (square(edges=edges("0-9", "simple")), "bad_index"),
        (square(faces=[[0, 1, 4], [0, 1, 2]]), "invalid_faces"),
        (square(area_load=0), "missing_size"),
        (
            square(edges=[{"from": [0, 0], "to": [4, 4], "type": "simple"}], faces=[[0, 1, 4], [1, 2, 3, 0, 4]]),
            "invalid_faces",
        ),
    ],
)
def test_refusals(given, code):
    with pytest.raises(InputError) as caught:
        api.yield_lines(given)
    assert caught.value.code == code


@pytest.mark.parametrize(("point", "load"), [([1, 1], 32 / 3), ([2, 1], 28 / 3)])
def test_the_apex_moves_under_a_point_load_that_starts_on_a_line(point, load):
    found = api.yield_lines(square(area_load=0, loads=[{"point": point, "force": [0, 0, -1]}]), optimise=True)
    assert (found.load_factor, *found.nodes[4]) == pytest.approx((load, *point), rel=1e-4)


def test_a_very_skew_ridge_is_straightened():
    found = api.yield_lines(roof(1.6, ((0.2, 0.2), (1.4, 0.8))), optimise=True)
    assert found.load_factor == pytest.approx(least_roof(1 / 1.6))


def test_nodes_that_run_together_are_reported():
    found = api.yield_lines(roof(0.6, ((0.2, 0.5), (0.4, 0.5))), optimise=True)
    assert any("Nodes 4 and 5 ran together" in note.message for note in found.notes)


def test_lines_may_end_on_an_opening():
    outer, inner = box(0, 0, 4, 4), box(1, 1, 3, 3)
    walls = [{"from": a, "to": b, "type": "simple"} for a, b in zip(outer, outer[1:] + outer[:1])]
    given = {"outline": outer, "openings": [inner], "lines": list(map(list, zip(outer, inner))), "edges": walls, **UNIT}
    assert api.yield_lines(given).load_factor == pytest.approx(8 / (64 / 12))
    with pytest.raises(InputError, match="runs over an opening"):
        api.yield_lines({**given, "line_loads": [{"from": [2, 0], "to": [2, 4], "intensity": 1}]})


def test_coordinates_rounded_to_the_millimetre_are_compatible():
    given, turn = roof(2), np.array([[math.cos(0.3), math.sin(0.3)], [-math.sin(0.3), math.cos(0.3)]])
    found = api.yield_lines({**given, "nodes": (4 * np.array(given["nodes"]) @ turn).round(3).tolist()})
    assert found.load_factor == pytest.approx(api.yield_lines(given).load_factor / 16, rel=1e-3)


def test_every_front_leads_with_the_bound(tmp_path):
    found, words = api.yield_lines(square()), "The slab carries at most 1.5 times the loads"
    assert found.report()[1].text.startswith(words)
    assert words in repr(found)
    assert any(item.name.startswith(words) for item in found._figures.sheet().items)
    found.save(tmp_path / "slab.svg")
    assert words in (tmp_path / "slab.svg").read_text()
    found.save(tmp_path / "slab.model.json")
    assert api.batch("yield-lines", [tmp_path / "slab.model.json"], workers=1)[0]["meaning"].startswith(words)
    assert "collapses at" not in str(found) + str(api.yield_lines(roof(2, [(0.5, 0.4), (1.5, 0.6)])))


def test_an_edge_may_end_part_of_the_way_along_a_side():
    """The diagonals take 8, and a clamp of length 1 that turns by 1/2 takes 1/2."""
    clamp = {"from": [1, 0], "to": [2, 0], "type": "clamped"}
    assert api.yield_lines(square(edges=[*edges(ALL, "simple"), clamp])).load_factor == pytest.approx(8.5 * 3 / 16)
    short = [*edges("1-2 2-3 3-0", "simple"), clamp]
    assert api.yield_lines(square(edges=short)).load_factor == pytest.approx(8.5 * 3 / 16)


def test_a_later_edge_takes_the_place_of_an_earlier_one():
    found = api.yield_lines(square(edges=edges(ALL, "clamped") + edges("0-1", "free")))
    assert found.load_factor == pytest.approx(14 * 3 / 16)


def turned(points, angle, digits=17):
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    return (np.array(points) @ turn).round(digits).tolist()


@pytest.mark.parametrize("angle", np.linspace(0.1, 3, 6))
@pytest.mark.parametrize("digits", [3, 17])
def test_a_line_load_on_a_sloping_free_edge(angle, digits):
    """A beam of span 6 and width 2 folds at 8 M / L² = 16 / 36."""
    nodes = turned([[0, 0], [3, 0], [6, 0], [6, 2], [3, 2], [0, 2]], angle, digits)
    given = {"nodes": nodes, "faces": [[0, 1, 4, 5], [1, 2, 3, 4]], "edges": edges("5-0 2-3", "simple")}
    found = api.yield_lines(given, sagging_moment=1, line_loads=[(*nodes[0], *nodes[2], 1)], tolerance=1e-3)
    assert found.load_factor == pytest.approx(16 / 36, rel=2e-3)


@pytest.mark.parametrize("angle", np.linspace(0.1, 3, 6))
def test_rounding_does_not_lock_a_region_on_three_supports_in_line(angle):
    nodes = turned([*box(0, 0, 4, 4), [2, 2], [1.3, 0]], angle, 3)
    faces = [[0, 5, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]
    walls = square(nodes=nodes, faces=faces, edges=edges("0-5 5-1 1-2 2-3 3-0", "simple"))
    assert api.yield_lines(walls).load_factor == pytest.approx(1.5, rel=2e-3)
    columns = turned([[x, y] for x in (0.5, 5.5) for y in (0.3, 1.1, 3.7)], angle, 3)
    folded = {"outline": turned(box(0, 0, 6, 4), angle, 3), "lines": [turned([[3, 0], [3, 4]], angle, 3)]}
    found = api.yield_lines({**folded, "columns": columns, **UNIT}, tolerance=2e-3)
    assert found.load_factor == pytest.approx(8 / (25 - 1), rel=5e-3)


@pytest.mark.parametrize("angle", np.linspace(0, 3, 6))
def test_a_line_along_an_opening_has_no_concrete_there(angle):
    nodes = turned([[0, 0], [3, 0], [6, 0], [6, 3], [3, 3], [0, 3]], angle)
    given = {"nodes": nodes, "faces": [[0, 1, 4, 5], [1, 2, 3, 4]], "edges": edges("5-0 2-3", "simple"), **UNIT}
    found = api.yield_lines({**given, "openings": [turned(box(3, 1, 4, 2), angle)]})
    assert found.load_factor == pytest.approx((2 * 2 / 3) / (9 - 5 / 6))


@pytest.mark.parametrize(
    ("claim", "slab", "answer"),
    [
        (None, {}, {}),
        ("work equation", {}, {"load_factor": 14.39}),
        ("work equation", {"sagging_moment": [1, 1.01]}, {}),
        ("work equation", {"edges": edges(ALL, "clamped")}, {}),
        ("work equation", {"openings": [box(0.7, 0.4, 0.9, 0.6)]}, {}),
        ("work equation", {"loads": [{"node": 4, "force": [0, 0, -0.01]}]}, {}),
        ("work equation", {"line_loads": [{"from": [0, 0.3], "to": [2, 0.6], "intensity": 0.01}]}, {}),
        ("rigid regions", {}, {"deflections": [0, 0, 0, 0, 1, 0.99]}),
        ("supports", {}, {"deflections": [0.1, 0.1, 0.1, 0.1, 1, 1]}),
        ("supports", {"columns": [[1, 0.2]]}, {}),
        ("supports", {"edges": [*edges(ALL, "simple"), {"from": [1, 0.1], "to": [1, 0.4], "type": "simple"}]}, {}),
        ("continuity", {}, {"faces": [[0, 1, 5, 4], [2, 3, 4, 5], [3, 0, 4]]}),
    ],
)
def test_the_check_finds_a_wrong_answer(claim, slab, answer):
    answer = {**api.yield_lines(roof(2)).to_dict(), **answer}
    regions = checks.Regions(
        validate(roof(2, **slab), SlabFile), answer["faces"], answer["nodes"], answer["nodes"], 1e-6
    )
    found = checks.mechanism(regions, answer["deflections"], answer["load_factor"])
    assert next((check.claim for check in found if not check.holds), None) == claim


def test_the_check_finds_a_wrong_verdict():
    given = validate(roof(2), SlabFile)
    regions = checks.Regions(given, given["faces"], given["nodes"], given["nodes"], 1e-6)
    holds = [
        all(check.holds for check in checks.freedoms(regions, *claim)) for claim in ((1, True), (0, False), (1, False))
    ]
    assert holds == [True, False, False]


def test_a_node_that_slides_along_an_edge_stays_on_the_slab():
    nodes = [*box(0, 0, 4, 4), [2, 2], [1, 0], [3, 0]]
    faces = [[0, 5, 4], [5, 6, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]
    pattern = api.yield_lines(square(nodes=nodes, faces=faces))._pattern
    assert [pattern.is_sound(np.array([*nodes[:6], [x, 0]], float)) for x in (3.5, 5)] == [True, False]


def surveyed(points, angle, offset=(0, 0), digits=3):
    """Turned, moved and rounded."""
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    return (np.array(points) @ turn + offset).round(digits).tolist()


@pytest.mark.parametrize("angle", [0.4, 1.3, 2.2])
def test_a_rounded_pattern_at_survey_coordinates(angle):
    slab = roof(2)
    slab["nodes"] = surveyed(5 * np.array(slab["nodes"]), angle, (2683412.35, 1247890.12))
    assert api.yield_lines(slab).load_factor == pytest.approx(14.4 / 25, rel=2e-3)
    assert api.yield_lines(slab, optimise=True).load_factor == pytest.approx(least_roof(0.5) / 25, rel=2e-3)


def cross_on_columns(angle, digits):
    """It can fold either way. The weaker is across the long span, at 8 m / 7.3²."""
    middles = [[3.65, 0], [7.3, 2.05], [3.65, 4.1], [0, 2.05], [3.65, 2.05]]
    faces = [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]]
    nodes = surveyed([*box(0, 0, 7.3, 4.1), *middles], angle, (0.1234, 0.5678), digits)
    return {"nodes": nodes, "faces": faces, "columns": [0, 1, 2, 3], **UNIT}


@pytest.mark.parametrize("angle", np.arange(1, 9) / 3)
def test_rounding_does_not_lock_the_weakest_mechanism(angle):
    found = api.yield_lines(cross_on_columns(angle, 3))
    assert found.load_factor == pytest.approx(8 / 7.3**2, rel=5e-3)
    assert "nearly fits" not in str(found)


@pytest.mark.parametrize("angle", np.arange(1, 9) / 3)
def test_a_weaker_mechanism_beyond_the_tolerance_is_not_passed_over(angle):
    found = api.yield_lines(cross_on_columns(angle, 2))
    assert found.load_factor < 1.04 * 8 / 7.3**2 or "nearly fits, at about 0.15" in str(found)


def test_former_names_and_loads_give_the_same_answer_and_file():
    bare = {key: value for key, value in square().items() if key != "area_load"}
    today = api.yield_lines({**bare, "area_load": 2, "loads": [{"point": [1, 2], "force": [0, 0, -3]}]})
    assert (today.model["pressure"], today.model["loads"]) == (2, [{"point": [1, 2], "force": 3}])
    for found in (
        api.yield_lines({**bare, "pressure": 2, "loads": [{"point": [1, 2], "force": 3}]}),
        api.yield_lines(square(), area_load=2, point_loads=[(1, 2, 0, 0, -3)]),
        api.yield_lines(square(), pressure=2, point_loads=[(1, 2, 3)]),
        api.yield_lines(today),
    ):
        assert (found.load_factor, found.model) == (today.load_factor, today.model)


@pytest.mark.parametrize("force", [[1, 0, -3], [0, 1, 0]])
def test_a_force_that_is_not_vertical_is_refused(force):
    with pytest.raises(InputError, match=r"\(1, 2\) in `point_loads` is not vertical"):
        api.yield_lines(square(), point_loads=[(1, 2, *force)])
    with pytest.raises(InputError, match=r"loads\[0\].force is .* only vertical forces"):
        api.yield_lines(square(loads=[{"point": [1, 2], "force": force}]))


@pytest.mark.parametrize("force", [[0, -3], True, "3", None, math.nan])
def test_a_force_that_is_no_vector_is_refused(force):
    with pytest.raises(InputError, match=r"loads\[0\].force"):
        api.yield_lines(square(loads=[{"point": [1, 2], "force": force}]))


def test_the_mesh_carries_the_mechanism_and_lies_where_the_slab_does():
    plane = {"origin": [0, 0, 3], "xaxis": [1, 0, 0], "yaxis": [0, 1, 0]}
    found = api.yield_lines(square(edges=edges(ALL, "simple") + edges("0-1", "clamped"), plane=plane))
    mesh = compas.json_loads(compas.json_dumps(found.mesh))
    assert (mesh.number_of_faces(), mesh.vertex_coordinates(4)) == (4, [2, 2, 3])
    assert mesh.vertices_attribute("deflection") == [0, 0, 0, 0, 1]
    kinds, rotations = zip(*(mesh.edge_attributes(edge, ["kind", "rotation"]) for edge in ((0, 4), (1, 0), (1, 2))))
    assert (kinds, rotations) == (("sagging", "hogging", "none"), pytest.approx((0.5**0.5, -0.5, 0)))


def test_keys_that_an_answer_lacks_are_none():
    found = api.yield_lines(roof(2, [(0.5, 0.4), (1.5, 0.6)]))
    assert (found.load_factor, found.internal_work, found.external_work, found.deflections) == (None,) * 4
    assert set(found.mesh.edges_attribute("kind")) == {"none"}


def test_a_copy_does_not_search_again(monkeypatch):
    found = api.yield_lines(roof(1.7), optimise=True)
    monkeypatch.delattr(Mover, "__init__")
    assert pickle.loads(pickle.dumps(found))._repr_svg_() == found._repr_svg_()
