"""The operations. Each is a function here and a command of `compas-gs`.

>>> from compas_gs import api
>>> solution = api.solve(api.example("fink"))
>>> solution.forces[:4].round(3).tolist()
[-6.0, -14.0, -14.0, -6.0]
"""

from compas_gs.api._batch import batch
from compas_gs.api._concrete import stress_field, yield_lines
from compas_gs.api._design import airy, correct, edit, polar, shell
from compas_gs.api._economy import explore, optimise
from compas_gs.api._examples import example, examples
from compas_gs.api._funiculars import arch, funicular, vault
from compas_gs.api._kinematics import stability
from compas_gs.api._operations import form, solve
from compas_gs.api._output import save
from compas_gs.api._space import rankine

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
