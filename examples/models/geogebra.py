"""Builds small GeoGebra files, as its XML reference describes them."""

from __future__ import annotations

import zipfile
from pathlib import Path
from xml.sax.saxutils import quoteattr


def element(kind: str, label: str, inside: str = "", caption: str = "", shown: bool = True) -> str:
    show = f'<show object="{str(shown).lower()}" label="true"/>' + f"<caption val={quoteattr(caption)}/>" * bool(
        caption
    )
    return f'<element type="{kind}" label="{label}">{show}{inside}</element>'


def point(label: str, x: float, y: float, z: float = 1, caption: str = "", shown: bool = True) -> str:
    return element("point", label, f'<coords x="{x}" y="{y}" z="{z}"/>', caption, shown)


def command(name: str, given: list[str], made: list[str]) -> str:
    inputs, outputs = (" ".join(f"a{i}={quoteattr(word)}" for i, word in enumerate(words)) for words in (given, made))
    return f'<command name="{name}"><input {inputs}/><output {outputs}/></command>'


def line(kind: str, label: str, start: str, end: str, caption: str = "", shown: bool = True) -> str:
    return command(kind.capitalize(), [start, end], [label]) + element(kind, label, "", caption, shown)


def write(path: Path, *parts: str, prologue: str = "") -> Path:
    body = f'<geogebra format="5.0"><construction>{"".join(parts)}</construction></geogebra>'
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(zipfile.ZipInfo("geogebra.xml"), f'<?xml version="1.0" encoding="utf-8"?>{prologue}{body}')
    return path


def king_post(path: Path) -> None:
    write(
        path,
        point("A", 0, 0, caption="pin"),
        point("B", 8, 0),
        point("C", 4, 3),
        command("Midpoint", ["A", "B"], ["D"]),
        point("D", 4, 0),
        *(line("segment", ends.lower(), *ends) for ends in ("AD", "DB", "AC", "CB", "CD")),
        line("vector", "u", "C + (0, 2)", "C", "10 kN"),
        line("vector", "v", "D", "D - (0, 2)", "5 kN"),
        line("vector", "w", "B - (0, 2)", "B", "roller"),
    )
