"""Rankine reciprocals, against the equilibrium matrix, Voronoi diagrams and the counts of Konstantatou (2019)."""

import json
from itertools import combinations, product

import numpy as np
import pytest
import rhino3dm
from scipy.spatial import Delaunay
from structures import check_laws, dense, random_truss, triangle

from compas_gs import EquilibriumError, InputError, api
from compas_gs.methods.rankine.certify import checks

BOX = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]


def example(name, without=(), **changes):
    given = json.loads(api.example(name).read_text())
    return {**{key: value for key, value in given.items() if key not in without}, **changes}


def warnings(result):
    return " ".join(note.message for note in result.notes if note.kind == "warning")


def checked(result, slack=1e-8):
    """The answer, after equilibrium and after each face's oriented area, or each edge, is found to be its force."""
    answer = result.to_dict()
    check_laws(answer, slack)
    diagram, spans = answer["force_diagram"], np.diff(result.nodes[result.bars], axis=1)[:, 0]
    pulls = {"bar": spans * (result.forces / np.linalg.norm(spans, axis=1))[:, None], "load": result.loads}
    pulls["reaction"], points, seen = result.reactions, np.array(diagram["points"]), set()
    for part in diagram.get("faces") or diagram["edges"]:
        kind = next(key for key in pulls if key in part)
        ring = points[part.get("corners") or part["ends"]]
        drawn = np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0) / 2 if "corners" in part else ring[1] - ring[0]
        assert drawn == pytest.approx(pulls[kind][part[kind]], abs=slack * np.abs(result.forces).max(initial=1))
        seen.add((kind, part[kind]))
    assert len(seen) == sum(map(len, pulls.values()))
    return answer


def tetrahedra(seed, inner=4):
    """Random tetrahedra in a large one, with their faces turned at random."""
    random = np.random.default_rng(seed)
    outer = np.array([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]])
    nodes = np.vstack([outer, random.dirichlet([3] * 4, inner) @ outer])
    cells = [
        [random.permutation(face).tolist() for face in combinations(cell, 3)] for cell in Delaunay(nodes).simplices
    ]
    return {"nodes": nodes.tolist(), "cells": cells, "heights": [0] * 4 + random.normal(size=inner).tolist()}


def block(*counts):
    places = list(product(*(range(count + 1) for count in counts)))
    corners = [
        [places.index(tuple(np.add(at, step))) for step in product((0, 1), repeat=3)]
        for at in product(*map(range, counts))
    ]
    return {
        "nodes": np.array(places, float),
        "cells": [[[cell[at] for at in face] for face in BOX] for cell in corners],
    }


@pytest.mark.parametrize(
    ("name", "counts", "mechanisms"),
    [
        ("five_cell", [5, 10, 10, 5], 0),
        ("spoked_cube", [9, 20, 18, 7], 2),
        ("three_prism", [7, 18, 20, 9], 1),
        ("jessen", [13, 42, 50, 21], 1),
    ],
)
def test_the_thesiss_counts(name, counts, mechanisms):
    result = api.rankine(api.example(name))
    checked(result)
    assert (list(result.counts.values()), result.liftings) == (counts, 1)
    assert (result.form.number_of_cells(), result.force.number_of_cells()) == (counts[3] - 1, counts[0])
    slides = result.mechanisms_by_sliding()
    bars = result.bars[result.bars.max(axis=1) < slides.shape[1]]
    assert len(slides) == mechanisms == dense({"nodes": result.nodes[: slides.shape[1]], "bars": bars})[2] - 6
    stretches = np.einsum(
        "mij,ij->mi", np.diff(slides[:, bars], axis=2)[:, :, 0], np.diff(result.nodes[bars], axis=1)[:, 0]
    )
    assert stretches == pytest.approx(0, abs=1e-9)


def test_the_spoked_cube_has_its_closed_form():
    """The six slopes of 2 make an octahedron, whose faces have the area 2√3."""
    result = api.rankine(api.example("spoked_cube"))
    assert result.forces == pytest.approx([-2 * 3**0.5 if 8 in bar else 2 for bar in result.bars])
    assert api.rankine(api.example("spoked_cube"), tension=True).forces == pytest.approx(-result.forces)


