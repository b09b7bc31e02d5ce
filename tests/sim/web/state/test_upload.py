import io
import re
from pathlib import Path

import pandas as pd
import pytest

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.limits import MAX_FILE_BYTES
from platoonhub.sim.web.state.upload import Upload
from platoonhub.sim.web.views import panels
from platoonhub.sim.web.views.account import Account
from support.browser import TNTP, give

LOG = "arrival_min,type\n1,ET\n2,FPT\n3,FPT\n"


def names(files):
    return [file.name for file in files]


def test_a_file_is_private_and_in_no_link_or_download_by_its_path(visit):
    draft, _, _ = visit(name="gate-log")
    give(draft, {"../../a.csv": LOG})
    path = Path(draft.scenario.arrivals.file)
    assert (draft.found.trucks, path.name, path.parents[1].stat().st_mode & 0o77) == (3, "a.csv", 0)
    assert 'file = "a.csv"' in draft.export().decode()
    assert "drop it again" in visit(query=draft.query)[2]
    give(draft, {"gate.csv": ""})
    assert "gate.csv is empty" in panels.traffic_panel(draft)
    assert str(path.parents[1]) not in panels.traffic_panel(draft)
    draft.close()
    assert not path.parents[1].exists()


def test_one_replaced_file_is_kept_and_comes_back(visit):
    draft, _, _ = visit()
    for name, text in (("a.csv", LOG), ("b.csv", LOG), ("bad.csv", "x\ny\n"), ("c.csv", LOG + "4,ET\n")):
        give(draft, {name: text})
    stored = Path(draft.scenario.arrivals.file).parents[1].glob("*/*")
    assert sorted(names(stored)) == names(draft.files.dropped) == ["b.csv", "c.csv"]
    draft.choose_scenario("paper")
    assert draft.found.trucks == 4
    draft.remove_file(draft.in_use["traffic"].number)
    assert (draft.title, draft.found.trucks) == ("b.csv", 3)


def test_a_refused_file_takes_its_role_once_it_is_settled(visit):
    draft, _, _ = visit()
    give(draft, {"a.csv": LOG})
    give(draft, {"b.csv": "arival_min\n1\n2\n"})
    assert (draft.title, draft.can_run, names(draft.refused)) == ("a.csv", True, ["b.csv"])
    draft.settle_reading(Account(draft).give_role("arival_min", "time") | {"arrivals.time_unit": "minutes"})
    assert (draft.title, draft.found.trucks, draft.refused) == ("b.csv", 2, [])
    draft.remove_file(draft.in_use["traffic"].number)
    assert (draft.found.trucks, draft.scenario.arrivals.columns.time) == (3, None)


def test_what_was_settled_passes_to_a_corrected_file_of_the_same_name_only(visit):
    draft, _, _ = visit()
    give(draft, {"a.csv": LOG})
    draft.settle_typed("arrivals.where.type = FPT")
    give(draft, {"a.csv": LOG + "4,FPT\n"})
    assert draft.found.trucks == 3
    give(draft, {"b.csv": LOG + "4,FPT\n"})
    assert draft.found.trucks == 4


def test_files_of_two_roles_may_have_one_name(visit):
    draft, _, _ = visit()
    give(draft, {"export.csv": "from,to,km\nA,B,100\n"})
    give(draft, {"export.csv": "arrival_min,origin,destination\n1,A,B\n"})
    assert (road_km(draft), draft.found.trucks) == ({100}, 1)


@pytest.mark.parametrize(
    "typed",
    [
        "arrivals.where.type = FPT",
        "set arrivals.where.type = FPT.",
        'arrivals.where.type = ["FPT"]',
        """--set "arrivals.where.type=['FPT']" --set arrivals.ignore=true""",
    ],
)
def test_a_hint_is_taken_as_a_finding_or_the_terminal_words_it(visit, typed):
    draft, _, _ = visit()
    give(draft, {"a.csv": LOG})
    draft.settle_typed(typed)
    assert draft.found.trucks == 2


def test_a_mistaken_setting_is_not_kept(visit):
    draft, _, _ = visit()
    give(draft, {"a.csv": LOG})
    with pytest.raises(ScenarioError, match="date_order should be"):
        draft.settle_typed("arrivals.date_order = soon")
    assert (draft.in_use["traffic"].settled, draft.can_run) == ({}, True)


