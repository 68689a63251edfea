"""Sets up compas_gs in this clone, in an environment of its own, and runs something there.

python bootstrap.py solve data/warren.3dm -o warren.svg    any compas-gs command
python bootstrap.py test [PYTEST ARGUMENTS]                the tests
python bootstrap.py lint                                   linters, type checkers and the import layering
python bootstrap.py benchmark [SECTION ...]                the speed targets
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / f".venv-{sys.version_info.major}.{sys.version_info.minor}"
STUBS = ("rhino-stubs-typed==8.20.25157", "grasshopper-stubs-typed==8.20.25157", "compas>=2.4,<3")


def environment(home: Path, name: str, *requirements: str) -> Path:
    """The interpreter of an environment that has the requirements. They are installed again when they may differ."""
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = home / f"{name}.stamp"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + repr(requirements).encode()).hexdigest()
    if not (stamp.exists() and stamp.read_text() == wanted):
        print(f"Setting up {home.name}. This takes a minute or two, once.", file=sys.stderr, flush=True)
        if not (home / "ready").exists():
            venv.create(home, with_pip=True, symlinks=os.name != "nt")
            (home / "ready").touch()
        pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary"]
        for arguments in (["pip>=23"], requirements):
            subprocess.run([*pip, *arguments], check=True, stdout=sys.stderr)
        stamp.write_text(wanted)
    return python


def project(extra: str = "") -> Path:
    return environment(HOME, extra or "run", "--editable", f"{ROOT}[{extra}]" if extra else str(ROOT))


def commands(arguments: list[str]) -> tuple[list[list[str | Path]], Path | None]:
    """What to run, and in which folder."""
    task, rest = arguments[:1], arguments[1:]
    if task == ["test"]:
        return [[project("test"), "-m", "pytest", *rest]], ROOT
    if task == ["benchmark"]:
        return [[project("benchmark"), "benchmarks/run.py", *rest]], ROOT
    if task == ["lint"]:
        npm = shutil.which("npm") or sys.exit("Checking the studio's page needs Node.js. Install it.")
        # Where Rhino can be imported, compas believes that it runs inside it, so the stubs live apart.
        python, stubs = project("lint"), environment(ROOT / ".venv-stubs", "stubs", *STUBS)
        return [
            [python, "-m", "ruff", "check", "."],
            [python, "-m", "ruff", "format", "--check", "."],
            [python, "-m", "pyright", "--pythonpath", python],
            [python, "-m", "pyright", "--pythonpath", stubs, "--project", "pyright-rhino.json"],
            [python.with_name("lint-imports")],
            [npm, "install", "--silent", "--no-package-lock", "--no-audit", "--no-fund"],
            [npm, "run", "--silent", "check"],
        ], ROOT
    return [[project(), "-m", "compas_gs", *arguments]], None


def main() -> int:
    if sys.version_info < (3, 9):  # noqa: UP036
        sys.exit("compas_gs needs Python 3.9 or later.")
    try:
        steps, folder = commands(sys.argv[1:])
    except subprocess.CalledProcessError:
        sys.exit("Setting up failed, for the reason above. Check the network connection, then try again.")
    return max(abs(subprocess.run(step, cwd=folder).returncode) for step in steps)


if __name__ == "__main__":
    sys.exit(main())
