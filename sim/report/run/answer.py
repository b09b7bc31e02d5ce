"""What a run found, in plain sentences."""

from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results
from platoonhub.sim.hub.records.metrics import BUNDLED_METRICS
from platoonhub.sim.hub.registries import PLAIN_MODEL

from ..words import eur, joined, percent
from . import release, sharing
from .trips import on_network

_IMPLAUSIBLE_EUR = 1000
MISREAD = "The input may have been misread, as the warnings say. Settle that before you use these numbers."
UNCALIBRATED = "How carriers react is an assumption of the model, and has not been calibrated against real carriers."


def answer(results: Results) -> list[str]:
    """What was saved, what defections cost and who lost by them, then whatever else the scenario asked.

    Results of a file that may have been misread are given bare, without their explanations and advice.
    """
    caveats = [MISREAD] * bool(results.doubts)
    if not results.summary["trucks"]:
        return [*caveats, "No truck arrived, so no platoon formed and nothing was saved."]
    advice = (sharing.debts, release.why_few, release.overridden, release.against_never_waiting)
    parts = (
        _own_model,
        _saved,
        _odd_units,
        release.planned_for_all,
        sharing.defections,
        sharing.bargaining,
        sharing.losers,
        *(() if results.doubts else advice),
        hindsight,
        participation,
        _own_metrics,
    )
    return caveats + [sentence for part in parts if (sentence := part(results))]


def hindsight(results: Results) -> str:
    summary = results.summary
    best = summary["hindsight_net_eur"]
    if best is None:
        return ""
    proven = summary["hindsight_optimal"]
    planner = (
        f"A planner who knew every arrival would net {'' if proven else 'at most '}{eur(best)}, "
        f"{eur(best / summary['trucks'])} a truck."
    )
    if not proven:
        planner += " That is an upper bound, not the optimum: the solver reached its limit of time or size."
    reached = (
        f"reached {'' if proven else 'at least '}{percent(summary['net_eur'] / best)} of it"
        if best > 1e-9 and summary["net_eur"] >= 0
        else f"netted {eur(summary['net_eur'])}"
    )
    return (
        f"{planner} This run {reached}: {'' if proven else 'up to '}{eur(timing_loss_eur(results))} went to "
        f"{timing(results)}, and {eur(summary['lost_eur'])} to defections."
    )


def timing(results: Results) -> str:
    others = {"opting out": "took_part" in results.trucks, "bargaining": results.summary.get("bargaining_cost_eur")}
    return joined(["timing", *filter(others.get, others)])


def timing_loss_eur(results: Results) -> float:
    """What the planner gains over this run's own groups, had none of them broken up."""
    summary = results.summary
    return max(0.0, float(summary["hindsight_net_eur"] - summary["net_eur"] - summary["lost_eur"]))


def participation(results: Results) -> str:
    settings, summary = results.scenario.carriers, results.summary
    if not settings.enabled:
        return ""
    shares = [
        f"{percent(share)} of {kind}s"
        for kind in ("ET", "FPT")
        if (share := summary[f"participation_{kind.lower()}"]) is not None
    ]
    if not shares:
        return (
            f"The {settings.warm_up_hours:g}-hour warm-up covers the whole run, so participation is not given. "
            f"{UNCALIBRATED}"
        )
    after = f" after a {settings.warm_up_hours:g}-hour warm-up" if settings.warm_up_hours else ""
    return f"{joined(shares)} took part{after}. {UNCALIBRATED}"


def energy(results: Results) -> str:
    summary, used = results.summary, results.scenario.energy_as_used
    return (
        f"Followers saved {summary['litres_saved']:,.0f} litres of diesel, {summary['kwh_saved']:,.0f} kWh and "
        f"{summary['co2_saved_kg']:,.0f} kg of tailpipe CO2, taking {percent(used.saved_share)} of "
        f"{used.fpt_litres_per_km:g} L/km or {used.et_kwh_per_km:g} kWh/km, and {used.co2_kg_per_litre:g} kg a litre."
    )


def _saved(results: Results) -> str:
    summary = results.summary
    legs = f" over {counted(len(results.trucks), 'leg')}," * on_network(results)
    saved = (
        f"{counted(summary['trucks'], 'truck')} formed {counted(summary['platoons'], 'platoon')}{legs} and saved "
        f"{eur(summary['realised_eur'])}."
    )
    if summary["waiting_cost_eur"]:
        saved += (
            f" Waiting cost {eur(summary['waiting_cost_eur'])}, which leaves {eur(summary['net_eur'])}, or "
            f"{eur(summary['net_per_truck_eur'])} a truck."
        )
    if on_network(results):
        saved += f" They drove {percent(summary['follower_km_share'])} of their distance as followers."
    return saved


def _odd_units(results: Results) -> str:
    largest = results.trucks["saving_eur"].max()
    if largest < _IMPLAUSIBLE_EUR:
        return ""
    return (
        f"Check: a follower saves up to {eur(largest)} on one {'leg' if on_network(results) else 'trip'}. Savings are "
        "in euros a kilometre, and distances in km."
    )


def _own_model(results: Results) -> str:
    model = results.scenario.model
    return f"These are the results of your model '{model}'." * (model != PLAIN_MODEL)


def _own_metrics(results: Results) -> str:
    figures = [
        f"{name} is {f'{figure:,.6g}' if isinstance(figure, float) else 'undefined' if figure is None else figure}"
        for name, figure in results.summary.items()
        if name not in BUNDLED_METRICS
    ]
    return f"Your metric{'s' * (len(figures) > 1)}: {joined(figures)}." * bool(figures)
