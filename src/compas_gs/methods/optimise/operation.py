"""The declarations of `optimise` and `explore`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from compas_gs.methods.truss.operation import READING
from compas_gs.operation.declare import Option, Part, operation

if TYPE_CHECKING:
    from compas_gs.methods.optimise.explored import Explored
    from compas_gs.methods.optimise.result import Optimised

Vectors = Mapping[Any, Sequence[float]]

WORKERS = Option(
    "workers", "whole", "--workers", "How many processes to use. The default is all cores.", "N", local=True
)
SCHEDULER = Option("scheduler", "text", "--scheduler", "Use the Dask cluster at this address.", "ADDRESS", local=True)
_RULES = (
    *(option for option in READING if option.name in ("forces", "layers", "scale", "tolerance", "combinations")),
    Option("case", "text", "--case", "Design for this load case alone, and check the others.", "NAME"),
    Option("fixed", "indices", "--fix", "Keep these nodes where they are.", "N,N"),
    Option("free", "indices", "--free", "Let these nodes move in any direction.", "N,N"),
    Option("along", "vectors", "--along", "Let node N move only in this direction.", "N=X,Y[,Z]"),
    Option("within", "rows", "--within", "A corner of an outline that the bars must stay in.", "X,Y"),
    Option("depth", "positive", "--depth", "The greatest overall depth.", "D"),
    Option("symmetry", "choice", "--symmetry", "Keep it symmetric along these axes.", choices=("x", "y", "z", "xy")),
    Option("straight", "lists", "--straight", "Keep these nodes in one line, from end to end.", "N,N,N"),
    Option("min_length", "positive", "--min-length", "The least length of a bar.", "L"),
    Option("tension_stress", "positive", "--tension-stress", "The stress that ties may take.", "S"),
    Option("compression_stress", "positive", "--compression-stress", "The stress that stocky struts may take.", "S"),
    Option("modulus", "positive", "--modulus", "Young's modulus, to weaken slender struts.", "E"),
    Option("gyration", "positive", "--gyration", "The radius of gyration of the struts.", "R"),
)
_OUTLINE = (Part("outline", "curve", "a closed curve that the bars must stay in"),)


@operation(
    *_RULES, Option("iterations", "whole", "--iterations", "The most steps. The default is 1000.", "N"), parts=_OUTLINE
)
def optimise(
    source: Any,
    *,
    forces: Mapping[int, float] | None = None,
    layers: Sequence[str] | None = None,
    scale: float | None = None,
    tolerance: float | None = None,
    combinations: Mapping[str, Any] | None = None,
    case: str | None = None,
    fixed: Sequence[int] = (),
    free: Sequence[int] = (),
    along: Vectors | None = None,
    within: Sequence[Sequence[float]] | None = None,
    depth: float | None = None,
    symmetry: str | None = None,
    straight: Sequence[Sequence[int]] | None = None,
    min_length: float | None = None,
    tension_stress: float | None = None,
    compression_stress: float | None = None,
    modulus: float | None = None,
    gyration: float | None = None,
    iterations: int = 1000,
) -> Optimised:
    """Move the free nodes to a local minimum of the load path, or of the volume."""
    options = dict(locals())
    from compas_gs.methods.optimise.brief import read_brief
    from compas_gs.methods.optimise.result import Optimised

    return Optimised(read_brief(options), iterations)


@operation(
    *_RULES,
    Option("generations", "whole", "--generations", "Go on until there are so many. The default is one more.", "N"),
    Option("parents", "indices", "--parents", "Breed from these designs of the shortlist, not the best three.", "N,N"),
    Option("nodes", "vectors", "--node", "Move node N of the first parent.", "N=X,Y[,Z]"),
    Option("back", "whole", "--back", "First go back to this generation. 0 begins again.", "G"),
    Option("pick", "whole", "--pick", "Breed no more, and take this design of the shortlist.", "N"),
    Option("rate", "positive", "--rate", "The size of a mutation, as a share of a typical bar (0.25).", "R"),
    Option("size", "whole", "--size", "How many children a generation has (60).", "N"),
    Option("crossover", "fraction", "--crossover", "The share of children with two parents (0.5).", "P"),
    Option("shortlist", "whole", "--shortlist", "How many designs are shown (8).", "N"),
    Option("seed", "whole", "--seed", "The same seed gives the same designs (0).", "N"),
    Option(
        "state", "path", "--state", "Save each generation in this .json file, and go on from it.", "FILE", local=True
    ),
    WORKERS,
    SCHEDULER,
    parts=_OUTLINE,
)
def explore(
    source: Any,
    *,
    forces: Mapping[int, float] | None = None,
    layers: Sequence[str] | None = None,
    scale: float | None = None,
    tolerance: float | None = None,
    combinations: Mapping[str, Any] | None = None,
    case: str | None = None,
    fixed: Sequence[int] = (),
    free: Sequence[int] = (),
    along: Vectors | None = None,
    within: Sequence[Sequence[float]] | None = None,
    depth: float | None = None,
    symmetry: str | None = None,
    straight: Sequence[Sequence[int]] | None = None,
    min_length: float | None = None,
    tension_stress: float | None = None,
    compression_stress: float | None = None,
    modulus: float | None = None,
    gyration: float | None = None,
    generations: int | None = None,
    parents: Sequence[int] = (),
    nodes: Vectors | None = None,
    back: int | None = None,
    pick: int | None = None,
    rate: float | None = None,
    size: int | None = None,
    crossover: float | None = None,
    shortlist: int | None = None,
    seed: int | None = None,
    state: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Explored:
    """Evolve a structure, and choose the parents of each generation yourself.

    The result's `model` holds the whole exploration, so it is the source from which to go on.
    """
    options = dict(locals())
    from compas_gs.methods.optimise.explore_run import run_explore

    return run_explore(options)
