from platoonhub.sim.report.words import measured, part_of


def test_a_part_of_a_whole_is_told_as_a_writer_would():
    cases = [(0, 1), (1, 1), (0, 2), (1, 2), (2, 2), (1200, 1200)]
    assert [part_of(part, whole, "group") for part, whole in cases] == [
        "no group",
        "the only group",
        "none of the 2 groups",
        "1 of 2 groups",
        "both groups",
        "all 1,200 groups",
    ]


def test_a_measure_keeps_its_fraction():
    assert [measured(number, "hour") for number in (0.5, 1.0, 8.0)] == ["0.5 hours", "1 hour", "8 hours"]
