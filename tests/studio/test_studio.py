"""The studio, driven in Chromium."""

import http.server
import json
import math
import threading
import xml.etree.ElementTree as ET
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
from browser import Studio, launch, serve, stop
from playwright.sync_api import expect, sync_playwright

from compas_gs import api
from compas_gs.methods.registry import OPERATIONS
from compas_gs.operation.answer import FORMATS

ROOT2 = math.sqrt(2)


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        browser = launch(playwright)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def address():
    process, found = serve()
    yield found
    stop(process)


@pytest.fixture
def blank(chromium):
    opened = Studio(chromium)
    yield opened
    opened.page.close()
    assert opened.errors == []


@pytest.fixture
def studio(blank, address):
    blank.visit(address)
    blank.page.keyboard.press("Escape")
    blank.press("New")
    return blank


def triangle(studio):
    """Span 8, rise 4, and 10 on the apex."""
    for tool, points in (
        ("Bar", [(2, 0), (10, 0), (6, 4), (2, 0)]),
        ("Pin", [(2, 0)]),
        ("Roller", [(10, 0)]),
        ("Load", [(6, 4)]),
        ("Select", []),
    ):
        studio.press(tool)
        studio.click(*points)
    studio.settled()


def by_hand(rise, load=10):
    return pytest.approx([2 * load / rise, *[-load / 2 * math.hypot(4, rise) / rise] * 2], rel=1e-4)


def drop(studio, name, text):
    studio.page.evaluate(
        """([name, text]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([text], name));
          document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
        }""",
        [name, text],
    )


def test_a_truss_is_drawn_dragged_undone_and_reloaded(studio):
    triangle(studio)
    assert studio.forces() == by_hand(4)
    scales = studio.read("[form.scale, force.scale]")
    studio.drag((6, 4), (6, 2), release=False)
    studio.until("live.model.nodes[2][1] === 2")
    assert studio.read("live.figure.forces") == by_hand(2)
    studio.page.mouse.up()
    assert studio.forces() == by_hand(2)
    assert studio.read("[form.scale, force.scale]") == scales
    studio.page.keyboard.press("Control+z")
    assert studio.forces() == by_hand(4)
    studio.press("Redo")
    studio.visit()
    assert studio.forces() == by_hand(2)


def test_the_form_follows_a_point_of_the_force_diagram(studio):
    triangle(studio)
    points = np.array(studio.read("live.figure.points"))
    inner = points[np.abs(points[:, 0] - np.median(points[:, 0])).argmax()]
    line = np.median(points[:, 0])
    studio.drag(inner.tolist(), [float(line + 0.8 * (inner[0] - line)), float(inner[1])], "force")
    tie, rise = studio.forces()[0], studio.read("live.model.nodes[2][1] - live.model.nodes[0][1]")
    assert tie == pytest.approx(4, abs=0.06)
    assert studio.forces() == by_hand(rise)


def test_a_load_is_dragged_and_typed(studio):
    triangle(studio)
    tail = studio.read("form.loadArrows()[0][0]")
    studio.drag(tail, (6, 4 + 2 * (tail[1] - 4)))
    assert studio.forces() == by_hand(4, 20)
    studio.type("Fy", -7.5)
    assert studio.forces() == by_hand(4, 7.5)


def test_hovering_lights_the_partner(studio):
    triangle(studio)
    ends = studio.read(
        "live.figure.edges.find((edge) => edge[2] === 1).slice(0, 2).map((at) => live.figure.points[at])"
    )
    studio.page.mouse.move(*studio.at(np.mean(ends, axis=0).tolist(), "force"))
    expect(studio.page.locator("tr.lit")).to_contain_text("bar 1")
    studio.page.mouse.move(*studio.at((6, 4)))
    expect(studio.page.locator("tr.lit td:first-child")).to_have_text(["bar 1", "bar 2", "load 0"])


