"""Starting Solara's server, offline and without telemetry."""

import errno
import os
import socket
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata

from platoonhub.scenarios import ScenarioError

from .state.start import StartingPoint

_ENVIRONMENT = {
    "SOLARA_APP": f"{__package__}.page",
    "SOLARA_MODE": "production",
    "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false",
    "SOLARA_ASSETS_PROXY": "true",
    "SOLARA_ASSETS_FONTAWESOME_ENABLED": "false",
    "SOLARA_THEME_SHOW_BANNER": "false",
    "SOLARA_THEME_TITLE": "platoonhub",
    "SOLARA_THEME_VARIANT": "light",  # "auto" gives a blank page, so the page itself follows the system.
    "SOLARA_KERNEL_CULL_TIMEOUT": "30m",
    "SOLARA_CHECK_HOOKS": "off",  # It warns of Mesa 3.3's own components.
}
_starting_points: list[StartingPoint] = []


def starting_point() -> StartingPoint:
    """Return what each visitor starts from. Solara imports the page itself, so this cannot be an argument."""
    return _starting_points[-1]


def configure(start: StartingPoint) -> None:
    """Set Solara up for this page. It reads its settings when it is first imported, so this comes before."""
    try:
        metadata.version("solara-assets")
    except metadata.PackageNotFoundError:
        raise ScenarioError(
            "the browser view needs the viz extra. In platoonhub's folder, run `make serve`, or pip install '.[viz]'"
        ) from None
    os.environ.update(_ENVIRONMENT)
    _starting_points[:] = [start]


def serve(start: StartingPoint, host: str, port: int, on_ready: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. `on_ready` is given the page's address."""
    configure(start)
    with _listen(host, port) as listener, suppress(KeyboardInterrupt):
        import uvicorn

        warnings.filterwarnings("ignore", "Cookies with samesite=none")  # It matters only inside another site's frame.
        config = uvicorn.Config("solara.server.starlette:app", log_level="error", timeout_graceful_shutdown=2)
        server = uvicorn.Server(config)

        def announce() -> None:
            while not server.started:
                time.sleep(0.05)
            on_ready(f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}")

        threading.Thread(target=announce, daemon=True).start()
        server.run([listener])


def _listen(host: str, port: int) -> socket.socket:
    """Return a listening socket, or refuse the address in plain words."""
    if not host.strip():
        raise ScenarioError("--host is empty. Give an address, such as 127.0.0.1.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise ScenarioError(
                f"port {port} is in use, perhaps by another `platoonhub serve`. Choose another with --port."
            ) from None
        raise ScenarioError(
            f"cannot listen on {host}, port {port}: {error.strerror}. Check --host and --port."
        ) from None
