"""Installs the package as a user would, in a clean environment outside the checkout, and tries each way in.

python .ci/check_install.py [wheel | git]

`git` installs the last commit from a local git URL. The environment has the Python that runs this script.
"""

from __future__ import annotations

import http.client
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).resolve().parents[1]
PROXY = """
from compas_gs import api
from compas_gs.proxy import Proxy
with Proxy() as proxy:
    print(round(proxy.solve(api.example("fink")).forces[1], 6))
"""


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def install(how: str, folder: Path) -> Path:
    """Returns the environment's folder of programs."""
    venv.create(folder / "env", with_pip=True)
    programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    pip = programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"
    if how == "wheel":
        # A copy has no leftovers of an earlier build.
        left_out = shutil.ignore_patterns(".*", "build", "node_modules", "*.egg-info", "__pycache__")
        run(*pip, "wheel", "--no-deps", shutil.copytree(ROOT, folder / "source", ignore=left_out))
        shutil.rmtree(folder / "source")
    source = next(folder.glob("*.whl")) if how == "wheel" else f"git+{ROOT.as_uri()}"
    run(*pip, "install", "--prefer-binary", "--no-compile", source)
    return programs


def check_studio(program: Path) -> None:
    """Every file of the page is served, and so is the gallery."""
    with subprocess.Popen([program, "studio", "--no-browser"], stdout=subprocess.PIPE, text=True) as process:
        try:
            address = urlsplit(process.stdout.readline().strip())
            connection = http.client.HTTPConnection(address.netloc, timeout=60)

            def get(route: str) -> bytes:
                connection.request(
                    "GET", route, headers={"Authorization": address.fragment.replace("token=", "Bearer ")}
                )
                return connection.getresponse().read()

            page = ROOT / "src" / "compas_gs" / "studio"
            for path in page.rglob("*"):
                if path.suffix in (".js", ".css", ".svg"):
                    assert get(f"/studio/{path.relative_to(page).as_posix()}") == path.read_bytes(), path
            assert b"app.js" in get("/")
            assert json.loads(get("/v1/studio/start"))["examples"]
        finally:
            process.terminate()


def check(programs: Path) -> None:
    program = programs / "compas-gs"
    run(program, "example", "warren")
    answer = json.loads(run(program, "solve", "warren.3dm", "--json", "-o", "a.png", "-o", "a.dxf", "-o", "a.3dm"))
    assert [round(reaction["force"][1], 6) for reaction in answer["reactions"]] == [32.5, 47.5]
    try:
        assert run(programs / "python", "-c", PROXY).strip() == "-14.0"
        run(program, "install", "--target", "rhino")
        assert len(list(Path("rhino").rglob("*.ghuser"))) == len(
            list((ROOT / "ghuser" / "components").rglob("metadata.json"))
        )
        assert len(re.findall(r"(?m)^ok\b", run(program, "doctor", "--target", "rhino"))) == 3
    finally:
        run(program, "serve", "--stop")
    check_studio(program)


def main(how: str = "wheel") -> None:
    with tempfile.TemporaryDirectory() as name:
        os.environ.pop("PYTHONPATH", None)
        os.environ["COMPAS_GS_HOME"] = str(Path(name, "home"))
        os.chdir(name)
        check(install(how, Path(name)))
        os.chdir(ROOT)
    print(f"The install from {how} works on Python {sys.version.split()[0]}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