def test_a_mechanism_is_explained_and_the_good_state_kept(studio):
    triangle(studio)
    studio.press("Delete")
    studio.click((6, 0))
    expect(studio.page.get_by_role("status")).to_contain_text("mechanism")
    expect(studio.page.locator("tbody tr")).to_have_count(0)
    expect(studio.page.get_by_text("Force diagram of the last good state")).to_be_visible()
    studio.press("Back to the last good state")
    assert studio.forces() == by_hand(4)


def test_a_nearly_funicular_shape_corrects_itself(studio):
    studio.example("Sketch of an arch")
    studio.press("Correct the shape")
    forces, model = studio.forces(), studio.read("live.model")
    spans = np.diff(np.array(model["nodes"])[model["bars"]], axis=1)[:, 0]
    thrusts = forces * np.abs(spans[:, 0]) / np.hypot(*spans.T)
    assert thrusts == pytest.approx(thrusts[0], rel=1e-3)
    assert thrusts[0] < 0


def test_an_independent_edge_is_chosen(studio):
    studio.example("Three-bar truss")
    studio.settled()
    studio.page.get_by_role("cell", name="bar 1", exact=True).click()
    studio.type("Prescribed force", 3)
    assert studio.forces()[1] == 3


def test_it_is_used_from_the_keyboard(studio):
    keys = studio.page.keyboard
    studio.page.get_by_label("Form diagram").focus()
    right, left, up, down = (["ArrowRight"] * 2, ["ArrowLeft"] * 2, ["ArrowUp"] * 2, ["ArrowDown"] * 2)
    for key in ["b", "Enter", *right * 2, "Enter", *left, *up, "Enter", *left, *down, "Enter", "Escape"]:
        keys.press(key)
    for key in ["p", "Enter", *right * 2, "r", "Enter", *left, *up, "l", "Enter", "v"]:
        keys.press(key)
    assert studio.forces() == by_hand(4)
    for key in ["Shift+N", "Shift+ArrowUp", "Shift+ArrowUp"]:
        keys.press(key)
    assert studio.forces() == by_hand(8)


def test_a_stale_reply_is_dropped(studio):
    triangle(studio)
    held = []
    studio.page.route("**/operations/solve", lambda route: held.append(route), times=1)
    studio.click((6, 4))
    studio.type("y", 2)
    studio.page.evaluate(
        """() => { const { live } = studio, told = live.onchange; window.seen = [];
          live.onchange = (settled) => { seen.push(live.good.model.nodes[2][1]); told(settled); }; }"""
    )
    studio.type("y", 1)
    held[0].continue_()
    assert studio.forces() == by_hand(1)
    assert set(studio.page.evaluate("seen")) == {4, 1}


def test_every_format_is_exported(studio, tmp_path):
    triangle(studio)
    for suffix in FORMATS:
        with studio.page.expect_download() as download:
            studio.page.get_by_label("Export").select_option(suffix)
        download.value.save_as(tmp_path / f"out{suffix}")
        assert (tmp_path / f"out{suffix}").stat().st_size > 50
    for suffix in (".model.json", ".3dm", ".dxf", ".ggb"):
        assert api.solve(tmp_path / f"out{suffix}").forces.tolist() == by_hand(4)
    assert ET.parse(tmp_path / "out.svg").getroot().tag.endswith("svg")


def test_names_from_a_dropped_file_stay_text(studio):
    name = "<b id=made>bold</b>"
    model = json.loads(api.example("fink").read_text()) | {"name": name, "units": {"length": "m", "force": "<i>"}}
    drop(studio, "truss.json", json.dumps(model))
    expect(studio.page.locator("h1")).to_have_text(name)
    assert studio.forces()[4] == pytest.approx(6 * ROOT2, rel=1e-4)
    studio.press("Run", "tab")
    expect(studio.page.locator(".output")).to_contain_text(name, timeout=60_000)
    expect(studio.page.locator("#made, i")).to_have_count(0)


