"""The page's panels, as HTML and SVG strings, which redraw several times faster than plots. All text is escaped."""

import json
from collections.abc import Callable
from functools import partial, wraps
from itertools import islice
from pathlib import Path
from typing import Any, Concatenate, ParamSpec

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import counted
from platoonhub.scenarios.settings.loading import with_overrides

from ...game import PlatoonGame, rule_names
from ...game.rules import RULES
from ...hub.records.metrics import METRICS
from ...hub.records.tally import Mean
from ...report.allocation import Allocation, describe, introduce, tell_verdict, tolerance_of
from ...report.core.subgroups import list_subgroups
from ...report.run import answer
from ...report.words import eur, in_currency, percent
from ..state.advising import Question
from ..state.draft import Draft
from ..state.live_run import LiveRun, UserCode
from ..state.session import Session
from ..state.watch import LANES
from . import board, road
from .account import Account
from .charts import draw_charts
from .core_picture import CorePicture, picture_negotiation
from .network_map import Map
from .outcome import tell_no_trucks, tell_outcome
from .telling import Teller, name_places
from .yard import name_place

_More = ParamSpec("_More")
_MOST_ROWS = 60
_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    auto_reload=False,
)
_TEMPLATES.filters |= {
    "counted": counted,
    "eur": eur,
    "percent": percent,
    "act": partial(json.dumps, ensure_ascii=False),
    "name_place": name_place,
    "px": "{:.1f}".format,
    "xy": "{0.real:.2f}px {0.imag:.2f}px".format,
}


def _render(name: str, /, **values: Any) -> str:
    return _TEMPLATES.get_template(f"{name}.html").render(**values)


def _in_its_currency(
    panel: Callable[Concatenate[Session, _More], str],
) -> Callable[Concatenate[Session, _More], str]:
    """Make a panel label its amounts in the currency of the session's run."""

    @wraps(panel)
    def labelled(session: Session, /, *arguments: _More.args, **named: _More.kwargs) -> str:
        with in_currency(session.settings.report.currency):
            return panel(session, *arguments, **named)

    return labelled


@_in_its_currency
def hub_panel(session: Session, pixels: float = 960) -> str:
    """Return the hub in view and its road, in this many `pixels`. Under agreements, it is drawn for both rules."""
    if session.hub is None:
        return ""
    if session.has_agreements:
        drawings = board.draw_hubs(session, session.hub, pixels)
    else:
        drawings = [road.draw_hub(session.watch, session.hub, pixels)]
    destination = "destinations" if "destination" in session.arrivals.known else "destination D"
    return _render(
        "hub",
        hub=session.hub,
        drawings=drawings,
        has_agreements=session.has_agreements,
        abreast=not drawings[0].has_road or board.are_abreast(pixels),
        on_network=bool(session.arrivals.network),
        destination="onward" if session.arrivals.network else destination,
        places=session.settings.places,
        road=road,
        lane_lines=[road.LANE_TOP + lane * road.LANE_HEIGHT for lane in range(1, LANES)],
    )


@_in_its_currency
def walk_out_panel(session: Session) -> str:
    """Return the walk-out shown, with each truck's prospect before and after."""
    walk_out, watch = session.walk_out, session.watch
    is_now = walk_out is not None and walk_out.time_min == watch.model.now_min
    return _render(
        "walk_out",
        walk_out=walk_out,
        is_now=is_now,
        later_now=len(session.walk_outs) - 1 - session.walk_out_place if is_now else 0,
        watch=watch,
        hub=session.hub,
        settings=session.settings,
        on_network=bool(session.arrivals.network),
    )


def map_panels(drawn: Map) -> dict[str, str]:
    """Return the layers of a map that never change: the roads and hubs that stand `still`, and their `names`."""
    return {"still": _render("map", map=drawn), "names": _render("map_names", map=drawn)}


def movement_panel(session: Session, drawn: Map) -> str:
    """Return the trucks on a network, as a layer over its map."""
    waiting, groups = drawn.count_waiting(session.watch), drawn.locate_groups(session.watch)
    return _render("movement", map=drawn, hub=session.hub, waiting=waiting, groups=groups)


@_in_its_currency
def negotiation_panel(session: Session) -> str:
    """Return the move shown of the negotiation shown, with a row for each truck in the order of driving."""
    story, settings = session.story, session.settings
    if story is None:
        return _render("negotiation", story=None, places=settings.places, no_trucks=tell_no_trucks(session.watch))
    teller = Teller(story, settings.negotiation)
    move = teller.tell_ending() if session.move is None else next(islice(teller.tell_moves(), session.move, None))
    return _render(
        "negotiation",
        story=story,
        move=move,
        losers=teller.tell_losers() if session.move is None else "",
        lies=teller.tell_lies(),
        ended=session.move is None,
        rows=list(name_places(story).items())[:_MOST_ROWS],
        by_carrier=teller.by_carrier,
        picture=picture_negotiation(teller, session.move),
        on_network=bool(session.arrivals.network),
        full=max(*move.offers, *(member.core_max_eur for member in story.members)) or 1,
    )


