"""Shells and nets, against closed forms and dense solutions."""

import numpy as np
import pytest
import rhino3dm
import shapely
from structures import check_laws

from compas_gs import EquilibriumError, InputError, api

ELL = [[0, 0], [12, 0], [12, 5], [6, 5], [6, 10], [0, 10]]
PYRAMID = {
    "nodes": [[-1, -1], [1, -1], [1, 1], [-1, 1], [0, 0]],
    "faces": [[i, (i + 1) % 4, 4] for i in range(4)],
    "heights": [0, 0, 0, 0, 3],
}


def circle(radius, count=24, centre=(0, 0)):
    turns = np.arange(count) * 2 * np.pi / count
    return (centre + radius * np.column_stack([np.cos(turns), np.sin(turns)])).tolist()


def grid(side=6):
    corners = ((0, 0), (1, 0), (1, 1), (0, 1))
    cells = [(i, j) for i in range(side) for j in range(side)]
    faces = [[(side + 1) * (i + a) + j + b for a, b in corners] for i, j in cells]
    return {"nodes": [[i, j] for i in range(side + 1) for j in range(side + 1)], "faces": faces}


def warnings(shell):
    return " ".join(note.message for note in shell.notes if note.kind == "warning")


@pytest.mark.parametrize("name", api.examples("shell"))
def test_every_example_is_in_equilibrium_and_its_model_gives_it_again(name):
    shell = api.shell(api.example(name))
    check_laws(shell.to_dict())
    assert not warnings(shell)
    assert api.shell(shell.model).nodes == pytest.approx(shell.nodes, abs=1e-7)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_pyramid_stands_or_hangs(sign):
    """Each rib has the force density 3, so 24 raises the apex by 24 / 12."""
    shell = api.shell({**PYRAMID, "loads": [{"node": 4, "force": [0, 0, -24]}]}, tension=sign < 0)
    assert shell.nodes[4] == pytest.approx([0, 0, 2 * sign])
    assert shell.forces == pytest.approx([sign * (-3 * 6**0.5 if 4 in bar else 3) for bar in shell.bars])
    assert shell.reactions == pytest.approx(np.tile([0, 0, 6], (4, 1)))


