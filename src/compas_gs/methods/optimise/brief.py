"""What `optimise` and `explore` share: the model with its rules, and a design as a solution."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from compas_gs import wording
from compas_gs.errors import InputError
from compas_gs.io.sources import Loaded, load_with_parts
from compas_gs.legacy.result import Settings
from compas_gs.legacy.study import chosen
from compas_gs.methods.optimise.search import Design, Space
from compas_gs.model.choices import Choices
from compas_gs.model.model import Model
from compas_gs.model.parse import parse_model, require_index
from compas_gs.model.schema import DesignEntry
from compas_gs.notes import Note
from compas_gs.planar.figure import Spaces
from compas_gs.sketch.outlines import OUTLINE_LAYERS, outline_of
from compas_gs.statics.analysis import Analysis, load_states
from compas_gs.statics.independent import holding
from compas_gs.statics.state import checked_state

_READING = ("forces", "layers", "scale", "tolerance", "combinations")


class Brief(NamedTuple):
    """The model has `free`, and its rules under `design`."""

    loaded: Loaded
    case: str | None

    @property
    def cases(self) -> dict[str, dict[str, float] | None]:
        """Those that are designed for: the one named, else the combinations, else every case and their sum."""
        model = self.loaded.model
        return dict(model.combinations) if model.combinations and self.case is None else load_states(model, self.case)

    def space(self) -> Space:
        with self.loaded.explaining():
            return Space(self.loaded.model, self.loaded.model.others.get("design", {}), list(self.cases.values()))

    def solved(self, design: Design, **others: Any) -> tuple[Loaded, Settings, Analysis, Spaces | None]:
        """What a `Solution` is made from."""
        model, notes = self.loaded.model, list(self.loaded.notes)
        model = replace(model, nodes=design.nodes, others={**model.others, **others})
        state = checked_state(model, design.forces[0], next(iter(self.cases.values())))
        if state.structure.system(state.unknown).self_stresses:
            if len(load_states(model, None)) == 1:
                model = holding(model, design.forces[0])
                how = "The best one was chosen, and is prescribed in the model."
            else:
                how = "The best one was chosen for each case, which needs ductile bars. solve gives the elastic forces."
            notes.append(Note("warning", f"The structure has a self-stress. {how}"))
        states = {
            name: checked_state(model, forces, factors)
            for (name, factors), forces in zip(self.cases.items(), design.forces)
        }
        structure = next(iter(states.values())).structure
        loaded, spaces = (
            replace(self.loaded, model=model, notes=notes),
            Spaces(structure) if model.dimension == 2 else None,
        )
        return loaded, Settings(self.case), Analysis(structure, self.case, False, states), spaces


def read_model(options: Mapping[str, Any]) -> Loaded:
    choices = Choices(**chosen({key: options[key] for key in _READING}))
    loaded, drawn = load_with_parts(options["source"], vars(choices), OUTLINE_LAYERS)
    if not drawn.items:
        return loaded
    model = loaded.model
    outer, holes = outline_of(drawn, model)
    within = [corner for ring in (outer, *holes) for corner in (*ring, ring[0])] if holes else outer
    design = {**model.others.get("design", {}), "within": within}
    return replace(loaded, model=replace(model, others={**model.others, "design": design}))


def read_brief(options: Mapping[str, Any], loaded: Loaded | None = None) -> Brief:
    loaded = loaded or read_model(options)
    model, notes = loaded.model, list(loaded.notes)
    design = {**model.others.get("design", {}), **chosen({key: options[key] for key in DesignEntry.__annotations__})}
    others = {key: value for key, value in model.others.items() if key in ("exploration", "faces")}
    others.update(free=_free(model, options, notes), **({"design": design} if design else {}))
    if model.prescribed:
        notes.append(Note("info", "The prescribed forces are set aside, since the forces are chosen here."))
    model = replace(model, prescribed=(), others=others)
    parse_model(model.to_dict())
    case = options["case"] or loaded.options.get("case")
    names = {name.lower(): name for name in (*model.cases, *model.combinations)}
    return Brief(
        replace(loaded, model=model, notes=notes),
        case and (case if case in names.values() else names.get(case.lower(), case)),
    )


def _free(model: Model, options: Mapping[str, Any], notes: list[Note]) -> list[dict[str, Any]]:
    count, along = len(model.nodes), options["along"] or {}
    if "free" in model.others or options["free"] or along:
        # An editor marks the freedom that a loaded node has only by the default of `edit`.
        entries = {entry["node"]: entry for entry in model.others.get("free", []) if not entry.get("edit_only")}
    else:
        held = {entry.node for entry in (*model.loads, *model.supports)}.union(options["fixed"])
        entries = {node: {"node": node} for node in range(count) if node not in held}
        which = f"No node is said to be free, so those without load or support are: {wording.series(entries)}."
        notes.append(Note("info", which))
    entries.update({node: {"node": require_index(node, count, "node")} for node in options["free"]})
    for key, way in along.items():
        node = require_index(key, count, "node")
        if len(way) != model.dimension or not any(way):
            raise InputError(
                "invalid_option", f"The direction for node {node} needs {model.dimension} numbers, not all zero."
            )
        entries[node] = {"node": node, "along": way}
    for node in options["fixed"]:
        entries.pop(require_index(node, count, "node"), None)
    return [entries[node] for node in sorted(entries)]
