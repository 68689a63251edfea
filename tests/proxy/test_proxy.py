import http.server
import json
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from compas.geometry import Line, Point
from servers import alive, start, until, workers
from structures import braced, square, triangle

from compas_gs import CompasGSError, ServerError, api
from compas_gs.diagrams import ForceDiagram, FormDiagram
from compas_gs.proxy import Proxy, _launch
from compas_gs.proxy._tickets import Ticket, tickets

FORCES = pytest.approx([8, -10, -10])
LONG = braced(8000)


def test_it_takes_and_returns_compas_datastructures(proxy):
    result = proxy.solve(FormDiagram.from_model(triangle()))
    assert isinstance(result.force, ForceDiagram)
    assert [result.form.edge_attribute(edge, "force") for edge in ((0, 1), (1, 2), (2, 0))] == result.forces == FORCES
    hanger = {"bars": Line([0, 0, 0], [0, -1, 0]), "supports": [Point(0, 0, 0)], "loads": Line([0, -1, 0], [0, -2, 0])}
    assert proxy.solve(hanger, scale=3).forces == [3]
    assert proxy.solve(triangle(nodes=np.array(triangle()["nodes"]))).forces == FORCES


@pytest.mark.parametrize("name", api.examples("solve"))
def test_it_answers_as_the_library_does(proxy, tmp_path, name):
    remote, local = proxy.solve(api.example(name), labels="forces"), api.solve(api.example(name), labels="forces")
    assert (remote.to_dict(), remote.model, str(remote)) == (local.to_dict(), local.model, str(local))
    remote.save(tmp_path / "remote.svg")
    local.save(tmp_path / "local.svg")
    assert (tmp_path / "remote.svg").read_bytes() == (tmp_path / "local.svg").read_bytes()


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (square(), {}),
        (triangle(laods=[]), {}),
        (triangle(nodes=[[0, 0], [8, float("nan")], [4, 3]]), {}),
        (triangle(), {"forces": {0: 1}}),
        (triangle(), {"tolerence": 1}),
        ("missing.json", {}),
        (None, {}),
    ],
)
def test_it_raises_the_librarys_errors(proxy, source, options):
    errors = []
    for side in (api, proxy):
        with pytest.raises(CompasGSError) as caught:
            side.solve(source, **options)
        errors.append((caught.type, caught.value.to_dict()))
    assert errors[0] == errors[1]


def test_ten_thousand_calls_leave_memory_flat(proxy):
    server, model, used = psutil.Process(proxy.status()["pid"]), triangle(), []
    for call in range(10_000):
        if call % 10:
            assert proxy.form(model).to_dict()["model"]["bars"] == model["bars"]
        else:
            assert proxy.solve(model).forces == FORCES
        if call in (1000, 9999):
            used.append([process.memory_info().rss for process in (psutil.Process(), server, *workers(server.pid))])
    assert proxy.status()["pid"] == server.pid
    assert np.subtract(used[1], used[0]).max() < 5e6


def test_clients_that_start_at_once_share_one_server_and_get_their_own_answers(home):
    def client(size):
        with Proxy() as proxy:
            model = triangle(loads=[{"node": 2, "force": [0, -12 * size]}])
            return proxy.status()["pid"], {round(proxy.solve(model).forces[0], 6) for _ in range(40)}

    with ThreadPoolExecutor(3) as pool:
        pids, ties = zip(*pool.map(client, (1, 2, 3)))
    assert (len(set(pids)), ties, len(tickets())) == (1, ({8}, {16}, {24}), 1)


def once(action):
    """For `interrupted`: act while the first long call is under way, and do not cancel it."""
    pending = [action]
    return lambda: bool(pending and pending.pop()() and False)


@pytest.mark.parametrize("victim", ["server", "worker"])
def test_a_kill_in_mid_call_is_survived(home, victim):
    _, ticket = start()
    (worker,) = until(lambda: workers(ticket.pid))
    target = worker if victim == "worker" else psutil.Process(ticket.pid)
    with Proxy(interrupted=once(target.kill)) as proxy:
        assert proxy.solve(LONG).self_stresses == 8000
        assert (proxy.status()["pid"] == ticket.pid) == (victim == "worker")
    until(lambda: not alive(worker))
    assert len(tickets()) == 1


def test_cancelling_stops_the_work_and_disturbs_no_other_client(home):
    _, ticket = start()
    (worker,) = until(lambda: workers(ticket.pid))
    with Proxy(interrupted=once(lambda: threading.Thread(target=proxy.cancel).start())) as proxy, Proxy() as other:
        other.status()
        with pytest.raises(ServerError, match="cancelled"):
            proxy.solve(LONG)
        until(lambda: not alive(worker))
        assert other.solve(triangle()).forces == proxy.solve(triangle()).forces == FORCES
        assert proxy.status()["pid"] == ticket.pid


def test_a_server_that_stopped_between_calls_is_started_again(home):
    with Proxy() as proxy:
        first = proxy.status()["pid"]
        assert _launch.stop_all() == 1
        until(lambda: not psutil.pid_exists(first))
        assert proxy.solve(triangle()).forces == FORCES


def test_stale_and_damaged_token_files_and_a_stranger_on_the_port(home):
    seen = []

    class Stranger(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            seen.append(self.command)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(json.dumps({"version": _launch.__version__, "identity": "guess"}).encode())

        do_POST = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Stranger) as stranger:
        threading.Thread(target=stranger.serve_forever, daemon=True).start()
        stale = Ticket(stranger.server_port, 1, _launch.__version__, "old", "old")
        stale.publish()
        (home / "server-2.json").write_text('{"port": ')
        with Proxy() as proxy:
            assert proxy.solve(triangle()).forces == FORCES
        stranger.shutdown()
    assert (seen, stale.path.exists()) == (["GET"], False)


def test_a_server_of_another_version_is_not_used(home, monkeypatch):
    _, ticket = start()
    monkeypatch.setattr(_launch, "__version__", "0.0.1")
    with pytest.raises(ServerError, match=f"plug-in is version 0.0.1, but the server .* is {ticket.version}"):
        Proxy().solve(triangle())
    until(lambda: tickets() == [ticket])


def test_an_interpreter_that_cannot_serve_is_named(home, tmp_path):
    with pytest.raises(ServerError, match=r"Cannot run .*nowhere"):
        Proxy(str(tmp_path / "nowhere")).status()
    (home / "compas_gs.py").write_text("raise SystemExit('no solvers here')")
    with pytest.raises(ServerError, match="did not start: no solvers here"):
        Proxy(sys.executable).status()
