"""The method that docs/architecture.md adds works as it is written there."""

import re
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "architecture.md"
TRIAL = """
import pickle, sys
import compas_gs.methods
compas_gs.methods.__path__.append(sys.argv[1])
from compas_gs.cli._operation import command_for
from compas_gs.methods.cable.operation import cable
from compas_gs.operation.declare import DECLARED

result = cable(span=40, sag=5, self_weight=2)
print(repr(pickle.loads(pickle.dumps(cable(result)))))
command_for(DECLARED["cable"]).main("--span 100 --sag 1 --self-weight 1 -o cable.svg -o cable.3dm -o cable.csv".split())
"""


def test_the_cable(tmp_path):
    (tmp_path / "cable").mkdir()
    for name, code in re.findall(r"```py\n# (\S+)\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL):
        (tmp_path / "cable" / name).write_text(code, encoding="utf-8")
    printed = subprocess.check_output([sys.executable, "-c", TRIAL, tmp_path], cwd=tmp_path, text=True)
    assert printed.startswith("<Cable: The horizontal force is 80.>")
    assert "Give a larger --sag." in printed
    assert "Checked independently: moments." in printed
    assert (tmp_path / "cable.csv").read_text(encoding="utf-8-sig").split() == ["thrust", "1250.0"]
    assert "<polyline" in (tmp_path / "cable.svg").read_text() or "<path" in (tmp_path / "cable.svg").read_text()
