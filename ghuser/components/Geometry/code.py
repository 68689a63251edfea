#! python3
# venv: compas_gs
# r: compas>=2.4
"""Get what a result draws, to bake or to build on."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[curves, colours, layers, points, meshes] = adapter.component(
    ghenv.Component,
    "Geometry",
    ["curves", "colours", "layers", "points", "meshes"],
    result=result,
    layer=layer,
)
