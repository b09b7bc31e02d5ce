"""Users' own models, keys, metrics and trucks: each takes effect whole, or is refused."""

import pytest

from platoonhub.agents import Truck
from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.game import GameError, PlatoonGame, register_rule
from platoonhub.sim.game.rules import RULES
from platoonhub.sim.hub import HubModel, register_metric, register_model, register_policy
from platoonhub.sim.hub.effects import idle_settings, may_use, uses
from platoonhub.sim.hub.records.metrics import BUNDLED_METRICS, lower_is_better
from support.running import assert_same, finish, hub_of, simulate


class Loyal(Truck):
    def joins_breakaway(self, gain_eur):
        return gain_eur > self.model.settings.own.get("price", 1e9)


def setting(**fields):
    class Changed(Truck):
        def __init__(self, model, visit):
            super().__init__(model, visit)
            vars(self).update({name: value(self) if callable(value) else value for name, value in fields.items()})

    return hub_of(Changed)


def test_the_key_model_chooses_a_registered_class_and_names_what_ran():
    loyal = register_model("loyal")(hub_of(Loyal))
    chosen, direct = finish(HubModel(model="loyal")), finish(loyal(load_scenario()))
    assert_same(chosen, direct)
    assert (chosen.summary["defections"], direct.scenario.model) == (0, "loyal")
    assert_same(finish(HubModel(model="loyal", **{"own.price": 0})), simulate())
    with pytest.raises(ScenarioError, match="model = 'loyal' names"):
        setting()(chosen.scenario)


def test_own_keys_reach_the_rule_and_policy_that_have_such_an_argument():
    register_rule("fee")(lambda savings, fee: [fee * len(savings[1:]), *(saving - fee for saving in savings[1:])])
    register_policy("lull")(lambda pool, gap=99: pool.now_min + gap)
    overrides = {"negotiation.rule": "fee", "release.policy": "lull", "own.gap": 0.5}
    with pytest.raises(ScenarioError, match=r"negotiation.rule: the rule 'fee' needs fee. Set own.fee"):
        simulate(overrides)
    trucks = simulate(overrides | {"own.fee": 2}).trucks
    assert trucks.loc[trucks["role"] == "follower", "transfer_eur"].tolist() == pytest.approx(
        [-2] * (trucks["role"] == "follower").sum()
    )
    assert trucks["wait_min"].min() == pytest.approx(0.5)


def test_a_rule_that_sees_trucks_is_asked_for_every_group():
    @register_rule("latest-pays")
    def latest_pays(savings, trucks):
        assert savings == tuple(truck.saving_eur for truck in trucks)
        latest = max(trucks, key=lambda truck: truck.number % 7)
        return [truck.saving_eur - savings[0] * (truck is latest) for truck in trucks]

    trucks = simulate({"negotiation.rule": "latest-pays", "fleet.electric_share": 0, "route.max_platoon": 4}).trucks
    for _, group in trucks.groupby("negotiation"):
        assert group["offered_eur"].idxmin() == ((group["truck"] - 1) % 7).idxmax()
    with pytest.raises(GameError, match="needs trucks"):
        PlatoonGame([1, 2]).allocate("latest-pays")


def test_a_metric_joins_the_summary():
    register_metric("late_share", lower_is_better=True)(
        lambda results, late=10: (results.trucks["wait_min"] > late).mean()
    )
    model = HubModel(**{"own.late": 12})
    results = finish(model)
    assert list(results.summary) == list(model.summary())
    assert set(results.summary) == {*BUNDLED_METRICS, "late_share"}
    assert results.summary["late_share"] == sum(wait > 12 for wait in results.trucks["wait_min"]) / len(results.trucks)
    assert simulate({"hours": 0}).summary["late_share"] is None


@pytest.mark.parametrize(
    "register",
    [
        lambda: register_policy("quorum"),
        lambda: register_metric("net_eur"),
        lambda: register_model("hub"),
        lambda: register_model("mine")(Truck),
        lambda: register_metric("all")(lambda results: results.trucks["net_eur"]) and simulate(),
    ],
)
def test_what_cannot_be_registered_is_refused(register):
    with pytest.raises(ScenarioError):
        register()


def test_the_tables_tell_what_a_subclass_made_of_its_trucks():
    hub = setting(
        type="ET", name=lambda truck: f"T{truck.number}", destination=lambda truck: "AB"[truck.number % 2], charge_min=5
    )
    results = simulate({"hours": 3}, model_class=hub)
    trucks, platoons = results.trucks, results.platoons
    assert (results.summary["n_fpt"], results.summary["litres_saved"], platoons["n_fpt"].sum()) == (0, 0, 0)
    assert results.summary["kwh_saved"] == pytest.approx((trucks["role"] == "follower").sum() * 0.1 * 300 * 1.34)
    assert trucks.loc[:1, ["truck", "destination", "charge_min"]].to_numpy().tolist() == [
        ["T0", "A", 5],
        ["T1", "B", 5],
    ]
    assert platoons["destination"].tolist() == trucks.set_index("truck").loc[platoons["leader"], "destination"].tolist()


