"""The page's panels, as HTML and SVG strings, which redraw several times faster than plots. All text is escaped."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import Reading
from platoonhub.scenarios.settings.loading import with_overrides

from ..game import PlatoonGame, rule_names
from ..game.rules import RULES
from ..hub.records.metrics import METRICS
from ..report.allocation import describe, introduce
from ..report.run import answer
from ..report.words import eur, percent
from . import road, telling
from .charts import charts
from .draft import Draft
from .network_map import Map
from .session import Session
from .user_code import UserCode
from .watch import LANES, Tally
from .yard import place

_MOST_ROWS = 60
_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    auto_reload=False,
)
_TEMPLATES.filters |= {"eur": eur, "percent": percent, "place": place, "px": "{:.1f}".format}


def _render(name: str, /, **values: Any) -> str:
    return _TEMPLATES.get_template(f"{name}.html").render(**values)


def hub_panel(session: Session, pixels: float = 960) -> str:
    """`pixels` is the room that it has. The road is drawn shorter in less room, so that its text stays legible."""
    if session.hub is None:
        return _render("hub", hub=None)
    width = round(min(max(pixels / 1.05, road.NARROWEST), road.WIDEST))
    approach, arrivals = road.approach(session.watch, session.hub, width), session.arrivals
    shapes = [*approach, *road.scene(session.watch, session.hub, width)]
    return _render(
        "hub",
        hub=session.hub,
        on_network=bool(arrivals.network),
        destination="onward"
        if arrivals.network
        else "destinations"
        if "destination" in arrivals.known
        else "destination D",
        width=width,
        above=road.APPROACH_HEIGHT * bool(approach),
        road=road,
        glyphs=[shape for shape in shapes if isinstance(shape, road.Glyph)],
        labels=[shape for shape in shapes if isinstance(shape, road.Label)],
        frames=[shape for shape in shapes if isinstance(shape, road.Frame)],
        lane_lines=[road.LANE_TOP + lane * road.LANE_HEIGHT for lane in range(1, LANES)],
    )


def map_panel(drawn: Map) -> str:
    return _render("map", map=drawn)


def map_key() -> str:
    return _render("map_key")


def movement_panel(drawn: Map, session: Session) -> str:
    watch = session.watch
    return _render("movement", map=drawn, hub=session.hub, waiting=drawn.waiting(watch), moving=drawn.moving(watch))


def negotiation_panel(session: Session) -> str:
    story, rules = session.story, session.settings.negotiation
    if story is None:
        return _render("negotiation", story=None)
    if session.beat is None:
        beat = telling.ending(story, rules)
    else:
        beat = next(islice(telling.beats(story, rules), session.beat, None))
    members = story.members[:_MOST_ROWS]
    return _render(
        "negotiation",
        story=story,
        beat=beat,
        ended=session.beat is None,
        members=members,
        by_carrier=rules.players == "carriers",
        full=max(*beat.offers[:_MOST_ROWS], *(member.core_max_eur for member in members)),
    )


def totals_panel(session: Session) -> str:
    tallies, settings = (session.watch, session.second), session.settings

    def mean(kind: str, figure: str, show: Callable[[float], str], tally: Tally) -> str:
        return "–" if (amount := tally.mean(kind, figure)) is None else show(amount)

    figures: list[tuple[str, str, Callable[[Any], str]]] = [
        ("realised", "Saved", lambda totals: eur(totals.realised_eur)),
        ("value", "of a possible", lambda totals: eur(totals.value_eur)),
        ("net", "Saved, less waiting", lambda totals: eur(totals.realised_eur - totals.waiting_cost_eur)),
        ("broken", "Groups broken up", lambda totals: f"{totals.broken:,} of {totals.negotiations:,}"),
        ("predicted", "predicted by the core*", lambda totals: f"{totals.predicted_broken:,}"),
    ]
    rows = [(name, label, [show(tally.model.totals) for tally in tallies]) for name, label, show in figures]
    means = []
    for kind in ("ET", "FPT"):
        means.append((f"payoff-{kind}", f"An {kind}'s mean payoff", partial(mean, kind, "payoff_eur", eur)))
        means.append((f"shapley-{kind}", "its fair share (Shapley)", partial(mean, kind, "shapley_eur", eur)))
    for kind in ("ET", "FPT") * settings.carriers.enabled:
        means.append((f"part-{kind}", f"{kind}s taking part", partial(mean, kind, "took_part", percent)))
    rows += [(name, label, list(map(show, tallies))) for name, label, show in means]
    kg_per_litre = settings.energy_as_used.co2_kg_per_litre
    rows.append(("co2", "CO2 saved", [f"{tally.litres_saved * kg_per_litre:,.0f} kg" for tally in tallies]))
    return _render(
        "totals",
        rules=[tally.model.settings.negotiation.rule for tally in tallies],
        rows=rows,
        metrics={name: [results.summary[name] for results in session.finals] for name in METRICS.entries},
        running=session.watch.model.running,
        wants_hindsight=settings.hindsight.enabled,
        hindsight=answer.hindsight(session.finals[0]) if session.finals else "",
        notes=[answer.UNCALIBRATED] * settings.carriers.enabled,
        shared=session.watch.code.warning or session.second.code.warning,
        warnings=len(session.arrivals.reading.warnings),
    )


def charts_panel(session: Session) -> str:
    watch = session.watch
    samples = watch.samples
    span = [watch.clock(sample.time_min) for sample in (samples[:1] + samples[-1:])]
    return _render("charts", charts=charts(samples), span=span)


def platoon_panel(n_et: int, n_fpt: int, et_eur: float, fpt_eur: float, scenario: Scenario) -> str:
    types = ["ET"] * n_et + ["FPT"] * n_fpt
    if len(types) < 2:
        return _render("platoon", opening="A platoon needs two or more trucks.", rows=[], failures={})
    game, rows, failures = PlatoonGame([et_eur] * n_et + [fpt_eur] * n_fpt), [], {}
    code = UserCode(*(with_overrides(Scenario(), {"negotiation.rule": rule}) for rule in rule_names()))
    for rule in rule_names():
        try:
            with code.in_place():
                rows.append((describe(game, types, rule, scenario.negotiation.xi, scenario.own), RULES.describe(rule)))
        except Exception as error:  # A user's rule may fail in any way, or need the trucks of a run.
            failures[rule] = str(error)
    return _render("platoon", opening=introduce(game, types), rows=rows, failures=failures)


def traffic_panel(draft: Draft) -> str:
    name = Path(draft.scenario.arrivals.file or "").name
    told = draft.found or (draft.arrivals.reading if draft.arrivals else Reading())
    html = _render("traffic", name=name, found=draft.found, told=told, doubts=draft.doubts, settled=draft.settled)
    return draft.upload.without_folder(html) if draft.upload else html
