"""From a click on Step to the next frame with the new clock, in a real browser."""

from statistics import median

from support.browser import CHROMIUM, press, served

from .measuring import Figure, Skipped

STEP = """() => new Promise(resolve => {
    const step = [...document.querySelectorAll("button")].find(button => button.innerText.trim() === "Step");
    const shown = () => [".clock", ".totals", "svg.hub"].map(part => document.querySelector(part).innerHTML);
    const before = shown(), start = performance.now();
    const watch = () => shown().every((part, i) => part !== before[i])
        ? resolve(performance.now() - start) : requestAnimationFrame(watch);
    step.click();
    watch();
})"""


def _step_ms(page):
    times = []
    for _ in range(40):
        page.wait_for_timeout(150)
        times.append(page.evaluate(STEP))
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
    yield Figure("a step's redraw / 100 ms", early / 100, at_most=1)
    yield Figure("a step after 90,000 trucks / at the start", late / early, at_most=1.2)


BENCHMARKS = [page]
