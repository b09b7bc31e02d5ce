import io
from dataclasses import replace

import pytest

from platoonhub.sim.report.network import network_sections
from platoonhub.sim.report.plotting import house_style
from support.networks import network_settings, sweden
from support.running import simulate

# Two leave Aarhus together at 08:15, and Bonn at once; a third waits 12 minutes at Bonn, and goes back alone.
LOG = "arrival,from,to\n08:05,Aarhus,Celle\n08:10,Aarhus,Celle\n08:03,Bonn,Aarhus\n"


def sections_of(results):
    with house_style():
        sections = {section.name: section for section in network_sections(results)}
        if sections:
            sections["map"].figure.savefig(picture := io.BytesIO())
            assert picture.tell() < 1e6
    return sections


def names_on(section):
    return {text.get_text() for text in section.figure.axes[0].texts}


@pytest.fixture
def results(tmp_path):
    return simulate(network_settings(tmp_path, LOG) | {"fleet.electric_share": 0})


def test_hubs_and_roads_are_ranked_by_their_net_benefit(results):
    sections = sections_of(results)
    assert sections["roads"].table.rows == [
        ["Bonn → Celle", "2", "50%", "0.0 min", "€4.20", "€0.00", "€4.20"],
        ["Aarhus → Bonn", "2", "50%", "7.5 min", "€7.00", "€6.00", "€1.00"],
        ["Bonn → Aarhus", "1", "0%", "12.0 min", "€0.00", "€4.80", "−€4.80"],
    ]
    assert sections["hubs"].paragraphs[1] == (
        "The most net benefit came from the hub Aarhus (€1.00). Waiting cost more than was saved for the hub Bonn "
        "(−€0.60)."
    )
    assert "3 trips drove 5 legs on a network of 4 hubs: 420 km, and 38.1% of that" in sections["map"].paragraphs[0]


def test_the_map_draws_traffic_following_and_waiting(results):
    section = sections_of(results)["map"]
    unused, driven, hubs, _ = section.figure.axes[0].collections
    assert len(unused.get_segments()) == 1
    assert list(driven.get_array()) == pytest.approx([1 / 2, 1 / 3])
    assert driven.get_linewidths()[0] < driven.get_linewidths()[1]
    assert hubs.get_sizes()[1] / hubs.get_sizes()[0] == pytest.approx(12 / 15)
    assert names_on(section) == {"Aarhus", "Bonn", "Celle", "Delft"}
    assert section.paragraphs[1].startswith("The map has no coordinates")


def test_without_the_network_the_map_is_drawn_from_the_legs(results):
    assert names_on(sections_of(replace(results, network=None))["map"]) == {"Aarhus", "Bonn", "Celle"}


def test_one_truck_that_never_waits_is_mapped_and_brings_nothing(tmp_path):
    roads = f"from,to,km\n$x^$,{'Long' * 30},5"
    settings = network_settings(tmp_path, f"arrival,from,to\n08:00,$x^$,{'Long' * 30}", roads)
    sections = sections_of(simulate(settings | {"fleet.max_wait_min": 0}))
    assert sections["hubs"].paragraphs[1] == "No hub brought a net benefit."
    assert names_on(sections["map"]) == {"$x^$", "LongLongLongLongLongLon…"}


@pytest.mark.parametrize(("scenario", "hours"), [("day", 1), ("network", 0)])
def test_one_hub_or_no_trucks_get_no_sections(scenario, hours):
    assert not sections_of(simulate({"hours": hours}, scenario))


def test_no_name_covers_another_on_the_swedish_map(reference):
    section = sections_of(simulate(sweden(reference, "flows")))["map"]
    section.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in section.figure.axes[0].texts]
    assert len(boxes) > 15
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_the_map_follows_legs_along_their_roads_and_marks_stops_and_one_way_roads(tmp_path):
    roads = "from,to,km,oneway\nAarhus,Bonn,100,yes\nBonn,Celle,60,no"
    hubs = "hub,x,y\nAarhus,0,0\nBonn,1000,0\nCelle,1000,600"
    settings = network_settings(tmp_path, "arrival,from,to\n08:05,Aarhus,Celle", roads, hubs)
    section = sections_of(simulate(settings | {"network.stops": "origins"}))["map"]
    _, driven, arrows, stops, junctions = section.figure.axes[0].collections
    assert [line.tolist() for line in driven.get_segments()] == [[[0, 0], [1000, 0]], [[1000, 0], [1000, 600]]]
    assert (arrows.get_offsets().tolist(), arrows.U.tolist(), arrows.V.tolist()) == ([[500, 0]], [1], [0])
    assert (stops.get_offsets().tolist(), len(junctions.get_offsets())) == ([[0, 0]], 2)
    assert "plane" in section.paragraphs[1]