@pytest.mark.parametrize(
    "change", [{"type": "H2"}, {"saving_eur": 0}, {"charge_min": -1}, {"arrival_min": 0}, {"waiting_cost": None}]
)
def test_a_change_that_the_run_cannot_follow_is_refused(change):
    with pytest.raises(ScenarioError, match=f"Changed set {next(iter(change))} to .* for truck 1"):
        simulate(model_class=setting(**change))


@pytest.mark.parametrize(
    ("meddle", "message"),
    [
        (lambda model, truck: setattr(model, "settings", load_scenario("paper")), "cannot be replaced"),
        (lambda model, truck: truck.remove(), "cannot be removed"),
        (lambda model, truck: model.remove_all_agents(), "cannot be removed"),
        (lambda model, truck: model.pools["D"].trucks.remove(truck), "1 of the trucks never depart"),
        (lambda model, truck: setattr(truck, "destination", "elsewhere"), "destination of truck 1"),
    ],
)
def test_meddling_in_mid_run_gets_a_clear_error(meddle, message):
    model = HubModel(hours=1)
    model.advance_to(10)
    with pytest.raises(ScenarioError, match=message):
        meddle(model, model.pools["D"].trucks[0]), finish(model)


@pytest.mark.parametrize("end", [HubModel.run_model, HubModel.close])
def test_a_run_that_has_ended_stays_so(end):
    model = HubModel(hours=1)
    end(model)
    before = model.now_min, model.totals.trucks
    for go_on in (model.step, model.run_model, lambda: model.advance_to(float("inf"))):
        model.running = True
        go_on()
        assert (model.running, model.now_min, model.totals.trucks) == (False, *before)


def test_a_setting_without_effect_is_pointed_out(caplog):
    assert idle_settings(load_scenario()) == []
    HubModel(**{"release.quorum": 5, "fleet.stubborn_share": 0.5, "own.fe": 1, "release.every_min": 10})
    assert [message.partition(":")[0] for message in caplog.messages] == [
        "own.fe has no effect",
        "fleet.stubborn_share has no effect with negotiation.rounds = 0.",
        "release.quorum has no effect with release.policy = timetable.",
    ]


def test_a_policy_that_declares_no_keys_may_read_any():
    register_policy("silent")(lambda pool: None)
    register_policy("declared", keys=["release.quorum"])(lambda pool: None)
    silent, declared = (load_scenario("day", {"release.policy": name}) for name in ("silent", "declared"))
    assert (uses("release.quorum", silent), may_use("release.quorum", silent)) == (False, True)
    assert (uses("release.quorum", declared), may_use("release.every_min", declared)) == (True, False)


def test_a_subclasss_saving_holds_on_every_leg():
    hub = setting(saving_eur=lambda truck: 2 * truck.saving_eur)
    doubled, plain = (simulate({"hours": 1}, "network", model).trucks["saving_eur"] for model in (hub, HubModel))
    assert doubled.tolist() == pytest.approx((2 * plain).tolist())


def test_a_bundled_function_under_a_users_name_is_the_users():
    for _ in range(2):
        register_rule("mine")(RULES["shapley"])
    assert (RULES.is_bundled("mine"), RULES.is_bundled("shapley")) == (False, True)


class Patient(Truck):
    def waiting_cost_eur(self, departure_min):
        return 0.0


@pytest.mark.parametrize("key", ["hindsight.enabled", "side_deals.enabled"])
def test_what_needs_every_minute_to_cost_the_same_is_refused_for_trucks_with_their_own_costs(key):
    with pytest.raises(ScenarioError, match=f"overrides waiting_cost_eur, but {key}"):
        simulate({"hours": 1, key: True}, model_class=hub_of(Patient))


@pytest.mark.parametrize("policy", ["timetable", "adaptive", "look-ahead", "own-plan"])
def test_a_run_says_that_plans_do_not_follow_a_trucks_own_waiting_cost_eur(policy, caplog):
    results = simulate({"hours": 1, "release.policy": policy}, model_class=hub_of(Patient))
    said = f"the plans of {policy} do not"
    assert (said in " ".join(results.warnings)) == (said in caplog.text) == (policy != "timetable")


def test_plans_follow_the_waiting_cost_that_a_constructor_sets():
    adaptive = {"hours": 4, "release.policy": "adaptive"}
    by_class, by_key = (
        simulate(adaptive, model_class=setting(waiting_cost=0)),
        simulate(adaptive | {"fleet.waiting_cost": 0}),
    )
    assert (by_class.summary, by_class.warnings) == (by_key.summary, [])


def test_a_users_metric_takes_the_place_of_a_newer_key_of_the_summary():
    register_metric("tempted_share")(lambda results: 7)
    assert simulate(scenario="paper").summary["tempted_share"] == 7
    assert lower_is_better("tempted_share") is False
