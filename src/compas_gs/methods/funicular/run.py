"""From a funicular file and its options to one of the three results."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from compas_gs import wording
from compas_gs.certificate import Check
from compas_gs.core.arrays import largest, norms, unit_rows
from compas_gs.errors import CompasGSError, InputError
from compas_gs.methods.funicular import check, check_beam, notes
from compas_gs.methods.funicular.beam import find_beam
from compas_gs.methods.funicular.curve import find_curve
from compas_gs.methods.funicular.loading import FACTORS, Loading, factors_of, with_loads
from compas_gs.methods.funicular.operation import FunicularOptions
from compas_gs.methods.funicular.polygon import Condition, Polygon
from compas_gs.methods.funicular.read import funicular_data
from compas_gs.methods.funicular.redirect import redirect
from compas_gs.methods.funicular.result import Alternative, Funicular, Reactions, Resultant
from compas_gs.methods.funicular.schema import FunicularFile
from compas_gs.methods.funicular.strings import reduced
from compas_gs.model.validate import listed_names
from compas_gs.notes import Note
from compas_gs.operation.study import Given, given_by
from compas_gs.plain import Entry

CONDITIONS = ("pole", "thrust", "rise", "first_tangent", "last_tangent", "largest_force", "length")
SEGMENTS = 24


def run_funicular(source: object, options: FunicularOptions) -> Funicular | Reactions | Resultant:
    of_sheet, remarks = partial(funicular_data, scale=options.get("scale")), []
    with given_by(source, "funicular", FunicularFile, options, of_sheet, partial(_merge, remarks)) as given:
        data = given.data
        loading = Loading.of(data, factors_of(data))
        given.notes.extend([*remarks, *notes.factor_notes(data)])
        _require_keys(data)
        if not (loading.forces.vectors.any() or loading.spread):
            raise InputError("no_structure", "There are no loads. Give `point_loads`, `line_loads` or `area_loads`.")
        if "through" in data or "alternatives" in data:
            return _funicular(given, loading)
        if "supports" in data:
            beam = find_beam(data, loading)
            given.notes.extend(notes.beam_notes(beam))
            result = Reactions(given, beam)
            return result._certified(check_beam.beam(data, result._answer()))
        result = Resultant(given, *reduced(loading.concentrated()))
        return result._certified([check.resultant(check.GivenLoads.of(data), result.resultant)])


def _merge(remarks: list[Note], data: Entry, options: Entry) -> Entry:
    data = with_loads(data, options)
    if "factors" in options:
        options["factors"] = dict(zip(FACTORS, options["factors"]))
    if "rises" in options:
        options["alternatives"] = [{"rise": rise} for rise in options.pop("rises")]
    merged, through = _overridden(data, options), data.get("through")
    if "through" not in options and isinstance(through, list) and merged["through"] != through:
        remarks.append(notes.MIDDLE_POINT)
    return merged


def _overridden(data: Entry, shape: Entry) -> Entry:
    """A new condition takes the place of the old one, be that a key or a third point."""
    through = shape.get("through", data.get("through", ()))
    three = isinstance(through, (list, tuple)) and len(through) == 3
    if not (shape.keys() & CONDITIONS or (three and "through" in shape)):
        return {**data, **shape}
    kept = {key: value for key, value in data.items() if key not in CONDITIONS}
    if three:
        kept["through"] = list(through)[::2]
    return {**kept, **shape}


def _require_keys(data: Entry) -> None:
    shaped = "through" in data or "alternatives" in data
    for keys, needed, present in (
        ((*CONDITIONS, "frame", "hanging"), "through", shaped),
        (("hinges", "axis"), "supports", "supports" in data),
        (("cover",), "outline", "frame" in data),
        (("self_weight",), "through' or 'supports", shaped or "supports" in data),
    ):
        for key in keys:
            if key in data and not present:
                name = listed_names(FunicularFile)[key]
                raise InputError("missing_key", f"'{name}' needs the key '{needed}'. Add it.")
    if shaped and "supports" in data:
        raise InputError("invalid_value", "Give 'through' for a funicular or 'supports' for a beam, not both.")


def _funicular(given: Given, loading: Loading) -> Funicular:
    """The file's own shape is the one shown. Without one, it is the best of the alternatives."""
    data, names, shapes = given.data, listed_names(FunicularFile), []
    for index, entry in enumerate(data.get("alternatives", [])):
        described = ", ".join(f"{names[key].replace('_', ' ')} {value}" for key, value in entry.items())
        try:
            shapes.append(_shape(_overridden(data, entry), loading, entry.get("name") or described))
        except CompasGSError as error:
            raise type(error)(error.code, f"alternatives[{index}]: {error.message}", error.details) from None
    own = not shapes or data.keys() & CONDITIONS or len(data.get("through", ())) == 3
    if own:
        shapes.append(_shape(data, loading, "as given"))
    ranked = sorted(shapes, key=lambda shape: shape[0].polygon.load_path)
    shown, conditions, remarks = shapes[-1] if own else ranked[0]
    given.notes.extend(remarks)
    truss = None
    if "frame" in data:
        hinges = [shown.condition.value] if shown.condition.kind == "through" and "rise" not in data else []
        truss = redirect(shown.polygon, np.array(data["frame"], float), data.get("cover", 0.0), hinges)
    if truss is not None and largest(truss.forces) > 20 * shown.polygon.peak:
        given.notes.append(notes.SHALLOW)
    family = [alternative for alternative, _, _ in ranked] if data.get("alternatives") else []
    result = Funicular(given, shown, family, truss)
    others = [(alternative.polygon, keys) for alternative, keys, _ in ranked if alternative is not shown]
    return result._certified(_funicular_checks(data, result._answer(), [(shown.polygon, conditions), *others]))


