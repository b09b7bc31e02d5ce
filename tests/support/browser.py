"""The installed command's page, in headless Chromium that can reach nothing else."""

import os
import shutil
import signal
import subprocess
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest

from platoonhub.sim.web.state.upload import Upload

from .running import COMMAND, free_port

CHROMIUM = os.environ.get("PLATOONHUB_BROWSER") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
NEEDS_A_BROWSER = pytest.mark.skipif(
    not (CHROMIUM and find_spec("solara") and find_spec("playwright"))
    and not os.environ.get("PLATOONHUB_REQUIRE_BROWSER"),
    reason="the browser test needs the viz and dev extras, and Chromium on PATH or in PLATOONHUB_BROWSER",
)
QUICK = {"compare.replications": 2}

TNTP = {
    "town_net.tntp": "<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 3\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 3\n"
    "<END OF METADATA>\n\n~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;\n"
    "\t1\t2\t900\t50\t60\t;\n\t2\t3\t900\t50\t60\t;\n\t3\t1\t900\t50\t60\t;\n",
    "town_trips.tntp": "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 9\n<END OF METADATA>\n\nOrigin 1\n 3 : 9;\n",
}


@contextmanager
def served(*arguments, temporary=None):
    """Gives `open_page(query)`, and `problems`: requests to other hosts, failed requests and script errors."""
    from playwright.sync_api import sync_playwright

    port = free_port()
    address = f"http://127.0.0.1:{port}"
    command = [COMMAND, "serve", *map(str, arguments), "--no-open", "--port", str(port)]
    environment = os.environ | ({"TMPDIR": str(temporary)} if temporary else {})
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment)
    site = SimpleNamespace(problems=[], server=server)

    def open_page(query="", stranger=False):
        """A stranger has cookies of its own. Other pages share the browser's cache, and so open sooner."""
        while len(browser.contexts) < (2 if stranger else 1):
            browser.new_context(viewport={"width": 1280, "height": 720})
        page = browser.contexts[-1 if stranger else 0].new_page()
        page.set_default_timeout(45_000)
        page.on(
            "request",
            lambda sent: sent.url.removeprefix("blob:").startswith(f"{address}/") or site.problems.append(sent.url),
        )
        page.on("pageerror", lambda error: site.problems.append(str(error)))
        page.on("response", lambda response: response.status >= 400 and site.problems.append(response.url))
        page.goto(f"{address}/{query and '?'}{query}")
        page.get_by_role("button", name="Play", exact=True).wait_for()
        return page

    def close_pages():
        """A page that is left open would go on costing time."""
        for context in browser.contexts:
            for page in context.pages:
                page.close()

    site.open_page, site.close_pages = open_page, close_pages
    try:
        assert any(address in line for line in server.stdout), "the server did not start"
        with sync_playwright() as playwright:
            closed = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
            browser = playwright.chromium.launch(executable_path=CHROMIUM, args=closed)
            try:
                yield site
            finally:
                server.send_signal(signal.SIGINT)
                site.last_words = server.communicate(timeout=60)[0]
    finally:
        server.kill()
        server.wait()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def press_tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def pick(page, label, option):
    page.locator(".v-select", has=page.get_by_text(label, exact=True)).click()
    page.locator(".menuable__content__active").get_by_role("option", name=option, exact=isinstance(option, str)).click()


def download(page, button):
    with page.expect_download() as started:
        press(page, button)
    return Path(started.value.path())


def give(draft, files):
    """Drop these texts or bytes, by their names, on a draft."""
    contents = [text.encode() if isinstance(text, str) else text for text in files.values()]
    upload = Upload([(name, len(content)) for name, content in zip(files, contents, strict=True)])
    for content in contents:
        upload.add_piece(content)
    try:
        draft.add_files(upload.paths)
    finally:
        upload.remove()


def drop(page, files):
    page.evaluate(
        """files => {
            const dataTransfer = new DataTransfer();
            for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
            document.querySelector(".main").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }""",
        files,
    )


def part(page, name):
    return page.locator(f"[data-test={name}]")


def total(page, name, column=1):
    return part(page, name).locator("td").nth(column)


def cut_off(page, width):
    """The parts that do not fit a window of this width, or that would have to be scrolled sideways."""
    page.set_viewport_size({"width": width, "height": 800})
    return page.evaluate(
        """() => [...document.querySelectorAll("html, .main, .card, .scroll, .clock, .totals, .offers, .chart, .wide")]
        .filter(part => part.scrollWidth > part.clientWidth + 1 || part.getBoundingClientRect().right > innerWidth)
        .map(part => part.className)"""
    )
