"""The script that measures what lying gains."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from platoonhub.scenarios import load_scenario
from support.running import log_of

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "examples/lying.py"))
Lie = SCRIPT["Lie"]


@pytest.mark.parametrize(
    ("rule", "lie", "net_eur"),
    [
        ("even", Lie(), 21 - 10.5 - 2),
        ("even", Lie(saving=0.8), 21 - 8.4 - 2),
        ("even", Lie(waiting_cost=2), 21 - 10.5 - 2),
        ("even-net", Lie(), 21 - 9.5 - 2),
        ("even-net", Lie(waiting_cost=2), 21 - 8.5 - 2),
    ],
)
def test_a_diesel_that_waits_5_minutes_for_its_leader_keeps_its_true_saving_and_cost(tmp_path, rule, lie, net_eur):
    settings = log_of(tmp_path, [0, 5], type=["FPT", "ET"]) | {"release.policy": "look-ahead", "negotiation.rule": rule}
    assert SCRIPT["true_net_eur"](load_scenario("day", settings), lie) == pytest.approx(net_eur)


def test_the_interval_is_students_over_the_paired_days():
    assert SCRIPT["gain_in_words"](np.array([9.0, 11.0]), np.array([10.0, 12.2])) == "+11.0% ± 12.7%"


def test_it_prints_a_row_for_each_rule(tmp_path, monkeypatch, capsys):
    (tmp_path / "short.toml").write_text("hours = 1")
    monkeypatch.setattr(
        "sys.argv", ["lying.py", str(tmp_path / "short.toml"), "--days", "2", "--rules", "even,shapley"]
    )
    SCRIPT["main"]()
    assert [row.split()[1] for row in capsys.readouterr().out.splitlines()[2:]] == ["`even`", "`shapley`"]
