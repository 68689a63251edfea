"""The operations and the classes of their results. Each operation is also a command of `compas-gs`.

>>> from compas_gs import api
>>> solution = api.solve(api.example("fink"))
>>> solution.forces[:4].round(3).tolist()
[-6.0, -14.0, -14.0, -6.0]
>>> api.stability(solution).verdict
'rigid'
"""

import importlib.util
from typing import TYPE_CHECKING

from compas_gs.batch.run import batch
from compas_gs.certificate import Check
from compas_gs.examples import example, examples
from compas_gs.methods.airy.operation import airy, polar
from compas_gs.methods.arch.operation import arch
from compas_gs.methods.editing.operation import correct, edit
from compas_gs.methods.funicular.operation import funicular
from compas_gs.methods.optimise.operation import explore, optimise
from compas_gs.methods.rankine.operation import rankine
from compas_gs.methods.shell.operation import shell
from compas_gs.methods.stability.operation import stability
from compas_gs.methods.stress_field.operation import stress_field
from compas_gs.methods.truss.operation import form, solve
from compas_gs.methods.vault.operation import vault
from compas_gs.methods.yield_lines.operation import yield_lines
from compas_gs.notes import Note
from compas_gs.operation.declare import result_type
from compas_gs.operation.result import Result
from compas_gs.operation.save import save

if TYPE_CHECKING:
    from compas_gs.methods.airy.result import Airy
    from compas_gs.methods.arch.result import Arch
    from compas_gs.methods.editing.result import Edited
    from compas_gs.methods.funicular.result import Funicular, Reactions, Resultant
    from compas_gs.methods.optimise.result import Explored, Optimised
    from compas_gs.methods.rankine.result import Rankine
    from compas_gs.methods.shell.result import Shell
    from compas_gs.methods.stability.result import Stability
    from compas_gs.methods.stress_field.result import StressField
    from compas_gs.methods.truss.result import Form, Solution
    from compas_gs.methods.vault.result import Vault
    from compas_gs.methods.yield_lines.result import YieldLines
else:
    # A result's class needs the solvers, so it is imported when it is first asked for.
    __getattr__ = result_type

__all__ = [
    "Check", "Note", "Result", "airy", "arch", "batch", "correct", "edit", "example", "examples", "explore", "form",
    "funicular", "optimise", "polar", "rankine", "save", "shell", "solve", "stability", "stress_field", "vault",
    "yield_lines",
]  # fmt: skip
if importlib.util.find_spec("compas_gs.core"):  # Rhino has no solvers.
    __all__ += [
        "Airy", "Arch", "Edited", "Explored", "Form", "Funicular", "Optimised", "Rankine", "Reactions", "Resultant",
        "Shell", "Solution", "Stability", "StressField", "Vault", "YieldLines",
    ]  # fmt: skip


def __dir__() -> list[str]:
    return __all__
