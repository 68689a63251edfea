"""The results of the proxy offer what docs/server.md says."""

import copy
import pickle

import compas
import pytest
from compas.datastructures import VolMesh

from compas_gs import InputError, api
from compas_gs.diagrams import ForceDiagram, FormDiagram
from compas_gs.methods.registry import OPERATIONS
from compas_gs.proxy import Proxy, RemoteResult

EXAMPLES = {
    name: next((file for file in api.examples(name) if file.endswith(".json")), "fink.json") for name in OPERATIONS
}
OPTIONS = {"explore": {"size": 4}}


def outcome(result, name):
    try:
        return getattr(result, name)
    except InputError as error:
        return error.code


@pytest.mark.parametrize("name", OPERATIONS)
def test_every_member_is_there_or_says_why_not(proxy, name, tmp_path):
    source, options = api.example(EXAMPLES[name]), OPTIONS.get(name, {})
    remote, local = (getattr(side, name.replace("-", "_"))(source, **options) for side in (proxy, api))
    assert set(remote.to_dict()) == set(local.to_dict()) <= set(dir(remote))
    assert remote.model.keys() == local.model.keys()
    assert str(remote).splitlines()[0] == str(local).splitlines()[0]
    assert repr(remote).startswith("<Result: ")
    assert remote._repr_svg_().lstrip().startswith("<")
    if "bars" in remote.to_dict():
        bars = sorted((data["bar"], data["force"]) for _, data in remote.form.edges(True))
        assert [force for _, force in bars] == remote.forces
    else:
        assert type(remote.form) is type(local.form)
    assert type(outcome(remote, "force")) is (str if name == "form" else type(outcome(local, "force")))


def test_the_diagrams_of_rankine_and_of_an_arch(proxy):
    cells = proxy.rankine(api.example("spoked_cube")).force
    assert isinstance(cells, VolMesh)
    assert cells.number_of_cells() == api.rankine(api.example("spoked_cube")).force.number_of_cells() > 0
    assert outcome(proxy.rankine(api.example("steffen")), "force") == "wrong_kind"
    arch = proxy.arch(api.example("arch_bridge"))
    assert isinstance(arch.form, FormDiagram)
    assert isinstance(arch.force, ForceDiagram)
    assert max(arch.form.edges_attribute("force")) < 0


def test_a_result_is_frozen_and_its_copies_can_still_call_the_server(proxy):
    result = proxy.solve(api.example("roof_cases"), case="wind")
    assert not hasattr(RemoteResult, "__getattr__")
    with pytest.raises(AttributeError):
        result.forces = []
    for again in (
        pickle.loads(pickle.dumps(result)),
        copy.deepcopy(result),
        compas.json_loads(compas.json_dumps(result)),
    ):
        assert again.forces == result.forces
        assert "Forces under wind" in str(again)


def test_results_chain_between_the_proxy_and_the_library(proxy):
    remote, local = (side.solve(api.example("roof_cases"), case="wind") for side in (proxy, api))
    for found in (proxy.stability(remote), proxy.stability(local), api.stability(remote)):
        assert list(found.forces) == pytest.approx(local.forces)


def test_a_method_of_the_proxy_has_the_help_of_its_operation():
    assert "\nout_of_plane : bool" in Proxy.stability.__doc__
