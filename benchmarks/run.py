"""Measures the speed targets and prints a Markdown table.

python benchmarks/run.py [SECTION ...]
"""

from __future__ import annotations

import os
import platform
import sys
from importlib.metadata import version

import concrete
import design
import optimise
import proxy
import rankine
import solve
import stability
import startup
import studio

SECTIONS = {
    **solve.SECTIONS,
    **design.SECTIONS,
    **stability.SECTIONS,
    **rankine.SECTIONS,
    **optimise.SECTIONS,
    **concrete.SECTIONS,
    **proxy.SECTIONS,
    **studio.SECTIONS,
    **startup.SECTIONS,
}

if __name__ == "__main__":
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "compas", "compas_ags", "compas_fd", "anastruct")
    )
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(f"{packages}\n\n| Measure | Result | Target | |\n| --- | --- | --- | --- |")
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()
