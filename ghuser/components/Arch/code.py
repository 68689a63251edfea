#! python3
# venv: compas_gs
# r: compas>=2.4
"""Find the lines of thrust in a masonry arch, and how safe it is."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report] = adapter.component(
    ghenv.Component,
    "Arch",
    ["result", "report"],
    intrados=intrados,
    extrados=extrados,
    loads=loads,
    live_loads=live_loads,
    point_loads=point_loads,
    line_loads=line_loads,
    area_loads=area_loads,
    load_kind=load_kind,
    scale=scale,
    preset=preset,
    span=span,
    rise=rise,
    thickness=thickness,
    voussoirs=voussoirs,
    unit_weight=unit_weight,
    width=width,
    fill=fill,
    friction=friction,
    pier=pier,
    tie=tie,
    tilt=tilt,
    depth=depth,
)
