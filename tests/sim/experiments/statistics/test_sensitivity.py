"""Guesses, and their influence on functions whose variance shares are known."""

from math import pi

import numpy as np
import pytest
from scipy.stats import qmc

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.experiments import advise, compare
from platoonhub.sim.experiments.comparison import findings_of
from platoonhub.sim.experiments.design.planning import plan
from platoonhub.sim.experiments.statistics.sensitivity import effects, effects_on_value, flip
from platoonhub.sim.hub import register_metric
from support.running import simulate

SHORT = load_scenario("day", {"hours": 1})


def sobol(guesses, n, seed=1):
    return qmc.Sobol(guesses, seed=seed).random(n)


def test_the_shares_of_the_ishigami_function_are_its_first_order_indices():
    points = sobol(3, 512)
    x, y, z = (2 * pi * points - pi).T
    found = effects(points, np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x))
    assert [effect.influence for effect in found] == pytest.approx([0.3139, 0.4424, 0], abs=0.03)


def test_noise_takes_its_share_and_seldom_passes_for_a_guess():
    """The variances are 4/12, 1/12, 0 and, of the noise, 5/12."""
    rng, found = np.random.default_rng(1), []
    for seed in range(60):
        points = sobol(3, 32, seed)
        found.append(effects(points, points @ [2, 1, 0] + rng.normal(0, (5 / 12) ** 0.5, 32)))
    influences = np.mean([[effect.influence for effect in trial] for trial in found], axis=0)
    assert influences == pytest.approx([0.4, 0.1, 0], abs=0.05)
    assert sum(trial[2].sure for trial in found) <= 3


def test_guesses_that_multiply_get_the_shares_and_the_ends_that_brute_force_gives():
    """A sum of polynomials misses the two weak guesses, and gives a loss where no run has one."""

    def value(points):
        coupled, km, saving, equipped, cost = (np.array([0.1, 50, 0.03, 0.2, 10]) + points[:, :5] * spans).T
        return (coupled * km * saving) ** 2 / (coupled * km * saving + cost / equipped / 8)

    spans, many = np.array([0.8, 350, 0.07, 0.8, 60]), sobol(5, 2048)
    along = np.linspace(0, 1, 41)
    truth = np.array([[value(np.where(np.arange(5) == k, x, many)).mean() for x in along] for k in range(5)])
    shares = ((truth[:, 1:] + truth[:, :-1]) / 2).var(axis=1) / value(many).var()
    influences, ends = [], []
    for seed in range(8):
        points = sobol(8, 64, seed)
        found = effects_on_value(points, value(points) * np.random.default_rng(seed).normal(1, 0.05, 64))
        assert [effect.sure for effect in found] == [True] * 5 + [False] * 3
        influences.append([effect.influence for effect in found])
        ends.append([effect.curve[[0, -1]] for effect in found[:5]])
    assert np.mean(influences, axis=0) == pytest.approx([*shares, 0, 0, 0], abs=0.06)
    assert np.mean(ends, axis=0) == pytest.approx(truth[:, [0, -1]], abs=0.12 * truth.max())
    assert np.min(ends) > 0
    # The variance of 64 such runs is itself off by about 11%, so one sample's largest shares have a standard
    # deviation of 0.035. The bound for a single sample is three times that.
    assert np.abs(np.array(influences)[:, :5] - shares).max() < 0.1
    assert np.abs(ends - truth[:, [0, -1]]).mean(axis=(1, 2)).max() < 0.05 * truth.max()


def test_the_ends_of_a_rising_guess_lie_either_side_of_the_mean_on_the_bundled_traffic():
    one = {"release.policy": "look-ahead", "negotiation.rule": "even-net", "side_deals.enabled": False}
    result = advise(overrides=one, workers=1)
    nets = result.runs["net_per_truck_eur"].to_numpy()
    for effect in effects_on_value(findings_of(result).design.points, nets)[:3]:
        assert effect.curve[0] < 0.7 * nets.mean() < 1.3 * nets.mean() < effect.curve[-1]


