"""How an operation is declared, once, for every front end. Importing this loads no solver."""

from __future__ import annotations

import functools
import importlib
import inspect
import re
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Optional, TypeVar, cast, get_args

from compas_gs import wording
from compas_gs.errors import InputError
from compas_gs.operation.option import Option
from compas_gs.operation.result import Result
from compas_gs.plain import Entry

Function = TypeVar("Function", bound=Callable[..., Result])


@dataclass(frozen=True)
class Part:
    """What an operation reads from the layer of this name. Rhino asks for it, and Grasshopper has an input."""

    name: str
    kind: str
    """Grasshopper's type hint."""
    help: str
    former: str = ""
    """The name of its input in an earlier release."""


@dataclass(frozen=True)
class Operation:
    """A function from a source and options to a result."""

    name: str
    summary: str
    options: tuple[Option, ...]
    run: Callable[..., Result]
    package: str
    """The method's folder."""
    results: tuple[str, ...]
    """The names of the classes that it returns, which are in the folder's `result`."""
    selects: str = ""
    """The objects that it can start from in Rhino, if there are any besides the form diagram."""
    needs_selection: bool = False
    parts: tuple[Part, ...] = ()
    standalone: bool = False
    """Whether it starts from no form diagram, so that its options alone can be its input."""

    @functools.cached_property
    def accepted(self) -> dict[str, Option]:
        """The options by name, and by former name."""
        return {name: option for option in self.options for name in (option.name, option.former) if name}

    def check(self, given: Mapping[str, object], local: bool = True) -> Entry:
        """The options that were given, plain and under today's names. Unless `local`, there are no local ones."""
        found = {}
        for name, value in given.items():
            option = self.accepted.get(name)
            if option is None or (option.local and not local):
                known = (option.name for option in self.options if local or not option.local)
                problem = f"{self.name} has no option {wording.quoted(name)}."
                raise InputError("invalid_option", f"{problem} {wording.suggestion(name, known)}")
            plain = None if value is None else (option if name == option.name else option.formerly).check(value)
            if plain is None or plain in ([], {}):
                continue
            if option.kind == "flag":
                plain = found.get(option.name, False) or plain
            elif option.name in found:
                raise InputError("invalid_option", f"`{option.name}` and `{option.former}` are one option. Give one.")
            found[option.name] = plain
        return found


DECLARED: dict[str, Operation] = {}
"""The operations whose folders have been imported. `methods.registry` has them all."""


def options_of(declared: type) -> tuple[Option, ...]:
    """Those of a `TypedDict`, with its bases' first."""
    return tuple(get_args(hint)[1].named(name) for name, hint in declared.__annotations__.items())


def operation(
    options: type,
    *,
    selects: str = "",
    needs_selection: bool = False,
    parts: tuple[Part, ...] = (),
    standalone: bool = False,
    steps: str = "run",
) -> Callable[[Function], Function]:
    """Declare `name(source, **options)`, which has only a docstring.

    Its signature and the parameters in its docstring are made from the `TypedDict` of the options. A call goes to
    `run_name(source, options)` in the folder's module `steps`, which is imported only then. That gets only the options
    that were given, and those checked.
    """

    def declare(function: Function) -> Function:
        name, text = function.__name__.replace("_", "-"), inspect.cleandoc(function.__doc__ or "")

        @functools.wraps(function)
        def checked(source: object = None, **given: object) -> Result:
            source, plain = {} if source is None and standalone else source, declared.check(given)
            run = getattr(importlib.import_module(f"{package}.{steps}"), f"run_{function.__name__}")
            try:
                result = run(source, plain)
            except InputError as error:
                if error.code in ("unknown_key", "missing_key"):
                    from compas_gs.operation.wrong_file import name_its_reader

                    name_its_reader(source, name, {key: other.package for key, other in sorted(DECLARED.items())})
                if error.details.get("key") in declared.accepted:
                    advice = f"{error.message} Or give `{error.details['key']}`."
                    raise InputError(error.code, advice, error.details) from None
                raise
            assert "certificate" in vars(result), "An operation must certify its result."
            return result

        results = tuple(re.findall(r"\w+", function.__annotations__["return"]))
        package = function.__module__.rpartition(".")[0]
        declared = DECLARED[name] = Operation(
            name, text.partition("\n")[0], options_of(options), checked, package, results,
            selects, needs_selection, parts, standalone,
        )  # fmt: skip
        checked.__doc__ = _with_parameters(text, declared)
        _sign(checked, declared, {key: get_args(hint)[0] for key, hint in options.__annotations__.items()})
        return cast(Function, checked)

    return declare


