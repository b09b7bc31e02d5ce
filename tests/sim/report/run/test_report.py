"""What a run's answer and report say is true of that run."""

import dataclasses
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platoonhub.sim.game import register_rule, rule_names
from platoonhub.sim.hub import HubModel, policy_names, register_metric, register_model
from platoonhub.sim.report import figures
from platoonhub.sim.report.notebook import results_html
from platoonhub.sim.report.run import release
from platoonhub.sim.report.run.answer import MISREAD, first_screen
from platoonhub.sim.report.run.report import sections
from support.running import log_of, simulate


def answer(results):
    return [" ".join(line.split()) for line in first_screen(results).as_lines() if line]


def told(*arguments):
    return " ".join(answer(simulate(*arguments)))


def report_of(results):
    return {section.name: section for section in sections(results)}


def column(table, title):
    return {row[0]: row[table.header.index(title)] for row in table.rows}


@pytest.fixture
def two_roads(tmp_path):
    """An ET from A to C meets one FPT at A, and none at B. A third truck drives from B to C alone."""
    (tmp_path / "roads.csv").write_text("from,to,km,minutes\nA,B,100,60\nB,C,100,60")
    log = log_of(tmp_path, [10, 15, 200], origin="AAB", destination="CBC", type="EDD", carrier="XYY")
    return log | {"network.roads": tmp_path / "roads.csv"}


def test_a_total_stands_beside_its_amount_for_each():
    """Under `even`, 1 ET and 3 FPTs leave for 63 − 4 × 15.48 euros."""
    money, sharing = first_screen(simulate({"negotiation.rule": "even"}, "paper")).blocks
    assert list(column(money.table, "In all").values()) == ["€77.40", "−€14.40", "€63.00", "€0.00", "€63.00"]
    assert column(money.table, "Per truck")["Net benefit"] == "€12.60"
    assert column(sharing.table, "In all")["Trucks that gained"] == "€1.08"
    assert column(sharing.table, "Each, on average")["Trucks that gained"] == "€0.27"
    assert "gained €0.27 each" in sharing.notes[0]


def test_the_core_is_said_to_be_about_each_group_alone_where_a_pool_was_cut():
    assert "each group alone" in told({"route.max_platoon": 3}, "paper")
    assert "each group alone" not in told({}, "paper")


def test_a_notebook_shows_the_answer_and_its_table_with_text_as_text():
    results = dataclasses.replace(simulate(scenario="paper"), warnings=["<script>"])
    shown = results_html(results)
    for part in (
        "5 trucks formed 1 platoon and saved €77.40",
        "<td>Net benefit</td>",
        "&lt;script&gt;",
        "The rule was",
    ):
        assert part in shown
    assert "<html" not in shown


def test_bargaining_is_set_beside_the_first_offer_the_core_and_the_shapley_value():
    """2 ETs and 3 FPTs go from 15.48 each to 14.4 and 16.2 in two rounds, of 3 minutes at 24 euros an hour."""
    results = simulate({"negotiation.rule": "even", "negotiation.rounds": 5, "negotiation.round_min": 3}, "paper")
    text = " ".join(answer(results))
    for part in ("averted the only predicted break-up", "conceded €2.16 in all", "2 rounds cost €12.00"):
        assert part in text
    assert "ETs that lost 2 −€2.16 −€1.08 Trucks that gained 3 €2.16 €0.72" in text
    assert "loyalty" not in text
    section = report_of(results)["bargaining"]
    assert section.table.rows[-1] == ["FPT, following", "3", "€15.48", "€16.20", "€16.80", "€6.60", "€21.00"]
    assert "It stayed whole, on payoffs in the core" in section.paragraphs[0]


def test_stubborn_trucks_avert_nothing_and_loyal_ones_get_the_credit_that_is_theirs():
    bargaining = {"negotiation.rule": "even", "negotiation.rounds": 5}
    assert "averted no break-up" in told(bargaining | {"fleet.stubborn_share": 1}, "paper")
    loyal = told(bargaining | {"fleet.loyal_share": 1}, "paper")
    assert ("held through loyalty" in loyal, "averted" in loyal) == (True, False)


