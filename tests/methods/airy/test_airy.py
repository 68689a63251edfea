"""The four linked objects, against the equilibrium matrix and closed forms."""

import json

import numpy as np
import pytest
from scipy.spatial import Delaunay
from structures import check_laws, dense, random_truss, triangle, warren

from compas_gs import EquilibriumError, InputError, api
from compas_gs.methods.airy import polar_run
from compas_gs.methods.airy.certify import checks

SEEDS = range(12)


def example(name, without=()):
    return {key: value for key, value in json.loads(api.example(name).read_text()).items() if key not in without}


def sides(faces):
    return sorted({tuple(sorted(side)) for face in faces for side in zip(face, face[1:] + face[:1])})


def terrain(seed, level=True):
    """Random heights over triangles in a square."""
    random = np.random.default_rng(seed)
    nodes = np.concatenate([[[0, 0], [9, 0], [9, 9], [0, 9]], random.uniform(1, 8, (7, 2))])
    heights = random.normal(size=11) * ([0] * 4 + [1] * 7 if level else 1)
    return {"nodes": nodes.tolist(), "faces": Delaunay(nodes).simplices.tolist(), "heights": heights.tolist()}


def imbalance(nodes, bars, forces):
    spans = np.array(nodes)[np.array(bars)[:, 1]] - np.array(nodes)[np.array(bars)[:, 0]]
    pulls, total = spans * (forces / np.linalg.norm(spans, axis=1))[:, None], np.zeros((len(nodes), 2))
    np.add.at(total, np.array(bars)[:, 0], pulls)
    np.add.at(total, np.array(bars)[:, 1], -pulls)
    return np.abs(total).max() / np.abs(forces).max()


def points(mesh):
    return np.array(mesh.vertices_attributes("xyz"))


def warp(mesh):
    rings = (np.array(mesh.face_coordinates(face)) for face in mesh.faces())
    return max(np.linalg.svd(ring - ring.mean(axis=0))[1][-1] for ring in rings) / np.ptp(points(mesh), axis=0).max()


def states(model):
    return dense({"nodes": model["nodes"], "bars": sides(model["faces"])})[1]


def liftings(model):
    try:
        return api.airy(model).liftings
    except EquilibriumError as error:
        assert error.code == "no_lifting"
        return 0


def test_a_square_pyramid_has_its_closed_form():
    nodes, faces = [[-1, -1], [1, -1], [1, 1], [-1, 1], [0, 0]], [[i, (i + 1) % 4, 4] for i in range(4)]
    found = api.airy({"nodes": nodes, "faces": faces, "heights": [0, 0, 0, 0, 3]})
    assert found.forces == pytest.approx([-3 * 2**0.5 if 4 in bar else 3 for bar in found.bars])
    assert not len(found.reactions)


