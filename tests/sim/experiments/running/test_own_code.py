"""The user's code gives the same on every back end, and its saved runs are tied to it."""

import json
import os
import pickle
import subprocess
import sys
from copy import deepcopy
from functools import singledispatch
from pathlib import Path

import pandas as pd
import pytest

from platoonhub.agents import Truck
from platoonhub.scenarios import ScenarioError, load_scenario
from platoonhub.sim.cli.plugins import load_plugin
from platoonhub.sim.experiments import compare
from platoonhub.sim.game import GameError, register_rule
from platoonhub.sim.hub import HubModel, register_metric, register_policy
from support.running import COMMAND, simulate

SHORT = load_scenario("day", {"hours": 2})
QUICK = ["--set", "hours=2", "--replications", "2"]


class NoSuchDay(Exception):
    pass


def test_every_run_starts_from_the_code_as_it_was_and_leaves_it_so():
    class Counter:
        calls = 0

    @register_policy("slower")
    def slower(pool):
        Counter.calls += 1
        return pool.now_min + Counter.calls / 10

    runs = compare(SHORT, {"release.policy": ["slower"]}, replications=3, workers=1).runs
    assert Counter.calls == 0
    alone = simulate({"hours": 2, "release.policy": "slower", "seed": runs["seed"].iloc[-1]})
    assert alone.summary["net_eur"] == runs["net_eur"].iloc[-1]


def test_own_code_that_draws_keeps_its_replications_on_a_log_and_otherwise_counts_once():
    register_policy("dice")(lambda pool: pool.now_min + 9 * pool.trucks[0].model.rng.random())
    register_policy("soon")(lambda pool: pool.now_min + 4)
    log = load_scenario("gate-log")
    assert compare(log, {"release.policy": ["dice"]}, replications=3, workers=1).runs["net_eur"].nunique() == 3
    assert len(compare(log, {"release.policy": ["soon"]}, replications=3, workers=1).runs) == 1


@pytest.mark.parametrize("patch", ["class", "method"])
def test_runs_under_a_patched_model_are_not_reused_without_it(tmp_path, monkeypatch, patch):
    class Faithful(Truck):
        def joins_breakaway(self, gain_eur):
            return False

    def defections():
        options = {"replications": 2, "workers": 1, "checkpoint": tmp_path / "saved.jsonl"}
        return compare(SHORT, {"negotiation.rule": ["even"]}, **options).runs["defections"].sum()

    with monkeypatch.context() as patched:
        if patch == "class":
            patched.setattr(HubModel, "truck_class", Faithful)
        else:
            patched.setattr(Truck, "joins_breakaway", Faithful.joins_breakaway)
        assert defections() == 0
    assert defections() > 0


def test_a_varied_key_reaches_a_patched_method(monkeypatch):
    monkeypatch.setattr(Truck, "takes_part", lambda truck: truck.model.settings.own.get("open", True))
    runs = compare(SHORT, {"own.open": [False, True]}, replications=1, workers=1).runs
    assert (runs["platoons"] > 0).tolist() == [False, True]


def test_an_exception_keeps_its_type_and_names_its_run():
    @register_rule("fussy")
    def fussy(savings):
        raise NoSuchDay("not today")

    register_rule("mean")(lambda savings: [0] * len(savings))
    register_rule("quits")(lambda savings: sys.exit())
    for rule, error in (("fussy", NoSuchDay), ("mean", GameError), ("quits", RuntimeError)):
        with pytest.raises(error, match=rf"negotiation.rule = {rule}, seed = \d+"):
            compare(SHORT, {"negotiation.rule": ["even", rule]}, workers=1)


def test_a_rule_may_dispatch_by_type():
    @singledispatch
    def share(total, trucks):
        return 0.0

    share.register(float, lambda total, trucks: total / trucks)
    register_rule("by-type")(lambda savings: [share(sum(savings[1:]), len(savings))] * len(savings))
    runs = compare(SHORT, {"negotiation.rule": ["even", "by-type"]}, replications=1, workers=1).runs
    assert runs["net_eur"][1] == pytest.approx(runs["net_eur"][0])


