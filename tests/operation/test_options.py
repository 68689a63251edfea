"""An option has one name, its released name still works, and each front end spells it in its own way."""

import inspect
import json
import pickle
import pydoc
import typing

import pytest
from structures import triangle

from compas_gs import InputError, api
from compas_gs.cli._main import program, run
from compas_gs.methods.registry import OPERATIONS
from compas_gs.notes import Note
from compas_gs.operation.common import READING

RENAMED = [(name, option) for name, operation in OPERATIONS.items() for option in operation.options if option.former]
ARCH = ["arch", "--preset", "round", "--span", "4", "--thickness", "0.5", "--unit-weight", "20"]


def printed(capsys, *words, status=0):
    capsys.readouterr()
    assert run(list(map(str, words))) == status
    return capsys.readouterr()


@pytest.mark.parametrize(("name", "option"), RENAMED, ids=lambda entry: getattr(entry, "former", entry))
def test_a_former_name_works_and_is_not_listed(name, option, capsys):
    operation, value = OPERATIONS[name], {"flag": True, "rows": [[0, 1]]}.get(option.kind, 2.0)
    assert operation.check({option.former: value}) == operation.check({option.name: value}) == {option.name: value}
    for words in ([name], ["batch", name]):
        shown = printed(capsys, *words, "--help").out
        assert f"{option.flag} " in shown
        assert f"{option.formerly.flag} " not in shown
    assert any(option.formerly.flag in entry.opts for entry in program.commands[name].params)
    described = pydoc.plain(pydoc.render_doc(operation.run))
    assert f" {option.name} : " in described
    assert f" {option.former} : " not in described
    assert f" {option.former}=" not in described


def test_two_names_of_one_option_or_key_are_refused():
    with pytest.raises(InputError, match="one option"):
        api.arch(api.example("arch_bridge"), width=2, depth=3)
    with pytest.raises(InputError, match="two names of one key"):
        api.yield_lines({**json.loads(api.example("slab").read_text()), "area_load": 2})


def test_a_file_may_have_todays_keys_and_is_saved_with_those_of_format_1():
    slab = json.loads(api.example("slab").read_text())
    doubled = api.yield_lines({"area_load": 2 * slab.pop("pressure"), **slab})
    assert doubled.load_factor == pytest.approx(api.yield_lines(api.example("slab")).load_factor / 2)
    assert "pressure" in doubled.model
    assert "area_load" not in doubled.model


def test_a_flag_means_one_thing_in_every_command():
    names = {}
    for operation in OPERATIONS.values():
        for option in operation.options:
            names.setdefault(option.flag, set()).add(option.name.removesuffix("s"))
    assert {flag: found for flag, found in names.items() if len(found) > 1} == {}
    loads = [option for operation in OPERATIONS.values() for option in operation.options if option.flag == "--load"]
    assert {option.metavar for option in loads} == {"X,Y,FX,FY", "X,Y,FX,FY,FZ"}


@pytest.mark.parametrize(
    "name", [name for name, operation in OPERATIONS.items() if not operation.standalone and name != "shell"]
)
def test_every_operation_on_a_structure_reads_it_alike(name):
    assert set(READING) <= set(OPERATIONS[name].options)
    with pytest.raises(InputError, match="bar 99"):
        OPERATIONS[name].run(triangle(), bar_forces={99: 1.0})


def test_what_is_called_repeatable_repeats_and_nothing_else_does(capsys):
    for operation in OPERATIONS.values():
        for entry in program.commands[operation.name].params:
            option = operation.accepted.get(entry.name)
            assert option is None or entry.help.endswith("Repeatable.") == option.repeats
    assert (
        "--pier is '3,1 4,1'. Give numbers as HEIGHT,WIDTH, once."
        in printed(capsys, *ARCH, "--pier", "3,1", "--pier", "4,1", status=2).err
    )
    loaded = json.loads(printed(capsys, *ARCH, "--load", "1,3,0,-1", "--load", "3,3,0,-1", "--json").out)
    assert len(loaded["placed"]) == 2


def test_a_message_is_in_the_words_of_its_front_end(tmp_path, capsys):
    with pytest.raises(InputError, match=r"^`force_scale` is '-1'"):
        api.solve(triangle(), force_scale=-1)
    failed = printed(capsys, "solve", api.example("fink"), "--force-scale", "-1", "--json", status=2)
    assert failed.err.startswith("--force-scale is '-1'")
    assert json.loads(failed.out)["error"]["message"] == failed.err.strip()
    assert printed(capsys, *ARCH, "--depth", "0", status=2).err.startswith("--depth is '0'")
    assert "Add `out_of_plane`" in str(api.stability(api.example("fink")))
    assert "Add --out-of-plane" in printed(capsys, "stability", api.example("fink")).out


@pytest.mark.parametrize("name", [name for name in api.__all__ if name.islower()])
def test_a_public_function_has_type_hints_and_describes_its_options(name):
    function = getattr(api, name)
    hints = typing.get_type_hints(function)
    assert "return" in hints
    for option in getattr(OPERATIONS.get(name.replace("_", "-")), "options", ()):
        assert option.name in hints
        assert f"\n{option.name} : " in inspect.getdoc(function)


def test_a_note_has_a_code_and_is_still_a_pair():
    note = Note("warning", "near_miss", "Careful.")
    kind, message = note
    assert (kind, message, note.code) == ("warning", "Careful.", "near_miss")
    assert pickle.loads(pickle.dumps(note))._asdict() == {"kind": "warning", "code": "near_miss", "message": "Careful."}


@pytest.mark.parametrize(
    "flat", [[0, 0, 0.1, 0, -5, 2, 0, 0, 0, -5, 0, 2, 0, 0, -5], [0, 0, 0, -5, 2, 0, 0, -5, 0, 2, 0, -5]]
)
def test_a_flat_list_of_slab_loads_that_can_be_read_in_two_ways_is_refused(flat):
    with pytest.raises(InputError, match="two ways"):
        OPERATIONS["yield-lines"].check({"point_loads": flat})


def test_released_layouts_of_rows_keep_their_meaning():
    loads = OPERATIONS["yield-lines"].check({"point_loads": [1, 2, 3] * 5})["point_loads"]
    assert loads == [[1, 2, 0, 0, -3]] * 5
    assert OPERATIONS["shell"].check({"sculpt": [[3, 3], [2, 0.1]]}) == {"sculpt": [[3, 3, 2, 0.1]]}


def test_a_value_that_is_given_twice_is_refused():
    with pytest.raises(InputError, match="given twice"):
        api.solve(triangle(), bar_forces={0: 5}, force_densities={0: 1})
    with pytest.raises(InputError, match="each name once"):
        api.solve(triangle(), combinations=["U=2*default", "U=default"])
    [row] = api.batch("vault", api.example("gaussian_vault"), options={"modulus": 5e6}, sweep={"E": [1e6]}, workers=1)
    assert "swept, and set by an option too" in row["message"]


def test_a_key_is_swept_under_todays_name():
    [row] = api.batch("shell", api.example("dome"), sweep={"outline": [[[0, 0], [9, 0], [9, 9], [0, 9]]]}, workers=1)
    assert row["status"] == "ok"


def test_a_missing_key_names_the_option_that_stands_for_it(capsys):
    assert "Or give --rise." in printed(capsys, "vault", "--span", "20", status=2).err
