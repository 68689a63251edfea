#! python3
# venv: compas_gs
# r: compas>=2.4
"""Evolve a structure, and choose the parents of each generation yourself."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

adapter.command("GSExplore")
