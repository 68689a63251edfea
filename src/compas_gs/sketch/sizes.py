"""The size of a force, read from a name, user text or a text dot."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

from compas_gs import limits, wording
from compas_gs.errors import InputError
from compas_gs.sheet import ROOT, Item

NEWTONS = {"N": 1.0, "daN": 10.0, "kN": 1e3, "MN": 1e6, "kgf": 9.80665, "tf": 9806.65, "lbf": 4.4482216152605}
NEWTONS["kip"] = 1000 * NEWTONS["lbf"]
_SPELLINGS = {unit.lower(): unit for unit in NEWTONS}
_SPELLINGS.update(lb="lbf", lbs="lbf", kips="kip", kg="kgf", t="tf")
_FORCE_KEYS = ("force", "prescribed")
_LOAD_KEYS = ("load", "size", "magnitude", "value", "f", "p")
_NUMBER = r"(?P<sign>[-+]?)\s*(?P<digits>(?:\d+(?:[.,' ]\d+)*\.?|[.,]\d+)(?:[eE][-+]?\d+)?)"
_WITH_UNIT = re.compile(rf"(?<![\w.,]){_NUMBER}\s*(?P<unit>{'|'.join(_SPELLINGS)})\b(?P<per>\s*/)?", re.IGNORECASE)
_WITHOUT_UNIT = re.compile(rf"(?:(?P<label>\D[^=:]*?)\s*[=:]\s*)?{_NUMBER}")
_ARITHMETIC = re.compile(
    rf"(?i)(?:^[\d.,]+ - [\d.,]+|(?<![\w.,])[\d.,]+(?: ?[/#^÷+] ?|-)[\d.,]+|[¼-¾⅐-⅞]) ?(?:{'|'.join(_SPELLINGS)})\b"
)
_FORCE_LABEL = re.compile(r"[FNPHRT]\d*|F\d*[xyz]|(?i:force)")
_OTHER_LABEL = re.compile(r"(?i)[abdlxyzø⌀]\d*|length|area|level|id|no\.?|nr\.?|scale|ea")


class Size(NamedTuple):
    """A force's size. With a sign it is tension along the line; without, it acts the way the line is drawn."""

    value: float
    signed: bool
    unit: str | None = None
    certain: bool = True
    """Whether a unit or a label shows it to be a force. A bare number might be a dimension or a mark."""
    axis: int | None = None
    """Set for a component, such as Fy, whose sign is that of the axis."""


def parse_size(text: str, place: str) -> Size | None:
    """The size that a text gives, such as "-4", "F1 = 3,5" or "20 kN (snow)". "F1" and "L = 3" give none."""
    plain = re.sub(r"[\s_]+", " ", text[:200]).translate({0x2212: "-", 0x2013: "-", 0x2019: "'"}).strip()
    plain = re.sub(rf"(?i)(?<=\d) ?[\[(]({'|'.join(_SPELLINGS)})[\])]", r" \1", plain)
    found = list(_WITH_UNIT.finditer(plain))
    match = found[0] if found else _WITHOUT_UNIT.fullmatch(plain)
    refusal = f"{place} reads {wording.quoted(text)}"
    unclear = len(found) > 1 or any(one["unit"] == "mN" for one in found) or _ARITHMETIC.search(plain)
    if unclear or re.search(r"(?i)\d\s*[x×*]\s*[\d.,]+\s*[km]?n\b|\d\s*k$", plain):
        raise InputError("invalid_size", f"{refusal}, which is no clear size. Write one, such as 12.5 kN.")
    if match is None:
        return None
    if found and match["per"]:
        remedy = "Give the force on the node: the intensity times the length or area that it carries."
        raise InputError("invalid_size", f"{refusal}, a distributed load. {remedy}")
    label = plain[: match.start()].strip(" =:") if found else match["label"] or ""
    if not found and _OTHER_LABEL.fullmatch(label):
        return None
    value = _number(match["digits"], text, place) * (-1 if match["sign"] == "-" else 1)
    unit = _SPELLINGS[match["unit"].lower()] if found else None
    component = re.fullmatch(r"[FPRW]\d* ?([xyzXYZ])", label)
    axis = "xyz".index(component[1].lower()) if component else None
    return Size(value, bool(match["sign"]), unit, bool(unit or _FORCE_LABEL.fullmatch(label)), axis)


def _number(digits: str, text: str, place: str) -> float:
    if re.fullmatch(r"\d{1,3}([' ]\d{3})+([.,]\d+)?", digits):
        digits = re.sub("[' ]", "", digits)
    if re.fullmatch(r"\d{1,3}(,\d{3})+\.\d+", digits):
        digits = digits.replace(",", "")
    if not re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        with suppress(ValueError):
            value = float(digits.replace(",", "."))
            if value <= limits.NUMBER:
                return value
    remedy = "Write it with a decimal point and no separators, such as 1250.5."
    raise InputError("invalid_size", f"{place} reads {wording.quoted(text)}, which is no clear number. {remedy}")


def user_text(item: Item, key: str) -> str | None:
    """The user text under a key, in any letter case."""
    return next((value for name, value in item.text.items() if name.strip().lower() == key and value.strip()), None)


def number_in_text(item: Item, key: str, place: str) -> Size | None:
    """The number under a user text key. It is an error if the key holds anything else."""
    text = user_text(item, key)
    if text is None:
        return None
    place = f"The user text '{key}' of {place}"
    size = parse_size(text, place)
    if size is None:
        raise InputError("invalid_size", f"{place} reads {wording.quoted(text)}. Give a number, such as -12.5.")
    return size


def written_sizes(item: Item, place: str, is_load: bool = True) -> list[tuple[str, Size]]:
    """The sizes that an object carries, each with its source, the one that counts first.

    Bars and supports are often marked with other numbers, so on them only what is plainly a force counts.
    """
    sizes = []
    keys = (*_FORCE_KEYS, *_LOAD_KEYS) if is_load else _FORCE_KEYS
    for key in keys if item.text and item.text.get(ROOT) != "found" else ():
        text = user_text(item, key)
        # Under "load" people also put a word, such as "snow".
        if text is not None and (key == "force" or re.search(r"\d|nan|inf", text.lower())):
            sizes.append(("user text", number_in_text(item, key, place)))
    if item.name and (is_load or ROOT not in item.text):
        try:
            named = parse_size(item.name, f"The name of {place}")
        except InputError:
            if is_load and not sizes:
                raise
            named = None
        if named and (named.certain or (is_load and ROOT not in item.text)):
            sizes.append(("name", named))
    return [(source, size) for source, size in sizes if size is not None]
