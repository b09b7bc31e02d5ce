"""How `advise` fits its scenario to the traffic, and what it finds for each carrier."""

import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.settings.loading import to_toml, with_overrides
from platoonhub.sim.experiments import advise
from platoonhub.sim.experiments.advising import plan_advice
from platoonhub.sim.experiments.design.assumptions import assumed
from platoonhub.sim.experiments.design.planning import plan, settle_keys
from platoonhub.sim.report.words import joined
from support.comparisons import told
from support.running import file_settings, log_of, simulate

EXACT = {"compare.uncertain": {}, "arrivals.resample": False, "fleet.electric_share": 0}


def planned(overrides):
    return plan_advice(load_scenario("advice", overrides), set(overrides))


def test_the_advice_is_on_the_road_scenario():
    advice, road = load_scenario("advice"), load_scenario("road")
    assert with_overrides(advice, {"compare": None, "release.notice_error_min": 5}).model_dump() == road.model_dump()


def test_the_ranges_hold_the_trials_on_public_roads():
    """Those saved 0.5% to 4.1% of a truck's fuel. Diesel costs 0.70 a km at the default prices."""
    scenario = load_scenario("advice")
    ranges, by_place = scenario.compare.uncertain, (scenario.places.leader + 1 + scenario.places.tail) / 3
    ends = zip(ranges["fleet.fpt_saving"], ranges["route.coupled_share"], strict=True)
    least, most = (saving * coupled * by_place / 0.7 for saving, coupled in ends)
    assert least < 0.005 < 0.041 < most


def test_another_seed_changes_the_traffic_and_the_guesses_only_without_a_seed_of_their_own():
    for own, same in (({"compare.guess_seed": 1}, True), ({}, False)):
        one, other = (plan(load_scenario("advice", own | {"seed": seed}), replications=4) for seed in (1, 2))
        assert (one.seeds == other.seeds, one.guesses == other.guesses) == (False, same)


def test_a_guess_keeps_its_values_whichever_others_are_fixed_dropped_varied_or_added(tmp_path):
    advice, km = load_scenario("advice"), "route.distance_km"
    all_open = plan(advice).guesses
    for design in (
        plan(settle_keys(advice, {km})),
        planned(log_of(tmp_path, [0, 5, 1500], distance_km=[80] * 3)),
        plan(advice, {km: [80, 90]}),
        plan(settle_keys(advice, {km}), uncertain={"fleet.loyal_share": (0, 1)}),
    ):
        (tmp_path / "saved.toml").write_text(to_toml(design.scenario))
        assert plan(load_scenario(tmp_path / "saved.toml")).guesses == design.guesses
        assert {key for key, guess in all_open.items() if design.guesses.get(key) != guess} == {km}


def test_two_guesses_cover_their_square_evenly():
    points = plan(load_scenario("advice")).points
    assert len({tuple(cell) for cell in (8 * points[:, :2]).astype(int).tolist()}) == 64
    assert all(len(set((64 * column).astype(int))) == 64 for column in points.T)


def test_a_carrier_whose_day_no_replication_drew_is_listed_and_pointed_out(tmp_path):
    days = {1440 * day + minute: name for day, name in enumerate("ABCDE") for minute in range(400, 430)}
    settings = {"arrivals.resample_days": 1, "release.policy": "adaptive", "negotiation.rule": "even"}
    result = advise(overrides=log_of(tmp_path, days, carrier=days.values()) | settings, replications=2, workers=1)
    table = result.carriers.set_index("carrier")
    unseen = table.index[table["trucks"] == 0]
    assert (list(table.index), len(unseen) >= 3) == (list("ABCDE"), True)
    assert list(table.index[table["net_eur"].isna()]) == list(unseen)
    assert f"No simulation had an equipped truck of {joined(list(unseen))}," in told(result)


