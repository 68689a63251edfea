import pytest
from drawings import RhinoFile
from hypothesis import settings

from compas_gs.proxy import Proxy
from compas_gs.proxy._launch import stop_all
from compas_gs.rhino._components import components
from compas_gs.rhino._ports import Run

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


@pytest.fixture
def rhino(tmp_path):
    return RhinoFile(tmp_path / "drawing.3dm")


def _own_servers(folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("COMPAS_GS_HOME", str(folder))
        patch.delenv("COMPAS_GS_PYTHON", raising=False)
        yield folder
        stop_all()


@pytest.fixture(scope="session", autouse=True)
def shared_home(tmp_path_factory):
    """Keeps the tests away from the user's own servers, and stops the one that they share."""
    yield from _own_servers(tmp_path_factory.mktemp("home"))


@pytest.fixture
def home(tmp_path):
    """For a test that starts or harms a server of its own."""
    yield from _own_servers(tmp_path / "home")


@pytest.fixture
def proxy():
    with Proxy() as shared:
        yield shared


@pytest.fixture
def place(proxy):
    """Evaluates a Grasshopper component."""

    def evaluate(name, **inputs):
        run = Run(proxy, 0.001, "m")
        outputs = components()[name].evaluate(run, inputs)
        evaluate.messages = run.messages
        assert not outputs or name == "Preview" or list(outputs) == [port.name for port in components()[name].outputs]
        return outputs

    return evaluate
