#! python3
# venv: compas_gs
# r: compas>=2.4
"""Link a form, its force diagram and their two Airy polyhedra."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report, meshes] = adapter.component(
    ghenv.Component,
    "Airy",
    ["result", "report", "meshes"],
    form=form,
    geometry=geometry,
    combinations=combinations,
    case=case,
    start=start,
    lifts=lifts,
    transform=transform,
    polarity=polarity,
    quadric=quadric,
    blend=blend,
    basis=basis,
)
