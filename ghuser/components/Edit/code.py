#! python3
# venv: compas_gs
# r: compas>=2.4
"""Change the force diagram, or set targets, and get the form."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report] = adapter.component(
    ghenv.Component,
    "Edit",
    ["result", "report"],
    form=form,
    combinations=combinations,
    case=case,
    fixed=fixed,
    free=free,
    along=along,
    free_loads=free_loads,
    points=points,
    nodes=nodes,
    target_forces=target_forces,
    lengths=lengths,
    directions=directions,
)
