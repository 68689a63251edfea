"""The steps of `explore`. Its whole state is the key `exploration` of a model."""

from __future__ import annotations

import hashlib
import json
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np

from compas_gs import limits, parallel, progress, wording
from compas_gs.core.arrays import Floats, largest
from compas_gs.errors import EquilibriumError, InputError
from compas_gs.io import json_text
from compas_gs.io.files import check_target, write_atomically
from compas_gs.io.sources import Loaded, load
from compas_gs.methods.optimise.brief import Brief, brief_of, read_model
from compas_gs.methods.optimise.certify import explored_checks, problem_of
from compas_gs.methods.optimise.evolution import Breeding, children, judged, shortlisted
from compas_gs.methods.optimise.operation import ExploreOptions
from compas_gs.methods.optimise.result import Explored
from compas_gs.methods.optimise.search import Design
from compas_gs.model.model import Model
from compas_gs.model.parse import require_index
from compas_gs.model.schema import Exploration, Generation
from compas_gs.notes import Note

PARENTS = 3
CHUNK = 8
_STEERING = {"generations": None, "parents": [], "nodes": None, "back": None, "seed": None}
"""The options that a state remembers under `asked`, with what is written there for one that is not given."""


def run_explore(source: object, options: ExploreOptions) -> Explored:
    loaded, path = read_model(source, options), Path(name) if (name := options.get("state")) else None
    loaded = _resumed(loaded, path, options.get("back") == 0) if path else loaded
    saved, shown, case = loaded.model.others.get("exploration"), loaded.model.nodes, options.get("case")
    if saved:
        shapes = [saved["start"], *(nodes for entry in saved["generations"] for nodes in entry["designs"])]
        if any([len(node) for node in nodes] != [shown.shape[1]] * len(shown) for nodes in shapes):
            problem = "The exploration has other nodes than the model."
            raise InputError("other_run", f"{problem} Remove the key 'exploration'.")
        loaded = replace(loaded, model=replace(loaded.model, nodes=np.array(saved["start"], float)))
        case = case or saved.get("case")
    brief = brief_of(loaded, options, case)
    model, seed = brief.loaded.model, options.get("seed", saved["seed"] if saved else 0)
    problem = _fingerprint(model, "free", "design", case=brief.case)
    asked = json.dumps([options.get(key, absent) for key, absent in _STEERING.items()])
    if saved and "generations" in options and (saved["asked"], saved["problem"]) == (asked, problem):
        # The same run is resumed, and its first step has been taken.
        kept = {key: value for key, value in options.items() if key not in ("parents", "nodes", "back")}
        options = cast(ExploreOptions, kept)
    if saved and options.get("back") != 0 and (saved["problem"], saved["seed"]) != (problem, seed):
        message = "The loads, rules or seed differ from those of this exploration. Begin again with `back=0`."
        raise InputError("other_run", message)
    state = {"start": model.nodes.tolist(), "seed": seed, "problem": problem, "asked": asked}
    if brief.case:
        state["case"] = brief.case
    state["generations"] = list(saved["generations"]) if saved else []
    return _Evolution(brief, cast(Exploration, state), path, options).run(shown)


def _fingerprint(model: Model, *keys: str, case: str | None = None) -> str:
    """It changes with the bars, supports and loads, and with some further keys. Saved states hold it."""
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
        remedy = "Choose another name, or begin again with `back=0`."
        raise InputError("other_run", f"{path} explores another model. {remedy}")
    return loaded


