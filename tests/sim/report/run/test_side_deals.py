from platoonhub.sim.report import load_results
from platoonhub.sim.report.run.side_deals import side_deal_sections, side_deal_sentence
from support.running import file_settings, flags, log_of, simulate

PAIRS = {"route.max_platoon": 2, "negotiation.rule": "even", "side_deals.pooled": True}


def sections_of(results):
    return {section.name: section for section in side_deal_sections(results)}


def test_three_diesels_are_told_alike_from_a_run_and_from_its_folder(cli, tmp_path):
    log = "time,truck,type,carrier\n" + "".join(f"2024-03-05 08:00,{name},FPT,{name} Ltd\n" for name in "ABC")
    settings = file_settings(tmp_path, log) | PAIRS | {"release.policy": "look-ahead", "report.currency": "SEK"}
    assert cli("run", *flags(settings | {"side_deals.pooled": "true"}), "--out", "out").code == 0
    for results in (simulate(settings), load_results("out")):
        assert side_deal_sentence(results).startswith("3 trucks (100%) had a way to gain more than SEK 1.00")
        told = sections_of(results)
        assert told["side_deals"].table.rows[-1] == ["All", "3", "100%", "SEK 5.25", "SEK 5.25"]
        story, table = told["largest_deal"].paragraphs[0], told["largest_deal"].table
        assert "netted SEK 10.50 between them" in story
        assert "at 08:00:00 on 5 Mar, when the last of them was ready, and netted SEK 21.00" in story
        assert sorted(row[-2:] for row in table.rows) == [("SEK 0.00", "SEK 5.25"), ("SEK 10.50", "SEK 15.75")]
        assert [row[-1] for row in told["pooled"].table.rows] == ["SEK 6.96", "−SEK 3.48", "−SEK 3.48"]
        assert "€" not in repr(told)


def test_a_lone_truck_that_waited_in_vain_has_a_deal_but_no_pooled_settlement(tmp_path):
    results = simulate(log_of(tmp_path, [5], type="D") | PAIRS)
    assert "ready at 00:05:00. Its waiting cost €4.00 more" in sections_of(results)["largest_deal"].paragraphs[0]
    assert sections_of(results)["pooled"].paragraphs[0].startswith("There is none")
    assert any("no pooled settlement" in warning for warning in results.warnings)


def test_where_no_deal_gains_there_is_no_story(tmp_path):
    results = simulate(log_of(tmp_path, [0, 0], type="DD") | PAIRS)
    assert side_deal_sentence(results).startswith("No truck could have gained more than €1.00")
    assert list(sections_of(results)) == ["side_deals", "pooled"]


def test_nothing_is_said_unless_they_were_measured():
    results = simulate({"hours": 1})
    assert (side_deal_sentence(results), sections_of(results)) == ("", {})
