#! python3
# venv: compas_gs
# r: compas>=2.4
"""Bring a sketch into equilibrium by the least movement of its nodes."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report] = adapter.component(
    ghenv.Component,
    "Correct",
    ["result", "report"],
    form=form,
    combinations=combinations,
    case=case,
    fixed=fixed,
    free=free,
    along=along,
    free_loads=free_loads,
)
