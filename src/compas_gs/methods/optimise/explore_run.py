"""The steps of `explore`. Its whole state is the key `exploration` of a model."""

from __future__ import annotations

import hashlib
import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from compas_gs import limits, parallel, progress, wording
from compas_gs.core.arrays import Floats, largest
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.io import json_text
from compas_gs.io.files import check_target, write_atomically
from compas_gs.io.sources import Loaded, load
from compas_gs.methods.optimise.brief import Brief, read_brief, read_model
from compas_gs.methods.optimise.evolution import Breeding, children, judged, shortlisted
from compas_gs.methods.optimise.explored import Explored
from compas_gs.methods.optimise.search import Design, Space
from compas_gs.model.model import Model
from compas_gs.model.parse import require_index
from compas_gs.notes import Note

PARENTS = 3
CHUNK = 8
_STEERING = ("generations", "parents", "nodes", "back", "seed")


def _fingerprint(model: Model, *keys: str, case: str | None = None) -> str:
    data = model.to_dict()
    lines = [
        [entry.get(key) for key in ("node", "type", "direction", "force", "case")]
        for name in ("supports", "loads")
        for entry in data.get(name, [])
    ]
    parts = [data["bars"], lines, data.get("combinations"), case, *(data.get(key) for key in keys)]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def _resumed(loaded: Loaded, path: Path, restart: bool) -> Loaded:
    """The model in a state file, if there is one and it began as this model."""
    check_target(path, loaded.path)
    if path.suffix.lower() != ".json":
        raise InputError("unknown_format", f"The state {path} needs the extension .json.")
    if not path.exists():
        return loaded
    saved = load(path, {}).model
    if "exploration" not in saved.others:
        raise InputError("unwritable", f"{path} exists, and is no exploration. Choose another name for the state.")
    began = np.array(saved.others["exploration"]["start"])
    if _fingerprint(saved) == _fingerprint(loaded.model) and np.array_equal(began, loaded.model.nodes):
        return replace(loaded, model=saved)
    if not restart:
        raise InputError(
            "other_run", f"{path} explores another model. Choose another name, or begin again with --back 0."
        )
    return loaded


def run_explore(options: Mapping[str, Any]) -> Explored:
    loaded, path = read_model(options), options["state"] and Path(options["state"])
    loaded = _resumed(loaded, path, options["back"] == 0) if path else loaded
    state, shown = dict(loaded.model.others.get("exploration", {})), loaded.model.nodes
    shapes = [state["start"], *(nodes for entry in state["generations"] for nodes in entry["designs"])] if state else []
    if any([len(node) for node in nodes] != [shown.shape[1]] * len(shown) for nodes in shapes):
        raise InputError("other_run", "The exploration has other nodes than the model. Remove the key 'exploration'.")
    first = replace(loaded, model=replace(loaded.model, nodes=np.array(state.get("start", shown), float)))
    brief = read_brief({**options, "case": options["case"] or state.get("case")}, first)
    problem, asked = (
        _fingerprint(brief.loaded.model, "free", "design", case=brief.case),
        json.dumps([options[key] for key in _STEERING]),
    )
    if options["generations"] is not None and state.get("asked") == asked and state["problem"] == problem:
        options = {**options, "parents": (), "nodes": None, "back": None}
    if state and options["back"] != 0 and (state["problem"] != problem or options["seed"] not in (None, state["seed"])):
        raise InputError(
            "other_run", "The loads, rules or seed differ from those of this exploration. Begin again with --back 0."
        )
    seed = state.get("seed", 0) if options["seed"] is None else options["seed"]
    begun = {"start": brief.loaded.model.nodes.tolist(), "seed": seed, "problem": problem, "asked": asked}
    state = {**begun, **({"case": brief.case} if brief.case else {}), "generations": list(state.get("generations", []))}
    return _Evolution(brief, state, path).run(options, shown)


