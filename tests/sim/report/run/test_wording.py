"""Where there is one of a thing, or none, a report still reads as if a person wrote it."""

import pytest

from platoonhub.sim.report.run.answer import first_screen
from platoonhub.sim.report.run.report import sections
from support.running import log_of, simulate
from support.wording import clumsy

EVEN = {"negotiation.rule": "even"}
LOOKING_BACK = {"side_deals.pooled": True, "hindsight.enabled": True}
ONE = {"minutes": [5], "type": "E", "carrier": "A", "charge_min": [10]}
TWO = {"minutes": [1, 2], "type": "ED", "carrier": "AB"}
ODD_RUNS = [
    (ONE, LOOKING_BACK, "1 truck formed no platoon, so nothing was saved."),
    (ONE, {"release.every_min": 60}, "The only group left at a wait limit"),
    (TWO, LOOKING_BACK | {"release.every_min": 8}, "One carrier owes €10.50 in all to another."),
    (TWO, {"release.policy": "look-ahead", "release.notice_min": 1}, "a notice of 1 minute."),
    (TWO, {"carriers.enabled": True, "carriers.warm_up_hours": 8}, "The warm-up of 8 hours covers"),
    (TWO, {"route.distance_km": 25}, "saved 1 litre of diesel"),
    (None, EVEN, "the only group broke up, as the core predicts."),
    (None, EVEN | {"fleet.loyal_share": 1}, "That one held through loyalty"),
    (None, EVEN | {"negotiation.rounds": 1, "negotiation.round_min": 1}, "for 1 round. It broke up."),
    (None, EVEN | {"negotiation.rounds": 1, "arrivals.rounds": 2}, "both groups broke up"),
    (None, {"arrivals.et": 0, "arrivals.fpt": 1}, "no other truck arrived"),
]


def sentences_of(results):
    screen = first_screen(results, with_setting=True)
    told = [*screen.lead]
    for section in (*screen.blocks, *sections(results)):
        if section.name != "reading":
            told += [*section.paragraphs, *section.notes]
    return "\n".join(told)


@pytest.mark.parametrize(("log", "settings", "expected"), ODD_RUNS)
def test_odd_runs_are_told_in_plain_english(tmp_path, log, settings, expected):
    results = simulate(log_of(tmp_path, **log) | settings) if log else simulate(settings, "paper")
    text = sentences_of(results)
    assert expected in text
    assert clumsy(text) == []


def test_so_is_one_truck_on_one_road(tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,km\nA,B,100")
    log = log_of(tmp_path, [1], origin="A", destination="B")
    text = sentences_of(simulate(log | {"network.roads": tmp_path / "roads.csv"}))
    assert "Waiting cost more than was saved for the hub A (−€5.60)." in text
    assert clumsy(text) == []


@pytest.mark.parametrize(
    "text",
    [
        "from 1 of them to 1.",
        "about 1 trips",
        "each of the 1 leg",
        "1 of 1 group",
        "formed 0 platoons",
        "a 8-minute timetable",
        "€4.00 on average, and €4.00 at most",
    ],
)
def test_the_pattern_finds_its_kind(text):
    assert clumsy(text)
