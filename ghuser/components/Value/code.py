#! python3
# venv: compas_gs
# r: compas>=2.4
"""Get any entry of a result's answer."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[values] = adapter.component(
    ghenv.Component,
    "Value",
    ["values"],
    result=result,
    key=key,
)
