"""The page's flows in Chromium, on one server. Each test is a new visitor."""

import json
import os
import re
import zipfile
from pathlib import Path

import pytest

from support.browser import (
    NEEDS_A_BROWSER,
    QUICK,
    TNTP,
    cut_off,
    download,
    drop,
    part,
    pick,
    press,
    press_tab,
    total,
)
from support.running import flags, wait_until

pytestmark = NEEDS_A_BROWSER
COUNTS = "time,<b>Long</b>,Short\n" + "".join(
    f"2024-03-04 0{hour}:00,{3 + hour**2},{40 - 3 * hour}\n" for hour in range(8)
)


def test_a_run_with_changed_settings_has_the_figures_and_files_of_the_command(site, expect, cli):
    page = site.open_page()
    page.get_by_label("Electric share").fill("<i>a</i>")
    expect(page.locator(".v-input", has_text="Electric share")).to_contain_text("a valid number, not '<i>a</i>'")
    expect(page.get_by_role("button", name="Reset")).to_be_disabled()
    for label, typed in (("Electric share", "0.4"), ("Period (hours)", "6"), ("Cost of waiting", "30")):
        page.get_by_label(label).fill(typed)
    pick(page, "Sharing rule", "even")
    expect(page.get_by_text("Without your changes")).to_be_visible()
    press(page, "Reset")
    expect(page.get_by_text("The run has these settings")).to_be_visible()
    expect(page.get_by_text("Without your changes")).to_be_hidden()
    pick(page, "Second rule, same trucks", "shapley")
    page.wait_for_url(re.compile("second_rule=shapley"))
    page.reload()

    press(page, "Next defection")
    expect(part(page, "sentence")).to_contain_text("the break-up wasted")
    expect(page.locator("svg.hub .breakaway").first).to_be_visible()
    assert [cut_off(page, width) for width in (768, 900, 1024, 1400)] == [[]] * 4
    press(page, "Run to the end")
    expect(page.get_by_text("The run has ended", exact=True)).to_be_visible()
    for column, rule in ((2, "shapley"), (1, "even")):
        settings = ["hours=6", "fleet.electric_share=0.4", "fleet.waiting_cost=30", f"negotiation.rule={rule}"]
        cli("run", *flags(QUICK), *(word for setting in settings for word in ("--set", setting)))
        summary = json.loads(Path("outputs/day/summary.json").read_text())
        for name in ("realised", "value", "net"):
            expect(total(page, name, column)).to_have_text(f"€{summary[f'{name}_eur']:,.2f}")
    expect(part(page, "worse-off")).to_contain_text(f"{round(summary['worse_off_share'] * summary['trucks'])} of ")
    expect(part(page, "worse-off")).to_be_in_viewport()
    expect(part(page, "chart").first).to_contain_text(f"realised €{summary['realised_eur']:,.2f}")
    with zipfile.ZipFile(download(page, "Results of the whole run")) as archive:
        assert archive.read("trucks.csv") == Path("outputs/day/trucks.csv").read_bytes()
        assert "report.html" in archive.namelist()
    assert download(page, "Scenario").read_text() == Path("outputs/day/scenario.toml").read_text()

    for typed, answer in (("999", "There is no negotiation 999"), ("abc", "'abc' is not a"), ("1", "1. 00:15")):
        page.get_by_label("Go to no.").fill(typed)
        expect(page.locator(".talk")).to_contain_text(answer)

    press(page, "Show the side deals")
    expect(part(page, "side_deals")).to_contain_text("gain more than €1.00 by a side deal")
    expect(total(page, "tempted", 2)).to_contain_text("%")

    press_tab(page, "One platoon")
    expect(part(page, "rule-even")).to_contain_text("1 ET and 3 FPTs would walk out")
    page.get_by_role("slider").first.press("ArrowLeft")
    expect(part(page, "rule-even")).to_contain_text("Stable")
    page.get_by_label("Diesel truck's saving").fill("0.16")
    expect(page.locator(".sliders")).to_contain_text("FPT saving: 0.16 €/km")
    assert cut_off(page, 768) == []
    page.get_by_label("Currency").fill("SEK")
    expect(page.locator(".sliders")).to_contain_text("0.16 SEK/km")
    press_tab(page, "The run")
    press(page, "Reset")
    expect(total(page, "realised")).to_have_text("SEK 0.00")
    press(page, "Run to the end")
    expect(part(page, "side_deals")).to_contain_text("SEK 1.00")
    expect(page.locator(".ph")).not_to_contain_text("€")


def test_bargaining_is_stepped_through_by_keyboard_and_a_plugin_takes_part(site, expect):
    page = site.open_page("scenario=paper&negotiation.rule=even&negotiation.rounds=1&arrivals.file=<i>x</i>&<i>=1")
    expect(page.locator(".notice")).to_contain_text("no such choice here: arrivals.file, <i>.")
    page.get_by_role("button", name="Step").press("Enter")
    page.get_by_role("button", name="From the offer").focus()
    for words in ("would save €77.40", "object to €61.92", "ET 2 concedes €1.08"):
        page.keyboard.press("Enter")
        expect(part(page, "sentence")).to_contain_text(words)
    expect(part(page, "change")).to_have_text(["−€1.08", *["+€0.36"] * 3, "–"])

    pick(page, "Model", "loyal")
    pick(page, "Sharing rule", "to-first-named")
    page.get_by_label("own.fee").fill("30")
    page.wait_for_url(re.compile("own.fee=30"))
    press(page, "Reset")
    press(page, "Step")
    expect(part(page, "transfer")).to_have_text(["receives €30.00", "–", "–", "–", "pays €30.00"])
    expect(total(page, "broken")).to_have_text("0 of 1")
    expect(total(page, "metric")).to_have_text("-15.6")


