"""The report of one run: its files, and the sections that are folded below its first screen."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import pandas as pd

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.reading import listed
from platoonhub.scenarios.settings.keys import ABOUT, is_changed
from platoonhub.scenarios.traffic.processes import Process
from platoonhub.sim.game import GameError
from platoonhub.sim.hub import Results
from platoonhub.sim.hub.effects import idle_settings

from ..folder import OutputFolder
from ..network import NETWORK_FIGURES, network_sections
from ..page import Section, figure_files, write_page
from ..plotting import house_style
from ..sentences import Sentences
from ..stored import details_of
from ..tables import RESULT_FILES, write_tables
from ..words import in_currency
from . import answer, figures, payoffs, release
from .breakdown import breakdown, breakdowns
from .breakups import breakups
from .dispatch import dispatch_list
from .side_deals import SIDE_DEAL_FIGURES, side_deal_sections
from .timeline import Timeline

say = Sentences(__file__)
_FIGURES = ("departures", "payoffs", "bargaining", "breakups", "waiting", "charging", "participation", "hindsight")


def run_files(scenario: Scenario, *, carriers: bool) -> list[str]:
    """Return the files that a run may write. A user's own trips.csv is not in the way of a run at one hub."""
    files = [*RESULT_FILES, "report.html", *figure_files((*_FIGURES, *SIDE_DEAL_FIGURES), scenario)]
    if scenario.network.roads:
        files += ["trips.csv", *figure_files(NETWORK_FIGURES, scenario)]
    if scenario.release.policy == "agreements":
        files.append("walk_outs.csv")
    return [*files, "settlement.csv"] if carriers else files


def idle_in_a_run(scenario: Scenario, arrivals: Process | None = None) -> list[str]:
    """Point out the settings that change neither the run nor its report."""
    changed = [key for key, said in ABOUT.items() if said.read_by == "compare" and is_changed(key, scenario)]
    told = [f"{key} has no effect: only advise and compare give a yearly figure." for key in changed]
    return [*idle_settings(scenario, arrivals), *told]


def write_run(results: Results, name: str, folder: OutputFolder, idle: Sequence[str] = ()) -> None:
    """Write the tables, the summary, the scenario and the report. A caller with the traffic knows more `idle` keys."""
    scenario = results.scenario
    title = f"{name}: {scenario.negotiation.rule}, with {release.policy_in_words(results)}"
    with suppress(GameError, ScenarioError):  # Results may have been loaded without their plugin.
        idle = idle or idle_in_a_run(scenario)
    with folder.writing(details_of(results)) as staging, house_style():
        write_tables(results, staging)
        write_page(staging, title, answer.first_screen(results), sections(results), idle, scenario)


def sections(results: Results) -> list[Section]:
    """Return the folded sections that apply to this run."""
    with house_style(), in_currency(results.scenario.report.currency):
        found = list(_findings(results)) if len(results.trucks) else []
    if results.notes:
        found.append(Section("reading", "How the arrivals were read", results.notes))
    return found


def _findings(results: Results) -> Iterator[Section]:
    summary = results.summary
    yield from dispatch_list(results)
    yield from network_sections(results)
    yield _departures(results)
    if summary["negotiations"]:
        yield from payoffs.sections(results)
        yield breakups(results)
    yield from side_deal_sections(results)
    table = breakdown(results, "type")
    yield Section("waiting", "Waiting, and who ended worse off", [say("worse_off")], figures.waiting(results), table)
    yield from breakdowns(results)
    if summary["mean_queue_min"] is not None:
        yield _charging(results)
    if results.scenario.carriers.enabled:
        text = answer.participation(results)
        yield Section("participation", "Who keeps taking part", [text], figures.participation(results))
    if summary["hindsight_net_eur"] is not None:
        text = answer.hindsight(results)
        yield Section("hindsight", "Against a planner with hindsight", [text], figures.hindsight(results))
    yield Section("energy", "Energy and CO2", [say("energy", summary, results.scenario.energy_as_used)])


def _departures(results: Results) -> Section:
    timeline = Timeline(results.trucks["departure_min"].to_numpy(), results.trucks, most_bins=100)
    notes = [say("counted_at_each_hub")]
    if timeline.strays:
        notes.append(say("strays", timeline.strays))
    figure = figures.departures(results, timeline)
    return Section("departures", "Departures", [release.reasons(results)], figure, notes=notes)


def _charging(results: Results) -> Section:
    charged = results.trucks[results.trucks["charge_min"] > 0]
    chargers = results.scenario.charging.chargers
    hubs = charged.groupby("hub") if "hub" in charged else [("the hub", charged)]
    text = say(
        "charging",
        trucks=len(charged),
        chargers=chargers,
        queue_min=results.summary["mean_queue_min"],
        charge_min=charged["charge_min"].mean(),
        overrun=listed([hub for hub, here in hubs if _cannot_keep_up(chargers, here)]),
    )
    return Section("charging", "Charging", [text], figures.charging(results))


def _cannot_keep_up(chargers: int, charged: pd.DataFrame) -> bool:
    """Return whether many trucks brought a hub more charging than it could do while they arrived."""
    period_min = charged["arrival_min"].max() - charged["arrival_min"].min()
    return bool(len(charged) > 10 * chargers and charged["charge_min"].sum() > chargers * period_min)
