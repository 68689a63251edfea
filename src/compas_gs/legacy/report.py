"""The readable report of `solve`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from compas_gs import wording
from compas_gs.certificate import summary
from compas_gs.core.arrays import largest, listed, unit_rows
from compas_gs.model.model import Model
from compas_gs.notes import Note
from compas_gs.legacy.output import Computed
from compas_gs.report import Block, Paragraph, Table
from compas_gs.wording import number, printable

if TYPE_CHECKING:
    from compas_gs.legacy.result import Solution

_PREFIX = {"warning": "Warning: ", "info": "", "repair": "Repair: ", "ignored": ""}


def counts(solution: Solution) -> str:
    """Both sets of counts in one line."""
    stresses = wording.count(solution.self_stresses, "self-stress", "self-stresses")
    text = f"{stresses.capitalize()}, {wording.count(solution.mechanisms, 'mechanism')}."
    k, m = solution.form_graph
    return text + f" Form graph: k = {k}, m = {m}." * (solution.nodes.shape[1] == 2)


def shown_case(solution: Solution) -> str:
    """Which case the forces belong to, if there is a choice."""
    model = solution._structure.model
    if len(model.cases) < 2 and not model.combinations:
        return ""
    terms = " + ".join(f"{factor:g} {case}" for case, factor in model.combinations.get(solution.case, {}).items())
    return printable(f"Forces under {solution.case}" + (f" = {terms}." if terms else "."))


def states(solution: Solution) -> list[str]:
    """tension, compression or zero, for each bar."""
    words = np.where(solution.forces > 0, "tension", np.where(solution.forces < 0, "compression", "zero")).tolist()
    for member in solution.zero_members:
        words[member.bar] = "zero"
    return words


def heading(title: str, model: Model) -> Paragraph:
    """What a model consists of."""
    parts = [wording.count(len(model.nodes), "node"), wording.count(len(model.bars), "bar")]
    parts += [wording.count(len(model.loads), "load"), wording.count(len(model.supports), "support")]
    units = "".join(f", {kind}s in {printable(unit)}" for kind, unit in model.units.items())
    return Paragraph(f"{title}: {', '.join(parts)}, {model.dimension}D{units}", "title")


def paragraphs(notes: list[Note]) -> list[Block]:
    return [Paragraph(_PREFIX[note.kind] + note.message, note.kind) for note in notes]


def checked(result: Computed) -> list[Block]:
    """The line that names the claims of the certificate."""
    return [Paragraph(summary(result.certificate))] if result.certificate else []


def report(solution: Solution, rows: int | None) -> list[Block]:
    blocks: list[Block] = [
        heading(solution._loaded.title, solution._structure.model),
        Paragraph(solution.determinacy.statement),
        Paragraph(counts(solution)),
    ]
    if solution.independent:
        blocks.append(
            Paragraph(f"Independent edges: {wording.series(_describe(solution, e) for e in solution.independent)}.")
        )
    if shown_case(solution):
        blocks.append(Paragraph(shown_case(solution)))
    blocks += [*forces(solution, rows), *_basis(solution, rows)]
    for member in solution.zero_members[:rows]:
        rule = f" (rule {member.rule})" if member.rule else ""
        blocks.append(Paragraph(f"Bar {member.bar} is a zero member: {member.reason}{rule}."))
    if rows is not None and len(solution.zero_members) > rows:
        blocks.append(Paragraph("There are more zero members. Use --all to list them."))
    return [*blocks, *closing(solution, rows)]


def forces(solution: Solution, rows: int | None) -> list[Block]:
    """The tables of the bars and the external forces."""
    return [*_bars(solution, rows), *_externals(solution, rows)]


def closing(solution: Solution, rows: int | None, result: Computed | None = None) -> list[Block]:
    """The load path, the residual, the certificate and the notes. `result` is what was built on the solution."""
    tension, compression = solution.load_path
    path = f"{number(tension)} in tension + {number(compression)} in compression = {number(tension + compression)}"
    blocks: list[Block] = [Paragraph(f"Load path: {path}. Residual: {solution.residual:.1g}.")]
    blocks += [*checked(result or solution), *paragraphs(solution.notes[:rows])]
    if rows is not None and len(solution.notes) > rows:
        blocks.append(Paragraph("There are more notes. Use --all to list them."))
    return blocks


def _describe(solution: Solution, entry: dict[str, Any]) -> str:
    kind, index = next(iter(entry.items()))
    return solution._structure.model.describe(kind, index, entry.get("axis"))


def _pair(solution: Solution, kind: str, index: int) -> str:
    return "" if solution._figure is None else solution._figure.spaces.pairs[kind, index]


def _bars(solution: Solution, most: int | None) -> Iterator[Block]:
    model, envelope, words = solution._structure.model, solution.envelope, states(solution)
    shown = listed(np.sort(np.argsort(-np.abs(solution.forces), kind="stable")[:most]))
    lengths = model.lengths
    rows = [
        [
            str(bar),
            str(model.bar_lines[bar]) if model.bar_lines else "",
            printable(model.bar_names[bar])[:30] if model.bar_names else "",
            "{}-{}".format(*model.bars[bar]),
            _pair(solution, "bar", bar),
            number(lengths[bar]),
            number(solution.forces[bar]),
            words[bar],
            *([number(envelope.least[bar]), number(envelope.greatest[bar])] if envelope else ["", ""]),
        ]
        for bar in shown
    ]
    header = ["bar", "line", "name", "nodes", "spaces", "length", "force", "", "least", "greatest"]
    yield Table(header, rows, {"bar", "line", "length", "force", "least", "greatest"}, [words[bar] for bar in shown])
    if envelope:
        yield Paragraph(f"Least and greatest are over {printable(wording.series(envelope.over))}.")
    if len(shown) < len(words):
        yield Paragraph(f"These are the {len(shown)} largest of {len(words):,} forces. Use --all or -o forces.csv.")


def _externals(solution: Solution, most: int | None) -> Iterator[Block]:
    model, rows = solution._structure.model, []
    noise = 1e-10 * max(largest(solution.loads), largest(solution.reactions))
    for kind, entries, vectors in (
        ("load", model.loads, solution.loads),
        ("reaction", model.supports, solution.reactions),
    ):
        for index, (entry, vector) in enumerate(zip(entries[:most], np.where(np.abs(vectors) > noise, vectors, 0))):
            what = getattr(entry, "type", None) or getattr(entry, "case", None) or ""
            names = ["" if entry.line is None else str(entry.line), printable(entry.name or "")[:30], printable(what)]
            sizes = [number(vector @ unit_rows(vector)), *map(number, vector), ""][:4]
            rows.append([f"{kind} {index}", *names, str(entry.node), _pair(solution, kind, index), *sizes])
    header = ["external", "line", "name", "kind", "node", "spaces", "size", "x", "y", "z"]
    yield Table(header, rows, {"line", "node", "size", "x", "y", "z"}, ["external"] * len(rows))
    if len(rows) < len(model.loads) + len(model.supports):
        yield Paragraph(f"Only the first {most} loads and reactions are listed.")


def _basis(solution: Solution, most: int | None) -> Iterator[Block]:
    basis = solution.self_stress_basis if solution._settings.basis else []
    if basis:
        shown = basis[: None if most is None else 8]
        yield Paragraph(f"Self-stresses ({len(shown)} of {len(basis)}), each with a force of 1 in the member named:")
        header = ["bar", *(_describe(solution, state["redundant"]) for state in shown)]
        bars = range(len(solution.bars))[:most]
        rows = [[str(bar), *(number(round(state["forces"][bar], 12)) for state in shown)] for bar in bars]
        yield Table(header, rows, set(header), [""] * len(rows))
