"""The stresses of a Gaussian vault, against closed forms and the stiffness method."""

import json
import pickle

import pytest
from masonry_oracles import frame_stresses

from compas_gs import InputError, api

LARSEN = json.loads(api.example("gaussian_vault").read_text())
SAWTOOTH = {key: value for key, value in LARSEN.items() if key != "wave"} | {"crown": [[0, -0.3], [3, 0.5], [4, -0.3]]}


@pytest.mark.parametrize("ends", ["fixed", "pinned"])
@pytest.mark.parametrize(
    "vault",
    [LARSEN, {**LARSEN, "wave": 1.79}, {**LARSEN, "rise": 9, "load": 0, "unit_weight": 20, "leeward": 0.3}, SAWTOOTH],
)
def test_the_worst_stresses_are_those_of_a_frame(vault, ends):
    found = api.vault(vault, ends=ends)
    for second, sizes in ((False, (found.stress, found.tension)), (True, tuple(found.second_order.values()))):
        low, high = frame_stresses({**vault, "ends": ends}, second_order=second)
        assert sizes == pytest.approx((min(low, found.stresses[0]["stress"]), high), abs=-0.01 * low)


def test_opposite_winds_bend_a_shallow_pinned_vault_as_two_beams():
    given = {
        "span": 100,
        "rise": 2,
        "width": 1,
        "thickness": 0.05,
        "wave": 0,
        "E": 1e12,
        "area_load": 1,
        "ends": "pinned",
    }
    found = api.vault({**given, "wind": 0.1, "windward": 1, "leeward": -1})
    axial, bending = 100**2 / 16 / 0.05, 0.1 * 50**2 / 8 * 6 / 0.05**2
    assert (found.stress, found.tension) == pytest.approx((-axial - bending, bending - axial), rel=0.01)
    assert abs(found.stress_at["x"] - 50) == pytest.approx(25, abs=0.5)


def test_the_report_names_the_place_and_opens_with_a_failure():
    found = api.vault(LARSEN, fc=3000)
    assert found.stress_at == {"x": 0, "face": "bottom", "case": "wind"}
    assert found.report()[1].text.startswith("Not safe")
    assert "at the windward springing" in found.report()[2].text
    assert api.vault(LARSEN, wave=0).report()[1].text == "Not safe: it buckles under its dead load."
    assert api.vault(LARSEN, wave=0).second_order is None


def test_a_rounded_crown_is_fitted_to_the_width():
    exact, rounded = (
        api.vault({**SAWTOOTH, "width": 10 / 3, "crown": [[0, -0.3], [end / 2, 0.3], [end, -0.3]]})
        for end in (10 / 3, 3.333)
    )
    assert (rounded.stress, rounded.buckling_load) == pytest.approx((exact.stress, exact.buckling_load))


def test_a_plain_arch_that_buckles_says_so_first():
    # Timoshenko and Gere give 45.4 EI / l³ = 0.57.
    given = {"span": 20, "rise": 4, "EI": 100, "ends": "pinned"}
    assert str(api.vault(given, area_load=0.7)).splitlines()[1].startswith("Not safe")
    assert "Not safe" not in str(api.vault(given, area_load=0.4))


def test_coefficients_without_a_wind_are_not_dropped_in_silence():
    calm = {**{key: value for key, value in LARSEN.items() if key != "wind"}, "windward": 0.5}
    assert "no wind" in str(api.vault(calm))
    assert "no wind" not in str(api.vault({**calm, "wind": 0}))


def test_former_names_give_the_same_answer():
    vault = api.vault(LARSEN, fc=5000, area_load=2)
    assert api.vault(LARSEN, strength=5000, load=2).to_dict() == vault.to_dict()
    assert api.vault(vault).to_dict() == vault.to_dict()
    with pytest.raises(InputError, match="'stiffness' or 'fc'"):
        api.vault(span=20, rise=4, stiffness=100, fc=1)


def test_a_plain_arch_has_none_for_what_only_a_shell_has():
    shell, plain = api.vault(LARSEN), api.vault(span=20, rise=4, stiffness=100)
    lacking = shell.to_dict().keys() - plain.to_dict().keys() - {"name", "units"}
    assert {"stress", "nodes", "faces", "buckling_factor"} < lacking
    assert all(getattr(plain, key) is None for key in lacking)
    assert pickle.loads(pickle.dumps(plain))._repr_svg_() == plain._repr_svg_()
    assert shell.form.number_of_edges() == len(shell.bars)
