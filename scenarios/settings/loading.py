"""Scenario files: finding, loading, changing and writing them."""

import os
import re
import tomllib
from collections.abc import Mapping
from operator import attrgetter
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from ..errors import ScenarioError, did_you_mean
from ..limits import MAX_SCENARIO_BYTES
from ..text_files import decode, read_bytes
from .keys import check_value, explain, split_key
from .paths import FILE_KEYS, anchor_paths, change_paths, portable
from .schema import Scenario

_BUNDLED = Path(__file__).parents[1] / "bundled"


def load_scenario(source: str | os.PathLike[str] = "day", overrides: Mapping[str, Any] | None = None) -> Scenario:
    """Load a TOML file or a bundled scenario, with `overrides` by dotted key, and check every setting.

    A path in the file is relative to the file; a path in `overrides` is relative to the working folder.

    Args:
        source: A file, or the name of a bundled scenario.
        overrides: Values by dotted key.

    >>> load_scenario("road", {"route.max_platoon": 2}).route.max_platoon
    2
    """
    name = os.fspath(source)
    path = _locate(name)
    text = decode(read_bytes(path, MAX_SCENARIO_BYTES), name).text
    try:
        settings = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise ScenarioError(
            f"{name} is not valid TOML: {error}. Put text in straight quotes, write decimals with a point, "
            "and put a Windows path in single quotes."
        ) from None
    check_value("", settings)
    anchor_paths(settings, path.parent)
    return _checked(settings, overrides or {}, f"{name}: ")


def require_scenario(given: object) -> None:
    if not isinstance(given, Scenario):
        raise TypeError(f"a Scenario is needed, not {given!r}. Load one with load_scenario(name or file).")


def with_overrides(scenario: Scenario, overrides: Mapping[str, Any]) -> Scenario:
    """Return a checked copy with some keys changed. None puts a key back to its default."""
    return _checked(scenario.model_dump(exclude_unset=True), overrides, "")


def settings_as_used(scenario: Scenario) -> dict[str, Any]:
    """Return every setting, less those that would change the run if they were written out."""
    settings = scenario.model_dump(exclude_none=True)
    if scenario.energy is not None:
        del settings["fleet"]["fpt_saving"], settings["fleet"]["et_saving"]
    if scenario.arrivals.kind == "profile" and "hours" not in scenario.model_fields_set:
        del settings["hours"]
    for section in (settings, settings["arrivals"], settings["network"], settings["compare"]):
        for key in [key for key, value in section.items() if value == {}]:
            del section[key]
    return settings


def to_toml(scenario: Scenario) -> str:
    """Return a scenario file that gives the same results."""
    settings = settings_as_used(scenario)
    change_paths(settings, portable)
    return _dumps(settings)


def input_files(scenario: Scenario) -> list[str]:
    """Return the files that the scenario names, which no results may replace."""
    return [file for key in FILE_KEYS if (file := attrgetter(key)(scenario))]


def bundled_scenarios() -> dict[str, str]:
    """Return each bundled scenario's name, and the comment that opens it."""
    paths = sorted(_BUNDLED.glob("*.toml"), key=lambda path: (path.stem != "day", path.stem))
    return {path.stem: path.read_text("utf-8").partition("\n")[0].removeprefix("# ") for path in paths}


def bundled_text(name: str) -> str:
    """Return a bundled scenario as a file that runs from any folder."""
    if name not in bundled_scenarios():
        raise ScenarioError(f"there is no bundled scenario '{name}'.{_choices(name)}")
    return re.sub(
        rf'(?m)^({"|".join(key.rpartition(".")[2] for key in FILE_KEYS)}) = "(.*?)"',
        lambda found: _dumps({found[1]: portable(str(_BUNDLED / found[2]))}).strip(),
        (_BUNDLED / f"{name}.toml").read_text("utf-8"),
    )


def _dumps(settings: dict[str, Any]) -> str:
    """Return TOML in which a no-break space is an escape, since reading takes a bare one for a slip."""
    return tomli_w.dumps(settings).replace("\xa0", "\\u00a0")


def _locate(name: str) -> Path:
    if name in bundled_scenarios() and not Path(name).is_file():
        return _BUNDLED / f"{name}.toml"
    if not os.path.exists(name):  # noqa: PTH110 - unlike Path.exists, it never raises on an impossible name.
        raise ScenarioError(f"{name}: there is no such file, nor a bundled scenario of that name.{_choices(name)}")
    if Path(name).suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods"):
        raise ScenarioError(f"{name} is a table, not a scenario. To run its traffic, write --arrivals {name}")
    return Path(name)


def _choices(name: str) -> str:
    return f"{did_you_mean(name, bundled_scenarios())} Bundled: {', '.join(bundled_scenarios())}."


def _checked(settings: dict[str, Any], overrides: Mapping[str, Any], origin: str) -> Scenario:
    for key, value in overrides.items():
        check_value(key, value)
        *sections, name = split_key(key)
        table = settings
        for section in sections:
            if not isinstance(table.get(section), dict):
                table[section] = {}
            table = table[section]
        table[name] = as_toml_value(value)
        if value is None:
            del table[name]
    check_value("", settings)
    anchor_paths(settings, Path())
    try:
        return Scenario.model_validate(settings)
    except ValidationError as error:
        raise ScenarioError("\n".join(dict.fromkeys(origin + explain(found) for found in error.errors()))) from None


def as_toml_value(value: Any) -> Any:
    """Return a Python caller's value as TOML would have given it."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: as_toml_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [as_toml_value(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value
