"""An answer as the source of another operation.

Its key `source` may have:

- `structure`: the model file of the structure that it holds;
- `forces`: those of the bars, if the structure must be prestressed to have them;
- `options`: those that choose what is shown, such as the load case;
- `operation` and `model`: the operation that gave it, and the file from which that one goes on. A
  `model` alone is for any operation.

A value of null stands for the answer's own key of that name, so that no long list is written twice.
"""

from __future__ import annotations

from collections.abc import Mapping

from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.plain import Entry, Json

MANY_BARS = 1500
"""Beyond so many, every bar is passed on as prescribed. Solving from the redundant ones alone can take minutes."""


def answer_in(data: Json) -> Mapping[str, Json] | None:
    """The answer that a JSON value is, or that a result in COMPAS JSON has."""
    if not isinstance(data, Mapping):
        return None
    if str(data.get("dtype")).startswith(("compas_gs.api/", "compas_gs.proxy/")) and isinstance(
        data.get("data"), Mapping
    ):
        data = data["data"].get("answer")
    is_answer = isinstance(data, Mapping) and "notes" in data and ("source" in data or "nodes" in data)
    return data if is_answer else None


def model_of_answer(answer: Mapping[str, Json], operation: str, notes: list[Note]) -> tuple[Entry, Entry]:
    """The file that an operation starts from, and the options that go with it."""
    if "source" not in answer:
        problem = "This answer was saved by an earlier release, and does not hold its supports."
        raise InputError("unknown_key", f"{problem} Give its model, or save the answer again.")
    try:
        source = filled(answer["source"], answer)
        if source.get("operation") == operation or source.keys() <= {"model", "options"}:
            return filled(source["model"], answer), dict(source.get("options", {}))
        if "structure" not in source:
            raise InputError("no_structure", f"This result of {source['operation']} holds no structure of bars.")
        structure = filled(source["structure"], answer)
        held = _holding(structure, source["forces"], notes) if "forces" in source else structure
        return held, dict(source.get("options", {}))
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError("invalid_value", "This answer is incomplete. Save it again, or give its model.") from None


def as_source(model: Entry, options: Entry) -> Entry:
    """A file with the options that go with it, which any operation reads as it would an answer."""
    return {"notes": [], "source": {"model": model, "options": options}}


def shortened(part: Mapping[str, Json], answer: Mapping[str, Json]) -> Entry:
    """A part of `source`, with null for each list that the answer has too."""
    return {
        key: None if isinstance(value, list) and value and value == answer.get(key) else value
        for key, value in part.items()
    }


def filled(part: Mapping[str, Json], answer: Mapping[str, Json]) -> Entry:
    """The reverse of `shortened`."""
    return {key: answer[key] if value is None else value for key, value in part.items()}


def _holding(structure: Entry, forces: list[float], notes: list[Note]) -> Entry:
    """The structure with as many bars prescribed as it takes to give it these forces."""
    import numpy as np

    from compas_gs.model.parse import parse_model
    from compas_gs.statics.counts import count
    from compas_gs.statics.independent import holding
    from compas_gs.statics.structure import Structure

    model = parse_model(structure)
    counts = None if len(forces) > MANY_BARS else count(Structure(model))
    if counts and not counts.self_stresses:
        return structure
    if model.combinations or len(model.cases) > 1:
        problem = "There are several load cases, so the forces of that result are not kept: they are found anew."
        notes.append(Note("warning", "forces_not_kept", problem))
        return structure
    notes.append(Note("info", "forces_kept", "The forces of that result are prescribed here, whatever the EA."))
    # With mechanisms, forces that follow from the redundant ones would hang on the last digits of the nodes.
    if counts is None or counts.mechanisms:
        return {**structure, "prescribed": [{"bar": bar, "force": force} for bar, force in enumerate(forces)]}
    return holding(model, np.array(forces, float).reshape(len(model.bars))).to_dict()
