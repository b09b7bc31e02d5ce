import re

import pytest

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.limits import MAX_FILE_BYTES
from platoonhub.sim.web.state.link import query_of
from platoonhub.sim.web.state.upload import Upload
from platoonhub.sim.web.views import panels
from support.browser import TNTP, upload_of

LOG = "arrival_min,type\n1,ET\n2,FPT\n3,FPT\n"


def test_an_upload_is_in_no_link_or_download_by_its_path_and_goes_when_it_is_replaced(visit):
    draft, session, _ = visit(name="gate-log")
    first = upload_of({"../../a.csv": LOG})
    draft.use_files(first)
    session.restart(draft)
    assert (session.watch.model.truck_count, first.paths["traffic"].name, first.folder.stat().st_mode & 0o77) == (
        3,
        "a.csv",
        0,
    )
    assert 'file = "a.csv"' in session.export_scenario().decode()
    assert "drop it again" in visit(query=query_of(draft, None))[2]
    draft.use_files(second := upload_of({"gate.csv": ""}))
    assert "gate.csv is empty" in panels.traffic_panel(draft)
    assert str(second.folder) not in panels.traffic_panel(draft)
    draft.choose_scenario("day")
    assert (first.folder.exists(), second.folder.exists()) == (False, False)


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
    draft.use_files(upload_of({"gate.csv": "arrival_min,<u>,type\n1,a,<s>\n"}))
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
        draft.use_files(upload_of(files))
    session.restart(draft)
    assert (session.message, road_km(draft), len(session.arrivals.network.places)) == ("", {80.5}, 3)
    assert re.findall(r'"(.*\.csv)"', session.export_scenario().decode()) == ["demand.csv", "link.csv", "node.csv"]


def test_new_roads_take_nothing_over_from_the_network_before(visit):
    draft, _, _ = visit()
    draft.use_files(upload_of(GMNS))
    draft.use_files(upload_of(TNTP))
    assert (sorted(path.name for path in draft.upload.folder.iterdir()), draft.can_run) == (list(TNTP), False)
    draft.settle_typed("network.length_unit=km")
    assert (road_km(draft), draft.can_run) == ({50}, True)


def test_two_files_of_traffic_are_refused_and_the_one_before_is_kept(visit):
    draft, _, _ = visit()
    draft.use_files(upload_of({"gate.csv": LOG}))
    both = upload_of({"a.csv": LOG, "b.csv": LOG})
    with pytest.raises(ScenarioError, match=r"a\.csv and b\.csv both look like traffic"):
        draft.use_files(both)
    both.remove()
    assert draft.upload.paths["traffic"].read_text() == LOG


def test_a_log_that_looks_like_roads_can_be_read_as_traffic(visit):
    draft, _, _ = visit()
    draft.use_files(upload_of({"gate.csv": "t,from,to,km\n1,A,B,100\n2,A,C,200\n"}))
    assert (draft.can_run, "now drop its trips" in panels.traffic_panel(draft)) == (False, True)
    draft.take_roads_as_traffic()
    assert (draft.scenario.network.roads, draft.title) == (None, "gate.csv")
