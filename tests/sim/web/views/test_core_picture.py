import pytest

from platoonhub.sim.web.views.core_picture import picture_negotiation
from platoonhub.sim.web.views.telling import Teller
from support import brute_force

THREES = {"negotiation.rule": "even", "route.max_platoon": 3, "fleet.saving_spread": 0.8, "hours": 3}


def tellers_of(session):
    session.play(1000)
    return {number: Teller(story, session.settings.negotiation) for number, story in session.watch.stories.items()}


def test_a_negotiations_triangle_is_that_of_its_trucks_savings_and_places(session_of):
    session = session_of(THREES | {"places.leader": 0.3, "places.tail": 0.9, "negotiation.rounds": 1})
    tellers = tellers_of(session)
    trucks = session.watch.results().trucks.set_index("truck")
    threes = [teller for teller in tellers.values() if teller.story.size == 3]
    assert any(teller.story.defections for teller in threes)
    for teller in threes:
        placed = brute_force.Placed(
            [trucks.loc[member.truck, "saving_eur"] for member in teller.story.members], 0.3, 0.9
        )
        value = brute_force.value(placed)
        adds = [value - brute_force.value(placed, others) for others in ((1, 2), (0, 2), (0, 1))]
        for move in (*range(teller.story.move_count - 1), None):
            picture = picture_negotiation(teller, move)
            assert [picture.triangle.value_eur, *picture.triangle.most_eur] == pytest.approx([value, *adds])
            assert sum(picture.payoffs) == pytest.approx(value)
        assert picture.splits == {
            "even": pytest.approx([value / 3] * 3),
            "shapley": pytest.approx(brute_force.shapley(placed)),
        }


@pytest.mark.parametrize("change", [{"route.max_platoon": 2}, {"negotiation.players": "carriers"}])
def test_other_sizes_and_carriers_have_no_triangle(session_of, change):
    tellers = tellers_of(session_of(THREES | change))
    assert {picture_negotiation(teller, None) for teller in tellers.values()} == {None}
