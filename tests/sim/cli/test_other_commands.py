"""`allocate` and `paper`."""

import json
from pathlib import Path

import pandas as pd
import pytest

from platoonhub.sim.game import rule_names
from platoonhub.sim.paper import claims


def test_allocate_prints_json_in_the_order_given(cli):
    shown = json.loads(cli("allocate", "--et", 2, "--fpt", 3, "--json").out)
    assert (shown["value_eur"], list(shown["rules"])) == (pytest.approx(77.4), rule_names())
    assert shown["rules"]["even"] == {
        "payoffs": pytest.approx([15.48] * 5),
        "in_core": False,
        "stability_probability": pytest.approx(28 / 30),
        "shapley_deviation": pytest.approx((2 * 1.98 / 13.5 + 3 * 1.32 / 16.8) / 5),
    }
    given = json.loads(cli("allocate", "--savings", "30,10,20", "--rule", "leader-share", "--xi", 0.1, "--json").out)
    assert given["rules"]["leader-share"]["payoffs"] == pytest.approx([27, 5, 18])


def test_allocate_tells_who_pays_and_who_walks_out(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    told = cli("allocate", "--et", 2, "--fpt", 3).out
    for part in ("An ET leads", "pays €5.52", "receives €1.08", "1 ET and 3 FPTs would walk out", "€63.00, €1.08 more"):
        assert part in told
    assert "Trucks 1 and 3 would walk out" in cli("allocate", "--savings", "1,1,30").out
    assert "lone truck" in cli("allocate", "--fpt", 1).out


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "--et 0",
        "--et -1",
        "--et 1001",
        "--et 2 --savings 1,2",
        "--savings 1,x",
        "--savings 1,nan",
        "--savings 1,-2",
        "--et 2 --rule odd",
        "--et 2 --xi 2",
    ],
)
def test_allocate_refuses_mistakes(cli, arguments):
    ended = cli("allocate", *arguments.split())
    assert (ended.code, ended.out, "Error" in ended.err) == (2, "", True)


@pytest.mark.slow
def test_paper_writes_every_table_and_figure_and_agents_meet_equation_37(cli, monkeypatch):
    monkeypatch.setattr(claims, "SAVINGS", claims.SAVINGS[:2])  # test_paper.py checks the claims on all.
    assert "13 of the 16" in cli("paper", "--out", "o").out
    sizes = {"table1": 16, "fig2": 16_800, "fig3": 7000, "fig4": 105, "fig5": 5600, "fig6": 7000}
    assert {name: len(pd.read_csv(f"o/{name}.csv")) for name in sizes} == sizes
    page = Path("o/report.html").read_text("utf-8")
    assert page.count("<img") == len(list(Path("o").glob("*.png"))) == 7
    assert "The smallest is 1 ET and 1 FPT" in page
    rates = pd.read_csv("o/agents_random.csv")
    assert rates["stability_probability"].between(rates["ci_low"], rates["ci_high"]).sum() >= 12
    assert rates["stability_probability"].min() < 0.7
