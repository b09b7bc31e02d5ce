"""What a run found, in plain sentences."""

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results

from ..words import eur, joined, percent

_FEW = 0.5
"""With a smaller share of the trucks in platoons, the answer says why."""
_IMPLAUSIBLE_EUR = 1000
UNCALIBRATED = "How carriers react is an assumption of the model, and has not been calibrated against real carriers."


def answer(results: Results) -> list[str]:
    """What was saved, what defections cost and who lost by them, then whatever else the scenario asked."""
    if not results.summary["trucks"]:
        return ["No truck arrived, so no platoon formed and nothing was saved."]
    parts = (_saved, _odd_units, _defections, _losers, _why_few, hindsight, participation)
    return [sentence for part in parts if (sentence := part(results))]


def policy_in_words(scenario: Scenario) -> str:
    release = scenario.release
    if scenario.arrivals.kind == "batch":
        return "leaving at once"
    known = {"timetable": f"a departure every {release.every_min:g} minutes", "quorum": f"a quorum of {release.quorum}"}
    return known.get(release.policy, f"{release.policy} release")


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
    return "timing and opting out" if "took_part" in results.trucks else "timing"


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
    saved = (
        f"{counted(summary['trucks'], 'truck')} formed {counted(summary['platoons'], 'platoon')} and saved "
        f"{eur(summary['realised_eur'])}."
    )
    if not summary["waiting_cost_eur"]:
        return saved
    return (
        f"{saved} Waiting cost {eur(summary['waiting_cost_eur'])}, which leaves {eur(summary['net_eur'])}, or "
        f"{eur(summary['net_per_truck_eur'])} a truck."
    )


def _odd_units(results: Results) -> str:
    largest = results.trucks["saving_eur"].max()
    if largest < _IMPLAUSIBLE_EUR:
        return ""
    return (
        f"Check: a follower saves up to {eur(largest)} on one trip. Savings are in euros a kilometre, and distances "
        "in km."
    )


def _defections(results: Results) -> str:
    summary, negotiations = results.summary, results.negotiations
    if not len(negotiations):
        return ""
    rule, groups = results.scenario.negotiation.rule, counted(len(negotiations), "group")
    broken, predicted = int((negotiations["defections"] > 0).sum()), int((~negotiations["in_core"]).sum())
    if not broken and not predicted:
        return f"Under the rule {rule} nobody walked out, as the core predicts."
    outcome = f"Under the rule {rule}, {broken:,} of {groups} broke up; the core predicts {predicted:,}."
    if broken < predicted:
        outcome += " The others held through loyalty, a threshold, or an objection that was not found."
    if not broken:
        return outcome
    return (
        f"{outcome} In all, {counted(summary['defections'], 'defection')} cost {eur(summary['lost_eur'])}, "
        f"{percent(summary['lost_eur'] / summary['value_eur'])} of the {eur(summary['value_eur'])} that the groups "
        "could have saved."
    )


def _losers(results: Results) -> str:
    if not results.summary["defections"]:
        return ""
    trucks = results.trucks
    change = trucks["payoff_eur"] - trucks["offered_eur"]
    losing, gaining = change < -1e-9, change > 1e-9
    losers = [
        f"{counted(len(losses), str(kind))} lost {eur(-losses.sum())}"
        for kind, losses in change[losing].groupby(trucks["type"][losing])
    ]
    stranded = int((losing & (trucks["role"] == "solo")).sum())
    alone = f" ({stranded:,} of them had to drive alone)" if stranded else ""
    return (
        f"Against their first offers, {joined(losers)}{alone}, while {counted(gaining.sum(), 'truck')} gained "
        f"{eur(change[gaining].sum())}."
    )


def _why_few(results: Results) -> str:
    summary, scenario, trucks = results.summary, results.scenario, results.trucks
    if summary["platooned_share"] >= _FEW:
        return ""
    alone = trucks[trucks["role"] == "solo"]
    out = int((~alone["took_part"]).sum()) if "took_part" in alone else 0
    stranded = int(alone["negotiation"].notna().sum())
    unmet = len(alone) - out - stranded
    reasons = [f"{counted(out, 'truck')} opted out."] * bool(out)
    reasons += [f"{counted(stranded, 'truck')} drove alone after a defection."] * bool(stranded)
    if unmet:
        reasons.append(f"{counted(unmet, 'truck')} found nobody to leave with: {_why_alone(results, scenario)}")
    opening = (
        f"Few platoons formed: {percent(summary['platooned_share'])} of the trucks drove in one."
        if summary["platoons"]
        else "No platoon formed."
    )
    return f"{opening} {' '.join(reasons)}"


def _why_alone(results: Results, scenario: Scenario) -> str:
    trucks, release = results.trucks, scenario.release
    gaps = trucks.groupby("destination")["arrival_min"].diff().dropna()
    if len(trucks) == 1:
        return "no other truck arrived."
    if scenario.route.max_platoon == 1:
        return "route.max_platoon is 1."
    if scenario.arrivals.kind == "batch":
        return "a round has too few trucks."
    if not len(gaps):
        return "each truck has a destination of its own."
    if release.policy == "quorum" and release.quorum == 1:
        return "release.quorum is 1, so each leaves at once."
    limit, key = scenario.fleet.max_wait_min, "fleet.max_wait_min"
    if release.policy == "timetable" and release.every_min < limit:
        limit, key = release.every_min, "release.every_min"
    pools = trucks["destination"].nunique()
    apart = (
        f"trucks{f' for the same one of {pools:,} destinations' * (pools > 1)} typically arrive {gaps.median():,.1f} "
        "minutes apart"
    )
    if release.policy == "adaptive" and limit:
        return (
            f"{apart}, and adaptive release does not hold a truck when waiting costs more than it is likely to bring."
        )
    return (
        f"{apart}, and none waits longer than {limit:g} minutes ({key}). Longer waits would form more platoons, at a "
        "cost."
    )