def test_a_guess_that_the_file_gives_is_dropped(tmp_path):
    design = planned(log_of(tmp_path, [0, 5, 1500], type=["FPT"] * 3, distance_km=[80] * 3))
    dropped = load_scenario("advice").compare.uncertain.keys() - design.guesses.keys()
    assert dropped == {"route.distance_km", "fleet.electric_share", "fleet.et_saving"}
    assert (design.scenario.arrivals.resample, design.reading.warnings) == (True, [])


def test_a_file_of_one_day_is_an_assumption_and_a_warning_only_if_the_user_asked_to_resample(tmp_path, caplog):
    log = log_of(tmp_path, [0, 5, 9]) | {"release.policy": "adaptive"}
    result = advise(overrides=log, replications=2, workers=1)
    assert ("every day was taken to be like it" in result._repr_html_(), caplog.messages) == (True, [])
    assert "only one day" in planned(log | {"arrivals.resample": True}).reading.warnings[0]


def test_a_guess_stays_where_the_file_gives_it_for_only_some_trucks(tmp_path):
    assert "route.distance_km" in planned(log_of(tmp_path, [0, 5, 1500], distance_km=[80, "", 80])).guesses


def test_a_network_has_its_own_distances_and_no_side_deals(caplog):
    roads = load_scenario("network")
    settings = {"network.roads": roads.network.roads, "hours": 1, "release.policy": "adaptive"}
    result = advise(roads.arrivals.file, settings, replications=2, workers=1)
    assert {"route.distance_km", "arrivals.columns.destination"}.isdisjoint(result.verdict["assumed"])
    assert ("side deals are not measured" in result._repr_html_(), caplog.messages) == (True, [])


def test_a_rate_is_no_assumption_where_the_flows_set_it():
    for period, is_assumed in ((None, True), ("year", False)):
        assert (
            "arrivals.per_hour" in assumed(plan(load_scenario("network", {"arrivals.flow_period": period})))
        ) == is_assumed


def test_a_policy_that_is_set_drops_what_only_others_use():
    result = advise(overrides={"hours": 1, "release.policy": "own-plan"}, replications=2, workers=1)
    assert list(result.verdict["choice"]) == ["negotiation.rule", "release.policy"]
    assert "release.notice_error_min" not in result.verdict["assumed"]


def test_of_a_long_file_each_replication_draws_a_few_days(tmp_path):
    rows = [f"2024-03-{day:02} {hour:02}:00,{20 + day % 3}" for day in range(1, 29) for hour in range(24)]
    design = planned(file_settings(tmp_path, "\n".join(["time,trucks", *rows]), "counts"))
    assert design.scenario.arrivals.resample_days == 3


def test_carriers_get_what_runs_give_them_together_and_under_their_own_best_choice(tmp_path):
    """A's trucks come in pairs 12 minutes apart, and B's lone truck between them."""
    minutes = [start + late for start in range(1, 600, 120) for late in (0, 6, 12)]
    log = log_of(tmp_path, minutes, carrier=["A", "B", "A"] * 5) | EXACT
    counts = []
    result = advise(overrides=log, workers=1, progress=lambda *finished: counts.append(finished))

    def nets(settings):
        return simulate(log | settings, "advice").trucks.groupby("carrier")["net_eur"].sum()

    choices = result.ranking[list(result.verdict["choice"])].drop_duplicates().to_dict("records")
    rule = result.verdict["choice"]["negotiation.rule"]
    alone = [nets(choice | {"release.partners": "own"}) for choice in choices if choice["negotiation.rule"] == rule]
    table = result.carriers.set_index("carrier")
    assert table["trucks"].to_dict() == {"A": 10, "B": 5}
    assert table["net_eur"].to_dict() == pytest.approx(nets(result.verdict["choice"]).to_dict())
    assert table["own_net_eur"].to_dict() == pytest.approx(max(alone, key=sum).to_dict())
    assert table["own_net_eur"].to_dict() == pytest.approx({"A": 5 * (21 * 1.25 - 12 * 0.4), "B": 0})
    assert counts[-1][0] == counts[-1][1] > len(result.runs)


def test_raising_from_progress_cancels():
    def cancel(finished, total):
        if finished:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        advise(workers=1, progress=cancel)
