import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.sim.web.state.link import open_link
from platoonhub.sim.web.state.start import StartingPoint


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
