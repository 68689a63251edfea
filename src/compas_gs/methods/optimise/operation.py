"""The declarations of `optimise` and `explore`."""

# The declarations are read at run time, so the annotations are not postponed.
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Union

from compas_gs.methods.editing.operation import Fixed, Free
from compas_gs.operation.common import ParallelOptions, StructureOptions, Table, Vectors
from compas_gs.operation.declare import Part, operation
from compas_gs.operation.option import Option

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from compas_gs.methods.optimise.result import Explored, Optimised


_OUTLINE = (Part("outline", "curve", "a closed curve that the bars must stay in"),)


class RuleOptions(StructureOptions, total=False):
    fixed: Fixed
    free: Free
    along: Annotated[Vectors, Option("vectors", "Let node N move only in this direction.", "N=X,Y[,Z]")]
    outline: Annotated[
        Table, Option("rows", "A corner of an outline that the bars must stay in.", "X,Y", former="within")
    ]
    depth: Annotated[float, Option("positive", "The greatest overall depth.", "D")]
    symmetry: Annotated[str, Option("choice", "Keep it symmetric along these axes.", choices=("x", "y", "z", "xy"))]
    straight: Annotated[
        Sequence[Sequence[int]], Option("lists", "Keep these nodes in one line, from end to end.", "N,N,N")
    ]
    min_length: Annotated[float, Option("positive", "The least length of a bar.", "L")]
    fy: Annotated[float, Option("positive", "The strength of the ties.", "F", former="tension_stress")]
    fc: Annotated[float, Option("positive", "The strength of stocky struts.", "F", former="compression_stress")]
    modulus: Annotated[float, Option("positive", "Young's modulus, to weaken slender struts.", "E")]
    gyration: Annotated[float, Option("positive", "The radius of gyration of the struts.", "R")]


class OptimiseOptions(RuleOptions, total=False):
    iterations: Annotated[int, Option("whole", "The most steps. The default is 1000.", "N")]


class ExploreOptions(RuleOptions, ParallelOptions, total=False):
    generations: Annotated[int, Option("whole", "Go on until there are so many. The default is one more.", "N")]
    parents: Annotated[
        Sequence[int], Option("indices", "Breed from these designs of the shortlist, not the best three.", "N,N")
    ]
    nodes: Annotated[Vectors, Option("vectors", "Move node N of the first parent.", "N=X,Y[,Z]", "--node")]
    back: Annotated[int, Option("whole", "First go back to this generation. 0 begins again.", "G")]
    pick: Annotated[int, Option("whole", "Breed no more, and take this design of the shortlist.", "N")]
    rate: Annotated[float, Option("positive", "The size of a mutation, as a share of a typical bar (0.25).", "R")]
    size: Annotated[int, Option("whole", "How many children a generation has (60).", "N")]
    crossover: Annotated[float, Option("fraction", "The share of children with two parents (0.5).", "P")]
    shortlist: Annotated[int, Option("whole", "How many designs are shown (8).", "N")]
    seed: Annotated[int, Option("whole", "The same seed gives the same designs (0).", "N")]
    state: Annotated[
        Union[str, os.PathLike[str]],
        Option("path", "Save each generation in this .json file, and go on from it.", "FILE", local=True),
    ]


@operation(OptimiseOptions, parts=_OUTLINE)
def optimise(source: object, **options: "Unpack[OptimiseOptions]") -> "Optimised":
    """Move the free nodes to a local minimum of the load path, or of the volume.

    `source` is what `solve` takes. With a `case`, it is designed for that alone, and the others are checked.
    """
    ...


@operation(ExploreOptions, parts=_OUTLINE, steps="explore_run")
def explore(source: object, **options: "Unpack[ExploreOptions]") -> "Explored":
    """Evolve a structure, and choose the parents of each generation yourself.

    `source` is what `solve` takes. An earlier result holds the whole exploration, which then goes on.
    """
    ...
