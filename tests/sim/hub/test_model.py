import gc
import weakref

import mesa
import pytest

from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.hub import HubModel
from support.running import file_settings, log_of, simulate


def test_the_trucks_at_the_hub_are_the_models_agents(tmp_path):
    model = HubModel(load_scenario("day", log_of(tmp_path, [1, 2, 16], truck="abc")))
    assert isinstance(model, mesa.Model)
    model.advance_to(10)
    assert [truck.name for truck in model.agents] == [truck.name for truck in model.pools["D"].trucks] == ["a", "b"]
    assert all(isinstance(truck, mesa.Agent) for truck in model.agents)
    model.step()
    assert (model.now_min, len(model.agents), model.running, len(model.results().trucks)) == (15, 0, True, 2)
    model.step()
    assert (model.now_min, model.running) == (30, False)


def test_the_data_collector_ends_at_the_summary():
    model = HubModel(load_scenario("day"))
    model.run_model()
    series, results = model.datacollector.get_model_vars_dataframe(), model.results()
    assert isinstance(model.datacollector, mesa.DataCollector)
    assert series["time_min"].tolist() == sorted(set(results.trucks["departure_min"]))
    shared = [key for key in series if key in results.summary]
    assert len(shared) == 8
    assert series.iloc[-1][shared].tolist() == pytest.approx([results.summary[key] for key in shared])


def test_idle_time_takes_no_steps(tmp_path):
    class Counting(HubModel):
        calls = 0

        def step(self):
            Counting.calls += 1
            super().step()

    simulate(log_of(tmp_path, [1, 50_000_000]), model_class=Counting)
    assert Counting.calls == 2


@pytest.mark.parametrize("end", [HubModel.run_model, HubModel.close])
def test_a_model_that_has_ended_is_freed(end):
    model = HubModel(load_scenario("day"))
    model.step()
    end(model)
    alive = weakref.ref(model)
    del model
    gc.collect()
    assert alive() is None


def test_without_arrivals_the_tables_keep_their_columns():
    empty, full = simulate({"arrivals.per_hour": 0}), simulate()
    assert (empty.summary["trucks"], empty.summary["net_eur"], empty.summary["broken_share"]) == (0, 0, None)
    assert list(empty.summary) == list(full.summary)
    for name in ("trucks", "platoons", "negotiations", "defections"):
        assert list(getattr(empty, name)) == list(getattr(full, name))


def test_where_ets_save_more_an_fpt_leads():
    trucks = simulate({"fleet.et_saving": 0.1}, "paper").trucks
    assert trucks.loc[trucks["role"] == "leader", "type"].tolist() == ["FPT"]


def test_results_carry_the_files_clock_across_summer_time(tmp_path):
    log = file_settings(tmp_path, "arrival\n2024-03-31T01:50:00+01:00\n2024-03-31T03:05:00+02:00\n")
    results = simulate(log | {"release.policy": "deadline"})
    assert results.trucks["arrival_time"].tolist() == ["2024-03-31T01:50:00+01:00", "2024-03-31T03:05:00+02:00"]
    assert results.platoons["departure_time"].tolist() == ["2024-03-31T03:20:00+02:00"]


def test_a_python_caller_hears_the_files_warnings(tmp_path, caplog):
    simulate(file_settings(tmp_path, "truck,arrival\na,08:00\nb,\n"))
    assert "without a time: row 3" in caplog.text


@pytest.mark.parametrize("key", ["negotiation.rule", "release.policy"])
def test_an_unknown_name_is_refused_by_its_key(key):
    with pytest.raises(ScenarioError, match=f"{key}: there is no .* Choose from"):
        HubModel(load_scenario("day", {key: "lottery"}))