@pytest.mark.parametrize("text", ["{", '{"nodes": [[0, 0]], "bars": [[0, 9]]}'])
def test_a_bad_file_changes_nothing(studio, text):
    triangle(studio)
    drop(studio, "broken.json", text)
    expect(studio.page.get_by_role("alert")).to_contain_text("broken.json")
    assert studio.forces() == by_hand(4)


def test_work_survives_a_restart_on_another_port(blank, home):
    process, address = serve(api.example("fink"))
    try:
        blank.visit(address)
        blank.until("live.figure")
        with blank.page.expect_response(lambda reply: "Untitled" in (reply.request.post_data or "")):
            blank.press("New")
        with blank.page.expect_response(lambda reply: "-10" in (reply.request.post_data or "") and "work" in reply.url):
            triangle(blank)
    finally:
        stop(process)
    blank.press("Minkowski", "tab")
    expect(blank.page.get_by_role("alert")).to_contain_text("Your work is kept")
    process, address = serve(api.example("fink"))
    try:
        blank.visit(address)
        blank.press("Draw", "tab")
        assert blank.forces() == by_hand(4)
    finally:
        stop(process)


def test_the_work_that_a_release_saved_opens_with_its_options(blank, home):
    saved = json.loads((Path(__file__).parents[1] / "released" / "0d80245" / "studio.json").read_text())
    saved["work"]["options"]["optimise"] = {"tension_stress": "20"}
    home.mkdir()
    (home / "studio.json").write_text(json.dumps(saved))
    process, address = serve()
    try:
        blank.visit(address)
        blank.until("live.figure")
        assert blank.forces() == pytest.approx(api.solve(saved["work"]["model"]).forces.tolist(), abs=1e-3)
        blank.press("Run", "tab")
        blank.page.get_by_label("Operation").select_option("optimise")
        expect(blank.page.get_by_label("Fy", exact=True)).to_have_value("20")
        blank.page.get_by_label("Operation").select_option("stability")
        blank.press("Run")
        expect(blank.page.get_by_text("Add “Out of plane” for the rest.")).to_be_visible(timeout=60_000)
    finally:
        stop(process)


def test_another_site_cannot_call_the_server(blank, address):
    class Empty(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

    parts = urlsplit(address)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Empty) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        blank.page.goto(f"http://127.0.0.1:{other.server_port}/")
        other.shutdown()
    call = (
        "([url, token]) => fetch(url, { headers: { Authorization: `Bearer ${token}` } }).then((r) => r.status, () => 0)"
    )
    given = [f"http://{parts.netloc}/v1/studio/start", parts.fragment.removeprefix("token=")]
    assert blank.page.evaluate(call, given) == 0
    blank.visit(address)
    assert blank.page.evaluate(call, given) == 200
    assert "token" not in blank.page.url


def test_the_page_needs_no_other_host(blank, address):
    hosts = set()
    blank.page.on("request", lambda request: hosts.add(urlsplit(request.url).netloc))
    blank.visit(address)
    assert hosts == {urlsplit(address).netloc}


def test_the_blend_and_the_steps(studio):
    triangle(studio)
    studio.press("Minkowski", "tab")
    expect(studio.page.get_by_text("its area is F L")).to_be_visible(timeout=60_000)
    canvas = studio.page.get_by_label("Minkowski sum")
    before = canvas.screenshot()
    studio.page.get_by_label("Blend").fill("0.8")
    assert canvas.screenshot() != before
    studio.press("Steps", "tab")
    first = studio.page.locator(".output img").get_attribute("alt")
    studio.press("Next")
    assert studio.page.locator(".output img").get_attribute("alt") != first