class _Evolution:
    """Adds generations to a `state`, and saves each at the `path`."""

    def __init__(self, brief: Brief, state: Exploration, path: Path | None, options: ExploreOptions) -> None:
        self._brief, self._state, self._path, self._options = brief, state, path, options
        self._space, self._generations, self._notes = brief.space(), state["generations"], list(brief.loaded.notes)
        if not self._space.rules.movable:
            raise InputError("no_structure", "No node is free, so there is nothing to explore. Free some.")
        if self._space.rules.stranded:
            problem = f"Fixed nodes hold {wording.named('bar', self._space.rules.stranded)} outside the outline."
            raise EquilibriumError("conflict", f"{problem} Free their nodes, or widen the outline.")
        self._start = self._valid(brief.loaded.model.nodes, "The start")
        if not self._start.volume:
            raise InputError("missing_size", "The supports take the loads directly, so no bar has a force to save.")

    def run(self, shown: Floats) -> Explored:
        """The nodes that the model has are `shown`. If they are those of no known design, they are a parent."""
        options, generations = self._options, self._generations
        known = [self._brief.loaded.model.nodes, *self._shortlist()]
        edited = None
        if "back" in options:
            del generations[require_index(options["back"], len(generations) + 1, "generation") :]
        elif min(largest(shown - nodes) for nodes in known) > 1e-6 * np.ptp(shown):
            edited, message = shown, "The form was edited, so it is a parent as far as its rules allow."
            self._notes.append(Note("info", "edited_parent", message))
        remembered = {**generations[-1], **options} if generations else options
        breeding = Breeding(*(remembered.get(key, default) for key, default in Breeding._field_defaults.items()))
        if not (1 <= breeding.size <= 10_000 and 1 <= breeding.shortlist <= 40):
            message = "A generation has 1 to 10,000 children, and a shortlist 1 to 40 designs."
            raise InputError("invalid_option", message)
        last = options.get("generations", len(generations) if "pick" in options else len(generations) + 1)
        limits.require_within(last, 1000, "generations", "Take a design, and begin again from it.")
        if last <= len(generations) and ("parents" in options or "nodes" in options):
            problem = f"There are {len(generations)} generations already, so these parents would breed none."
            raise InputError("invalid_option", f"{problem} Ask for more.")
        parents, clock = self._parents(edited), time.perf_counter()
        judged((self._space, parents[:1]))
        # Starting the workers takes a second, which a small run does not win back.
        small = (time.perf_counter() - clock) * breeding.size * (last - len(generations)) < 2
        with parallel.workers(options.get("workers") or (1 if small else None), options.get("scheduler")) as mapper:
            while len(generations) < last:
                self._breed(parents, breeding, mapper, last)
                parents = self._shortlist()[:PARENTS]
                self._saved(0)
        shortlist = [self._valid(nodes, "A saved design") for nodes in self._shortlist()]
        if options.get("pick") and not generations:
            raise InputError("bad_index", "Nothing has been bred yet. Give `generations`, or the `state` of a run.")
        pick = require_index(options.get("pick", 0), len(shortlist), "design")
        brief = self._brief._replace(loaded=replace(self._brief.loaded, model=self._saved(pick), notes=self._notes))
        scores = [entry["scores"][0] for entry in generations]
        result = Explored(*brief.solved(shortlist[pick]), self._start, shortlist, pick, scores)
        return result._certified(explored_checks(result, problem_of(self._brief)))

    def _valid(self, nodes: Floats, name: str) -> Design:
        design = self._space.settled(nodes)
        rule = design and self._space.rules.broken(design.nodes)
        if design is None or rule:
            fault = f"breaks {rule}" if rule else "cannot be brought into equilibrium"
            raise EquilibriumError("conflict", f"{name} {fault}. Move its nodes, or optimise it first.")
        return design

    def _shortlist(self) -> list[Floats]:
        if not self._generations:
            return [self._start.nodes]
        return [np.array(nodes, float) for nodes in self._generations[-1]["designs"]]

    def _parents(self, edited: Floats | None) -> list[Floats]:
        shortlist, rules = self._shortlist(), self._space.rules
        chosen, places = self._options.get("parents", ()), self._options.get("nodes", {})
        parents = [shortlist[require_index(index, len(shortlist), "design")] for index in chosen]
        if edited is not None:
            parents.insert(0, self._valid(edited, "The edited form").nodes)
        parents = parents or shortlist[:PARENTS]
        if not places:
            return parents
        moved = parents[0].copy()
        for key, point in places.items():
            node = require_index(key, len(moved), "node")
            if len(point) != moved.shape[1] or node not in rules.movable:
                raise InputError("invalid_option", f"Node {node} must be free, and needs {moved.shape[1]} coordinates.")
            moved[node] = point
            for image, place in rules.images(node, np.array(point, float)).items():
                moved[image] = moved[image] if str(image) in places else place
        first = self._valid(moved, "The edited parent").nodes
        if largest(first - moved) > 1e-6 * np.ptp(moved):
            message = "The edited parent was moved again, into equilibrium within its rules."
            self._notes.append(Note("warning", "parent_moved", message))
        return [first, *parents[1 : len(chosen)]]

    def _breed(self, parents: Sequence[Floats], breeding: Breeding, mapper: parallel.Mapper, last: int) -> None:
        number, results = len(self._generations) + 1, {}
        shapes = [*parents, *children(self._space.rules, parents, breeding, [self._state["seed"], number])]
        tasks = [(self._space, shapes[at : at + CHUNK]) for at in range(0, len(shapes), CHUNK)]
        for index, result in mapper(judged, tasks):
            if isinstance(result, Exception):
                raise result
            results[index] = result
            progress.tell((number - 1 + len(results) / len(tasks)) / last, f"Generation {number} of {last}")
        designs = [design for index in sorted(results) for design in results[index] if design]
        shortlist = shortlisted(designs, breeding.shortlist)
        if len(designs) < len(shapes) / 4:
            few = f"Only {len(designs)} of {len(shapes)} designs of generation {number} kept to the rules"
            self._notes.append(Note("warning", "few_children", f"{few}. Lower the `rate`, or free more nodes."))
        nodes = [design.nodes.tolist() for design in shortlist]
        scores = [design.volume / self._start.volume for design in shortlist]
        self._generations.append(Generation(**breeding._asdict(), designs=nodes, scores=scores))

    def _saved(self, pick: int) -> Model:
        """The model of one design of the shortlist, with the state. It is written if there is a path."""
        model = self._brief.loaded.model
        model = replace(model, nodes=self._shortlist()[pick], others={**model.others, "exploration": self._state})
        if self._path:
            write_atomically(self._path, json_text.dumps(model.to_dict()).encode())
        return model
