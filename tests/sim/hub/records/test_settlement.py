"""What carriers owe, in whole cents."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.sim.hub.records.settlement import settlement_of
from support.running import simulate


@settings(max_examples=30)
@given(st.lists(st.tuples(st.floats(0.001, 50), st.floats(0.01, 1), st.sampled_from(["", *"ABCDEFG"])), min_size=1))
def test_amounts_are_whole_cents_near_the_truth_that_add_up_both_ways(rows):
    trucks = pd.DataFrame(rows, columns=["saved_eur", "share", "carrier"])
    trucks["payoff_eur"] = trucks["saved_eur"].sum() * trucks["share"] / trucks["share"].sum()
    settlement = settlement_of(trucks).set_index("carrier")
    saved, payoff, receives = (
        [Decimal(str(x)) for x in settlement[f"{name}_eur"]] for name in ("saved", "payoff", "receives")
    )
    assert sum(receives) == 0
    assert [a + b for a, b in zip(saved, receives, strict=True)] == payoff
    assert all(100 * amount % 1 == 0 for amount in saved + receives)
    exact = trucks.assign(receives_eur=trucks["payoff_eur"] - trucks["saved_eur"])
    for name in ("saved_eur", "payoff_eur", "receives_eur"):
        assert (settlement[name] - exact.groupby("carrier")[name].sum()).abs().max() < 0.01


@pytest.mark.parametrize("scenario", ["day", "network"])
def test_a_runs_settlement_counts_trips_and_sums_its_transfers(scenario):
    overrides = {"hours": 2, "carriers.enabled": True, "negotiation.rounds": 1, "fleet.saving_spread": 0.3}
    results = simulate(overrides | {"places.leader": 0.4, "places.tail": 0.85}, scenario)
    settlement = results.settlement
    assert list(settlement) == ["carrier", "trucks", "saved_eur", "payoff_eur", "receives_eur"]
    assert settlement["trucks"].sum() == results.summary["trucks"]
    transfers = results.trucks.groupby("carrier")["transfer_eur"].sum().tolist()
    assert settlement["receives_eur"].tolist() == pytest.approx(transfers, abs=0.01)


def test_pooling_pays_what_brings_each_truck_to_its_pooled_net_result():
    """A leader, its follower and a truck left over, each of which has waited for 1 and is to net 17/3."""
    trucks = pd.DataFrame({"carrier": [*"ABC"], "role": ["leader", "follower", "solo"], "saving_eur": 20.0})
    trucks = trucks.assign(payoff_eur=[10, 10, 0], net_eur=[9, 9, -1], pooled_net_eur=17 / 3)
    settlement = settlement_of(trucks)
    assert settlement["receives_eur"].tolist() == [10, -10, 0]
    assert settlement["pooled_receives_eur"].tolist() == pytest.approx([20 / 3, -40 / 3, 20 / 3], abs=0.01)
    assert sum(Decimal(str(amount)) for amount in settlement["pooled_receives_eur"]) == 0
    assert settlement_of(trucks.assign(pooled_net_eur=np.nan))["pooled_receives_eur"].isna().all()
