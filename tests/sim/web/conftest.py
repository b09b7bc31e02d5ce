import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.sim.web.state.link import open_link
from platoonhub.sim.web.state.start import StartingPoint
from support.browser import QUICK, served
from support.running import flags

PLUGIN = """
import os, pathlib, tempfile, time

from platoonhub.sim.game import register_rule
from platoonhub.sim.hub import HubModel, register_metric, register_model

@register_rule("to-first-named")
def to_first_named(savings, trucks, fee=1.0):
    first = min(range(1, len(trucks)), key=lambda k: trucks[k].name)
    return [fee, *(saving - fee * (k == first) for k, saving in enumerate(savings) if k)]

@register_model("loyal")
class Loyal(HubModel):
    class truck_class(HubModel.truck_class):
        def joins_breakaway(self, gain_eur):
            return False

@register_model("stuck", keys=[])
class Stuck(HubModel):
    def run_model(self):  # A comparison calls it, and the page does not.
        pathlib.Path(tempfile.gettempdir(), f"stuck-{os.getpid()}-{os.getppid()}").touch()
        time.sleep(600)

register_metric("least_paid")(lambda results: results.trucks["payoff_eur"].min())
"""


@pytest.fixture
def visit():
    """Gives a visitor's draft, session and notice, on a server that was started with these settings."""
    opened = []

    def open_page(overrides=None, name="day", query=""):
        scenario = load_scenario(name, overrides)
        opened.append(open_link(query, StartingPoint(name, scenario, prepare_arrivals(scenario))))
        return opened[-1]

    yield open_page
    for draft, session, _ in opened:
        draft.close()
        session.close()


@pytest.fixture
def session_of(visit):
    return lambda *arguments: visit(*arguments)[1]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    (folder / "plugin.py").write_text(PLUGIN)
    with served("--plugin", folder / "plugin.py", *flags(QUICK), temporary=folder) as site:
        site.folder = folder
        site.uploads = lambda: list(folder.glob("platoonhub-upload-*/*/*"))
        yield site
    assert (site.server.returncode, site.last_words, site.uploads()) == (0, "Stopped.\n", [])


@pytest.fixture
def site(server):
    yield server
    server.close_pages()
    assert server.problems == []


@pytest.fixture
def expect():
    from playwright.sync_api import expect

    expect.set_options(timeout=45_000)
    return expect