def test_columns_of_counts_add_up_and_one_can_be_taken_out(visit):
    draft, _, _ = visit()
    give(draft, {"a.csv": "time,Long,Short,Cars\n" + "".join(f"2024-03-04 0{h}:00,{h},2,90\n" for h in range(8))})
    draft.set_kind(draft.in_use["traffic"].number, "counts")
    for header, role, trucks in (("Long", "count", 28), ("Short", "count", 44), ("Long", "", 16)):
        draft.settle_reading(Account(draft).give_role(header, role))
        assert draft.found.trucks == trucks


def test_a_class_that_comes_late_in_a_file_can_be_ticked(visit):
    draft, _, _ = visit()
    give(draft, {"a.csv": "arrival_min,Class\n" + "".join(f"{n},{9 + n % 2}\n" for n in range(400)) + "500,8\n"})
    account = Account(draft)
    assert account.classes_of(account.reading.columns[1]) == ["8", "9", "10"]


def test_every_sheet_stays_on_offer_once_one_is_chosen(visit):
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        for trucks, sheet in enumerate(["May", "June"], 2):
            pd.DataFrame({"arrival_min": range(trucks)}).to_excel(writer, sheet_name=sheet, index=False)
    draft, _, _ = visit()
    give(draft, {"a.xlsx": book.getvalue()})
    draft.settle_reading({"arrivals.sheet": "June"})
    assert (draft.found.trucks, Account(draft).sheets) == (3, ("May", "June"))


def test_an_upload_keeps_to_the_limit_and_to_its_announced_size():
    with pytest.raises(ScenarioError, match="past the limit of 500 MB"):
        Upload([("big.csv", MAX_FILE_BYTES + 1)])
    with pytest.raises(ScenarioError, match="at most 4 files"):
        Upload([(name, 1) for name in "abcde"])
    with pytest.raises(ScenarioError, match="the same name"):
        Upload([("a/log.csv", 1), ("b/LOG.csv", 1)])
    upload = Upload([("gate.csv", 4)])
    with pytest.raises(ScenarioError, match="changed while"):
        upload.add_piece(b"4,ET\n")
    upload.remove()


def test_a_files_words_stay_text_in_the_account_of_its_reading(visit):
    draft, _, _ = visit()
    give(draft, {"gate.csv": "arrival_min,<u>,type\n1,a,<s>\n"})
    page = panels.traffic_panel(draft)
    draft.settle_typed("arrivals.types.<s>=ET")
    page += panels.traffic_panel(draft)
    assert (draft.can_run, re.search("<[us]>", page), "&lt;u&gt;" in page) == (True, None, True)


GMNS = {
    "link.csv": "link_id,from_node_id,to_node_id,directed,length\n1,1,2,true,50\n2,2,3,true,50\n",
    "node.csv": "node_id,zone_id,x_coord,y_coord\n1,1,10,50\n2,,10,50.7\n3,3,10,51.4\n",
    "config.csv": "dataset_name,short_length,long_length,speed\ntown,foot,mile,mph\n",
    "demand.csv": "o_zone_id,d_zone_id,volume\n1,3,9\n",
}


def road_km(draft):
    return {round(road.km, 1) for road in draft.arrivals.network.roads}


@pytest.mark.parametrize("drops", [[GMNS], [{name: text} for name, text in reversed(GMNS.items())]])
def test_a_networks_files_are_told_apart_whether_they_come_together_or_one_by_one(visit, drops):
    draft, session, _ = visit({"side_deals.enabled": True, "hours": 1})
    for files in drops:
        give(draft, files)
    session.restart(draft)
    assert (session.message, road_km(draft), len(session.arrivals.network.places)) == ("", {80.5}, 3)
    assert re.findall(r'"(.*\.csv)"', draft.export().decode()) == ["demand.csv", "link.csv", "node.csv"]


def test_a_new_network_is_not_run_on_the_roads_before_while_its_own_are_unsettled(visit):
    draft, _, _ = visit()
    give(draft, {"roads.csv": "from,to,km\n1,2,70\n2,3,70\n", "trips.csv": "arrival_min,origin,destination\n1,1,3\n"})
    give(draft, TNTP)
    assert (road_km(draft), draft.title) == ({70}, "trips.csv")
    draft.settle_typed("network.length_unit=km")
    assert (road_km(draft), draft.title, draft.can_run) == ({50}, "town_trips.tntp", True)


def test_two_files_of_traffic_are_refused_and_the_one_before_is_kept(visit):
    draft, _, _ = visit()
    give(draft, {"gate.csv": LOG})
    with pytest.raises(ScenarioError, match=r"a\.csv and b\.csv both look like traffic"):
        give(draft, {"a.csv": LOG, "b.csv": LOG})
    assert names(draft.files.dropped) == ["gate.csv"]
