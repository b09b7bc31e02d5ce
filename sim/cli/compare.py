"""`platoonhub compare`."""

import sys
import traceback
from collections.abc import Sequence
from pathlib import Path

from platoonhub.scenarios import Scenario, ScenarioError
from platoonhub.scenarios.reading import counted
from platoonhub.scenarios.settings.keys import split_assignment, split_key
from platoonhub.scenarios.settings.loading import with_overrides

from ..experiments import Comparison, WorkerError
from ..experiments.design.guesses import setting
from ..experiments.design.planning import plan
from ..experiments.running.job import raised_by_a_run
from ..experiments.running.journal import open_journal
from ..experiments.running.runs import Runs
from ..report.comparison.answer import answer
from ..report.comparison.report import COMPARE_FILES, write_comparison
from ..report.comparison.view import View
from ..report.folder import OutputFolder
from .inputs import Inputs
from .terminal import progress, say, say_reading

JOURNAL = "finished_runs.jsonl"
_SAVED = "The finished runs are saved, and the same command goes on from there."


def compare(
    inputs: Inputs,
    varied: Sequence[str],
    replications: int | None,
    workers: int | None,
    scheduler: str | None,
    out: Path | None,
    *,
    uncertain: Sequence[str] = (),
    rank_by: str | None = None,
    margin: float | None = None,
) -> None:
    vary = _by_key(varied, "--vary", "release.every_min=5,10,15")
    guessed = _by_key(uncertain, "--uncertain", "fleet.waiting_cost=10:70")
    scenario = inputs.load()
    known = {".".join(split_key(text.partition("=")[0])) for text in inputs.assignments}
    design = plan(_settled(scenario, known), vary, replications, guessed, rank_by, margin)
    design.reading.warnings += [
        f"--set {key} has no effect, since that key is varied. Name what to vary with --vary."
        for key, values in design.grid.items()
        if key in known and values != [setting(scenario, key)]
    ]
    path = out or Path("outputs", f"{inputs.name}-compare")
    with OutputFolder(path, "compare", COMPARE_FILES, design.input_files) as folder:
        with open_journal(path / JOURNAL) as journal:
            runs = Runs(design, journal)
            say_reading(design.reading)
            say(_announcement(len(design.cells), runs), "")
            result = _make(runs, workers, scheduler)
        say(*answer(View(result)))
        with folder.writing() as staging:
            write_comparison(result, inputs.name, staging)
    say("", f"Report: {path / 'report.html'}")


def _by_key(texts: Sequence[str], flag: str, example: str) -> dict[str, str]:
    given = dict(split_assignment(text, flag, example) for text in texts)
    if len(given) < len(texts):
        raise ScenarioError(f"{flag} names one key twice. Give each once, as in {flag} {example}")
    return given


def _settled(scenario: Scenario, known: set[str]) -> Scenario:
    """A key that the user sets is no longer one of the scenario's guesses, and has one value in its grid."""
    asked = scenario.compare
    priced = {"fleet.fpt_saving", "fleet.et_saving"} if any(key.startswith("energy.") for key in known) else set()
    guesses = {key: ends for key, ends in asked.uncertain.items() if key not in known | priced}
    grid = {key: [setting(scenario, key)] if key in known else values for key, values in asked.vary.items()}
    return with_overrides(scenario, {"compare.uncertain": guesses, "compare.vary": grid})


def _announcement(cells: int, runs: Runs) -> str:
    text = f"{counted(cells, 'cell')} and {counted(runs.total, 'run')}"
    text += f", of which {runs.finished:,} were finished before." if runs.finished else "."
    if runs.unused:
        text += f" Not used: {counted(runs.unused, 'saved run')} of other settings, files or versions."
    if runs.distinct < runs.total:
        text += f" Cells that differ only in a key that they do not use share runs, which leaves {runs.distinct:,}."
    return text


def _make(runs: Runs, workers: int | None, scheduler: str | None) -> Comparison:
    try:
        with progress(runs.total, "runs") as update:
            return runs.make(workers, scheduler, update)
    except KeyboardInterrupt:
        say(f"Stopped. {_SAVED}", file=sys.stderr)
        sys.exit(130)
    except WorkerError as error:
        say(f"Error: {error}", _SAVED, file=sys.stderr)
    except Exception as error:
        if not raised_by_a_run(error) or isinstance(error, MemoryError):
            raise
        traceback.print_exception(error)
    sys.exit(1)