def test_code_that_cannot_be_copied_is_refused_only_where_it_is_used():
    minutes = (minute for minute in range(9))
    register_policy("spent")(lambda pool: next(minutes))
    assert len(compare(SHORT, {"release.policy": ["quorum"]}, replications=1).runs) == 1
    with pytest.raises(ScenarioError, match=r"cannot be copied for each run.*generator"):
        compare(SHORT, {"release.policy": ["spent"]})


@pytest.mark.slow
def test_a_plugin_resumes_in_another_process_until_the_file_beside_it_changes(cli, plugin):
    study = ["compare", "--plugin", plugin, "--vary", "negotiation.rule=fee", "--workers", "1", *QUICK]
    subprocess.run([COMMAND, *study], env=os.environ | {"PYTHONHASHSEED": "1"}, capture_output=True, check=True)
    plugin.write_text("# A comment moves every line.\n" + plugin.read_text())
    for fee, told in ((0.5, "of which 2 were finished before"), (0.125, "Not used: 2"), (0.5, "of which 2 were")):
        (plugin.parent / "late_tariff.py").write_text(f"FEE_EUR = {fee}")
        assert told in cli(*study).out
        del sys.modules["late_tariff"]
        Truck.waiting_cost_eur = Truck.waiting_cost_eur.__wrapped__  # As before the plugin was loaded.


def test_a_package_that_a_function_imports_when_called_is_copied_too(tmp_path, monkeypatch):
    (tmp_path / "tolls").mkdir()
    (tmp_path / "tolls/__init__.py").write_text("def ask():\n    from . import count\n    return count.up()")
    (tmp_path / "tolls/count.py").write_text("calls = []\ndef up():\n    calls.append(1)\n    return len(calls)")
    monkeypatch.syspath_prepend(tmp_path)

    @register_metric("asked")
    def asked(results):
        import tolls

        return tolls.ask()

    runs = compare(SHORT, {"negotiation.rule": ["even"]}, replications=2, workers=1).runs
    assert runs["asked"].tolist() == [1, 1]
    assert sys.modules.pop("tolls").count is sys.modules.pop("tolls.count")


@pytest.mark.slow
def test_a_script_can_register_and_compare_without_a_main_guard(plugin, tmp_path):
    script = plugin.with_name("study.py")
    script.write_text(
        plugin.read_text()
        + """
from platoonhub.scenarios import load_scenario
from platoonhub.sim.experiments import compare
scenario = load_scenario("day", {"hours": 2, "model": "solidary", "release.policy": "restless"})
for workers in (1, 2):
    print(compare(scenario, {"negotiation.rule": "fee,by-type"}, replications=2, workers=workers).runs.to_json())
"""
    )
    ended = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, check=True)
    one, two = map(json.loads, ended.stdout.splitlines())
    assert one == two
    assert len(one["long_waits"]) == 4


def test_a_model_of_plugin_classes_is_copied_in_mid_run(plugin):
    load_plugin(plugin)
    model = HubModel(SHORT, **{"model": "solidary", "negotiation.rule": "fee"})
    model.advance_to(50)
    copies = [pickle.loads(pickle.dumps(model)), deepcopy(model)]
    for each in (model, *copies):
        each.run_model()
    for copy in copies:
        pd.testing.assert_frame_equal(copy.results().trucks, model.results().trucks)


def test_a_model_that_is_not_registered_gets_a_warning_and_a_base_does_not(cli, plugin):
    plugin.write_text(plugin.read_text() + "\nclass Forgotten(HubModel): pass")
    warned = cli("allocate", "--et", 2, "--plugin", plugin).err
    assert ("Forgotten is not used" in warned, warned.count("Warning")) == (True, 1)


def test_the_command_shows_the_traceback_of_a_run_that_fails(cli):
    Path("bad.py").write_text(
        "from platoonhub.sim.game import register_rule\nregister_rule('bad')(lambda s: open('no'))"
    )
    ended = cli("compare", "--plugin", "bad.py", "--vary", "negotiation.rule=even,bad", "--workers", 1)
    assert ended.code == 1
    for part in ('bad.py", line 2', "FileNotFoundError", "negotiation.rule = bad, seed = "):
        assert part in ended.err
