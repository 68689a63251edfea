"""What each Grasshopper component does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from compas_gs import wording
from compas_gs.colors import color_of
from compas_gs.diagrams import FormDiagram
from compas_gs.errors import InputError
from compas_gs.io.files import check_target
from compas_gs.methods.registry import OPERATIONS
from compas_gs.plain import Json
from compas_gs.proxy import RemoteResult
from compas_gs.report import as_text
from compas_gs.rhino._editing import Editor
from compas_gs.rhino._messages import MORE, for_grasshopper
from compas_gs.rhino._ports import Run
from compas_gs.sheet import FORCES, Item, Point, Sheet

Outputs = dict[str, object]
First = TypeVar("First")
Second = TypeVar("Second")
_READ: set[Path] = set()
"""The files that Read has read, which Write must not overwrite."""
_WRITTEN: set[Path] = set()


def _editor(run: Run, form: object) -> Editor:
    """That of a form diagram, or of a result's model. If that has no nodes, it is of the structure that it holds."""
    if isinstance(form, RemoteResult):
        return Editor(form.model if "nodes" in form.model else run.proxy.form(form).model)
    if not isinstance(form, FormDiagram):
        raise InputError("wrong_kind", "The input 'form' needs a form diagram, such as the output of Form or Read.")
    return Editor(form.to_model())


def _edited(run: Run, editor: Editor) -> Outputs:
    run.pass_on(editor.notes)
    return {"form": FormDiagram.from_model(editor.model)}


def _result(run: Run, result: object) -> RemoteResult:
    return result if isinstance(result, RemoteResult) else run.proxy.form(_editor(run, result).model)


def _paired(items: list[First], values: Sequence[Second], name: str) -> list[tuple[First, Second]]:
    """One value for all, or one each. Grasshopper's habit of repeating the last would hide a slip."""
    if len(values) not in (1, len(items)):
        raise InputError("invalid_value", f"The input '{name}' has {len(values)} entries. Give 1 or {len(items)}.")
    return list(zip(items, [*values] * len(items)))


def _read_source(run: Run, source: object, **options: object) -> Outputs:
    answer = run.proxy.form(source, **options).to_dict()
    run.pass_on(answer["notes"])
    if answer["settings"]["case"]:
        case = wording.quoted(answer["settings"]["case"])
        run.messages.append(("warning", f"The file shows the case {case}. Give that to Solve, for the same forces."))
    editor = Editor(answer["model"])
    return {"form": FormDiagram.from_model(answer["model"]), "nodes": list(map(editor.world_point, editor.nodes))}


def form(
    run: Run, lines: list[Item], loads: list[Item], supports: list[Item], scale: float, tolerance: float
) -> Outputs:
    groups = (("structure", lines), ("loads", loads), ("supports", supports))
    sheet = Sheet([replace(item, layer=layer) for layer, items in groups for item in items], run.tolerance, run.unit)
    return _read_source(run, sheet, all_pieces=True, scale=scale, tolerance=tolerance)


def support(run: Run, form: object, points: list[Point], directions: list[Point], column: bool) -> Outputs:
    editor = _editor(run, form)
    kind = "column" if column else "roller" if directions else "pin"
    editor.set_supports(points, kind, [line for _, line in _paired(points, directions or [None], "directions")])
    return _edited(run, editor)


def load(run: Run, form: object, points: list[Point], forces: list[Point], case: str) -> Outputs:
    editor = _editor(run, form)
    for point, force in _paired(points, forces or [editor.down()], "forces"):
        editor.add_load(point, force, case)
    return _edited(run, editor)


def prescribe(run: Run, form: object, lines: list[Item], forces: list[float], density: bool) -> Outputs:
    editor = _editor(run, form)
    for item, value in _paired(lines, forces, "forces"):
        if item.kind != "polyline":
            raise InputError("bad_index", "The input 'lines' has a curved line. Give the lines of members.")
        for start, end in zip(item.points, item.points[1:]):
            editor.prescribe(start, end, value, density)
    return _edited(run, editor)


def operate(operation: str, run: Run, form: object = None, geometry: Sequence[Item] = (), **options: Json) -> Outputs:
    """Points among the geometry are supports."""
    declared = OPERATIONS[operation]
    drawn = [
        replace(entry if isinstance(entry, Item) else Item("point", [entry]), layer=part.name)
        for part in declared.parts
        for entry in (*options.pop(part.name, ()), *options.pop(part.former, ()))
    ]
    given = {name: value for name, value in options.items() if value not in (None, [], "")}
    if declared.standalone:
        if not (drawn or any(given.values())):
            run.messages.append(("warning", "No input has data."))
            return {}
        source = Sheet(drawn, run.tolerance, run.unit) if drawn else None
    elif geometry:
        items = [replace(item, layer="supports" if item.kind == "point" else "") for item in geometry]
        source = Sheet(items, run.tolerance, run.unit)
    elif form is None:
        run.messages.append(("warning", "Connect a form diagram, or geometry."))
        return {}
    elif drawn:
        shown = _result(run, form)
        if "nodes" not in shown.model:
            shown = run.proxy.form(shown)
        source = Sheet([*shown.sheet.items, *drawn], run.tolerance, run.unit)
    else:
        source = form if isinstance(form, RemoteResult) else _editor(run, form).model
    result = run.proxy.call(operation, source, given, ("answer", "model", "report"))
    run.pass_on(result.to_dict().get("notes", []))
    outputs: Outputs = {"result": result, "report": for_grasshopper(as_text(result.report(), MORE))}
    if declared.selects:
        outputs["meshes"] = [item for item in result.sheet.items if item.kind == "mesh"]
    return outputs


