import numpy as np
import pytest
import shapely
from models.concrete import BEAM, BLOCK, CORBEL, FAN, WALL, box
from models.parts import pairs, pin, roller, weights

from compas_gs import CompasGSError, api

STRENGTH = 17_000 * 0.3
TWO = {
    **BEAM,
    "nodes": [[0, 0], [6, 0], [2, 2], [4, 2]],
    "bars": pairs("0-1 0-2 2-3 3-1"),
    "outline": box(-0.4, 0, 6.4, 2),
}
UNEQUAL = weights([2], 1000) + weights([3], 500)
GIRDER = {
    **BEAM,
    "nodes": [[0, 0], [8, 0], [2, 0], [4, 0], [6, 0], [2, 1.5], [4, 1.5], [6, 1.5]],
    "bars": pairs("0-2 2-3 3-4 4-1 5-6 6-7 0-5 7-1 2-5 4-7 2-6 4-6 3-6"),
    "outline": box(-0.4, 0, 8.4, 1.5),
    "loads": weights([5, 6, 7], 300),
}
CASES = {
    "beam": BEAM,
    "corbel": CORBEL,
    "wall": WALL,
    "wall whose sketch cuts the opening": {**WALL, "nodes": [[0.3, 0], [5.7, 0], [1.6, 2.2], [4.4, 2.2], [3, 4]]},
    "sketch out of equilibrium": {**TWO, "loads": UNEQUAL},
    "nodes of four sides": {**TWO, "loads": UNEQUAL, "bars": pairs("0-1 0-2 2-3 3-1 2-1")},
    "ties that run through": GIRDER,
    "leaning load on two pins": {**BEAM, "supports": [pin(0), pin(1)], "loads": [{"node": 2, "force": [400, -1500]}]},
}


def cross(a, b):
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


@pytest.mark.parametrize("given", CASES.values(), ids=CASES)
def test_a_field_obeys_its_laws(given):
    found = api.stress_field(given)
    answer, area = found.to_dict(), shapely.Polygon(given["outline"], given.get("openings")).buffer(1e-4)
    nodes, bars, forces = (np.array(answer[key]) for key in ("nodes", "bars", "forces"))
    assert (answer["feasible"], answer["overlaps"]) == (True, [])
    assert api.solve(found.solution.model).forces == pytest.approx(forces, abs=1e-4)
    assert area.covers(shapely.multilinestrings(nodes[bars[forces != 0]]))
    for asked, kept in zip(given["loads"] + given["supports"], answer["loads"] + answer["reactions"]):
        assert kept["force"] == pytest.approx(asked.get("force", kept["force"]))
        assert cross(nodes[kept["node"]] - given["nodes"][asked["node"]], np.array(kept["force"])) == pytest.approx(
            0, abs=0.1
        )
    assert [strut["bar"] for strut in answer["struts"]] == np.flatnonzero(forces < 0).tolist()
    for strut in answer["struts"]:
        start, end = nodes[bars[strut["bar"]]]
        offsets = cross((end - start) / np.linalg.norm(end - start), np.array(strut["polygon"]) - start)
        assert (offsets.max(), offsets.min()) == pytest.approx(
            np.array([-1, 1]) * forces[strut["bar"]] / STRENGTH / 2, abs=1e-4
        )
        assert area.covers(shapely.MultiPoint(strut["polygon"]).convex_hull)
    assert [tie["area"] * 435_000 for tie in answer["ties"]] == pytest.approx(forces[forces > 0])
    assert all(area.covers(shapely.MultiPoint(region["polygon"]).convex_hull) for region in answer["regions"])


@pytest.mark.parametrize("load", [1, 6000, 7000, 1e6])
def test_the_greatest_load_is_that_of_the_plastic_section(load):
    """The moment under a load that is spread over its bearing reaches fc t h² / 4."""
    limit = np.roots([-15 / 128 / STRENGTH, 15 / 16, -STRENGTH]).min()
    found = api.stress_field({**BEAM, "loads": weights([2], load)})
    assert found.load_factor * load == pytest.approx(limit, rel=1e-5)
    assert (found.feasible, "forces" in found.to_dict()) == (load < limit, load < limit)
    assert "lower bound" in str(found)


def test_ties_are_anchored_behind_their_nodes():
    found = api.stress_field(BEAM)
    (left, right), regions = (
        np.array(found.ties[0]["anchors"]),
        [np.array(region["polygon"]) for region in found.regions],
    )
    assert (left[0], right[0]) == pytest.approx((regions[0][:, 0].min(), regions[1][:, 0].max()))
    assert [entry["width"] for entry in found.bearings] == pytest.approx(np.array([2000, 1250, 750]) / STRENGTH)


def test_fans_give_the_tie_of_a_beam():
    found = api.stress_field(FAN)
    (tie,) = found.ties
    force = tie["area"] * 435_000
    assert force * (2 - tie["anchors"][0][1] - force / STRENGTH / 2) == pytest.approx(600 * 16 / 8, rel=0.01)
    assert [fan["stresses"][0] > fan["stresses"][1] for fan in found.fans] == [True, True]


def test_what_blocks_the_field_is_named():
    assert api.stress_field({**BEAM, "openings": [box(0.5, 0.8, 1, 1.2)]}).critical == ["strut 2"]
    assert api.stress_field({**BEAM, "outline": box(0, 0, 4.4, 2)}).critical == ["node 0"]


