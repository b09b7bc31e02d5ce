"""The installed command's page, in headless Chromium that can reach nothing else."""

import os
import shutil
import signal
import subprocess
from contextlib import contextmanager
from types import SimpleNamespace

from .running import COMMAND, free_port

CHROMIUM = os.environ.get("PLATOONHUB_BROWSER") or next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)


@contextmanager
def served(*arguments):
    """Gives `open_page()`, and `problems`: requests to other hosts, failed requests and script errors."""
    from playwright.sync_api import sync_playwright

    port = free_port()
    address = f"http://127.0.0.1:{port}"
    command = [COMMAND, "serve", *map(str, arguments), "--no-open", "--port", str(port)]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    site = SimpleNamespace(problems=[], server=server)

    def only_the_server(route):
        if route.request.url.startswith(f"{address}/"):
            route.continue_()
        else:
            site.problems.append(route.request.url)
            route.abort()

    def open_page():
        page = browser.new_context(viewport={"width": 1280, "height": 720}).new_page()
        page.set_default_timeout(45_000)
        page.route("**/*", only_the_server)
        page.on("pageerror", lambda error: site.problems.append(str(error)))
        page.on("response", lambda response: response.status >= 400 and site.problems.append(response.url))
        page.goto(address)
        page.get_by_role("button", name="Play").wait_for()
        return page

    site.open_page = open_page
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


def pick(page, label, option):
    page.locator(".v-select", has=page.get_by_text(label, exact=True)).click()
    page.locator(".menuable__content__active").get_by_role("option", name=option, exact=isinstance(option, str)).click()