class _Evolution:
    def __init__(self, brief: Brief, state: dict[str, Any], path: Path | None) -> None:
        self._brief, self._state, self._path, self._space = brief, state, path, brief.space()
        self._done: list[dict[str, Any]] = state["generations"]
        if not self._space.rules.movable:
            raise InputError("no_structure", "No node is free, so there is nothing to explore. Free some.")
        if self._space.rules.stranded:
            bars = wording.named("bar", self._space.rules.stranded)
            remedy = "Free their nodes, or widen the outline."
            raise EquilibriumError("conflict", f"Fixed nodes hold {bars} outside the outline. {remedy}")
        self._start = self._valid(brief.loaded.model.nodes, "The start")
        if not self._start.volume:
            raise InputError("missing_size", "The supports take the loads directly, so no bar has a force to save.")

    def _valid(self, nodes: Floats, name: str) -> Design:
        design = self._space.settled(nodes)
        rule = design and self._space.rules.broken(design.nodes)
        if design is None or rule:
            fault = f"breaks {rule}" if rule else "cannot be brought into equilibrium"
            raise EquilibriumError("conflict", f"{name} {fault}. Move its nodes, or optimise it first.")
        return design

    def _shortlist(self) -> list[Floats]:
        return [np.array(nodes, float) for nodes in self._done[-1]["designs"]] if self._done else [self._start.nodes]

    def _parents(self, options: Mapping[str, Any], edited: Floats | None) -> list[Floats]:
        listed = self._shortlist()
        parents = [listed[require_index(index, len(listed), "design")] for index in options["parents"]]
        parents = (
            [self._valid(edited, "The edited form").nodes, *parents]
            if edited is not None
            else parents or listed[:PARENTS]
        )
        if options["nodes"]:
            moved = parents[0].copy()
            for key, point in options["nodes"].items():
                node = require_index(key, len(moved), "node")
                if len(point) != moved.shape[1] or node not in self._space.rules.movable:
                    raise InputError(
                        "invalid_option", f"Node {node} must be free, and needs {moved.shape[1]} coordinates."
                    )
                moved[node] = point
                for image, place in self._space.rules.images(node, np.array(point, float)).items():
                    moved[image] = moved[image] if str(image) in options["nodes"] else place
            parents = [self._valid(moved, "The edited parent").nodes, *parents[1:][: len(options["parents"][1:])]]
            if largest(parents[0] - moved) > 1e-6 * np.ptp(moved):
                self._brief.loaded.notes.append(
                    Note("warning", "The edited parent was moved again, into equilibrium within its rules.")
                )
        return parents

    def run(self, options: Mapping[str, Any], shown: Floats) -> Explored:
        known = [self._brief.loaded.model.nodes, *self._shortlist()]
        edited = None if min(largest(shown - nodes) for nodes in known) <= 1e-6 * np.ptp(shown) else shown
        if options["back"] is not None:
            del self._done[require_index(options["back"], len(self._done) + 1, "generation") :]
            edited = None
        if edited is not None:
            self._brief.loaded.notes.append(
                Note("info", "The form was edited, so it is a parent as far as its rules allow.")
            )
        given = {key: options[key] for key in Breeding._fields if options[key] is not None}
        breeding = Breeding(**{**{key: self._done[-1][key] for key in Breeding._fields if self._done}, **given})
        if not (1 <= breeding.size <= 10_000 and 1 <= breeding.shortlist <= 40):
            raise InputError(
                "invalid_option", "A generation has 1 to 10,000 children, and a shortlist 1 to 40 designs."
            )
        last = len(self._done) + (options["pick"] is None) if options["generations"] is None else options["generations"]
        limits.require_within(last, 1000, "generations", "Take a design, and begin again from it.")
        if last <= len(self._done) and (options["parents"] or options["nodes"]):
            raise InputError(
                "invalid_option",
                f"There are {len(self._done)} generations already, so these parents would breed none. Ask for more.",
            )
        parents, clock = self._parents(options, edited), time.perf_counter()
        judged((self._space, parents[:1]))
        # Starting the workers takes a second, which a small run does not win back.
        small = (time.perf_counter() - clock) * breeding.size * (last - len(self._done)) < 2
        with parallel.workers(options["workers"] or (1 if small else None), options["scheduler"]) as mapper:
            while len(self._done) < last:
                self._breed(parents, breeding, mapper, last)
                parents = self._shortlist()[:PARENTS]
                self._save(0)
        listed = [self._valid(nodes, "A saved design") for nodes in self._shortlist()]
        if options["pick"] and not self._done:
            raise InputError("bad_index", "Nothing has been bred yet. Give --generations, or the --state of a run.")
        pick = require_index(options["pick"] or 0, len(listed), "design")
        self._save(pick)
        return Explored(self._brief, self._state, self._start, listed, pick)

    def _breed(self, parents: Sequence[Floats], breeding: Breeding, mapper: parallel.Mapper, last: int) -> None:
        number = len(self._done) + 1
        shapes = [*parents, *children(self._space.rules, parents, breeding, [self._state["seed"], number])]
        tasks: list[tuple[Space, list[Floats]]] = [
            (self._space, shapes[at : at + CHUNK]) for at in range(0, len(shapes), CHUNK)
        ]
        results = {}
        for index, result in mapper(judged, tasks):
            if isinstance(result, Exception):
                raise result
            results[index] = result
            progress.tell((number - 1 + len(results) / len(tasks)) / last, f"Generation {number} of {last}")
        designs = [design for index in sorted(results) for design in results[index] if design]
        listed = shortlisted(designs, breeding.shortlist)
        if len(designs) < len(shapes) / 4:
            few = f"Only {len(designs)} of {len(shapes)} designs of generation {number} kept to the rules"
            self._brief.loaded.notes.append(Note("warning", f"{few}. Lower the rate, or free more nodes."))
        scores = [design.volume / self._start.volume for design in listed]
        self._done.append(
            {**breeding._asdict(), "designs": [design.nodes.tolist() for design in listed], "scores": scores}
        )

    def _save(self, pick: int) -> None:
        if self._path:
            model = self._brief.loaded.model
            model = replace(model, nodes=self._shortlist()[pick], others={**model.others, "exploration": self._state})
            write_atomically(self._path, json_text.dumps(model.to_dict()).encode())
