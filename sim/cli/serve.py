"""`platoonhub serve`."""

import webbrowser
from functools import partial

from platoonhub.scenarios.traffic.prepare import prepare_arrivals

from ..hub.registries import check_names
from ..web import server
from ..web.state.live_run import LiveRun
from ..web.state.start import StartingPoint
from .inputs import Inputs
from .plugins import load_plugins
from .terminal import say, say_reading


def serve(inputs: Inputs, host: str, port: int, open_browser: bool) -> None:
    """Check that the scenario can run, and serve its page until Ctrl-C."""
    scenario = inputs.load()
    check_names(scenario)
    arrivals = prepare_arrivals(scenario)
    say_reading(arrivals.reading)
    LiveRun(scenario, arrivals).model.close()  # If a user's model cannot start, the terminal says so, not the page.

    def on_ready(address: str) -> None:
        say(f"The hub is at {address}. Ctrl-C stops it.")
        if open_browser:
            webbrowser.open(address)

    start = StartingPoint(
        name=f"{inputs.name}, as given" if inputs.assignments else inputs.name,
        scenario=scenario,
        arrivals=arrivals,
        given_keys=frozenset(inputs.given_keys),
        load_plugins=partial(load_plugins, inputs.plugins, scenario.seed),
    )
    server.serve(start, host, port, on_ready)
    say("Stopped.")
