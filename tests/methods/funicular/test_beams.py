import numpy as np
import pytest
from funicular_files import load, strip, supports

from compas_gs import EquilibriumError, InputError, api

UNIFORM = [strip(0, 8, 3)]


@pytest.mark.parametrize(
    ("held", "reactions", "couples", "sagging", "hogging"),
    [
        (supports(pin=[0], roller=[8]), [12, 12], [0, 0], 24, 0),
        (supports(fixed=[0]), [24], [96], 0, -96),
        (supports(fixed=[8]), [24], [-96], 0, -96),
        (supports(fixed=[0], roller=[8]), [15, 9], [24, 0], 13.5, -24),
        (supports(fixed=[0, 8]), [12, 12], [16, -16], 8, -16),
        (supports(pin=[0], roller=[4, 8]), [4.5, 15, 4.5], [0, 0, 0], 27 / 8, -6),
        (supports(pin=[0], column=[6]), [8, 16], [0, 0], 32 / 3, -6),
    ],
)
def test_the_tables_of_beams(held, reactions, couples, sagging, hogging, tmp_path):
    found = api.funicular({"supports": held, "line_loads": UNIFORM})
    answer = found.to_dict()
    assert found.reactions == pytest.approx(np.outer(reactions, [0, 1]))
    assert found.couples == pytest.approx(couples)
    assert (answer["greatest_moment"]["moment"], answer["least_moment"]["moment"]) == pytest.approx((sagging, hogging))
    assert bool(answer["indeterminacy"]) == any("elasticity" in note.message for note in found.notes)
    found.save(tmp_path / "beam.html")


def test_a_three_hinged_frame_under_wind():
    given = {"supports": supports(pin=[0, 8]), "hinges": [[4, 4]], "axis": [[0, 0], [0, 4], [8, 4], [8, 0]]}
    found = api.funicular({**given, "loads": [load(0, 4, 6, 0)]})
    assert found.reactions == pytest.approx(np.array([[-3, -3], [-3, 3]]))
    assert (found.moments.max(), found.moments.min()) == pytest.approx((12, -12))


def test_a_leaning_column_takes_force_along_itself():
    held = [*supports(pin=[0]), {"point": [8, 0], "type": "column", "direction": [-1, 1]}]
    assert api.funicular({"supports": held, "loads": [load(4, 0, 0, -10)]}).reactions == pytest.approx(
        np.array([[5, 5], [-5, 5]])
    )


def test_the_drawn_polygon_gives_the_moments():
    found = api.funicular(api.example("gerber_beam"))
    form, force, _ = found._figures.steps()[1].scenes
    distance = abs(next(mark.points[0, 0] for mark in force.marks if mark.kind == "dot"))
    polygon, closing = (
        np.concatenate([m.points for m in form.marks if m.steps[0] == step and m.width == 1.5]) for step in (4, 5)
    )
    for x, moment in ((3, 40.5), (8, -16), (10, 0), (13, 24)):
        heights = [np.interp(x, *points[np.argsort(points[:, 0])].T) for points in (closing, polygon)]
        assert (heights[0] - heights[1]) * distance == pytest.approx(moment, abs=1e-9)


@pytest.mark.parametrize(
    "keys", [{"supports": supports(roller=[0, 8])}, {"supports": supports(pin=[0], roller=[8]), "hinges": [[4, 0]]}]
)
def test_a_beam_that_moves_is_refused(keys):
    with pytest.raises(EquilibriumError, match="move the beam"):
        api.funicular({**keys, "loads": [load(3, 0, 1, -5)]})


@pytest.mark.parametrize("drawn_axis", [False, True])
def test_a_sloping_beam_rounded_to_millimetres_is_still_straight(drawn_axis):
    def reactions(digits):
        a, b, c, d, hinge, at = ([x, round(x / 3, digits)] for x in (0, 4, 7, 9, 5, 2))
        held = [{"point": point, "type": kind} for point, kind in zip((a, b, c, d), ("pin", "roller", "pin", "pin"))]
        given = {"supports": held, "hinges": [hinge], "loads": [load(*at, 3, 1.0001)], "line_loads": [strip(0, 9, 1)]}
        return api.funicular({**given, **({"axis": [a, d]} if drawn_axis else {})}).reactions

    assert reactions(3) == pytest.approx(reactions(15), abs=0.01)


def test_a_load_midway_between_two_legs_is_refused():
    given = {"supports": supports(pin=[0, 8]), "axis": [[0, 0], [0, 4], [8, 4], [8, 0]], "loads": [load(4, 2, 6, 0)]}
    with pytest.raises(InputError, match="not clear"):
        api.funicular(given)


@pytest.mark.parametrize(("kink", "warned"), [(0.005, True), (-0.005, True), (0, False), (1, False)])
def test_a_slight_kink_between_pins_does_not_hide_the_moment(kink, warned):
    supports = [{"point": [x, 0], "type": "pin"} for x in (0, 4)]
    loads = [{"point": [2, kink], "force": [0, -10]}]
    report = str(api.funicular({"supports": supports, "axis": [[0, 0], [2, kink], [4, 0]], "loads": loads}))
    # With a kink e and a radius of gyration r, the moment is P l / 4 over 1 + e² / 3 r².
    moment = 10 / (1 + kink**2 / 3 / (4 / 300) ** 2)
    assert (f"they reach {moment:.3g}." in report) == ("far too small" in report) == warned