def constrain(run: Run, form: object, points: list[Point], directions: list[Point], fixed: bool) -> Outputs:
    editor = _editor(run, form)
    editor.allow(points, [line for _, line in _paired(points, directions or [None], "directions")], fixed)
    return _edited(run, editor)


def move_force(run: Run, result: object, points: list[Point], targets: list[Point]) -> Outputs:
    result = _result(run, result)
    answer = result.to_dict()
    if "force_diagram" not in answer:
        raise InputError("wrong_kind", "The input 'result' needs a solved 2D structure. Pass it through Solve first.")
    figure, moves = answer["force_diagram"], _paired(points, targets, "targets")
    wanted = _editor(run, result).force_points(result.sheet.items, figure, moves)
    if figure["kind"] == "maxwell":
        wanted = {label: [-y, x] for label, (x, y) in wanted.items()}
    return operate("edit", run, result, points=wanted, case=answer.get("case"))


def deconstruct(run: Run, result: object) -> Outputs:
    result = _result(run, result)
    answer = result.to_dict()
    if not answer.keys() >= {"nodes", "bars", "forces"}:
        raise InputError("wrong_kind", "This has no forces in bars. Pass it through Solve first, or use Value.")
    editor = _editor(run, result)
    figure = answer.get("force_diagram", {})
    nodes, zero = list(map(editor.world_point, answer["nodes"])), {m["bar"] for m in answer.get("zero_members", ())}
    letters = {e.get("bar"): "-".join(figure["labels"][end] for end in e["ends"]) for e in figure.get("edges", ())}
    edges = [item for item in result.sheet.items if item.layer == FORCES and item.kind == "polyline"]
    return {
        "lines": [(nodes[first], nodes[second]) for first, second in answer["bars"]],
        "forces": answer["forces"],
        "colours": [color_of(0 if bar in zero else force) for bar, force in enumerate(answer["forces"])],
        "labels": [letters.get(bar, str(bar)) for bar in range(len(answer["bars"]))],
        "force_lines": [tuple(item.points) for item in edges],
        "force_colours": [item.color for item in edges],
        "force_labels": [item.text["member"] for item in edges],
        "supports": [nodes[entry["node"]] for entry in answer["reactions"]],
        "reactions": [editor.world_vector(entry["force"]) for entry in answer["reactions"]],
    }


def mode(run: Run, result: object, index: int) -> Outputs:
    result = _result(run, result)
    answer = result.to_dict()
    if "modes" not in answer:
        raise InputError("wrong_kind", "The input 'result' has no modes. Pass the form through Stability first.")
    if answer["modes"] and not 0 <= index < len(answer["modes"]):
        raise InputError("bad_index", f"There is no mode {index}: they are numbered 0 to {len(answer['modes']) - 1}.")
    editor, chosen = _editor(run, result), answer["modes"][index] if answer["modes"] else {}
    return {
        "verdict": answer["verdict"],
        "stiffness": chosen.get("stiffness"),
        "nodes": list(map(editor.world_point, answer["nodes"])),
        **{key: list(map(editor.world_vector, chosen.get(key, ()))) for key in ("displacements", "product_forces")},
        "bar_stiffnesses": chosen.get("bar_stiffnesses", []),
    }


def value(run: Run, result: object, key: str) -> Outputs:
    def leaves(entry: Json) -> list[Json]:
        return [leaf for part in entry for leaf in leaves(part)] if isinstance(entry, list) else [entry]

    found = [_result(run, result).to_dict()]
    for word in key.strip().split("."):
        missing = f"The answer has no {wording.quoted(word)}."
        for entry in found:
            if not isinstance(entry, dict):
                raise InputError("unknown_key", f"{missing} What comes before it has no keys.")
            if word not in entry:
                raise InputError("unknown_key", f"{missing} {wording.suggestion(word, entry)}")
        found = leaves([entry[word] for entry in found])
    if found and isinstance(found[0], dict):
        parts = wording.series(found[0])
        raise InputError("unknown_key", f"{wording.quoted(key)} has parts. Add a dot and one of {parts}.")
    return {"values": found}


def geometry(run: Run, result: object, layer: str | None) -> Outputs:
    items = [item for item in _result(run, result).sheet.items if (layer or "").lower() in item.layer.lower()]
    curves = [item for item in items if item.kind == "polyline"]
    return {
        "curves": curves,
        "colours": [item.color for item in curves],
        "layers": [item.layer.rpartition("::")[2] for item in curves],
        "points": [item.points[0] for item in items if item.kind == "point"],
        "meshes": [item for item in items if item.kind == "mesh"],
    }


def preview(run: Run, result: object, labels: bool) -> Outputs:
    return {"items": [item for item in _result(run, result).sheet.items if labels or item.kind != "dot"]}


def read(run: Run, path: str, layers: list[str]) -> Outputs:
    path = path.strip().strip('"')
    _READ.add(Path(path).absolute())
    return _read_source(run, path, layers=layers)


def write(run: Run, result: object, path: str, write: bool) -> Outputs:
    if not write:
        run.messages.append(("remark", "Set 'write' to true to write the file."))
        return {}
    path = path.strip().strip('"')
    if not Path(path).is_absolute():
        raise InputError("unwritable", f"{path} is relative, and Rhino's working folder varies. Give a full path.")
    for source in _READ:
        check_target(Path(path), source)
    if Path(path).suffix.lower() == ".3dm" and Path(path).exists() and Path(path) not in _WRITTEN:
        raise InputError("unwritable", f"{path} exists, and may be a drawing of yours. Delete it, or use another name.")
    _result(run, result).save(path)
    _WRITTEN.add(Path(path))
    return {"file": path}
