"""The report of one run."""

from collections.abc import Iterator
from pathlib import Path

from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results
from platoonhub.sim.hub.records.summary import WORSE_OFF_EUR

from ..page import Section, Table, write_page
from ..plotting import house_style
from ..tables import RESULT_FILES, write_results
from ..words import eur, percent
from . import answer as run_answer
from . import figures as run_figures
from .timeline import Timeline

_FIGURES = ("departures", "payoffs", "breakups", "waiting", "charging", "participation", "hindsight")
RUN_FILES = (*RESULT_FILES, "report.html", *(f"{name}.png" for name in _FIGURES))
_MOST_ROWS = 40


def write_run(results: Results, name: str, folder: Path) -> None:
    """Write the tables, the summary, the scenario and the report."""
    write_results(results, folder)
    scenario = results.scenario
    with house_style():
        sections = list(_findings(results)) if len(results.trucks) else []
        if results.notes:
            sections.append(Section("reading", "How the arrivals were read", results.notes))
        title = f"{name}: {scenario.negotiation.rule}, with {run_answer.policy_in_words(scenario)}"
        write_page(folder, title, run_answer.answer(results), sections, results.warnings, scenario)


def _findings(results: Results) -> Iterator[Section]:
    summary, trucks = results.summary, results.trucks
    yield _departures(results)
    if summary["negotiations"]:
        yield _payoffs(results)
        yield _breakups(results)
    yield Section(
        "waiting",
        "Waiting, and who ended worse off",
        [
            f"Trucks waited {summary['mean_wait_min']:.1f} minutes on average. {percent(summary['worse_off_share'])} "
            "of them ended worse off than by driving on alone, since their waiting cost more than they were paid."
        ],
        run_figures.waiting(results),
        _breakdown(results, "type"),
    )
    for column, title in (("destination", "By destination"), ("carrier", "By carrier")):
        if column in trucks and (count := trucks[column].nunique()) > 1:
            shown = [f"The {_MOST_ROWS} busiest of {count:,}; trucks.csv has them all."] * (count > _MOST_ROWS)
            yield Section(column, title, shown, table=_breakdown(results, column))
    if summary["mean_queue_min"] is not None:
        yield _charging(results)
    if results.scenario.carriers.enabled:
        yield Section(
            "participation",
            "Who keeps taking part",
            [run_answer.participation(results)],
            run_figures.participation(results),
        )
    if summary["hindsight_net_eur"] is not None:
        yield Section(
            "hindsight",
            "Against a planner with hindsight",
            [run_answer.hindsight(results)],
            run_figures.hindsight(results),
        )
    yield Section("energy", "Energy and CO2", [run_answer.energy(results)])


def _departures(results: Results) -> Section:
    summary = results.summary
    timeline = Timeline(results.trucks["departure_min"].to_numpy(), results._clock, most_bins=100)
    text = f"{percent(summary['platooned_share'])} of the trucks left in a platoon."
    if summary["platoons"]:
        text += f" A platoon had {summary['mean_platoon_size']:.1f} trucks on average."
    if timeline.strays:
        text += f" Not shown: {counted(timeline.strays, 'truck')} at a time far from all the others."
    return Section("departures", "Departures", [text], run_figures.departures(results, timeline))


def _payoffs(results: Results) -> Section:
    means = run_figures.payoffs_by_role(results)
    amounts = ("offered_eur", "payoff_eur", "shapley_eur", "core_min_eur", "core_max_eur")
    table = Table(
        ["Mean a truck", "Trucks", "First offer", "Payoff", "Shapley value", "Core: least", "Core: most"],
        [
            [f"{kind}, {run_figures.ROLE_WORDS[role]}", f"{row['trucks']:,.0f}", *(eur(row[name]) for name in amounts)]
            for (kind, role), row in means.iterrows()
        ],
    )
    text = (
        "The Shapley value is a truck's fair share: what it adds to its group, averaged over all orders of joining. "
        "The core is the set of offers that nobody gains by leaving; it never pays a truck more than the group would "
        "lose without it. Both are for the group as it was released. Payoffs deviated from the Shapley values by "
        f"{percent(results.summary['shapley_deviation'])} on average."
    )
    return Section(
        "payoffs", "Payoffs, beside the Shapley value and the core", [text], run_figures.payoffs(means), table
    )


def _breakups(results: Results) -> Section:
    et_saving, fpt_saving = run_figures.typical_savings(results)
    text = (
        "Each circle is a make-up that was released, sized by how often. In the shaded region the first offer lies "
        f"outside the core, for ETs that save {et_saving:.3g} and FPTs that save {fpt_saving:.3g} €/km."
    )
    if results.trucks["saving_eur"].nunique() > 2:
        text += " These are the medians: trucks differ, so a group can break or hold on either side of the border."
    return Section("breakups", "Which groups broke up", [text], run_figures.breakups(results))


def _charging(results: Results) -> Section:
    charged = results.trucks[results.trucks["charge_min"] > 0]
    chargers = results.scenario.charging.chargers
    text = (
        f"{counted(len(charged), 'ET')} charged at {counted(chargers, 'charger')}, for "
        f"{charged['charge_min'].mean():,.1f} minutes on average, after {results.summary['mean_queue_min']:,.1f} "
        "minutes in the queue. Neither counts as waiting for a platoon, and neither is in the net benefit."
    )
    span_min = charged["arrival_min"].max() - charged["arrival_min"].min()
    if len(charged) > 10 * chargers and charged["charge_min"].sum() > chargers * span_min:
        text += " The chargers cannot keep up, so the queue grows for as long as trucks arrive."
    return Section("charging", "Charging", [text], run_figures.charging(results))


def _breakdown(results: Results, column: str) -> Table:
    trucks = results.trucks
    groups = (
        trucks[[column, "wait_min", "payoff_eur", "net_eur"]]
        .assign(
            leads=trucks["role"] == "leader",
            platooned=trucks["platoon"].notna(),
            change=trucks["payoff_eur"] - trucks["offered_eur"],
            worse_off=trucks["net_eur"] < WORSE_OFF_EUR,
        )
        .groupby(column)
    )
    sums = groups.sum().assign(n=groups.size()).sort_values("n", ascending=False, kind="stable")[:_MOST_ROWS]
    return Table(
        [
            column.capitalize(),
            "Trucks",
            "Platoons led",
            "In a platoon",
            "Mean wait",
            "Paid",
            "Against first offers",
            "Net a truck",
            "Worse off",
        ],
        [
            [
                row.Index or "(none)",
                f"{row.n:,}",
                f"{row.leads:,}",
                percent(row.platooned / row.n),
                f"{row.wait_min / row.n:.1f} min",
                eur(row.payoff_eur),
                eur(row.change),
                eur(row.net_eur / row.n),
                percent(row.worse_off / row.n),
            ]
            for row in sums.itertuples()
        ],
    )
