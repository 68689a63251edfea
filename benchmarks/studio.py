"""One step of a drag in the studio, from the pointer's event to the frame after its forces are drawn."""

from __future__ import annotations

import json
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

from measure import ms, row
from trusses import warren

STEPS = 200
PROBE = """() => {
  const { form } = studio, paint = form.paint.bind(form);
  let start = 0, before = null;
  window.times = [];
  const begin = (event) => { [start, before] = [event.timeStamp, studio.live.figure]; };
  window.addEventListener("pointerrawupdate", begin, true);
  form.paint = (pen) => {
    paint(pen);
    if (!start || studio.live.figure === before) return;
    const [since, channel] = [start, new MessageChannel()];
    start = 0;
    channel.port1.onmessage = () => times.push(performance.now() - since);
    channel.port2.postMessage(0);
  };
}"""


def studio() -> None:
    sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
    from browser import Studio, launch, serve, stop
    from playwright.sync_api import sync_playwright

    model = warren(504)
    x, y = model["nodes"][-63]
    with tempfile.TemporaryDirectory() as home, patch.dict(os.environ, COMPAS_GS_HOME=home), sync_playwright() as tool:
        Path(home, "warren.json").write_text(json.dumps(model))
        process, address = serve(Path(home, "warren.json"))
        try:
            page = Studio(launch(tool))
            page.visit(address)
            page.until("live.figure")
            page.page.get_by_label("Grid").uncheck()
            page.drag((x, y), (x, y + 10), release=False)
            page.until("live.model !== work.now.model")
            page.page.evaluate(PROBE)
            left, top = page.at((x, y + 10))
            for step in range(STEPS):
                time.sleep(step % 17 / 1000)
                page.page.mouse.move(left, top - 1 - step % 50)
                page.until(f"times.length > {step}")
            times = sorted(duration / 1000 for duration in page.page.evaluate("times"))
        finally:
            stop(process)
    middle = statistics.median(times)
    measured = f"{ms(middle)}; nine in ten within {ms(times[9 * STEPS // 10])}"
    row(f"Studio, a drag step on {len(model['bars'])} bars", measured, "33.3 ms", middle <= 2 / 60)


SECTIONS = {"studio": studio}
