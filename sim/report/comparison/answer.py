"""A comparison's first screen: what platooning is worth, what to choose, and what that rests on."""

from math import ceil, isnan

import numpy as np

from platoonhub.scenarios.reading import counted
from platoonhub.sim.experiments.findings import Spread
from platoonhub.sim.experiments.statistics.choosing import NET, NOTHING_EUR, is_doubted, is_withheld

from ..page import FirstScreen, Headline, Section, Table
from ..words import eur, joined, some_of
from . import choices, sweeps
from .assumptions import assumptions_block, what_to_check
from .caveats import checks
from .names import term_of
from .sharing import carriers_block, platoon_block
from .view import View, metric_of, show_yearly

_LITTLE_EUR = 0.1
_MOST_CIRCUMSTANCES = 10
_FEWEST_FOR_TENTHS = 10


def title(view: View, name: str) -> str:
    """Return the report's title, for traffic or a scenario of this name."""
    if len(view.contests) > 1:
        return f"Platooning on {name}, by {_varied_circumstances(view)}"
    return f"What platooning is worth on {name}"


def first_screen(view: View) -> FirstScreen:
    """Return the answer. Its figures need `house_style`, and its amounts `in_currency`."""
    warnings = checks(view)
    if not view.picks:
        cause = f"{view.goal_in_words} is undefined in every run" if view.has(NET) else "No truck arrived in any run"
        return FirstScreen([f"{cause}, so there is nothing to rank."], warnings=warnings)
    if is_doubted(view.design):
        doubt = "The traffic file may have been misread, so nothing is recommended. Settle the doubt about it first."
        return FirstScreen([doubt], warnings=warnings)
    if len(view.contests) > 1:
        headlines, blocks = [], [_circumstances_block(view)]
    else:
        headlines = [] if is_withheld(view.design) else _headlines(view)
        blocks = [*choices.timing_block(view), *choices.rule_block(view), *platoon_block(view)]
    blocks += [assumptions_block(view), *carriers_block(view)]
    if is_withheld(view.design):
        lead = ["One replication gives no interval, so these figures may be chance, and nothing is recommended."]
    else:
        lead = [_worth(view), *_advice(view)]
    return FirstScreen([*lead, *what_to_check(view)], headlines, blocks, warnings)


def _worth(view: View) -> str:
    """Return whether platooning pays under the picks, and how well."""
    if len(view.contests) > 1:
        return _worth_by_circumstance(view)
    (pick,) = view.picks
    net = view.mean(pick, NET)
    figure = f"a trip nets {eur(net.mean)} after the cost of waiting"
    if net.low <= 0 and net.high >= NOTHING_EUR:
        if np.nanmin(view.values(NET)[pick]) < NOTHING_EUR:
            return (
                f"Platooning may not pay here: {figure}, which {net.n:,} simulations are too few to tell from nothing."
            )
        return (
            f"On average, a trip gains {eur(net.mean)}, after waiting and before equipment costs. It gains in every "
            f"simulation, but {net.n:,} are too few to say how much: add --replications."
        )
    if net.mean < NOTHING_EUR:
        under = "Under the recommended choice" if view.has_rivals else "With these settings"
        return f"{_what_loses(view)} does not pay here. {under} {figure}, which is no better than driving on alone."
    if net.mean < _LITTLE_EUR:
        return f"Platooning hardly pays here: {figure}."
    return f"On average, a trip gains {eur(net.mean)}, after waiting and before equipment costs."


def _worth_by_circumstance(view: View) -> str:
    picks = sorted((cell for cell in view.picks if view.mean(cell, NET).n), key=lambda cell: view.net(cell).mean)
    if not picks:
        return "No truck arrived in any run."
    least, most = (eur(view.net(cell).mean) for cell in (picks[0], picks[-1]))
    amount = least if least == most else f"from {least} to {most}"
    where = " where there is a result" if len(picks) < len(view.contests) else ""
    text = f"After the cost of waiting, a trip nets {amount}{where}."
    losing = [cell for cell in picks if view.net(cell).mean < NOTHING_EUR]
    if len(losing) == len(view.contests):
        return f"{_what_loses(view)} does not pay in any of these circumstances. {text}"
    if losing:
        names = some_of(f"“{view.circumstance(cell)}”" for cell in losing)
        return f"{_what_loses(view)} does not pay with {names}. {text}"
    return text


def _what_loses(view: View) -> str:
    """Return what to blame where a pick nets nothing: platooning itself only if no other choice pays there."""
    for contest in view.contests:
        pays = {cell: view.mean(cell, NET).mean >= NOTHING_EUR for cell in contest.cells}
        if any(pays.values()) and not pays[view.findings.pick(contest)]:
            return "The recommendation"
    return "Platooning"


