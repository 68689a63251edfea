#! python3
# venv: compas_gs
# r: compas>=2.4
"""Link a 3D structure and its force cells, through 4D stress functions."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report, meshes] = adapter.component(
    ghenv.Component,
    "Rankine",
    ["result", "report", "meshes"],
    form=form,
    geometry=geometry,
    combinations=combinations,
    case=case,
    start=start,
    planarise=planarise,
    tension=tension,
    spokes=spokes,
    lifts=lifts,
    nodes=nodes,
    transform=transform,
    motion=motion,
    height=height,
    storeys=storeys,
    envelopes=envelopes,
    blend=blend,
    basis=basis,
)
