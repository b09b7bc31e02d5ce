"""`platoonhub serve`."""

import webbrowser

from platoonhub.scenarios.traffic.prepare import prepare_arrivals

from ..hub.registries import check_names
from ..web import server
from ..web.watch import Tally
from .inputs import Inputs
from .terminal import say, say_reading


def serve(inputs: Inputs, host: str, port: int, open_browser: bool) -> None:
    scenario = inputs.load()
    check_names(scenario)
    arrivals = prepare_arrivals(scenario)
    say_reading(arrivals.reading)
    Tally(scenario, arrivals).model.close()  # If a user's model cannot start, the terminal says so, not the page.

    def on_ready(address: str) -> None:
        say(f"The hub is at {address}. Ctrl-C stops it.")
        if open_browser:
            webbrowser.open(address)

    name = f"{inputs.name}, as given" if inputs.assignments else inputs.name
    server.serve(server.StartingPoint(name, scenario, arrivals), host, port, on_ready)
    say("Stopped.")
