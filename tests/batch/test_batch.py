import csv
import json
import os

import pytest
from models.economy import BRIDGE
from structures import square, triangle

from compas_gs import InputError, api, parallel, progress
from compas_gs.cli._main import run


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "in").mkdir()
    for name, text in (
        ("a", json.dumps(triangle())),
        ("b", "{"),
        ("c", json.dumps(square(loads=[{"node": 2, "force": [1, 0]}]))),
        ("d", ""),
    ):
        (folder / f"{name}.json").write_text(text)
    (folder / "a.3dm").write_bytes(api.example("warren").read_bytes())
    (folder / "notes.txt").write_text("not a model")
    return folder


def rows_of(name):
    with open(name, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_a_bad_file_is_a_row_and_the_rest_go_on(folder):
    assert run(["batch", "solve", "in", "--write", "svg", "--labels", "forces", "--workers", "2"]) == 0
    rows = rows_of("summary.csv")
    assert [row["error"] for row in rows] == ["", "", "invalid_json", "mechanism", "unreadable"]
    assert float(rows[1]["least_force"]) == pytest.approx(-10)
    assert len(list((folder.parent / "summary").iterdir())) == 2


def test_a_sweep_of_an_option_and_a_key(folder):
    sweep = ["--sweep", "span=10:30:3", "--sweep", "EI=5000,10000", "--workers", "1"]
    assert run(["batch", "vault", "--rise", "3", "--ends", "fixed", *sweep, "-o", "v.csv"]) == 0
    rows = rows_of("v.csv")
    assert [(row["span"], row["EI"]) for row in rows[-2:]] == [("30", "5000"), ("30", "10000")]
    assert [float(row["buckling_load"]) for row in rows[-2:]] == pytest.approx([11.283, 22.566], rel=1e-3)


def test_a_stopped_run_resumes_and_does_again_only_what_changed(folder):
    def stop(share, text):
        if text.startswith("3"):
            raise KeyboardInterrupt

    with progress.listening(stop), pytest.raises(KeyboardInterrupt):
        api.batch("solve", folder, summary="s.csv", workers=1)
    assert len(rows_of("s.csv")) == 3
    (folder / "a.json").write_text(json.dumps(triangle(loads=[{"node": 2, "force": [0, -24]}])))
    heard = []
    with progress.listening(lambda share, text: heard.append(text)):
        rows = api.batch("solve", folder, summary="s.csv", workers=1)
    assert (len(heard), len(rows), rows[1]["least_force"]) == (3, 5, pytest.approx(-20))
    assert sorted(os.listdir()) == ["in", "s.csv"]


def test_no_input_is_written_over(folder):
    with pytest.raises(InputError) as caught:
        api.batch("solve", folder, write=["json"], into=folder)
    assert caught.value.code == "overwrites_input"


def test_a_worker_that_dies_fails_only_its_own_task():
    with parallel.workers(2, None) as mapper:
        assert [result.code for _, result in mapper(os._exit, [1])] == ["crashed"]
        assert dict(mapper(abs, [-1, -2, -3])) == {0: 1, 1: 2, 2: 3}


def test_on_a_dask_cluster(folder):
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        address = cluster.scheduler_address
        assert api.batch("solve", folder, scheduler=address) == api.batch("solve", folder, workers=1)
        assert api.explore(BRIDGE, size=12, scheduler=address).scores == api.explore(BRIDGE, size=12).scores
