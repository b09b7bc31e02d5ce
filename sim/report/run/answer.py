"""What a run found, on one screen: for the report, the terminal and notebooks."""

from typing import NamedTuple

from platoonhub.sim.hub import Results
from platoonhub.sim.hub.records.metrics import BUNDLED_METRICS, METRICS
from platoonhub.sim.hub.registries import PLAIN_MODEL

from ..page import FirstScreen, Headline, Section, Table
from ..sentences import Sentences
from ..words import eur, in_currency, joined, percent
from . import choices, release, sharing

say = Sentences(__file__)
_IMPLAUSIBLE_EUR = 1000
MISREAD = "The input may have been misread, as the warnings say. Settle that before you use these numbers."
UNCALIBRATED = "How carriers react is an assumption of the model, and has not been calibrated against real carriers."


class LossToTiming(NamedTuple):
    """Why, and how much, a planner gains over this run's own groups, had none of them broken up."""

    causes: str
    loss_eur: float


def first_screen(results: Results, *, with_setting: bool = False) -> FirstScreen:
    """Return what was saved, how the sharing held, and what else is worth knowing.

    Where no title names the rule and the policy, `with_setting` adds a sentence that does.
    """
    scenario, lead = results.scenario, []
    with in_currency(scenario.report.currency):
        if results.may_be_misread:
            lead.append(MISREAD)
        if scenario.model != PLAIN_MODEL:
            lead.append(say("your_model", scenario.model))
        lead.append(say("saved", results.summary))
        if with_setting:
            lead.append(say("setting", scenario.negotiation.rule, release.policy_in_words(results)))
        if not results.summary["trucks"]:
            return FirstScreen(lead, warnings=results.warnings)
        blocks = [_money(results), *choices.blocks(results), sharing.how_it_held(results), _worth_knowing(results)]
        blocks = [block for block in blocks if block.paragraphs or block.table]
        return FirstScreen(lead, _headlines(results), blocks, results.warnings)


def _headlines(results: Results) -> list[Headline]:
    summary = results.summary
    size = f"(mean size {summary['mean_platoon_size']:.1f})" if summary["platoons"] else ""
    return [
        Headline(eur(summary["net_per_truck_eur"]), "per truck", "after the cost of waiting"),
        Headline(percent(summary["platooned_share"]), "drove in a platoon", size),
        Headline(f"{summary['mean_wait_min']:.1f} min", "of waiting", "per truck, on average"),
        Headline(percent(summary["worse_off_share"]), "ended worse off", "than by driving on alone"),
    ]


def _money(results: Results) -> Section:
    summary = results.summary
    amounts = {}
    if summary["defections"]:
        amounts = {"The groups could have saved": summary["value_eur"], "Lost to defections": -summary["lost_eur"]}
    amounts["Saved on the road"] = summary["realised_eur"]
    amounts["Cost of waiting"] = -summary["waiting_cost_eur"]
    amounts["Net benefit"] = summary["net_eur"]
    rows = [[label, eur(amount), eur(amount / summary["trucks"])] for label, amount in amounts.items()]
    table = Table(["", "In all", "Per truck"], rows, marked=[len(rows) - 1])
    km, saving_eur = results.trucks[["distance_km", "saving_eur"]].sum() / summary["trucks"]
    assumptions = say("assumptions", results.scenario, summary, km, saving_eur)
    return Section("money", "Where the money went", table=table, notes=[assumptions])


def _worth_knowing(results: Results) -> Section:
    """Return the last block of the first screen. A doubted file gets no advice."""
    told = [_odd_units(results)]
    if not results.may_be_misread:
        told += [sharing.debts(results), *release.advice(results)]
    told += [hindsight(results), participation(results), _own_metrics(results)]
    return Section("more", "Worth knowing", list(filter(None, told)))


def hindsight(results: Results) -> str:
    """Say how near the run came to a planner with hindsight, if that was asked."""
    summary = results.summary
    best_eur, net_eur = summary["hindsight_net_eur"], summary["net_eur"]
    if best_eur is None:
        return ""
    reached = net_eur / best_eur if best_eur > 1e-9 and net_eur >= 0 else None
    return say("hindsight", summary, best_eur / summary["trucks"], reached, loss_to_timing(results))


def loss_to_timing(results: Results) -> LossToTiming:
    """Return what the run lost against the planner, other than by defections."""
    summary, causes = results.summary, ["timing"]
    if "took_part" in results.trucks:
        causes.append("opting out")
    if "lied" in results.trucks:
        causes.append("lies")
    if summary.get("bargaining_cost_eur"):
        causes.append("bargaining")
    loss_eur = summary["hindsight_net_eur"] - summary["net_eur"] - summary["lost_eur"]
    return LossToTiming(joined(causes), max(0.0, loss_eur))


def participation(results: Results) -> str:
    """Say how many trucks took part, where carriers may opt out."""
    carriers = results.scenario.carriers
    if not carriers.enabled:
        return ""
    by_type = {"ETs": results.summary["participation_et"], "FPTs": results.summary["participation_fpt"]}
    shares = [f"{percent(share)} of {kind}" for kind, share in by_type.items() if share is not None]
    return f"{say('participation', shares, carriers.warm_up_hours)} {UNCALIBRATED}"


def _odd_units(results: Results) -> str:
    """Point out a saving that suggests a slip of units. In another currency no amount is known to be implausible."""
    largest_eur = results.trucks["saving_eur"].max()
    if largest_eur < _IMPLAUSIBLE_EUR or results.scenario.report.currency != "EUR":
        return ""
    return say("odd_units", largest_eur)


def _own_metrics(results: Results) -> str:
    names = [name for name in results.summary if name not in BUNDLED_METRICS or name in METRICS.entries]
    return say("own_metrics", [f"{name} is {_show_metric(results.summary[name])}" for name in names])


def _show_metric(figure: object) -> str:
    if figure is None:
        return "undefined"
    return f"{figure:,.6g}" if isinstance(figure, float) else str(figure)