@pytest.mark.parametrize("name", ["three_prism", "jessen"])
@pytest.mark.parametrize("transform", [None, [1, 0.2, 0, 5, 0, 1, 0, 0, 0.1, 0, 2, 0, 0.1, 0.05, 0.2, 1]])
def test_a_tensegrity_is_coned_with_idle_spokes(name, transform):
    model = example(name)
    if transform:
        images = np.column_stack([model["nodes"], np.ones(len(model["nodes"]))]) @ np.reshape(transform, (4, 4)).T
        model["nodes"] = images[:, :3] / images[:, 3:]
    result, count = api.rankine(model), len(model["bars"])
    checked(result)
    assert result.forces == pytest.approx(np.pad(api.solve(model).forces, (0, len(model["nodes"]))), abs=1e-6)
    free = api.rankine({**model, "prescribed": []})
    assert np.sign(free.forces[:count]).tolist() == np.sign(result.forces[:count]).tolist()


def test_steffens_polyhedron_has_only_a_vector_diagram():
    result = api.rankine(api.example("steffen"))
    answer = checked(result)
    assert list(answer["coned"].values()) == [10, 30, 35, 15, 6]
    assert (answer["force_diagram"]["kind"], len(result.bars)) == ("vector", 21)
    assert "incomplete" in warnings(result)
    spoked = api.rankine(api.example("steffen"), spokes=True)
    checked(spoked)
    assert spoked.forces[21:].any()
    assert len(spoked.mechanisms_by_sliding()) == 1


@pytest.mark.parametrize("seed", range(8))
def test_any_structure_in_equilibrium_has_a_vector_diagram(seed):
    model = random_truss(seed, dimension=3)
    result = api.rankine(model)
    assert checked(result)["force_diagram"]["kind"] == "vector"
    assert result.forces == pytest.approx(dense(model)[0], abs=1e-8)


@pytest.mark.parametrize("seed", range(10))
def test_any_lifting_gives_a_self_stress_and_prisms_of_volume_t_l(seed):
    result = api.rankine(tetrahedra(seed), basis=True)
    answer = checked(result)
    assert result.liftings == np.linalg.matrix_rank(answer["lifting_basis"]) == 4
    for (start, end), prism in zip(result.minkowski(), answer["minkowski"]):
        volume = np.cross(start, np.roll(start, -1, axis=0)).sum(axis=0) @ (end[0] - start[0]) / 2
        assert volume == pytest.approx(prism["volume"], abs=1e-7 * result.load_path.tension)
    assert result.load_path.tension == pytest.approx(result.load_path.compression)


@pytest.mark.parametrize("seed", range(6))
def test_local_and_projective_changes_keep_equilibrium(seed):
    matrix = np.eye(4) + np.random.default_rng(seed).normal(size=(4, 4)) * [[0.2], [0.2], [0.2], [0.02]]
    for source in (tetrahedra(seed), api.example("tower"), api.example("loaded_tetrahedron")):
        checked(api.rankine(source, transform=matrix[:3].ravel()))
    checked(api.rankine(tetrahedra(seed), transform=matrix.ravel()))
    moved = api.rankine(api.example("spoked_cube"), nodes={8: (1, 2, 2.5 + seed)}, lifts={8: 7})
    assert checked(moved)["heights"][8] == pytest.approx(7)


def test_loads_that_meet_in_a_point_go_through_the_equivalent_truss():
    model = example("loaded_tetrahedron")
    held = [{"node": node, "type": "roller", "direction": model["loads"][node]["force"]} for node in range(3)]
    for source in (model, {**model, "loads": model["loads"][3:], "supports": held}):
        result = api.rankine(source)
        assert checked(result)["force_diagram"]["kind"] == "rankine"
        assert result.forces == pytest.approx(api.solve(model).forces)


@pytest.mark.parametrize("seed", range(4))
def test_a_prescribed_state_is_matched_among_several_liftings(seed):
    model = tetrahedra(seed, 2)
    known = api.rankine({key: model[key] for key in ("nodes", "cells")})
    prescribed = [{"bar": bar, "force": 3 * force} for bar, force in enumerate(known.forces.tolist())]
    result = api.rankine({"nodes": model["nodes"], "cells": model["cells"], "prescribed": prescribed})
    assert checked(result)["force_diagram"]["kind"] == "rankine"
    assert result.forces == pytest.approx(3 * known.forces)


def test_the_balanced_prism_keeps_its_struts_and_its_force_densities():
    rest, moved = (api.rankine(api.example("three_prism"), motion=share) for share in (0, 0.9))
    before, after = (np.linalg.norm(np.diff(each.nodes[each.bars], axis=1)[:, 0], axis=1) for each in (rest, moved))
    checked(moved)
    assert after[9:12] == pytest.approx(before[9:12])
    assert np.abs(after / before - 1).max() > 0.1
    assert moved.forces / after == pytest.approx(rest.forces / before, abs=1e-9)
    assert (moved.forces * after)[:9].sum() == pytest.approx((rest.forces * before)[:9].sum())