def test_a_paraboloid_gives_a_paraboloid():
    """With a uniform thrust H both ways, the heights solve Poisson's equation: z = q (R² - r²) / 4H."""
    plan = api.shell({"outline": circle(10, 60), "spacing": 1}, area_load=1)
    squares = (plan.nodes[:, :2] ** 2).sum(axis=1)
    shell = api.shell(
        {"nodes": plan.nodes[:, :2], "faces": plan.faces, "heights": 5 * (100 - squares) / 2}, area_load=2
    )
    assert shell.nodes[:, 2] == pytest.approx(2 * (100 - squares) / 20, abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("preset", ["dome", "distance"])
def test_triangles_and_loads_cover_a_plan_with_holes(seed, preset):
    random = np.random.default_rng(seed)
    holes = [circle(random.uniform(0.6, 1.4), 5, centre) for centre in ((3, 7), (9, 2.5))][: seed % 3]
    shell = api.shell({"outline": ELL, "openings": holes}, spacing=random.uniform(0.6, 1.2), area_load=3, preset=preset)
    region, triangles = shapely.Polygon(ELL, holes), shapely.polygons(shell.nodes[:, :2][shell.faces])
    assert shapely.area(triangles).sum() == pytest.approx(region.area)
    assert shapely.covers(region.buffer(1e-9), triangles).all()
    assert shell.reactions.sum(axis=0) == pytest.approx([0, 0, 3 * region.area], abs=1e-6)
    check_laws(shell.to_dict(), 1e-8)


def test_each_node_carries_the_area_that_is_nearest_to_it():
    shell = api.shell({"outline": ELL, "spacing": 2.5}, area_load=1)
    x, y = np.mgrid[0.01:12:0.02, 0.01:10:0.02].reshape(2, -1)
    samples = np.column_stack([x, y])[(x < 6) | (y < 5)]
    nearest = np.linalg.norm(samples[:, None] - shell.nodes[:, :2], axis=2).argmin(axis=1)
    assert -shell.loads[:, 2] == pytest.approx(np.bincount(nearest) * 0.02**2, abs=0.06)


def test_self_weight_is_on_the_true_surface_and_the_rise_is_met():
    shell = api.shell({"outline": circle(10), "spacing": 1.5}, self_weight=2, rise=8)
    assert shell.nodes[:, 2].max() == pytest.approx(8)
    assert shell.reactions[:, 2].sum() == pytest.approx(2 * shell.mesh.area())
    assert (shell.forces[~np.isin(shell.bars, np.flatnonzero(shell.nodes[:, 2] == 0)).all(axis=1)] <= 0).all()


@pytest.mark.parametrize(("sides", "oval"), [(64, 1.0), (360, 1.002)])
def test_a_fine_dome_on_a_near_circle_is_the_paraboloid(sides, oval):
    boundary = (np.array(circle(22, sides)) * [oval, 1]).tolist()
    shell = api.shell({"outline": boundary, "spacing": 0.5, "area_load": 1, "rise": 13})
    inner = ~np.isin(shell.bars, [entry["node"] for entry in shell.model["supports"]]).all(axis=1)
    assert shell.nodes[:, 2] == pytest.approx(13 * (1 - (shell.nodes[:, :2] ** 2).sum(axis=1) / 22**2), abs=0.06)
    assert shell.forces[inner].max() < 1e-6
    assert shell.sensitivity["usable"]
    assert any("the supports take thrust" in note.message for note in shell.notes)


def test_a_fine_dome_on_enough_corners_leaves_its_thrust_to_the_hoop():
    shell = api.shell({"outline": circle(22, 200), "spacing": 0.7, "area_load": 1, "rise": 13})
    assert shell.reactions[:, :2] == pytest.approx(0, abs=1e-6)
    assert shell.forces.max() == pytest.approx(22**3 / (4 * 13), rel=0.01)


def test_supports_on_a_slope_shear_the_shell():
    plan = {"outline": circle(5, 12), "spacing": 2.7, "area_load": 1, "rise": 2}
    level = api.shell(plan)
    sloping = api.shell({**plan, "supports": [{"at": at, "height": 1 + at[0] / 3} for at in plan["outline"]]})
    assert sloping.nodes[:, 2] == pytest.approx(level.nodes[:, 2] + 1 + level.nodes[:, 0] / 3)


def test_a_plane_hole_is_an_oculus_and_a_low_one_is_held():
    plan = {"outline": circle(10), "openings": [circle(3, 12)], "spacing": 2, "area_load": 1}
    for preset, held in (("dome", False), ("distance", True)):
        shell = api.shell(plan, preset=preset)
        assert (shell.nodes[np.hypot(*shell.nodes[:, :2].T) < 3.01, 2] == 0).all() == held
        assert shell.reactions[:, :2] == pytest.approx(0, abs=1e-8)


def test_the_great_court_formula():
    shell = api.shell({"outline": [[-3, -4], [3, -4], [3, 4], [-3, 4]], "spacing": 1.5}, preset="court-oculus")
    formula = (shell.nodes[:, 0] ** 2 - 9) * (shell.nodes[:, 1] ** 2 - 16)
    assert shell.heights / shell.heights.max() == pytest.approx(formula / formula.max())


def test_a_shape_that_stands_and_hangs_gets_a_warning():
    assert "stands and hangs" in warnings(api.shell(api.example("court_ring"), spacing=5))


def test_sculpting_is_local_and_splits_the_faces_that_it_warps():
    plan = {**grid(), "heights": [-((i - 3) ** 2) - (j - 3) ** 2 for i, j in grid()["nodes"]], "area_load": 1}
    before, after = api.shell(plan), api.shell(plan, sculpt=[3, 3, 1, 0.2])
    assert after.heights - before.heights == pytest.approx(0.2 * (np.arange(49) == 24))
    assert (len(before.faces), len(after.faces)) == (36, 40)
    assert after.nodes[24, 2] < before.nodes[24, 2]
    assert api.shell(plan, lifts={24: 0.2}).forces == pytest.approx(after.forces)


@pytest.mark.parametrize("seed", range(8))
def test_a_net_against_a_dense_solution(seed):
    random, nodes = np.random.default_rng(seed), [[x, y, x * y / 9] for x, y in grid(3)["nodes"]]
    bars = [[a, a + step] for a in range(16) for step in (1, 4) if a + step < 16 and (step == 4 or a % 4 < 3)]
    densities, loads = random.uniform(-1 if seed % 2 else 0.1, 3, len(bars)), random.normal(size=(16, 3))
    fixed, free = [0, 3, 12, 15], sorted(set(range(16)) - {0, 3, 12, 15})
    net = {"nodes": nodes, "bars": bars, "force_densities": densities, "supports": [{"node": n} for n in fixed]}
    shell = api.shell({**net, "loads": [{"node": node, "force": force} for node, force in enumerate(loads.tolist())]})
    steps = np.eye(16)[np.array(bars)[:, 0]] - np.eye(16)[np.array(bars)[:, 1]]
    matrix = (steps.T * densities @ steps)[free]
    expected = np.linalg.solve(matrix[:, free], loads[free] - matrix[:, fixed] @ np.array(nodes)[fixed])
    assert shell.nodes[free] == pytest.approx(expected)
    check_laws(shell.to_dict())


@pytest.mark.parametrize(("densities", "nodes"), [([1, 1, 0, 0], [3]), ([1, 1, 1, -1], [3]), ([0, 0, 0, 0], [1, 3])])
def test_a_singular_net_names_its_nodes(densities, nodes):
    net = {"nodes": [[0, 0, 0], [1, 1, 0], [2, 0, 0], [1, -1, 0]], "bars": [[0, 1], [1, 2], [2, 3], [3, 0]]}
    with pytest.raises(EquilibriumError) as caught:
        api.shell({**net, "force_densities": densities, "supports": [{"node": 0}, {"node": 2}]})
    assert (caught.value.code, caught.value.details["nodes"]) == ("singular", nodes)


@pytest.mark.parametrize(
    ("data", "code"),
    [
        ({"outline": [[0, 0], [4, 4], [4, 0], [0, 4]]}, "invalid_boundary"),
        ({"outline": ELL, "openings": [circle(1, 6, (30, 0))]}, "invalid_boundary"),
        ({"outline": ELL, "spacing": 1e-5}, "too_large"),
        ({"outline": ELL, "preset": "x**2"}, "invalid_value"),
        ({"outline": ELL, "preset": "court-ring"}, "invalid_option"),
        ({"outline": ELL, "supports": [{"at": [0, 0]}]}, "unsupported_edge"),
        ({"outline": ELL, "loads": [{"at": [50, 0], "force": [0, 0, -1]}]}, "bad_index"),
        ({**PYRAMID, "loads": [{"node": 4, "force": [1, 0, -1]}]}, "invalid_value"),
        ({**PYRAMID, "self_weight": 100}, "no_rise"),
        ({**PYRAMID, "heights": [0] * 5}, "singular"),
        ({"nodes": PYRAMID["nodes"]}, "missing_key"),
    ],
)
def test_refusals(data, code):
    with pytest.raises((InputError, EquilibriumError)) as caught:
        api.shell(data)
    assert caught.value.code == code


def mesh_of(nodes, faces, heights):
    mesh = rhino3dm.Mesh()
    for (x, y), z in zip(nodes, heights):
        mesh.Vertices.Add(x, y, z)
    for face in faces:
        mesh.Faces.AddFace(*face)
    return mesh


def test_a_drawn_circle_under_a_drawn_surface(rhino):
    cover = (np.array(grid(16)["nodes"]) - 8) * 0.75
    rhino.file.Objects.AddMesh(mesh_of(cover, grid(16)["faces"], 25 - (cover**2).sum(axis=1)))
    rhino.file.Objects.AddCurve(rhino3dm.Circle(5).ToNurbsCurve())
    shell = api.shell(rhino.save(), area_load=4, spacing=1)
    assert shell.nodes[:, 2].max() == pytest.approx(4 * 25 / 8, rel=0.01)


@pytest.mark.parametrize("suffix", [".3dm", ".obj"])
def test_a_mesh_in_and_meshes_out(rhino, tmp_path, suffix):
    rhino.file.Objects.AddMesh(mesh_of(**PYRAMID))
    shell = api.shell(rhino.save(), area_load=12)
    assert shell.nodes[4, 2] == pytest.approx(2)
    shell.save(tmp_path / f"shell{suffix}")
    if suffix == ".obj":
        lines = (tmp_path / "shell.obj").read_text().splitlines()
        assert ([float(word) for word in lines[5].split()[1:]], lines[6]) == (pytest.approx([0, 0, 2]), "f 1 2 5")
    else:
        objects = [entry.Geometry for entry in rhino3dm.File3dm.Read(str(tmp_path / "shell.3dm")).Objects]
        meshes = [mesh for mesh in objects if isinstance(mesh, rhino3dm.Mesh)]
        assert (len(meshes), len(meshes[0].Faces), meshes[0].Vertices[4].Z) == (3, 4, pytest.approx(2))


@pytest.mark.parametrize("angle", np.radians(range(0, 90, 10)))
def test_regular_meshes_share_their_load_at_any_angle(angle):
    turned = np.array(grid(4)["nodes"]) @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
    shell = api.shell({**grid(4), "nodes": [*turned.tolist(), [50, 50]]}, area_load=1)
    edge = np.array([0.5, 1, 1, 1, 0.5])
    assert -shell.loads[:, 2] == pytest.approx(np.outer(edge, edge).ravel())


@pytest.mark.parametrize("width", range(9, 21))
def test_any_rectangle_on_a_slope(width):
    corners = [[0, 0], [width, 0], [width, 9], [0, 9]]
    shell = api.shell({"outline": corners, "edge_heights": [[x, y, x / 6] for x, y in corners]}, rise=3)
    edge = (np.minimum(shell.nodes[:, :2], [width, 9] - shell.nodes[:, :2]) < 1e-9).any(axis=1)
    assert shell.nodes[edge, 2] == pytest.approx(shell.nodes[edge, 0] / 6)
    assert shell.reactions[:, 2].sum() == pytest.approx(9 * width)


def test_a_plan_as_people_draw_it(rhino):
    outline, hole = [(0, 0), (12, 0), (12, 8), (0, 8), (0, 0)], [(4, 3), (8, 3), (8, 5), (4, 5), (4, 3)]
    rhino.line(*outline).line(*outline[::-1]).line((2, 2, 0), (2, 2, 5), layer="Loads")
    for side in zip(hole, hole[1:]):
        rhino.line(*side)
    shell = api.shell(rhino.save(), area_load=1)
    assert shell.reactions[:, 2].sum() == pytest.approx(12 * 8 - 4 * 2)
    assert "layer 'Loads'" in warnings(shell)


def test_a_level_mesh_keeps_its_level_and_an_upright_plan_is_refused(rhino):
    rhino.file.Objects.AddMesh(mesh_of(**{**PYRAMID, "heights": [3] * 5}))
    assert api.shell(rhino.save(), rise=2).nodes[:, 2] == pytest.approx([3, 3, 3, 3, 5])
    with pytest.raises(InputError, match="Top view"):
        api.shell(type(rhino)(rhino.path).line((0, 0, 0), (4, 0, 0), (4, 0, 3), (0, 0, 0)).save())


def test_one_force_density_serves_all_bars():
    net = {"nodes": [[0, 0, 0], [5, 5, 5], [2, 0, 4]], "bars": [[0, 1], [1, 2]], "supports": [{"node": 0}, {"node": 2}]}
    assert api.shell({**net, "force_densities": 3}).nodes[1] == pytest.approx([1, 0, 2])
