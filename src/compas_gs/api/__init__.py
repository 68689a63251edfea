"""The operations. Each is a function here and a command of `compas-gs`.

>>> from compas_gs import api
>>> solution = api.solve(api.example("fink"))
>>> solution.forces[:4].round(3).tolist()
[-6.0, -14.0, -14.0, -6.0]
"""

from compas_gs.batch.run import batch
from compas_gs.examples import example, examples
from compas_gs.methods.airy.operation import airy, correct, edit, polar, shell
from compas_gs.methods.funicular.operation import arch, funicular, vault
from compas_gs.methods.optimise.operation import explore, optimise
from compas_gs.methods.rankine.operation import rankine
from compas_gs.methods.stability.operation import stability
from compas_gs.methods.stress_field.operation import stress_field, yield_lines
from compas_gs.methods.truss.operation import form, solve
from compas_gs.operation.output import save

__all__ = [
    "airy",
    "arch",
    "batch",
    "correct",
    "edit",
    "example",
    "examples",
    "explore",
    "form",
    "funicular",
    "optimise",
    "polar",
    "rankine",
    "save",
    "shell",
    "solve",
    "stability",
    "stress_field",
    "vault",
    "yield_lines",
]
