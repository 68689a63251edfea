import copy
import json
import pickle
import subprocess
import sys
from pathlib import Path

import compas
import pytest
from structures import subdivided, triangle

from compas_gs import InputError, api
from compas_gs.diagrams import ForceDiagram, FormDiagram


@pytest.mark.parametrize(
    "source", [*map(api.example, api.examples("solve")), triangle(bars=[[0, 1], [1, 2], [2, 0], [0, 1]])]
)
def test_a_form_diagram_survives_compas_json(tmp_path, source):
    solution = api.solve(source)
    compas.json_dump(solution.form, tmp_path / "form.json")
    form = compas.json_load(tmp_path / "form.json")
    assert isinstance(form, FormDiagram)
    assert api.solve(form).model == api.solve(tmp_path / "form.json").model == solution.model


def test_a_form_diagram_can_be_built_and_edited_with_any_keys(tmp_path):
    form = FormDiagram()
    for key, x, y in (("left", 0, 0), ("right", 8, 0), ("apex", 4, 3)):
        form.add_node(key, x=x, y=y)
    for edge in (("left", "right"), ("right", "apex"), ("apex", "left")):
        form.add_edge(*edge)
    form.add_support("left")
    form.add_support("right")
    form.add_load("apex", [0, -12])
    form.prescribe(("right", "left"), force=3)
    form.node_attribute("apex", "y", 6)
    compas.json_dump(form, tmp_path / "form.json")
    for source in (form, tmp_path / "form.json"):
        solution = api.solve(source)
        assert solution.reactions[0] == pytest.approx([1, 6])
        assert solution.form.edge_attribute((0, 1), "force") == 3


def test_a_force_diagram_keeps_parallel_edges():
    force = compas.json_loads(compas.json_dumps(api.solve(subdivided(triangle(), [0])).force))
    assert isinstance(force, ForceDiagram)
    assert force.member_edges("bar", 0) == force.member_edges("bar", 3)
    assert sum(len(members) for members in force.edges_attribute("members")) == 7
    assert len(force.polygon(2)) == 3


MODEL = {
    "nodes": [[float(i), float(i % 2)] for i in range(12)],
    "bars": [[i + step, i] for step in (2, 1) for i in range(12 - step)],
    "supports": [{"node": 10, "type": "roller", "direction": [0, 1]}, {"node": 0, "type": "pin"}],
    "loads": [
        {"node": 7, "force": [0, -1], "case": "snow"},
        {"node": 3, "force": [0, -2], "case": "dead"},
        {"node": 7, "force": [1, 0], "case": "dead"},
    ],
    "combinations": {"ULS": {"snow": 1.5, "dead": 1.35}, "SLS": {"dead": 1}},
    "free": [],
    "heights": list(range(12)),
}
COPIES = {
    "copy": FormDiagram.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda form: pickle.loads(pickle.dumps(form)),
    "json": lambda form: compas.json_loads(compas.json_dumps(form)),
    "sorted json": lambda form: compas.json_loads(compas.json_dumps(form, pretty=True)),
}


def in_order(model):
    return json.dumps([model[key] for key in sorted(model)])


def test_loads_and_supports_are_attributes_of_nodes():
    form = FormDiagram.from_model(MODEL)
    assert form.node_attribute(0, "supports") == [{"type": "pin"}]
    assert [load["case"] for load in form.node_attribute(7, "loads")] == ["snow", "dead"]
    form.node_attribute(1, "loads", form.node_attribute(3, "loads"))
    form.unset_node_attribute(7, "loads")
    assert form.to_model()["loads"] == [{"node": node, "force": [0, -2], "case": "dead"} for node in (3, 1)]
    form.node_attribute(1, "loads", [0, -2])
    with pytest.raises(InputError, match="not a list of dicts"):
        form.to_model()


@pytest.mark.parametrize("way", COPIES)
def test_a_copy_has_everything_in_order_and_is_its_own(way):
    form = FormDiagram.from_model(MODEL)
    again = COPIES[way](form)
    assert again.to_model() == MODEL
    assert in_order(again.to_model()["combinations"]) == in_order(MODEL["combinations"])
    assert list(again.to_model()["combinations"]) == ["ULS", "SLS"]
    again.node_attribute(3, "loads")[0]["force"][1] = 5
    again.add_support(5)
    assert form.to_model() == MODEL


