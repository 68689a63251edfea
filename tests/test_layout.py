"""The rules of docs/architecture.md that import-linter cannot state."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

import compas_gs
from compas_gs.methods.registry import OPERATIONS

ROOT = Path(compas_gs.__file__).parent
TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix("__init__").rstrip("."): ast.parse(
        path.read_bytes()
    )
    for path in ROOT.rglob("*.py")
    if "_bundled" not in path.parts
}
METHODS = sorted({operation.package.rpartition(".")[2] for operation in OPERATIONS.values()})


def imports_of(module):
    """Also those inside functions, and those that are only for type checkers."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("compas_gs"):
            base = node.module.removeprefix("compas_gs").lstrip(".")
            names = (f"{base}.{alias.name}".lstrip(".") for alias in node.names)
            yield from (name if name in TREES else base for name in names)


def is_check(module):
    return module.startswith("checks") or bool(re.fullmatch(r"methods\.\w+\.check(_\w+)?", module))


def texts_of(module):
    """The texts in the code, without the docstrings."""
    described = {id(node.value) for node in ast.walk(TREES[module]) if isinstance(node, ast.Expr)}
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in described:
            yield node.value


def test_no_imports_form_a_circle():
    order = graphlib.TopologicalSorter({module: set(imports_of(module)) - {module} for module in TREES}).static_order()
    assert set(order) == set(TREES)


def test_a_check_shares_nothing_with_a_solver():
    checks = [module for module in TREES if is_check(module)]
    assert {module.split(".")[1] for module in checks if module.startswith("methods")} == set(METHODS)
    allowed = ("certificate", "plain")
    assert [
        (check, used) for check in checks for used in imports_of(check) if not is_check(used) and used not in allowed
    ] == []
    users = {module for module in TREES if not is_check(module) and any(map(is_check, imports_of(module)))}
    assert [module for module in users if not re.fullmatch(r"methods\.\w+\.(\w+_)?(certify|run)", module)] == []


@pytest.mark.parametrize("method", METHODS)
def test_a_method_has_its_files_and_its_tests(method):
    assert [
        name for name in ("operation", "run", "result", "report", "figures") if f"methods.{method}.{name}" not in TREES
    ] == []
    assert list((Path(__file__).parent / "methods" / method).glob("test_*.py"))


def test_only_the_command_line_speaks_of_flags():
    flags = {option.flag for operation in OPERATIONS.values() for option in operation.options} | {"--all", "-o"}
    library = (module for module in TREES if not module.startswith(("cli", "server", "plugin")))
    sentences = [(module, text) for module in library for text in texts_of(module) if " " in text]
    assert [entry for entry in sentences if flags & set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", entry[1]))] == []


def test_a_message_names_only_options_in_backquotes():
    names = {option.name for operation in OPERATIONS.values() for option in operation.options}
    quoted = {
        (module, name) for module in TREES for text in texts_of(module) for name in re.findall(r"`(\w+)[`=]", text)
    }
    assert {name for _, name in quoted} & names
    assert [entry for entry in quoted if entry[1] not in names and entry[0] != "operation.declare"] == []


def test_every_note_has_a_code():
    calls = [node for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.Call)]
    notes = [call for call in calls if getattr(call.func, "id", "") == "Note" and len(call.args) > 1]
    codes = {call.args[1].value for call in notes if isinstance(call.args[1], ast.Constant)}
    assert len(codes) > 50
    assert [code for code in codes if not re.fullmatch("[a-z_]+", code)] == []
    assert [ast.unparse(call) for call in notes if len(call.args) != 3] == []
