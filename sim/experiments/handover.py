"""The two scenarios that a piece of advice hands on: the one that gives it again, and the one that it recommends."""

from typing import Any

from platoonhub.scenarios import Scenario
from platoonhub.scenarios.settings.keys import ABOUT
from platoonhub.scenarios.settings.loading import with_overrides

from .comparison import Comparison, findings_of
from .design.assumptions import rests_on

_NOT_FOR_ONE_RUN = ["compare", "arrivals.resample", "arrivals.resample_days"]
_NOT_FOR_ONE_RUN += [key for key, said in ABOUT.items() if said.read_by == "compare"]


def asked_scenario(result: Comparison) -> Scenario:
    """Return what scenario.toml holds. It has the grid and the guesses, and `advise` on it gives the same advice."""
    return findings_of(result).design.scenario


def recommended_scenario(result: Comparison) -> Scenario | None:
    """Return what recommended.toml holds: the pick on the file's own days, with each guess at the middle of its range.

    There is none where advice is withheld, or is for several circumstances.
    """
    findings = findings_of(result)
    if findings.the_pick is None:
        return None
    settings: dict[str, Any] = guesses_in_recommended(result) | dict.fromkeys(_NOT_FOR_ONE_RUN)
    return with_overrides(findings.design.cells[findings.the_pick].scenario, settings)


def guesses_in_recommended(result: Comparison) -> dict[str, float | None]:
    """Return the middle of each guess, or None, which is the key's default, where the pick has no use for it."""
    findings = findings_of(result)
    assert findings.the_pick is not None
    cell = findings.design.typical(findings.the_pick)
    return {key: guess.middle if rests_on(key, cell) else None for key, guess in findings.design.guesses.items()}
