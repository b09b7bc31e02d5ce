"""In Chromium: a drop changes only its own file, advice uses what was typed, and the run says what happened."""

import io
import json
import re
from pathlib import Path
from urllib.parse import urlencode

import pandas as pd
import pytest

from support.browser import NEEDS_A_BROWSER, cut_off, download, drop, part, press, press_tab

pytestmark = NEEDS_A_BROWSER
ROADS = "from,to,km\nAarhus,Bonn,100\nBonn,Celle,60\n"
HUBS = "hub,x,y\nAarhus,10,50\nBonn,10,50.8\nCelle,10,51.3\n"
TRIPS = "arrival_min,origin,destination\n1,Aarhus,Celle\n2,Aarhus,Celle\n"
LOG = "arrival_min\n" + "".join(f"{minute}\n" for minute in range(0, 90, 4))
CLASSES = "arrival_min,Class,Firm\n" + "".join(f"{n},{(2, 2, 8, 9)[n % 4]},{'abc'[n % 3]}\n" for n in range(40))


def in_use(page):
    return page.locator(".side .dropped b")


def test_a_drop_changes_only_its_own_file(site, expect):
    page = site.open_page()
    drop(page, {"roads.csv": ROADS.replace("Celle", "Cele"), "hubs.csv": HUBS, "trips.csv": TRIPS})
    expect(part(page, "file")).to_contain_text("not yet readable")
    drop(page, {"roads.csv": ROADS})
    expect(part(page, "file")).to_contain_text("roads.csv and trips.csv: 2 trucks")
    good = ["roads.csv", "hubs.csv", "trips.csv"]
    expect(in_use(page)).to_have_text(good)

    wrong = {"header.csv": TRIPS.replace("origin", "xyz"), "ways.csv": ROADS.replace("km", "kn"), "menu.csv": "a\nb\n"}
    for name, text in wrong.items():
        drop(page, {name: text})
        expect(part(page, "dropped").filter(has_text=name)).to_contain_text("stays in use")
        expect(in_use(page)).to_have_text(good)
        assert cut_off(page, 800) == []
        press(page, f"Remove {name}")
        expect(part(page, "file")).to_contain_text("2 trucks")


def test_a_log_that_is_taken_for_roads_is_said_to_be_a_guess_and_is_given_its_role(site, expect):
    page = site.open_page()
    drop(page, {"gate.csv": "Minute,From,To,Km\n1,A,B,100\n6,A,C,200\n"})
    expect(part(page, "dropped")).to_contain_text("This role is a guess")
    expect(page.get_by_label("Role of gate.csv")).to_have_value("roads")
    drop(page, {"yard.csv": LOG})
    expect(part(page, "on-roads")).to_contain_text("on the roads of gate.csv")
    page.get_by_label("Role of gate.csv").select_option("log")
    page.get_by_label("Role of the column Minute").select_option("time")
    page.get_by_role("button", name="minutes").click()
    expect(part(page, "file")).to_contain_text("gate.csv: 2 trucks")
    expect(part(page, "dropped").last).not_to_contain_text("guess")
    press(page, "Remove gate.csv")
    expect(part(page, "file")).to_contain_text("yard.csv: 23 trucks")


def test_the_unit_of_the_roads_stays_when_the_trips_are_dropped(site, expect):
    page = site.open_page()
    drop(page, {"roads.csv": ROADS.replace("km", "length")})
    page.get_by_role("button", name=re.compile("miles")).click()
    expect(part(page, "settled")).to_contain_text("mi")
    drop(page, {"trips.csv": TRIPS})
    expect(part(page, "file")).to_contain_text("2 trucks")
    assert 'length_unit = "mi"' in download(page, "Scenario, with your changes").read_text()


def test_a_double_click_answers_one_doubt(site, expect):
    page = site.open_page()
    drop(page, {"gate.csv": CLASSES})
    doubts = part(page, "doubt")
    expect(doubts).to_have_count(2)
    doubts.first.get_by_role("button").last.click()
    expect(doubts).to_have_count(1)
    doubts.get_by_role("button").last.dispatch_event("click", {"detail": 2})  # It has come under the pointer.
    page.get_by_label("Say how to read it").fill("set arrivals.skip_bad_rows = true.")
    page.keyboard.press("Enter")
    expect(part(page, "settled").last).to_contain_text("skip_bad_rows")
    expect(doubts).to_have_count(1)


def test_a_sheet_classes_and_a_columns_role_have_controls_and_a_doubt_holds_advice_back(site, expect):
    with pd.ExcelWriter(book := io.BytesIO()) as writer:
        for sheet, text in (("May", LOG), ("June", CLASSES)):
            pd.read_csv(io.StringIO(text)).to_excel(writer, sheet_name=sheet, index=False)
    page = site.open_page()
    page.locator("input[type=file]").set_input_files({"name": "a.xlsx", "mimeType": "", "buffer": book.getvalue()})
    page.get_by_label("Sheet").select_option("June")
    expect(part(page, "file")).to_contain_text("40 trucks")
    expect(page.get_by_role("button", name="Advise on it")).to_be_disabled()
    press_tab(page, "Advise")
    expect(page.get_by_role("button", name="Advise", exact=True)).to_be_disabled()
    expect(page.get_by_text("First settle that")).to_be_visible()
    press_tab(page, "Traffic")
    assert "--" not in page.locator(".main .reading").first.inner_html()
    for value, trucks in ((8, 10), (9, 20)):
        page.get_by_label(f"Class {value}").check()
        expect(part(page, "file")).to_contain_text(f"{trucks} trucks")
    expect(page.get_by_label("Class 9")).to_be_focused()
    page.get_by_label("Role of the column Firm").select_option("carrier")
    expect(part(page, "settled").last).to_contain_text('carrier = "Firm"')
    expect(page.get_by_role("button", name="Advise on it")).to_be_enabled()


