#! python3
# venv: compas_gs
# r: compas>=2.4
"""Turn a sketch of struts and ties into a stress field that fits the concrete."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report] = adapter.component(
    ghenv.Component,
    "StressField",
    ["result", "report"],
    form=form,
    outline=outline,
    openings=openings,
    combinations=combinations,
    case=case,
    thickness=thickness,
    fc=fc,
    fy=fy,
    cover=cover,
    line_loads=line_loads,
    reinforcement=reinforcement,
    hangers=hangers,
    plates=plates,
    friction=friction,
)
