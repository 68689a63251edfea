"""The reports of `solve` and `form`, and the parts of them that other methods use."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeVar

import numpy as np

from compas_gs import wording
from compas_gs.core.arrays import largest, listed, unit_rows
from compas_gs.methods.truss.result import Equilibrium, Form, Solution
from compas_gs.model.model import Model
from compas_gs.operation.views import Report, checked, paragraphs, table
from compas_gs.plain import Cell
from compas_gs.report import Block, Paragraph, Table
from compas_gs.wording import number, printable

Shown = TypeVar("Shown", bound=Solution, covariant=True)


class SolutionReport(Report[Shown]):
    def headline(self) -> str:
        return sizes(self.result)

    def blocks(self, rows: int | None) -> list[Block]:
        return _blocks(self.result, rows)

    def table(self) -> Iterator[list[Cell]]:
        return member_table(self.result)


class FormReport(Report[Form]):
    def headline(self) -> str:
        model = self.result._loaded.model
        return f"{wording.count(len(model.nodes), 'node')}, {wording.count(len(model.bars), 'bar')}, not solved"

    def blocks(self, rows: int | None) -> list[Block]:
        form, (header, *members) = self.result, self.table()
        listed = table(list(map(str, header)), members, most=rows)
        return [
            heading(form._loaded.title, form._loaded.model),
            *listed,
            *checked(form.certificate),
            *paragraphs(form.notes[:rows]),
        ]

    def table(self) -> Iterator[list[Cell]]:
        model = self.result._loaded.model
        yield ["kind", "index", "line", "nodes", "given"]
        for kind, entries in (("load", model.loads), ("support", model.supports)):
            for index, entry in enumerate(entries):
                given = wording.vector(entry.force) if isinstance(entry.force, tuple) else "no size"
                yield [kind, index, "" if entry.line is None else entry.line, entry.node, getattr(entry, "type", given)]
        for bar, (first, second) in enumerate(model.bars.tolist()):
            yield ["bar", bar, model.bar_lines[bar] if model.bar_lines else "", f"{first} to {second}", ""]


def sizes(result: Equilibrium) -> str:
    return f"{wording.count(len(result.nodes), 'node')}, {wording.count(len(result.bars), 'bar')}"


def signs(result: Equilibrium) -> str:
    ties, struts = (wording.count(int(bars.sum()), "bar") for bars in (result.forces > 0, result.forces < 0))
    return f"{ties.capitalize()} in tension and {struts} in compression."


def counts(solution: Solution) -> str:
    """Both sets of counts in one line."""
    stresses = wording.count(solution.self_stresses, "self-stress", "self-stresses")
    text = f"{stresses.capitalize()}, {wording.count(solution.mechanisms, 'mechanism')}."
    k, m = solution.form_graph
    return f"{text} Form graph: k = {k}, m = {m}." if solution.nodes.shape[1] == 2 else text


def shown_case(solution: Solution) -> str:
    """Which case the forces belong to, if there is a choice."""
    model = solution._structure.model
    if len(model.cases) < 2 and not model.combinations:
        return ""
    terms = " + ".join(f"{factor:g} {case}" for case, factor in model.combinations.get(solution.case, {}).items())
    return printable(f"Forces under {solution.case}" + (f" = {terms}." if terms else "."))


def senses(solution: Solution) -> list[str]:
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


def _blocks(solution: Solution, rows: int | None) -> list[Block]:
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
        blocks.append(Paragraph("There are more zero members.", "more"))
    return [*blocks, *closing(solution, rows)]


def forces(solution: Solution, rows: int | None) -> list[Block]:
    """The tables of the bars and the external forces."""
    return [*_bars(solution, rows), *_externals(solution, rows)]


def closing(solution: Solution, rows: int | None, result: Equilibrium | None = None) -> list[Block]:
    """The load path, the residual, the certificate and the notes. `result` is what was built on the solution."""
    tension, compression = solution.load_path
    path = f"{number(tension)} in tension + {number(compression)} in compression = {number(tension + compression)}"
    blocks: list[Block] = [Paragraph(f"Load path: {path}. Residual: {solution.residual:.1g}.")]
    certificate, notes = (result or solution).certificate, (result or solution).notes
    blocks += [*checked(certificate), *paragraphs(notes[:rows])]
    if rows is not None and len(notes) > rows:
        blocks.append(Paragraph("There are more notes.", "more"))
    return blocks


def _describe(solution: Solution, entry: dict[str, int]) -> str:
    kind, index = next(iter(entry.items()))
    return solution._structure.model.describe(kind, index, entry.get("axis"))


def _pair(solution: Solution, kind: str, index: int) -> str:
    return "" if solution._figure is None else solution._figure.spaces.pairs[kind, index]


def _bars(solution: Solution, most: int | None) -> Iterator[Block]:
    model, envelope, words = solution._structure.model, solution.envelope, senses(solution)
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
        yield Paragraph(f"These are the {len(shown)} largest of {len(words):,} forces.", "more")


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
            values = [number(vector @ unit_rows(vector)), *map(number, vector), ""][:4]
            rows.append([f"{kind} {index}", *names, str(entry.node), _pair(solution, kind, index), *values])
    header = ["external", "line", "name", "kind", "node", "spaces", "size", "x", "y", "z"]
    yield Table(header, rows, {"line", "node", "size", "x", "y", "z"}, ["external"] * len(rows))
    if len(rows) < len(model.loads) + len(model.supports):
        yield Paragraph(f"Only the first {most} loads and reactions are listed.", "more")


def _basis(solution: Solution, most: int | None) -> Iterator[Block]:
    basis = solution.self_stress_basis if solution._settings.basis else []
    if basis:
        shown = basis[: None if most is None else 8]
        yield Paragraph(f"Self-stresses ({len(shown)} of {len(basis)}), each with a force of 1 in the member named:")
        header = ["bar", *(_describe(solution, state["redundant"]) for state in shown)]
        bars = range(len(solution.bars))[:most]
        rows = [[str(bar), *(number(round(state["forces"][bar], 12)) for state in shown)] for bar in bars]
        yield Table(header, rows, set(header), [""] * len(rows))


def member_table(solution: Solution) -> Iterator[list[Cell]]:
    """A row for each bar, load and reaction, after the header."""
    model, envelope = solution._structure.model, solution.envelope
    pairs = {} if solution._figure is None else solution._figure.spaces.pairs
    states = solution._analysis.states if envelope else {}
    axes = [f"f{axis}" for axis in "xyz"[: model.dimension]]
    extremes = [envelope.least, envelope.greatest] if envelope else []
    yield [
        *("kind", "index", "name", "line", "start", "end", "spaces", "length", "force", "force_density", "state"),
        *axes,
        *(f"force: {name}" for name in states),
        *("least", "greatest")[: len(extremes)],
    ]
    lengths, words = model.lengths, senses(solution)
    numbers = np.column_stack([lengths, solution.forces, solution.forces / lengths]).tolist()
    more = np.reshape(
        [*(state.forces for state in states.values()), *extremes], (len(states) + len(extremes), len(lengths))
    )
    for bar, (ends, cases) in enumerate(zip(model.bars.tolist(), more.T.tolist())):
        names = [model.bar_names[bar] if model.bar_names else "", model.bar_lines[bar] if model.bar_lines else ""]
        yield [
            "bar",
            bar,
            *names,
            *ends,
            pairs.get(("bar", bar), ""),
            *numbers[bar],
            words[bar],
            *[""] * len(axes),
            *cases,
        ]
    for group, (kind, entries) in enumerate((("load", model.loads), ("reaction", model.supports))):
        for index, entry in enumerate(entries):
            vectors = [state.externals[group][index] for state in (solution._state, *states.values())]
            size, *by_case = (float(vector @ unit_rows(vector)) for vector in vectors)
            start = [kind, index, entry.name, entry.line, entry.node, "", pairs.get((kind, index), "")]
            yield [*start, "", size, "", "external", *vectors[0].tolist(), *by_case, *[""] * len(extremes)]