def test_a_rival_that_never_leads_never_takes_over():
    points = sobol(1, 64)
    lead = np.maximum(0, 0.4 - points[:, 0])
    (effect,) = effects(points, lead)
    assert (effect.sure, effect.curve.min() < 0, flip(points[:, 0], [lead], [effect])) == (True, True, None)


def test_the_table_has_the_shares_of_the_two_best_and_where_any_other_takes_over():
    scores = {1: lambda a, b: 0, 2: lambda a, b: -2 - 0.1 * a - 2 * b, 3: lambda a, b: 2 * a - 16}
    register_metric("loss", lower_is_better=True)(lambda results, pick, a, b: -scores[pick](a, b))
    result = compare(
        SHORT,
        {"own.pick": [1, 2, 3]},
        uncertain={"own.a": (0, 10), "own.b": "0:1"},
        rank_by="loss",
        replications=16,
        workers=1,
    )
    assert result.ranking["own.pick"].tolist() == [1, 2, 3]
    assert result.sensitivity["influence"].tolist() == pytest.approx([0.2, 0.8], abs=0.01)
    assert result.sensitivity["value_influence"].tolist() == [0, 0]
    assert result.sensitivity["flips_at"].tolist() == pytest.approx([8, np.nan], nan_ok=True)


def test_a_replication_has_one_guess_in_all_cells_and_can_be_run_alone():
    uncertain = {"arrivals.per_hour": "10:50", "route.max_platoon": (2, 5)}
    runs = compare(SHORT, {"negotiation.rule": "even,shapley"}, uncertain=uncertain, replications=8, workers=1).runs
    first, second = (cell[list(uncertain)].to_numpy() for _, cell in runs.groupby("negotiation.rule"))
    assert (first == second).all()
    assert sorted((first[:, 0] - 10) // 5) == list(range(8))
    assert sorted(first[:, 1]) == [2, 2, 3, 3, 4, 4, 5, 5]
    for run in runs.to_dict("records")[-2:]:
        alone = simulate({"hours": 1} | {key: run[key] for key in ("seed", "negotiation.rule", *uncertain)})
        assert alone.summary["net_eur"] == run["net_eur"]


def test_more_replications_extend_the_guesses_and_another_range_shares_no_run(tmp_path):
    def nets(ends, replications, checkpoint):
        options = {"uncertain": {"fleet.waiting_cost": ends}, "replications": replications, "checkpoint": checkpoint}
        return compare(SHORT, {"negotiation.rule": ["even"]}, workers=1, **options).runs["net_eur"].tolist()

    assert nets("10:20", 3, tmp_path / "saved") == nets("10:20", 5, None)[:3]
    assert nets("10:90", 3, tmp_path / "saved") == nets("10:90", 3, None)


@pytest.mark.parametrize(
    ("uncertain", "message"),
    [
        ({"fleet.electric_share": "0.5:1.5"}, "fleet.electric_share = 1.5"),
        ({"fleet.waiting_cost": "70:10"}, "low end below"),
        ({"fleet.waiting_cost": "10:70:20"}, "two numbers"),
        ({"fleet.waiting_kost": "1:2"}, "Did you mean 'fleet.waiting_cost'"),
        ({"release.quorum": "2.5:4"}, "integer"),
        ({"release.every_min": "5:10"}, "both varied and uncertain"),
        ({"arrivals.per_hour": "1:1e9"}, "past the limit"),
    ],
)
def test_a_bad_guess_is_refused_before_any_run(uncertain, message):
    with pytest.raises(ScenarioError, match=message):
        plan(SHORT, {"release.every_min": [5, 10]}, uncertain=uncertain)


def test_a_setting_or_a_guess_without_effect_is_pointed_out():
    scenario = load_scenario("day", {"fleet.waiting_cost": 30, "release.quorum": 3, "negotiation.xi": 0.1})
    uncertain = {"fleet.waiting_cost": "1:2", "fleet.stubborn_share": "0:1"}
    warnings = plan(scenario, {"release.policy": "timetable,quorum"}, uncertain=uncertain).reading.warnings
    assert {warning.split()[0] for warning in warnings} == {"negotiation.xi", *uncertain}
