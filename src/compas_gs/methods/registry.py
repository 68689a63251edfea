"""Every operation, in the order in which the front ends list them. Importing this loads no solver."""

from compas_gs.methods.airy.operation import airy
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
from compas_gs.operation.declare import by_name

OPERATIONS = by_name(
    *(solve, form, edit, correct, airy, shell, stability, rankine),
    *(funicular, arch, vault, optimise, explore, stress_field, yield_lines),
)
