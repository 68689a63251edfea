import re

import pytest
from structures import braced, triangle, warren

from compas_gs import InputError, api


def sentences(model):
    return api.solve(model)._figures.steps()[1].sentences


def test_each_bar_is_found_once_with_its_force():
    found = re.findall(r"bar (\d+) = (\S+)", " ".join(sentences(warren(5))))
    forces = api.solve(warren(5)).forces
    assert sorted(int(bar) for bar, _ in found) == list(range(len(forces)))
    assert [float(force) for _, force in found] == pytest.approx([forces[int(bar)] for bar, _ in found], rel=1e-3)


def test_a_truss_starts_at_a_joint_if_it_can():
    assert sentences(triangle())[2].startswith("At joint 2")
    assert "No joint can go next" in sentences(warren(3))[2]


def test_a_compound_truss_needs_a_section():
    nodes = [[0, 0], [12, 0], [5, 9], [4, 2], [8, 2.5], [5.5, 5]]
    bars = [[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]]
    assert any("cut a section round joints" in step for step in sentences({**triangle(), "nodes": nodes, "bars": bars}))


def test_a_complex_truss_has_no_section():
    nodes = [[0, 0], [6, 0], [8, 3], [5, 7], [1, 6], [-1, 2]]
    bars = [[i, (i + 1) % 6] for i in range(6)] + [[0, 3], [1, 4], [2, 5]]
    assert any("no section helps" in step for step in sentences({**triangle(), "nodes": nodes, "bars": bars}))


def test_the_files_have_a_plate_for_each_step(tmp_path):
    solution = api.solve(triangle(name="<b>Roof</b>"))
    solution.save(tmp_path / "a.html")
    solution.save(tmp_path / "a.steps.pdf")
    page, count = (tmp_path / "a.html").read_text(encoding="utf-8"), len(sentences(triangle()))
    assert page.count("<svg") == len(re.findall(rb"/Type /Page\b", (tmp_path / "a.steps.pdf").read_bytes())) == count
    assert "<b>" not in page
    assert "src=" not in page


@pytest.mark.parametrize("result", [lambda: api.solve(braced(2)), lambda: api.vault(api.example("gaussian_vault"))])
def test_what_has_no_steps_says_so(result, tmp_path):
    with pytest.raises(InputError) as caught:
        result().save(tmp_path / "a.html")
    assert caught.value.code == "no_steps"
