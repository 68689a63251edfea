"""What `optimise` and `explore` share: the model with its rules, and a design as a solution."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple, cast

from compas_gs import wording
from compas_gs.errors import InputError
from compas_gs.io.sources import Loaded, load_with_parts
from compas_gs.methods.optimise.operation import RuleOptions
from compas_gs.methods.optimise.search import Design, Space
from compas_gs.methods.truss.result import Settings, figure_of
from compas_gs.model.model import Model
from compas_gs.model.parse import parse_model, require_index
from compas_gs.model.schema import DesignEntry, FreeEntry, MethodKeys
from compas_gs.model.validate import as_saved, listed_names
from compas_gs.notes import Note
from compas_gs.planar.figure import ForceFigure
from compas_gs.sketch.parts import OUTLINE_LAYERS, outline_of
from compas_gs.statics.analysis import Analysis, load_states
from compas_gs.statics.independent import holding
from compas_gs.statics.state import checked_state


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

    def solved(self, design: Design) -> tuple[Loaded, Settings, Analysis, ForceFigure | None]:
        """The fields of a `Solution`."""
        model, notes = replace(self.loaded.model, nodes=design.nodes), list(self.loaded.notes)
        state = checked_state(model, design.forces[0], next(iter(self.cases.values())))
        if state.structure.system(state.unknown).self_stresses:
            if len(load_states(model, None)) == 1:
                model = holding(model, design.forces[0])
                how = "The best one was chosen, and is prescribed in the model."
            else:
                how = "The best one was chosen for each case, which needs ductile bars. solve gives the elastic forces."
            notes.append(Note("warning", "self_stress_chosen", f"The structure has a self-stress. {how}"))
        cases = zip(self.cases.items(), design.forces)
        states = {name: checked_state(model, forces, factors) for (name, factors), forces in cases}
        analysis = Analysis(next(iter(states.values())).structure, self.case, False, states)
        settings = Settings(self.case)
        return replace(self.loaded, model=model, notes=notes), settings, analysis, figure_of(analysis.state, settings)


def read_model(source: object, options: RuleOptions) -> Loaded:
    """The model of a source, with any outline and openings that its drawing has."""
    loaded, drawn = load_with_parts(source, options, OUTLINE_LAYERS)
    if not drawn.items:
        return loaded
    model = loaded.model
    outer, openings = outline_of(drawn, model)
    outline = [corner for ring in (outer, *openings) for corner in (*ring, ring[0])] if openings else outer
    design: DesignEntry = {**model.others.get("design", {}), "within": outline}
    return replace(loaded, model=replace(model, others={**model.others, "design": design}))


def brief_of(loaded: Loaded, options: RuleOptions, case: str | None) -> Brief:
    """The model with the rules among the options put in. Without a `case`, it has that of the source."""
    model, notes, given = loaded.model, list(loaded.notes), as_saved(options, DesignEntry)
    rules = {key: given[key] for key in DesignEntry.__annotations__ if key in given}
    others = {key: value for key, value in model.others.items() if key in ("exploration", "faces")}
    others["free"] = _free(model, options, notes)
    if design := {**model.others.get("design", {}), **rules}:
        others["design"] = design
    listed = listed_names(DesignEntry).items()
    if unused := [name for key, name in listed if name in model.others and key not in design]:
        message = "are for stress-field, and are not kept to here. Give them as options, or under 'design'."
        notes.append(Note("warning", "keys_not_used", f"The model's keys ({wording.series(unused)}) {message}"))
    if model.prescribed:
        message = "The prescribed forces are set aside, since the forces are chosen here."
        notes.append(Note("info", "prescribed_set_aside", message))
    model = replace(model, prescribed=(), others=cast(MethodKeys, others))
    parse_model(model.to_dict())
    case = case or loaded.options.get("case")
    names = {name.lower(): name for name in (*model.cases, *model.combinations)}
    if case and case not in names.values():
        case = names.get(case.lower(), case)
    return Brief(replace(loaded, model=model, notes=notes), case)


def _free(model: Model, options: RuleOptions, notes: list[Note]) -> list[FreeEntry]:
    count, free, along = len(model.nodes), options.get("free", ()), options.get("along", {})
    entries: dict[int, FreeEntry]
    if "free" in model.others or free or along:
        # An editor marks the freedom that a loaded node has only by the default of `edit`.
        entries = {entry["node"]: entry for entry in model.others.get("free", []) if not entry.get("edit_only")}
    else:
        held = {entry.node for entry in (*model.loads, *model.supports)}.union(options.get("fixed", ()))
        entries = {node: {"node": node} for node in range(count) if node not in held}
        which = f"No node is said to be free, so those without load or support are: {wording.series(entries)}."
        notes.append(Note("info", "free_by_default", which))
    entries.update({node: {"node": require_index(node, count, "node")} for node in free})
    for key, way in along.items():
        node = require_index(key, count, "node")
        if len(way) != model.dimension or not any(way):
            problem = f"The direction for node {node} needs {model.dimension} numbers, not all zero."
            raise InputError("invalid_option", problem)
        entries[node] = {"node": node, "along": list(way)}
    for node in options.get("fixed", ()):
        entries.pop(require_index(node, count, "node"), None)
    return [entries[node] for node in sorted(entries)]