@pytest.mark.parametrize(("storeys", "envelopes"), [(1, 2), (3, 3), (8, 2)])
@pytest.mark.parametrize("plan", [[[0, 0], [20, 0], [10, 18]], [[0, 0], [9, 0], [30, 0], [30, 20], [15, 16], [0, 20]]])
def test_towers(plan, storeys, envelopes):
    result = api.rankine({"outline": plan, "height": 90, "storeys": storeys}, envelopes=envelopes)
    checked(result)
    assert (result.liftings, np.ptp(result.nodes[:, 2])) == (envelopes - 1, pytest.approx(90))
    assert result.forces.all()


@pytest.mark.parametrize("seed", range(5))
def test_the_form_of_a_block_is_in_compression(seed):
    model = block(3, 2, 2)
    model["nodes"] /= (1 + model["nodes"] @ np.random.default_rng(seed).uniform(0, 0.1, 3))[:, None]
    result = api.rankine(model, start="force")
    checked(result, 1e-9)
    assert (len(result.nodes), len(result.bars), len(result.loads)) == (12, 20, 32)
    assert result.forces.max() < 0
    assert result.freedoms == 2 + 1 + 1
    assert api.rankine(model, start="force", tension=True).forces == pytest.approx(-result.forces)


@pytest.mark.parametrize("seed", range(5))
def test_delaunay_cells_have_a_form_in_compression_and_a_paraboloid_gives_voronois(seed):
    model = tetrahedra(seed, 5)
    nodes = np.array(model["nodes"])
    assert api.rankine({"nodes": nodes, "cells": model["cells"]}, start="force").forces.max() < 0
    result = api.rankine({**model, "heights": (nodes**2).sum(axis=1) / 2}, start="force")
    checked(result)
    for centre, cell in zip(result.nodes, model["cells"]):
        assert np.ptp(np.linalg.norm(nodes[np.unique(cell)] - centre, axis=1)) < 1e-7


def test_overlapping_cells_have_no_form_in_compression():
    model = example("five_cell", ["heights"])
    model["nodes"][4] = [2, 1.5, -1]
    result = api.rankine(model, start="force")
    checked(result)
    assert "No form of these cells is in compression only" in warnings(result)


def test_a_warped_face_is_named_and_can_be_planarised():
    model = block(2, 2, 2)
    model["nodes"][13] += [0.05, 0.02, 0.03]
    with pytest.raises(EquilibriumError, match=r"The face on nodes .*13.* out of plane.*`planarise`"):
        api.rankine(model, start="force")
    result = api.rankine(model, start="force", planarise=True)
    assert np.linalg.norm(checked(result)["force_diagram"]["points"] - model["nodes"]) < 0.062
    assert "(node 13)" in warnings(result)


def test_bad_cells_are_named():
    model = block(2, 1, 1)
    for cells, words in (
        ([model["cells"][0][1:]], "Cell 0 has a gap"),
        (model["cells"] + model["cells"][:1], "in cells 0, 1 and 2"),
    ):
        with pytest.raises(InputError, match=words):
            api.rankine({**model, "cells": cells}, start="force")
    with pytest.raises(EquilibriumError, match="the boundary"):
        api.rankine(example("spoked_cube", heights=[1] + [0] * 8))
    with pytest.raises(InputError, match="needs a 3D structure"):
        api.rankine(triangle())


def drawn_boxes(rhino, gap=0.0):
    """A polysurface, an extrusion and a mesh of triangles, in a row."""
    point = rhino3dm.Point3d
    first, second = (rhino3dm.BoundingBox(point(x, 0, 0), point(x + 1, 2, 3)) for x in (-gap, 1))
    rhino.file.Objects.AddBrep(rhino3dm.Brep.CreateFromBoundingBox(first))
    rhino.file.Objects.AddExtrusion(rhino3dm.Extrusion.CreateBoxExtrusion(rhino3dm.Box(second), True))
    mesh = rhino3dm.Mesh()
    for corner in product((2, 3), (0, 2), (0, 3)):
        mesh.Vertices.Add(*corner)
    for a, b, c, d in BOX:
        mesh.Faces.AddFace(a, b, c)
        mesh.Faces.AddFace(a, c, d)
    rhino.file.Objects.AddMesh(mesh)
    return rhino.save()


def test_solids_are_welded_within_the_tolerance(rhino):
    result = api.rankine(drawn_boxes(rhino, 1e-4), start="force")
    assert (result.forces, len(result.loads)) == (pytest.approx([-6, -6], rel=1e-3), 14)


