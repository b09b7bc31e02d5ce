import json
import os
import re
import zipfile
from importlib.util import find_spec
from pathlib import Path

import pytest

from support.browser import CHROMIUM, pick, press, served

pytestmark = pytest.mark.skipif(
    not (CHROMIUM and find_spec("solara")) and not os.environ.get("PLATOONHUB_REQUIRE_BROWSER"),
    reason="the browser test needs the viz extra, and Chromium on PATH or in PLATOONHUB_BROWSER",
)


def test_a_visit_to_the_page(cli):
    from playwright.sync_api import expect

    expect.set_options(timeout=45_000)

    def total(name, column=1):
        return page.locator(f"[data-test={name}] td").nth(column)

    def download(button):
        with page.expect_download() as started:
            press(page, button)
        started.value.save_as(started.value.suggested_filename)

    def reset():
        expect(page.get_by_text("Press Reset to run with these settings")).to_be_visible()
        press(page, "Reset")
        expect(page.get_by_text("The run has these settings")).to_be_visible()
        expect(total("broken")).to_have_text("0 of 0")

    with served() as site:
        page, other = site.open_page(), site.open_page()
        press(page, "Play")
        expect(total("realised")).not_to_have_text("€0.00")
        press(page, "Pause")
        expect(page.locator("svg.hub .truck").first).to_be_visible()
        download("Results of the whole run")

        pick(page, "Rule", "nucleolus")
        reset()
        press(page, "Next defection")
        expect(page.get_by_text("No further defection")).to_be_visible()
        expect(total("broken")).to_have_text(re.compile(r"^0 of \d\d$"))

        page.get_by_label("ET share").fill("1.5")
        expect(page.locator(".v-input", has_text="ET share")).to_contain_text("less than or equal to 1")
        expect(page.get_by_role("button", name="Reset")).to_be_disabled()
        page.get_by_label("ET share").fill("0.4")
        expect(page.get_by_role("button", name="Reset")).to_be_enabled()
        page.get_by_label("Seed").fill("5")
        pick(page, "Rule", "even")
        reset()
        press(page, "Next defection")
        expect(page.locator("[data-test=sentence]")).to_contain_text("the break-up wasted")
        expect(page.locator("svg.hub .breakaway").first).to_be_visible()

        pick(page, "Second rule, same trucks", "shapley")
        pick(page, "Speed (a second)", "12 hours")
        press(page, "Play")
        expect(page.get_by_text("The run has ended")).to_be_visible()
        for column, rule in ((2, "shapley"), (1, "even")):
            cli("run", "--set", "seed=5", "--set", "fleet.electric_share=0.4", "--set", f"negotiation.rule={rule}")
            summary = json.loads(Path("outputs/day/summary.json").read_text())
            for name in ("realised", "value", "net"):
                expect(total(name, column)).to_have_text(f"€{summary[f'{name}_eur']:,.2f}")
            groups = summary["negotiations"]
            expect(total("broken", column)).to_have_text(f"{summary['broken_share'] * groups:.0f} of {groups}")

        pick(page, "Negotiation", re.compile(rf"^{groups - 3}\. "))
        expect(page.locator(".v-select", has_text="Negotiation")).not_to_contain_text("The latest")
        page.get_by_label("Go to no.").fill("1")
        expect(page.locator(".v-select", has_text="Negotiation")).to_contain_text("1. 00:15")
        expect(page.locator(".offers td.name").first).to_have_text(re.compile(r"^\s*[EF]\s+\d\s*$"))

        download("Scenario")
        download("Results of the whole run")
        cli("run", "scenario.toml", "--out", "again")
        with zipfile.ZipFile("results.zip") as archive:
            assert (
                archive.read("trucks.csv")
                == Path("again/trucks.csv").read_bytes()
                == Path("outputs/day/trucks.csv").read_bytes()
            )

        page.get_by_role("tab", name="One platoon").click()
        expect(page.locator("[data-test=rule-even]")).to_contain_text("1 ET and 3 FPTs would walk out")
        page.get_by_role("slider").first.press("ArrowLeft")
        expect(page.locator("[data-test=rule-even]")).to_contain_text("Stable")

        expect(other.locator(".clock")).to_have_text("00:00")
        expect(other.get_by_label("Seed")).to_have_value("1")
    assert site.problems == []
    assert (site.server.returncode, site.last_words) == (0, "Stopped.\n")
