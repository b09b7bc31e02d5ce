"""The model under Mesa's own tools."""

import copy
import inspect
import pickle

import mesa
import numpy as np
import pandas as pd
import pytest

from platoonhub.agents import Truck
from platoonhub.scenarios import ScenarioError
from platoonhub.sim.game import register_rule
from platoonhub.sim.hub import HubModel, policy_names, register_policy
from support.running import assert_same, finish, simulate

EVEN = {"negotiation.rule": "even", "hours": 3}


@pytest.mark.parametrize(
    "seed",
    [{"seed": 3}, {"rng": 3}, {"rng": np.int64(3)}, {"seed": "3"}, {"seed": 3, "rng": None}, {"seed": None, "rng": 3}],
)
def test_a_seed_and_dotted_keys_change_the_scenario(seed):
    assert_same(finish(HubModel("day", **seed, **EVEN)), simulate(EVEN | {"seed": 3}))


def test_the_signature_shows_the_real_arguments():
    assert list(inspect.signature(HubModel).parameters) == ["scenario", "rng", "kwargs"]


def test_mesas_sets_have_the_trucks_that_are_there_whenever_they_are_first_asked_for():
    model = HubModel(hours=2)
    model.advance_to(40)
    agents = model.agents
    assert list(agents) == list(model.agents_by_type[Truck]) == model.pools["D"].trucks != []
    model.advance_to(55)
    assert list(agents) == model.pools["D"].trucks != []
    unasked = HubModel(hours=2)
    unasked.run_model()
    assert (len(unasked.agents_by_type[Truck]), unasked.agent_types) == (0, [Truck])


def test_a_generator_gives_a_seed_that_the_results_name():
    results = finish(HubModel(rng=np.random.default_rng(5), **EVEN))
    assert_same(results, finish(HubModel(results.scenario)))
    assert results.scenario.seed != 1


@pytest.mark.parametrize(
    ("keys", "message"), [({"seed": 1, "rng": 2}, "disagree"), ({"rule": "even"}, "Did you mean 'negotiation.rule'")]
)
def test_arguments_that_cannot_be_followed_are_refused(keys, message):
    with pytest.raises(ScenarioError, match=message):
        HubModel(**keys)


def test_batch_run_gives_one_row_of_totals_for_each_seed_and_key():
    grid = {"scenario": "carbon-price", "hours": [0, 3], "seed": [4, 5], "negotiation.rule": ["even", "nucleolus"]}
    rows = mesa.batch_run(HubModel, grid, display_progress=False)
    assert len(rows) == 8
    for row in rows:
        summary = simulate({key: row[key] for key in list(grid)[1:]}, "carbon-price").summary
        assert (row["trucks"], row["realised_eur"]) == (summary["trucks"], pytest.approx(summary["realised_eur"]))


@pytest.mark.filterwarnings("ignore:.*ComponentsView")
@pytest.mark.parametrize("fixed", [{}, {"scenario": "paper"}])
def test_the_stock_page_keeps_the_scenario_when_it_resets(fixed):
    solara, vuetify = pytest.importorskip("solara"), pytest.importorskip("ipyvuetify")
    from mesa.visualization import SolaraViz

    model = solara.reactive(HubModel("paper"))
    controls = {
        "negotiation.rule": {"type": "Select", "value": "even", "values": ["even", "shapley"]},
        "seed": {"type": "InputText", "value": "7"},
    }
    _, page = solara.render(
        solara.AppLayout(children=[SolaraViz(model, components=[], model_params=controls | fixed)]), handle_error=False
    )
    for label in ("Reset", "Step"):
        page.find(vuetify.Btn, children=[label]).widget.click()
    page.close()
    assert (model.value.settings.seed, model.value.totals.realised_eur) == (7, pytest.approx(63))


@pytest.mark.skipif(not hasattr(mesa.Model, "run_until"), reason="Mesa 3.5 added it")
def test_mesas_run_until_counts_steps_and_not_minutes():
    model = HubModel()
    model.run_until(2)
    assert model.now_min == 30


