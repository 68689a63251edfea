#! python3
# venv: compas_gs
# r: compas>=2.4
"""Read a form diagram from a .json, .3dm, .obj, .dxf or .ggb file."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[form, nodes] = adapter.component(
    ghenv.Component,
    "Read",
    ["form", "nodes"],
    path=path,
    layers=layers,
)
