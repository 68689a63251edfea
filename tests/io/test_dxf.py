import ezdxf
import pytest
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide

from compas_gs import InputError, api

TRIANGLE = [8, -10, -10]


@pytest.fixture
def drawing():
    """Supports and a load for a triangle of span 8 and rise 3."""
    document = ezdxf.new()
    space = document.modelspace()
    space.add_point((0, 0), {"layer": "Supports"})
    space.add_line((8, -2), (8, 0), {"layer": "Supports"})
    space.add_line((4, 5), (4, 3), {"layer": "Loads"})
    space.add_mtext("12 kN", {"layer": "Text", "insert": (4.2, 4.8)})
    return document


def solved(document, folder, **options):
    document.saveas(folder / "a.dxf", **options)
    return api.solve(folder / "a.dxf")


@pytest.mark.parametrize("kind", ["asc", "bin"])
def test_a_closed_polyline(drawing, tmp_path, kind):
    drawing.modelspace().add_lwpolyline([(0, 0), (8, 0), (4, 3)], close=True)
    assert solved(drawing, tmp_path, fmt=kind).forces == pytest.approx(TRIANGLE)


def test_a_mirrored_polyline_is_read_in_world_coordinates(drawing, tmp_path):
    drawing.modelspace().add_lwpolyline([(0, 0), (-8, 0), (-4, 3)], close=True, dxfattribs={"extrusion": (0, 0, -1)})
    assert solved(drawing, tmp_path).forces == pytest.approx(TRIANGLE)


def test_blocks_repairs_and_hidden_layers(drawing, tmp_path):
    drawing.blocks.new("truss").add_lwpolyline([(-1, 0), (3, 0), (1, 1.5)], close=True)
    drawing.layers.add("Bracing").freeze()
    space = drawing.modelspace()
    space.add_blockref("truss", (2, 0), {"xscale": 2, "yscale": 2, "layer": "Structure"})
    space.add_line((0.0001, 0), (8, 0), {"layer": "Structure"})
    space.add_line((4, 0), (4, 3), {"layer": "Bracing"})
    found = solved(drawing, tmp_path)
    assert found.forces == pytest.approx(TRIANGLE, rel=1e-4)
    assert "repair" in {note.kind for note in found.notes}


def test_a_block_within_itself_and_a_cut_file_are_refused(drawing, tmp_path):
    drawing.blocks.new("loop").add_blockref("loop", (0, 0))
    drawing.modelspace().add_blockref("loop", (0, 0))
    with pytest.raises(InputError, match="blocks within blocks"):
        solved(drawing, tmp_path)
    (tmp_path / "a.dxf").write_bytes((tmp_path / "a.dxf").read_bytes()[:-200])
    with pytest.raises(InputError, match="cut short"):
        api.solve(tmp_path / "a.dxf")


@pytest.mark.parametrize("suffix", [".dxf", ".ggb"])
@pytest.mark.parametrize("name", ["fink", "warren", "thrust_line", "pratt.dxf", "three_hinged_frame"])
def test_a_written_file_gives_the_same_forces(tmp_path, name, suffix):
    solution = api.solve(api.example(name))
    solution.save(tmp_path / f"a{suffix}")
    assert api.solve(tmp_path / f"a{suffix}").forces == pytest.approx(solution.forces, abs=1e-6)
    assert suffix == ".ggb" or not ezdxf.readfile(tmp_path / "a.dxf").audit().has_errors


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
def test_a_file_that_went_through_a_text_editor(tmp_path, encoding):
    (tmp_path / "a.dxf").write_bytes(api.example("pratt.dxf").read_text().replace("\n", " \r\n").encode(encoding))
    assert api.solve(tmp_path / "a.dxf").forces[:4] == pytest.approx([30] * 4)


@pytest.mark.parametrize("suffix", [".dxf", ".ggb", ".obj"])
@pytest.mark.parametrize("case", ["wind", None])
def test_a_written_file_has_the_loads_that_were_shown(tmp_path, suffix, case):
    solution = api.solve(api.example("roof_cases"), case=case)
    solution.save(tmp_path / f"a{suffix}")
    assert api.solve(tmp_path / f"a{suffix}").forces == pytest.approx(solution.forces, abs=1e-6)


def filled_head(space):
    space.add_line((8, 3), (10, 3), {"layer": "Loads"})
    space.add_solid([(8, 3), (8.4, 3.1), (8.4, 2.9)], {"layer": "Loads"})


def multileader(space):
    builder = space.add_multileader_mtext("Standard", dxfattribs={"layer": "Loads"})
    builder.set_content("6 kN")
    builder.add_leader_line(ConnectionSide.left, [Vec2(8, 3), Vec2(10, 3)])
    builder.build(Vec2(14, 6))


ARROWS = {
    "filled head": filled_head,
    "tapered polyline": lambda space: space.add_lwpolyline(
        [(10, 3, 0, 0), (8.4, 3, 0.2, 0), (8, 3, 0, 0)], "xyse", dxfattribs={"layer": "Loads"}
    ),
    "leader": lambda space: space.add_leader([(8, 3), (10, 3), (10, 4)], dxfattribs={"layer": "Loads"}),
    "multileader": multileader,
}


@pytest.mark.parametrize("arrow", ARROWS.values(), ids=ARROWS)
def test_the_arrows_of_cad_programs(drawing, tmp_path, arrow):
    space = drawing.modelspace()
    space.add_lwpolyline([(4, 3), (0, 0), (8, 0), (4, 3), (8, 3), (8, 0)])
    space.add_mtext(r"6\~[kN]", {"insert": (9.5, 3.2)})
    arrow(space)
    assert solved(drawing, tmp_path).loads.sum(axis=0) == pytest.approx([-6, -12])


@pytest.mark.parametrize("text", ["12 1/2 kips", r"12\S1#2; kips", "10+2 kN", "14 - 2 kN", "12½ kN"])
def test_fractions_and_sums_are_refused(drawing, tmp_path, text):
    drawing.modelspace().add_lwpolyline([(0, 0), (8, 0), (4, 3)], close=True)
    drawing.modelspace().query("MTEXT")[0].text = text
    with pytest.raises(InputError, match="no clear size"):
        solved(drawing, tmp_path)
