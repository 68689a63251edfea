#! python3
# venv: compas_gs
# r: compas>=2.4
"""Check a pattern of yield lines, and find the load at which the slab collapses by it."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

adapter.command("GSYieldLines")
