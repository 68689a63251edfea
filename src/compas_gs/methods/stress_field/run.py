"""From a sketch and its concrete to a stress field."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from compas_gs import limits
from compas_gs.core.regions import region
from compas_gs.errors import InputError
from compas_gs.io.files import naming
from compas_gs.io.sources import load_with_parts
from compas_gs.legacy.study import chosen
from compas_gs.methods.stress_field.block_result import StressBlock
from compas_gs.methods.stress_field.detailing import KEYS
from compas_gs.methods.stress_field.result import StressField
from compas_gs.methods.stress_field.sketch import require_on_concrete, under_one_case
from compas_gs.methods.stress_field.wall_result import StressWall
from compas_gs.model.choices import Choices
from compas_gs.model.parse import parse_model
from compas_gs.model.validate import validate
from compas_gs.sketch.outlines import OUTLINE_LAYERS, outline_of


def strips(rows: Any) -> list[dict[str, Any]]:
    return [{"from": row[:2], "to": row[2:4], "intensity": row[4]} for row in rows or ()]


def _details(given: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """The steel, the plates and the friction of the file, with those of the options put in."""
    found = {key: given[key] for key in (*KEYS, "friction") if key in given}
    for key, (kind, size) in KEYS.items():
        if options[key]:
            kept = [entry for entry in found.get(key, []) if entry[kind] not in options[key]]
            found[key] = kept + [{kind: index, size: value} for index, value in options[key].items()]
    return {**found, **chosen({"friction": options["friction"]})}


def run_stress_field(options: Mapping[str, Any]) -> StressField:
    choices = Choices(
        **chosen({key: options[key] for key in ("forces", "layers", "scale", "tolerance", "combinations")})
    )
    loaded, drawn = load_with_parts(options["source"], vars(choices), OUTLINE_LAYERS)
    with naming(loaded.path), loaded.explaining():
        model, added = loaded.model, strips(options["line_loads"])
        keys = {**model.others, **chosen({key: options[key] for key in ("thickness", "fc", "fy", "cover")})}
        details = _details(model.others, options)
        if drawn.items:
            keys["outline"], keys["openings"] = outline_of(drawn, model)
        if added:
            kept = [
                old
                for old in keys.get("line_loads", [])
                if all((old["from"], old["to"]) != (new["from"], new["to"]) for new in added)
            ]
            keys["line_loads"] = kept + added
        data = {**model.to_dict(), **keys, **details}
        model = replace(model, others={**parse_model(data).others, **validate({"nodes": data["nodes"], **details})})
        del model.others["nodes"]
        for key in ("outline", "thickness", "fc", "fy"):
            if key not in keys:
                where = (
                    "Add it, or draw it on a layer named outline." if key == "outline" else f"Add it, or give --{key}."
                )
                raise InputError("missing_key", f"A stress field needs the key '{key}'. {where}")
        limits.require_within(
            len(model.bars) + 12 * len(keys.get("line_loads", ())), 200, "struts and ties", "Simplify the sketch."
        )
        area = region(keys["outline"], keys.get("openings", []), "outline")
        sketch = under_one_case(model, options["case"] or loaded.options.get("case"))
        require_on_concrete(sketch, area, (0.0, keys["thickness"]) if model.dimension == 3 else None)
        return (StressWall if model.dimension == 2 else StressBlock)(replace(loaded, model=model), sketch, area)
