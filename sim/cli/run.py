"""`platoonhub run`."""

from pathlib import Path

from platoonhub.scenarios.settings.loading import input_files
from platoonhub.scenarios.traffic.prepare import prepare_arrivals

from ..hub import HubModel, Results
from ..hub.model import build_model
from ..hub.side_deals import reporting_progress
from ..report.folder import OutputFolder
from ..report.run.answer import first_screen
from ..report.run.report import idle_in_a_run, run_files, write_run
from .inputs import Inputs
from .terminal import progress, say, say_reading, step_teller, warn

_STEPS_BETWEEN_UPDATES = 200
_GUESSES_ARE_IDLE = (
    "compare.uncertain has no effect on a run, which takes each key's one value. To run what `advise` recommended, "
    "give its recommended.toml."
)


def run(inputs: Inputs, out: Path | None) -> None:
    """Run the scenario, print its answer, and write its folder."""
    scenario = inputs.load()
    arrivals = prepare_arrivals(scenario)
    model = build_model(scenario, arrivals)
    files = run_files(scenario, carriers=model.traffic.carrier is not None)
    with OutputFolder(out or Path("outputs", inputs.name), "run", files, input_files(scenario)) as folder:
        idle = idle_in_a_run(scenario, arrivals)
        if scenario.compare.uncertain:
            idle.append(_GUESSES_ARE_IDLE)
        say_reading(arrivals.reading, idle)
        results = _simulate(model)
        warn(*(warning for warning in results.warnings if warning not in (*arrivals.reading.warnings, *idle)))
        say(*first_screen(results).as_lines())
        write_run(results, inputs.name, folder, idle)
    say("", f"Report: {folder.path / 'report.html'}")


def _simulate(model: HubModel) -> Results:
    with progress(model.truck_count, "trucks") as update:
        while model.running:
            update(model.totals.trucks)
            for _ in range(_STEPS_BETWEEN_UPDATES):
                model.step()
    hindsight = model.settings.hindsight
    if hindsight.enabled:
        say(f"Solving for the hindsight optimum, for up to {hindsight.time_limit_s:g} s.", "")
    with reporting_progress(step_teller("Pooled settlement")):
        return model.results()
