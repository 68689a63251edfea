"""The steps of `stress-field`."""

from __future__ import annotations

from dataclasses import replace

from compas_gs import limits
from compas_gs.core.regions import region
from compas_gs.io.files import naming
from compas_gs.io.sources import load_with_parts
from compas_gs.methods.stress_field.block_search import BlockSearch
from compas_gs.methods.stress_field.operation import StressFieldOptions
from compas_gs.methods.stress_field.read import with_concrete
from compas_gs.methods.stress_field.result import CASE, StressField
from compas_gs.methods.stress_field.sketch import RAYS, require_on_concrete, under_one_case
from compas_gs.methods.stress_field.wall_search import WallSearch
from compas_gs.methods.truss.result import Form, structure_keys
from compas_gs.methods.truss.run import settings_of
from compas_gs.notes import Note
from compas_gs.operation.study import Given
from compas_gs.sketch.parts import OUTLINE_LAYERS


def run_stress_field(source: object, options: StressFieldOptions) -> StressField:
    loaded, drawn = load_with_parts(source, options, OUTLINE_LAYERS, "stress-field")
    with naming(loaded.path), loaded.explaining():
        model, settings = with_concrete(loaded.model, drawn, options), settings_of(loaded, options)
        settings = settings._replace(case=settings.case or loaded.options.get(CASE))
        given = Given(model.to_dict(), list(loaded.notes), loaded.path)
        if any(old not in given.data.get("line_loads", ()) for old in loaded.model.others.get("line_loads", ())):
            message = "A load of `line_loads` takes the place of the file's on the same stretch. It is not added to it."
            given.notes.append(Note("warning", "load_replaced", message))
        count = len(model.bars) + RAYS * len(given.data.get("line_loads", ()))
        limits.require_within(count, 200, "struts and ties", "Simplify the sketch.")
        area = region(given.data["outline"], given.data.get("openings", []), "outline")
        sketch = under_one_case(model, settings.case)
        require_on_concrete(sketch, area, given.data["thickness"])
        search = (WallSearch if model.dimension == 2 else BlockSearch)(given, sketch, area)
        search.run()
    given.notes.extend(search.remarks())
    form = Form(replace(loaded, model=model, drawing=None), settings)
    to_draw = search.problem.state, search.shown, search.fans
    limit = search.load_factor, search.critical, search.limit_field
    structure = {} if search.solution is None else structure_keys(search.solution._state)
    result = StressField(given, form, *to_draw, *limit, search.solution, **search.loaded_field, **structure)
    return result._certified(search.checks())
