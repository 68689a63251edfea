"""From the model file's dict to a `Model`, with every check that spans more than one value."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import cast

import numpy as np

from compas_gs import limits, wording
from compas_gs.core.arrays import Ints
from compas_gs.errors import InputError
from compas_gs.model.model import FORMAT, Load, Model, Prescribed, Support
from compas_gs.model.schema import MethodKeys
from compas_gs.model.validate import validate
from compas_gs.plain import Entry, Json
from compas_gs.sheet import sides


def parse_model(given: Mapping[str, Json], any_length: bool = False) -> Model:
    """Check a model file's content. Raises `InputError`, naming the place.

    With `any_length`, bars may have none, as before form finding.
    """
    check_format(given)
    one_stiffness = "EA" in given and not hasattr(given["EA"], "__len__")
    data = validate({**given, "EA": [given["EA"]]} if one_stiffness else given)
    count, dimension = len(data["nodes"]), len(data["nodes"][0])
    if len(set(map(len, data["nodes"]))) > 1:
        odd = next(index for index, node in enumerate(data["nodes"]) if len(node) != dimension)
        _require_dimension(data["nodes"][odd], dimension, f"nodes[{odd}]")
    bars = _bars(data, count)
    for key, size in (("bar_names", len(bars)), ("heights", count), ("EA", 1 if one_stiffness else len(bars))):
        if len(data.get(key, range(size))) != size:
            of = "node" if key == "heights" else "bar"
            raise InputError("invalid_value", f"{key} has {len(data[key])} entries, but needs {size}: one per {of}.")
    for key in ("supports", "loads", "free"):
        _check_entries(data.get(key, []), key, count, dimension)
    for index, entry in enumerate(data.get("length_changes", [])):
        _require_number("bar", entry["bar"], len(bars), f"length_changes[{index}]")
    model = Model(
        nodes=np.fromiter(chain.from_iterable(data["nodes"]), float, count * dimension).reshape(count, dimension),
        bars=bars,
        supports=tuple(_support(entry, index) for index, entry in enumerate(data.get("supports", []))),
        loads=tuple(_load(entry, index) for index, entry in enumerate(data.get("loads", []))),
        prescribed=_prescribed(data.get("prescribed", []), len(bars)),
        stiffness=np.array(data["EA"] * (len(bars) if one_stiffness else 1)) if "EA" in data else None,
        tolerance=data.get("tolerance"),
        combinations=data.get("combinations", {}),
        name=data.get("name"),
        units=data.get("units", {}),
        bar_names=tuple(data["bar_names"]) if "bar_names" in data else None,
        plane=checked_plane(data.get("plane"), dimension),
        others=cast(MethodKeys, {key: data[key] for key in MethodKeys.__annotations__ if key in data}),
    )
    if not (len(bars) or model.supports or model.loads):
        raise InputError("missing_key", "The model has no bars. List them under 'bars', as pairs of nodes.")
    sizes = (abs(value) for load in model.loads for value in load.force or () if value)
    if (first := next(sizes, 1.0)) < 1e-290 and max(sizes, default=first) < 1e-290:
        raise InputError("invalid_value", "The loads are too small to compute with. Give them in a smaller unit.")
    if not any_length:
        check_geometry(model)
    check_combinations(model)
    return model


def check_geometry(model: Model) -> None:
    """Refuse bars that are too short to have a direction."""
    lengths = model.lengths
    short = np.flatnonzero(lengths <= max(model.tolerance or 0.0, model.round_off, 1e-60))
    if len(short):
        first, second = model.bars[short[0]]
        how = "no length" if lengths[short[0]] == 0 else f"a length of {lengths[short[0]]:.3g}, within the tolerance"
        problem = f"bars[{short[0]}], from {model.describe_node(first)} to node {second}, has {how}."
        raise InputError("zero_length", f"{problem} Remove the bar, or move one of its nodes.")


def check_combinations(model: Model) -> None:
    """Refuse combinations that name no case of the model."""
    cases = model.cases
    limits.require_within(len(cases) + len(model.combinations), limits.LOAD_STATES, "load cases and combinations")
    for name, factors in model.combinations.items():
        where = f"The combination {wording.quoted(name)}"
        if name in cases or not factors:
            problem = "has the name of a load case. Rename it." if factors else "is empty. Give each case a factor."
            raise InputError("invalid_value", f"{where} {problem}")
        for case in factors:
            if case not in cases:
                problem = f"names the case {wording.quoted(case)}, which no load has."
                raise InputError("unknown_case", f"{where} {problem} {wording.suggestion(case, cases)}")


def check_format(given: Mapping[str, Json]) -> None:
    """Refuse a file of another format."""
    version = given.get("format", FORMAT)
    if type(version) in (int, float) and version != FORMAT:
        remedy = "Upgrade compas_gs." if version > FORMAT else f"Set it to {FORMAT}."
        raise InputError("unknown_format", f"format is {version}, but this release reads format {FORMAT}. {remedy}")


def require_index(key: object, count: int, what: str) -> int:
    """The number of a node, a bar or the like that an option names."""
    if not (str(key).isdecimal() and int(str(key)[:18]) < count):
        shown = key if str(key).isdecimal() else wording.quoted(key)
        raise InputError("bad_index", f"There is no {what} {shown}: they are numbered 0 to {count - 1}.")
    return int(str(key))


def _require_number(kind: str, number: int, count: int, place: str) -> None:
    if number >= count:
        raise InputError("bad_index", f"{place} names {kind} {number}, but the {kind}s are numbered 0 to {count - 1}.")


def _require_dimension(vector: list[float], dimension: int, place: str) -> None:
    if len(vector) != dimension:
        message = f"{place} has {len(vector)} coordinates, but nodes[0] has {dimension}. Use {dimension} throughout."
        raise InputError("invalid_value", message)


def _bars(data: Entry, count: int) -> Ints:
    """The listed bars, then those sides of faces and cells that are not listed."""
    pairs = data.get("bars", [])
    loops = [(f"faces[{index}]", loop) for index, loop in enumerate(data.get("faces", []))]
    loops += [(f"cells[{index}]", loop) for index, cell in enumerate(data.get("cells", [])) for loop in cell]
    if loops:
        seen = {frozenset(pair) for pair in pairs}
        for place, loop in loops:
            _require_number("node", max(loop), count, place)
            if len(set(loop)) < len(loop):
                raise InputError("invalid_value", f"{place} passes through a node twice. List each corner once.")
            for side in sides(loop):
                if frozenset(side) not in seen:
                    seen.add(frozenset(side))
                    pairs.append(side)
        limits.require_within(len(pairs), limits.MEMBERS, "bars")
    bars = np.fromiter(chain.from_iterable(pairs), int, 2 * len(pairs)).reshape(-1, 2)
    if len(bars):
        worst = int(bars.argmax()) // 2
        _require_number("node", int(bars[worst].max()), count, f"bars[{worst}]")
    return bars


def _check_entries(entries: Iterable[Entry], key: str, count: int, dimension: int) -> None:
    for index, entry in enumerate(entries):
        if entry["node"] >= count:
            _require_number("node", entry["node"], count, f"{key}[{index}]")
        for name, value in entry.items():
            if type(value) is list:
                if len(value) != dimension:
                    _require_dimension(value, dimension, f"{key}[{index}].{name}")
                entry[name] = value if key == "free" else tuple(value)
                if name != "force" and not any(value):
                    raise InputError("invalid_value", f"{key}[{index}].{name} is zero. Give it a direction.")
            elif name == "length" and value == 0:
                raise InputError("invalid_value", f"{key}[{index}].length is zero. Leave it out.")


def _support(entry: Entry, index: int) -> Support:
    if entry["type"] == "pin":
        for key in {"direction", "length", "force"} & entry.keys():
            message = f"supports[{index}] is a pin, which has no '{key}'. Remove the key, or make it a roller."
            raise InputError("invalid_value", message)
    elif "direction" not in entry:
        message = f"supports[{index}] is a {entry['type']}, and needs 'direction': the line of its reaction."
        raise InputError("missing_key", message)
    return Support(**entry)


def _load(entry: Entry, index: int) -> Load:
    if ("force" in entry) == ("direction" in entry):
        message = f"loads[{index}] needs either 'force', or 'direction' for a load whose size is to be found."
        raise InputError("invalid_value" if "force" in entry else "missing_key", message)
    return Load(**entry)


def _prescribed(entries: list[Entry], bars: int) -> tuple[Prescribed, ...]:
    seen: dict[int, int] = {}
    for index, entry in enumerate(entries):
        place, bar = f"prescribed[{index}]", entry["bar"]
        _require_number("bar", bar, bars, place)
        if ("force" in entry) == ("force_density" in entry):
            raise InputError("invalid_value", f"{place} needs either 'force' or 'force_density'.")
        if seen.setdefault(bar, index) != index:
            raise InputError("invalid_value", f"{place} repeats bar {bar} of prescribed[{seen[bar]}]. Keep one.")
    return tuple(Prescribed(**entry) for entry in entries)


def checked_plane(plane: dict[str, list[float]] | None, dimension: int) -> dict[str, list[float]] | None:
    if plane is not None:
        axes = np.array([plane["xaxis"], plane["yaxis"]])
        if dimension != 2 or not np.allclose(axes @ axes.T, np.eye(2), atol=1e-6):
            raise InputError("invalid_value", "plane needs a 2D model, and axes of length 1 at right angles.")
    return plane
