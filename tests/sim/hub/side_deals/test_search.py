import numpy as np
import pytest

from platoonhub.sim.hub.side_deals import day, measure, measure_side_deals
from support.deals import all_deals, busy_hub, random_case


def test_each_trucks_best_deal_and_the_largest_are_those_of_enumeration():
    tempted = 0
    for seed in range(400):
        case = random_case(seed, most=8)
        net = case.trucks["net_eur"]
        deals = all_deals(case, np.flatnonzero(case.terms["took_part"]).tolist())
        gains = {deal: (worth - net[list(deal)].sum()) / len(deal) for deal, worth in deals.items()}
        best = [max([0, *(gain for deal, gain in gains.items() if truck in deal)]) for truck in range(len(net))]
        columns = measure_side_deals(*case).columns
        assert columns["side_deal_eur"] == pytest.approx(best, abs=1e-8), seed
        largest = tuple(np.flatnonzero(columns["in_largest_deal"]))
        assert gains.get(largest, 0) == pytest.approx(max(best), abs=1e-8), seed
        tempted += len(largest) > 2
    assert tempted > 5


def test_a_day_cut_into_many_blocks_gives_the_same_deals(monkeypatch):
    case = busy_hub(60, {"route.max_platoon": 5, "places.leader": 0.4, "places.tail": 0.85})
    whole = measure_side_deals(*case).columns
    monkeypatch.setattr(day, "_CELLS_IN_A_BLOCK", 50)
    np.testing.assert_equal(measure_side_deals(*case).columns, whole)


def test_a_search_past_the_limit_is_a_warning_and_no_answer(monkeypatch):
    monkeypatch.setattr(measure, "MAX_SEARCH_STEPS", 10)
    found = measure_side_deals(*busy_hub(20))
    assert "not measured" in found.warnings[0]
    assert np.isnan(found.columns["side_deal_eur"]).all()
    assert found.summary["tempted_share"] is None
