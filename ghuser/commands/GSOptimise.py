#! python3
# venv: compas_gs
# r: compas>=2.4
"""Move the free nodes to a local minimum of the load path, or of the volume."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

adapter.command("GSOptimise")
