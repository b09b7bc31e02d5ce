"""When and why a run's groups left, in plain sentences."""

from math import inf

from platoonhub.scenarios.reading import counted
from platoonhub.sim.hub import Results

from ..words import eur, joined, percent
from .trips import by_truck, on_network, pool_columns

_FEW = 0.5
"""With a smaller share of the trucks in platoons, the answer says why."""
_ON_NOTICE = ("look-ahead", "own-plan")
_WITHIN_THE_LIMITS = ("deadline", *_ON_NOTICE)
"""These count on the limits, so no limit overrides them."""
_WEIGHING = {
    "adaptive": "adaptive release stops holding a truck once waiting seems to cost more than it will bring",
    "look-ahead": "look-ahead holds a truck only while it expects company that is worth the wait",
    "own-plan": "under own-plan a truck waits only for announced company that pays its carrier for the wait",
}


def policy_in_words(results: Results) -> str:
    release = results.scenario.release
    if results.scenario.arrivals.kind == "batch":
        return "leaving at once"
    known = {
        "timetable": f"a departure every {release.every_min:g} minutes",
        "quorum": f"a quorum of {release.quorum}",
        "look-ahead": f"departures planned on {release.notice_min:g} minutes' notice",
        "own-plan": "each truck planning its own departures",
    }
    if not _is_overridden(results):
        return known.get(release.policy, f"{release.policy} release")
    known["timetable"] = f"a {release.every_min:g}-minute timetable"
    return f"{known.get(release.policy, f'{release.policy} release')} that the limits mostly override"


def reasons(results: Results) -> str:
    """Why the groups left. A folder of the first release does not say."""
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


def overridden(results: Results) -> str:
    if not _is_overridden(results):
        return ""
    summary, scenario = results.summary, results.scenario
    full, late = (round(summary["groups"] * summary[f"released_{why}_share"]) for why in ("full", "at_limit"))
    keys = ["route.max_platoon"] * bool(full) + ["fleet.max_wait_min"] * bool(late)
    keys += ["fleet.max_delay_share"] * bool(late and scenario.fleet.max_delay_share is not None)
    limit = " or ".join(["size"] * bool(full) + ["wait"] * bool(late))
    return (
        f"The limits mostly override the policy {scenario.release.policy}: {full + late:,} of "
        f"{counted(summary['groups'], 'released group')}, lone trucks included, left at the {limit} limit "
        f"({', '.join(keys)})."
    )


def _is_overridden(results: Results) -> bool:
    summary, scenario, release = results.summary, results.scenario, results.scenario.release
    if not summary.get("groups") or scenario.arrivals.kind == "batch" or release.policy in _WITHIN_THE_LIMITS:
        return False
    is_the_quorum = release.policy == "quorum" and release.quorum == scenario.route.max_platoon
    return bool(summary["released_at_limit_share"] + summary["released_full_share"] * (not is_the_quorum) > 0.5)


def planned_for_all(results: Results) -> str:
    if not on_network(results) or results.scenario.release.policy != "look-ahead":
        return ""
    return (
        "look-ahead plans for all trucks, where own-plan plans for each carrier. So it may hold a truck for the gain "
        "of others."
    )


def against_never_waiting(results: Results) -> str:
    """A policy can lose money on thin traffic; `adaptive` does where it has too few arrivals to learn from."""
    policy = results.scenario.release.policy
    if results.scenario.arrivals.kind == "batch":
        return ""
    if (loss_eur := _least_without_waiting_eur(results) - results.summary["net_eur"]) < 0.005:
        return ""
    hint = " If trucks can announce themselves, try release.policy = look-ahead." * (policy not in _ON_NOTICE)
    return (
        f"This run lost at least {eur(loss_eur)} against never waiting. On this traffic no waiting (fleet.max_wait_min "
        f"= 0) does better than {policy}.{hint}"
    )


def _least_without_waiting_eur(results: Results) -> float:
    """Trucks that are ready at once form a platoon, whoever walks out, which saves at least their second-lowest.

    Where trucks opt out, not even that is sure. Where rounds take time, trucks that meet may lose by it.
    """
    legs, scenario = results.trucks, results.scenario
    legs = (legs[legs["leg"] == 1] if "leg" in legs else legs).sort_values("saving_eur")
    together = legs.groupby([*pool_columns(results), "ready_min" if "ready_min" in legs else "arrival_min"])
    seconds = legs["saving_eur"][together.cumcount() == 1]
    if scenario.negotiation.rounds and scenario.negotiation.round_min and (len(seconds) or on_network(results)):
        return -inf
    return 0.0 if "took_part" in legs or scenario.route.max_platoon == 1 else float(seconds.sum())


def why_few(results: Results) -> str:
    summary = results.summary
    if summary["platooned_share"] >= _FEW:
        return ""
    alone = (trucks := by_truck(results))[trucks["platooned"] == 0]
    out = int((~alone["took_part"]).sum()) if "took_part" in alone else 0
    stranded = int((alone["stranded"] > 0).sum())
    causes = [f"{counted(out, 'truck')} opted out."] * bool(out)
    causes += [f"{counted(stranded, 'truck')} drove alone after a defection."] * bool(stranded)
    if unmet := len(alone) - out - stranded:
        causes.append(f"{counted(unmet, 'truck')} found nobody to leave with: {_why_alone(results)}")
    opening = (
        f"Few platoons formed: {percent(summary['platooned_share'])} of the trucks drove in one."
        if summary["platoons"]
        else "No platoon formed."
    )
    return f"{opening} {' '.join(causes)}"


def _why_alone(results: Results) -> str:
    scenario, release = results.scenario, results.scenario.release
    pools = results.trucks.sort_values("arrival_min").groupby(pool_columns(results))
    gaps = pools["arrival_min"].diff().dropna()
    pool = "road" if on_network(results) else "destination"
    if results.summary["trucks"] == 1:
        return "no other truck arrived."
    if scenario.route.max_platoon == 1:
        return "route.max_platoon is 1."
    if scenario.arrivals.kind == "batch":
        return "a round has too few trucks."
    if not len(gaps):
        return f"each truck has a {pool} of its own."
    if release.policy == "quorum" and release.quorum == 1:
        return "release.quorum is 1, so each leaves at once."
    same = f" for the same one of {pools.ngroups:,} {pool}s" * (pools.ngroups > 1)
    return f"trucks{same} typically arrive {gaps.median():,.1f} minutes apart, and {_why_not_longer(results)}"


def _why_not_longer(results: Results) -> str:
    fleet, release, legs = results.scenario.fleet, results.scenario.release, results.trucks
    limit, key = fleet.max_wait_min, "fleet.max_wait_min"
    if release.policy in _WEIGHING and limit and fleet.max_delay_share != 0:
        return f"{_WEIGHING[release.policy]}."
    if release.policy == "timetable" and release.every_min < limit:
        limit, key = release.every_min, "release.every_min"
    longest = legs["wait_min"][legs["negotiation"].isna()].max()
    if longest > limit + 1e-6 or (limit and release.policy not in ("timetable", "quorum", "deadline")):
        return f"none of them waited longer than {longest:,.1f} minutes{' at a hub' * on_network(results)}."
    share = fleet.max_delay_share
    in_all = "" if share is None else f", nor in all longer than {percent(share)} of its drive (fleet.max_delay_share)"
    return (
        f"none waits{' for company' * bool(results.scenario.negotiation.round_min)} longer than {limit:g} minutes"
        f"{' at a hub' * on_network(results)} ({key}){in_all}. Longer waits could form more platoons, at a cost."
    )
