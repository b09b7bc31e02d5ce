"""The statement that each carrier gets."""

import csv
import random
from decimal import Decimal
from pathlib import Path

import pytest

from support.bills import settle, written


def lines_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_each_line_is_near_the_truth_and_the_lines_add_up_to_the_settlements_cents(cli):
    rng = random.Random(1)
    rows = [f"{rng.randrange(-1, 40)},t{n},{rng.choice('ABCDE')},{rng.uniform(1, 30)}" for n in range(150)]
    settle(cli, *rows, header="platoon,truck,carrier,saving_eur", options=["--set", "places.leader=0.3"])
    exact = {truck["truck"]: truck for truck in lines_of(Path("o/trucks.csv"))}
    for account in lines_of(Path("o/settlement.csv")):
        lines = lines_of(Path(f"o/statement-{account['carrier']}.csv"))
        for name in ("saved_eur", "payoff_eur", "receives_eur"):
            assert sum(Decimal(line[name]) for line in lines) == Decimal(account[name])
        assert lines[-1]["balance_eur"] == account["receives_eur"]
        for line in lines:
            truck = exact.pop(line["truck"])
            assert Decimal(line["payoff_eur"]) - Decimal(line["saved_eur"]) == Decimal(line["receives_eur"])
            assert float(line["receives_eur"]) == pytest.approx(float(truck["transfer_eur"]), abs=0.01)
            assert float(line["saved_eur"]) == pytest.approx(float(truck["saved_eur"]), abs=0.01)
            assert rows[int(line["row"]) - 2].split(",")[1:3] == [line["truck"], account["carrier"]]
            assert line["role"] != "solo" or line["payoff_eur"] == "0.0"
    assert not exact


def test_any_name_gets_a_file_of_its_own_in_the_folder_and_stays_text(cli):
    names = ["A/S Nord", "a-s nord", "A S Nord 2", "../up", "=1+1", "???", "***", "Åkeri", "運" * 300, "no carrier", ""]
    settle(cli, *(f"1,t{n},{name},FPT," for n, name in enumerate(names)))
    files = list(Path("o").glob("statement*.csv"))
    assert len({file.name.casefold() for file in files}) == len(names)
    assert all(file.stem.replace("-", "").isalnum() for file in files)
    assert sorted(lines_of(file)[0]["carrier"] for file in files) == sorted(written("settlement", "carrier"))
    assert lines_of(Path("o/statement-1-1.csv"))[0]["carrier"] == "'=1+1"


def test_the_statement_of_a_carrier_that_is_gone_goes_too(cli):
    settle(cli, "1,a,Elm,ET,", "1,b,Oak,FPT,")
    settle(cli, "1,a,Elm,ET,", "1,b,Ash,FPT,")
    assert sorted(file.name for file in Path("o").glob("statement*")) == ["statement-Ash.csv", "statement-Elm.csv"]


def test_a_letter_that_the_systems_file_names_cannot_hold_is_left_out(cli, monkeypatch):
    monkeypatch.setattr("sys.getfilesystemencoding", lambda: "ascii")
    settle(cli, "1,a,Åkeri,ET,", "1,b,Oak,FPT,")
    assert lines_of(Path("o/statement-keri.csv"))[0]["carrier"] == "Åkeri"


@pytest.mark.parametrize(
    ("carrier", "file"), [("भारत परिवहन", "भारत-परिवहन"), ("&", "ampersand"), ("🚚", "delivery-truck")]
)
def test_a_files_name_tells_its_carrier_in_any_script_and_without_a_letter(cli, carrier, file):
    settle(cli, f"1,a,{carrier},ET,", "1,b,Oak,FPT,")
    assert lines_of(Path(f"o/statement-{file}.csv"))[0]["carrier"] == carrier
