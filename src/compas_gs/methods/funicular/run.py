"""From a funicular file and its options to one of the three results."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import norms, unit_rows
from compas_gs.errors import CompasGSError, InputError
from compas_gs.legacy.study import Given, chosen, given_by
from compas_gs.methods.funicular.beam_result import Reactions, Resultant
from compas_gs.methods.funicular.curve import find_curve
from compas_gs.methods.funicular.loading import FACTORS, Loading
from compas_gs.methods.funicular.polygon import Condition
from compas_gs.methods.funicular.read import funicular_data
from compas_gs.methods.funicular.result import Alternative, Funicular
from compas_gs.methods.funicular.schema import FunicularFile
from compas_gs.notes import Note

CONDITIONS = ("pole", "thrust", "rise", "first_tangent", "last_tangent", "largest_force", "length")
SEGMENTS = 24


def one_row(options: dict[str, Any], name: str) -> list[float]:
    """Take out an option that is a single row of numbers."""
    rows = options.pop(name)
    if len(rows) > 1:
        raise InputError("invalid_option", f"{name} is given {len(rows)} times. Give it once.")
    return rows[0]


def with_loads(data: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    """The file with the loads of the options added. These are taken out of the options."""
    kind = {"kind": options.pop("load_kind")} if "load_kind" in options else {}
    added = {
        "loads": [{"point": row[:2], "force": row[2:], **kind} for row in options.pop("point_loads", ())],
        **{
            key: [{**dict(zip(("from", "to", "intensity", "width"), row)), **kind} for row in options.pop(key, ())]
            for key in ("line_loads", "area_loads")
        },
    }
    usable = {key: rows for key, rows in added.items() if rows and isinstance(data.get(key, []), (list, tuple))}
    return {**data, **{key: [*data.get(key, []), *rows] for key, rows in usable.items()}}


def _overridden(data: Mapping[str, Any], shape: Mapping[str, Any]) -> dict[str, Any]:
    """A new condition takes the place of the old one, be that a key or a third point."""
    through = shape.get("through", data.get("through"))
    listed = isinstance(through, (list, tuple)) and len(through) == 3
    if not (shape.keys() & CONDITIONS or (listed and "through" in shape)):
        return {**data, **shape}
    kept = {key: value for key, value in data.items() if key not in CONDITIONS}
    return {**kept, **({"through": list(through or ())[::2]} if listed else {}), **shape}


def _merge(options: dict[str, Any], notes: list[Note], data: dict[str, Any]) -> dict[str, Any]:
    data = with_loads(data, options)
    if "factors" in options:
        options["factors"] = dict(zip(FACTORS, one_row(options, "factors")))
    if "pole" in options:
        options["pole"] = one_row(options, "pole")
    if "rises" in options:
        options["alternatives"] = [{"rise": rise} for rise in options.pop("rises")]
    merged, through = _overridden(data, options), data.get("through")
    if "through" not in options and isinstance(through, list) and merged["through"] != through:
        notes.append(Note("warning", "The option takes the place of the middle point, which the funicular now misses."))
    return merged


def run_funicular(source: Any, options: Mapping[str, Any]) -> Funicular | Reactions | Resultant:
    asked, notes = chosen(options), []
    of_sheet = partial(funicular_data, scale=asked.pop("scale", None))
    with given_by(source, FunicularFile, of_sheet, partial(_merge, asked, notes)) as given:
        given.notes.extend(notes)
        data, factors = given.data, {**FACTORS, **given.data.get("factors", {})}
        loading = Loading.of(data, {None: 1.0, **factors})
        kinds = {entry.get("kind") for key in ("loads", "line_loads", "area_loads") for entry in data.get(key, [])}
        kinds |= {"dead"} if loading.weight else set()
        used = [f"{factor:g} on {kind} loads" for kind, factor in factors.items() if kind in kinds and factor != 1]
        if used:
            rest = " Loads without a kind are taken as they are." * (None in kinds)
            given.notes.append(Note("info", f"These are design forces, with factors of {wording.series(used)}.{rest}"))
        shaped = "through" in data or "alternatives" in data
        for keys, needed, present in (
            ((*CONDITIONS, "frame", "hanging"), "through", shaped),
            (("hinges", "axis"), "supports", "supports" in data),
            (("cover",), "frame", "frame" in data),
            (("self_weight",), "through' or 'supports", shaped or "supports" in data),
        ):
            for key in [key for key in keys if key in data and not present]:
                raise InputError("missing_key", f"'{key}' needs the key '{needed}'. Add it.")
        if shaped and "supports" in data:
            raise InputError("invalid_value", "Give 'through' for a funicular or 'supports' for a beam, not both.")
        if not (loading.forces.vectors.any() or loading.spread):
            raise InputError("no_structure", "There are no loads. Give loads, line_loads or area_loads.")
        if not shaped:
            return Reactions(given, loading) if "supports" in data else Resultant(given, loading)
        return _family(given, loading)


def _family(given: Given, loading: Loading) -> Funicular:
    """The file's own shape is the one shown. Without one, it is the best of the alternatives."""
    data, family = given.data, []
    for index, entry in enumerate(data.get("alternatives", [])):
        described = ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in entry.items())
        try:
            family.append(_shape(_overridden(data, entry), loading, entry.get("name") or described))
        except CompasGSError as error:
            raise type(error)(error.code, f"alternatives[{index}]: {error.message}", error.details) from None
    own = not family or data.keys() & CONDITIONS or len(data.get("through", ())) == 3
    shown = _shape(data, loading, "as given") if own else min(family, key=lambda entry: entry.polygon.load_path)
    given.notes.extend(shown.notes)
    family += [shown] * bool(family and own)
    return Funicular(given, loading, shown, sorted(family, key=lambda entry: entry.polygon.load_path))


def _shape(data: Mapping[str, Any], loading: Loading, name: str) -> Alternative:
    if "through" not in data:
        raise InputError("missing_key", "The funicular needs the key 'through', with its two ends. Add it.")
    through, notes = np.array(data["through"], float), []
    ends, stated, hanging = through[[0, -1]], [key for key in CONDITIONS if key in data], data.get("hanging", False)
    if len(stated) + len(through) != 3:
        choices = f"a third point, or one of {wording.series(CONDITIONS)}"
        problem = "has too many conditions" if stated else "is not settled by two points"
        raise InputError("invalid_value" if stated else "missing_key", f"The funicular {problem}. Give {choices}.")
    condition = (
        Condition(stated[0], np.array(data[stated[0]], float)[()], hanging)
        if stated
        else Condition("through", through[1])
    )
    if condition.kind == "rise":
        chord = unit_rows(ends[1] - ends[0])
        up = np.array([0.0, 1.0] if abs(chord[0]) > 1e-9 else [1.0, 0.0])
        condition = Condition("through", ends.mean(axis=0) + up * (-abs(data["rise"]) if hanging else data["rise"]))
    polygon = find_curve(loading, ends, condition, data.get("segments", SEGMENTS), notes)
    if "pole" in data and norms(polygon.reactions[0] + data["pole"]) > 1e-6 * polygon.peak:
        moved = f"it was moved along the load line to {wording.point(-polygon.reactions[0])}"
        notes.append(Note("warning", f"The funicular of that pole would miss the last point, so {moved}."))
    return Alternative(name, condition, polygon, notes, data)
