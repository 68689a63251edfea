#! python3
# venv: compas_gs
# r: compas>=2.4
"""Find a funicular through points, the reactions of a beam, or the resultant of forces."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

adapter.command("GSFunicular")
