"""`platoonhub compare`."""

import sys
from collections.abc import Sequence
from pathlib import Path

from platoonhub.scenarios import ScenarioError
from platoonhub.scenarios.reading import counted
from platoonhub.scenarios.settings.keys import split_assignment

from ..experiments import WorkerError
from ..experiments.comparison import execute
from ..experiments.design import plan
from ..experiments.journal import Journal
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
) -> None:
    vary = dict(split_assignment(text, "--vary", "release.every_min=5,10,15") for text in varied)
    if len(vary) < len(varied):
        raise ScenarioError("--vary names one key twice. Give all its values at once, as KEY=A,B,C.")
    design = plan(inputs.load(), vary, replications)
    files = {cell.scenario.arrivals.file for cell in design.cells}
    folder = OutputFolder(out or Path("outputs", f"{inputs.name}-compare"), "compare", COMPARE_FILES, files)
    journal = Journal(folder.path / JOURNAL)
    say_reading(design.reading)
    total = len(design.cells) * len(design.seeds)

    def announce(finished: int, unused: int) -> None:
        text = f"{counted(len(design.cells), 'cell')} and {counted(total, 'run')}"
        text += f", of which {finished:,} were finished before." if finished else "."
        if unused:
            text += f" Not used: {counted(unused, 'saved run')} of other settings, files or versions."
        say(text, "")

    with progress(total, "runs") as update:
        try:
            view = View(design, execute(design, journal, workers, scheduler, update, announce))
        except (KeyboardInterrupt, WorkerError) as error:
            stopped = isinstance(error, KeyboardInterrupt)
            say("Stopped." if stopped else f"Error: {error}", _SAVED, file=sys.stderr)
            sys.exit(130 if stopped else 1)
    say(*answer(view))
    with folder.writing() as staging:
        write_comparison(view, inputs.name, staging)
    say("", f"Report: {folder.path / 'report.html'}")
