#! python3
# venv: compas_gs
# r: compas>=2.4
"""Build a Gaussian vault and check it, or find the buckling load of a parabolic arch."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

adapter.command("GSVault")
