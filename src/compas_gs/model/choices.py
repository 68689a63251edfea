"""What the user says on top of a file: the options that change the model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from compas_gs.errors import InputError
from compas_gs.model.model import Model, Prescribed
from compas_gs.model.parse import check_combinations, check_geometry
from compas_gs.plain import Json


@dataclass(frozen=True)
class Choices:
    """`forces` and `force_densities` are by line number in a drawing, and by bar in a model."""

    layers: Sequence[str] = ()
    forces: Mapping[int, float] = field(default_factory=dict)
    force_densities: Mapping[int, float] = field(default_factory=dict)
    all_pieces: bool = False
    scale: float | None = None
    tolerance: float | None = None
    bar_forces: Mapping[int, float] = field(default_factory=dict)
    combinations: Mapping[str, dict[str, float]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for number in self.forces.keys() & self.force_densities.keys():
            raise InputError("invalid_option", f"Edge {number} is given both a force and a force density. Keep one.")

    @classmethod
    def among(cls, options: Mapping[str, Json]) -> Choices:
        """Those among an operation's options."""
        return cls(**{name: options[name] for name in options.keys() & cls.__annotations__})

    def after_reading(self) -> Choices:
        """The choices that are left once a drawing has become a model."""
        return Choices(bar_forces=self.bar_forces, combinations=self.combinations)


def apply_to_model(model: Model, choices: Choices) -> Model:
    """The model with the user's prescribed forces, tolerance and combinations, which win over its own."""
    if choices.layers or choices.scale is not None:
        raise InputError("invalid_option", "`layers` and `scale` are for the lines of a drawing. Leave them out.")
    for bar in choices.bar_forces.keys() & (choices.forces.keys() | choices.force_densities.keys()):
        raise InputError("invalid_option", f"The force in bar {bar} is given twice, once by `bar_forces`. Keep one.")
    chosen = [Prescribed(bar, force) for bar, force in {**choices.forces, **choices.bar_forces}.items()]
    chosen += [Prescribed(bar, None, density) for bar, density in choices.force_densities.items()]
    for item in chosen:
        if item.bar >= len(model.bars):
            numbered = f"the bars are numbered 0 to {len(model.bars) - 1}"
            raise InputError("bad_index", f"A force is set for bar {item.bar}, but {numbered}.")
    if chosen:
        model = replace(model, prescribed=tuple({item.bar: item for item in (*model.prescribed, *chosen)}.values()))
    if choices.tolerance is not None:
        model = replace(model, tolerance=choices.tolerance)
        check_geometry(model)
    if choices.combinations:
        own = {name: factors for name, factors in model.combinations.items() if name not in choices.combinations}
        model = replace(model, combinations={**choices.combinations, **own})
        check_combinations(model)
    return model
