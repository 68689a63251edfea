import json

import numpy as np
import pytest
from models.economy import BRIDGE

from compas_gs import InputError, api, progress

SMALL = {"size": 12, "shortlist": 4}


def same(first, second):
    return np.array_equal(first.designs, second.designs)


def test_evolution_improves_keeps_its_rules_and_scores_truly():
    found = api.explore(BRIDGE, generations=4, **SMALL)
    best = found.to_dict()["exploration"]["best_scores"]
    assert best == sorted(best, reverse=True)
    assert api.optimise(BRIDGE).volume < found.scores[0] * sum(api.solve(BRIDGE).load_path)
    assert found.scores[0] < 0.8
    for nodes, score in zip(found.designs, found.scores):
        assert nodes[7:] == pytest.approx(nodes[:6:-1] * [-1, 1] + [24, 0])
        assert sum(api.solve({**BRIDGE, "nodes": nodes}).load_path) == pytest.approx(
            score * sum(api.solve(BRIDGE).load_path)
        )
    assert len({nodes.round(1).tobytes() for nodes in found.designs}) == 4


def test_the_seed_decides_however_the_work_is_shared_or_split():
    whole = api.explore(BRIDGE, generations=2, seed=5, **SMALL)
    assert same(whole, api.explore(api.explore(BRIDGE, seed=5, **SMALL).model, workers=2))
    assert not same(whole, api.explore(BRIDGE, generations=2, seed=6, **SMALL))


def test_an_interrupted_run_resumes_and_can_go_back(tmp_path):
    state = tmp_path / "run.json"

    def interrupt(share, text):
        if text.startswith("Generation 3"):
            raise KeyboardInterrupt

    api.explore(BRIDGE, state=state, **SMALL)
    with progress.listening(interrupt), pytest.raises(KeyboardInterrupt):
        api.explore(BRIDGE, state=state, parents=[2], generations=4)
    assert len(json.loads(state.read_text())["exploration"]["generations"]) == 2
    first = api.explore(BRIDGE, **SMALL)
    assert same(
        api.explore(BRIDGE, state=state, parents=[2], generations=4),
        api.explore(first.model, parents=[2], generations=4),
    )
    assert same(api.explore(BRIDGE, state=state, back=1, pick=0), first)


def test_the_designer_picks_and_edits_parents():
    first = api.explore(BRIDGE, **SMALL)
    assert api.explore(first.model, pick=2).nodes == pytest.approx(first.designs[2])
    assert api.explore(first.model, parents=[3], rate=1e-6).designs[0] == pytest.approx(first.designs[3], abs=1e-3)
    edits = {9: (10, 7), 10: (14, 7)}
    assert api.explore(first.model, nodes={9: (10, 7)}, rate=1e-6).nodes[9] == pytest.approx([10, 7], abs=1e-3)
    assert api.explore(first.move(edits).model, rate=1e-6).nodes[9] == pytest.approx([10, 7], abs=1e-3)


def test_a_state_is_never_mixed_up_or_written_over(tmp_path):
    state, other = tmp_path / "run.json", tmp_path / "mine.json"
    other.write_text(json.dumps(BRIDGE))
    api.explore(BRIDGE, state=state, **SMALL)
    before = state.read_bytes()
    for source, options, code in (
        ({**BRIDGE, "loads": BRIDGE["loads"][:1]}, {"state": state}, "other_run"),
        (BRIDGE, {"state": state, "depth": 9}, "other_run"),
        (BRIDGE, {"state": state, "parents": [9]}, "bad_index"),
        (BRIDGE, {"state": other}, "unwritable"),
        (state, {"state": state}, "overwrites_input"),
    ):
        with pytest.raises(InputError) as caught:
            api.explore(source, **options)
        assert (caught.value.code, state.read_bytes()) == (code, before)


def test_the_server_opens_no_path_and_no_address(proxy, tmp_path):
    for options in ({"state": tmp_path / "run.json"}, {"scheduler": "none"}, {"workers": 2}):
        with pytest.raises(InputError, match="no option"):
            proxy.explore(BRIDGE, **options)
