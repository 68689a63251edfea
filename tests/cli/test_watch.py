import json
import subprocess
import sys

import pytest

from compas_gs import api


def test_each_save_is_solved_and_a_bad_one_is_outlived(tmp_path):
    path, model = tmp_path / "truss.json", json.loads(api.example("fink").read_text())
    path.write_text(json.dumps(model))
    command = [sys.executable, "-m", "compas_gs", "solve", str(path), "--watch", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            first = json.loads(process.stdout.readline())
            path.write_text("{")
            assert json.loads(process.stdout.readline())["error"]["code"] == "invalid_json"
            model["loads"] = [{**load, "force": [0, -8]} for load in model["loads"]]
            (tmp_path / "new").write_text(json.dumps(model))
            (tmp_path / "new").replace(path)
            assert json.loads(process.stdout.readline())["forces"] == pytest.approx([2 * f for f in first["forces"]])
        finally:
            process.kill()
