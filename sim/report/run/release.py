"""When and why a run's groups left, and what might have served them better."""

from platoonhub.scenarios import Scenario
from platoonhub.sim.hub import Results
from platoonhub.sim.hub.game_of import game_of

from ..sentences import Sentences
from ..words import HALF_A_CENT
from .trips import by_truck, with_partners

say = Sentences(__file__)
_FEW = 0.5
"""With a smaller share of the trucks in platoons, the answer says why."""
_ON_NOTICE = ("look-ahead", "own-plan", "agreements")
_WITHIN_THE_LIMITS = ("deadline", *_ON_NOTICE)
"""These count on the limits, so no limit overrides them."""
_REASONS = {
    "released_by_policy_share": "when the policy chose",
    "released_full_share": "when the pool was full",
    "released_at_limit_share": "when a truck reached its wait limit",
}


def policy_in_words(results: Results) -> str:
    """Return the release policy as the report's title names it."""
    if results.scenario.arrivals.kind == "batch":
        return "immediate departures"
    if results.walk_outs is not None:
        return say("agreements", results.scenario.release)
    return say("policy", results.scenario.release, is_overridden=bool(_overriding_limits(results)))


def reasons(results: Results) -> str:
    """Say why the groups left."""
    if not _tells_why_groups_left(results):
        return ""
    summary = results.summary
    return say("reasons", summary["groups"], {when: summary[key] for key, when in _REASONS.items() if summary[key]})


def advice(results: Results) -> list[str]:
    """Return what is worth knowing about the release. A sentence that does not apply is empty."""
    policy = results.scenario.release.policy
    told = [_why_few(results)]
    if limits := _overriding_limits(results):
        told.append(say("overridden", policy, results.summary["groups"], limits))
    told.append(against_never_waiting(results))
    if results.trips is not None and policy == "look-ahead":
        told.append(say("plans_for_all"))
    return told


def _tells_why_groups_left(results: Results) -> bool:
    """Batches leave at once, and a folder of the first release does not tell."""
    return bool(results.summary.get("groups")) and results.scenario.arrivals.kind != "batch"


def _overriding_limits(results: Results) -> dict[str, float]:
    """Return the share of groups that left at each limit, if most left at one and not when the policy chose."""
    summary, scenario, release = results.summary, results.scenario, results.scenario.release
    if not _tells_why_groups_left(results) or release.policy in _WITHIN_THE_LIMITS:
        return {}
    shares = {f"at a wait limit ({', '.join(_wait_limits(scenario))})": summary["released_at_limit_share"]}
    waits_until_full = release.policy == "quorum" and release.quorum == scenario.route.max_platoon
    if not waits_until_full:
        shares["at the size limit (route.max_platoon)"] = summary["released_full_share"]
    if sum(shares.values()) <= 0.5:
        return {}
    return {where: share for where, share in shares.items() if share}


def _wait_limits(scenario: Scenario) -> dict[str, float]:
    """Return the limits on waiting that are set, by their keys."""
    limits = {
        "fleet.max_wait_min": scenario.fleet.max_wait_min,
        "fleet.max_delay_share": scenario.fleet.max_delay_share,
    }
    return {key: limit for key, limit in limits.items() if limit is not None}


def against_never_waiting(results: Results) -> str:
    """Say so if never waiting would surely have done better, as it can on thin traffic.

    Trucks that are ready at once would form a platoon worth at least their two lowest savers, whoever walks out.
    """
    scenario = results.scenario
    if scenario.arrivals.kind == "batch":
        return ""
    pairs = _lowest_savers_ready_at_once(results)
    rounds_take_time = scenario.negotiation.rounds and scenario.negotiation.round_min
    if rounds_take_time and (pairs or results.trips is not None):
        return ""  # Trucks that meet without waiting may then lose by it.
    loss_eur = -results.summary["net_eur"]
    are_as_planned = {"took_part", "lied", "walk_outs"}.isdisjoint(results.trucks)  # Else those pairs may save less.
    if are_as_planned and scenario.route.max_platoon > 1:
        loss_eur += sum(map(game_of(scenario).value, pairs))
    if loss_eur < HALF_A_CENT:
        return ""
    policy = scenario.release.policy
    return say("against_never_waiting", loss_eur, policy, has_notice=policy in _ON_NOTICE)


def _lowest_savers_ready_at_once(results: Results) -> list[tuple[float, float]]:
    """Return the two lowest savings of each set of trucks that were ready at one moment to start on the same road."""
    legs = results.trucks
    first_legs = legs[legs["leg"] == 1] if "leg" in legs else legs
    ready = "ready_min" if "ready_min" in legs else "arrival_min"
    savings = with_partners(first_legs.sort_values("saving_eur"), results.scenario, ready)["saving_eur"]
    second = savings.nth(1)
    return list(zip(savings.shift()[second.index], second, strict=True))


def _why_few(results: Results) -> str:
    if results.summary["platooned_share"] >= _FEW:
        return ""
    alone = by_truck(results).query("platooned == 0")
    opted_out = (~alone["took_part"]).sum() if "took_part" in alone else 0
    stranded = (alone["stranded"] > 0).sum()
    unmatched = len(alone) - opted_out - stranded
    return say("why_few", results.summary, results.scenario, opted_out, stranded, unmatched, _why_alone(results))


def _why_alone(results: Results) -> str:
    scenario, release, legs = results.scenario, results.scenario.release, results.trucks
    gaps_min = with_partners(legs.sort_values("arrival_min"), scenario)["arrival_min"].diff().dropna()
    of_the_policy = {
        "timetable": f"release.every_min = {release.every_min:g}",
        "quorum": f"release.quorum = {release.quorum}",
        "agreements": f"release.notice_min = {release.notice_min:g}",
    }
    limits = [f"{key} = {limit:g}" for key, limit in _wait_limits(scenario).items()]
    limits.append(of_the_policy.get(release.policy, f"release.policy = {release.policy}"))
    return say(
        "why_alone",
        results.summary,
        scenario,
        gap_min=None if gaps_min.empty else gaps_min.median(),
        longest_wait_min=legs["wait_min"][legs["negotiation"].isna()].max(),
        limits=limits,
    )
