#! python3
# venv: compas_gs
# r: compas>=2.4
"""Find a funicular through points, the reactions of a beam, or the resultant of forces."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report] = adapter.component(
    ghenv.Component,
    "Funicular",
    ["result", "report"],
    loads=loads,
    live_loads=live_loads,
    points=points,
    outline=outline,
    supports=supports,
    fixed_ends=fixed_ends,
    hinges=hinges,
    axis=axis,
    point_loads=point_loads,
    line_loads=line_loads,
    area_loads=area_loads,
    load_kind=load_kind,
    scale=scale,
    factors=factors,
    self_weight=self_weight,
    through=through,
    pole=pole,
    thrust=thrust,
    rise=rise,
    first_tangent=first_tangent,
    last_tangent=last_tangent,
    largest_force=largest_force,
    length=length,
    tension=tension,
    rises=rises,
    segments=segments,
    cover=cover,
    frame=frame,
    hanging=hanging,
)
