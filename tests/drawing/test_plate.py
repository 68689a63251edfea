from itertools import combinations

import numpy as np
import pytest
from structures import braced, random_truss, triangle, warren

from compas_gs import api
from compas_gs.colors import COMPRESSION, EXTERNAL, TENSION
from compas_gs.drawing.shapes import Path, Text, text_width


def drawing(source, **options):
    return api.solve(source, **options)._figures.drawing()


def box(text):
    width = text_width(text.text, text.size)
    left = text.at[0] - width * {"start": 0, "middle": 0.5, "end": 1}[text.anchor]
    return left, text.at[1] - 0.8 * text.size, left + width, text.at[1] + 0.1 * text.size


@pytest.mark.parametrize(
    "source",
    [
        *map(api.example, api.examples("solve")),
        *map(random_truss, range(6)),
        braced(6),
        warren(120),
        triangle(loads=[]),
    ],
)
def test_no_label_lies_on_another_and_all_is_on_the_page(source):
    page = drawing(source)
    texts = [shape for shape in page.shapes if isinstance(shape, Text)]
    for first, second in combinations(texts, 2):
        one, other = box(first), box(second)
        assert one[2] <= other[0] or other[2] <= one[0] or one[3] <= other[1] or other[3] <= one[1], (first, second)
    points = np.array([point for shape in page.shapes if isinstance(shape, Path) for point in shape.points])
    assert (points >= 0).all()
    assert (points <= [page.width, page.height]).all()


def test_a_member_has_one_colour_and_direction_in_both_diagrams():
    page = drawing(triangle())
    for bar, color in enumerate([TENSION, COMPRESSION, COMPRESSION]):
        force, form = (s for s in page.shapes if isinstance(s, Path) and s.title.startswith(f"bar {bar}:"))
        assert force.color == form.color == color
        assert max(x for x, _ in form.points) < min(x for x, _ in force.points)
        (a, b), (c, d) = (np.subtract(*path.points) for path in (form, force))
        assert a * d == pytest.approx(b * c, abs=1e-6)


@pytest.mark.parametrize("force", [[0, -12], [0, 12], [5, 1]])
def test_arrows_point_the_way_of_their_force(force):
    page = drawing(triangle(loads=[{"node": 2, "force": force}]))
    for shaft in (s for s in page.shapes if isinstance(s, Path) and s.title.startswith("load 0")):
        way = np.subtract(shaft.points[1], shaft.points[0]) * [1, -1]
        assert shaft.color == EXTERNAL
        assert way / np.linalg.norm(way) == pytest.approx(force / np.linalg.norm(force))


def test_the_picture_says_when_its_values_are_only_units():
    texts = [shape.text for shape in drawing(api.example("fink_lines")).shapes if isinstance(shape, Text)]
    assert any("unit values" in text for text in texts)
