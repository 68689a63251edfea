#! python3
# venv: compas_gs
# r: compas>=2.4
"""Find the lines of thrust in a masonry arch, and how safe it is."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

adapter.command("GSArch")