def test_before_a_reset_the_link_gives_both_the_controls_and_the_run_on_the_screen(site, expect):
    page = site.open_page("scenario=paper")
    page.get_by_label("FPTs in a round").fill("7")
    page.wait_for_url(re.compile("fpt=7"))
    page.reload()
    expect(page.get_by_label("FPTs in a round")).to_have_value("7")
    expect(page.get_by_text("0 of 5 trucks have left")).to_be_visible()
    press(page, "Reset")
    page.wait_for_url(re.compile(r"\?scenario=paper&arrivals.fpt=7$"))


@pytest.mark.timeout(600)
def test_advice_uses_what_was_typed_and_belongs_to_its_file(site, expect, cli):
    """It is slow, since it advises twice: on the page, and in a terminal on what the page gives."""
    page = site.open_page()
    for label, typed in (("Distance together", "250"), ("Cost of waiting", "33")):
        page.get_by_label(label).fill(typed)
    drop(page, {"yard.csv": LOG})
    press(page, "Advise on it")
    answer = page.locator(".advice")
    expect(answer).to_contain_text("250", timeout=150_000)
    assert not re.findall(r"--\w+|platoonhub \w+", answer.inner_text())
    assert cut_off(page, 768) == []
    headline = answer.locator(".headlines strong").first.inner_text()
    assert headline in download(page, "The report").read_text("utf-8")
    Path("yard.csv").write_text(LOG)
    Path("scenario.toml").write_bytes(download(page, "Scenario of this advice").read_bytes())
    assert headline in cli("advise", "scenario.toml", "--workers", "1", "--out", "again").out
    choice = json.loads(Path("again/verdict.json").read_text())["choice"]

    press(page, "Watch the recommended choice")
    expect(page.get_by_label("Equipped share")).to_have_value("0.6")
    expect(page.locator(".totals th").nth(1)).to_have_text(choice["negotiation.rule"])
    typed = ["Distance together (km) = 250 Forget", "Cost of waiting (€ an hour) = 33 Forget"]
    kept = part(page, "kept").locator("p", has_text="Forget")
    expect(kept).to_have_text(typed)
    other = site.open_page(page.url.partition("?")[2].replace("&dropped=file", ""))
    expect(other.get_by_label("Equipped share")).to_have_value("0.6")
    expect(part(other, "kept").locator("p", has_text="Forget")).to_have_text(typed)

    drop(page, {"next.csv": LOG})
    expect(page.get_by_label("Equipped share")).to_have_value("1")
    expect(answer).to_have_count(0)
    expect(kept).to_have_text(typed)


def test_the_papers_loser_is_named_in_sight_its_charts_have_lines_and_go_to_shows_no_other(site, expect):
    page = site.open_page("scenario=paper&negotiation.rule=even")
    page.set_viewport_size({"width": 1366, "height": 650})
    press(page, "Step")
    expect(part(page, "losers")).to_have_text("Lost by the break-up: ET 2 (€15.48).")
    expect(part(page, "losers")).to_be_in_viewport(ratio=1)
    assert min(page.locator(".chart polyline").evaluate_all("lines => lines.map(l => l.getBBox().width)")) == 100
    page.get_by_label("Go to no.").press_sequentially("12", delay=100)
    expect(page.locator(".talk")).to_contain_text("There is no negotiation 12")
    expect(part(page, "sentence")).to_be_hidden()


def test_looking_for_a_defection_in_vain_leaves_the_run_and_the_side_deals_fit(site, expect):
    page = site.open_page("scenario=road&hours=3")
    press(page, "Next defection")
    expect(page.locator(".status")).to_contain_text("No defection in the rest of this run")
    expect(page.locator(".clock")).to_have_text("00:00")
    press(page, "Run to the end")
    expect(part(page, "largest_deal")).to_contain_text(re.compile(r"at \d\d:\d\d"))
    expect(part(page, "largest_deal")).not_to_contain_text("minute")
    assert [cut_off(page, width) for width in (800, 1400)] == [[]] * 2

    page.get_by_label("Period (hours)").fill("0")
    press(page, "Reset")
    expect(part(page, "no-trucks")).to_contain_text("lengthen the period")


def test_a_truck_that_defected_is_not_called_left_behind_after_a_second_split(site, expect, session_of):
    settings = {"negotiation.rule": "even", "fleet.saving_spread": 0.6, "hours": 2}
    session = session_of(settings)
    session.play(1e9)
    trucks = session.watch.results().trucks
    stories = session.watch.stories.items()
    number = next(n for n, story in stories if sum(m.defected for m in story.members) > len(story.walked_out))
    page = site.open_page(urlencode(settings))
    press(page, "Run to the end")
    expect(page.locator(".status")).to_have_text("The run has ended")
    page.get_by_label("Go to no.").fill(str(number))
    expect(page.locator(".talk .v-select")).to_contain_text(re.compile(rf"Negotiation{number}\. "))
    defected = set(trucks.loc[(trucks["negotiation"] == number) & trucks["defected"], "truck"].astype(str))
    for _ in ("the end", "the last split"):
        expect(page.locator(".offers")).to_contain_text("walked out, then was left")
        left = page.locator(".offers tr", has_text="left behind").locator("td.name").all_inner_texts()
        assert not defected.intersection(name.split()[-1] for name in left)
        move = page.locator(".moves span.faint").inner_text()
        press(page, "Previous move")
        expect(page.locator(".moves")).not_to_contain_text(move)
