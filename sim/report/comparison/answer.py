"""A comparison's first screen: what platooning is worth, what to choose, and what that rests on."""

from collections.abc import Iterator
from dataclasses import replace
from math import isclose, isnan

import numpy as np

from platoonhub.sim.experiments.statistics.choosing import NET, NOTHING_EUR, is_doubted, is_withheld
from platoonhub.sim.experiments.statistics.intervals import Spread

from ..page import FirstScreen, Headline, Section, Table
from ..sentences import Sentences
from ..words import eur
from . import choices, risks, rules, sweeps
from .assumptions import assumptions_block, what_to_check
from .caveats import checks
from .metrics import LITTLE_EUR, metric_of, show_span, show_yearly
from .money import carriers_block, platoon_block
from .names import term_of
from .view import View

say = Sentences(__file__)

_ROUNDING = 0.01
"""A product that is off by this share still multiplies out."""
_MOST_CIRCUMSTANCES = 10


def title(view: View, name: str) -> str:
    """Return the report's title, for traffic or a scenario of this name."""
    return say("title", name, _varied_circumstances(view))


def first_screen(view: View) -> FirstScreen:
    """Return the answer. Its figures need `house_style`, and its amounts `in_currency`."""
    warnings = checks(view)
    if not view.picks or not view.findings.has(NET):
        return FirstScreen([say("nothing_to_rank", view.goal, has_trucks=view.findings.has(NET))], warnings=warnings)
    if is_doubted(view.design):
        return FirstScreen([say("doubted")], warnings=warnings)
    if view.compares_rules:
        screen = _study_of_rules(view)
    elif view.has_circumstances:
        lead = [_worth_by_circumstance(view), _advice(view), what_to_check(view)]
        screen = FirstScreen(lead, blocks=[_circumstances_block(view), assumptions_block(view)])
    else:
        lead = [_worth(view), _advice(view), what_to_check(view)]
        screen = FirstScreen(lead, _headlines(view), _blocks_of_advice(view))
    if is_withheld(view.design):
        screen.lead, screen.headlines = [say("one_replication"), what_to_check(view)], []
    return replace(screen, lead=list(filter(None, screen.lead)), warnings=warnings)


def folded_answer(view: View) -> Iterator[Section]:
    """Yield the parts of an answer for which its first screen has no room."""
    if view.has_circumstances or is_withheld(view.design) or not view.findings.has(NET):
        return
    if view.compares_rules:
        headlines = [say("headline", headline) for headline in _headlines(view)]
        yield Section("worth", "What platooning is worth", [_worth(view), what_to_check(view), *headlines])
    yield from platoon_block(view)


def _study_of_rules(view: View) -> FirstScreen:
    first = rules.who_is_first(view)
    if view.has_circumstances:
        first = first or _advice(view)
        blocks = [_circumstances_block(view), rules.break_ups_block(view)]
    else:
        blocks = [rules.ranking_block(view)]
    return FirstScreen([first, rules.where_groups_break(view)], blocks=[*blocks, assumptions_block(view)])


def _blocks_of_advice(view: View) -> list[Section]:
    blocks = [*risks.destinations_block(view), *choices.timing_block(view)]
    if view.result.sharing is None:
        blocks += choices.rule_block(view)
    else:
        blocks.append(risks.sharing_block(view, view.result.sharing))
    return [*blocks, assumptions_block(view), *carriers_block(view)]


def _worth(view: View) -> str:
    """Return whether platooning pays under the pick, and how well."""
    (pick,), findings = view.picks, view.findings
    net, worth = findings.means(NET)[pick], findings.worth(pick)
    if not net.n:
        return say("no_trucks")
    may_be_nothing = net.low <= 0 and net.high >= NOTHING_EUR
    if net.mean < NOTHING_EUR and not may_be_nothing:
        return say("does_not_pay", net, has_rivals=findings.has_rivals, another_pays=_another_pays(view))
    if worth.no_gain_share >= 0.5:
        return say("often_gains_nothing", worth)
    if may_be_nothing:
        always_gains = np.nanmin(findings.values(NET)[pick]) >= NOTHING_EUR
        return say("pays_by_few_runs", worth, net.n) if always_gains else say("may_not_pay", net)
    if net.mean < LITTLE_EUR:
        return say("hardly_pays", net)
    return say("pays", worth)


def _worth_by_circumstance(view: View) -> str:
    nets = {cell: view.findings.mean(cell, NET) for cell in view.picks}
    picks = sorted((cell for cell in nets if not isnan(nets[cell])), key=nets.__getitem__)
    if not picks:
        return say("no_trucks")
    losing = [view.circumstance(cell) for cell in picks if nets[cell] < NOTHING_EUR]
    return say(
        "by_circumstance",
        least=nets[picks[0]],
        most=nets[picks[-1]],
        losing=losing,
        all_lose=len(losing) == len(view.contests),
        all_have_results=len(picks) == len(view.contests),
        another_pays=_another_pays(view),
    )


