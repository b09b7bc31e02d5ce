from itertools import pairwise

import pytest

from platoonhub.sim.web.views import road, yard
from support.running import log_of

EVEN = {"negotiation.rule": "even"}


@pytest.mark.parametrize("policy", ["look-ahead", "own-plan"])
def test_a_held_pool_names_the_truck_that_approaches(session_of, tmp_path, policy):
    log = log_of(tmp_path, [0, 8, 50], truck=["a", "b", "c"], type=["FPT", "ET", "FPT"])
    session = session_of(EVEN | log | {"release.policy": policy})
    session.play(3)
    model = session.watch.model
    assert yard.lines_at(model, "O") == [(["FPT"], "1 waiting for a platoon", "held for ET b, due in 5 min")]
    assert [(its.name, awaited) for its, awaited in yard.approaching(model, "O")] == [("b", True), ("c", False)]


@pytest.mark.parametrize("width", [road.NARROWEST, road.WIDEST])
def test_a_crowded_hub_stays_within_the_drawing(session_of, width):
    crowd = {"arrivals.per_hour": 900, "route.max_platoon": 300, "fleet.saving_spread": 0.8, "charging.share": 0.2}
    session = session_of(EVEN | crowd | {"hours": 1.5})
    for _ in range(20):
        session.play(4)
        glyphs = [shape for shape in road.draw_scene(session.watch, "O", width) if isinstance(shape, road.Glyph)]
        assert glyphs
        assert all(0 < g.x < width - road.END_WIDTH - 21 and 0 < g.y < road.HEIGHT - 18 for g in glyphs)


@pytest.mark.parametrize("width", [road.NARROWEST, road.WIDEST])
def test_announced_trucks_queue_and_those_without_room_are_counted(session_of, tmp_path, width):
    log = log_of(tmp_path, [0, *[8] * 5, *[9] * 55])
    session = session_of(log | {"release.policy": "look-ahead"})
    session.play(3)
    caption, *glyphs, rest = road.draw_approach(session.watch, "O", width)
    assert caption.text.startswith("60 announced")
    assert len(glyphs) + int(rest.text) == 60
    assert all(behind.x - ahead.x > 21 for ahead, behind in pairwise([*glyphs, rest]))
    assert rest.x < width - 30


def test_a_shortened_name_keeps_both_ends():
    assert [yard.shorten(f"Distribution centre {end}") for end in ("North", "7")] == [
        "Distri…e North",
        "Distri…entre 7",
    ]


def test_trucks_that_walked_out_are_not_called_left_behind_after_a_second_split(session_of):
    session = session_of(EVEN | {"fleet.saving_spread": 0.8, "hours": 12})
    session.play(1000)
    captions = {True: set(), False: set()}
    for story in session.watch.stories.values():
        for part in story.parts if story.defections else ():
            captions[story.members[part[0]].defected].add(road._caption_part(part, story, story.walked_out))
    assert "rest of a breakaway" in captions[True]
    assert [all("left behind" in caption for caption in captions[False]), "left behind" in captions[True]] == [
        True,
        False,
    ]
