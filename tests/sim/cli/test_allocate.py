"""`allocate` with a split of one's own, a figure and an explanation."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from support import brute_force

THREE = ("allocate", "--savings", "10,20,30")


def test_a_split_of_ones_own_holds_or_names_who_would_leave(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    assert "Stable" in cli(*THREE, "--payoffs", "20,20,10").out
    assert "Trucks 2 and 3 would walk out: on their own they" in cli(*THREE, "--payoffs", "25,10,15").out
    assert "Truck 1 would walk out" in cli(*THREE, "--payoffs", "-1,20.5,30.5").out
    shown = json.loads(cli(*THREE, "--payoffs", "25,10,15", "--json").out)["split"]
    assert (shown["in_core"], shown["objection"]) == (False, {"members": [1, 2], "excess": 5})


def test_the_sum_that_an_error_gives_can_be_typed(cli):
    group = ("allocate", "--savings", "10.01,20.07,30", "--leader", 1 / 3, "--tail", 0.85)
    right = re.search(r"must add up to ([\d.]+),", cli(*group, "--payoffs", "20,20,20").err)[1]
    assert cli(*group, "--payoffs", f"{right},0,0").code == 0


def test_the_explanation_has_every_subgroup_and_order_and_their_mean_is_the_shapley_value(cli):
    group = ("--savings", "30,10,20,25", "--leader", 0.3, "--tail", 0.8)
    placed = brute_force.Placed([30, 10, 20, 25], 0.3, 0.8)
    shown = json.loads(cli("allocate", *group, "--explain", "--json").out)
    values = {members: brute_force.value(placed, members) for members in brute_force.subsets(range(4))[1:]}
    assert {tuple(row["members"]): row["value_eur"] for row in shown["subgroups"]} == pytest.approx(values)
    assert len({tuple(row["order"]) for row in shown["joinings"]}) == 24
    assert np.mean([row["adds_eur"] for row in shown["joinings"]], axis=0) == pytest.approx(brute_force.shapley(placed))
    told = " ".join(cli(*THREE, "--explain", "--payoffs", "25,10,15").out.split())
    for row in ("2, 3 €30.00 €25.00", "3, 1, 2 €30.00 €20.00 €0.00", "Mean €15.00 €15.00 €20.00"):
        assert row in told


def test_the_figure_is_saved_in_the_format_of_its_name_and_json_stays_json(cli):
    json.loads(cli("allocate", "--et", 1, "--fpt", 2, "--figure", "new/core.SVG", "--json").out)
    assert "All to FPT 3" in Path("new/core.SVG").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ("--et 2 --fpt 3 --payoffs 15,15", "5, not 2. They must add up to 77.4."),
        ("--et 2 --payoffs 7,7 --figure core.png", "add up to 14, and must add up to 14.4,"),
        ("--et 2 --payoffs 7,x", "numbers"),
        ("--et 2 --payoffs nan,1", "finite"),
        ("--et 5 --explain", "up to 4 trucks, not 5"),
        ("--et 3 --figure core.txt", ".png, .svg or .pdf"),
    ],
)
def test_a_mistake_is_named_before_anything_is_printed_or_saved(cli, arguments, told):
    ended = cli("allocate", *arguments.split())
    assert (ended.code, ended.out, list(Path().glob("core.*"))) == (2, "", [])
    assert told in ended.err


def test_without_a_figure_nothing_slow_is_imported():
    script = (
        "import sys; from platoonhub.sim.cli.app import app;"
        "app(['allocate', '--et', '2', '--payoffs', '7,7.4', '--explain'], standalone_mode=False);"
        "sys.exit(len({'matplotlib', 'mesa', 'pandas'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