@_in_its_currency
def totals_panel(session: Session) -> str:
    """Return both rules' totals so far, side by side."""
    runs, settings, reading = (session.watch, session.second), session.settings, session.arrivals.reading
    first, second = map(_list_totals, runs)
    if len(session.finals) == 2 and settings.side_deals.are_measured:
        row = "tempted", f"Side deal over {eur(settings.side_deals.notable_eur)}"
        first[row], second[row] = (percent(results.summary["tempted_share"]) for results in session.finals)
    return _render(
        "totals",
        rules=[run.model.settings.negotiation.rule for run in runs],
        rows=[(name, label, [figure, second[name, label]]) for (name, label), figure in first.items()],
        metrics={name: [results.summary[name] for results in session.finals] for name in METRICS.entries},
        trucks=session.watch.model.truck_count,
        wants_hindsight=settings.hindsight.enabled and session.watch.model.truck_count,
        hindsight=answer.hindsight(session.finals[0]) if session.finals else "",
        note=answer.UNCALIBRATED if settings.carriers.enabled else "",
        shared=session.watch.code.warning or session.second.code.warning,
        some_lie=settings.lying.share > 0,
        misread=reading.may_be_misread,
        warnings=len(reading.warnings),
    )


def _list_totals(run: LiveRun) -> dict[tuple[str, str], str]:
    """Return one rule's column, by each row's name and label. A label in lower case belongs to the row above."""
    tally = run.tally

    def show(mean: Mean, in_words: Callable[[float], str]) -> str:
        return "–" if mean.value is None else in_words(mean.value)

    column = {
        ("realised", "Saved"): eur(tally.realised_eur),
        ("value", "of a possible"): eur(tally.value_eur),
        ("net", "Saved, less waiting"): eur(tally.net_eur),
        ("worse", "Worse off than alone"): f"{tally.worse_off:,} of {tally.trucks:,}",
        ("broken", "Groups broken up"): f"{tally.broken.total:,.0f} of {tally.broken.count:,}",
        ("predicted", "predicted by the core*"): f"{tally.predicted_broken.total:,.0f}",
    }
    ledger = run.model.ledger_so_far
    if ledger.has_agreements:
        column["walk-outs", "Walk-outs from agreements"] = f"{ledger.walk_outs.walked_out.total():,}"
        column["let-downs", "times a truck was let down"] = f"{ledger.walk_outs.let_down.total():,}"
    for kind in ("ET", "FPT"):
        column[f"payoff-{kind}", f"An {kind}'s mean payoff"] = show(tally.payoff_eur[kind], eur)
        column[f"shapley-{kind}", "its fair share (Shapley)"] = show(tally.shapley_eur[kind], eur)
    if run.model.settings.carriers.enabled:
        for kind in ("ET", "FPT"):
            column[f"part-{kind}", f"{kind}s taking part"] = show(tally.participation[kind], percent)
    column["co2", "CO2 saved"] = f"{tally.co2_saved_kg:,.0f} kg"
    return column


@_in_its_currency
def charts_panel(session: Session) -> str:
    """Return the first rule's totals over time."""
    samples = session.watch.samples
    span = [session.watch.clock(sample.time_min) for sample in (samples[:1] + samples[-1:])]
    return _render("charts", charts=draw_charts(samples), span=span)


@_in_its_currency
def outcome_panel(session: Session) -> str:
    """Return what is told of a finished run, or nothing until its results are worked out."""
    return _render("outcome", sections=tell_outcome(session.finals[0], session.watch)) if session.finals else ""


def platoon_panel(n_et: int, n_fpt: int, et_eur: float, fpt_eur: float, scenario: Scenario) -> str:
    """Return one platoon under every rule, in the scenario's places. The amounts are a truck's saving in the middle."""
    types = ["ET"] * n_et + ["FPT"] * n_fpt
    if len(types) < 2:
        return _render("platoon", opening="A platoon needs two or more trucks.", rows=[], failures={})
    game = PlatoonGame([et_eur] * n_et + [fpt_eur] * n_fpt, scenario.places.leader, scenario.places.tail)
    with in_currency(scenario.report.currency):
        allocations, failures = try_every_rule(game, types, scenario)
        rows = [(found, RULES.describe(found.rule)) for found in allocations]
        return _render("platoon", opening=introduce(game, types), rows=rows, failures=failures)


def try_every_rule(
    game: PlatoonGame, types: list[str] | None, scenario: Scenario
) -> tuple[list[Allocation], dict[str, str]]:
    """Return what the rules pay, and by name why any cannot."""
    code = UserCode(*(with_overrides(Scenario(), {"negotiation.rule": rule}) for rule in rule_names()))
    allocations, failures = [], {}
    for rule in rule_names():
        try:
            with code.in_place():
                allocations.append(describe(game, types, rule, scenario.negotiation.xi, scenario.own))
        except Exception as error:  # A user's rule may fail in any way, or need the trucks of a run.
            failures[rule] = str(error)
    return allocations, failures


def splits_panel(picture: CorePicture) -> str:
    """Return the triangle about which a split is moved."""
    return _render("splits", picture=picture)


def subgroups_panel(game: PlatoonGame, payoffs: list[float]) -> str:
    """Return whether a split holds, and what each subgroup is offered beside what it would save on its own."""
    rows = []
    for subgroup in list_subgroups(game)[:-1]:
        offered_eur = subgroup.offered_eur(payoffs)
        rows.append((subgroup, offered_eur, subgroup.value_eur - offered_eur > tolerance_of(game)))
    verdict, opening = tell_verdict(game, None, payoffs), introduce(game, None)
    return _render("subgroups", verdict=verdict, in_core=game.in_core(payoffs), rows=rows, opening=opening)


def traffic_panel(draft: Draft) -> str:
    """Return the draft's files and how they were read, with a control for each way to change that."""
    return draft.files.hide_folder(_render("traffic", draft=draft, account=Account(draft)))


def question_panel(question: Question, draft: Draft) -> str:
    """Return what advice would be asked on, with the settings that it keeps."""
    return _render("question", question=question, draft=draft)
