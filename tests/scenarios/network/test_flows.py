import pytest

ROADS = {"roads.csv": "from,to,km\nA,B,100\nB,C,50"}


def shares(found):
    return {
        route[0].hub + route[-1].next_hub: share
        for route, share in zip(found.routes, found.process.shares, strict=True)
    }


@pytest.mark.parametrize(
    "table",
    [
        "origin,A,B,C\nA,7,2,5\nB,3,0,0",
        "Trips;;;;\nfrom/to;A;B;C;Total\nA;-;2;5;7\nB;3;-;;3\nTotal;3;2;5;10",
        "O,D,trucks\nA,B,2\nA,C,5\nB,A,3",
    ],
)
def test_flows_may_be_a_square_table_or_have_short_headers(read, table):
    found = read(ROADS | {"trips.csv": table})
    assert (shares(found), found.reading.warnings) == ({"AB": 0.2, "AC": 0.5, "BA": 0.3}, [])


@pytest.mark.parametrize(("header", "per_hour"), [("trucks_per_day", 730), ("Annual trucks", 2), ("trucks/h", 17520)])
def test_a_header_that_names_a_period_is_a_doubt_until_the_rate_is_settled(read, header, per_hour):
    found = read(ROADS | {"od.csv": f"from,to,{header}\nA,C,17000\nC,B,520"}, {"hours": 1, "arrivals.per_hour": None})
    by_period, as_before = found.following("flow_period"), found.following("arrivals.per_hour")
    assert [each.process.starts.per_hour[0] for each in (found, by_period, as_before)] == [30, per_hour, 30]
    assert by_period.reading.warnings == as_before.reading.warnings == []


def test_a_rate_from_flows_that_may_be_of_all_vehicles_is_doubted(read):
    found = read(ROADS | {"od.csv": "from,to,volume\nA,C,48"}, {"arrivals.flow_period": "day"})
    assert ["not all vehicles" in doubt.text for doubt in found.reading.doubts] == [True]
    assert not found.following("counts trucks").reading.warnings


def test_a_rate_beside_a_period_is_pointed_out(read):
    found = read(ROADS | {"od.csv": "from,to,weight\nA,C,48"}, {"arrivals.flow_period": "day", "arrivals.per_hour": 9})
    assert found.process.starts.per_hour[0] == 2
    assert ["per_hour has no effect" in warning for warning in found.reading.warnings] == [True]


def test_periods_are_added_up_with_a_doubt(read):
    found = read(ROADS | {"od.csv": "from,to,period,trucks\nA,C,peak,3\nA,C,night,1\nA,B,night,4"})
    assert sum(found.process.shares[[len(route) == 2 for route in found.routes]]) == 0.5
    assert shares(found.following("night alone")) == {"AB": 0.8, "AC": 0.2}
    assert not found.following("add all").reading.doubts


def test_a_row_twice_is_doubted(read):
    found = read(ROADS | {"od.csv": "from,to,weight\nA,C,3\nA,B,1\na,C,3"})
    assert shares(found.following("once")) == {"AB": 0.25, "AC": 0.75}


def test_a_flow_may_have_a_type_and_a_carrier(read):
    found = read(ROADS | {"od.csv": "from,to,fuel,carrier,weight\nA,C,electric,Elm,1\nA,C,diesel,Oak,1\nB,C,ET,Oak,1"})
    trucks = found.trucks()
    kinds = set(zip(trucks["distance_km"], trucks["type"], trucks["carrier"], strict=True))
    assert (kinds, found.reading.warnings) == ({(150, 1, "Elm"), (150, 0, "Oak"), (50, 1, "Oak")}, [])
