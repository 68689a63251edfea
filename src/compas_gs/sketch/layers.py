"""What the name of a layer says about its objects, and which objects to read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum
from functools import lru_cache

from compas_gs import wording
from compas_gs.errors import InputError
from compas_gs.notes import Note
from compas_gs.sheet import APART, ROOT, Item

BAR, LOAD, SUPPORT, EXTERNAL, ASIDE = "bar", "load", "support", "external", "aside"
PART = "part"
"""A kind of bar. Such a layer is read beside the structure's, but does not stand for all of it."""
_WORDS = {
    word: role
    for role, words in {
        ASIDE: "old backup copy scale title text label dimension dim grid result diagram polygon",
        SUPPORT: "support reaction bearing roller",
        LOAD: "load loading",
        BAR: "structure structural bar member truss trusses",
        PART: "chord web bracing brace diagonal post strut tie cable rafter hanger",
        EXTERNAL: "external force",
    }.items()
    for word in words.split()
}
_FOR_TEXT = re.compile(r"(?i)^(?!.*(old|backup|title|dim)).*(text|label)")
_PHRASES = {"form diagram": BAR, "load line": ASIDE, "load path": ASIDE, "load bearing": BAR}


class _Reason(Enum):
    """Why an object is not read."""

    OURS = "drawn by compas_gs"
    HIDDEN = "hidden"
    NO_SIZES = "the layer's name says that it holds no sizes"
    NOT_CHOSEN = "not among the chosen layers"
    OTHER_LAYER = "another layer is named for the structure"
    NO_STRUCTURE = "the layer's name says that it is not structure"
    KIND = "only straight lines, points and text dots are read"
    NO_PIN = "only a point on a supports layer is a pin"


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z]{2})", " ", name).lower())


@lru_cache(maxsize=4096)
def role_of(layer: str) -> str | None:
    """The role that a layer's name gives, or else its nearest parent's. A layer set aside takes its children along."""
    roles = [_role_of_name(name) for name in layer.split("::")]
    return ASIDE if ASIDE in roles else next((role for role in reversed(roles) if role), None)


def _role_of_name(name: str) -> str | None:
    words = _words(name)
    for phrase, role in _PHRASES.items():
        if f" {phrase} " in f" {' '.join(words)} " and "old" not in words:
            return role
    # The second spelling is for letter cases that only look like camel case.
    spellings = [*words, *re.findall(r"[^\W\d_]+", name.lower())]
    roles = [role for word in spellings if (role := _WORDS.get(word) or _WORDS.get(word.removesuffix("s")))]
    if ASIDE in roles:
        return ASIDE
    # The last word is the noun: "support structure" is structure, and "truss supports" are supports.
    telling = [role for role in roles if role not in (PART, EXTERNAL)]
    return (telling or roles or [None])[-1]


def case_of(layer: str) -> str | None:
    """The load case that a layer names: "Loads::Snow" and "Snow loads" both give "Snow"."""
    names = layer.split("::")
    first = next((index for index, name in enumerate(names) if _role_of_name(name) == LOAD), len(names))
    if first < len(names) - 1:
        return "::".join(names[first + 1 :])
    rest = re.sub(r"(?i)load(ing)?s?|lines?\b|point|external|applied", "", names[-1]).strip(" _-:.")
    return rest if first < len(names) and rest else None


def select(items: Sequence[Item], chosen: Sequence[str], notes: list[Note]) -> list[str | None]:
    """The role of each item, or None if it is not read. Dots are read wherever they are visible."""
    picked = picked_layers(items, chosen)
    drawn = {role_of(item.layer) for item in items if item.kind == "polyline" and not item.hidden}
    forces = {layer for layer in picked if role_of(layer) in (LOAD, SUPPORT, EXTERNAL)}
    only_forces = forces == picked
    forces_picked = bool(forces) and not only_forces
    all_hidden = picked - {item.layer for item in items if not item.hidden}
    roles: list[str | None] = []
    ignored: Counter[tuple[str, str, _Reason]] = Counter()
    for item in items:
        role, reason = role_of(item.layer), None
        if chosen and item.is_ours and not any(name.startswith(ROOT) for name in chosen):
            reason = _Reason.OURS
        elif item.hidden and item.layer not in all_hidden:
            reason = _Reason.HIDDEN
        elif item.kind == "dot":
            aside = role == ASIDE and not _FOR_TEXT.match(item.layer)
            role, reason = "dot", _Reason.NO_SIZES if aside else None
        elif item.layer in picked:
            role = role if role in (LOAD, SUPPORT, EXTERNAL) and not only_forces else BAR
        elif role in (LOAD, SUPPORT, EXTERNAL):
            reason = _Reason.NOT_CHOSEN if forces_picked else None
        elif picked:
            reason = _Reason.NOT_CHOSEN
        elif role not in (BAR, PART) and BAR in drawn:
            reason = _Reason.OTHER_LAYER
        elif role == ASIDE and drawn & {None, PART}:
            reason = _Reason.NO_STRUCTURE
        else:
            role = BAR
        if not reason and item.kind not in ("polyline", "point", "dot"):
            reason = _Reason.KIND
        elif not reason and item.kind == "point" and role not in (SUPPORT, LOAD):
            reason = _Reason.NO_PIN
        if reason and item.layer != APART:
            ignored["line" if item.kind == "polyline" else item.kind, item.layer, reason] += 1
        roles.append(None if reason else role)
    for (kind, layer, reason), amount in ignored.items():
        where = f" on the layer {wording.quoted(layer)}" if layer else ""
        matters = kind in ("curve", "unreadable object") and reason is _Reason.KIND
        matters |= reason is _Reason.HIDDEN and kind != "dot" and role_of(layer) in (BAR, LOAD, SUPPORT)
        what = wording.count(amount, kind, kind + "es" if kind.endswith(("sh", "ch")) else "")
        message = f"Ignored {what}{where}: {reason.value}."
        notes.append(Note("warning" if matters else "ignored", "ignored_objects", message))
    return roles


def within_block(part: Item, instance: Item) -> Item:
    """A block's part, with the role, name and user text of its instance where it has none of its own."""
    own = role_of(part.layer) in (LOAD, SUPPORT, ASIDE) or (role_of(part.layer) and not role_of(instance.layer))
    return replace(
        part,
        layer=part.layer if own else instance.layer,
        name=part.name if part.kind == "dot" else instance.name or part.name,
        text={**part.text, **instance.text},
        hidden=part.hidden or instance.hidden,
    )


def picked_layers(items: Sequence[Item], chosen: Sequence[str]) -> set[str]:
    """The layers that the user's names stand for: by full path or by one level's name, with their sublayers."""
    layers = list(dict.fromkeys(item.layer for item in items))
    picked: set[str] = set()
    for name in chosen:
        matches = {layer for layer in layers if f"::{name.lower()}::" in f"::{layer.lower()}::"}
        if not matches:
            named = [layer for layer in layers if layer not in ("", APART)]
            hint = wording.suggestion(name, named) if named else "This drawing has no layers."
            raise InputError("unknown_layer", f"Nothing is drawn on a layer {wording.quoted(name)}. {hint}")
        picked |= matches
    return picked
