"""The page's panels, as HTML and SVG strings, which redraw several times faster than plots. All text is escaped."""

from collections.abc import Callable
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..game import PlatoonGame, rule_names
from ..game.rules import RULES
from ..report.allocation import describe, introduce
from ..report.run.answer import UNCALIBRATED
from ..report.words import eur, percent
from . import road, telling
from .session import Session
from .watched_hub import LANES, WatchedHub

_MOST_ROWS = 60
_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    auto_reload=False,
)
_TEMPLATES.filters |= {"eur": eur, "percent": percent}


def hub_panel(hub: WatchedHub) -> str:
    shapes = road.scene(hub)
    return _TEMPLATES.get_template("hub.html").render(
        glyphs=[shape for shape in shapes if isinstance(shape, road.Glyph)],
        labels=[shape for shape in shapes if isinstance(shape, road.Label)],
        frames=[shape for shape in shapes if isinstance(shape, road.Frame)],
        lane_lines=[road.LANE_TOP + lane * road.LANE_HEIGHT for lane in range(1, LANES)],
    )


def negotiation_panel(session: Session) -> str:
    story = session.story
    members = story.members[:_MOST_ROWS] if story else []
    return _TEMPLATES.get_template("negotiation.html").render(
        story=story,
        sentence=story and telling.sentence(story),
        rows=story and [(member, member.record, telling.fate(member, story)) for member in members],
        overpaid_leader=any(r.defected and r.leads and r.offered_eur > r.core_max_eur for _, _, r in members),
        full=max((max(member.record.offered_eur, member.record.core_max_eur) for member in members), default=1),
    )


def totals_panel(session: Session) -> str:
    hubs = session.hub, session.second
    settings = session.hub.settings

    def mean(kind: str, amount: str, over: str, show: Callable[[float], str]) -> Callable[[WatchedHub], str]:
        return lambda hub: show(hub.sums[kind][amount] / hub.sums[kind][over]) if hub.sums[kind][over] else "–"

    rows: list[tuple[str, str, Callable[[WatchedHub], str]]] = [
        ("realised", "Saved", lambda hub: eur(hub.totals.realised_eur)),
        ("value", "of a possible", lambda hub: eur(hub.totals.value_eur)),
        ("net", "Saved, less waiting", lambda hub: eur(hub.totals.realised_eur - hub.totals.waiting_cost_eur)),
        ("broken", "Groups broken up", lambda hub: f"{hub.totals.broken:,} of {hub.totals.negotiations:,}"),
        ("predicted", "predicted by the core", lambda hub: f"{hub.totals.predicted_broken:,}"),
    ]
    for kind in ("ET", "FPT"):
        rows.append((f"payoff-{kind}", f"An {kind}'s mean payoff", mean(kind, "payoff_eur", "negotiated", eur)))
        rows.append((f"shapley-{kind}", "its fair share (Shapley)", mean(kind, "shapley_eur", "negotiated", eur)))
    if settings.carriers.enabled:
        rows += [
            (f"part-{kind}", f"{kind}s taking part", mean(kind, "took_part", "departed", percent))
            for kind in ("ET", "FPT")
        ]
    rows.append(
        ("co2", "CO2 saved", lambda hub: f"{hub.litres_saved * settings.energy_as_used.co2_kg_per_litre:,.0f} kg")
    )
    return _TEMPLATES.get_template("totals.html").render(
        rules=[hub.settings.negotiation.rule for hub in hubs],
        rows=[(name, label, [show(hub) for hub in hubs]) for name, label, show in rows],
        hindsight=session.hindsight,
        notes=[UNCALIBRATED] * settings.carriers.enabled + session.reading.notes,
        warnings=session.reading.warnings,
    )


def platoon_panel(n_et: int, n_fpt: int, et_eur: float, fpt_eur: float, xi: float | None) -> str:
    types = ["ET"] * n_et + ["FPT"] * n_fpt
    opening, rows = "A platoon needs two or more trucks.", []
    if len(types) > 1:
        game = PlatoonGame([et_eur] * n_et + [fpt_eur] * n_fpt)
        try:
            rows = [(describe(game, types, rule, xi), RULES.describe(rule)) for rule in rule_names()]
            opening = introduce(game, types)
        except Exception as error:  # A user's rule may fail in any way.
            opening = f"A rule failed: {error}"
    return _TEMPLATES.get_template("platoon.html").render(opening=opening, rows=rows)