def test_a_dropped_file_is_settled_run_kept_from_others_and_removed(site, expect, cli):
    page = site.open_page("hindsight.enabled=true")
    expect(part(page, "hindsight")).to_contain_text("when the run has ended")
    page.get_by_label("Hindsight optimum").press("Space")
    drop(page, {"gate.csv": COUNTS})
    expect(part(page, "file")).to_have_text("gate.csv: not yet readable")
    page.get_by_role("button", name="For '<b>Long</b>'").press("Enter")
    expect(part(page, "file")).to_contain_text(f"gate.csv: {sum(3 + hour**2 for hour in range(8))} trucks")
    for typed, answer in (("arrivals.file=plugin.py", "opens no path"), ("arrivals.end=2024-03-04 02:00", "7 trucks")):
        page.get_by_label("Say how to read it").fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator(".main")).to_contain_text(answer)
    press(page, "Run this traffic")
    expect(page.locator(".side")).to_contain_text("Traffic (a guess) from gate.csv")
    expect(page.get_by_text("0 of 7 trucks have left")).to_be_visible()
    Path("gate.csv").write_text(COUNTS)
    Path("scenario.toml").write_bytes(download(page, "Scenario").read_bytes())
    assert "7 trucks" in cli("run", "scenario.toml").out

    other = site.open_page(page.url.partition("?")[2], stranger=True)
    expect(other.locator(".notice")).to_contain_text("drop it again")
    expect(other.locator(".ph")).not_to_contain_text("gate.csv")
    rows = "arrival_min,truck\n" + "".join(f"{minute},{minute:0>200}\n" for minute in range(6000))  # Over one piece.
    with other.expect_file_chooser() as chooser:
        other.get_by_role("button", name="Drop or choose").press("Enter")
    chooser.value.set_files({"name": "long.csv", "mimeType": "text/csv", "buffer": rows.encode()})
    expect(part(other, "file")).to_contain_text("long.csv: 6,000 trucks")
    assert len(site.uploads()) == 2
    page.reload()
    wait_until(lambda: page.wait_for_timeout(50) or [path.name for path in site.uploads()] == ["long.csv"])


def test_a_hub_of_the_map_opens_with_its_announced_trucks(site, expect):
    page = site.open_page("scenario=network&release.policy=look-ahead")
    expect(page.locator(".map .stop")).to_have_count(12)
    pick(page, "Speed (a second)", "30 minutes")
    press(page, "Play")
    expect(page.locator(".map .platoon").first).to_be_visible()
    page.locator(".map .stop", has_text="Kassel").click()
    expect(page.locator("svg.hub .name").first).to_have_text("Kassel")
    expect(page.locator("svg.hub .announced").first).to_be_visible()
    expect(page.locator(".moves")).to_contain_text("from Kassel to")
    press(page, "Pause")
    assert [cut_off(page, width) for width in (768, 1024)] == [[]] * 2
    pick(page, "Hub", "Berlin")
    expect(page.locator("svg.hub .name").first).to_have_text("Berlin")

    drop(page, TNTP)
    expect(part(page, "file")).to_contain_text("not yet readable")
    page.get_by_role("button", name=re.compile("miles", re.I)).click()
    press(page, "Run this traffic")
    expect(page.locator(".map circle[data-act]")).to_have_count(3)
    expect(page.locator(".side")).to_contain_text("Roads (a guess) from town_net.tntp")


def is_alive(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


def start_stuck_advice(site, page):
    """Press Advise under the model that never ends, and return the ids of a worker and of its parent."""
    for path in site.folder.glob("stuck-*"):
        path.unlink()
    press_tab(page, "Advise")
    press(page, "Advise")
    wait_until(lambda: page.wait_for_timeout(100) or any(site.folder.glob("stuck-*")))
    return set(map(int, next(site.folder.glob("stuck-*")).name.split("-")[1:])) - {site.server.pid}


@pytest.mark.timeout(600)
def test_advice_holds_up_no_visitor_and_goes_on_until_it_is_ended(site, expect):
    stuck = site.open_page("model=stuck&hours=1")
    processes = start_stuck_advice(site, stuck)
    expect(stuck.get_by_role("progressbar").last).to_be_visible()
    expect(stuck.get_by_text(re.compile(r"^0 of \d+ runs$"))).to_be_visible()
    press_tab(stuck, "The run")
    press(stuck, "Step")
    expect(stuck.locator(".clock")).to_have_text("00:15")

    page = site.open_page(stranger=True)
    press(page, "Step")
    expect(page.locator(".clock")).to_have_text("00:15")

    assert all(map(is_alive, processes))
    press_tab(stuck, "Advise")
    press(stuck, "Cancel")
    wait_until(lambda: stuck.wait_for_timeout(100) or not any(map(is_alive, processes)))
    processes = start_stuck_advice(site, stuck)
    stuck.close(run_before_unload=True)
    wait_until(lambda: page.wait_for_timeout(100) or not any(map(is_alive, processes)))