def _another_pays(view: View) -> bool:
    """Return whether a pick nets nothing where another choice pays, so that platooning itself is not to blame."""
    for contest in view.contests:
        paying = [cell for cell in contest.cells if view.findings.mean(cell, NET) >= NOTHING_EUR]
        if paying and view.findings.pick(contest) not in paying:
            return True
    return False


def _advice(view: View) -> str:
    if len(view.findings.advice) > 1:
        return say("it_depends", _varied_circumstances(view))
    if view.findings.advice:
        return f"{choices.recommendation(view)} {risks.what_the_pick_needs(view)}".strip()
    if view.has_circumstances:
        return say("not_chosen", _varied_circumstances(view))
    return risks.what_the_pick_needs(view)


def _varied_circumstances(view: View) -> list[str]:
    design = view.design
    return [term_of(key).noun for key in design.circumstance_keys if len(design.grid[key]) > 1]


def _headlines(view: View) -> list[Headline]:
    """Return the figures of one circumstance: a trip, a year, and the trips that pay for the equipment."""
    (pick,) = view.picks
    worth, report = view.findings.worth(pick), view.design.typical(pick).scenario.report
    trip, year = worth.trip, worth.year
    if isnan(trip.mean):
        return []
    note = say("trip_note", _show_range(trip), len(view.design.seeds)) if trip.low != trip.high else ""
    headlines = [Headline(eur(trip.mean), "per trip", note)]
    if not isnan(year.mean):
        span = show_span(show_yearly(year.low, year.high), show_yearly(year.high, year.low)) if note else ""
        trips_a_day = view.findings.trips_a_day(pick)
        per_trip = year.mean / (report.days_a_year * trips_a_day)
        weighted = None if isclose(per_trip, trip.mean, rel_tol=_ROUNDING) else per_trip
        note = say("year_note", span, report.days_a_year, trips_a_day, weighted, _is_short(view, [pick]))
        headlines.append(Headline(show_yearly(year.mean), "per year, for all equipped trucks", note))
    if cost := report.equipment_eur_a_year:
        if worth.pays:
            trips = worth.count_trips_to_pay(cost)
            note = say("equipment_note", trips / report.days_a_year)
            headlines.append(Headline(say("trips", trips), say("to_pay_for_equipment", cost), note))
        else:
            headlines.append(Headline("Never", say("never_pay_for_equipment", cost)))
    return headlines


def _show_range(net: Spread) -> str:
    if isnan(net.low):
        return "–"
    return show_span(eur(round(net.low, 2)), eur(round(net.high, 2)))


def _is_short(view: View, cells: list[int]) -> bool:
    """Return whether a period of under 24 hours was counted as a day."""
    return any(view.design.cells[cell].arrivals.period.days < 1 - 1e-9 for cell in cells)


def _circumstances_block(view: View) -> Section:
    """Return a row for each circumstance, with its pick."""
    findings, picks = view.findings, view.picks[:_MOST_CIRCUMSTANCES]
    paragraphs, notes = choices.without_notice(view), []
    if len(view.picks) > len(picks):
        paragraphs.append(say("first_circumstances", len(picks), len(view.picks)))
    if not isnan(findings.worth(*picks).year.mean) and not view.compares_rules:
        days = dict.fromkeys(view.design.typical(cell).scenario.report.days_a_year for cell in picks)
        notes.append(say("a_year_is", list(days), _is_short(view, picks)))
    if len(findings.advice) == 1 and not isnan((overall := findings.worth(*findings.advice[0].cells)).trip.mean):
        notes.append(say("over_all_circumstances", overall.trip))
    figure = None
    if len(view.numeric_keys) == 1 and view.numeric_keys[0] in view.design.circumstance_keys:
        figure = sweeps.panels_by_circumstance(view)
        if len(view.design.seeds) > 1:
            notes.append(say("bands"))
    return Section("circumstances", "In each circumstance", paragraphs, figure, _tabulate_picks(view, picks), notes)


def _tabulate_picks(view: View, picks: list[int]) -> Table:
    findings = view.findings
    columns = {"With": list(map(view.circumstance, picks))}
    if findings.has_rivals:
        columns["Choose" if findings.advice and not view.compares_rules else "First"] = list(map(view.choice, picks))
    labels = len(columns)
    for metric in (view.design.rank_by, NET):
        columns[metric_of(metric).title] = [view.show_mean(cell, metric) for cell in picks]
    worths = list(map(findings.worth, picks))
    if any(worth.trip.low < worth.trip.high for worth in worths):
        heading = say("within", len(view.design.seeds)).capitalize()
        columns[heading] = [_show_range(worth.trip) for worth in worths]
    if any(not isnan(worth.year.mean) for worth in worths) and not view.compares_rules:
        columns["Per year, all trucks"] = [show_yearly(worth.year.mean) for worth in worths]
    return Table.of_columns(columns, labels)
