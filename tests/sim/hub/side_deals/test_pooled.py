import os
import signal
import threading

import clarabel
import numpy as np
import pytest
from scipy.optimize import linprog, nnls

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.hub.side_deals import check_size, measure_side_deals, programs, reporting_progress
from support.deals import Case, busy_hub, case_of, cheapest_cover, deal_matrix, random_case

POOLED = {"side_deals.pooled": True}


def check_against_all_deals(case):
    among = np.flatnonzero(case.terms["took_part"]).tolist()
    net, found = case.trucks["net_eur"][among], measure_side_deals(*case)
    assert found.summary["subsidy_eur"] == pytest.approx(max(cheapest_cover(case, among) - net.sum(), 0), abs=1e-5)
    if net.sum() < 0:
        assert found.summary["pooled_side_deal_eur"] is None
        assert np.isnan(found.columns["pooled_net_eur"]).all()
        assert "no pooled settlement" in found.warnings[0]
        return
    members, worth = deal_matrix(case, among)
    sizes, ones = members.sum(axis=1), np.ones(len(among))
    margin = linprog([*0 * ones, 1], -np.c_[members, sizes], -worth, [[*ones, 0]], [net.sum()]).fun
    assert found.summary["pooled_side_deal_eur"] == pytest.approx(margin, abs=1e-6)

    pooled = found.columns["pooled_net_eur"][among]
    slack = members @ pooled + (margin + 0.01) * sizes - worth
    assert min(slack.min(), pooled.min()) > -1e-6
    assert pooled.sum() == pytest.approx(net.sum(), abs=1e-6)
    # It is the nearest if the step to it is a sum of the normals of the constraints that hold it (Kuhn and Tucker).
    normals = np.vstack([members[slack < 1e-4], np.diag(ones)[pooled < 1e-4], ones, -ones])
    assert nnls(normals.T, pooled - net)[1] < 1e-3
    others = ~case.terms["took_part"]
    assert (found.columns["pooled_net_eur"][others] == case.trucks["net_eur"][others]).all()


@pytest.mark.parametrize("scale", [1, 0.3, 0, -0.1])
def test_the_three_programs_agree_with_those_over_all_deals(scale):
    for seed in range(21 if scale > 0 else 7):
        case = random_case(seed, most=8, settings=POOLED)
        case.trucks["net_eur"] = case.trucks["net_eur"] * scale
        if case.terms["took_part"].any():
            check_against_all_deals(case)


def test_deals_beyond_the_first_choices_are_found():
    """Only the first and the last of 30 trucks save much, so their deal spans all the others."""
    savings = np.r_[30.0, np.ones(28), 30.0]
    check_against_all_deals(case_of(np.arange(30) / 10, savings, 0.4, settings=POOLED | {"route.max_platoon": 2}))


def test_three_diesels_in_platoons_of_two():
    found = measure_side_deals(*case_of([0, 0, 0], 21.0, [10.5, 10.5, 0], settings=POOLED | {"route.max_platoon": 2}))
    assert found.columns["side_deal_eur"].tolist() == [5.25] * 3
    assert found.columns["pooled_net_eur"] == pytest.approx([7] * 3, abs=0.05)
    figures = {"side_deal_per_truck_eur": 5.25, "tempted_share": 1, "subsidy_eur": 10.5, "pooled_side_deal_eur": 3.5}
    assert found.summary == pytest.approx(figures)


def test_the_settlement_does_not_depend_on_the_order_of_the_trucks():
    case = busy_hub(40, POOLED | {"route.max_platoon": 3})
    case.terms["ready_min"] = case.terms["ready_min"] // 5
    order = np.random.default_rng(2).permutation(40)
    shuffled = Case(case.scenario, *({name: column[order] for name, column in table.items()} for table in case[1:]))
    one, other = (measure_side_deals(*each).columns["pooled_net_eur"] for each in (case, shuffled))
    assert one[order] == pytest.approx(other, abs=1e-4)
    assert one.std() > 1


@pytest.mark.parametrize("rate", [0.001, 400, 20_000])
def test_it_converges_in_any_currency(rate):
    case = busy_hub(40, POOLED | {"route.max_platoon": 3})
    in_euros = measure_side_deals(*case).summary
    for table, name in ((case.trucks, "saving_eur"), (case.trucks, "net_eur"), (case.terms, "eur_per_min")):
        table[name] = table[name] * rate
    found = measure_side_deals(*case)
    for name in ("subsidy_eur", "pooled_side_deal_eur"):
        assert found.summary[name] / rate == pytest.approx(in_euros[name], rel=1e-5)
    assert not found.warnings


def test_with_no_trucks_or_none_that_took_part_nothing_moves():
    assert set(measure_side_deals(*case_of([], 21.0, settings=POOLED)).summary.values()) == {None}
    assert set(measure_side_deals(*case_of([0, 0], 21.0, settings=POOLED, took_part=False)).summary.values()) == {0}


def hurried_settings(make=clarabel.DefaultSettings):
    settings = make()
    settings.max_iter = 2
    return settings


@pytest.mark.parametrize(
    ("owner", "name", "value", "reason"),
    [
        (clarabel, "DefaultSettings", hurried_settings, "did not converge"),
        (programs, "_minimise", lambda goal, *_: np.zeros(len(goal.linear)), "left a side deal open"),
        (programs, "MAX_CHOICES", 10, "over 10 times"),
        (programs, "MAX_CHOICES_IN_A_PROGRAM", 10, "over 10 times"),
    ],
)
def test_what_was_not_solved_is_a_warning_and_no_answer(monkeypatch, owner, name, value, reason):
    monkeypatch.setattr(owner, name, value)
    found = measure_side_deals(*busy_hub(20, POOLED))
    assert reason in found.warnings[0]
    assert (found.summary["subsidy_eur"], found.summary["pooled_side_deal_eur"]) == (None, None)
    assert np.isnan(found.columns["pooled_net_eur"]).all()
    assert found.summary["tempted_share"] > 0


def test_too_many_trucks_are_refused_only_for_the_pooled_settlement():
    check_size(load_scenario("day", POOLED), 20_000)
    check_size(load_scenario("day", {"side_deals.enabled": True}), 20_001)
    with pytest.raises(ScenarioError, match=r"side_deals\.pooled: 20,001 trucks .* 20,000"):
        check_size(load_scenario("day", POOLED), 20_001)


def test_progress_is_told_step_by_step():
    told = []
    with reporting_progress(lambda done, total, _: told.append((done, total))):
        measure_side_deals(*busy_hub(20, POOLED))
    assert list(dict.fromkeys(told)) == [(0, 3), (1, 3), (2, 3)]


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_stops_the_solver_midway(monkeypatch):
    solvers, main, solve = [], threading.get_ident(), programs._solve_while_polling

    def interrupt_soon(solver, poll):
        solvers.append(solver)
        threading.Timer(0.02, signal.pthread_kill, (main, signal.SIGINT)).start()
        return solve(solver, poll)

    monkeypatch.setattr(programs, "_solve_while_polling", interrupt_soon)
    with pytest.raises(KeyboardInterrupt):
        measure_side_deals(*busy_hub(400, POOLED))
    assert solvers[0].get_solution().status == clarabel.SolverStatus.CallbackTerminated
