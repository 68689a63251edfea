#! python3
# venv: compas_gs
# r: compas>=2.4
"""Build a Gaussian vault and check it, or find the buckling load of a parabolic arch."""

import sys

CLIENT = "{{client}}"
if CLIENT not in sys.path:
    sys.path.append(CLIENT)

from compas_gs.rhino import adapter

[result, report] = adapter.component(
    ghenv.Component,
    "Vault",
    ["result", "report"],
    span=span,
    rise=rise,
    ends=ends,
    stiffness=stiffness,
    width=width,
    thickness=thickness,
    wave=wave,
    crown=crown,
    modulus=modulus,
    fc=fc,
    area_load=area_load,
    unit_weight=unit_weight,
    wind=wind,
    strength=strength,
    load=load,
)