def test_the_report_follows_savings_by_place_and_names_the_shares_that_apply():
    """An ET leads at 0.4 × 14.4, the other is last at 0.85 × 14.4, and all is halved. Each of five gets 81 / 10."""
    trial = {"places.leader": 0.4, "places.tail": 0.85, "route.coupled_share": 0.5, "negotiation.rule": "even"}
    results = simulate(trial | {"fleet.loyal_share": 1}, "paper")
    assert report_of(results)["places"].table.rows == [
        ["Leading", "1", "€2.88", "€5.22", "€8.10"],
        ["In the middle", "3", "€10.50", "−€2.40", "€8.10"],
        ["Last", "1", "€6.12", "€1.98", "€8.10"],
    ]
    text, plain = " ".join(answer(results)), told({"hours": 1})
    for part in (
        "the 50% of it on which a platoon holds its gap",
        "A leader saves 40% as much, and the last truck 85%",
    ):
        assert (part in text, part in plain) == (True, False)
    assert ("save nothing" in text, "save nothing" in plain) == (False, True)
    assert ("chance of 30%" in told({"hours": 1, "fleet.equipped_share": 0.3}), "equipped" in plain) == (True, False)


def test_side_deals_are_told_where_they_are_measured():
    """Three FPTs come at once to platoons of two. The one left alone could offer either of the others 5.25 more."""
    three = {"arrivals.et": 0, "route.max_platoon": 2, "negotiation.rule": "even"}
    results = simulate(three | {"side_deals.pooled": True}, "paper")
    assert "Such a gain is €5.25." in " ".join(answer(results))
    assert {"side_deals", "largest_deal", "pooled"} < set(report_of(results))
    assert "side deal" not in told(three, "paper")


def test_a_carrier_is_shown_what_it_owes(tmp_path):
    results = simulate(log_of(tmp_path, [1, 2], type="ED", carrier="AB"))
    table = report_of(results)["carrier"].table
    assert (column(table, "Owes"), column(table, "Receives")) == ({"A": "", "B": "€10.50"}, {"A": "€10.50", "B": ""})


def test_a_policy_that_the_limits_override_is_pointed_out(tmp_path):
    """The first two fill a platoon, the third reaches its limit, and the last leaves on the hour."""
    overrides = log_of(tmp_path, [1, 2, 3, 50]) | {"release.every_min": 60, "route.max_platoon": 2}
    results = simulate(overrides)
    assert "33.3% left at a wait limit (fleet.max_wait_min) and 33.3% left at the size" in " ".join(answer(results))
    assert release.reasons(results).count("33.3%") == 3
    assert release.policy_in_words(results) == "a timetable of 60 minutes that the limits mostly override"
    assert "override" not in told(overrides | {"release.policy": "deadline"}) + told({"hours": 3})


@pytest.mark.parametrize("policy", ["adaptive", "timetable"])
@pytest.mark.parametrize(("per_hour", "seed"), [(1, 1), (1, 2), (2, 3), (30, 1)])
def test_a_policy_owns_up_just_when_never_waiting_does_better(policy, per_hour, seed):
    thin = {"release.policy": policy, "arrivals.per_hour": per_hour, "hours": 100 / per_hour, "seed": seed}
    results = simulate(thin)
    loss_eur = simulate(thin | {"fleet.max_wait_min": 0}).summary["net_eur"] - results.summary["net_eur"]
    sentence = release.against_never_waiting(results)
    assert f"€{loss_eur:.2f} against never waiting" in sentence if loss_eur > 0 else not sentence


@pytest.mark.parametrize("terms", [{"places.leader": 0.4, "places.tail": 0.85}, {"release.partners": "own"}])
def test_the_loss_against_never_waiting_follows_places_and_partners(tmp_path, terms):
    late = log_of(tmp_path, [1, 1, 61, 61], type="EDED", carrier="AAAB") | {"fleet.waiting_cost": 60} | terms
    results = simulate(late)
    loss_eur = simulate(late | {"fleet.max_wait_min": 0}).summary["net_eur"] - results.summary["net_eur"]
    assert f"€{loss_eur:.2f} against never waiting" in release.against_never_waiting(results)


def test_trucks_that_come_together_count_for_never_waiting(tmp_path):
    text = told(log_of(tmp_path, [0, 0], type="DD") | {"release.policy": "adaptive", "fleet.waiting_cost": 12})
    assert "Net benefit €9.00 €4.50" in text
    assert "lost at least €12.00 against never waiting" in text


def test_never_waiting_is_not_advised_where_its_own_rounds_would_lose_as_much(tmp_path):
    slow = {"negotiation.rule": "even", "negotiation.rounds": 2, "negotiation.round_min": 60}
    slow |= log_of(tmp_path, [0] * 5, type="EEDDD") | {"release.policy": "adaptive", "fleet.max_wait_min": 0}
    assert "Net benefit −€" in (text := told(slow))
    assert "never waiting" not in text