def _advice(view: View) -> list[str]:
    if len(view.findings.advice) > 1:
        return [f"No choice is among the best everywhere: what to choose depends on the {_varied_circumstances(view)}."]
    if view.findings.advice:
        return choices.recommendation(view)
    if len(view.contests) > 1:
        return [f"A hub does not choose the {_varied_circumstances(view)}, so nothing is ranked."]
    return []


def _varied_circumstances(view: View) -> str:
    design = view.design
    return joined([term_of(key).noun for key in design.circumstance_keys if len(design.grid[key]) > 1])


def _headlines(view: View) -> list[Headline]:
    """Return the figures of one circumstance: a trip, a year, and the trips that pay for the equipment."""
    (pick,) = view.picks
    net, year, report = view.net(pick), view.yearly(pick), view.design.typical(pick).scenario.report
    varies = net.low != net.high
    headlines = [Headline(eur(net.mean), "per trip", f"{_show_range(net)} {_range_in_words(view)}" if varies else "")]
    if not isnan(year.mean):
        note = f"{show_yearly(year.low, year.high)} to {show_yearly(year.high, year.low)}, " if varies else ""
        trips_a_day = view.trips_a_day(pick)
        note += f"over {_year_in_words(view, f' of about {round(trips_a_day, 1 if trips_a_day < 10 else 0):,g} trips')}"
        headlines.append(Headline(show_yearly(year.mean), "per year, for all equipped trucks", note))
    if report.equipment_eur_a_year:
        equipment = f"equipment at {eur(report.equipment_eur_a_year, 0)} a year"
        if net.mean < NOTHING_EUR:
            headlines.append(Headline("Never", f"do the trips pay for {equipment}"))
        else:
            trips = ceil(report.equipment_eur_a_year / net.mean)
            a_day = f"That is {trips / report.days_a_year:,.1f} a day for one truck"
            headlines.append(Headline(counted(trips, "trip"), f"a year to pay for {equipment}", a_day))
    return headlines


def _show_range(net: Spread) -> str:
    return "–" if isnan(net.low) else f"{eur(round(net.low, 2))} to {eur(round(net.high, 2))}"


def _range_in_words(view: View) -> str:
    """Return what a range holds. Too few runs have no tenths to count."""
    runs = len(view.design.seeds)
    return "in 8 of 10 simulations" if runs >= _FEWEST_FOR_TENTHS else f"in only {runs} simulations, roughly"


def _year_in_words(view: View, of_trips: str = "") -> str:
    cells = list(map(view.design.typical, view.picks[:_MOST_CIRCUMSTANCES]))
    text = joined(list(dict.fromkeys(counted(cell.scenario.report.days_a_year, "day") for cell in cells))) + of_trips
    is_short = any(cell.arrivals.period.days < 1 - 1e-9 for cell in cells)
    return f"{text}, counting a period of under 24 hours as a whole day" if is_short else text


def _circumstances_block(view: View) -> Section:
    """Return a row for each circumstance, with its pick."""
    picks, rank_by = view.picks[:_MOST_CIRCUMSTANCES], view.design.rank_by
    columns = {"With": list(map(view.circumstance, picks))}
    if view.has_rivals:
        columns["Choose" if view.findings.advice else "First"] = list(map(view.choice, picks))
    labels = len(columns)
    for metric in dict.fromkeys([rank_by, NET]):
        columns[metric_of(metric).title] = [view.show_mean(cell, metric) for cell in picks]
    nets, paragraphs, notes = list(map(view.net, picks)), choices.without_notice(view), []
    if any(net.low < net.high for net in nets):
        columns[_range_in_words(view).capitalize()] = list(map(_show_range, nets))
    if not isnan(view.yearly(*picks).mean):
        columns["Per year, all trucks"] = [show_yearly(view.yearly(cell).mean) for cell in picks]
        notes.append(f"A year is {_year_in_words(view)}.")
    if len(view.findings.advice) == 1:
        notes.append(
            f"Over all these circumstances alike, a trip nets {eur(view.net(*view.findings.advice[0].cells).mean)}."
        )
    if len(view.picks) > len(picks):
        paragraphs.append(f"These are the first {len(picks)} of {len(view.picks):,}. The rest are in ranking.csv.")
    is_a_sweep = len(view.numeric_keys) == 1 and view.numeric_keys[0] in view.design.circumstance_keys
    figure = sweeps.panels_by_circumstance(view) if is_a_sweep else None
    if figure and len(view.design.seeds) > 1:
        notes.append("The chart's bands are 95% intervals of the mean, and tied lines lie on one another.")
    table = Table(list(columns), list(zip(*columns.values(), strict=True)), labels)
    return Section("circumstances", "In each circumstance", paragraphs, figure, table, notes)
