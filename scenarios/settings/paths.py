"""The paths in a scenario: what they point to, and how they are written down."""

# ruff: noqa: PTH100, PTH110, PTH111, PTH207 - pathlib raises on "~lock.csv" and on impossible names.

import glob
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import unquote_to_bytes

from ..errors import ScenarioError

FILE_KEYS = ("arrivals.file", "network.roads", "network.hubs")
RAW_BYTE = re.compile("[\ud800-\udfff]")
"""How Python holds a byte that is not UTF-8, as in a file that was named in Latin-1."""
_URI = "file://"


def change_paths(settings: dict[str, Any], change: Callable[[str], str]) -> None:
    """Change each path in place, also those that a comparison varies."""

    def changed(given: Any) -> Any:
        if isinstance(given, list):
            return [changed(item) for item in given]
        return change(given) if isinstance(given, str) and given else given

    for key in FILE_KEYS:
        for *sections, name in (key.split("."), ("compare", "vary", key), ("compare", "vary", *key.split("."))):
            table: Any = settings
            for section in sections:
                table = table.get(section) if isinstance(table, dict) else None
            if isinstance(table, dict) and name in table:
                table[name] = changed(table[name])


def anchor_paths(settings: dict[str, Any], folder: Path) -> None:
    """Make the paths absolute, so that the scenario means the same from any folder."""

    def anchored(given: str) -> str:
        try:
            return _absolute(_meant(given, folder))
        except ValueError:
            raise ScenarioError(f"{given!r} cannot be the name of a file.") from None

    change_paths(settings, anchored)


def portable(path: str) -> str:
    """Return a path that TOML can hold. A name that is not Unicode becomes a URI, which `anchor_paths` reads."""
    return Path(path).as_uri() if RAW_BYTE.search(path) else path


def _meant(given: str, folder: Path) -> Path:
    """Return the path as it stands or, if there is no such file, as from Windows or with no-break spaces."""
    if given.startswith(f"{_URI}/"):
        given = os.fsdecode(unquote_to_bytes(given.removeprefix(_URI)))
    if b"\0" in os.fsencode(given):
        raise ValueError(given)
    path = folder / os.path.expanduser(given)
    if os.path.exists(path):
        return path
    if "\\" in given:
        path = folder / given.replace("\\", "/")
    alike = glob.glob(glob.escape(str(path)).replace(" ", "[ \xa0]")) if " " in given else []
    return Path(alike[0]) if len(alike) == 1 else path


def _absolute(path: Path) -> str:
    """Return the absolute path. `..` leads out of the folder that a link points to, not of the one that holds it."""
    return os.path.abspath(Path(os.path.realpath(path.parent), path.name) if ".." in path.parts else path)
