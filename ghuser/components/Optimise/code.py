#! python3
# venv: compas_gs
# r: compas>=2.4
"""Move the free nodes to a local minimum of the load path, or of the volume."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report] = adapter.component(
    ghenv.Component,
    "Optimise",
    ["result", "report"],
    form=form,
    outline=outline,
    combinations=combinations,
    case=case,
    fixed=fixed,
    free=free,
    along=along,
    depth=depth,
    symmetry=symmetry,
    straight=straight,
    min_length=min_length,
    fy=fy,
    fc=fc,
    modulus=modulus,
    gyration=gyration,
    iterations=iterations,
    within=within,
    tension_stress=tension_stress,
    compression_stress=compression_stress,
)
