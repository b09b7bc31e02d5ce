from platoonhub.sim.web.views.outcome import tell_outcome
from support.networks import network_settings
from support.running import log_of


def outcome_of(session):
    session.hurry(60)
    session.work_out_results()
    return {section.name: section for section in tell_outcome(session.finals[0], session.watch)}


def test_the_third_diesel_is_worse_off_and_all_three_have_a_side_deal(session_of, tmp_path):
    log = log_of(tmp_path, [5, 5, 6], type=["FPT"] * 3, truck="abc")
    outcome = outcome_of(session_of(log | {"route.max_platoon": 2, "side_deals.enabled": True}))
    # Nine minutes cost the last €3.60. Either of the pair could wait one for it, and gain (21 − 0.4 − 10.5 + 3.6) / 2.
    assert outcome["worse-off"].table.rows == [("c", "FPT", "00:06", "9 min", "€0.00", "−€3.60")]
    assert (
        outcome["worse-off"]
        .paragraphs[0]
        .endswith("1 of 3 trucks (33.3%) got less than its waiting cost it, and lost €3.60 in all.")
    )
    assert outcome["side_deals"].table.rows[-1] == ["All", "3", "100%", "€6.85", "€6.85"]


def test_on_a_network_a_whole_trip_decides_who_is_worse_off(session_of, tmp_path):
    """The first waits in vain for its first leg, but makes up for it on the second."""
    trips = "arrival_min,origin,destination,type\n14,Aarhus,Celle,FPT\n89,Bonn,Celle,FPT\n"
    session = session_of(network_settings(tmp_path, trips))
    assert "nobody" in outcome_of(session)["worse-off"].paragraphs[0]
    assert (session.watch.tally.worse_off, (session.finals[0].trucks["net_eur"] < 0).sum()) == (0, 1)
