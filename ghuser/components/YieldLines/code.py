#! python3
# venv: compas_gs
# r: compas>=2.4
"""Check a pattern of yield lines, and find an upper bound on the collapse load of the slab."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report] = adapter.component(
    ghenv.Component,
    "YieldLines",
    ["result", "report"],
    outline=outline,
    pattern=pattern,
    simple=simple,
    clamped=clamped,
    columns=columns,
    openings=openings,
    sagging_moment=sagging_moment,
    hogging_moment=hogging_moment,
    angle=angle,
    area_load=area_load,
    point_loads=point_loads,
    line_loads=line_loads,
    optimise=optimise,
    pressure=pressure,
)
