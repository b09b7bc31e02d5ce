"""The report of one run."""

from collections.abc import Iterator

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.reading import counted, listed
from platoonhub.sim.game import GameError
from platoonhub.sim.hub import Results
from platoonhub.sim.hub.effects import idle_settings

from ..folder import OutputFolder
from ..network import NETWORK_FIGURES, network_sections
from ..page import Section, write_page
from ..plotting import house_style
from ..stored import details_of
from ..tables import RESULT_FILES, write_tables
from ..words import percent
from . import answer, figures, payoffs, release
from .breakdown import breakdown, breakdowns
from .breakups import breakups
from .timeline import Timeline
from .trips import on_network

_FIGURES = ("departures", "payoffs", "bargaining", "breakups", "waiting", "charging", "participation", "hindsight")


def run_files(scenario: Scenario, *, carriers: bool) -> list[str]:
    """The files that a run may write. A user's own trips.csv is not in the way of a run at one hub."""
    network = bool(scenario.network.roads)
    pictures = [f"{name}.png" for name in (*_FIGURES, *NETWORK_FIGURES * network)]
    return [*RESULT_FILES, "report.html", *pictures, *["settlement.csv"] * carriers, *["trips.csv"] * network]


def write_run(results: Results, name: str, folder: OutputFolder, idle: list[str] | None = None) -> None:
    """Write the tables, the summary, the scenario and the report. A caller with the traffic knows more `idle` keys."""
    scenario = results.scenario
    title = f"{name}: {scenario.negotiation.rule}, with {release.policy_in_words(results)}"
    with folder.writing(details_of(results)) as staging, house_style():
        write_tables(results, staging)
        warnings = [*results.warnings, *(idle or _idle(scenario))]
        write_page(staging, title, answer.answer(results), list(sections(results)), warnings, scenario)


def sections(results: Results) -> Iterator[Section]:
    if len(results.trucks):
        yield from _findings(results)
    if results.notes:
        yield Section("reading", "How the arrivals were read", results.notes)


def _idle(scenario: Scenario) -> list[str]:
    try:
        return idle_settings(scenario)
    except (GameError, ScenarioError):  # Loaded results, whose plugin is not here.
        return []


def _findings(results: Results) -> Iterator[Section]:
    summary = results.summary
    yield from network_sections(results)
    yield _departures(results)
    if summary["negotiations"]:
        yield payoffs.payoffs(results)
        if summary.get("counter_offers"):
            yield payoffs.bargaining(results)
        yield breakups(results)
    yield _waiting(results)
    yield from breakdowns(results)
    if summary["mean_queue_min"] is not None:
        yield _charging(results)
    if results.scenario.carriers.enabled:
        text = answer.participation(results)
        yield Section("participation", "Who keeps taking part", [text], figures.participation(results))
    if summary["hindsight_net_eur"] is not None:
        text = answer.hindsight(results)
        yield Section("hindsight", "Against a planner with hindsight", [text], figures.hindsight(results))
    yield Section("energy", "Energy and CO2", [answer.energy(results)])


def _departures(results: Results) -> Section:
    summary, network = results.summary, on_network(results)
    timeline = Timeline(results.trucks["departure_min"].to_numpy(), results.trucks, most_bins=100)
    text = f"{percent(summary['platooned_share'])} of the trucks left{' at least one hub' * network} in a platoon."
    if summary["platoons"]:
        text += f" A platoon had {summary['mean_platoon_size']:.1f} trucks on average."
    text += " The figure counts a truck at each hub that it leaves." * network
    if timeline.strays:
        strays = counted(timeline.strays, "leg" if network else "truck")
        text += f" Not shown: {strays} at a time far from all the others."
    paragraphs = list(filter(None, [text, release.reasons(results)]))
    return Section("departures", "Departures", paragraphs, figures.departures(results, timeline))


def _waiting(results: Results) -> Section:
    summary = results.summary
    whole = ", over their whole trips" * on_network(results)
    text = (
        f"Trucks waited {summary['mean_wait_min']:.1f} minutes on average{whole}"
        f"{', the rounds of bargaining included' * bool(summary.get('bargaining_cost_eur'))}. "
        f"{percent(summary['worse_off_share'])} of them ended worse off than by driving on alone, since their waiting "
        "cost more than their payoff."
    )
    title = "Waiting, and who ended worse off"
    return Section("waiting", title, [text], figures.waiting(results), breakdown(results, "type"))


def _charging(results: Results) -> Section:
    charged = results.trucks[results.trucks["charge_min"] > 0]
    chargers, network = results.scenario.charging.chargers, on_network(results)
    text = (
        f"{counted(len(charged), 'ET')} charged at {'the first hub of the trip, each hub having ' * network}"
        f"{counted(chargers, 'charger')}, for {charged['charge_min'].mean():,.1f} minutes on average, after "
        f"{results.summary['mean_queue_min']:,.1f} minutes in the queue. Neither counts as waiting for a platoon, and "
        "neither is in the net benefit."
    )
    overrun = [
        hub
        for hub, here in (charged.groupby("hub") if network else [("", charged)])
        if len(here) > 10 * chargers
        and here["charge_min"].sum() > chargers * (here["arrival_min"].max() - here["arrival_min"].min())
    ]
    if overrun:
        where = f" at {listed(overrun)}" * network
        text += f" The chargers{where} cannot keep up, so the queue grows for as long as trucks arrive."
    return Section("charging", "Charging", [text], figures.charging(results))