def test_a_gap_between_solids_is_named(rhino):
    path = drawn_boxes(rhino, 0.01)
    with pytest.raises(InputError, match="nearly joins cells 0 and 1"):
        api.rankine(path, start="force")
    assert len(api.rankine(path, start="force", tolerance=0.02).bars) == 2


def test_a_volmesh_is_a_source_and_force_cells_lead_back_to_their_form():
    result = api.rankine(api.example("five_cell"))
    back = api.rankine(result.force, start="force")
    assert sorted(np.abs(back.forces)) == pytest.approx(sorted(np.abs(result.forces)))
    assert back.freedoms == 1


@pytest.mark.parametrize("name", ["three_prism", "loaded_tetrahedron", "tower"])
def test_a_mirror_keeps_the_forces(name):
    plain, mirrored = api.rankine(api.example(name)), api.rankine(api.example(name), transform=np.diag([-1, 1, 1, 1]))
    checked(mirrored)
    assert mirrored.forces == pytest.approx(plain.forces, abs=1e-9)
    assert mirrored.loads == pytest.approx(plain.loads * [-1, 1, 1], abs=1e-9)


@pytest.mark.parametrize("decimals", [3, 6])
def test_a_rounded_prestressed_prism_keeps_its_diagram_and_its_model(decimals):
    nodes = np.round(
        example("three_prism")["nodes"] @ np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0], decimals
    )
    result = api.rankine(example("three_prism", nodes=nodes, tolerance=2 * 10.0**-decimals))
    assert checked(result, 1e-7)["force_diagram"]["kind"] == "rankine"
    assert result.forces[9] == pytest.approx(-10) == api.solve(result.model).forces[9]


def test_separate_groups_are_each_held_at_their_boundary():
    cube = example("spoked_cube")
    cells = cube["cells"] + [[[node + 9 for node in face] for face in cell] for cell in cube["cells"]]
    assert api.rankine({"nodes": cube["nodes"] + (np.array(cube["nodes"]) + 9).tolist(), "cells": cells}).liftings == 2


def test_meshes_in_single_precision_give_one_bar_per_pair_of_cells(rhino):
    model = block(2, 2, 1)
    nodes = 1000 * model["nodes"] @ np.random.default_rng(0).normal(size=(3, 3))
    for cell in model["cells"]:
        mesh = rhino3dm.Mesh()
        for node in nodes:
            mesh.Vertices.Add(*node)
        for a, b, c, d in cell:
            mesh.Faces.AddFace(a, b, c)
            mesh.Faces.AddFace(a, d, c)
        rhino.file.Objects.AddMesh(mesh)
    result = api.rankine(rhino.save(), start="force")
    assert (len(result.bars), len(result.loads)) == (4, 16)


def test_a_round_tower(rhino):
    rhino.file.Objects.AddCurve(rhino3dm.Circle(15).ToNurbsCurve())
    assert len(checked(api.rankine(rhino.save(), height=80, storeys=2))["nodes"]) == 24 * 3 * 2


def test_a_flat_structure_in_space_is_no_cell():
    nodes = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    result = api.rankine({"nodes": nodes, "bars": list(combinations(range(4), 2))})
    assert checked(result)["force_diagram"]["kind"] == "vector"


@pytest.mark.parametrize("source", [tetrahedra(0), example("loaded_tetrahedron"), example("steffen")])
def test_a_spoiled_diagram_fails_its_check(source):
    result = api.rankine(source)
    result.force_diagram["points"] = (np.array(result.force_diagram["points"]) * 1.001).tolist()
    assert [check.claim for check in checks(result) if not check.holds] in (["force faces"], ["force diagram"])


def test_a_face_of_the_right_area_in_the_wrong_place_opens_its_cells():
    result = api.rankine(tetrahedra(0))
    points, face = result.force_diagram["points"], result.force_diagram["faces"][0]
    points += (np.array(points)[face["corners"]] + 1).tolist()
    face["corners"] = list(range(len(points) - len(face["corners"]), len(points)))
    assert [check.claim for check in checks(result) if not check.holds] == ["closed cells"]


def test_rounded_force_cells_give_a_form_in_exact_equilibrium():
    model = block(3, 2, 2)
    nodes = 3 * model["nodes"] / (1 + model["nodes"] @ [0.03, 0.07, 0.05])[:, None]
    exact, rounded = (api.rankine({**model, "nodes": at}, start="force") for at in (nodes, nodes.round(3)))
    assert rounded.residual < 1e-9
    assert rounded.forces == pytest.approx(exact.forces, rel=5e-3)
    assert "not quite exact" in warnings(rounded)