def test_a_stress_function_is_sculpted(studio):
    studio.example("Dome")
    studio.until("panes[1].solid?.name === 'Shell'")
    node, before = studio.read("[panes[0].solid.handles[0], panes[1].solid.points]")
    height = studio.read(f"panes[0].solid.points[{node}][2]")
    studio.page.get_by_label("Node", exact=True).select_option(str(node))
    studio.type("Height", 1.01 * height)
    studio.until(f"panes[0].solid.points[{node}][2] !== {height}")
    assert studio.read(f"panes[0].solid.points[{node}][2]") == pytest.approx(1.01 * height)
    assert not np.allclose(studio.read("panes[1].solid.points"), before)


def test_optimise_is_run_and_adopted(studio):
    studio.example("Lenticular truss")
    studio.press("Run")
    studio.press("Use this design")
    studio.until("live.figure && live.details")
    best = api.optimise(api.example("lenticular"))
    assert studio.read("live.details.loadPath") == pytest.approx(sum(best.load_path), rel=1e-4)


def test_a_long_run_shows_progress_and_is_cancelled(studio):
    studio.example("Bridge")
    studio.press("Run", "tab")
    studio.page.get_by_label("Generations", exact=True).fill("900")
    studio.page.get_by_role("button", name="Run").click(delay=100)
    expect(studio.page.get_by_text("Generation", exact=False).filter(has_text=" of 900")).to_be_visible(timeout=60_000)
    studio.press("Cancel")
    expect(studio.page.locator(".output")).to_contain_text("Cancelled")


def test_explore_breeds_from_clicked_parents(studio):
    studio.example("Bridge")
    studio.press("Breed")
    studio.page.locator(".output .card").nth(2).click()
    first = studio.read("work.now.model")
    studio.press("Breed")
    expect(studio.page.get_by_text("Generation 2", exact=True)).to_be_visible(timeout=60_000)
    assert np.allclose(studio.read("work.now.model.nodes"), api.explore(first, parents=[2]).nodes)


@pytest.mark.parametrize("operation", list(OPERATIONS))
def test_every_operation_draws_an_example(studio, operation):
    command = {"form": "solve"}.get(operation, operation)
    name = next(name for name, about in api.examples().items() if about.startswith(f"{command}:"))
    studio.example(json.loads(api.example(name).read_text())["name"])
    studio.press("Run", "tab")
    studio.page.get_by_label("Operation").select_option(operation)
    studio.press("Run")
    picture = studio.page.get_by_alt_text(f"The drawing of {operation}")
    expect(picture).not_to_have_js_property("naturalWidth", 0, timeout=60_000)


def test_a_bar_joins_the_nodes_that_it_passes_through_and_a_dropped_node_joins_another(studio):
    studio.press("Bar")
    studio.click((2, 0), (4, 2), (6, 0), (8, 2), (10, 0), (2, 0))
    assert studio.read("work.now.model.bars.slice(4)") == [[4, 2], [2, 0]]
    studio.press("Select")
    studio.drag((8, 2), (4, 2))
    assert studio.read("[work.now.model.nodes.length, work.now.model.bars.length]") == [4, 5]


def test_the_load_case_holds_in_every_view_and_takes_new_loads(studio):
    studio.example("Pratt roof truss")
    studio.page.get_by_label("Load case").select_option("wind")
    studio.until("live.details?.summary.includes('wind')")
    with studio.page.expect_response("**/operations/airy") as reply:
        studio.press("Minkowski", "tab")
    assert reply.value.json()["studio.minkowski"]["areas"][0] == pytest.approx(3 * -52.5)
    studio.press("Draw", "tab")
    studio.settled()
    studio.press("Load")
    studio.click((9, 0))
    assert studio.read("work.now.model.loads.at(-1).case") == "wind"


def test_sizes_that_are_set_in_run_reach_the_diagrams(studio):
    studio.example("fink_lines.obj")
    studio.press("Run", "tab")
    studio.type("Forces", "0=-4; 1=-4; 2=-4")
    studio.until("work.now.model.loads?.length === 3")
    studio.press("Draw", "tab")
    assert studio.forces()[:2] == [-6, -14]