BUSY = {
    "hours": 5,
    "negotiation.search": "random",
    "negotiation.tries": 9,
    "negotiation.rule": "even",
    "negotiation.rounds": 1,
    "negotiation.round_min": 20,
    "charging.share": 0.5,
    "carriers.enabled": True,
}


@pytest.mark.parametrize(
    "branch", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))], ids=["copy", "pickle"]
)
@pytest.mark.parametrize(
    ("scenario", "policy"), [("day", "timetable"), *(("network", name) for name in policy_names()[3:])]
)
def test_a_copy_made_in_mid_run_runs_on_to_the_same_results(branch, scenario, policy):
    overrides = BUSY | {"release.policy": policy}
    model = HubModel(scenario, **overrides)
    for _ in range(9):
        model.step()
    other = branch(model)
    assert_same(finish(other), simulate(overrides, scenario))
    assert model.running
    assert_same(finish(model), other.results())
    pd.testing.assert_frame_equal(*(run.datacollector.get_agent_vars_dataframe() for run in (model, other)))


def test_a_copy_takes_users_functions_and_their_state_along():
    asked = []

    @register_policy("every-third")
    def every_third(pool):
        asked.append(pool.now_min)
        return pool.now_min if len(asked) % 3 == 0 else None

    register_rule("own")(lambda savings: [0, *savings[1:]])
    model = HubModel(hours=2, **{"release.policy": "every-third", "negotiation.rule": "own"})
    model.datacollector.add_agent_reporter("double", lambda truck: 2 * truck.saving_eur)
    model.advance_to(33)
    other = pickle.loads(pickle.dumps(model))
    assert_same(finish(model), finish(other))


def test_the_agent_frame_has_a_row_for_each_truck_as_it_departs():
    model, ids = HubModel(**BUSY), {}
    model.on_departure(lambda departure: ids.update({t.name: (model.steps, t.unique_id) for t in departure.trucks}))
    trucks = finish(model).trucks
    frame = model.datacollector.get_agent_vars_dataframe()
    assert list(zip(frame["truck"], frame.index, strict=True)) == list(ids.items())
    pd.testing.assert_frame_equal(frame.sort_values("truck").reset_index(drop=True), trucks)


def test_batch_run_has_the_answers_of_agent_reporters():
    class Asking(HubModel):
        def __init__(self, **keys):
            super().__init__(**keys)
            self.datacollector.add_agent_reporter("name", "name")

    rows = mesa.batch_run(Asking, {"hours": 2}, data_collection_period=1, display_progress=False)
    trucks = simulate({"hours": 2}).trucks
    left_at = {row["name"]: row["time_min"] for row in rows if "name" in row}
    assert left_at == dict(zip(trucks["truck"], trucks["departure_min"], strict=True))


def test_users_add_reporters_of_their_own():
    model = HubModel(hours=2)
    model.datacollector.add_agent_reporter("waited", "waited_eur")
    model.step()
    model.datacollector.add_model_reporter("left", lambda model: model.truck_count - model.totals.trucks)
    model.datacollector.add_agent_reporter("late", "name")
    early = model.totals.trucks
    model.run_model()
    agents, series = model.datacollector.get_agent_vars_dataframe(), model.datacollector.get_model_vars_dataframe()
    assert agents["late"].fillna(0).tolist() == [0] * early + agents["truck"].tolist()[early:]
    assert agents["waited"].tolist() == agents["waiting_cost_eur"].tolist()
    assert series["left"].isna().tolist() == [True] + [False] * (len(series) - 1)
    assert (series["left"] + series["trucks"])[1:].eq(model.truck_count).all()


def test_a_stock_collector_can_take_the_place_of_the_hubs():
    model = HubModel("paper")
    model.datacollector = mesa.DataCollector({"gone": lambda model: model.totals.trucks})
    model.run_model()
    assert model.datacollector.get_model_vars_dataframe()["gone"].tolist() == [5]
