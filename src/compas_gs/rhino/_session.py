"""The structure in a document: read, edited, solved and drawn."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

from compas_gs import wording
from compas_gs.colors import MOTION
from compas_gs.diagrams.affine import Vector
from compas_gs.errors import CompasGSError, EquilibriumError, InputError
from compas_gs.io.record import remember
from compas_gs.methods.registry import OPERATIONS
from compas_gs.plain import Entry, Json
from compas_gs.proxy import Proxy, RemoteResult
from compas_gs.rhino._document import Document
from compas_gs.rhino._editing import Editor
from compas_gs.sheet import RECORD, RESULTS, ROOT, Item, Sheet

SHOWN = ("answer", "model", "sheet", "report")


class Outcome(NamedTuple):
    """What a step left in the document. If there is a `problem`, `result` is the form, drawn but not solved."""

    result: RemoteResult
    problem: CompasGSError | None = None
    notes: Sequence[dict[str, str]] = ()
    """What was repaired or ignored in reading."""


class Stored(NamedTuple):
    """The model in a document, the settings with which it is shown, and the notes on reading it."""

    model: Entry
    settings: Entry
    notes: Sequence[dict[str, str]] = ()


class Session:
    """Each step works everything out first, then swaps the plug-in's own objects in one go.

    So a step that fails changes nothing, and no step touches another object. All state is in the objects, and
    follows Rhino's undo. Points and vectors are in the document's space.
    """

    def __init__(self, document: Document, proxy: Proxy | None = None) -> None:
        self.document, self.proxy = document, proxy or Proxy()

    def own(self) -> dict[str, Item]:
        """The objects that the plug-in drew, by id."""
        return {key: items[0] for key, items in self.document.objects().items() if len(items) == 1 and items[0].is_ours}

    def _sheet(self, items: Iterable[Item]) -> Sheet:
        return replace(self.document.blank(), items=list(items))

    def _form(self, source: object, **options: object) -> Stored:
        answer = self.proxy.form(source, **options).to_dict()
        return Stored(answer["model"], answer["settings"], answer["notes"])

    def _shown(self) -> Sheet:
        """The form's lines and the dot that holds the model."""
        items = [item for item in self.own().values() if RECORD in item.text or not item.is_below(RESULTS)]
        if all(item.is_below(RESULTS) for item in items):
            raise InputError("no_structure", "This document has no form diagram yet. Make one with GS or GSForm.")
        return self._sheet(items)

    def _theirs(self, ids: Collection[str] | None) -> Sheet:
        wanted = None if ids is None else set(ids)
        chosen = (items for key, items in self.document.objects().items() if wanted is None or key in wanted)
        return self._sheet(item for items in chosen for item in items if not item.is_ours)

    def stored(self) -> Stored:
        """The model as the document now shows it."""
        stored, every = self._form(self._shown()), self.document.objects().values()
        strays = sum(item.is_below(ROOT) and not item.is_ours for items in every for item in items)
        if not strays:
            return stored
        ignored = f"Ignored {wording.count(strays, 'object')} of yours on the compas_gs layers."
        message = f"{ignored} To add a member, copy one of the form's lines."
        return stored._replace(notes=[*stored.notes, {"kind": "warning", "code": "stray_objects", "message": message}])

    def read(self, ids: Collection[str] | None = None, *, solve: bool = True, **options: object) -> Outcome:
        """Make the form diagram from the user's objects, or some of them. `options` are those of `form`."""
        return self.show(self._form(self._theirs(ids), **options), solve=solve)

    def open(self, path: str | os.PathLike[str]) -> Outcome:
        """Bring in the structure of a file."""
        return self.show(self._form(path))

    def show(self, stored: Stored, *, solve: bool = True) -> Outcome:
        """Draw a model: solved if it can be, and otherwise as a form with the motion of its mechanism."""
        problem = None
        if stored.settings.get("case") and not _has_case(stored.model, stored.settings["case"]):
            stored = stored._replace(settings={**stored.settings, "case": None})
        if solve:
            try:
                return self._draw(self.proxy.call("solve", stored.model, stored.settings, SHOWN), stored.notes)
            except (EquilibriumError, InputError) as error:
                problem = error
        result = self.proxy.call("form", stored.model, {}, SHOWN)
        remember(result.sheet, stored.settings)
        result.sheet.items += _motion(problem.details) if problem else []
        return self._draw(result, stored.notes)._replace(problem=problem)

    def _draw(self, result: RemoteResult, notes: Sequence[dict[str, str]] = ()) -> Outcome:
        self.document.replace(list(self.own()), result.sheet.items)
        return Outcome(result, None, notes)

    def solve(self, **settings: Json) -> Outcome:
        """Solve again, after the lines were edited or with other settings, such as `labels`.

        `combinations` are added to the model's, and an empty dict removes them all.
        """
        stored = self.stored()
        model, combinations = stored.model, settings.pop("combinations", None)
        if combinations is not None:
            model = model if combinations else {**model, "combinations": {}}
            model = self._form(model, combinations=combinations).model
        if (case := settings.get("case")) and not _has_case(model, case):
            raise InputError("unknown_case", f"There is no load case or combination {wording.quoted(case)}.")
        settings = {**stored.settings, **settings}
        OPERATIONS["solve"].check(settings)
        return self.show(Stored(model, settings, stored.notes))

    def run(self, operation: str, ids: Collection[str] | None = None, **options: object) -> Outcome:
        """Run any operation on the stored model, or on some of the user's objects, and draw its result."""
        source = self._shown() if ids is None else self._theirs(ids)
        return self._draw(self.proxy.call(operation, source, options, SHOWN))

    def run_on_parts(self, operation: str, parts: Mapping[str, Collection[str]] | None, **options: object) -> Outcome:
        """Run an operation such as `arch` on the ids of each of its parts, or with None on all objects by layer."""
        items = [
            replace(item, layer=f"{name}::{item.layer.rpartition('::')[2] if 'load' in name else ''}".strip(":"))
            for name, ids in (parts or {}).items()
            for item in self._theirs(ids).items
        ]
        if parts is None:
            items = self._theirs(None).items
        elif items:
            items += [item for item in self._theirs(None).items if item.kind == "dot"]
        if not OPERATIONS[operation].standalone:
            items += self._shown().items
        return self._draw(self.proxy.call(operation, self._sheet(items) if items else None, options, SHOWN))

    def move_force(self, point: Vector, target: Vector) -> Outcome:
        """Move a point of the force diagram. The form follows, within what `constrain` allows."""
        editor, figure = Editor(self.stored().model), self.result().to_dict().get("force_diagram")
        if figure is None:
            raise InputError("not_planar", "A 3D structure has no force diagram to edit.")
        return self.run("edit", points=editor.force_points(self.own().values(), figure, [(point, target)]))

    def constrain(self, points: Iterable[Vector], direction: Vector | None = None, fixed: bool = False) -> Outcome:
        """Say how nodes may move in an edit or a correction: freely, along a direction, or not at all."""
        return self._edit(lambda editor: editor.allow(points, repeat(direction), fixed))

    def _edit(self, change: Callable[[Editor], object]) -> Outcome:
        stored = self.stored()
        editor = Editor(stored.model)
        change(editor)
        return self.show(Stored(editor.model, stored.settings, [*stored.notes, *editor.notes]))

    def set_supports(
        self, points: Iterable[Vector], kind: str | None = "pin", direction: Vector | None = None
    ) -> Outcome:
        """Give nodes a "pin", a "roller" or a "column" (upright by default) in place of their supports, or None."""
        return self._edit(lambda editor: editor.set_supports(points, kind, repeat(direction)))

    def set_loads(self, points: Iterable[Vector], force: Vector, case: str | None = None) -> Outcome:
        """Give nodes a load in place of those of that case. A zero force removes them."""
        return self._edit(lambda editor: [editor.add_load(point, force, case, replace=True) for point in points])

    def prescribe(self, lines: Iterable[Sequence[Json]], value: float | None, density: bool = False) -> Outcome:
        """Make members independent edges. None releases them.

        Each is given by its two ends, and where that is unclear also by a name, such as "load 1".
        """
        return self._edit(lambda editor: [editor.prescribe(a, b, value, density, *name) for a, b, *name in lines])

    def move(self, point: Vector, target: Vector) -> Outcome:
        """Move the node at a point."""
        return self._edit(lambda editor: editor.move(point, target))

    def result(self) -> RemoteResult:
        """The solution of the stored model. Nothing is drawn."""
        stored = self.stored()
        return self.proxy.solve(stored.model, **stored.settings)

    def clear(self) -> int:
        """Delete what the plug-in drew. Returns how many objects that was."""
        ids = list(self.own())
        self.document.replace(ids, [])
        return len(ids)


def _has_case(model: Entry, case: str) -> bool:
    names = [*model.get("combinations", ()), *(load.get("case", "default") for load in model.get("loads", ()))]
    return case.lower() in map(str.lower, names)


def _motion(details: Entry) -> list[Item]:
    """The displaced shape of a mechanism."""
    if "displacements" not in details:
        return []
    editor, moving = Editor(details["model"]), set(details["moving"])
    step = 0.08 * math.hypot(*(max(axis) - min(axis) for axis in zip(*editor.nodes)))
    moved = [
        editor.world_point([at + step * by for at, by in zip(node, motion)])
        for node, motion in zip(editor.nodes, details["displacements"])
    ]
    layer = f"{RESULTS}::Mechanism"
    bars = (bar for bar in editor.bars if moving.intersection(bar))
    return [Item("polyline", [moved[a], moved[b]], layer, text={ROOT: "found"}, color=MOTION) for a, b in bars]
