"""The names of a funicular's keys, and its result as a source."""

import pytest
from funicular_files import strip, supports

from compas_gs import InputError, api

SPAN = {"line_loads": [strip(0, 12, 5)], "through": [[0, 0], [12, 0]], "thrust": 40}
BOX = [[0, -5], [12, -5], [12, 5], [0, 5]]


def test_former_names_give_the_same_answer():
    cable = api.funicular({**SPAN, "outline": BOX}, tension=True)
    assert cable.forces.min() > 0
    assert api.funicular({**SPAN, "frame": BOX}, hanging=True).to_dict() == cable.to_dict()
    assert api.funicular({**SPAN, "frame": BOX, "tension": True}).to_dict() == cable.to_dict()


@pytest.mark.parametrize(("keys", "words"), [({"hanging": True}, "'tension' needs"), ({"cover": 1}, "key 'outline'")])
def test_a_refusal_has_todays_names(keys, words):
    with pytest.raises(InputError, match=words):
        api.funicular({"line_loads": SPAN["line_loads"], **keys})


def test_a_funicular_goes_on_from_its_own_loads(tmp_path):
    first = api.funicular(SPAN)
    first.save(tmp_path / "answer.json")
    for source in (first, tmp_path / "answer.json"):
        assert api.funicular(source, rise=3).to_dict() == api.funicular(SPAN, rise=3).to_dict()


def test_a_redirected_funicular_holds_its_line_and_gives_its_struts_and_ties():
    found = api.funicular(api.example("portal_frame"))
    assert found.form.number_of_edges() == len(found.forces)
    assert api.solve(found.solution).forces == pytest.approx(found.redirected["forces"])


def test_reactions_are_numbered():
    beam = api.funicular({"line_loads": SPAN["line_loads"], "supports": supports(pin=[0], roller=[12])})
    assert str(beam).startswith("Beam")
    for result in (beam, api.funicular(SPAN)):
        assert "reaction 1 = " in str(result)
        assert "R1 = " in result._repr_svg_()
    with pytest.raises(InputError, match="holds no structure"):
        api.solve(beam)
