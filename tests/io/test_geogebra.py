import zipfile

import numpy as np
import pytest
from models.geogebra import command, element, line, point, write

from compas_gs import InputError, api, limits
from compas_gs.io.ggb_expression import evaluate

CORNERS = point("A", 0, 0, caption="pin") + point("B", 8, 0)
APEX = point("C", 4, 3)
SIDES = line("segment", "a", "A", "B") + line("segment", "b", "B", "C") + line("segment", "c", "C", "A")
FORCES = line("vector", "u", "C + (0, 2)", "C", "12 kN") + line("vector", "w", "B - (0, 2)", "B", "roller")
POLYGON = command("Polygon", list("ABC"), ["t", *"abc"]) + element("polygon", "t")
WAYS = {
    "segments": (APEX, SIDES, FORCES),
    "homogeneous coordinates": (point("C", -8, -6, -2), SIDES, FORCES),
    "a polygon": (APEX, POLYGON, *(element("segment", side) for side in "abc"), FORCES),
    "a polyline": (APEX, command("PolyLine", list("ABCA"), ["p"]), element("polyline", "p"), FORCES),
    "hidden helpers": (APEX, SIDES, FORCES, point("H", 4, 0, shown=False), line("segment", "h", "H", "C", shown=False)),
    "expressions": (
        element("numeric", "h", '<value val="3"/>'),
        point("C", 4, 3, shown=False),
        SIDES.replace('"C"', '"Midpoint[A, B] + (0, h)"'),
        FORCES,
    ),
    "a size in LaTeX": (APEX, SIDES, FORCES.replace("12 kN", r"$12\,\text{kN}$")),
    "a size in a text that names a number": (
        APEX,
        SIDES,
        FORCES.replace("12 kN", "snow"),
        element("numeric", "P", '<value val="12"/>'),
        """<expression label="t" exp='P + " kN"'/>""",
        element("text", "t", '<startPoint x="4.2" y="4.5" z="1"/>'),
    ),
    "a free vector with a start": (
        APEX,
        SIDES,
        element("vector", "u", '<coords x="0" y="-2" z="0"/><startPoint exp="C"/>', "12 kN"),
        line("vector", "w", "B - (0, 2)", "B"),
    ),
}


@pytest.mark.parametrize("parts", WAYS.values(), ids=WAYS)
def test_one_triangle_drawn_in_many_ways(tmp_path, parts):
    assert api.solve(write(tmp_path / "a.ggb", CORNERS, *parts)).forces == pytest.approx([8, -10, -10])


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("(2; 90°)", (0, 2)),
        ("A + 2 (B - A) / 4", (2, 3)),
        ("(x(B), -2²)", (3, -4)),
        ("Rotate[B, π / 2, A]", (-1, 4)),
        ("A + 1", (2, 3)),
        ("(sqrt(4) 3, 2^3^2)", (6, 512)),
    ],
)
def test_expressions(text, place):
    assert evaluate(text, {"A": np.array([1.0, 2, 0]), "B": np.array([3.0, 4, 0])}) == pytest.approx([*place, 0])


@pytest.mark.parametrize("end", ["Intersect[f, g]", "(1 / 0, 2)", "(" * 99, "7", "D"])
def test_an_end_that_cannot_be_found_is_named(tmp_path, end):
    at_infinity = point("D", 1, 1, 0)
    with pytest.raises(InputError, match="'s'") as caught:
        api.solve(write(tmp_path / "a.ggb", CORNERS, at_infinity, line("segment", "s", "A", end)))
    assert caught.value.code == "invalid_ggb"


def test_entities_are_not_expanded(tmp_path):
    with pytest.raises(InputError, match="document type"):
        api.solve(write(tmp_path / "a.ggb", CORNERS, "&a;", prologue='<!DOCTYPE geogebra [<!ENTITY a "b">]>'))


def test_the_unzipped_size_is_capped(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.ggb", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("geogebra.xml", b" " * (limits.UNZIPPED_BYTES + 1))
    with pytest.raises(InputError, match="unzipped"):
        api.solve(tmp_path / "a.ggb")


def test_a_written_file_has_both_diagrams(tmp_path):
    solution = api.solve(api.example("king_post.ggb"))
    assert solution.forces == pytest.approx([10, 10, -12.5, -12.5, 5])
    solution.save(tmp_path / "a.ggb")
    text = zipfile.ZipFile(tmp_path / "a.ggb").read("geogebra.xml").decode()
    assert text.count('<element type="segment" label="s_') == 5
    assert text.count('<element type="segment" label="gsResult') >= 5
