import pytest

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.sim.hub.effects import idle_settings
from support.running import log_of, simulate

MINUTES = [0, 3, 4, 9, 11, 12, 20, 22]
LOGS = {
    "bare": {},
    "typed": {"type": ["ET", "FPT"] * 4, "distance_km": [100, 200] * 4, "carrier": "ABCDABCD"},
    "priced": {"type": ["ET"] * 8, "saving": [0.1] * 8, "charge_min": [30] * 8},
    "patchy": {"distance_km": [100, ""] * 4, "saving": [0.1, ""] * 4},
}


@pytest.mark.parametrize("log", LOGS)
@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("fleet.electric_share", 1),
        ("route.distance_km", 50),
        ("fleet.et_saving", 0.01),
        ("fleet.saving_spread", 0.5),
        ("charging.share", 1),
        ("charging.chargers", 1),
        ("carriers.count", 2),
    ],
)
def test_a_key_is_pointed_out_just_where_a_log_leaves_it_without_effect(tmp_path, log, key, value):
    given = log_of(tmp_path, MINUTES, **LOGS[log]) | {"negotiation.players": "carriers"}
    changed = simulate(given | {key: value})
    said = idle_settings(changed.scenario, prepare_arrivals(changed.scenario))
    assert [sentence.split()[0] for sentence in said] == [key] * changed.trucks.equals(simulate(given).trucks)


def test_how_to_read_a_file_is_pointed_out_where_none_is_read():
    assert idle_settings(load_scenario("day", {"arrivals.where.Class": [8], "arrivals.interval_min": 5})) == [
        "arrivals.interval_min has no effect with arrivals.kind = poisson.",
        "arrivals.where has no effect with arrivals.kind = poisson.",
    ]
