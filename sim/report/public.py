"""What the commands draw and write, for callers from Python."""

import os
from pathlib import Path

from matplotlib.figure import Figure

from platoonhub.scenarios.settings.loading import input_files

from ..experiments.comparison import Comparison, findings_of
from ..hub import Results
from .comparison.report import comparison_figures, write_comparison
from .folder import OutputFolder
from .plotting import house_style
from .run.report import sections, write_run
from .stored import load_results

__all__ = ["figures", "load_results", "write_results"]


def figures(results: Results | Comparison) -> dict[str, Figure]:
    """The report's figures, by the names of their PNG files. Nothing is shown or saved."""
    _require_results(results)
    with house_style():
        if isinstance(results, Comparison):
            return comparison_figures(results)
        return {section.name: section.figure for section in sections(results) if section.figure}


def write_results(results: Results | Comparison, folder: str | os.PathLike[str]) -> None:
    """Write what `platoonhub run` or `compare` writes. Like them, replace earlier results whole, and no other file."""
    _require_results(results)
    path = Path(folder)
    name = path.resolve().name
    if isinstance(results, Comparison):
        with OutputFolder(path, "compare", (), findings_of(results).design.input_files).writing() as staging:
            write_comparison(results, name, staging)
    else:
        write_run(results, name, OutputFolder(path, "run", (), input_files(results.scenario)))


def _require_results(given: object) -> None:
    if not isinstance(given, Results | Comparison):
        raise TypeError(f"Results or a Comparison are needed, as from model.results(), not a {type(given).__name__}.")