def test_struts_that_cross_get_a_node():
    crossed = {**TWO, "bars": pairs("0-3 1-2 0-1 2-3"), "loads": weights([2, 3], 300), "supports": [pin(0), roller(1)]}
    crossed["bars"] += pairs("0-2 1-3")
    found = api.stress_field({**crossed, "prescribed": [{"bar": 0, "force": -200}]})
    assert (found.feasible, found.overlaps, len(found.regions)) == (True, [], 5)
    assert any("node 4 where struts cross" in note.message for note in found.notes)


def test_the_cells_of_the_block_are_closed_and_at_the_strength():
    found = api.stress_field(BLOCK)
    for region in found.regions:
        faces = [np.array(face) for face in region["faces"]]
        assert np.all((np.concatenate(faces) > -1e-6) & (np.concatenate(faces) < 2 + 1e-6))
    for strut in found.struts:
        for face in map(np.array, strut["faces"]):
            area = np.linalg.norm(np.cross(face, np.roll(face, -1, axis=0)).sum(axis=0)) / 2
            assert area * 17_000 == pytest.approx(-found.solution.forces[strut["bar"]], rel=1e-4)
    assert found.solution.forces[0] == pytest.approx(750 * 0.65 / np.ptp(found.solution.nodes[:, 2]))
    heavy = api.stress_field({**BLOCK, "fc": 1000})
    assert not heavy.feasible
    assert api.stress_field({**BLOCK, "fc": 1000 / heavy.load_factor}).feasible


def test_a_drawing_in_the_front_view(rhino):
    rhino.place = lambda x, y: (x, 3, y)
    rhino.line((-1, 0), (9, 0), (9, 3), (-1, 3), (-1, 0), layer="Concrete").line(
        (3, 1), (5, 1), (4, 2), (3, 1), layer="Openings"
    )
    found = api.stress_field(rhino.frame().supports().load().save(), thickness=0.2, fc=300, fy=4e4)
    assert (found.feasible, len(found.model["openings"]), found.notes) == (True, 1, [])


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ({"outline": [[-1, 0], [5, 2], [5, 0], [-1, 2]]}, "invalid_outline"),
        ({"openings": [box(4, 1, 5, 1.5)]}, "invalid_outline"),
        ({"outline": box(-0.4, 0, 4.4, 1.5)}, "load_off_structure"),
        ({"line_loads": [{"from": [0, 3], "to": [4, 3], "intensity": 1}]}, "load_off_structure"),
        ({"fc": 0}, "invalid_value"),
        ({"fy": -1}, "invalid_value"),
        ({"loads": []}, "missing_size"),
    ],
)
def test_refusals(keys, code):
    with pytest.raises(CompasGSError) as caught:
        api.stress_field({**BEAM, **keys})
    assert caught.value.code == code


def test_a_bearing_stays_on_its_face(tmp_path):
    arch = {**BEAM, "nodes": [[0, 0], [4, 0], [2, 2]], "bars": pairs("0-2 2-1"), "supports": [pin(0), pin(1)]}
    arch.update(outline=box(-0.4, 0, 4.4, 2), loads=weights([2], 4000))
    found = api.stress_field(arch)
    # Half the load on a level contact of 0.8, which the strut meets at 45 degrees.
    assert found.load_factor == pytest.approx(2 * 0.4 * STRENGTH / 4000, rel=1e-3)
    contacts = np.array([bearing["contact"] for bearing in found.bearings[1:]])
    assert contacts[:, :, 1] == pytest.approx(0, abs=2e-3)
    heavy = api.stress_field({**arch, "loads": weights([2], 18_000)})
    assert not heavy.feasible
    heavy.save(tmp_path / "heavy.svg")
    assert ">node 0<" in (tmp_path / "heavy.svg").read_text(encoding="utf-8")


def test_line_loads_are_added_shared_and_joined_by_point_loads():
    def carried(given):
        return api.stress_field(given).solution.reactions[:, 1].sum()

    strip = {"from": [0, 2], "to": [4, 2], "intensity": 100}
    given = {**FAN, "line_loads": [strip, strip], "loads": weights([2], 500)}
    assert carried(given) == pytest.approx(1300)
    assert carried({**TWO, "loads": [], "line_loads": [{**strip, "to": [6, 2]}]}) == pytest.approx(600)


def test_a_node_whose_forces_lie_in_one_plane_is_a_prism():
    cap = {
        **BLOCK,
        "nodes": [[0, 0, 0], [2, 0, 0], [1, 0, 1]],
        "bars": pairs("0-1 1-2 2-0"),
        "supports": [pin(0), {"node": 1, "type": "roller", "direction": [0, 0, 1]}],
        "loads": [{"node": 2, "force": [0, 0, -500]}],
        "outline": box(-0.5, -0.5, 2.5, 0.5),
        "thickness": 1,
    }
    found = api.stress_field(cap)
    for bearing in found.bearings:
        corners = np.array(bearing["polygon"])
        assert shapely.Polygon(corners[:, :2]).area == pytest.approx(bearing["force"] / cap["fc"], rel=1e-4)
    forces = {bearing["member"]: bearing["force"] for bearing in found.bearings}
    assert forces == pytest.approx({"load 0": 500, "reaction 0": 250, "reaction 1": 250})
