"""Takes the manual's picture of the studio.

python examples/make_screenshot.py
"""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from compas_gs import api

ROOT = Path(__file__).resolve().parents[1]

if __name__ == "__main__":
    sys.path.append(str(ROOT / "tests"))
    from browser import Studio, launch, serve, stop

    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        os.environ["COMPAS_GS_HOME"] = home
        process, address = serve(api.example("warren"))
        try:
            studio = Studio(launch(playwright))
            studio.visit(address)
            studio.until("live.figure")
            studio.click((6, 3))
            studio.page.get_by_label("x", exact=True).wait_for()
            studio.page.screenshot(path=ROOT / "docs" / "pictures" / "studio.png")
        finally:
            stop(process)
