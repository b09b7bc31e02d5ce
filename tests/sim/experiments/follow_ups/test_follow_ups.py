"""The tables that follow the pick, against single runs."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments import advise
from support.comparisons import told
from support.running import log_of, simulate

EXACT = {"compare.uncertain": {}, "arrivals.resample": False, "fleet.electric_share": 0}


def test_a_destination_pays_where_its_trucks_meet(tmp_path):
    """Pairs for the north come a minute apart, and trucks for the south alone."""
    minutes = [start + late for start in range(1, 600, 120) for late in (0, 1, 2)]
    log = log_of(tmp_path, minutes, destination=["North", "North", "South"] * 5)
    result = advise(overrides=log | EXACT, workers=1)
    table = result.destinations.set_index("destination")
    assert table.loc["North"].tolist() == pytest.approx([10, 1, (21 * 1.25 - 0.4) / 2])
    assert table.loc["South"].tolist() == [5, 0, 0]
    assert "North | yes | 66.7% | 100% |" in told(result)
    assert "South | no | 33.3% | 0% | €0.00" in told(result)
    assert "A trip gains at least €0.10 only to North." in told(result)
    many = {"destination": list("ABCDEFG"), "trucks": [9] * 5 + [4, 1], "platooned_share": [1] * 6 + [0]}
    pooled = replace(result, destinations=pd.DataFrame(many).assign(net_per_truck_eur=[3] * 5 + [0.5, -3]))
    assert "2 others | no | 10% | 80% | −€0.20" in told(pooled)


def test_on_a_network_destinations_add_up_to_whole_trips_and_sharing_is_not_tried():
    roads = load_scenario("network")
    settings = {"network.roads": roads.network.roads, "hours": 1, "release.policy": "adaptive"}
    result = advise(roads.arrivals.file, settings | {"negotiation.rule": "even"}, replications=2, workers=1)
    table, runs = result.destinations, result.runs
    assert (result.sharing, table["trucks"].sum()) == (None, pytest.approx(runs["trucks"].mean()))
    for figure in ("net_per_truck_eur", "platooned_share"):
        assert (table["trucks"] * table[figure]).sum() == pytest.approx((runs["trucks"] * runs[figure]).mean())


def test_each_rules_row_is_what_runs_at_the_middle_of_the_guesses_give():
    fixed = {"hours": 4, "release.policy": "adaptive"}
    result = advise(
        overrides=fixed | {"compare.uncertain": {"route.distance_km": [100, 300]}}, replications=2, workers=1
    )

    def runs(rule, settings):
        settings = fixed | {"route.distance_km": 200, "negotiation.rule": rule} | settings
        return [simulate(settings | {"seed": seed}, "advice") for seed in result.runs["seed"].unique().tolist()]

    def mean(results, metric):
        return pytest.approx(sum(each.summary[metric] for each in results) / len(results))

    assert result.sharing["rule"].tolist() == ["keep-own", "closest-core", "even-net"]
    for row in result.sharing.itertuples():
        honest, lying = runs(row.rule, {}), runs(row.rule, {"lying.share": 1 / 25, "lying.saving": 0.8})
        assert row.side_deal_per_truck_eur == mean(honest, "side_deal_per_truck_eur")
        agreed = runs(row.rule, {"release.policy": "agreements"})
        assert row.agreements_net_per_truck_eur == mean(agreed, "net_per_truck_eur")
        without, with_lies = (pd.concat([each.trucks for each in both], ignore_index=True) for both in (honest, lying))
        gains = (with_lies["net_eur"] - without["net_eur"])[with_lies["lied"]]
        assert (row.liars, row.lie_gain_eur) == (len(gains), pytest.approx(gains.mean()))
    assert re.search("needs binding agreements .* and audited savings", told(result))
    nets = {"net_per_truck_eur": 2.0, "agreements_net_per_truck_eur": [1.5, 0.5, 0.5], "lie_gain_ci_low": -0.1}
    text = told(replace(result, sharing=result.sharing.assign(**nets)))
    assert ("partners, “keep-own” did better" in text, "€1.50 (75%)" in text, "audited" in text) == (True, True, False)


def test_a_scenario_fixes_what_it_gives_and_its_own_choice_joins_the_others(tmp_path):
    (tmp_path / "mine.toml").write_text("hours = 1\nroute.distance_km = 80\nnegotiation.rule = 'even'")
    result = advise(tmp_path / "mine.toml", {"release.policy": "adaptive"}, replications=2, workers=1)
    assumed = result.verdict["assumed"]
    assert (assumed["route.distance_km"], assumed["route.max_platoon"], assumed["fleet.waiting_cost"]) == (
        80,
        3,
        [10, 70],
    )
    assert result.sharing["rule"].tolist() == ["keep-own", "closest-core", "even-net", "even"]
