"""What a run found, on one screen: for the report, the terminal and notebooks."""

from platoonhub.scenarios.reading import counted, may_be_misread
from platoonhub.sim.hub import Results
from platoonhub.sim.hub.game_of import game_of
from platoonhub.sim.hub.records.metrics import BUNDLED_METRICS, METRICS
from platoonhub.sim.hub.registries import PLAIN_MODEL

from ..page import FirstScreen, Headline, Section, Table
from ..words import eur, in_currency, joined, percent
from . import release, sharing

_IMPLAUSIBLE_EUR = 1000
MISREAD = "The input may have been misread, as the warnings say. Settle that before you use these numbers."
UNCALIBRATED = "How carriers react is an assumption of the model, and has not been calibrated against real carriers."


def first_screen(results: Results) -> FirstScreen:
    """Return what was saved, how the sharing held, and what else is worth knowing. A doubted file gets no advice."""
    summary, model = results.summary, results.scenario.model
    misread = may_be_misread(results.doubts)
    lead = [MISREAD] if misread else []
    if model != PLAIN_MODEL:
        lead.append(f"These are the results of your model '{model}'.")
    if not summary["trucks"]:
        lead.append("No truck arrived, so no platoon formed and nothing was saved.")
        return FirstScreen(lead, warnings=results.warnings)
    with in_currency(results.scenario.report.currency):
        trucks, platoons = counted(summary["trucks"], "truck"), counted(summary["platoons"], "platoon")
        lead.append(f"{trucks} formed {platoons} and saved {eur(summary['realised_eur'])} in all, before waiting.")
        advice = [] if misread else [sharing.debts(results), *release.advice(results)]
        more = [_odd_units(results), *advice, hindsight(results), participation(results), _own_metrics(results)]
        blocks = [
            Section("money", "Where the money went", table=_money(results), notes=[_assumptions(results)]),
            sharing.how_it_held(results),
            Section("more", "Worth knowing", list(filter(None, more))),
        ]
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


def _money(results: Results) -> Table:
    summary = results.summary
    amounts = {}
    if summary["defections"]:
        amounts = {"The groups could have saved": summary["value_eur"], "Lost to defections": -summary["lost_eur"]}
    amounts["Saved on the road"] = summary["realised_eur"]
    amounts["Cost of waiting"] = -summary["waiting_cost_eur"]
    amounts["Net benefit"] = summary["net_eur"]
    rows = [[label, eur(amount), eur(amount / summary["trucks"])] for label, amount in amounts.items()]
    return Table(["", "In all", "Per truck"], rows, marked=[len(rows) - 1])


def _assumptions(results: Results) -> str:
    """Say what the savings rest on, and what "a truck" means."""
    scenario, game = results.scenario, game_of(results.scenario)
    km, saving_eur = results.trucks[["distance_km", "saving_eur"]].sum() / results.summary["trucks"]
    said = [f"On average a trip is {km:,.0f} km, and saves {eur(saving_eur)} if driven in the middle of a platoon."]
    if scenario.route.coupled_share < 1:
        said.append(f"That counts the {percent(scenario.route.coupled_share)} of it on which a platoon holds its gap.")
    if game.is_papers:
        said.append("A leader is taken to save nothing.")
    else:
        said.append(f"A leader saves {percent(game.leader)} as much, and the last truck {percent(game.tail)}.")
    if scenario.fleet.equipped_share < 1:
        chance = percent(scenario.fleet.equipped_share)
        said.append(f"A truck is equipped to platoon with a chance of {chance}; the others are in no figure here.")
    if scenario.release.partners == "own":
        said.append("Trucks platoon only with those of their own carrier.")
    if results.trips is not None:
        said.append(
            f"A truck's figures are for its whole trip, while groups and platoons form anew on each of the "
            f"{counted(len(results.trucks), 'leg')}. Trucks drove {percent(results.summary['follower_km_share'])} of "
            "their distance as followers."
        )
    return " ".join(said)


def hindsight(results: Results) -> str:
    """Say how near the run came to a planner with hindsight, if that was asked."""
    summary = results.summary
    best, net = summary["hindsight_net_eur"], summary["net_eur"]
    if best is None:
        return ""
    at_most, at_least, caveat = "", "", ""
    if not summary["hindsight_optimal"]:
        at_most, at_least = "at most ", "at least "
        caveat = " That is an upper bound, not the optimum: the solver reached its limit of time or size."
    reached = f"reached {at_least}{percent(net / best)} of it" if best > 1e-9 and net >= 0 else f"netted {eur(net)}"
    causes, loss_eur = loss_to_timing(results)
    return (
        f"A planner who knew every arrival would net {at_most}{eur(best)} in all, or {eur(best / summary['trucks'])} a "
        f"truck.{caveat} This run {reached}: {at_most}{eur(loss_eur)} went to {causes}, and "
        f"{eur(summary['lost_eur'])} to defections."
    )


def loss_to_timing(results: Results) -> tuple[str, float]:
    """Return why, and how much, the planner gains over this run's own groups, had none of them broken up."""
    summary, causes = results.summary, ["timing"]
    if "took_part" in results.trucks:
        causes.append("opting out")
    if summary.get("bargaining_cost_eur"):
        causes.append("bargaining")
    return joined(causes), max(0.0, summary["hindsight_net_eur"] - summary["net_eur"] - summary["lost_eur"])


def participation(results: Results) -> str:
    """Say how many trucks took part, where carriers may opt out."""
    if not results.scenario.carriers.enabled:
        return ""
    hours = results.scenario.carriers.warm_up_hours
    by_type = {"ETs": results.summary["participation_et"], "FPTs": results.summary["participation_fpt"]}
    shares = [f"{percent(share)} of {kind}" for kind, share in by_type.items() if share is not None]
    if not shares:
        return f"The {hours:g}-hour warm-up covers the whole run, so participation is not given. {UNCALIBRATED}"
    after = f" after a {hours:g}-hour warm-up" if hours else ""
    return f"{joined(shares)} took part{after}. {UNCALIBRATED}"


def _odd_units(results: Results) -> str:
    """Point out a saving that suggests a slip of units. In another currency no amount is known to be implausible."""
    largest = results.trucks["saving_eur"].max()
    if largest < _IMPLAUSIBLE_EUR or results.scenario.report.currency != "EUR":
        return ""
    return f"Check: one truck saves up to {eur(largest)}. Savings are in euros a kilometre, and distances in km."


def _own_metrics(results: Results) -> str:
    told = []
    for name, figure in results.summary.items():
        if name not in BUNDLED_METRICS or name in METRICS.entries:
            text = f"{figure:,.6g}" if isinstance(figure, float) else figure
            told.append(f"{name} is {'undefined' if figure is None else text}")
    return f"By your own metrics, {joined(told)}." if told else ""
