"""From a click on Step to the next frame in which the page has been redrawn, in a real browser."""

import re
from statistics import median

from support.browser import CHROMIUM, press, served
from support.networks import sweden
from support.reference import AUTHORS, reference_folder
from support.running import flags

from .measuring import Figure, Skipped

STEP = """parts => new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("the page was not redrawn")), 20000);
    const step = [...document.querySelectorAll("button")].find(button => button.innerText.trim() === "Step");
    const shown = () => parts.map(part => document.querySelector(part).innerHTML);
    const before = shown(), start = performance.now();
    const watch = () => shown().every((part, i) => part !== before[i])
        ? resolve(performance.now() - start) : requestAnimationFrame(watch);
    step.click();
    watch();
})"""


def _step_ms(page, parts=(".clock", ".totals", "svg.hub", ".charts"), steps=40):
    times = []
    for _ in range(steps):
        page.wait_for_timeout(150)
        times.append(page.evaluate(STEP, list(parts)))
    return median(times)


def page():
    if CHROMIUM is None:
        raise Skipped("Chromium is not on PATH")
    with served("--set", "hours=4000", "--set", "negotiation.rule=nucleolus") as site:
        page = site.open_page()
        early = _step_ms(page)
        for day in (30, 60, 90, 120):  # With no defection to find, each jump goes 3,000 steps.
            press(page, "Next defection")
            page.wait_for_function(
                f"Number(document.querySelector('.clock').innerText.match(/day (\\d+)/)?.[1]) >= {day}"
            )
        late = _step_ms(page)
    with served("agreements", "--set", "release.notice_error_min=5", "--set", "lying.share=0.1") as site:
        agreeing = _step_ms(site.open_page(), ["svg.hub"])
    yield Figure("a step's redraw under agreements, with errors and lies / 100 ms", agreeing / 100, at_most=1)
    yield Figure("a step's redraw / 100 ms", early / 100, at_most=1)
    yield Figure("a step after 90,000 trucks / at the start", late / early, at_most=1.2)


def page_map():
    if CHROMIUM is None or reference_folder() is None:
        raise Skipped("it needs Chromium on PATH, and PLATOONHUB_REFERENCE_DATA")
    with served(*flags(sweden(reference_folder(), "trips") | AUTHORS | {"release.policy": "own-plan"})) as site:
        page = site.open_page()
        press(page, "Play")  # Until most trucks are on the road.
        page.wait_for_function("document.querySelectorAll('.movement .mark').length > 500")
        press(page, "Pause")
        whole = _step_ms(page, [".movement"], steps=25)
        page.locator(".map .stop", has_text=re.compile("^23$")).click(force=True)
        page.locator("svg.hub").wait_for()
        at_a_hub = _step_ms(page, [".movement", "svg.hub"], steps=15)
    yield Figure("a step's redraw on sweden_trips / 200 ms", whole / 200, at_most=1)
    yield Figure("the same with a busy hub in view / 200 ms", at_a_hub / 200, at_most=1)


BENCHMARKS = [page, page_map]
