"""The report of one run: its files, and the sections that are folded below its first screen."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.reading import counted, listed
from platoonhub.scenarios.settings.keys import ABOUT, is_changed
from platoonhub.scenarios.traffic.processes import Process
from platoonhub.sim.game import GameError
from platoonhub.sim.hub import Results
from platoonhub.sim.hub.effects import idle_settings

from ..folder import OutputFolder
from ..network import NETWORK_FIGURES, network_sections
from ..page import Section, figure_files, write_page
from ..plotting import house_style
from ..stored import details_of
from ..tables import RESULT_FILES, write_tables
from ..words import in_currency, percent
from . import answer, figures, payoffs, release
from .breakdown import breakdown, breakdowns
from .breakups import breakups
from .side_deals import SIDE_DEAL_FIGURES, side_deal_sections
from .timeline import Timeline

_FIGURES = ("departures", "payoffs", "bargaining", "breakups", "waiting", "charging", "participation", "hindsight")


def run_files(scenario: Scenario, *, carriers: bool) -> list[str]:
    """Return the files that a run may write. A user's own trips.csv is not in the way of a run at one hub."""
    files = [*RESULT_FILES, "report.html", *figure_files((*_FIGURES, *SIDE_DEAL_FIGURES), scenario)]
    if scenario.network.roads:
        files += ["trips.csv", *figure_files(NETWORK_FIGURES, scenario)]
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
    yield from network_sections(results)
    yield _departures(results)
    if summary["negotiations"]:
        yield from payoffs.sections(results)
        yield breakups(results)
    yield from side_deal_sections(results)
    text = "A truck is worse off than by driving on alone if its waiting cost more than its payoff."
    table = breakdown(results, "type")
    yield Section("waiting", "Waiting, and who ended worse off", [text], figures.waiting(results), table)
    yield from breakdowns(results)
    if summary["mean_queue_min"] is not None:
        yield _charging(results)
    if results.scenario.carriers.enabled:
        text = answer.participation(results)
        yield Section("participation", "Who keeps taking part", [text], figures.participation(results))
    if summary["hindsight_net_eur"] is not None:
        text = answer.hindsight(results)
        yield Section("hindsight", "Against a planner with hindsight", [text], figures.hindsight(results))
    yield _energy(results)


def _departures(results: Results) -> Section:
    timeline = Timeline(results.trucks["departure_min"].to_numpy(), results.trucks, most_bins=100)
    notes = ["A truck is counted each time that it leaves a hub."]
    if timeline.strays:
        notes.append(f"Not shown: {counted(timeline.strays, 'truck')} at a time far from all the others.")
    figure = figures.departures(results, timeline)
    return Section("departures", "Departures", [release.reasons(results)], figure, notes=notes)


def _charging(results: Results) -> Section:
    charged = results.trucks[results.trucks["charge_min"] > 0]
    chargers = results.scenario.charging.chargers
    text = (
        f"{counted(len(charged), 'ET')} charged before setting out, with {counted(chargers, 'charger')} to a hub. On "
        f"average each queued for {results.summary['mean_queue_min']:,.1f} minutes and charged for "
        f"{charged['charge_min'].mean():,.1f}. Neither counts as waiting for a platoon, or is in the net benefit."
    )
    overrun = [
        hub
        for hub, here in charged.groupby(charged.get("hub", lambda row: "the hub"))
        if len(here) > 10 * chargers
        and here["charge_min"].sum() > chargers * (here["arrival_min"].max() - here["arrival_min"].min())
    ]
    if overrun:
        text += f" The chargers at {listed(overrun)} cannot keep up, so the queue grows for as long as trucks arrive."
    return Section("charging", "Charging", [text], figures.charging(results))


def _energy(results: Results) -> Section:
    summary, used = results.summary, results.scenario.energy_as_used
    text = (
        f"In all, trucks saved {summary['litres_saved']:,.0f} litres of diesel, {summary['kwh_saved']:,.0f} kWh and "
        f"{summary['co2_saved_kg']:,.0f} kg of tailpipe CO2. That takes {used.co2_kg_per_litre:g} kg a litre, and a "
        f"saving of {percent(used.saved_share)} of {used.fpt_litres_per_km:g} L/km or {used.et_kwh_per_km:g} kWh/km in "
        "the middle of a platoon that holds its gap."
    )
    return Section("energy", "Energy and CO2", [text])
