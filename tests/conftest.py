import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from platoonhub.sim.cli import main
from platoonhub.sim.hub.registries import REGISTRIES
from support.reference import reference_folder

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_registries(monkeypatch):
    for registry in REGISTRIES:
        monkeypatch.setattr(registry, "entries", dict(registry.entries))


@pytest.fixture(scope="session")
def reference():
    if reference_folder() is None:
        pytest.skip("PLATOONHUB_REFERENCE_DATA is not set; docs/validation.md says what it holds")
    return reference_folder()


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a command in this process, from an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["platoonhub", *map(str, arguments)])
        with (
            redirect_stdout(io.StringIO()) as out,
            redirect_stderr(io.StringIO()) as err,
            pytest.raises(SystemExit) as end,
        ):
            main()
        return SimpleNamespace(code=end.value.code, out=out.getvalue(), err=err.getvalue())

    return run