def _shape(data: Entry, loading: Loading, name: str) -> tuple[Alternative, Entry, list[Note]]:
    """The funicular of a file that has one condition; that file; and the notes on it."""
    if "through" not in data:
        raise InputError("missing_key", "The funicular needs the key 'through', with its two ends. Add it.")
    through = np.array(data["through"], float)
    ends, stated, tension = through[[0, -1]], [key for key in CONDITIONS if key in data], data.get("hanging", False)
    if len(stated) + len(through) != 3:
        choices = f"a third point, or one of {wording.series(f'`{name}`' for name in CONDITIONS)}"
        problem = "has too many conditions" if stated else "is not settled by two points"
        raise InputError("invalid_value" if stated else "missing_key", f"The funicular {problem}. Give {choices}.")
    if not stated:
        condition = Condition("through", through[1])
    elif "rise" in data:
        up = np.array([0.0, 1.0] if abs(unit_rows(ends[1] - ends[0])[0]) > 1e-9 else [1.0, 0.0])
        condition = Condition("through", ends.mean(axis=0) + up * (-abs(data["rise"]) if tension else data["rise"]))
    else:
        condition = Condition(stated[0], np.array(data[stated[0]], float), tension)
    curve = find_curve(loading, ends, condition, data.get("segments", SEGMENTS))
    return Alternative(name, condition, curve.polygon), data, list(notes.curve_notes(curve, data))


def _funicular_checks(data: Entry, answer: Entry, polygons: Sequence[tuple[Polygon, Entry]]) -> Iterator[Check]:
    """Each of the polygons comes with the file that has its conditions."""
    loads, points = check.GivenLoads.of(data), np.array(answer["points"])
    for polygon, keys in polygons:
        shape = check.Shape(polygon.points, polygon.forces, polygon.reactions, polygon.peak, polygon.corner_of)
        yield from check.polygon(loads, shape, keys)
    yield check.structure(answer, check.limit_at(points, float(norms(np.diff(points, axis=0)).min())))
    yield check.resultant(loads, answer["resultant"], points)
    if "frame" in data:
        held = answer["redirected"] or answer
        yield check.inside(data["frame"], np.array(held["nodes"]), np.array(held["bars"]))
        if held is not answer:
            yield check.structure(held)
            yield check.same_actions(answer, held)
