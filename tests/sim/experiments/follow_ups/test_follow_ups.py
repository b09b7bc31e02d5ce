"""The tables that follow the pick, against single runs."""

import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments import advise
from support.comparisons import told
from support.running import log_of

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


def test_on_a_network_destinations_add_up_to_whole_trips_and_sharing_is_not_tried():
    roads = load_scenario("network")
    settings = {"network.roads": roads.network.roads, "hours": 1, "release.policy": "adaptive"}
    result = advise(roads.arrivals.file, settings | {"negotiation.rule": "even"}, replications=2, workers=1)
    table, runs = result.destinations, result.runs
    assert (result.sharing, table["trucks"].sum()) == (None, pytest.approx(runs["trucks"].mean()))
    for figure in ("net_per_truck_eur", "platooned_share"):
        assert (table["trucks"] * table[figure]).sum() == pytest.approx((runs["trucks"] * runs[figure]).mean())
