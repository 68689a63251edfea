"""The declarations of `solve` and `form`. Each imports its solver only when it runs."""

# The declarations are read at run time, so the annotations are not postponed.
from typing import TYPE_CHECKING, Annotated

from compas_gs.operation.common import READING, ReadingOptions, StructureOptions
from compas_gs.operation.declare import operation, options_of
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.truss.result import Form, Solution


class SolveOptions(StructureOptions, total=False):
    maxwell: Annotated[bool, Option("flag", "Give Maxwell's perpendicular force diagram, not Cremona's parallel one.")]
    basis: Annotated[bool, Option("flag", "Add a basis of the self-stresses, and the independent edges at any size.")]
    labels: Annotated[
        str, Option("choice", "What bars are labelled with in pictures.", choices=("numbers", "forces", "none"))
    ]
    force_scale: Annotated[float, Option("positive", "Force per unit of length of the diagram in Rhino.", "S")]


SHOWING = tuple(option for option in options_of(SolveOptions) if option not in READING)
"""The options that choose what is shown. A document remembers them."""


@operation(SolveOptions)
def solve(source: object, **options: "Unpack[SolveOptions]") -> "Solution":
    """Find the forces in a structure, and its force diagram.

    `source` is the path of a model, a drawing or a saved answer; a dict in the model format; COMPAS objects; or a
    result that holds a structure.

    Raises `InputError` if the source cannot be read, and `EquilibriumError` if its forces cannot be balanced.

    >>> roof = {
    ...     "nodes": [[0, 0], [8, 0], [4, 3]],
    ...     "bars": [[0, 1], [1, 2], [2, 0]],
    ...     "supports": [{"node": 0, "type": "pin"}, {"node": 1, "type": "roller", "direction": [0, 1]}],
    ...     "loads": [{"node": 2, "force": [0, -12]}],
    ... }
    >>> solve(roof).forces.round(9).tolist()
    [8.0, -10.0, -10.0]
    """
    ...


@operation(ReadingOptions)
def form(source: object, **options: "Unpack[ReadingOptions]") -> "Form":
    """Read a drawing into a model, without solving it.

    `source` is what `solve` takes. It needs no equilibrium, so supports and loads may still be missing.
    """
    ...