def test_a_doubt_about_the_input_comes_first_and_stops_all_advice():
    results = simulate({"release.policy": "adaptive", "arrivals.per_hour": 1, "hours": 100})
    sure, unsure = answer(results), answer(dataclasses.replace(results, may_be_misread=True))
    assert ("Few platoons" in sure[-2], "never waiting" in sure[-1]) == (True, True)
    assert unsure == [MISREAD, *sure[:-2]]
    assert answer(dataclasses.replace(results, doubts=["Columns not read in gate.csv: 'Axles'"])) == sure


def test_a_users_model_and_metrics_are_named():
    register_model("mine")(type("Mine", (HubModel,), {}))
    register_metric("late_share")(lambda results: 0.25)
    register_metric("nothing")(lambda results: None)
    text = told({"model": "mine"}, "paper")
    assert text.startswith("These are the results of your model 'mine'.")
    assert text.endswith("late_share is 0.25 and nothing is undefined.")


def test_a_rule_that_needs_trucks_is_shaded_by_its_own_offers():
    register_rule("mine")(lambda savings, trucks: [sum(savings[1:]) / len(trucks)] * len(trucks))
    section = report_of(simulate({"negotiation.rule": "mine"}, "paper"))["breakups"]
    shaded = section.figure.axes[0].collections[0].get_array()
    assert (shaded[2, 3], shaded.sum()) == (1, 1)


def test_the_legend_counts_the_ets():
    legend = figures(simulate(scenario="paper"))["departures"].axes[1].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["mixed, two or more ETs"]


def test_on_a_network_a_truck_is_a_trip(two_roads):
    """The ET is paid 3.50 and waits 5 minutes; the lone FPT waits 10, and is the only one worse off."""
    results = simulate(two_roads)
    assert answer(results)[0].startswith("3 trucks formed 1 platoon")
    assert "each of the 4 legs" in " ".join(answer(results))
    report = report_of(results)
    table = report["waiting"].table
    assert (column(table, "Trucks"), column(table, "In a platoon")) == (
        {"FPT": "2", "ET": "1"},
        {"FPT": "50%", "ET": "100%"},
    )
    assert column(table, "Worse off") == {"FPT": "50%", "ET": "0%"}
    assert column(report["destination"].table, "Trucks") == {"C": "2", "B": "1"}
    assert column(report["carrier"].table, "Trucks") == {"Y": "2", "X": "1"}
    assert report["waiting"].figure.axes[0].patches[-1].get_data().values.sum() == 3


def test_only_a_network_writes_trips_and_says_whom_look_ahead_plans_for(cli, two_roads):
    assert "plans for all trucks" in told(two_roads | {"release.policy": "look-ahead"})
    assert "plans for all trucks" not in told({"hours": 1, "release.policy": "look-ahead"})
    cli("run", "network", "--set", "hours=0", "--out", "o")
    assert Path("o/trips.csv").exists()
    Path("o/trips.csv").write_text("mine")
    ended = cli("run", "--set", "hours=0", "--set", "release.quorum=3", "--out", "o")
    assert (ended.code, Path("o/trips.csv").read_text()) == (0, "mine")
    assert "release.quorum has no effect" in ended.err
    assert "release.quorum has no effect" in Path("o/report.html").read_text("utf-8")


MIXES = st.fixed_dictionaries(
    {
        "hours": st.just(2),
        "arrivals.per_hour": st.sampled_from([40, 2]),
        "release.policy": st.sampled_from(policy_names()),
        "negotiation.rule": st.sampled_from(rule_names()),
        "negotiation.rounds": st.sampled_from([2, 0]),
        "negotiation.round_min": st.sampled_from([20, 0]),
        "negotiation.players": st.sampled_from(["carriers", "trucks"]),
        "carriers.count": st.just(3),
        "report.currency": st.just("SEK"),
        "route.coupled_share": st.sampled_from([0.6, 1]),
        "carriers.enabled": st.booleans(),
        "charging.share": st.sampled_from([0.5, 0]),
        "fleet.max_wait_min": st.sampled_from([30, 0]),
        "fleet.max_delay_share": st.sampled_from([None, 0.02]),
    }
)


@settings(max_examples=15)
@given(MIXES, st.sampled_from(["day", "network"]), st.sampled_from([1e9, 60]))
def test_any_mix_of_features_is_told_without_a_gap_also_in_mid_run(overrides, scenario, minute):
    model = HubModel(scenario, **overrides)
    model.advance_to(minute)
    results = model.results()
    model.close()
    texts = answer(results)
    for section in sections(results):
        texts += [*section.paragraphs, *section.notes]
        if section.table:
            texts += [cell for row in (section.table.header, *section.table.rows) for cell in row]
    assert not re.search(r"\b(nan|inf|None)\b|\w  \w| [,.]|€", "|".join(texts))