def result_type(name: str) -> type[Result]:
    """The class of a result. It is imported only now, since it needs the solvers."""
    for declared in DECLARED.values():
        if name in declared.results:
            return getattr(importlib.import_module(f"{declared.package}.result"), name)
    raise AttributeError(f"module 'compas_gs.api' has no attribute {name!r}")


def by_name(*functions: Callable[..., Result]) -> dict[str, Operation]:
    """The declarations of these functions."""
    return {name: DECLARED[name] for name in (function.__name__.replace("_", "-") for function in functions)}


class _Signature(inspect.Signature):
    """Has the former names of options, and does not show them."""

    def _listed(self) -> inspect.Signature:
        shown = [entry for entry in self.parameters.values() if entry.annotation is not entry.empty]
        return inspect.Signature(shown, return_annotation=self.return_annotation)

    def __str__(self) -> str:
        return str(self._listed())

    def format(self, **how: int) -> str:
        return self._listed().format(**how)  # pyright: ignore[reportAttributeAccessIssue]


def _sign(function: Callable[..., Result], declared: Operation, types: Mapping[str, type]) -> None:
    source, *_ = inspect.signature(function).parameters.values()
    hints = {name: Optional[hint] for name, hint in types.items()}
    keywords = (
        inspect.Parameter(name, source.KEYWORD_ONLY, default=None, annotation=hints.get(name, source.empty))
        for name in declared.accepted
    )
    vars(function)["__signature__"] = _Signature([source, *keywords], return_annotation=" | ".join(declared.results))
    # `typing.get_type_hints` evaluates a text when it is asked, so the classes need not be imported before that.
    classes = ", ".join(f"__import__('compas_gs.api').api.{name}" for name in declared.results)
    function.__annotations__ = {"source": object, **hints, "return": f"__import__('typing').Union[{classes}]"}


def _with_parameters(text: str, declared: Operation) -> str:
    """The docstring, whose paragraph on `source` becomes the first parameter."""
    summary, *paragraphs = text.split("\n\n")
    source = next(paragraph for paragraph in paragraphs if paragraph.startswith("`source` "))
    examples = [paragraph for paragraph in paragraphs if paragraph.startswith(">>>")]
    about = [paragraph for paragraph in paragraphs if paragraph not in (source, *examples)]
    lines = ["Parameters", "----------", "source", textwrap.indent(source.replace("`source`", "It", 1), "    ")]
    for option in declared.options:
        form = " or ".join(map(repr, option.choices)) or _FORMS[option.kind].format(option.metavar.replace(",", ", "))
        lines += [f"{option.name} : {form}", f"    {option.help}"]
    sections = [summary, *about, "\n".join(lines), "Returns\n-------\n" + " or ".join(declared.results)]
    if examples:
        sections.append("Examples\n--------\n" + "\n\n".join(examples))
    return "\n\n".join(sections)


_FORMS = {
    **dict.fromkeys(("number", "positive", "fraction"), "float"),
    **dict.fromkeys(("pairs", "vectors"), "dict of points, by number or name"),
    **{"flag": "bool", "whole": "int", "text": "str", "path": "path", "texts": "list of str"},
    **{"indices": "list of int", "lists": "lists of int", "matrix": "list of float", "numbers": "dict of int to float"},
    **{"row": "({})", "rows": "list of ({})", "combinations": "dict of name to {{case: factor}}"},
}
