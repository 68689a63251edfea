"""What is left out of a drawing is a warning only where it may be a member."""

import pytest

from compas_gs.sheet import Item
from compas_gs.sketch.layers import BAR, select

ENDS = [(0.0, 0.0, 0.0), (1.0, 0.0, 0.0)]


@pytest.mark.parametrize(
    ("item", "kind", "reason"),
    [
        (Item("curve", ENDS, "Bars"), "warning", "only straight lines"),
        (Item("curve", ENDS, "Sketch"), "ignored", "another layer is named for the structure"),
        (Item("mesh", ENDS, "Bars"), "ignored", "only straight lines"),
        (Item("point", ENDS[:1], "Bars"), "ignored", "only a point on a supports layer"),
        (Item("polyline", ENDS, "Loads", hidden=True), "warning", "hidden"),
        (Item("polyline", ENDS, "Sketch", hidden=True), "ignored", "hidden"),
        (Item("dot", ENDS[:1], "Dimensions"), "ignored", "holds no sizes"),
    ],
)
def test_an_object_that_is_not_read_gets_a_note(item, kind, reason):
    notes = []
    assert select([Item("polyline", ENDS, "Bars"), item], (), notes) == [BAR, None]
    assert [(note.kind, note.code) for note in notes] == [(kind, "ignored_objects")]
    assert reason in notes[0].message
