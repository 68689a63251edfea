import runpy
from pathlib import Path

import numpy as np
import pytest
from structures import check_laws

from compas_gs import InputError, api

ROOT = Path(__file__).resolve().parents[1]


@pytest.mark.parametrize("name", api.examples("solve"))
def test_every_example_obeys_the_laws(name):
    check_laws(api.solve(api.example(name)).to_dict())


def test_the_three_bar_truss_has_its_closed_form():
    middle = 10 / (1 + 2 * 0.6**3)
    assert api.solve(api.example("three_bar_truss")).forces == pytest.approx([0.36 * middle, middle, 0.36 * middle])


def test_the_three_hinged_frame_has_no_moment_at_its_crown():
    solution = api.solve(api.example("three_hinged_frame"))
    arms, forces = solution.nodes[[10, 6]] - solution.nodes[5], np.array([solution.reactions[1], solution.loads[2]])
    assert (arms[:, 0] * forces[:, 1] - arms[:, 1] * forces[:, 0]).sum() == pytest.approx(0, abs=1e-9)


def test_the_net_is_all_in_tension():
    assert api.solve(api.example("prestressed_net")).forces == pytest.approx([4, 6, 10] * 6)


def test_the_data_is_what_its_script_makes(tmp_path):
    runpy.run_path(str(ROOT / "examples" / "make_data.py"))["main"](tmp_path)
    for command in ("solve", "airy", "edit", "correct", "shell", "stability", "rankine"):
        for name in api.examples(command):
            made, kept = (getattr(api, command)(path).forces for path in (tmp_path / name, api.example(name)))
            assert made == pytest.approx(kept, abs=1e-6)


@pytest.mark.parametrize(
    "options",
    [{"tolerance": -1}, {"scale": "big"}, {"forces": {"a": 1}}, {"forces": {0: float("nan")}}, {"tolerence": 1}],
)
def test_bad_options(options):
    with pytest.raises(InputError) as caught:
        api.solve(api.example("fink"), **options)
    assert caught.value.code == "invalid_option"
