"""The operations. Each is a function here and a command of `compas-gs`.

>>> from compas_gs import api
>>> solution = api.solve(api.example("fink"))
>>> solution.forces[:4].round(3).tolist()
[-6.0, -14.0, -14.0, -6.0]
"""

from compas_gs.api._batch import batch
from compas_gs.api._concrete.declare import stress_field, yield_lines
from compas_gs.api._design.declare import airy, correct, edit, polar, shell
from compas_gs.api._examples import example, examples
from compas_gs.api._funicular.declare import arch, funicular, vault
from compas_gs.api._optimise.declare import explore, optimise
from compas_gs.api._output import save
from compas_gs.api._rankine.declare import rankine
from compas_gs.api._solve.declare import form, solve
from compas_gs.api._stability.declare import stability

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
