"""Make the manual's pictures beside this file: `python docs/pictures.py [hub] [answer] [core]`.

It needs the dev extra, and Chromium on PATH or in PLATOONHUB_BROWSER.
"""

import io
import os
import shutil
import sys
import tempfile
from importlib import resources
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from platoonhub.scenarios import load_scenario
from platoonhub.scenarios.traffic.prepare import prepare_arrivals
from platoonhub.sim.experiments import advise
from platoonhub.sim.game import PlatoonGame
from platoonhub.sim.report import core_figure, write_results
from platoonhub.sim.web.state.session import Session
from platoonhub.sim.web.state.start import StartingPoint
from platoonhub.sim.web.views import panels

DOCS = Path(__file__).parent
HUB, SECOND_RULE = {"arrivals.per_hour": 24, "release.notice_min": 30}, "shapley"
START_MIN, FRAMES, FRAME_MIN, FRAME_MS, WALK_OUT_MS = 85, 76, 0.5, 140, 3500
WIDTH, HEIGHT = 1000, 470
LAYOUT = """
html { overflow: hidden; }
body { font-family: sans-serif; }
.ph { grid-template: auto 1fr / 2fr 3fr; gap: .7em 1.2em; font-size: 13px; }
.ph > :first-child { grid-column: span 2; }
.ph h2 { margin: 0 0 .3em; }
.ph figure { margin: 0; }
.ph :is(.walk, .talk) { grid-area: auto; }
.ph .talk :is(.of-three, p.faint) { display: none; }
"""
MOST_GIF_BYTES = 1_500_000


def animate_hub(page: Page) -> Path:
    """Save two rules' hubs, the latest walk-out and negotiation as a GIF, which rests at each walk-out to be read."""
    scenario = load_scenario("agreements", HUB)
    session = Session(StartingPoint("agreements", scenario, prepare_arrivals(scenario)))
    session.compare_with(SECOND_RULE)
    session.play(START_MIN)
    style = resources.files("platoonhub.sim.web.views").joinpath("page.css").read_text("utf-8")
    page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    page.set_content(f'<!doctype html><style>{style}{LAYOUT}</style><div class="ph"></div>')
    rule = scenario.negotiation.rule
    frames, durations = [], []
    for _ in range(FRAMES):
        shown = session.walk_out
        session.play(FRAME_MIN)
        html = (
            f"<div>{panels.hub_panel(session, WIDTH)}</div>"
            f'<div class="walk"><h2>Who walked out under {rule}</h2>{panels.walk_out_panel(session)}</div>'
            f'<div class="talk"><h2>Who gets what under {rule}</h2>{panels.negotiation_panel(session)}</div>'
        )
        page.locator(".ph").evaluate("(part, html) => part.innerHTML = html", html)
        frames.append(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))
        durations.append(FRAME_MS if session.walk_out is shown else WALK_OUT_MS)
    path = DOCS / "hub.gif"
    _save_gif(frames, durations, path)
    if path.stat().st_size > MOST_GIF_BYTES:
        sys.exit(f"{path} is over {MOST_GIF_BYTES:,} bytes: make it shorter.")
    return path


def _save_gif(frames: list[Image.Image], durations: list[int], path: Path) -> None:
    """Save the frames with one palette, so that only what moves is stored."""
    samples = frames[::10]
    sheet = Image.new("RGB", (WIDTH, HEIGHT * len(samples)))
    for row, sample in enumerate(samples):
        sheet.paste(sample, (0, HEIGHT * row))
    palette = sheet.quantize(64, Image.Quantize.FASTOCTREE)
    first, *rest = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)


def picture_answer(page: Page) -> Path:
    """Save the top of what `platoonhub advise` reports on the bundled traffic, down to its second table."""
    with tempfile.TemporaryDirectory() as parent:
        folder = Path(parent, "example traffic")  # The report takes its title from it.
        write_results(advise(), folder)
        page.set_viewport_size({"width": 1024, "height": 600})
        page.set_content((folder / "report.html").read_text("utf-8"))
    box = page.locator(".platoonhub > section").nth(1).bounding_box()
    path = DOCS / "answer.png"
    clip = {"x": 0, "y": 0, "width": 1024, "height": box["y"] + box["height"] + 10}
    page.screenshot(path=path, full_page=True, clip=clip)
    return path


def picture_core(_: Page) -> Path:
    """Save the triangle that theory.md explains. It needs no page."""
    path = DOCS / "core.png"
    core_figure(PlatoonGame([10, 20, 30]), [25, 10, 15]).savefig(path, dpi=100, bbox_inches="tight")
    return path


PICTURES = {"hub": animate_hub, "answer": picture_answer, "core": picture_core}


def main(names: list[str]) -> None:
    """Make the named pictures, or all."""
    if not set(names) <= PICTURES.keys():
        sys.exit(__doc__)
    installed = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    with sync_playwright() as playwright:
        executable = os.environ.get("PLATOONHUB_BROWSER") or next(installed, None)
        browser = playwright.chromium.launch(executable_path=executable, args=["--disable-lcd-text"])
        for name in names or PICTURES:
            print(PICTURES[name](browser.new_page()))


if __name__ == "__main__":
    main(sys.argv[1:])
