"""The studio in a real Chromium, against a real server."""

import os
import shutil
import subprocess
import sys

OFF = ("gpu", "quic", "background-networking", "component-update", "sync")
FLAGS = ["--no-first-run", *(f"--disable-{part}" for part in OFF)]
MODULES = """async () => {
  const names = ["draw/view", "draw/live", "work", "views/space"];
  window.studio = Object.assign({}, ...(await Promise.all(names.map((name) => import(`/studio/${name}.js`)))));
}"""


def launch(playwright):
    """The system's Chromium if there is one, and otherwise Playwright's."""
    found = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    return playwright.chromium.launch(executable_path=found, args=FLAGS)


def serve(*arguments):
    """A studio's process and its address."""
    command = [sys.executable, "-m", "compas_gs", "studio", "--no-browser", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    return process, process.stdout.readline().strip()


def stop(process):
    process.terminate()
    process.communicate()


class Studio:
    """Acts by mouse and keys. It reads the page's modules only to learn where things are on the screen."""

    def __init__(self, browser):
        self.page, self.errors = browser.new_page(viewport={"width": 1366, "height": 768}), []
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def visit(self, address=None):
        self.page.goto("about:blank") if address else None
        self.page.goto(address) if address else self.page.reload()
        self.page.get_by_role("tab", name="Draw").wait_for()
        self.page.evaluate(MODULES)

    def read(self, expression):
        return self.page.evaluate(
            f"() => {{ const {{ form, force, live, work, panes }} = studio; return {expression} }}"
        )

    def until(self, expression):
        self.page.evaluate(
            f"""async () => {{
              const {{ form, force, live, work, panes }} = studio;
              for (let tries = 0; !({expression}); tries++) {{
                if (tries > 3000) throw new Error(document.body.innerText);
                await new Promise((go) => setTimeout(go, 20));
              }}
              await new Promise(requestAnimationFrame);
            }}"""
        )

    def settled(self):
        self.until("!live.dragging && live.model === work.now.model && (live.figure || live.failure)")

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()

    def example(self, title):
        if not self.page.get_by_role("dialog").is_visible():
            self.press("Examples")
        opened = self.read("work.opened")
        self.page.locator(".card").filter(has=self.page.get_by_text(title, exact=True)).click()
        self.until(f"work.opened > {opened}")

    def at(self, point, pane="form"):
        (x, y), box = self.read(f"[{pane}.place({list(point)}), {pane}.canvas.getBoundingClientRect().toJSON()]")
        return box["x"] + x, box["y"] + y

    def click(self, *points, pane="form"):
        for point in points:
            self.page.mouse.click(*self.at(point, pane))

    def drag(self, start, end, pane="form", release=True):
        self.page.mouse.move(*self.at(start, pane))
        self.page.mouse.down()
        self.page.mouse.move(*self.at(end, pane), steps=5)
        if release:
            self.page.mouse.up()
            self.settled()

    def type(self, label, value):
        field = self.page.get_by_label(label, exact=True)
        field.fill(str(value))
        field.press("Enter")

    def forces(self):
        """As the member table shows them."""
        self.settled()
        cells = self.page.locator("tbody tr td:nth-child(3)").all_inner_texts()
        return [float(cell.replace("−", "-")) for cell in cells[: self.read("live.model.bars.length")]]
