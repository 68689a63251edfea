"""The commands whose results are scenes, on their examples, into every format."""

import json
from xml.etree import ElementTree

import pytest
import rhino3dm

from compas_gs import api
from compas_gs.cli._main import run

COMMANDS = ("funicular", "arch", "vault", "stress-field", "yield-lines")


@pytest.mark.parametrize(
    ("command", "name"), [(c, name) for c in COMMANDS for name in api.examples(c) if name.endswith(".json")]
)
def test_an_example_is_written_and_its_model_can_be_read(command, name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    outputs = [word for suffix in ("svg", "3dm", "obj", "csv", "model.json") for word in ("-o", f"out.{suffix}")]
    assert run([command, str(api.example(name)), "--json", *outputs]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer.get("residual", 0) < 1e-8
    assert len(list(ElementTree.parse("out.svg").iter())) > 30
    assert len(rhino3dm.File3dm.Read("out.3dm").Objects) > 10
    if "pole" in answer:
        assert api.solve("out.model.json").forces == pytest.approx((answer.get("redirected") or answer)["forces"])
    else:
        assert getattr(api, command.replace("-", "_"))("out.model.json").to_dict() == answer
