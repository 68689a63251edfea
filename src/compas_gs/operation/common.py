"""The options that several methods share, above all those with which a structure is read."""

# The declarations are read at run time, so the annotations are not postponed.
from collections.abc import Mapping, Sequence
from typing import Annotated, TypedDict, Union

from compas_gs.operation.declare import Operation, options_of
from compas_gs.operation.option import Option

Numbers = Mapping[int, float]
Vectors = Mapping[Union[int, str], Sequence[float]]
Table = Sequence[Sequence[float]]

Scale = Annotated[float, Option("positive", "Size drawn loads by their lines: force per unit of length.", "S")]
Tolerance = Annotated[float, Option("positive", "How exactly the nodes were drawn, as a length.", "T")]


class ReadingOptions(TypedDict, total=False):
    """The options that change the model. `model.choices` applies them."""

    forces: Annotated[
        Numbers, Option("numbers", "Prescribe the force in line I of a drawing, or bar I of a model.", "I=F", "--set")
    ]
    force_densities: Annotated[
        Numbers, Option("numbers", "The same by force density: force over length.", "I=Q", "--density")
    ]
    bar_forces: Annotated[
        Numbers, Option("numbers", "Prescribe the force in bar B, as the answer numbers it.", "B=F", "--bar")
    ]
    layers: Annotated[
        Sequence[str], Option("texts", "Read the structure from this layer and its sublayers.", "NAME", "--layer")
    ]
    all_pieces: Annotated[bool, Option("flag", "Keep every separate piece of a drawing, also without loads.")]
    scale: Scale
    tolerance: Tolerance
    combinations: Annotated[
        Mapping[str, Mapping[str, float]],
        Option("combinations", "Add a factored combination of load cases.", "NAME=SUM", "--combination"),
    ]


class StructureOptions(ReadingOptions, total=False):
    """Those of an operation that takes a structure under its loads."""

    case: Annotated[str, Option("text", "Take only this load case or combination.", "NAME")]


class ParallelOptions(TypedDict, total=False):
    workers: Annotated[int, Option("whole", "How many processes to use. The default is all cores.", "N", local=True)]
    scheduler: Annotated[str, Option("text", "Use the Dask cluster at this address.", "ADDRESS", local=True)]


READING = options_of(ReadingOptions)


def is_for_reading(option: Option, operation: Operation) -> bool:
    """Whether a front end that reads the drawing once, for all operations, asks for it there."""
    return option in READING and not (operation.standalone and option.name == "scale")
