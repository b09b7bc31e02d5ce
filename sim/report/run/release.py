"""When and why a run's groups left, and what might have served them better."""

from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results
from platoonhub.sim.hub.game_of import game_of

from ..words import eur, joined, percent
from .trips import by_truck, with_partners

_FEW = 0.5
"""With a smaller share of the trucks in platoons, the answer says why."""
_ON_NOTICE = ("look-ahead", "own-plan")
_WITHIN_THE_LIMITS = ("deadline", *_ON_NOTICE)
"""These count on the limits, so no limit overrides them."""


def policy_in_words(results: Results) -> str:
    """Return the release policy as the report's title names it."""
    release = results.scenario.release
    if results.scenario.arrivals.kind == "batch":
        return "immediate departures"
    known = {
        "timetable": f"a {release.every_min:g}-minute timetable",
        "quorum": f"a quorum of {release.quorum}",
        "look-ahead": f"departures planned on {release.notice_min:g} minutes' notice",
        "own-plan": "each truck planning its own departures",
    }
    policy = known.get(release.policy, f"{release.policy} release")
    return f"{policy} that the limits mostly override" if _overridden(results) else policy


def reasons(results: Results) -> str:
    """Say why the groups left. A folder of the first release does not tell."""
    summary = results.summary
    if not summary.get("groups") or results.scenario.arrivals.kind == "batch":
        return ""
    ways = {
        "released_by_policy_share": "when the policy chose",
        "released_full_share": "when the pool was full",
        "released_at_limit_share": "when a truck reached its wait limit",
    }
    shares = [f"{percent(summary[key])} left {way}" for key, way in ways.items() if summary[key]]
    return f"Of {counted(summary['groups'], 'released group')}, lone trucks included, {joined(shares)}."


def advice(results: Results) -> list[str]:
    """Return what is worth knowing about the release. A sentence that does not apply is empty."""
    told = [_why_few(results), _overridden(results), against_never_waiting(results)]
    if results.trips is not None and results.scenario.release.policy == "look-ahead":
        told.append(
            "look-ahead plans for all trucks, where own-plan plans for each carrier. So it may hold a truck for the "
            "gain of others."
        )
    return told


def _overridden(results: Results) -> str:
    """Say so if most groups left at a limit, and not when the policy chose."""
    summary, scenario, release = results.summary, results.scenario, results.scenario.release
    if not summary.get("groups") or scenario.arrivals.kind == "batch" or release.policy in _WITHIN_THE_LIMITS:
        return ""
    wait_keys = "fleet.max_wait_min"
    if scenario.fleet.max_delay_share is not None:
        wait_keys += ", fleet.max_delay_share"
    shares = {f"at a wait limit ({wait_keys})": summary["released_at_limit_share"]}
    if release.policy != "quorum" or release.quorum != scenario.route.max_platoon:
        shares["at the size limit (route.max_platoon)"] = summary["released_full_share"]
    if sum(shares.values()) <= 0.5:
        return ""
    left = joined([f"{percent(share)} left {where}" for where, share in shares.items() if share])
    return f"The limits mostly override the policy {release.policy}. Of all groups, lone trucks included, {left}."


def against_never_waiting(results: Results) -> str:
    """Say so if never waiting would surely have done better, as it can on thin traffic.

    Trucks that are ready at once would form a platoon worth at least their two lowest savers, whoever walks out.
    """
    scenario, legs = results.scenario, results.trucks
    first_legs = legs[legs["leg"] == 1] if "leg" in legs else legs
    ready = "ready_min" if "ready_min" in legs else "arrival_min"
    savings = with_partners(first_legs.sort_values("saving_eur"), scenario, ready)["saving_eur"]
    second = savings.nth(1)
    pairs = list(zip(savings.shift()[second.index], second, strict=True))
    rounds_take_time = scenario.negotiation.rounds and scenario.negotiation.round_min
    if scenario.arrivals.kind == "batch" or (rounds_take_time and (pairs or results.trips is not None)):
        return ""  # Trucks that meet without waiting may then lose by it.
    loss_eur = -results.summary["net_eur"]
    if "took_part" not in legs and scenario.route.max_platoon > 1:
        loss_eur += sum(map(game_of(scenario).value, pairs))
    if loss_eur < 0.005:
        return ""
    policy = scenario.release.policy
    hint = "" if policy in _ON_NOTICE else " If trucks can announce themselves, try release.policy = look-ahead."
    return (
        f"In all, this run lost at least {eur(loss_eur)} against never waiting. On this traffic no waiting "
        f"(fleet.max_wait_min = 0) does better than {policy}.{hint}"
    )


def _why_few(results: Results) -> str:
    summary = results.summary
    if summary["platooned_share"] >= _FEW:
        return ""
    alone = by_truck(results).query("platooned == 0")
    out = (~alone["took_part"]).sum() if "took_part" in alone else 0
    why_out = "opted out, or had no carrier" if results.scenario.release.partners == "own" else "opted out"
    stranded = (alone["stranded"] > 0).sum()
    causes = {
        why_out: out,
        "drove alone after a defection": stranded,
        f"found nobody to leave with: {_why_alone(results)}": len(alone) - out - stranded,
    }
    opening = "Few platoons formed." if summary["platoons"] else "No platoon formed."
    return " ".join([opening, *(f"{counted(count, 'truck')} {cause}." for cause, count in causes.items() if count)])


def _why_alone(results: Results) -> str:
    scenario, legs = results.scenario, results.trucks
    fleet, release = scenario.fleet, scenario.release
    gaps = with_partners(legs.sort_values("arrival_min"), scenario)["arrival_min"].diff().dropna()
    if results.summary["trucks"] == 1:
        return "no other truck arrived"
    if scenario.route.max_platoon == 1:
        return "route.max_platoon is 1"
    if gaps.empty:
        return "no two possible partners take the same road"
    if scenario.arrivals.kind == "batch":
        return "a round has too few trucks"
    limits = [f"fleet.max_wait_min = {fleet.max_wait_min:g}"]
    if fleet.max_delay_share is not None:
        limits.append(f"fleet.max_delay_share = {fleet.max_delay_share:g}")
    by_policy = {
        "timetable": f"release.every_min = {release.every_min:g}",
        "quorum": f"release.quorum = {release.quorum}",
    }
    limits.append(by_policy.get(release.policy, f"release.policy = {release.policy}"))
    return (
        f"possible partners typically arrive {gaps.median():,.1f} minutes apart, and no lone truck waited over "
        f"{legs['wait_min'][legs['negotiation'].isna()].max():,.1f} minutes at a hub ({', '.join(limits)})"
    )
