import gc

import pytest
from hypothesis import settings
from typer.testing import CliRunner

import cadlink
from cadlink.cli import app

gc.set_threshold(100_000)  # each collection walks CadQuery's and Numba's many objects
settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def six_bar_advice(request, monkeypatch):
    """It costs a second or two for each four-bar that fails, so only its own tests get it."""
    if "multibar" not in request.path.parts:
        monkeypatch.setattr("cadlink.synthesis.suggestions._Relaxer.six_bar", lambda self: ())


@pytest.fixture(scope="session")
def door():
    return cadlink.build(cadlink.load("bus-door"))


@pytest.fixture(scope="session")
def door_package(door, tmp_path_factory):
    return door.write(tmp_path_factory.mktemp("door"))


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The command line, in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(
        app, list(map(str, arguments)), catch_exceptions=False
    )