@pytest.mark.parametrize("seed", SEEDS)
def test_any_terrain_is_in_equilibrium_and_an_uneven_boundary_gives_reactions(seed):
    for level in (True, False):
        found = api.airy(terrain(seed, level))
        check_laws(found.to_dict())
        assert len(found.reactions) == (0 if level else 4)
        assert points(found.form_polyhedron)[:11, 2] == pytest.approx(terrain(seed, level)["heights"], abs=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_any_solved_structure_lifts_and_has_an_equivalent_truss(seed):
    model = random_truss(seed)
    found = api.airy(model)
    answer = found.to_dict()
    assert found.forces == pytest.approx(dense(model)[0], abs=1e-8)
    for edge in answer["force_diagram"]["edges"]:
        fold = found.planes[edge["ends"][0]] - found.planes[edge["ends"][1]]
        kind = next(key for key in edge if key != "ends")
        on = found.bars[edge["bar"]] if kind == "bar" else [answer[kind + "s"][edge[kind]]["node"]]
        assert found.nodes[on] @ fold[:2] + fold[2] == pytest.approx(0, abs=1e-7)
    assert warp(found.form_polyhedron) < 2e-5
    if found.forces.any():
        assert imbalance(*found.equivalent) < 1e-8
        assert found.equivalent.forces[: len(found.forces)] == pytest.approx(found.forces)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rectangles_obey_the_load_path_theorem(seed):
    answer = api.airy(random_truss(seed)).to_dict()
    nodes, areas = np.array(answer["nodes"]), np.zeros(len(answer["bars"]))
    for piece in answer["minkowski"]:
        a, b, _, d = np.array(piece["corners"])
        assert (b - a) @ (d - a) == pytest.approx(0, abs=1e-7)
        assert np.linalg.norm(b - a) * np.linalg.norm(d - a) == pytest.approx(abs(piece["area"]), abs=1e-7)
        areas[piece["bar"]] += piece["area"]
    lengths = np.linalg.norm(np.diff(nodes[answer["bars"]], axis=1)[:, 0], axis=1)
    assert areas == pytest.approx(lengths * answer["forces"], abs=1e-7)
    external = answer["loads"] + answer["reactions"]
    assert areas.sum() == pytest.approx(sum(nodes[entry["node"]] @ entry["force"] for entry in external), abs=1e-7)


def test_the_blend_runs_from_the_form_to_the_force_diagram():
    found = api.airy(triangle())
    for blend, lengths in ((0, [8, 5, 5]), (1, [8, 10, 10])):
        sizes = np.linalg.norm(np.ptp(found.minkowski(blend), axis=1), axis=1)
        assert sizes / sizes[0] == pytest.approx(np.array(lengths) / 8)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_polarity_applied_twice_is_the_identity(seed):
    mesh, matrix = api.airy(terrain(seed)).form_polyhedron, np.random.default_rng(seed).normal(size=(4, 4))
    for quadric in ("paraboloid", "null", (matrix + matrix.T).tolist(), (matrix - matrix.T).tolist()):
        polar = api.polar(mesh, quadric)
        assert (polar.number_of_vertices(), polar.number_of_faces()) == (mesh.number_of_faces(), 11)
        assert points(api.polar(polar, quadric)) == pytest.approx(points(mesh), abs=1e-6)


@pytest.mark.parametrize(("polarity", "turned"), [("paraboloid", True), ("null", False)])
def test_the_plan_of_the_polar_is_a_force_diagram(polarity, turned):
    found = api.airy(warren(3), polarity=polarity)
    plan = points(found.force_polyhedron)[:, :2]
    for edge in found.to_dict()["force_diagram"]["edges"]:
        if "bar" in edge:
            (x, y), span = np.diff(plan[edge["ends"]], axis=0)[0], np.diff(found.nodes[found.bars[edge["bar"]]], axis=0)
            assert np.hypot(x, y) == pytest.approx(abs(found.forces[edge["bar"]]), abs=1e-9)
            assert span[0] @ ([x, y] if turned else [y, -x]) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_force_polyhedron_gives_the_form_back(seed):
    found = api.airy(terrain(seed))
    polar = found.to_dict()["force_polyhedron"]
    vertices = np.array(polar["vertices"])
    given = {"nodes": vertices[:, :2].tolist(), "heights": vertices[:, 2].tolist(), "faces": polar["faces"]}
    back = api.airy(given, start="force")

    def members(result):
        rows = np.column_stack([result.nodes[result.bars].mean(axis=1), result.forces])
        return np.array(sorted(rows.round(6).tolist()))

    assert members(back) == pytest.approx(members(found), abs=1e-5)


@pytest.mark.parametrize("seed", SEEDS)
def test_liftings_are_as_many_as_self_stresses(seed):
    model = terrain(seed)
    del model["heights"]
    for _ in range(seed % 5):
        first = next(face for face in model["faces"] if len(face) == 3)
        second = next((f for f in model["faces"] if len(f) == 3 and len(set(f) & set(first)) == 2), None)
        if second:
            turn = next(index for index, node in enumerate(first) if node not in second)
            a, b, c = first[turn:] + first[:turn]
            model["faces"] = [face for face in model["faces"] if face not in (first, second)]
            model["faces"].append([a, b, *(set(second) - set(first)), c])
    answer = api.airy(model, basis=True).to_dict()
    assert answer["liftings"] == states(model) == len(answer["independent_nodes"])
    assert np.linalg.matrix_rank(answer["lifting_basis"]) == answer["liftings"]
    for heights in answer["lifting_basis"]:
        check_laws(api.airy({**model, "heights": heights}).to_dict(), 1e-7)
    polygons = {node for face in model["faces"] if len(face) > 3 for node in face}
    assert answer["free_nodes"] == sorted(set(range(4, 11)) - polygons)


def test_the_desargues_figure_lifts_only_while_its_three_bars_point_at_one_point():
    model = example("desargues", ["heights"])
    assert liftings(model) == states(model) == 1
    model["nodes"][5][0] += 0.3
    assert liftings(model) == states(model) == 0
    corrected = api.correct(model, fixed=[0, 1, 2, 3, 4])
    assert liftings({**model, "nodes": corrected.nodes.tolist()}) == 1
    # The other two bars meet at (3.5, 2), so the node drops square onto the line from there to node 2.
    line = np.array([0.5, -4]) / np.hypot(0.5, 4)
    assert corrected.nodes[5] == pytest.approx([3, 6] + line * (line @ (np.array(model["nodes"][5]) - [3, 6])))


@pytest.mark.parametrize(("first", "second", "count"), [(0.4, 0.3, 1), (0, 0.3, 1), (0, 0, 2)])
def test_maxwells_figure_3(first, second, count):
    """Two roofs on one quadrilateral. A ridge parallel to the eaves makes a Desargues configuration."""
    nodes = [[0, 0], [10, 0], [10, 6], [0, 6], [2, 2], [7, 2 + first], [3, 4.5], [8, 4.5 + second]]
    roofs = [[[0, 1, b, a], [1, 2, b], [2, 3, a, b], [3, 0, a]] for a, b in ((4, 5), (6, 7))]
    model = {"nodes": nodes, "faces": roofs[0] + [face[::-1] for face in roofs[1]]}
    assert liftings(model) == states(model) == count


def test_a_torus_is_self_stressed():
    turns = [(i * np.pi / 3, j * 2 * np.pi / 3 + 0.3) for i in range(6) for j in range(3)]
    nodes = [[(5 + np.cos(v)) * np.cos(u + v / 20), (5 + np.cos(v)) * np.sin(u + v / 20)] for u, v in turns]
    quads = [
        [3 * ((i + a) % 6) + (j + b) % 3 for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
        for i in range(6)
        for j in range(3)
    ]
    faces = [face for a, b, c, d in quads for face in ([a, b, c], [a, c, d])]
    found = api.airy({"nodes": nodes, "faces": faces, "heights": [np.sin(v) for _, v in turns]})
    assert imbalance(found.nodes, found.bars, found.forces) < 1e-9
    assert found.form_polyhedron.euler() == 0


def test_a_hole_may_be_left_open():
    closed = example("stadium")
    opened = api.airy({**closed, "faces": closed["faces"][:-1]})
    assert opened.forces == pytest.approx(api.airy(closed).forces)
    assert [force < 0 for force in opened.forces] == [max(bar) < 24 for bar in opened.bars.tolist()]


def test_a_local_edit_keeps_the_faces_plane():
    found = api.airy(api.example("desargues"), lifts={3: 6})
    assert points(found.form_polyhedron)[3:6, 2] == pytest.approx([6, 6, 6])
    with pytest.raises(EquilibriumError, match="Heights can be chosen at node"):
        api.airy(api.example("desargues"), lifts={3: 6, 4: 1})


@pytest.mark.parametrize("seed", SEEDS)
def test_transformations_keep_equilibrium(seed):
    matrix = np.eye(3) + np.random.default_rng(seed).normal(size=(3, 3)) * [[0.2], [0.2], [0.02]]
    for model in (terrain(seed), example("desargues"), random_truss(seed)):
        for numbers in (matrix.ravel(), matrix[:2].ravel()):
            found, full = api.airy(model, transform=numbers.tolist()), np.reshape([*numbers, 0, 0, 1][:9], (3, 3))
            image = np.column_stack([model["nodes"], np.ones(len(found.nodes))]) @ full.T
            assert found.nodes == pytest.approx(image[:, :2] / image[:, 2:])
            assert np.sign(found.forces.round(7)).tolist() == np.sign(api.airy(model).forces.round(7)).tolist()
            check_laws(found.to_dict())


def test_a_mesh_that_was_written_is_read_as_the_same_stress_function(tmp_path):
    model = terrain(1)
    lines = [f"v {x!r} {y!r} {z!r}" for (x, y), z in zip(model["nodes"], model["heights"])]
    (tmp_path / "mesh.obj").write_text("\n".join(lines + [f"f {a + 1} {c + 1} {b + 1}" for a, b, c in model["faces"]]))
    assert sorted(api.airy(tmp_path / "mesh.obj").forces) == pytest.approx(sorted(api.airy(model).forces))


@pytest.mark.parametrize(
    ("changes", "options", "code"),
    [
        ({"heights": [0, 0, 0, 4, 5, 4]}, {}, "warped_face"),
        ({"loads": [{"node": 0, "force": [0, 1]}]}, {}, "invalid_value"),
        ({}, {"lifts": {9: 1}}, "bad_index"),
        ({}, {"transform": [1, 1, 0, 2, 2, 0]}, "invalid_option"),
        ({}, {"transform": [1, 0, 0, 0, 1, 0, -0.2, 0, 1]}, "invalid_option"),
        ({}, {"quadric": [1] * 16}, "invalid_option"),
        ({}, {"blend": 2}, "invalid_option"),
    ],
)
def test_refusals(changes, options, code):
    with pytest.raises((InputError, EquilibriumError)) as caught:
        api.airy({**example("desargues"), **changes}, **options)
    assert caught.value.code == code


@pytest.mark.parametrize("angle", [0.3, 0.7, 1.1])
def test_a_rounded_plan_lifts_within_its_tolerance(angle):
    square = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) @ [
        [np.cos(angle), np.sin(angle)],
        [-np.sin(angle), np.cos(angle)],
    ]
    faces = [[i, (i + 1) % 4, 4 + (i + 1) % 4, 4 + i] for i in range(4)] + [[4, 5, 6, 7]]
    nodes = np.concatenate([5 * square, 2 * square + [0.7, 0.2]]).round(3)
    found = api.airy({"nodes": nodes, "faces": faces, "tolerance": 0.002})
    assert found.liftings == 1
    check_laws(found.to_dict())


@pytest.mark.parametrize(
    ("spoil", "claim"),
    [
        (lambda found: found.planes[2].__iadd__([0, 0, 1e-2]), "stress function"),
        (lambda found: found.planes.__imul__(-1), "stress function"),
        (lambda found: found.planes.__iadd__([0, 0, 1e-2]), "heights"),
        (lambda found: found._force_polyhedron.vertices[1].__iadd__(1e-3), "polar"),
        (lambda found: found._minkowski.areas.__imul__(1.001), "Minkowski sum"),
        (lambda found: found.equivalent.forces[-1:].__imul__(1.01), "equivalent truss"),
    ],
)
def test_a_spoiled_answer_fails_its_check(spoil, claim):
    found = api.airy(terrain(0, level=False))
    assert claim in [check["claim"] for check in found.to_dict()["certificate"]]
    for array in (found.planes, found.equivalent.forces):
        array.flags.writeable = True
    spoil(found)
    assert next(check.claim for check in checks(found, np.array(found.model["heights"])) if not check.holds) == claim


def test_a_wrong_polar_is_refused(monkeypatch):
    mesh, poles = api.airy(terrain(0)).form_polyhedron, polar_run.poles
    monkeypatch.setattr(polar_run, "poles", lambda *arguments: poles(*arguments) + 0.01)
    with pytest.raises(EquilibriumError, match="its check of polar"):
        api.polar(mesh)


def test_a_rounded_roof_keeps_its_tolerance_when_it_is_transformed():
    model = example("desargues")
    nodes = (np.array(model["nodes"]) @ [[0.8123, 0.5831], [-0.5831, 0.8123]] * 1.2345).round(3)
    found = api.airy({**model, "nodes": nodes.tolist()}, transform=[1, 0.2, 0, 0, 1, 0, 0.01, 0, 1])
    check_laws(found.to_dict())


@pytest.mark.parametrize("source", [example("stadium"), terrain(0, level=False), example("fink")])
def test_a_result_is_a_source_with_its_forces(source):
    found = api.airy(source)
    for again in (api.airy(found), api.solve(found), api.airy(api.solve(found))):
        assert again.forces == pytest.approx(found.forces, abs=1e-7 * np.abs(found.forces).max())
    assert api.airy(found).liftings == found.liftings
    assert not any("heights" in note.message for note in api.solve(found).notes)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("warren.3dm", {"scale": 3, "all_pieces": True}),
        ("roof_cases", {"combinations": {"mine": {"dead": 2, "wind": 0.5}}, "case": "mine"}),
        ("desargues", {"bar_forces": {0: 2}}),
        ("desargues", {"force_densities": {0: 2}}),
    ],
)
def test_it_reads_a_structure_as_solve_does(name, options):
    source = example(name, ["heights"]) if name == "desargues" else api.example(name)
    solution = api.solve(source, **options)
    assert api.airy(source, **options).forces == pytest.approx(solution.forces)
    assert api.airy(solution).forces == pytest.approx(solution.forces)


@pytest.mark.parametrize("options", [{"case": "wind"}, {"scale": 2}, {"bar_forces": {0: 1}}])
def test_heights_refuse_the_options_that_cannot_apply(options):
    with pytest.raises(InputError):
        api.airy(terrain(0), **options)


def test_the_edges_of_the_stress_function_have_their_forces():
    found = api.airy(terrain(0))
    mesh = found.form_polyhedron.copy()
    assert [mesh.edge_attribute(ends, "force") for ends in found.bars.tolist()] == found.forces.tolist()
