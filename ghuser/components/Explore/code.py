#! python3
# venv: compas_gs
# r: compas>=2.4
"""Evolve a structure, and choose the parents of each generation yourself."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report] = adapter.component(
    ghenv.Component,
    "Explore",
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
    generations=generations,
    parents=parents,
    nodes=nodes,
    back=back,
    pick=pick,
    rate=rate,
    size=size,
    crossover=crossover,
    shortlist=shortlist,
    seed=seed,
    within=within,
    tension_stress=tension_stress,
    compression_stress=compression_stress,
)
