"""`platoonhub compare`, and `platoonhub advise`, which is that on the bundled scenario `advice`."""

import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.classify import with_kind_of_file
from platoonhub.scenarios.reading import counted
from platoonhub.scenarios.settings.keys import split_assignment

from ..experiments import WorkerError
from ..experiments.advising import ADVICE, is_scenario, keys_fixed_by, load_advice, plan_advice
from ..experiments.design.grid import Design
from ..experiments.design.guesses import setting
from ..experiments.design.planning import plan, settle_keys
from ..experiments.follow_ups.running import count_follow_up_runs, follow_up
from ..experiments.running.job import raised_by_a_run
from ..experiments.running.journal import open_journal
from ..experiments.running.runs import Runs
from ..report.comparison.next_steps import NEXT, next_commands
from ..report.comparison.report import Report, comparison_files
from ..report.folder import OutputFolder
from .inputs import Inputs
from .terminal import progress, say, say_reading

JOURNAL = "finished_runs.jsonl"
_SAVED = "The finished runs are saved, and the same command goes on from there."
_MOST_LINES = 24
_FRAME_LINES = 3
"""Those of the file's guessed kind, the announcement, and the gap before it."""


class Question(NamedTuple):
    """The options that say what to compare, as they were typed."""

    vary: Sequence[str]
    uncertain: Sequence[str]
    replications: int | None
    rank_by: str | None
    margin: float | None


def compare(
    inputs: Inputs,
    question: Question,
    workers: int | None,
    scheduler: str | None,
    out: Path | None,
    command: str = "compare",
) -> None:
    """Run the comparison, print its answer, and write its folder."""
    design = _plan(inputs, question, is_advice=command == "advise" or inputs.source == ADVICE)
    path = out or Path("outputs", f"{inputs.name}-{command}")
    with OutputFolder(path, "compare", comparison_files(design), design.input_files) as folder:
        with open_journal(path / JOURNAL) as journal:
            runs = Runs(design, journal)
            more = count_follow_up_runs(design) if design.is_advice else 0  # This also checks their settings.
            say_reading(design.reading)
            say(_announcement(design, runs))
            with _running(runs.total, "runs") as update:
                result = runs.make(workers, scheduler, update)
        if more:
            with _running(more, "runs that follow up the pick") as update:
                result = follow_up(result, path / JOURNAL, workers, scheduler, update)
        report = Report(result)
        ending = [f"Report: {path / 'report.html'}"]
        if report.recommended:
            ending += _next_commands(path, inputs.plugins)
        said = "\n".join([*design.reading.notes, *design.reading.warnings]).splitlines()
        say(*report.as_lines(_MOST_LINES - _FRAME_LINES - len(said) - len(ending)))
        with folder.writing() as staging:
            report.write(_name_traffic(inputs, design), staging)
    say(*ending)


def split_source(argument: str | None, option: str | None) -> tuple[str, str | None]:
    """Return the scenario and the file of traffic that `advise` was given, as its argument and after --arrivals."""
    if argument is None:
        return ADVICE, option
    if is_scenario(argument):
        return argument, option
    if option is not None:
        raise ScenarioError(f"the traffic is given twice, as {argument} and as --arrivals {option}. Give one file.")
    return ADVICE, argument


def _next_commands(folder: Path, plugins: Sequence[Path]) -> list[str]:
    """Return the lines that lead from the recommended scenario to a dispatch list and a bill."""
    return [NEXT, *(f"  {command}" for command in next_commands(folder, plugins))]


def _plan(inputs: Inputs, question: Question, is_advice: bool) -> Design:
    vary = _by_key(question.vary, "--vary", "release.every_min=5,10,15")
    asked: dict[str, Any] = {
        "uncertain": _by_key(question.uncertain, "--uncertain", "fleet.waiting_cost=10:70"),
        "replications": question.replications,
        "rank_by": question.rank_by,
        "margin": question.margin,
    }
    known = inputs.given_keys
    if is_advice:
        scenario = with_kind_of_file(inputs.load(partial(load_advice, source=inputs.source)))
        design = plan_advice(scenario, known | keys_fixed_by(inputs.source), vary, **asked)
    else:
        scenario = inputs.load()
        design = plan(settle_keys(scenario, known), vary, **asked)
    for key, values in design.grid.items():
        if key in known and values != [setting(scenario, key)]:
            text = f"--set {key} has no effect, since that key is varied. Name what to vary with --vary."
            design.reading.warn("no-effect", text)
    return design


def _name_traffic(inputs: Inputs, design: Design) -> str:
    """Return what the report's title calls the traffic."""
    file = design.scenario.arrivals.file
    if design.is_advice and file:
        return Path(file).name
    return "example traffic" if inputs.source == ADVICE else inputs.name


def _by_key(texts: Sequence[str], flag: str, example: str) -> dict[str, str]:
    given = dict(split_assignment(text, flag, example) for text in texts)
    if len(given) < len(texts):
        raise ScenarioError(f"{flag} names one key twice. Give each once, as in {flag} {example}")
    return given


def _announcement(design: Design, runs: Runs) -> str:
    cells = counted(len(design.cells), "combination" if design.is_advice else "cell")
    text = f"{cells} and {counted(runs.total, 'run')}"
    text += f", of which {runs.finished:,} were finished before." if runs.finished else "."
    if runs.unused:
        text += f" Not used: {counted(runs.unused, 'saved run')} of other settings, files or versions."
    if runs.distinct < runs.total and not design.is_advice:
        text += f" Cells that differ only in a key that they do not use share runs, which leaves {runs.distinct:,}."
    return text


@contextmanager
def _running(total: int, noun: str) -> Iterator[Callable[[int], None]]:
    """Show the progress of the runs within the block, and end the command if they are stopped or one fails."""
    try:
        with progress(total, noun) as update:
            yield update
        return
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