def test_sorted_json_keeps_the_order_of_a_form_built_with_any_keys(tmp_path):
    form = FormDiagram()
    form.add_load("z", [0, -1])
    for x, key in enumerate(("z", (1, 2), "a", 3)):
        form.add_node(key, x=x, y=x * x)
    for edge in (("z", 3), ("z", "a"), ("z", (1, 2)), ("a", 3)):
        form.add_edge(*edge)
    form.add_load((1, 2), [2, 0])
    form.add_support(3)
    form.add_support((1, 2))
    compas.json_dump(form, tmp_path / "form.json", pretty=True)
    assert [load["node"] for load in form.to_model()["loads"]] == [0, 1]
    assert compas.json_load(tmp_path / "form.json").to_model() == form.to_model()
    assert api.form(tmp_path / "form.json").model == api.form(form).model


def test_deleting_a_node_takes_only_what_is_its_own():
    keys = {"faces": [[0, 1, 2], [8, 9, 10]], "plates": [{"node": 10, "width": 1}], "force_densities": list(range(21))}
    form = FormDiagram.from_model({**MODEL, **keys})
    form.delete_node(1)
    form.delete_node(3)
    model = form.to_model()
    assert [entry["node"] for entry in model["supports"] + model["loads"] + model["plates"]] == [8, 0, 5, 5, 8]
    assert (model["faces"], model["heights"][:3]) == ([[6, 7, 8]], [0, 2, 4])
    assert model["force_densities"] == [bar for bar, ends in enumerate(MODEL["bars"]) if not {1, 3} & set(ends)]


def test_the_lists_in_attributes_read_and_edit_the_nodes():
    form, expected = FormDiagram.from_model(MODEL), copy.deepcopy(MODEL)
    assert json.loads(json.dumps(form.attributes["loads"])) == MODEL["loads"]
    for keys in (form.attributes, expected):
        loads, first = keys["loads"], keys["loads"][0]
        keys["loads"].append({"node": 1, "force": [0, -4]})
        loads.insert(0, {"node": 2, "force": [0, -5]})
        del loads[2]
        first["force"][1] *= 2
        first["case"] = "dead"
        keys["supports"][0]["node"] = 11
        keys["supports"] += [{"node": 4, "type": "pin"}]
        keys.setdefault("free", []).append({"node": 5})
        del keys["heights"]
    assert form.to_model() == expected
    assert form.node_attribute(11, "supports") == [{"type": "roller", "direction": [0, 1]}]
    assert type(copy.deepcopy(form.attributes["loads"])[0]) is dict
    del form.attributes["loads"]
    form.attributes["supports"] = [{"node": 99, "type": "pin"}]
    assert "loads" not in form.attributes
    with pytest.raises(InputError, match="node 99"):
        form.to_model()


def test_a_form_saved_by_the_first_release_opens_whole():
    path = Path(__file__).with_name("released_form.json")
    form = compas.json_load(path)
    assert form.node_attribute((8, 0), "supports") == [{"type": "roller", "direction": [0, 1]}]
    for source in (form, path):
        solution = api.solve(source)
        assert solution.reactions.ravel() == pytest.approx([0, 6, -1, 6])
        assert solution.model["free"] == [{"node": 2, "along": [0, 1]}]


def test_importing_the_package_does_not_import_compas():
    script = "import sys, compas_gs.diagrams.saved; print('compas' in sys.modules, 'numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["False", "False"]


def test_a_value_that_would_not_count_is_refused():
    model = {"nodes": [[0, 0], [4, 0]], "bars": [[0, 1]], "EA": 10}
    stiffer, loaded = FormDiagram.from_model(model), FormDiagram.from_model(model)
    stiffer.attributes["EA"] = 1000
    loaded.update_default_node_attributes(loads=[{"force": [0, -5]}])
    for form in (stiffer, loaded):
        with pytest.raises(InputError, match=r"EA|default"):
            form.to_model()
