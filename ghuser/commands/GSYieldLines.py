#! python3
# venv: compas_gs
# r: compas>=2.4
"""Check a pattern of yield lines, and find an upper bound on the collapse load of the slab."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

adapter.command("GSYieldLines")
