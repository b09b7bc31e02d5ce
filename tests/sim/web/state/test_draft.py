"""The settings, and what may be typed into them."""

import pytest

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.settings.loading import input_files
from platoonhub.sim.game import register_rule
from platoonhub.sim.hub import HubModel, register_model
from platoonhub.sim.web.views import panels

LOG = b"arrival_min,type\n1,ET\n2,FPT\n3,FPT\n"


def keys(draft):
    return {control.key for control in draft.controls}


def test_a_bad_value_leaves_the_scenario_as_it_was(visit):
    draft, session, _ = visit()
    for key, text in (("fleet.electric_share", "2"), ("seed", "abc"), ("route.max_platoon", ""), ("hours", "1,500")):
        draft.type_values({key: text})
        assert (key in draft.errors, draft.scenario, draft.can_run) == (True, session.settings, False)
    draft.type_values({"fleet.electric_share": "0,5"})
    assert ("fleet.electric_share" in draft.errors, draft.scenario.fleet.electric_share) == (False, 0.5)


def test_a_control_and_its_value_count_only_where_the_key_has_an_effect(visit):
    draft, _, _ = visit()
    dependent = {"release.notice_min", "release.every_min", "fleet.stubborn_share", "negotiation.xi"}
    draft.type_values({"release.every_min": "abc"})
    assert (keys(draft) & dependent, draft.can_run) == ({"release.every_min"}, False)
    draft.type_values({"release.policy": "look-ahead", "negotiation.rounds": "2"})
    assert (keys(draft) & dependent, draft.can_run) == ({"release.notice_min", "fleet.stubborn_share"}, True)


def test_labels_and_bounds_are_the_schemas(visit):
    draft, _, _ = visit()
    shown = {control.key: (draft.label_of(control.key), control.bounds) for control in draft.controls}
    assert shown["route.max_platoon"] == ("Largest platoon (trucks)", "1 to 1,000")
    assert shown["fleet.saving_spread"] == ("Spread of savings", "0 to under 1")
    assert shown["route.coupled_share"] == ("Share of the distance in formation", "above 0, up to 1")


def test_savings_switch_between_euros_and_prices(visit):
    draft, _, _ = visit({"fleet.fpt_saving": 0.1})
    draft.type_values({"energy": "true", "energy.diesel_eur_per_litre": "2"})
    assert (draft.scenario.savings_per_km[1], "fleet.fpt_saving" in keys(draft)) == (pytest.approx(0.08), False)
    draft.type_values({"energy": "false"})
    assert (draft.scenario.savings_per_km[1], draft.errors) == (0.1, {})


def test_two_settings_that_clash_can_be_swapped_in_either_order(visit):
    draft, _, _ = visit(name="road")
    draft.type_values({"places.leader": "0.9"})
    assert "places.tail" in draft.errors["places.leader"]
    draft.type_values({"places.tail": "1"})
    assert (draft.can_run, draft.scenario.places.leader) == (True, 0.9)


def test_own_keys_appear_with_the_code_that_reads_them(visit):
    register_rule("fee")(lambda savings, fee, table="fees.csv", strict=False: [fee, savings[1] - fee, *savings[2:]])
    register_model("tolled", keys=["own.toll"])(type("Tolled", (HubModel,), {}))
    draft, session, _ = visit(name="paper")
    assert not any(key.startswith("own.") for key in keys(draft))
    draft.type_values({"negotiation.rule": "fee", "model": "tolled"})
    kinds = {control.key: control.kind for control in draft.controls if control.key.startswith("own.")}
    assert kinds == {"own.toll": "number", "own.fee": "number", "own.table": "fixed", "own.strict": "switch"}
    assert "needs fee" in draft.problem
    draft.type_values({"own.fee": "2,5"})
    session.restart(draft)
    session.step()
    assert (type(session.watch.model).__name__, session.story.members[0].payoff_eur) == ("Tolled", 2.5)
    assert "€2.50" in panels.platoon_panel(2, 3, 14.4, 21, draft.scenario)


@pytest.mark.parametrize(
    "typed",
    [
        "arrivals.file=FILE",
        'arrivals."file"=FILE',
        " arrivals . file = FILE",
        'arrivals={file="FILE"}',
        "network.roads=FILE",
        "network.hubs=FILE",
        'network={roads="FILE"}',
    ],
)
def test_no_typed_setting_opens_a_path(visit, tmp_path, typed):
    (tmp_path / "other.csv").write_bytes(LOG)
    draft, _, _ = visit(name="gate-log")
    with pytest.raises(ScenarioError, match=r"opens no path|Only keys under arrivals"):
        draft.settle_typed(typed.replace("FILE", str(tmp_path / "other.csv")))
    assert input_files(draft.scenario) == input_files(draft.start.scenario)


def test_the_keys_of_one_hub_and_of_a_network_are_offered_where_they_apply(visit):
    everywhere = {"places.leader", "places.tail", "route.coupled_share", "fleet.equipped_share", "release.partners"}
    at_a_hub, on_a_network = {"side_deals.enabled", "side_deals.pooled"}, {"network.stops", "network.time_spread"}
    draft, _, _ = visit()
    assert keys(draft) & (everywhere | at_a_hub | on_a_network) == everywhere | at_a_hub
    draft.choose_scenario("network")
    assert keys(draft) & (everywhere | at_a_hub | on_a_network) == everywhere | on_a_network
    draft.type_values({"network.stops": "origins", "places.leader": "0.9", "places.tail": "0.5"})
    assert (draft.scenario.network.stops, "places.leader" in draft.errors["places.tail"]) == ("origins", True)
