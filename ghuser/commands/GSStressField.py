#! python3
# venv: compas_gs
# r: compas>=2.4
"""Turn a sketch of struts and ties into a stress field that fits the concrete."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

adapter.command("GSStressField")
