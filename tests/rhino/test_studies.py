"""The operations that read parts, in Rhino and in Grasshopper."""

import pytest
from front_ends import Desk, curve

from compas_gs import api


def test_a_funicular_in_rhino_becomes_the_form_diagram(rhino, proxy, tmp_path):
    desk = Desk(rhino.load(layer="Mine").pin((0, 0), "Mine").pin((8, 0), "Mine").save(), proxy)
    load, *points = desk.theirs
    picks = ["Loads", [load], "Points", points, "Done"]
    desk.type("GSFunicular", *picks, "Rise", 3, "Export", tmp_path / "steps.html", "Done")
    assert desk.forces() == pytest.approx([-10, -10])
    assert "step 9 of 9" in (tmp_path / "steps.html").read_text(encoding="utf-8")
    desk.type("GSSolve")
    assert desk.forces() == pytest.approx([-10, -10])


def test_an_arch_and_a_vault_in_rhino(proxy):
    desk = Desk(api.example("stone_arch"), proxy)
    assert "Safe" in desk.type("GSArch", "ByLayers", "UnitWeight", 22, "Done")
    lines = [
        item for item in desk.session.own().values() if item.layer.endswith("Least thrust") and len(item.points) > 2
    ]
    assert [{y for _, y, _ in item.points} for item in lines] == [{0}]
    assert "buckles at 11.28" in desk.type("GSVault", "Span", 30, "Rise", 3, "Stiffness", 5000, "Done")


def test_a_funicular_in_grasshopper(place):
    result = place(
        "Funicular", loads=[curve((4, 0, 6), (4, 0, 3))], points=[(0, 0, 0), (4, 0, 3), (8, 0, 0)], scale=4.0
    )["result"]
    assert place("Deconstruct", result=result)["forces"] == pytest.approx([-10, -10])
    assert place("Value", result=result, key="reactions.force")["values"] == pytest.approx([8, 6, -8, 6])
    assert place("Value", result=result, key="reaction") == {}
    assert "Did you mean 'reactions'" in place.messages[0][1]


def test_an_arch_and_a_vault_in_grasshopper(place):
    assert place("Arch") == {}
    result = place(
        "Arch", intrados=[curve((0, 0, 0), (4, 0, 0))], extrados=[curve((0, 0.5, 0), (4, 0.5, 0))], unit_weight=2.0
    )["result"]
    assert place("Value", result=result, key="min_thrust")["values"] == [pytest.approx(4)]
    assert len(place("Geometry", result=result, layer="least")["curves"]) == 1
    assert place("Deconstruct", result=result) == {}
    vault = place("Vault", span=30.0, rise=3.4, width=4.0, thickness=0.13, wave=0.5, modulus=7e6, area_load=3.5)[
        "result"
    ]
    assert len(place("Geometry", result=vault)["meshes"]) == 1


def test_optimise_and_explore_in_rhino(rhino, proxy):
    drawn = rhino.frame("Structure").supports().load().line((0, 0), (8, 0), (8, 4), (0, 4), (0, 0), layer="Mine")
    desk = Desk(drawn.save(), proxy)
    desk.type("GS", None, None)
    desk.type("GSConstrain", (4, 3, 0), None, "OnLine", None)
    assert "the outline at node 2" in desk.type("GSOptimise", "Outline", list(desk.theirs)[-1:], "Done", "Done")
    assert desk.forces() == pytest.approx([6, -(72**0.5), -(72**0.5)])
    assert "Generation 1" in desk.type("GSExplore", "Done", "Size", 6, "Done")
    assert "Generation 2" in desk.type("GSExplore", "Done", "Parents", "1", "Done")


def test_optimise_and_explore_in_grasshopper(place):
    form = place("Read", path=str(api.example("bridge")))["form"]
    box = curve((0, 0, 0), (24, 0, 0), (24, 4, 0), (0, 4, 0), (0, 0, 0))
    best = place("Optimise", form=form, outline=[box])["result"]
    assert max(y for _, y in best.nodes) == pytest.approx(4)
    second = place("Explore", form=place("Explore", form=form, size=6)["result"], parents=[1])["result"]
    assert place("Value", result=second, key="exploration.generation")["values"] == [2]


def test_concrete_in_rhino(rhino, proxy):
    drawn = rhino.frame("Structure").supports().load().line((-1, 0), (9, 0), (9, 3), (-1, 3), (-1, 0), layer="Mine")
    desk = Desk(drawn.line((4, 0), (4, 3), layer="Mine").line((-1, 0), (-1, 3), layer="Mine").save(), proxy)
    outline, fold, wall = ([key] for key in list(desk.theirs)[-3:])
    desk.type("GS", None, None)
    assert "fits" in desk.type(
        "GSStressField", "Outline", outline, "Done", "Thickness", 0.2, "Fc", 300, "Fy", 4e4, "Done"
    )
    assert "does not fit" in desk.type("GSStressField", "Done", "Fc", 10, "Done")
    picks = "Outline", outline, "Pattern", fold, "Clamped", wall, "Done", "Yes"
    assert "carries at most 0.02 times" in desk.type(
        "GSYieldLines", *picks, "SaggingMoment", "1", "HoggingMoment", "1", "AreaLoad", 1, "Done"
    )


def test_concrete_in_grasshopper(place):
    result = place("StressField", form=place("Read", path=str(api.example("deep_beam")))["form"], fc=20e3)["result"]
    assert len(place("Geometry", result=result, layer="Struts")["curves"]) == 2
    ring = curve((0, 0, 0), (4, 0, 0), (4, 4, 0), (0, 4, 0), (0, 0, 0))
    lines = [curve((0, 0, 0), (4, 4, 0)), curve((4, 0, 0), (0, 4, 0))]
    slab = place("YieldLines", outline=[ring], simple=[ring], pattern=lines, sagging_moment=[1.0], area_load=1.0)[
        "result"
    ]
    assert place("Value", result=slab, key="load_factor")["values"] == [pytest.approx(1.5)]
